"""The repeat rule, against orbits built from their periods."""

import numpy as np
import pytest

from orbstat_xl.errors import NoAnswer
from orbstat_xl.itu import s1713

SIDEREAL_DAY_S = 86164.0905


def orbit_with_period(days, apogee_lon_deg=0.0):
    semi_major_km = (398600.4418 * (days * SIDEREAL_DAY_S / (2 * np.pi)) ** 2) ** (1 / 3)
    return s1713.heo_orbit(2 * (semi_major_km - 6378) - 300, 300, 63.4, apogee_lon_deg)


@pytest.mark.parametrize(
    ("revolutions", "days"), [(1, 1), (2, 1), (3, 1), (3, 2), (5, 2), (4, 3), (1, 2), (1, 3)]
)
def test_a_track_repeats_within_half_a_percent(revolutions, days):
    for error in (-0.0049, 0, 0.0049):
        heo = orbit_with_period(days / revolutions * (1 + error))
        assert s1713.repeat_cycle(heo) == (revolutions, days)
    for error in (-0.0051, 0.0051):
        assert s1713.repeat_cycle(orbit_with_period(days / revolutions * (1 + error))) is None


@pytest.mark.parametrize(("revolutions", "days"), [(1, 1), (3, 1), (5, 2), (4, 3)])
def test_the_apogees_are_where_the_satellite_is_after_each_revolution(revolutions, days):
    heo = orbit_with_period(days / revolutions, -83)
    flown_deg = heo.position(np.arange(revolutions) * heo.period_h).lon_deg
    assert s1713.apogee_longitudes_deg(heo) == pytest.approx(flown_deg, abs=1e-3)


@pytest.mark.parametrize("days", [4 / 5, 0.52, 4, 9])
def test_a_track_that_does_not_repeat_has_no_list_of_apogees(days):
    with pytest.raises(NoAnswer, match="every longitude"):
        s1713.apogee_longitudes_deg(orbit_with_period(days))
