"""The evidence for `recalc/verified.py`.

No expected value comes from the engine. Each is a closed form, or is worked out from the rule in
Microsoft's page on the function. A real Calc must give the same values, except in the cases
DIFFERENT_IN_CALC, where the two programs have different rules.
"""

import math
import re
from decimal import ROUND_DOWN, ROUND_HALF_UP, ROUND_UP, Decimal

import openpyxl
import pytest
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.formula import ArrayFormula

from orbstat_xl.recalc import CellError, recalculate
from orbstat_xl.recalc.verified import UNVERIFIED_ARGUMENTS, VERIFIED_FUNCTIONS
from tests.hosts.libreoffice.real_calc import Profile
from tests.recalc.books import make
from tests.support import ROOT

NA, VALUE, NUM, DIV = map(CellError, ("#N/A", "#VALUE!", "#NUM!", "#DIV/0!"))


def rounded(mode):
    def oracle(number, digits):
        return float(Decimal(repr(number)).quantize(Decimal(1).scaleb(-int(digits)), mode))

    return oracle


NUMBERS = [(0.3,), (-0.75,), (1,), (0,), (2.5,), (-123.456,), (1e-9,), (700,)]
PAIRS = [(7.5, 2), (-7.5, 2), (7.5, -2), (-8, -3), (0, 3), (370.25, 360), (0.5, 1)]
ROUNDINGS = [(2.5, 0), (-2.5, 0), (1.005, 2), (2.675, 2), (1234.5, -2), (-0.049, 1), (0.3, 1)]
MATHEMATICS = {
    "ABS": (abs, NUMBERS),
    "ACOS": (math.acos, NUMBERS),
    "ASIN": (math.asin, NUMBERS),
    "ATAN": (math.atan, NUMBERS),
    "ATAN2": (lambda x, y: math.atan2(y, x), PAIRS),
    "COS": (math.cos, NUMBERS),
    "DEGREES": (math.degrees, NUMBERS),
    "EXP": (math.exp, [*NUMBERS, (710,)]),
    "INT": (math.floor, NUMBERS),
    "LN": (math.log, NUMBERS),
    "LOG10": (math.log10, NUMBERS),
    "MOD": (lambda number, divisor: number % divisor, [*PAIRS[:-1], (1, 0), (0.5, 1)]),
    "POWER": (math.pow, [(-8, 0.5), (10, -0.35), *PAIRS[:5], (0.5, 1)]),
    "RADIANS": (math.radians, NUMBERS),
    "ROUND": (rounded(ROUND_HALF_UP), ROUNDINGS),
    "ROUNDDOWN": (rounded(ROUND_DOWN), ROUNDINGS),
    "ROUNDUP": (rounded(ROUND_UP), ROUNDINGS),
    "SIGN": (lambda number: (number > 0) - (number < 0), NUMBERS),
    "SIN": (math.sin, NUMBERS),
    "SQRT": (math.sqrt, NUMBERS),
    "TAN": (math.tan, NUMBERS),
}


def by_oracle(oracle, arguments):
    try:
        return float(oracle(*arguments))
    except ZeroDivisionError:
        return DIV
    except (ValueError, OverflowError):
        return NUM


def mathematics_cases(oracle, samples):
    """The samples, and then the last one with each argument in turn not a number."""
    cases = [(*arguments, by_oracle(oracle, arguments)) for arguments in samples]
    last = samples[-1]
    for at in range(len(last)):
        for given, read_as in (("2", 2), (True, 1), (None, 0), ("word", VALUE), (NA, NA)):
            is_error = isinstance(read_as, CellError)
            numbers = (*last[:at], read_as, *last[at + 1 :])
            result = read_as if is_error else by_oracle(oracle, numbers)
            cases.append((*last[:at], given, *last[at + 1 :], result))
    return cases


def by_kind(*results):
    return list(zip((5, "5", "word", True, None, NA, DIV), results, strict=True))


