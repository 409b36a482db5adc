"""A formula that is filled down is parsed once, and each row still gets its own result."""

import pytest
from openpyxl.formula.translate import Translator

from orbstat_xl.recalc import CellError, recalculate
from orbstat_xl.recalc.filled_down import parse_sheet
from orbstat_xl.xlsx.package import Package
from orbstat_xl.xlsx.workbook import read_workbook
from tests.recalc.books import make

NUMBERS = {"A1": 1, "A2": 20, "A3": 300, "A4": 4000, "B1": 5, "B2": 6, "B3": 7, "B4": 8}
NAMES = {"beside": "S!$A1", "own_row": "ROW()", "list": "S!$A$1:$A$3"}
VALUE_ERROR = CellError("#VALUE!")

SHARED = {
    "=A1*2": [2, 40, 600, 8000],
    "=S!$A1+A$1": [2, 21, 301, 4001],
    "=$A$1+A1": [2, 21, 301, 4001],
    "=SUM(A1:B1)": [6, 26, 307, 4008],
    "=SUM(A1:A2)": [21, 320, 4300, 4000],
    "=COUNT(6:6)+A1": [1, 20, 300, 4000],
    "=ROW()*10": [10, 20, 30, 40],
    "=own_row": [1, 2, 3, 4],
    "=ROW(A2)": [2, 3, 4, 5],
    "=D2+A1": [4321, 4320, 4300, 4000],
    '=A1*100%&"%d A1"': ["1%d A1", "20%d A1", "300%d A1", "4000%d A1"],
    "=INDEX(A$1:A$4,B1-4)": [1, 20, 300, 4000],
    "=INDEX(A$1:A$4,2)+B1": [25, 26, 27, 28],
}
NOT_SHARED = {
    "=SUM(A$1:A1)": [1, 21, 321, 4321],
    "=SUM(A1:A$4)": [4321, 4320, 4300, 4000],
    "=list*2": [2, 40, 600, VALUE_ERROR],
    "=A$2:A$3*2": [VALUE_ERROR, 40, 600, VALUE_ERROR],
    "=_xlfn.SINGLE(A$1:A$4)": [1, 20, 300, 4000],
    "=beside": [1, 20, 300, 4000],
    "=INDEX(A$1:A$4,ROW())": [1, 20, 300, 4000],
    "=INDEX(A1:B1,2)": [5, 6, 7, 8],
    '=CELL("row",A2)': [2, 3, 4, 5],
    "=SLANT_RANGE(90,B1*100)": pytest.approx([500, 600, 700, 800]),
    '=INDIRECT("A"&ROW())': [1, 20, 300, 4000],
}


def filled_down(formula, rows=4):
    copies = Translator(formula, "D1")
    return {f"D{row}": copies.translate_formula(f"D{row}") for row in range(1, rows + 1)}


def results(path):
    return [value for [value] in recalculate(path).rows("D1:D4")]


@pytest.mark.parametrize("formula", SHARED | NOT_SHARED)
def test_each_row_has_its_own_result(formula, tmp_path):
    path = make(tmp_path / "a.xlsx", NUMBERS | filled_down(formula), NAMES)
    assert results(path) == (SHARED | NOT_SHARED)[formula]
    book = read_workbook(Package(path))
    parsed_forms = {parsed for _, parsed in parse_sheet(book, book.sheet("S"))}
    assert len(parsed_forms) == (1 if formula in SHARED else 4)


def test_a_row_that_differs_from_its_neighbours_keeps_its_own_formula(tmp_path):
    cells = NUMBERS | filled_down("=A1*2") | {"D2": "=A1*2", "D3": "=A$3*3"}
    assert results(make(tmp_path / "a.xlsx", cells)) == [2, 2, 900, 8000]


@pytest.mark.parametrize(
    ("formula", "inputs", "unchecked"),
    [
        ("=VALUE(TRIM(MID(A1,1,9)))", {"A1": "1.5", "A2": "2", "A3": "3:00"}, ["D3"]),
        ("=CHAR(ROW())", {}, ["D127"]),
        ("=A1+1", {"A2": "=PRODUCT(2,3)"}, ["A2", "D2"]),
    ],
)
def test_only_the_row_with_an_unverified_use_is_unchecked(formula, inputs, unchecked, tmp_path):
    path = make(tmp_path / "a.xlsx", inputs | filled_down(formula, rows=127))
    assert [doubt.cell for doubt in recalculate(path).unchecked] == unchecked
