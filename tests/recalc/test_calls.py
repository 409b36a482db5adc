"""How cells reach our functions, and how few calls that takes."""

import datetime

import openpyxl
import pytest
from openpyxl.workbook.defined_name import DefinedName

from orbstat_xl.recalc import batching, recalculate
from tests.recalc.books import make


@pytest.fixture
def made(monkeypatch):
    """The name and the arguments of each call that is run."""
    found, call = [], batching.call
    monkeypatch.setattr(batching, "call", lambda f, x: found.append((f.name, x)) or call(f, x))
    return found


def test_calls_that_differ_only_in_numbers_run_together(made, tmp_path):
    heights = [-5, *range(100, 400)]
    cells = {f"A{row}": f"=SLANT_RANGE(90,{km})" for row, km in enumerate(heights, 1)}
    done = recalculate(make(tmp_path / "a.xlsx", cells))
    assert len(made) < len(heights) / 50
    assert [km for [km] in done.rows("A2:A301")] == pytest.approx(heights[1:])
    [problem] = done.problems
    assert (problem.cell, "altitude_km is -5" in problem.reason) == ("A1", True)


def test_equal_calls_run_once(made, tmp_path):
    cells = {f"B{row}": "=SUM(SLANT_RANGE(90,A1:A2))" for row in range(1, 9)}
    done = recalculate(make(tmp_path / "a.xlsx", cells | {"A1": 100, "A2": 200}))
    assert (len(made), done.rows("B1:B8")) == (1, [[pytest.approx(300)]] * 8)


def test_a_call_in_a_branch_that_is_not_taken_does_not_run(made, tmp_path):
    cells = {"A1": "=SLANT_RANGE(90,100)", "B1": "=IF(A1>0,7,ORBIT_PERIOD(A1))"}
    assert recalculate(make(tmp_path / "a.xlsx", cells)).value("B1") == 7
    assert "ORBIT_PERIOD" not in dict(made)


def test_the_fallback_of_iferror_runs_only_after_an_error(made, tmp_path):
    cells = {
        "A1": "=IFERROR(SLANT_RANGE(90,100),ORBIT_PERIOD(780))",
        "A2": "=IFERROR(SLANT_RANGE(90,-1),SLANT_RANGE(90,200))",
        "A3": "=SUM(IFERROR(SLANT_RANGE(90,{100,-1}),SLANT_RANGE(90,300)))",
    }
    done = recalculate(make(tmp_path / "a.xlsx", cells))
    assert [km for [km] in done.rows("A1:A3")] == pytest.approx([100, 200, 400])
    assert "ORBIT_PERIOD" not in dict(made)


@pytest.mark.parametrize(("test", "km"), [(True, 100), (False, 200), (2, 100), (None, 200)])
def test_a_cell_of_any_kind_chooses_the_branch(tmp_path, test, km):
    cells = {"A1": test, "B1": "=IF(A1,SLANT_RANGE(90,100),SLANT_RANGE(90,200))"}
    assert recalculate(make(tmp_path / "a.xlsx", cells)).value("B1") == pytest.approx(km)


def test_a_blank_stays_blank_through_a_lookup(tmp_path):
    cells = {
        "A1": 1,
        "C1": "=SLANT_RANGE(VLOOKUP(1,A1:B1,2),780)",
        "C2": "=SLANT_RANGE(IF(A1,B1),780)",
    }
    problems = recalculate(make(tmp_path / "a.xlsx", cells)).problems
    assert ["elevation_deg is blank" in each.reason for each in problems] == [True, True]


@pytest.mark.parametrize("format", ["h:mm", "[h]:mm", "[$-F400]h:mm:ss\\ AM/PM"])
def test_a_time_is_that_duration(tmp_path, format):
    book = openpyxl.Workbook()
    sheet = book.active
    sheet.title = "It's"
    sheet.append([0.125, 3])
    sheet["A1"].number_format = format
    book.defined_names["start"] = DefinedName("start", attr_text="'It''s'!$A$1")
    for given in (
        "B1",
        "A1",
        "start",
        "A1:B1",
        'IF(start="","",start)',
        "INDEX(A1:B1,1)",
        "IF(B1,A1)",
    ):
        sheet.append([f'=MINSEP_HEO(35970,4500,50,{given},"h")'])
    sheet.append(['=ORB_CHECK("minsep_heo",35970,4500,50,A1,"h")', "=ORBIT_PERIOD(A1)"])
    book.save(tmp_path / "a.xlsx")
    done = recalculate(tmp_path / "a.xlsx")
    assert [x for [x] in done.rows("A2:A8")] == pytest.approx([41.12] * 7, abs=0.005)
    assert done.value("A9") == "OK"
    [problem] = done.problems
    assert (problem.cell, "not a number" in problem.reason) == ("B9", True)


def test_a_time_reaches_orb_check_too(made, tmp_path):
    cells = {"A1": datetime.time(3), "B1": '=ORB_CHECK("MINSEP_HEO",35970,4500,50,A1,"h")'}
    recalculate(make(tmp_path / "a.xlsx", cells))
    assert made[0][1][4] == datetime.timedelta(hours=3)
