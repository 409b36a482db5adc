"""Workbooks in a real Calc. Every shipped and every released one is covered."""

import random
import re
import shutil

import openpyxl
import pytest
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.formula import ArrayFormula

from orbstat_xl.recalc import recalculate
from orbstat_xl.templates.shipped import names
from orbstat_xl.xlsx.renames import RENAMED
from orbstat_xl.xlsx.sheet_xml import CellError
from orbstat_xl.xlsx.spelling import CALC_PREFIX
from tests.released import WORKBOOKS
from tests.released.tolerances import tolerance
from tests.support import same_value
from tests.templates.forms import every_template, inputs, path_of

pytestmark = pytest.mark.xdist_group("calc")
LITERAL = f"{CALC_PREFIX}SLANT_RANGE( and slant_range("
PLACES = re.compile(r"es_l|gso_|heo_|worst_|time|raan|visible|hours|strongest|range|anomaly|status")
"""Names of where an extreme lies, which may move to an equal one, and of messages."""


def unpacked(value):
    """Calc gives ORB_JOIN no array that holds an error, so the templates blank those entries."""
    if not isinstance(value, str):
        return value
    return re.sub(r"\(#[^()]+\)", lambda found: " " * len(found[0]), value).rstrip()


def mismatches(calc, expected, rel):
    found = {(sheet, (row, column)): value for sheet, row, column, value in calc.results()}
    assert found.keys() == expected.keys()
    return {
        key: (found[key], value)
        for key, value in expected.items()
        if not same_value(unpacked(found[key]), unpacked(value), rel)
    }


def embedded(path, **settings):
    return {
        (sheet, place): ("error", value.code) if isinstance(value, CellError) else value
        for sheet, results in recalculate(path, settings=settings).results.items()
        for place, value in results.items()
    }


def cached(path):
    """The saved value of each formula."""
    formulas, values = (openpyxl.load_workbook(path, data_only=flag) for flag in (False, True))
    cells = {
        (sheet.title, place): values[sheet.title].cell(*place)
        for sheet in formulas
        for place, cell in sheet._cells.items()
        if cell.data_type == "f"
    }
    return {
        key: ("error", x.value) if x.data_type == "e" else "" if x.value is None else x.value
        for key, x in cells.items()
    }


def open_copy(calc, path, folder):
    copy = shutil.copy(path, folder / path.name)
    calc.open(copy)
    return copy


def default_run_takes(chosen, choices):
    return [x if x in chosen else pytest.param(x, marks=pytest.mark.slow) for x in choices]


@pytest.mark.parametrize("name", default_run_takes({"MinseparationHEOangle", "SelfTest"}, names()))
def test_calc_gives_a_templates_saved_values(calc, name):
    calc.open(path_of(name), True)
    assert mismatches(calc, cached(path_of(name)), 1e-5) == {}


@pytest.mark.slow
@every_template
def test_calc_follows_changed_and_blank_inputs_as_the_embedded_engine_does(calc, name, tmp_path):
    """That engine tells a blank from 0. The blank inputs are a sample: each costs a whole run."""
    path = open_copy(calc, path_of(name), tmp_path)
    numbers = {x: value for x, value in inputs(path).items() if isinstance(value, int | float)}
    for cell in random.Random(name).sample(sorted(numbers), min(2, len(numbers))):
        calc.put(cell, None)
        found = mismatches(calc, embedded(path, **{cell: None}), 1e-7)
        copies = {key for key in found if key[0] == "Chart data" and found[key] == (0, "")}
        assert found.keys() == copies, cell  # the hidden copy of the input may be 0, but no more
        calc.put(cell, numbers[cell])
    before, first = calc.results(), next(x for x in numbers if numbers[x])
    calc.put(first, numbers[first] + 1)
    assert calc.results() != before
    calc.save()
    assert mismatches(calc, embedded(path), 1e-7) == {}


