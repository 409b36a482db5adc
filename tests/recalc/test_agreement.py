"""Excel's own functions. Each expected value is worked out by hand from Excel's documented rule."""

import math
import sys

import openpyxl
import pytest
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.formula import ArrayFormula
from openpyxl.worksheet.table import Table

from orbstat_xl.errors import CommandError
from orbstat_xl.recalc import evaluate, recalculate
from orbstat_xl.xlsx.cell_values import CellError
from orbstat_xl.xlsx.number_formats import cell_format_code
from tests.hosts.libreoffice.real_calc import require_calc
from tests.recalc.books import SHEET, edit, make
from tests.support import under_a_memory_cap

COLUMN = {"A1": 5, "A2": 30, "A3": 60}
NAMES = {
    "levels": "S!$A$1:$A$3",
    "doubled": "S!$A$1:$A$3*2",
    "first_here": "S!$A1",
    "triple": "_xlfn.LAMBDA(_xlpm.x,3*_xlpm.x)",
    "sum_to": "_xlfn.LAMBDA(_xlpm.n,IF(_xlpm.n=0,0,_xlpm.n+sum_to(_xlpm.n-1)))",
}
IN_ANY_PROGRAM = {
    "IFERROR(10*LOG10(SUMPRODUCT(POWER(10,A1:A3/10))),-999)": 10 * math.log10(10**0.5 + 1_001_000),
    "SUMPRODUCT(--ISNUMBER(A1:A3))": 3,
    "SUMPRODUCT(ROW(A1:A3),A1:A3)": 245,
    'TEXT(0.000219,"0.00E+00")': "2.19E-04",
    "1.1*3<=3.3": True,
    "A1:A3*2": 60,
    "levels": 30,
    "A:A+first_here": 60,
    "SUM(A1:A3*2)": 60,
    "SUM({1,2,3}*2)": 12,
    "OR(A2={1,30})": True,
    "SUM(COUNTIF(A1:A3,{5,30}))": 2,
    "LOOKUP(2,1/(A1:A3<50),A1:A3)": 30,
    "VLOOKUP(A1:A3,{5,1;30,2},2)": 2,
    "SUM(A1:INDEX(A1:A3,2))": 35,
    "INDEX(A1:A3,0)+1": 31,
    'SUM(INDIRECT("A1:A"&ROW()))': 35,
    "SLANT_RANGE(90,A1:A3*2)": 60,
    "SUM(SLANT_RANGE(90,A1:A3)*2)": 190,
    'SLANT_RANGE(90,INDIRECT("A"&ROW()+1))': 60,
    "SUM(SLANT_RANGE(90,IF(A1>0,levels)))": 95,
    "SUMPRODUCT(SLANT_RANGE(90,A1:A3+1))": 98,
}
NEWER = {
    "SUM(doubled*2)": 380,
    "MATCH(TRUE,INDEX(A1:A3>9,0),0)": 2,
    "_xlfn.AGGREGATE(14,6,A1:A3/(A1:A3<50),1)": 30,
    "VLOOKUP(A9,A1:A3,1,FALSE)": CellError("#N/A"),
    "_xlfn.XLOOKUP(40,A1:A3,A1:A3,,1)": 60,
    "_xlfn.XLOOKUP(40,A1:A3,A1:A3,,-1)": 30,
    "SUM(_xlfn.SEQUENCE(3,,10))": 33,
    "triple(A1)+sum_to(4)": 25,
    "_xlfn.LET(_xlpm.h,A2,_xlpm.k,_xlpm.h+1,SLANT_RANGE(90,_xlpm.k*2))": 62,
    "_xlfn.FORMULATEXT(B2)": "=A1:A3*2",
    'CELL("address",A3)&CELL("format",A3)': "$A$3G",
    "A5:A9": CellError("#VALUE!"),
    "nowhere+1": CellError("#NAME?"),
}


def in_row_2(path, formulas, **options):
    """The result of each formula, in a cell of its own beside A2."""
    cells = {f"{get_column_letter(n)}2": f"={text}" for n, text in enumerate(formulas, 3)}
    make(path, COLUMN | {"B2": "=A1:A3*2"} | cells, NAMES)
    done = recalculate(path, **options)
    return done, {text: done.value(cell) for text, cell in zip(formulas, cells, strict=True)}


