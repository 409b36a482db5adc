"""How a result that nothing confirms is reported."""

import json

import pytest

from orbstat_xl.cli import main
from orbstat_xl.exchange.importing import Choices, read_files, write_form
from orbstat_xl.progress import no_progress
from orbstat_xl.recalc import Problem, UncheckedWarning, evaluate, recalculate
from orbstat_xl.recalc.report import doubt_lines
from orbstat_xl.recalc.verified import VERIFIED_FUNCTIONS
from orbstat_xl.sheet.registry import FUNCTIONS
from orbstat_xl.templates import build, shipped
from orbstat_xl.xlsx.package import Package
from orbstat_xl.xlsx.spelling import called_name, formulas_in, tokens
from tests.hosts.libreoffice.real_calc import require_calc
from tests.recalc.books import make
from tests.released import WORKBOOKS
from tests.templates.test_kit import form

CELLS = {"A1": "=PRODUCT(2,390)", "A2": "=SLANT_RANGE(90,A1)", "A3": "=SUM(2,390)"}
ALL_FORMS = {name: shipped.FOLDER / f"{name}.xlsx" for name in shipped.names()} | WORKBOOKS


def test_the_report_names_the_cell_and_its_dependents_and_the_status_is_0(tmp_path, capsys):
    path = str(make(tmp_path / "a.xlsx", CELLS))
    assert main(["recalc", path]) == 0
    printed = capsys.readouterr().out
    assert "\nS!A1: Unchecked: the built-in engine is not verified for PRODUCT.\n" in printed
    assert "\nS!A2: Unchecked: it depends on an unchecked cell.\n" in printed
    assert printed.endswith("Problems: none. Unchecked: 2.\n")

    assert main(["recalc", path, "--json"]) == 0
    report = json.loads(capsys.readouterr().out)
    assert [(entry["sheet"], entry["cell"]) for entry in report["unchecked"]] == [
        ("S", "A1"),
        ("S", "A2"),
    ]
    assert report["problems"] == []


def test_a_copy_with_values_says_that_excel_will_not_correct_them(tmp_path, capsys):
    path = str(make(tmp_path / "a.xlsx", CELLS))
    assert main(["recalc", path, "--values", "-o", str(tmp_path / "b.xlsx")]) == 0
    printed, told = capsys.readouterr()
    assert "S!A2: Unchecked" in printed
    assert "Excel will not correct" in told


def test_the_doubts_about_a_range_are_those_that_it_depends_on(tmp_path):
    done = recalculate(make(tmp_path / "a.xlsx", CELLS | {"B1": "=1/0", "B2": "=A1+B1", "C1": 5}))
    ranges = ("A1", "A2", "A3", "C1", "A2:A9", "B1:B2")
    cells = [[doubt.cell for doubt in done.doubts_about(name)] for name in ranges]
    assert cells == [["A1"], ["A1", "A2"], [], [], ["A1", "A2"], ["B1", "B2", "A1", "B2"]]


def test_a_long_list_of_doubts_counts_what_it_leaves_out():
    doubts = [Problem("S", f"A{row}", "Same.") for row in range(1, 31)]
    doubts += [Problem("S", f"B{row}", f"Reason {row}.") for row in range(1, 7)]
    heading, same, *_, others = doubt_lines("Check:", doubts)
    assert (heading, others) == ("Check:", "  For other reasons: S!B5, S!B6.")
    assert same.endswith("S!A10 and 20 more: Same.")
    assert doubt_lines("Check:", []) == []


def with_unchecked_cell(book):
    book.workbook.worksheets[0]["Z1"] = "=PRODUCT(2,390)"
    return book


def test_a_template_with_an_unchecked_cell_is_not_built(tmp_path, monkeypatch):
    monkeypatch.setattr(build, "builders", lambda: {"Form": lambda: with_unchecked_cell(form())})
    with pytest.raises(ValueError, match=r"!Z1: Unchecked: .* PRODUCT"):
        build.write("Form", tmp_path / "a.xlsx")
    assert not (tmp_path / "a.xlsx").exists()


def test_an_import_names_an_unchecked_cell(tmp_path):
    (tmp_path / "a.csv").write_text("Name,Adm,Longitude\nSAT,AAA,10")
    plan = read_files([tmp_path / "a.csv"], Choices())
    changed = plan._replace(layout=lambda: with_unchecked_cell(plan.layout()))
    report = write_form(changed, tmp_path / "a.xlsx", False, no_progress)
    assert report[-1].endswith("!Z1: Unchecked: the built-in engine is not verified for PRODUCT.")


def test_a_cell_that_is_not_calculated_is_not_also_unchecked(tmp_path):
    done = recalculate(make(tmp_path / "a.xlsx", {"A1": "=OLD_MACRO()", "A2": "=PRODUCT(A1)"}))
    assert (len(done.problems), done.unchecked) == (2, [])


def test_what_calc_calculates_is_not_unchecked(tmp_path):
    require_calc()
    done = recalculate(make(tmp_path / "a.xlsx", {"A1": CELLS["A1"]}), engine="libreoffice")
    assert (done.value("A1"), done.unchecked) == (780, [])


def test_one_formula_comes_with_a_warning(capsys):
    with pytest.warns(UncheckedWarning, match="PRODUCT") as caught:
        assert evaluate("=PRODUCT(2,390)") == ([[780]], "")
    assert caught[0].filename == __file__
    assert main(["eval", "=PRODUCT(2,390)"]) == 0
    printed, told = capsys.readouterr()
    assert (printed, told.startswith("Unchecked: ")) == ("780\n", True)
    assert (main(["eval", "=SUM(2,390)"]), *capsys.readouterr()) == (0, "392\n", "")


@pytest.mark.parametrize("name", ALL_FORMS)
def test_every_function_that_a_form_calls_is_verified(name):
    formulas = formulas_in(Package(ALL_FORMS[name]).parts)
    called = {called_name(token) for formula in formulas for token in tokens(formula)}
    assert called - {None, *FUNCTIONS} <= VERIFIED_FUNCTIONS


@pytest.mark.parametrize(
    "name",
    [
        pytest.param(name, marks=() if name == "SelfTest" else pytest.mark.slow)
        for name in ALL_FORMS
    ],
)
def test_no_form_has_an_unchecked_cell(name):
    assert recalculate(ALL_FORMS[name]).unchecked == []