T, F = True, False
ELEMENT_BY_ELEMENT = {name: mathematics_cases(*MATHEMATICS[name]) for name in MATHEMATICS} | {
    "ISBLANK": by_kind(F, F, F, F, T, F, F),
    "ISERR": by_kind(F, F, F, F, F, F, T),
    "ISERROR": by_kind(F, F, F, F, F, T, T),
    "ISNA": by_kind(F, F, F, F, F, T, F),
    "ISNUMBER": by_kind(T, F, F, F, F, F, F),
    "ISTEXT": by_kind(F, T, T, F, F, F, F),
    "NOT": [(T, F), (F, T), (0, T), (-2, F), (None, T), ("word", VALUE), (NA, NA)],
    "IF": [(T, 1, 2, 1), (0, 1, "b", "b"), (None, 1, 2, 2), (3, "a", NA, "a"), (NA, 1, 2, NA)],
    "IFERROR": [(1, 2, 1), (NA, "b", "b"), (DIV, 2, 2), ("a", NA, "a"), (DIV, NA, NA)],
    "IFNA": [(1, 2, 1), (NA, "b", "b"), (DIV, 2, DIV), ("a", NA, "a")],
    "CHAR": [(10, "\n"), (34, '"'), (65.9, "A"), (126, "~"), (-1, VALUE), (NA, NA)],
    "LEN": [("ΔT/T 卫星", 7), (" a ", 3), (12.5, 4), (None, 0), (NA, NA)],
    "LOWER": [("ÉTÉ Ab", "été ab"), ("ЖУК", "жук"), (1.5, "1.5"), (None, ""), (NA, NA)],
    "UPPER": [("été Ab", "ÉTÉ AB"), ("жук", "ЖУК"), (1.5, "1.5"), (None, ""), (NA, NA)],
    "TRIM": [("  a   b ", "a b"), ("\xa0a\n", "\xa0a\n"), (1.5, "1.5"), (None, ""), (NA, NA)],
    "LEFT": [("ΔT/T", 2, "ΔT"), ("ab", 9, "ab"), (125, 1.9, "1"), ("a", 0, ""), ("a", -1, VALUE)],
    "RIGHT": [("T/卫星", 2, "卫星"), ("ab", 9, "ab"), (125, 1.9, "5"), ("a", -1, VALUE)],
    "MID": [("aΔcd", 2, 2, "Δc"), ("ab", 2, 9, "b"), ("ab", 5, 1, ""), ("ab", 0, 1, VALUE)],
    "FIND": [("b", "ΔBb", 1, 3), ("a", "aba", 2, 3), ("?", "a?", 1, 2), ("x", "ab", 1, VALUE)],
    "SEARCH": [("b", "ΔBb", 1, 2), ("b?d", "abcd", 1, 2), ("~*", "a*", 1, 2), ("x", "a", 1, VALUE)],
    "SUBSTITUTE": [("a.A.a", "a", "Δ", "Δ.A.Δ"), ("ab", None, "x", "ab"), (101, 1, None, "0")],
    "VALUE": [
        *[(" -1.5E-03 ", -0.0015), ("+.5", 0.5), ("0.1234567891234", 0.1234567891234), (7, 7)],
        *[("word", VALUE), (NA, NA)],
    ],
}
"""For each function that works on every element of an array: rows of arguments, then the result."""

