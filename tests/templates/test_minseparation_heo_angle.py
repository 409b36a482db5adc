import datetime

import numpy as np
import openpyxl
import pytest

from orbstat_xl import udfs
from orbstat_xl.recalc import recalculate
from orbstat_xl.xlsx.conventions import CHART_DATA
from tests.oracles import article22
from tests.oracles.system_epfd import System
from tests.released import WORKBOOKS
from tests.templates.forms import agreement, path_of, printed_text, results
from tests.templates.traffic import Dependencies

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
    assert agreement(done) == ["Agrees"] * 4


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
    assert agreement(done) == ["Agrees"] * 4


@slow
@pytest.mark.parametrize(("limit", "verdict"), [(None, ""), (-150, "NO BREACH"), (-250, "BREACH")])
def test_a_band_that_article_22_does_not_limit_takes_ones_own_limit(limit, verdict):
    done = results(NAME, {"freq_ghz": 7.5, "antenna": "S580", "limit_epfd": limit})
    assert done.value("verdict_epfd") == verdict
    assert done.value("status_epfd").startswith("OK" if limit else "Warning: ")
    assert (agreement(done), done.problems) == (["Agrees"] * (4 if limit else 3), [])


@slow
def test_the_answer_is_the_least_angle_even_where_annex_3_misses_it():
    done = results(NAME, {"arc_start": 150, "inclination_deg": 90})
    assert done.value("arc_angle") == pytest.approx(0, abs=1e-3)  # it crosses the equator
    assert done.value("angle") > 30
    assert "this form uses that angle" in done.value("status")
    assert (done.value("verdict"), agreement(done)) == ("FAIL", ["Agrees"] * 4)


@slow
def test_the_angle_needs_no_link():
    done = results(NAME, {"noise_temp_k": None})
    assert done.value("arc_angle") == pytest.approx(39.78, abs=0.01)  # Table 1, row 10
    assert [done.value(name) for name in ("blank_inputs", "blank_link_inputs")] == [0, 1]
    assert (done.value("delta_t_max_percent"), done.value("status_epfd")) == ("", "")


def plotted(done, name):
    """The points of one curve of the first page's chart."""
    [chart] = openpyxl.load_workbook(path_of(NAME))["Annex 3"]._charts
    [series] = (each for each in chart.series if each.tx.v == name)
    columns = []
    for reference in (series.xVal.numRef.f, series.yVal.numRef.f):
        assert reference.startswith(f"'{CHART_DATA}'!")
        cells = openpyxl.utils.rows_from_range(reference.split("!")[1].replace("$", ""))
        columns.append([done.value(f"'{CHART_DATA}'!{cell}") for [cell] in cells])
    return np.array([row for row in zip(*columns, strict=True) if isinstance(row[1], float)]).T


@pytest.mark.parametrize(
    ("satellites", "margin", "verdict"),
    [pytest.param(1, 2.8, "NO BREACH", marks=slow), (4, -2.95, "BREACH")],
)
def test_the_epfd_is_judged_by_the_whole_curve(satellites, margin, verdict):
    """The margins are from a coarse search over a separate simulation."""
    done = results(NAME, {"satellites": satellites})
    assert done.value("epfd_margin") == done.value("least_margin") == pytest.approx(margin, abs=0.1)
    assert (done.value("status_epfd"), done.value("verdict_epfd")) == ("OK", verdict)
    assert done.value("greatest_epfd") < -160 - 25  # one satellite is far below the 100% limit
    assert agreement(done) == ["Agrees"] * 4
    text = printed_text(done, "Annex 3")
    for covered in ("not the Bureau’s S.1503", "3 m antenna only", "uplink is not assessed"):
        assert covered in text
    assert f"over {satellites} satellite(s)" in text

    place = [done.value(f"margin_{word}") for word in ("es_lat", "es_lon", "gso_lon")]
    system = System((35970, 4500, 50, -150), 2 * done.value("start_h"), satellites)
    simulated = system.fly(200_000).levels(*place) + done.value("eirp_dbw")
    exceeded, levels = plotted(done, "This system")
    assert len(levels) > 100
    ranks = (len(simulated) * (1 - exceeded / 100)).astype(int)
    assert levels == pytest.approx(simulated[ranks], abs=0.05)
    exceeded, limits = plotted(done, "Limit")
    assert limits == pytest.approx(article22.limit(11, 3, 100 - exceeded, place[0]), abs=1e-4)


