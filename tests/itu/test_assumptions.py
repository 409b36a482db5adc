"""Where a result rests on an assumption that the input contradicts, ORB_CHECK says so."""

import numpy as np
import pytest

from orbstat_xl import udfs
from tests.oracles.leo import f699


@pytest.mark.parametrize(("gain", "discrimination"), [(30, 6), (35, 10), (40, 15)])
@pytest.mark.parametrize(("beamwidth", "advice"), [(None, "give"), (0.55, "check")])
def test_an_angle_inside_a_small_dishs_main_lobe(gain, discrimination, beamwidth, advice):
    given = discrimination, gain, beamwidth
    assert gain - f699(udfs.DISCRIM_ANGLE(*given), gain) < 0.7 * discrimination
    assert f"{advice} beamwidth_deg" in udfs.ORB_CHECK("DISCRIM_ANGLE", *given)
    true_beamwidth = 70 / 10 ** ((gain - 7.7) / 20)
    assert udfs.ORB_CHECK("DISCRIM_ANGLE", discrimination, gain, true_beamwidth) == "OK"


def test_case_d_says_how_much_weaker_the_wanted_signal_is_at_the_lower_edge():
    """One Earth radius up, the range is R at the zenith, and √3·R on the horizon."""
    link = ("d", 0, 0, 90, 6376, 12 + 20 * np.log10(35_788 / 6376), 10, 90)
    assert udfs.INLINE_ANGLE(*link) == pytest.approx(90)
    said = udfs.ORB_CHECK("INLINE_ANGLE", *link)
    assert f"{10 * np.log10(3):.1f} dB weaker" in said
    assert udfs.ORB_CHECK("INLINE_ANGLE", "d", -45, -22, 2, 1406.8, 25, 50, 0.55) == "OK"


@pytest.mark.parametrize(
    ("function", "given"),
    [
        ("FS_TO_LEO_PROB", (-170, 38, 90, 50, 2.05, 0)),
        ("FS_TO_LEO_LEVEL", (1, 38, 90, 50, 2.05, 0)),
        ("LEO_TO_FS_PROB", (-167, 38, 90, 35, 2.25)),
        ("LEO_TO_FS_LEVEL", (1, 38, 90, 35, 2.25)),
    ],
)
def test_sa1156_excludes_a_track_that_repeats(function, given):
    assert "ground track repeats" in udfs.ORB_CHECK(function, *given, 20_182, 55)
    assert udfs.ORB_CHECK(function, *given, 800, 55) == "OK"


def test_a_slanting_pass_outlasts_the_equatorial_one_only_where_the_horizon_cuts_the_beam():
    def longest_s(elevation):
        azimuths = range(0, 181, 5)
        return max(udfs.AREA_EVENTS(0, elevation, x, 2, 1500, 50, 1, "max_s") for x in azimuths)

    assert longest_s(10) < 60 * udfs.MAX_BEAM_TIME(1500, 2, 10)
    assert longest_s(0) > 1.1 * 60 * udfs.MAX_BEAM_TIME(1500, 2, 0)


def test_a_perigee_that_turns():
    listed, later = ([[20_000, 500, 45, 0, perigee, 0]] for perigee in (270, 0))
    assert udfs.PFD_AGG_ORBITS(listed, -10, 0) < -168 < udfs.PFD_AGG_ORBITS(later, -10, 0)
    assert "each perigee was kept as listed" in udfs.ORB_CHECK("PFD_AGG_ORBITS", listed, -10, 0)
    for steady in ([20_000, 500, 63.4], [20_000, 500, 116.6], [820, 780, 45]):
        assert udfs.ORB_CHECK("PFD_AGG_ORBITS", [[*steady, 0, 270, 0]], -10, 0) == "OK"


def test_planes_of_one_shell_that_drift_apart():
    def pair(inclination, node):
        return [[8000, 8000, 30, 0, 0, 0], [8000, 8000, inclination, node, 0, 0]], -10, 0

    assert udfs.PFD_AGG_ORBITS(*pair(80, 180)) < -168 < udfs.PFD_AGG_ORBITS(*pair(80, 0))
    assert "drift apart" in udfs.ORB_CHECK("PFD_AGG_ORBITS", *pair(80, 180))
    assert udfs.ORB_CHECK("PFD_AGG_ORBITS", *pair(30.02, 180)) == "OK"


def test_a_search_of_less_than_five_degrees():
    given = (1414, 52, 1, 1, 0, -30, 0, "pfd", None)
    assert "22.5A covers ±5°" in udfs.ORB_CHECK("PFD_AGG", *given, 0)
    assert udfs.ORB_CHECK("PFD_AGG", *given, 5) == "OK"
