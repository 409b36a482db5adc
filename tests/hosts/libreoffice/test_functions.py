"""The functions in a real Calc."""

import math

import pytest

from orbstat_xl.sheet.declaration import Example, Mode
from tests.hosts import cases
from tests.recalc.books import make
from tests.released import RELEASES

pytestmark = pytest.mark.xdist_group("calc")
ERROR_FORMULAS = {"#N/A": "=NA()", "#DIV/0!": "=1/0", "#REF!": "=#REF!"}
PERIOD_780_S = 2 * math.pi * math.sqrt(7158**3 / 398600.4418)


@pytest.fixture(scope="module", autouse=True)
def empty_workbook(calc):
    calc.open()


@pytest.fixture(autouse=True)
def empty_sheet(calc):
    calc.put("A1:Z999", None)


@cases.every_batch
def test_calc_gives_what_the_direct_call_does(calc, batch):
    def put(row, column, value):
        calc.put(f"{chr(64 + column)}{row}", ERROR_FORMULAS.get(value, value))

    def spell(cells):
        first, last = cells.split(":")
        return first if first == last and calc.get(first) != [[""]] else cells

    for function, arguments in batch:
        calc.put("A1:Z999", None)
        expected = cases.direct(function, arguments)
        if any(isinstance(x, list) and len(x) > 1 and "#REF!" in x[1] for x in arguments):
            expected = ("error", "Err:504")  # Calc itself refuses a range that holds an error
        if function.mode is Mode.RAW:  # Calc passes a single error on without calling us
            expected = next((("error", x) for x in ERROR_FORMULAS if [[x]] in arguments), expected)
        rows = expected if isinstance(expected, list) else [[expected]]
        target = f"N1:{chr(77 + len(rows[0]))}{len(rows)}"
        texts = cases.lay_out(arguments, put, spell)
        calc.put(target, f"{{={function.name}({';'.join(texts)})}}")
        assert calc.get(target) == rows, (function.name, arguments)


@cases.every_function
def test_the_wizard_has_the_help(calc, function):
    description, arguments = calc.describe(function.name)
    assert description.startswith(function.help)
    assert arguments == [[each.name, each.full_help, each.optional] for each in function.arguments]


@pytest.mark.parametrize("release", RELEASES.values(), ids=RELEASES)
def test_released_formulas_give_their_values(calc, release, tmp_path):
    examples = {f"A{row}": each for row, each in enumerate(release["examples"], 1)}
    calc.open(make(tmp_path / "old.xlsx", {cell: each[0] for cell, each in examples.items()}))
    for cell, (formula, expected, tolerance) in examples.items():
        assert Example((), expected, tolerance, "").accepts(calc.get(cell)[0][0]), formula


def test_a_typed_formula_works_under_its_plain_name_inside_others(calc):
    assert calc.value("=orbit_period(780)") == pytest.approx(PERIOD_780_S)
    assert calc.value("=1+SLANT_RANGE(90;SLANT_RANGE(90;780;))") == pytest.approx(781)
    assert calc.value('=IFERROR(ORBIT_PERIOD(-1);"caught")') == "caught"
    assert calc.value("=ISERROR(ORBIT_PERIOD(-1))") == 1
    assert calc.value("=ORBIT_PERIOD(ORBIT_PERIOD(-1))") == ("error", "#NUM!")


def test_a_blank_cell_reads_as_zero_unless_it_is_passed_as_a_range_or_as_text(calc):
    assert calc.value("=GEOCENTRIC_ANGLE(A1;6378)") == pytest.approx(60)
    assert calc.value("=GEOCENTRIC_ANGLE(A1:A1;6378)") == ("error", "#VALUE!")
    assert calc.value('=GEOCENTRIC_ANGLE(IF(A1="";"";A1);6378)') == ("error", "#VALUE!")


def test_a_blank_cell_where_a_word_belongs_takes_the_default(calc):
    assert calc.value("=MINSEP_HEO(35970;4500;50;35;A1;A1;0;0.59)") == pytest.approx(
        39.785, abs=1e-3
    )
    assert calc.value('=ORB_CHECK("MINSEP_HEO";35970;4500;50;35;A1)') == "OK"


def test_calc_itself_refuses_a_call_without_a_required_argument(calc):
    assert calc.value("=SLANT_RANGE(;780)") == ("error", "Err:502")
    assert calc.value("=SLANT_RANGE(90)") == ("error", "Err:504")
    assert "altitude_km is blank" in calc.value('=ORB_CHECK("SLANT_RANGE";90)')


def test_a_text_result_equals_the_same_text(calc):
    calc.put("A1", "=VISIBLE_AZIMUTHS(65;1;1406.85;52)")
    assert calc.value('=AND(A1="some";A1<>"all";ORB_CHECK("ORBIT_PERIOD";780)="OK")') == 1
    assert calc.value('=AFFECTED_ADMINS({2.35;48.85};780;;2;2)="France"') == 1
    calc.put("B1:C2", '{=AFFECTED_ADMINS({2.35;48.85};780)&""}')  # as the manual advises
    assert calc.value('=VLOOKUP("F";B1:C2;2;0)="France"') == 1