def assert_as_expected(found, expected):
    for text, value in expected.items():
        assert found[text] == (value if isinstance(value, tuple) else pytest.approx(value)), text


def test_ordinary_formulas_give_what_excel_does(tmp_path):
    expected = IN_ANY_PROGRAM | NEWER
    assert_as_expected(in_row_2(tmp_path / "a.xlsx", expected)[1], expected)


@pytest.mark.slow
def test_calc_as_the_engine(tmp_path):
    require_calc()
    expected = IN_ANY_PROGRAM | {'SUM(INDIRECT("levels"))': 95}
    assert_as_expected(in_row_2(tmp_path / "a.xlsx", expected, engine="libreoffice")[1], expected)


def test_calc_as_the_engine_in_brief(tmp_path):
    require_calc()
    cells = COLUMN | {"B2": "=A1:A3*SLANT_RANGE(90,A1)", "C2": "=IFERROR(OLD_MACRO(),0)"}
    done = recalculate(make(tmp_path / "a.xlsx", cells), engine="libreoffice")
    assert done.rows("B2:C2") == [[pytest.approx(150), None]]


def test_what_needs_a_spreadsheet_program_is_not_calculated(tmp_path):
    formulas = [
        'IFERROR(CELL("filename"),0)',
        'IFERROR(GETPIVOTDATA("x",A1),0)',
        "SUM(_xlfn.MAP(A1:A3,_xlfn.LAMBDA(_xlpm.h,SLANT_RANGE(90,_xlpm.h))))",
    ]
    done, found = in_row_2(tmp_path / "a.xlsx", formulas)
    assert found == dict.fromkeys(formulas)
    assert not [each for each in done.problems if "depends on a cell" in each.reason]
    with pytest.raises(CommandError, match="E2 could not be calculated"):
        done.save(tmp_path / "b.xlsx", values_only=True)


def test_further_functions_are_calculated(tmp_path):
    expected = {
        "INDEX(FREQUENCY(A1:A3,{10;50}),2)": 1,
        'TEXT(A1,"+0.0"" dB"";-0.0")&TEXT(46145,"dd/mm/yyyy")': "+5.0 dB03/05/2026",
        'VALUE("2026-05-03")': 46145,
        'INDIRECT("S!A1")+INDIRECT("R2C1",FALSE)+IFERROR(INDIRECT(A9),1)': 36,
        "SUMPRODUCT(A1:A3*IF(COUNT(A1:A3)>2,2,0))": 190,
    }
    assert_as_expected(in_row_2(tmp_path / "a.xlsx", expected)[1], expected)


def test_an_array_formula_around_our_function(tmp_path):
    cells = COLUMN | {"B1": ArrayFormula("B1:B3", "=20*LOG10(SLANT_RANGE(90,A1:A3*2))")}
    found = recalculate(make(tmp_path / "a.xlsx", cells)).rows("B1:B3")
    assert [x for [x] in found] == pytest.approx([20 * math.log10(h) for h in (10, 60, 120)])


def test_a_formula_may_name_its_own_cell_without_reading_it(tmp_path):
    cells = {"C1": "=ROWS(C$1:C1)", "C2": "=INDEX(C:C,ROW()-1)+1", "D2": "=OFFSET(D2,0,-1)+1"}
    assert recalculate(make(tmp_path / "a.xlsx", cells)).rows("C1:D2") == [[1, None], [2, 3]]


def test_a_circle_that_the_text_does_not_show_is_not_calculated(tmp_path):
    done = recalculate(make(tmp_path / "a.xlsx", {"A1": '=INDIRECT("A"&2)+1', "A2": "=A1"}))
    assert (done.rows("A1:A2"), "circular" in done.problems[0].reason) == ([[None], [None]], True)


@pytest.mark.parametrize("formula", ["=A1+1", "=SUM(A:A)", "=IFERROR(SUM(B1:B9),0)"])
def test_a_circle_is_refused(tmp_path, formula):
    with pytest.raises(CommandError, match="circular reference among 'S'!A1"):
        recalculate(make(tmp_path / "a.xlsx", {"A1": formula, "B5": "=ORBIT_PERIOD(A1)"}))


