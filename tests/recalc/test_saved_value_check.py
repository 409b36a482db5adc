"""The results in a file as a check on the engine. A wrong saved value stands for a wrong engine."""

import re

import pytest

from orbstat_xl.errors import CommandError
from orbstat_xl.recalc import recalculate
from tests.recalc.books import SHEET, edit, make, parts_of, read, write

FORMULAS = {"B1": "=A1*2", "C1": "=SLANT_RANGE(90,B1)", "D1": "=C1+A2", "E1": "=A2+1"}
RIGHT = {"B1": 200, "C1": 200, "D1": 201, "E1": 2}
OTHERWISE = {"B1": 300, "C1": 300, "D1": 301, "E1": 2}
A_DEFINED_NAME = '<definedNames><definedName name="n">S!$A$1</definedName></definedNames>'


@pytest.fixture
def saved(tmp_path):
    def saved(results, formulas=FORMULAS):
        """As a spreadsheet program leaves a file: with results, and no call to calculate anew."""
        path = make(tmp_path / "a.xlsx", {"A1": 100, "A2": 1} | formulas)
        parts = parts_of(edit(path, "xl/workbook.xml", 'fullCalcOnLoad="1"', ""))
        xml = parts[SHEET].decode()
        for cell, value in results.items():
            xml = re.sub(
                rf'(r="{cell}".*?</f>)(<v ?/>|<v></v>)', rf"\1<v>{value}</v>", xml, count=1
            )
        return write(path, parts | {SHEET: xml.encode()})

    return saved


def values(done):
    return {cell: done.value(cell) for cell in FORMULAS}


def test_a_disputed_cell_and_its_dependents_are_reported_and_kept(saved, tmp_path):
    done = recalculate(saved(OTHERWISE))
    assert [each.cell for each in done.problems] == ["B1", "C1", "D1"]
    assert done.problems[0].reason.startswith("The file has 300, but the engine gives 200.")
    done.save(tmp_path / "b.xlsx")
    assert read(tmp_path / "b.xlsx", data_only=True) == {"A1": 100, "A2": 1} | OTHERWISE
    with pytest.raises(CommandError, match="C1 could not be calculated"):
        done.save(tmp_path / "c.xlsx", values_only=True)


def test_a_formula_proved_wrong_is_not_trusted_with_new_inputs(saved):
    done = recalculate(saved(OTHERWISE), settings={"A2": 5})
    assert values(done) == {"B1": 300, "C1": 300, "D1": None, "E1": 6}
    done = recalculate(saved(OTHERWISE), settings={"A1": 5})
    assert values(done) == {"B1": None, "C1": None, "D1": None, "E1": 2}


def test_new_inputs_are_no_dispute(saved):
    done = recalculate(saved(RIGHT), settings={"A1": 150})
    assert (values(done), done.problems) == (pytest.approx(OTHERWISE), [])


def test_a_corrected_result_of_ours_is_no_dispute(saved):
    done = recalculate(saved(RIGHT | {"C1": 250, "D1": 251}))
    assert (values(done), done.problems) == (pytest.approx(RIGHT), [])
    [problem] = recalculate(saved(RIGHT | {"C1": 250, "D1": 999})).problems
    assert problem.reason.startswith("The file has 999, but the engine gives 251.")


@pytest.mark.parametrize("sign", ["told", "asks for a calculation", "has lost a result"])
def test_a_file_edited_by_a_script_is_calculated(saved, sign):
    stale = {
        cell: x for cell, x in OTHERWISE.items() if (cell, sign) != ("B1", "has lost a result")
    }
    path = saved(stale)
    if sign == "asks for a calculation":
        edit(path, "xl/workbook.xml", "<calcPr", '<calcPr fullCalcOnLoad="true"')
    done = recalculate(path, ignore_saved=sign == "told")
    assert (values(done), done.problems) == (pytest.approx(RIGHT), [])


def test_chance_and_rounding_are_no_dispute(saved):
    formulas = {"B1": "=RAND()", "C1": "=2*B1", "D1": "=ORBIT_PERIOD(780)", "E1": "=D1-6026.9629"}
    results = {"B1": 0.25, "C1": 0.5, "D1": "6026.96294800000", "E1": 0.000048000002}
    assert recalculate(saved(results, formulas)).problems == []


def test_a_saved_result_confirms_an_unverified_use_until_its_inputs_change(saved):
    path = saved(
        {"B1": 100, "C1": 101, "D1": 2}, {"B1": "=PRODUCT(A1)", "C1": "=B1+1", "D1": "=A2*2"}
    )
    assert recalculate(path).unchecked == recalculate(path, settings={"A2": 2}).unchecked == []
    done = recalculate(path, settings={"A1": 2})
    assert ([entry.cell for entry in done.unchecked], done.value("C1")) == (["B1", "C1"], 3)
    assert len(recalculate(path, ignore_saved=True).unchecked) == 2


@pytest.mark.parametrize("options", ["<calcPr/>", "<calcPr fullCalcOnLoad='0'/>", ""])
@pytest.mark.parametrize("names", ["<definedNames/>", "", A_DEFINED_NAME])
def test_an_unchecked_value_in_a_copy_does_not_confirm_itself(saved, tmp_path, options, names):
    path = saved({}, {"B1": "=PRODUCT(A1)"})
    parts = parts_of(path)
    start = parts["xl/workbook.xml"].partition(b"</sheets>")[0]
    end = f"</sheets>{names}{options}</workbook>"
    recalculate(write(path, parts | {"xl/workbook.xml": start + end.encode()})).save(
        tmp_path / "b.xlsx"
    )
    assert read(tmp_path / "b.xlsx", data_only=True)["B1"] == 100
    assert [entry.cell for entry in recalculate(tmp_path / "b.xlsx").unchecked] == ["B1"]
    expected_end = f'</sheets>{names}<calcPr fullCalcOnLoad="1"/></workbook>'
    assert parts_of(tmp_path / "b.xlsx")["xl/workbook.xml"] == start + expected_end.encode()