DATA = {"A1": 5, "A2": 30, "A3": 60, "A4": "7", "A7": '=""', "A8": "=NA()"}
DATA |= {"B1": "ant", "B2": "Bee", "B3": "cat", "C1": 60, "C2": 30, "C3": 5, "E1": True, "E2": 4}
FORMULAS = {
    # Operators
    "-2^2+2^3^2-6/4*2+50%": 65.5,
    'A4+E1+A6&"|"&0.1+0.2&"|"&1/3&"|"&A6': "8|0.3|0.333333333333333|",
    'AND("a"="A","a"<"B",9<"1",A6="",A6=0,0.1+0.2=0.3,A4<>7)': True,
    "B1+1": VALUE,
    "1/A6": DIV,
    "SUM(A1:C2 A2:A3,A1:INDEX(A1:A3,2))": 65,
    "SUMPRODUCT({1,2;3,4}*{10;100})": 730,
    "SUM(S:S!A1:A3)": 95,
    # Logic and information
    "PI()": math.pi,
    "AND(TRUE(),NOT(FALSE()),A1:A7)": True,
    "AND(1,0)": False,
    "AND(FALSE(),A8)": NA,
    "AND(B1:B3)": VALUE,
    "OR(0,A1>9,A6)": False,
    "OR(A1:A7)": True,
    "OR(TRUE(),A8)": NA,
    "IF(A1>9,1)": False,
    "IF(B1,1,2)": VALUE,
    'CHOOSE(2.9,A8,"b",3)': "b",
    "SUM(CHOOSE(2,A1,A1:A3))": 95,
    "CHOOSE(3,1,2)": VALUE,
    "N(A1)+N(A4)+N(E1)+N(A6)": 6,
    "N(NA())": NA,
    'LEFT(B1)&RIGHT(B1)&FIND("t",B1)&SEARCH("E",B2)&SUBSTITUTE("aaa","a","b",2)': "at32aba",
    "VALUE(A7)": VALUE,
    # Text and blanks in a range are ignored.
    "SUM(A1:A7)": 95,
    "SUM(A1:A8)": NA,
    "SUMSQ(A1:A7,2)": 4529,
    "AVERAGE(A1:A7,5)": 25,
    "AVERAGE(B1:B3)": DIV,
    "MAX(A1:A7,-1)": 60,
    "MAX(B1:B3)+MIN(A6)": 0,
    "MAX(A1:A8)": NA,
    "MIN(A1:A7,9)": 5,
    "COUNT(A1:A8,1)": 4,
    "COUNTA(A1:A8)": 6,
    "COUNTBLANK(A1:A9)": 4,
    "LARGE(A1:A7,1)-SMALL(A1:A7,2)": 30,
    "LARGE(A1:A3,4)": NUM,
    "SMALL(A1:A3,0)": NUM,
    "SUMPRODUCT(A1:A3,C1:C3)": 1500,
    "SUMPRODUCT(A1:A7)": 95,
    'SUMPRODUCT(1*(LEFT(B1:B3,1)="b"),A1:A3)': 30,
    "SUMPRODUCT(A1:A3,C1:C2)": VALUE,
    'COUNTIF(A1:A8,">=30")': 2,
    'COUNTIF(B1:B3,"BEE")+10*COUNTIF(B1:B3,"*t")+100*COUNTIF(B1:B4,"<>ant")': 321,
    'COUNTIFS(A1:A3,">9",B1:B3,"?a?")': 1,
    'SUMIF(A1:A3,"<"&A3)+SUMIF(B1:B3,"cat",C1:C3)': 40,
    # Looking up
    "ROW(B7)+COLUMN(B7)+SUMPRODUCT(ROW(A1:A3))": 15,
    "10*ROWS(A1:C2)+COLUMNS(A1:C2)+ROWS({1;2;3})": 26,
    "INDEX(A1:A3,A1-2.5)&INDEX(A1:C1,2)&INDEX(A1:C3,3,2)&INDEX({1,2;3,4},2,1)": "30antcat3",
    "INDEX(A1:A3,3)&INDEX(A1:C1,1+1)&INDEX(A1:C3,1+2,2)&INDEX(A2:C3,1,3)": "60antcat30",
    "SUM(INDEX(A1:C3,0,3))": 95,
    "ISERROR(INDEX(A1:A3,4))": True,
    'MATCH("BEE",B1:B3,0)&MATCH("c*",B1:B3,0)&MATCH(59,A1:A3)&MATCH(6,C1:C3,-1)': "2322",
    "MATCH(MAX(A1:A7),A1:A8,0)": 3,
    "MATCH(7,A1:A7,0)": NA,
    "MATCH(4,A1:A3,1)": NA,
    'VLOOKUP(59,A1:C3,2)&VLOOKUP("CAT",B1:C3,2,FALSE)': "Bee5",
    "VLOOKUP(6,A1:C3,2,FALSE)": NA,
    "LOOKUP(30,A1:A3,B1:B3)&LOOKUP(99,A1:A3)&LOOKUP(9,A1:B3)": "Bee60ant",
    "LOOKUP(4,A1:A3)": NA,
}
ONLY_IN_EXCEL = {
    # Excel ignores a logical value in a range. To Calc, it is a number.
    "SUM(E1:E2)&SUMSQ(E1:E2)&AVERAGE(E1:E2)&MIN(E1:E2)&COUNT(E1:E2)&SMALL(E1:E2,1)": "4164414",
    "SUMPRODUCT(E1:E2)": 4,
    'SUM("2",TRUE,A4)': 3,
    "COUNTIF(A1:A8,7)": 1,
    'CELL("format",A1)': "G",
    '1E+21&""': "1E+21",
}
DIFFERENT_IN_CALC = {
    *ONLY_IN_EXCEL,
    "ISNUMBER[True]",
    "{ISNUMBER[True]}",
    "{NOT['word']}",
    f"{{NOT[{NA}]}}",
}

UNVERIFIED = [
    'TEXT(1234.56,".##")',
    'NPV("0.1",A1:A3)',
    'IFERROR(SUM(INDIRECT("A1:A2")),0)',
    "SUMPRODUCT(IF(A1:A3>9,1,0))",
    "SUMPRODUCT(LOOKUP(A1:A3,A1:A3))",
    "SUM(VLOOKUP(5,A1:A3,{1,1},0))",
    "SUM(INDEX(A1:A3,{1,2}))",
    "SUM(LARGE(A1:A3,{1,2}))",
    "SUM(COUNTIF(A1:A3,{5,30}))",
    'COUNTIF(A1:A8,"#N/A")',
    "COUNTIFS(A1:A3,5,C1:C3,A8)",
    'VALUE("2/3/2023")',
    "VALUE(TRIM(MID(D1,1,9)))",
    "CHAR(176)",
    'CELL("type",A1)',
]


