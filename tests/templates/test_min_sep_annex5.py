import openpyxl
import pytest

from orbstat_xl import udfs
from tests.templates.forms import agreement, path_of, results
from tests.templates.traffic import Dependencies
from tests.validation.s1713 import FOOTPRINT

NAME = "MinSepAnnex5"
slow = pytest.mark.slow


def contour(number, gain_db, points):
    corners = [f"p{n}={lon};{lat}" for n, (lon, lat) in enumerate([*points, points[0]], 1)]
    return [f"[C{number}]", f"gain={gain_db}", f"n_point={len(corners)}", *corners]


GXT = [
    *("[GeoMain]", "long_nom=135", "n_diag=1", "[COHeader]", "beam_id=K1", "n_bore=1", "n_cont=2"),
    *("[B1]", "gain=0", "p=86;25"),
    *contour(1, -2, [(84, 23), (88, 23), (88, 27), (84, 27)]),
    *contour(2, -4, FOOTPRINT),
]
PASTED_GXT = {"footprint": [[line] for line in GXT]}


@pytest.mark.parametrize(
    ("changes", "angle"),
    [
        (PASTED_GXT | {"contour_db": -4}, 121.92),
        pytest.param({"beam": "Global"}, 120.07, marks=slow),
        pytest.param({"footprint": FOOTPRINT}, 121.92, marks=slow),
    ],
)
def test_it_follows_the_choice_of_beam(changes, angle):
    done = results(NAME, changes)
    assert done.value("angle") == pytest.approx(angle, abs=0.006)
    assert agreement(done) == ["Agrees"] * 2


@slow
def test_a_country_under_a_southern_uneven_arc():
    orbit = {"apogee_lon_deg": 170, "arg_perigee_deg": 100, "start_hours": -2.5, "gso_lon_deg": 156}
    done = results(NAME, orbit | {"footprint": [["PNG"]], "antenna": "S465", "freq_ghz": 4})
    assert -12 < done.value("es_lat") < 0
    assert -2.5 <= done.value("hours") <= 5.5
    assert agreement(done) == ["Agrees"] * 2


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"footprint": []}, "Footprint is empty"),
        pytest.param({"beam": "shapd"}, "one of: global, shaped", marks=slow),
        pytest.param(PASTED_GXT | {"contour_db": -3}, "-4", marks=slow),
        pytest.param({"gxt_beam": "K1"}, "but no contour", marks=slow),
    ],
)
def test_a_doubtful_beam_is_never_taken_for_a_global_one(changes, words):
    done = results(NAME, changes)
    assert (done.value("angle"), done.value("verdict"), done.problems) == ("", "", [])
    assert words in done.value("status")


SOUTH_AUSTRALIA = {"footprint": [["lon", "lat"], [120, -33], [130, -33], [130, -28], [120, -28]]}


def outcome(done):
    names = ("angle", "verdict", "delta_t_max_percent", "verdict_delta_t")
    return [done.value(name) for name in names]


@pytest.mark.parametrize(
    "changes",
    [
        SOUTH_AUSTRALIA,
        pytest.param({"gso_lon_deg": -135}, marks=slow),
        pytest.param(
            {
                "beam": "global",
                "apogee_km": 900,
                "perigee_km": 900,
                "active_hours": "0.1 h",
                "inclination_deg": 10,
            },
            marks=slow,
        ),
    ],
)
def test_a_satellite_that_is_never_in_view_passes_with_a_warning(changes):
    done = results(NAME, changes)
    assert outcome(done) == ["none", "PASS", 0, "PASS"]
    for status in ("status", "status_delta_t"):
        assert done.value(status).startswith("Warning: no earth station sees both")
        assert "signs of the longitudes" in done.value(status)
    assert (done.value("es_lat"), done.value("worst_es_lat"), agreement(done)) == ("", "", [])
    assert done.problems == []


@pytest.mark.parametrize(
    ("changes", "verdicts", "words"),
    [
        ({"freq_ghz": 4}, ["PASS", ""], "another antenna"),
        pytest.param(
            {"start_hours": 0.5, "active_hours": 2}, ["PASS"] * 2, "not include", marks=slow
        ),
        pytest.param({"eirp_dbw_hz": "much"}, ["PASS", ""], "much", marks=slow),
        pytest.param({"perigee_km": 40_000}, ["", ""], "40000", marks=slow),
        (
            {"footprint": [*SOUTH_AUSTRALIA["footprint"], ["Total", 7]]},
            ["CHECK INPUT"] * 2,
            "input not used",
        ),
    ],
)
def test_other_errors_and_warnings_still_count_when_never_in_view(changes, verdicts, words):
    done = results(NAME, SOUTH_AUSTRALIA | changes)
    assert [done.value("verdict"), done.value("verdict_delta_t")] == verdicts
    assert words in done.value("all_warnings")


@pytest.mark.parametrize(
    ("changes", "warns"),
    [
        ({"gso_lon_deg": "130 E"}, True),
        pytest.param({"gso_lon_deg": 130, "footprint": [["\n".join(GXT)]]}, True, marks=slow),
        pytest.param({"gso_lon_deg": 135}, False, marks=slow),
        pytest.param({"gso_lon_deg": 130, "beam": "global"}, False, marks=slow),
    ],
)
def test_a_gxt_file_for_another_longitude_gets_a_warning(changes, warns):
    done = results(NAME, PASTED_GXT | {"contour_db": -4} | changes)
    assert ("at 135° east, but this form has 130° east" in done.value("status")) == warns
    assert done.value("verdict") == "PASS"


def test_delta_t_equals_one_call_with_the_users_power():
    done = results(NAME, {"eirp_dbw_hz": "3,5"})
    direct = udfs.DELTA_T_GSO(35800, 35800, 63.4, -43, 8, 135, 3.5, 11, 3, 100, None, FOOTPRINT)
    assert done.value("delta_t_max_percent") == pytest.approx(direct, rel=1e-9)
    assert agreement(done) == ["Agrees"] * 2


def test_a_change_of_power_or_limit_repeats_no_search():
    form = Dependencies(openpyxl.load_workbook(path_of(NAME)))
    for name in ("eirp_dbw_hz", "limit_percent", "limit_deg"):
        traffic = form.after_edit(name)
        # The only check that is repeated is that of the e.i.r.p. by itself.
        assert traffic.functions <= {"ORB_NUMBER", "ORB_CHECK", "ORB_NOTES"}
        assert traffic.sending(form.block("footprint")) == 0
    assert "MINSEP_GSO" in form.after_edit("gso_lon_deg").functions