@pytest.mark.parametrize(
    "name", default_run_takes({"0.1.0/MinseparationHEOangle", "0.1.0/SelfTest"}, WORKBOOKS)
)
def test_a_released_workbook_computes_and_is_saved_with_todays_names(calc, name, tmp_path):
    path = open_copy(calc, WORKBOOKS[name], tmp_path)
    saved = cached(path)
    errors = {(x[0], (x[1], x[2])): x[3] for x in calc.results() if isinstance(x[3], tuple)}
    assert {key: code for key, code in errors.items() if saved[key] != code} == {}
    book = openpyxl.load_workbook(path, data_only=True)
    for old, entry in book.defined_names.items():
        [(sheet, cells)] = entry.destinations
        if ":" not in cells and not PLACES.search(old):
            value, [[found]] = book[sheet][cells].value, calc.get(RENAMED.get(old, old))
            if "verdict" in old:
                assert found == (value or ""), old
            elif isinstance(value, int | float):  # Calc gives TRUE as 1.
                assert found == pytest.approx(float(value), **tolerance(WORKBOOKS[name], old)), old
    calc.save()
    assert {*openpyxl.load_workbook(path).defined_names} == {
        RENAMED.get(old, old) for old in book.defined_names
    }


def test_references_follow_a_renamed_name_and_a_strangers_name_stays(calc, tmp_path):
    book = openpyxl.Workbook()
    for name, cell in (("delta_t", "$A$1"), ("area_lat", "$A$2")):
        book.defined_names[name] = DefinedName(name, attr_text=f"Sheet!{cell}")
    for content in ("=DELTA_T(-21,30000,11,-12,100)", 3, "=area_lat*delta_t/A1"):
        book.active.append([content])
    book.save(tmp_path / "mine.xlsx")
    calc.open(tmp_path / "mine.xlsx")
    assert sorted(calc.names()) == ["area_lat", "delta_t_percent"]
    assert calc.get("A3") == [[pytest.approx(3)]]
    calc.save()
    assert first_column(tmp_path / "mine.xlsx")[2] == "=area_lat*delta_t_percent/A1"


@pytest.fixture
def book(tmp_path):
    book = openpyxl.Workbook()
    sheet = book.active
    book.defined_names["height"] = DefinedName("height", attr_text="SLANT_RANGE(90,780)")
    sheet["A1"], sheet["A2"] = "=SLANT_RANGE(90,100,)", "=height"
    sheet["A3"] = f'=IF(SLANT_RANGE(90,5)>0,"{LITERAL}")'
    sheet["A4"] = ArrayFormula("A4:A5", "=SLANT_RANGE(90,{200;300})")
    sheet["A6"] = LITERAL
    book.save(tmp_path / "Übung 卫星.xlsx")
    return tmp_path / "Übung 卫星.xlsx"


EXPECTED = pytest.approx([100, 780, LITERAL, 200, 300, LITERAL])


def first_column(path, **options):
    return [cell.value for cell in openpyxl.load_workbook(path, **options).active["A"]]


@pytest.mark.parametrize("read_only", [False, True])
def test_plain_names_compute_on_opening(calc, book, read_only):
    assert not calc.open(book, read_only), "opening must not mark it as modified"
    assert [value for [value] in calc.get("A1:A6")] == EXPECTED


def test_a_saved_workbook_has_plain_names_and_its_text(calc, book):
    calc.open(book)
    for path, words in ((book, []), (book.with_name("as.xlsx"), [book.with_name("as.xlsx")])):
        calc.save(*words)
        formulas = first_column(path)
        assert formulas[0] == "=SLANT_RANGE(90,100,)"
        assert formulas[2] == f'=IF(SLANT_RANGE(90,5)>0,"{LITERAL}")'
        assert formulas[3].text == "=SLANT_RANGE(90,{200;300})"
        assert openpyxl.load_workbook(path).defined_names["height"].value == "SLANT_RANGE(90,780)"
        assert first_column(path, data_only=True) == EXPECTED
        assert list(recalculate(path).results["Sheet"].values()) == pytest.approx(
            [100, 780, LITERAL, 200, 300]
        )
        calc.open(path)
        calc.calculate()
        assert [value for [value] in calc.get("A1:A6")] == EXPECTED


def test_calcs_own_format_keeps_the_functions(calc, book):
    calc.open(book)
    calc.save(book.with_suffix(".ods"))
    calc.open(book.with_suffix(".ods"))
    calc.calculate()
    assert [value for [value] in calc.get("A1:A6")] == EXPECTED