def agrees(found, expected):
    if isinstance(expected, bool | str | CellError):
        return type(found) is type(expected) and found == expected
    return type(found) is float and math.isclose(found, expected, rel_tol=1e-14)


def write_cases(path):
    """Write all the cases into a workbook, and return the formula and the result for each cell.

    A function of ELEMENT_BY_ELEMENT is called once in each row, and once for all rows as an array.
    """
    cells, expected, row = dict(DATA), {}, 10
    for name, cases in ELEMENT_BY_ELEMENT.items():
        first, last = row, row + len(cases) - 1
        columns = [get_column_letter(1 + at) for at in range(len(cases[0]) - 1)]
        ranges = ",".join(f"{column}{first}:{column}{last}" for column in columns)
        cells[f"G{first}"] = ArrayFormula(f"G{first}:G{last}", f"={name}({ranges})")
        for *arguments, result in cases:
            for column, value in zip(columns, arguments, strict=True):
                cells[f"{column}{row}"] = value.code if isinstance(value, CellError) else value
            cells[f"F{row}"] = f"={name}({','.join(f'{column}{row}' for column in columns)})"
            expected[f"F{row}"] = f"{name}{arguments}", result
            expected[f"G{row}"] = f"{{{name}{arguments}}}", result
            row += 1
    for formula, result in (FORMULAS | ONLY_IN_EXCEL).items():
        cells[f"F{row}"], expected[f"F{row}"] = f"={formula}", (formula, result)
        row += 1
    make(path, {cell: with_file_prefix(value) for cell, value in cells.items()})
    return expected


def with_file_prefix(value):
    if isinstance(value, ArrayFormula):
        return ArrayFormula(value.ref, with_file_prefix(value.text))
    return value.replace("=IFNA(", "=_xlfn.IFNA(") if isinstance(value, str) else value


def test_the_engine_gives_every_expected_value_and_none_is_unchecked(tmp_path):
    expected = write_cases(tmp_path / "a.xlsx")
    done = recalculate(tmp_path / "a.xlsx")
    wrong = [
        (case, done.value(cell), result)
        for cell, (case, result) in expected.items()
        if not agrees(done.value(cell), result)
    ]
    assert not wrong, "\n".join(map(str, wrong))
    assert done.unchecked == []


def test_a_real_calc_gives_the_expected_values_too(tmp_path):
    expected = write_cases(tmp_path / "a.xlsx")
    converted = Profile(tmp_path).convert(tmp_path / "a.xlsx", "xlsx", tmp_path / "out")
    sheet = openpyxl.load_workbook(converted, data_only=True).active
    wrong = []
    for cell, (case, result) in expected.items():
        found = "" if sheet[cell].value is None else sheet[cell].value
        if isinstance(result, CellError):  # Calc has its own choice of error.
            is_same = sheet[cell].data_type == "e"
        elif isinstance(result, str | bool):
            is_same = found == result
        else:
            is_same = found == pytest.approx(result, rel=1e-13, abs=0)  # Calc saves 15 digits.
        if not is_same and case not in DIFFERENT_IN_CALC:
            wrong.append((case, found, result))
    assert not wrong, "\n".join(map(str, wrong))


def called_in(formulas):
    return set(re.findall(r"([A-Z][A-Z0-9]*)\(", " ".join(formulas)))


def test_every_verified_function_has_cases():
    assert called_in(FORMULAS | ONLY_IN_EXCEL) | ELEMENT_BY_ELEMENT.keys() == VERIFIED_FUNCTIONS


def test_any_other_use_is_calculated_and_named_as_unchecked(tmp_path):
    cells = {f"F{row}": f"={formula}" for row, formula in enumerate(UNVERIFIED, 1)}
    done = recalculate(make(tmp_path / "a.xlsx", DATA | {"D1": "2/3/2023"} | cells))
    assert None not in map(done.value, cells)
    reasons = {entry.cell: entry.reason for entry in done.unchecked}
    assert [cells[cell] for cell in cells if "an unchecked cell" in reasons[cell]] == []
    assert reasons.keys() == cells.keys()
    for rule in UNVERIFIED_ARGUMENTS:
        uses = [f"{name} {rule.kind.description}" for name in rule.functions.split()]
        assert any(use in reason for use in uses for reason in reasons.values()), rule


def test_the_manual_lists_the_verified_functions():
    section = (ROOT / "udf_docs/commands.md").read_text("utf-8").partition("### Unchecked")[2]
    table = "".join(line for line in section.splitlines() if line.startswith("|"))
    assert set(re.findall(r"`(\w+)`", table)) == VERIFIED_FUNCTIONS
