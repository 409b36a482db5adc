"""What one edit of a form sends to Python. `benchmarks.edits` measures how long it takes."""

import functools

import openpyxl
import pytest

from orbstat_xl.templates import build
from tests.templates.forms import inputs, path_of
from tests.templates.traffic import Dependencies

MAX_FILLED_CELLS = 10_000
SIX_SATELLITES = [[1414, 1414, 52, 60 * index, 0, 30 * index] for index in range(6)]
TABLES = {
    "MinseparationHEOangle": [],
    "MinSepAnnex5": ["footprint"],
    "ScreeningS1713": ["networks"],
    "VisibilityS1257": [],
    "LeoStatisticsSA1156": ["sat_pattern", "mask"],
    "PfdAggS1256": ["satellites", "phases", "pattern"],
    "AffectedRegionM1187": ["area_points"],
}
"""The named ranges of each form that a user fills with a table."""


@functools.cache
def dependencies(form):
    """Return the dependencies of a form's example. PfdAggS1256 gets a list of six satellites."""
    book = build.builders()[form]()
    if form == "PfdAggS1256":
        book.fill({"satellites": SIX_SATELLITES})
    book.finish()
    return Dependencies(book.workbook)


def test_the_count_follows_dependencies_and_measures_each_range_both_ways():
    workbook = openpyxl.Workbook()
    sheet = workbook.active
    sheet.append(
        [5, "=A1*2", "=SUM(B1:B3)", '=IF(Z1="A1",SAT_GAIN(C1,A10:D109))', "=SAT_GAIN(Z1,0)"]
    )
    sheet["A10"], sheet["B12"] = 0, 1
    traffic = Dependencies(workbook).after_edit("Sheet!A1")
    assert len(traffic.formulas) == 1
    assert (traffic.filled_cells, traffic.whole_cells) == (1 + 3 * 2, 1 + 100 * 4)


@pytest.mark.parametrize("form", TABLES)
def test_no_edit_of_an_example_sends_many_filled_cells(form):
    for name in [*inputs(path_of(form)), *TABLES[form]]:
        assert dependencies(form).after_edit(name).filled_cells <= MAX_FILLED_CELLS, name


@pytest.mark.parametrize(
    ("name", "formulas_with_list", "whole_cells"),
    [
        ("limit_dbw_m2", 0, 1),
        ("power_dbw_4khz", 1, 170_000),
        ("list_power_dbw_4khz", 1, 160_000),
        ("pattern", 21, 3_400_000),
    ],
)
def test_how_often_an_edit_sends_the_list_of_satellites(name, formulas_with_list, whole_cells):
    """A host that does not cut a range to its filled part sends 150 000 cells for each formula."""
    form = dependencies("PfdAggS1256")
    traffic = form.after_edit(name)
    assert traffic.sending(form.block("satellites")) <= formulas_with_list
    assert traffic.whole_cells <= whole_cells


@pytest.mark.parametrize(
    ("form", "name", "functions"),
    [
        ("PfdAggS1256", "power_dbw_4khz", {"ORB_NUMBER", "ORB_CHECK", "ORBIT_LIST"}),
        ("PfdAggS1256", "limit_dbw_m2", {"ORB_NUMBER"}),
        ("AffectedRegionM1187", "limit_km", {"ORB_NUMBER"}),
    ],
)
def test_a_power_or_a_limit_calls_no_search(form, name, functions):
    assert dependencies(form).after_edit(name).functions == functions


@pytest.mark.parametrize(
    ("form", "name"),
    [
        ("VisibilityS1257", "limit_percent"),
        ("VisibilityS1257", "limit_s"),
        ("LeoStatisticsSA1156", "up_power_dbw"),
        ("LeoStatisticsSA1156", "up_level_dbw"),
        ("LeoStatisticsSA1156", "down_percent"),
    ],
)
def test_a_power_or_a_limit_recalculates_no_curve(form, name):
    """Every curve and map of a form comes through ORB_JOIN."""
    assert "ORB_JOIN" not in dependencies(form).after_edit(name).functions
