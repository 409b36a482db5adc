import datetime

import pytest

from orbstat_xl import udfs
from tests.templates.forms import agreement, results

NAME = "MinseparationHEOangle"
SYSTEM_3 = {"apogee_km": 39000, "perigee_km": 500, "inclination_deg": 63.43, "eccentricity": 0.74}
slow = pytest.mark.slow


@pytest.mark.parametrize(
    ("unit", "start"),
    [
        ("h", datetime.time(3, 30)),
        pytest.param("deg", 29.5, marks=slow),
        pytest.param("km", 26900, marks=slow),
    ],
)
def test_it_takes_the_arc_in_any_form_and_a_gain_of_ones_own(unit, start):
    given = {"arc_unit": unit, "arc_start": start, "limit_deg": 53, "own_gain_dbi": -2}
    done = results(NAME, SYSTEM_3 | given)
    assert done.value("angle") == pytest.approx(52.58, abs=0.3)  # the table rounds its three forms
    assert (done.value("status"), done.value("verdict")) == ("OK", "FAIL")
    range_km = done.value("range_km")
    assert done.value("delta_t_percent") == udfs.DELTA_T(-21, range_km, 11, -2, 100)
    assert agreement(done) == ["Agrees"] * 3


def test_a_southern_uneven_arc_at_c_band_breaches_article_22():
    orbit = {"arg_perigee_deg": 75, "arc_end": 50, "inclination_deg": 116.6, "apogee_lon_deg": 175}
    link = {"freq_ghz": 4, "diameter_m": 2.4, "antenna": "AP8", "eirp_dbw_hz": 0}
    done = results(NAME, orbit | link)
    assert done.value("least_heo_lat") < 0
    assert done.value("eirp_dbw") == pytest.approx(36.02, abs=0.001)  # in 4 kHz
    assert done.value("epfd_margin") == pytest.approx(
        done.value("margin_limit") - done.value("margin_epfd")
    )
    assert (done.value("verdict_delta_t"), done.value("verdict_epfd")) == ("FAIL", "BREACH")
    assert agreement(done) == ["Agrees"] * 3


@slow
@pytest.mark.parametrize(("limit", "verdict"), [(None, ""), (-150, "NO BREACH"), (-250, "BREACH")])
def test_a_band_that_article_22_does_not_limit_takes_ones_own_limit(limit, verdict):
    done = results(NAME, {"freq_ghz": 7.5, "antenna": "S580", "limit_epfd": limit})
    assert done.value("verdict_epfd") == verdict
    assert done.value("status_epfd").startswith("OK" if limit else "Warning: ")
    assert (agreement(done), done.problems) == (["Agrees"] * 3, [])


@slow
def test_the_answer_is_the_least_angle_even_where_annex_3_misses_it():
    done = results(NAME, {"arc_start": 150, "inclination_deg": 90})
    assert done.value("arc_angle") == pytest.approx(0, abs=1e-3)  # it crosses the equator
    assert done.value("angle") > 30
    assert "that is the answer here" in done.value("status")
    assert (done.value("verdict"), agreement(done)) == ("FAIL", ["Agrees"] * 3)


@slow
def test_the_angle_needs_no_link():
    done = results(NAME, {"noise_temp_k": None})
    assert done.value("arc_angle") == pytest.approx(39.78, abs=0.01)  # Table 1, row 10
    assert [done.value(name) for name in ("blank_inputs", "blank_link_inputs")] == [0, 1]
    assert (done.value("delta_t_max_percent"), done.value("status_epfd")) == ("", "")
