import math

import numpy as np
import pytest

from orbstat_xl import udfs
from tests.oracles import leo as oracle
from tests.oracles.passes import simulate_passes
from tests.templates.forms import printed_text, results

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
        assert reason in done.value("all_warnings")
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
    assert (done.value("verdict_pass"), done.value("status")) == ("", "OK")
    assert "width" not in done.value("all_notes")


def test_a_rectangle_keeps_every_warning_except_that_about_its_width():
    done = results(
        NAME, {"elevation_deg": 40, "azimuth_deg": 180, "width_deg": 90, "height_deg": 70}
    )
    assert done.value("status").startswith("Warning: the Recommendation's formula gives")


def test_the_first_sheet_repeats_the_verdicts_of_the_links_once_they_are_changed():
    assert "It still holds its example." in printed_text(results(NAME, {}), "Area")
    done = results(NAME, {"link_noise_freq": 7.5, "link_a_gain": None})
    assert "Case a: none. Case b: PASS. Case c: PASS. Case d: FAIL." in printed_text(done, "Area")


@pytest.mark.slow
def test_an_elliptical_orbit_has_only_the_exact_result():
    orbit = {"altitude_km": 7600, "perigee_km": 520, "arg_perigee_deg": 270}
    done = results(NAME, orbit)
    expected = udfs.AREA_PROB(50, 2, 103, 2, 7600, 52, 48, "exact", None, 520, 270)
    assert done.value("percent_exact") == pytest.approx(expected)
    assert done.value("percent_itu") == done.value("passes_per_day") == "n/a"
    assert "The argument of perigee is fixed at your value." in printed_text(done, "Area")
    assert done.problems == []


@pytest.mark.slow
def test_the_exact_result_stands_where_the_formula_fails():
    done = results(NAME, {"station_lat_deg": 65, "elevation_deg": 1, "azimuth_deg": 80.5})
    assert done.value("status").startswith("Warning: equation 19 is not valid")
    assert done.value("percent_exact") > 0
    assert done.problems == []


@pytest.mark.parametrize(
    ("name", "elevation", "angle", "range_sign"), [("d", 40, 12, 1), ("noise", 2, 10, -1)]
)
def test_a_link_does_not_pass_on_the_range_at_the_centre_alone(name, elevation, angle, range_sign):
    """The true time is counted with the range to each place of the satellite."""

    def range_km(radius_km):
        sine = math.sin(math.radians(elevation))
        return math.sqrt(radius_km**2 - 6376**2 * (1 - sine**2)) - 6376 * sine

    def interferes(position):
        azimuth, up, km = oracle.look(position, 50, 6376)
        off_axis = oracle.off_axis_deg(azimuth, up, 180, elevation)
        worse_db = range_sign * 20 * np.log10(km / range_km(6926))
        return (up >= 0) & (25 * np.log10(off_axis / angle) < worse_db)

    aim = oracle.aim_point(50, 180, elevation, 6926, 6376)
    true_percent = oracle.counted_percent(interferes, 6926, 80, aim, count=400_000)

    needed_db = 50 - 29 + 25 * math.log10(angle)
    limits = {
        "link_d_limit": needed_db - 23 + 20 * math.log10(range_km(42164) / range_km(6926)),
        "link_noise_limit": 212 - 92.45 - 20 * math.log10(7 * range_km(6926)) - needed_db,
    }
    given = {"elevation_deg": elevation, "azimuth_deg": 180, "altitude_km": 550, "satellites": 1}
    given |= {"inclination_deg": 80, "limit_percent": 0.9 * true_percent}
    done = results(NAME, given | limits)
    assert done.value(f"link_{name}_angle") == pytest.approx(angle)
    assert done.value(f"link_{name}_exact") < 0.9 * true_percent
    assert done.value(f"link_{name}_bound") > true_percent
    assert done.value(f"link_{name}_verdict") == ""
    assert "there is no verdict" in done.value(f"link_{name}_status")


def test_the_verdicts_say_what_they_cover_and_a_stale_beamwidth_is_queried():
    done = results(NAME, {"limit_percent": 5, "link_a_gain": 35, "link_a_limit": 15})
    for name in ("b", "c", "d", "noise"):
        assert done.value(f"link_{name}_verdict") == "PASS"
        assert done.value(f"link_{name}_status") == "OK"
    assert "check “Beamwidth”" in done.value("link_a_status")
    assert "ground track is assumed not to repeat" in printed_text(done, "Area")
    assert "longest pass is that of one satellite" in printed_text(done, "Area")


@pytest.mark.slow
def test_the_longest_pass_is_one_that_can_happen():
    area = {"station_lat_deg": 35, "elevation_deg": 5, "azimuth_deg": 270}
    done = results(NAME, area | {"altitude_km": 560, "inclination_deg": 97.6})
    longest_s = simulate_passes(35, 5, 270, 2, 560, 97.6).longest_s
    assert done.value("longest_pass_s") == pytest.approx(longest_s, rel=1e-3)
    assert (done.value("verdict_pass"), done.value("long_passes_per_day")) == ("PASS", 0)
