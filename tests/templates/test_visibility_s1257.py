import math

import pytest

from orbstat_xl import udfs
from tests.templates.forms import results

NAME = "VisibilityS1257"


def test_the_links_in_closed_form():
    done = results(
        NAME,
        {"link_a_wanted": 0, "link_a_eirp": 0, "link_a_limit": 21, "link_a_gain": 50}
        | {"link_b_limit": 45, "link_c_limit": 65, "link_d_gain": None, "link_noise_limit": "?"},
    )
    assert done.value("link_a_angle") == pytest.approx(1)  # so the area is Table 1's own 2°
    assert done.value("link_a_itu") == pytest.approx(0.219, rel=0.005)

    def range_km(radius_km, elevation_deg):
        elevation = math.radians(elevation_deg)
        return math.sqrt(radius_km**2 - (6376 * math.cos(elevation)) ** 2) - 6376 * math.sin(
            elevation
        )

    angle = done.value("link_b_angle")
    ratio = 23 - 20 * math.log10(range_km(42164, 2) / range_km(6376 + 1406.8, 2 + angle))
    assert ratio + 50 - (29 - 25 * math.log10(angle)) == pytest.approx(45)
    for row, reason in {"c": "no direction", "d": "is blank", "noise": "must be a number"}.items():
        assert reason in done.value(f"link_{row}_status")
        assert done.value(f"link_{row}_exact") == done.value(f"link_{row}_verdict") == ""


@pytest.mark.parametrize(
    ("width", "along"), [(10, "sky"), pytest.param(20, "azimuth", marks=pytest.mark.slow)]
)
def test_both_methods_take_the_same_rectangle(width, along):
    area = {"elevation_deg": 60, "azimuth_deg": 180, "height_deg": 10, "satellites": 1}
    done = results(NAME, area | {"width_deg": width, "width_along": along})
    assert done.value("percent_itu") == pytest.approx(0.0191, abs=1e-4)
    assert done.value("percent_exact") == pytest.approx(done.value("percent_itu"), rel=0.01)
    assert done.value("steps_percent_itu") == pytest.approx(0, abs=1e-8)
    assert done.value("verdict_pass") == ""


@pytest.mark.slow
def test_an_elliptical_orbit_has_only_the_exact_result():
    orbit = {"altitude_km": 7600, "perigee_km": 520, "arg_perigee_deg": 270}
    done = results(NAME, orbit)
    expected = udfs.AREA_PROB(50, 2, 103, 2, 7600, 52, 48, "exact", None, 520, 270)
    assert done.value("percent_exact") == pytest.approx(expected)
    assert done.value("percent_itu") == done.value("passes_per_day") == "n/a"
    assert done.problems == []


@pytest.mark.slow
def test_the_exact_result_stands_where_the_formula_fails():
    done = results(NAME, {"station_lat_deg": 65, "elevation_deg": 1, "azimuth_deg": 80.5})
    assert done.value("status").startswith("Warning: equation 19 fails")
    assert done.value("percent_exact") > 0
    assert done.problems == []