def test_a_table_whose_formulas_name_it(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["=SUM(T[y '[km']])", "=SUM(T[[#All],[x]:[y '[km']]])", "=T[[#Totals],[x]]"])
    book.active.append(["x", "y [km]", "share"])
    for x in (1, 3):
        book.active.append([x, "=2*T[[#This Row],[x]]", "=[@x]/SUM(T[x])"])
    book.active.append(["=SUBTOTAL(109,[x])"])
    book.active.add_table(Table(displayName="T", ref="A2:C5", totalsRowCount=1))
    book.save(tmp_path / "a.xlsx")
    done = recalculate(tmp_path / "a.xlsx")
    assert (done.rows("A1:C1"), done.rows("C3:C4")) == ([[8, 16, 4]], [[0.25], [0.75]])


def test_subtotals_leave_out_hidden_rows_and_one_another(tmp_path):
    cells = COLUMN | {"A4": "=SUBTOTAL(9,A1:A3)", "B1": "=SUBTOTAL(109,A1:A3)"}
    path = make(tmp_path / "a.xlsx", cells | {"C1": "=SUBTOTAL(9,A1:A4)+SLANT_RANGE(90,A4)"})
    edit(path, SHEET, '<row r="2"', '<row r="2" hidden="1"')
    assert recalculate(path).rows("B1:C1") == [[65, pytest.approx(190)]]
    a_filter = '<autoFilter ref="A1:A3"><filterColumn colId="0"/></autoFilter>'
    edit(path, SHEET, "</sheetData>", f"</sheetData>{a_filter}")
    assert recalculate(path).value("A4") == 65


def test_indirect_waits_for_our_results(tmp_path):
    cells = {"A1": '=SLANT_RANGE(90,INDIRECT("A2")+1)', "A2": "=SLANT_RANGE(90,OFFSET(A2,1,0)+1)"}
    done = recalculate(make(tmp_path / "a.xlsx", cells | {"A3": "=SLANT_RANGE(90,100)"}))
    assert (done.value("A1"), done.problems) == (pytest.approx(102), [])


def test_each_call_draws_its_own_random_number(tmp_path):
    cells = {f"A{row}": "=SLANT_RANGE(90,500+RAND())" for row in range(1, 6)}
    assert len(set(recalculate(make(tmp_path / "a.xlsx", cells)).results["S"].values())) == 5


def test_results_keep_all_their_digits():
    [[direct]], [[passed_on]] = (
        evaluate("=ORBIT_PERIOD(780)")[0],
        evaluate("=1*ORBIT_PERIOD(780)")[0],
    )
    assert direct == passed_on


def test_the_codes_of_formats():
    """From the table in Microsoft's page on CELL. The last two are of the user's own making."""
    codes = {"General": "G", "0.00": "F2", "#,##0": ",0", "0%": "P0", "0.00E+00": "S2"}
    codes |= {"# ?/?": "G", "d-mmm-yy": "D1", "d-mmm": "D2", "mmm-yy": "D3", "m/d/yy h:mm": "D4"}
    codes |= {"h:mm:ss AM/PM": "D6", "h:mm AM/PM": "D7", "h:mm:ss": "D8", "h:mm": "D9"}
    codes |= {"[h]:mm": "D9", '0.0 "hours"': "F1"}
    assert {code: cell_format_code(code) for code in codes} == codes


@pytest.mark.skipif(sys.platform != "linux", reason="the cap is set in Linux's way")
def test_memory_follows_the_cells_in_use(tmp_path):
    cells = {
        f"{column}{row}": "=SUM(B:B)" for row in range(9, 10**6, 5000) for column in ("A", "XFD")
    }
    path = make(tmp_path / "a.xlsx", cells | {"B1": 2, "XFD1048576": "=SLANT_RANGE(90,A9*390)"})
    commands = [["recalc", str(path)], ["eval", "=1+SLANT_RANGE(90,780)"]]
    printed = under_a_memory_cap(f"[main(words) for words in {commands}]")
    assert "XFD1048576    780" in printed
    assert printed.endswith("781\n[0, 0]\n")