@slow
def test_a_margin_within_the_accuracy_of_the_search_gets_no_verdict():
    margin = results(NAME, {}).value("epfd_margin")
    done = results(NAME, {"eirp_dbw_hz": -21 + margin - 0.05})
    assert done.value("verdict_epfd") == ""
    assert "accurate only to 0.1 dB" in printed_text(done, "Annex 3")


@slow
def test_ones_own_limit_is_for_the_sum_over_the_satellites():
    """Each satellite stays under −190, but four of them in view together do not."""
    done = results(NAME, {"satellites": 4, "limit_epfd": -190})
    assert done.value("greatest_epfd") < -190
    assert (done.value("verdict_epfd"), done.value("margin_percent")) == ("BREACH", 100)
    assert set(plotted(done, "Limit")[1]) == {-190}


@slow
@pytest.mark.parametrize(
    ("changes", "verdict"),
    [
        ({"satellites": 7}, "PASS"),
        ({"satellites": 14}, ""),
        ({"satellites": 14, "apogees": "one"}, "PASS"),
        ({"satellites": 14, "apogee_km": 31_000, "perigee_km": 1000, "limit_percent": 1.5}, ""),
        ({"satellites": 14, "limit_percent": 0.5}, "FAIL"),
    ],
)
def test_delta_t_passes_only_if_the_sum_over_the_active_satellites_must(changes, verdict):
    done = results(NAME, {"limit_percent": 5} | changes)
    orbit = changes.get("apogee_km", 35970), changes.get("perigee_km", 4500), 50, -150
    system = System(orbit, 2 * done.value("start_h"), changes["satellites"])
    flight = system._replace(apogees=changes.get("apogees", "all")).fly(10_000)
    assert done.value("active_at_once") == np.bincount(flight.moments).max()
    assert done.value("verdict_delta_t") == verdict


def test_a_released_form_keeps_its_margin_and_shows_what_that_leaves_out():
    key = f"0.2.0/{NAME}"
    done = recalculate(WORKBOOKS[key])
    assert done.value("epfd_margin") == pytest.approx(25.82, abs=0.005)
    assert "100% of the time alone" in done.value("status_epfd")
    assert set(openpyxl.load_workbook(WORKBOOKS[key]).defined_names) <= set(
        openpyxl.load_workbook(path_of(NAME)).defined_names
    )


@pytest.mark.parametrize("limit", [None, pytest.param(-171.5, marks=slow)])
def test_the_shifted_results_equal_calls_with_the_users_power_and_limit(limit):
    done = results(NAME, {"eirp_dbw_hz": "-13,5", "limit_epfd": limit})
    arc, eirp_dbw = (35970, 4500, 50, 35, "deg"), -13.5 + 10 * np.log10(40_000)
    delta_t = udfs.DELTA_T_MAX(*arc, -13.5, 11, 3, 100, None, -150)
    assert done.value("delta_t_max_percent") == pytest.approx(delta_t, rel=1e-9)
    single = udfs.EPFD_MAX(*arc, eirp_dbw, 11, 3, None, -150)
    assert done.value("greatest_epfd") == pytest.approx(single, abs=1e-9)
    system = 35970, 4500, 50, -150, 2 * done.value("start_h"), 1, eirp_dbw, 11, 3
    for output, name in (
        ("margin", "least_margin"),
        ("epfd", "margin_epfd"),
        ("limit", "margin_limit"),
    ):
        direct = udfs.EPFD_MARGIN(*system, output, *[None] * 7, limit)
        assert done.value(name) == pytest.approx(direct, abs=1e-9), name


def test_a_change_of_power_or_limit_repeats_no_search():
    form = Dependencies(openpyxl.load_workbook(path_of(NAME)))
    without_a_search = {"ORB_NUMBER", "ORB_CHECK", "ORB_NOTES", "GAIN_STATION", "DELTA_T"}
    for name in ("eirp_dbw_hz", "limit_percent", "limit_deg"):
        assert form.after_edit(name).functions <= without_a_search, name
    assert "HEO_EPFD_MARGIN" in form.after_edit("satellites").functions
