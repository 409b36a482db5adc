"""What holds for every template, and then each one's own results."""

import re

import openpyxl
import pytest

from orbstat_xl import udfs
from orbstat_xl.hosts.embedded import recalculate
from orbstat_xl.hosts.spelling import called_name, tokens
from orbstat_xl.sheet.registry import FUNCTIONS
from orbstat_xl.templates import build, shipped
from tests import generate
from tests.hosts.embedded.books import parts_of
from tests.published.s1713 import FOOTPRINT
from tests.support import same_value
from tests.templates.forms import every_template, inputs, with_inputs

IN_EXCEL_2016 = [
    "ABS",
    "AND",
    "COUNTA",
    "COUNTIF",
    "IF",
    "IFERROR",
    "IFNA",
    "INDEX",
    "ISERR",
    "ISNA",
    "ISNUMBER",
    "ISTEXT",
    "LEFT",
    "NA",
    "PI",
    "ROWS",
    "SIGN",
    "SUM",
    "TRUE",
]


def path_of(name):
    return shipped.FOLDER / f"{name}.xlsx"


def test_every_template_is_shipped():
    assert shipped.names() == sorted(build.builders())


@every_template
def test_the_shipped_file_is_not_stale(name, tmp_path):
    build.write(name, tmp_path / "fresh.xlsx")
    assert generate.differences(path_of(name), tmp_path / "fresh.xlsx") == [], "run generate"


@every_template
def test_it_is_a_plain_form_that_prints(name):
    assert not any("vba" in part for part in parts_of(path_of(name)))
    for sheet in openpyxl.load_workbook(path_of(name)):
        assert (sheet.sheet_properties.pageSetUpPr.fitToPage, sheet.page_setup.fitToWidth) == (
            True,
            1,
        )
        assert not sheet.array_formulae
        formulas = [cell.value for row in sheet for cell in row if cell.data_type == "f"]
        called = {called_name(token) for formula in formulas for token in tokens(formula)}
        assert called - {None, *FUNCTIONS, *IN_EXCEL_2016} == set()
        assert all(chart.x_axis.title and chart.y_axis.title for chart in sheet._charts)


@every_template
def test_a_fresh_copy_differs_only_in_cached_values(name, tmp_path):
    recalculate(path_of(name)).save(tmp_path / "copy.xlsx")
    assert generate.differences(path_of(name), tmp_path / "copy.xlsx") == []


def results(name, changes, folder):
    return recalculate(with_inputs(path_of(name), changes, folder))


@pytest.mark.parametrize("name", sorted(set(shipped.names()) - {"SelfTest"}))
def test_inputs_pasted_as_french_text_give_the_same_results(name, tmp_path):
    numbers = {key: x for key, x in inputs(path_of(name)).items() if isinstance(x, int | float)}
    typed = {
        key: f" {x:,.4f}".replace(",", "\u202f").replace(".", ",").replace("-", "−")
        for key, x in numbers.items()
    }
    typed = {key: text for key, text in typed.items() if not re.search("percent|limit|trial", key)}
    clean, pasted = recalculate(path_of(name)), results(name, typed, tmp_path)
    for sheet in clean.results.keys() - {"Chart data"}:
        found = pasted.results[sheet]
        assert [
            at for at, x in clean.results[sheet].items() if not same_value(x, found[at], 1e-9)
        ] == []


@pytest.mark.parametrize(("unit", "start"), [("deg", 29.5), ("h", -3.5), ("km", 26900)])
def test_annex_3_takes_the_arc_in_any_form(tmp_path, unit, start):
    system_3 = {
        "apogee_km": 39000,
        "perigee_km": 500,
        "inclination_deg": 63.43,
        "eccentricity": 0.74,
    }
    done = results(
        "MinseparationHEOangle", system_3 | {"arc_unit": unit, "arc_start": start}, tmp_path
    )
    assert done.value("angle") == udfs.MINSEP_HEO(39000, 500, 63.43, start, unit, None, -150, 0.74)
    assert done.value("angle") == pytest.approx(52.58, abs=0.3)  # the table rounds its three forms
    assert done.value("delta_t_max_percent") > done.value("delta_t_percent")


@pytest.mark.parametrize(
    ("changes", "angle"),
    [
        ({}, 121.92),
        ({"beam": "Global"}, 120.07),
        ({"footprint": [[f"p{n}={x};{y}"] for n, (x, y) in enumerate(FOOTPRINT, 1)]}, 121.92),
        ({"footprint": []}, ""),
        ({"apogee_lon_deg": None}, ""),
    ],
)
def test_annex_5_follows_the_choice_of_beam(tmp_path, changes, angle):
    found = results("MinSepAnnex5", changes, tmp_path).value("angle")
    assert found == (angle and pytest.approx(angle, abs=0.006))


def test_annex_3_takes_a_gain_from_another_pattern(tmp_path):
    done = results("MinseparationHEOangle", {"own_gain_dbi": -2, "eccentricity": 0.59}, tmp_path)
    assert done.value("delta_t_percent") == pytest.approx(
        10 * 0.204, rel=0.03
    )  # Table 1 has −12 dBi


def test_a_mistyped_choice_of_beam_gives_no_angle(tmp_path):
    assert results("MinSepAnnex5", {"beam": "shapd"}, tmp_path).value("angle").code == "#VALUE!"


def test_the_chain_of_s1257_in_closed_form(tmp_path):
    link = {"link_a_wanted": 0, "link_a_eirp": 0, "link_a_limit": 21, "link_a_gain": 50}
    done = results("VisibilityS1257", link, tmp_path)
    assert done.value("link_a_angle") == pytest.approx(1)  # so the area is Table 1's own 2°
    assert done.value("link_a_itu") == pytest.approx(0.219, rel=0.005)


@pytest.mark.parametrize(
    ("allowed", "verdict"), [(0.9, "PASS"), (0.87, "FAIL"), ("0,1 %", "Limit is text")]
)
def test_the_verdict_of_sa1156(tmp_path, allowed, verdict):
    assert (
        results("LeoStatisticsSA1156", {"up_percent": allowed}, tmp_path).value("up_verdict")
        == verdict
    )


@pytest.mark.parametrize(("power", "verdict"), [(-6.3, "PASS"), (-6.27, "FAIL")])
def test_the_verdict_of_s1256(tmp_path, power, verdict):
    """One isotropic satellite gives its power less 161.716 dB."""
    one = {"planes": 1, "sats_per_plane": 1, "pattern": [[0, 0], [180, 0]], "power_dbw_4khz": power}
    assert results("PfdAggS1256", one, tmp_path).value("verdict") == verdict


def test_an_area_given_by_one_point(tmp_path):
    reunion = {"area_given_by": "points", "area_points": [[55.5, -21.1]], "width_km": None}
    done = results("AffectedRegionM1187", reunion | {"altitude_km": 100}, tmp_path)
    assert [done.value(f"Administrations!A{row}") for row in range(6, 10)] == [
        "F",
        "MAU",
        "MDG",
        "",
    ]
    assert done.value("status") == "OK"


def test_the_self_test_passes_and_can_fail(monkeypatch):
    assert recalculate(path_of("SelfTest")).value("verdict") == "PASS"
    monkeypatch.setitem(vars(FUNCTIONS["LAT_FACTOR"]), "compute", lambda **_: 2.01)
    assert recalculate(path_of("SelfTest")).value("verdict") == "FAIL"
