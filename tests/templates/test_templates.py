"""What holds for every template. Each one's own results are tested in a file of its name."""

import functools
import re
import subprocess

import openpyxl
import pytest
from openxml_audit import FileFormat, OpenXmlValidator, ValidationSeverity

import generate
from orbstat_xl import __version__
from orbstat_xl.recalc import recalculate
from orbstat_xl.sheet.registry import FUNCTIONS
from orbstat_xl.soffice import office
from orbstat_xl.templates import build, shipped
from orbstat_xl.templates.kit import Page
from orbstat_xl.templates.kit.messages import INPUTS_ARE_OK
from orbstat_xl.xlsx.conventions import CHART_DATA
from orbstat_xl.xlsx.sheet_xml import CellError
from orbstat_xl.xlsx.spelling import called_name, tokens
from tests.hosts.libreoffice.real_calc import Profile
from tests.recalc.books import parts_of
from tests.support import same_value
from tests.templates.forms import every_template, inputs, path_of, results
from tests.templates.traffic import Dependencies

FORMS = sorted(set(shipped.names()) - {"SelfTest"})
every_form = pytest.mark.parametrize("name", FORMS)

IN_EXCEL_2016 = """
    ABS ACOS AND ASIN ATAN ATAN2 AVERAGE CELL CHAR CHOOSE COLUMNS COS COUNT COUNTA COUNTBLANK
    COUNTIF COUNTIFS DEGREES EXP FALSE FIND IF IFERROR IFNA INDEX INT ISBLANK ISERR ISERROR ISNA
    ISNUMBER ISTEXT LARGE LEFT LEN LN LOG10 LOOKUP LOWER MATCH MAX MID MIN MOD N NA NOT OR PI POWER
    RADIANS RIGHT ROUND ROUNDDOWN ROUNDUP ROW ROWS SEARCH SIGN SIN SMALL SQRT SUBSTITUTE SUM SUMIF
    SUMPRODUCT SUMSQ TAN TRIM TRUE UPPER VALUE VLOOKUP
"""


def slow_but_for(quick, names):
    cases = [pytest.param(name, marks=[pytest.mark.slow] * (name != quick)) for name in names]
    return pytest.mark.parametrize("name", cases)


@functools.cache
def opened(name, saved_values=False):
    return openpyxl.load_workbook(path_of(name), data_only=saved_values)


@functools.cache
def formulas(name):
    """By sheet and place."""
    cells = (cell for sheet in opened(name) for cell in sheet._cells.values())
    return {(x.parent.title, (x.row, x.column)): x.value for x in cells if x.data_type == "f"}


def called(formula):
    return list(filter(None, map(called_name, tokens(formula))))


def saved_values(name, sheet):
    return [cell.value for cell in opened(name, True)[sheet]._cells.values()]


def test_every_template_is_shipped():
    assert shipped.names() == sorted(build.builders())


@every_template
def test_the_shipped_file_has_the_cells_of_its_source(name):
    def cells(book):
        found = (x for sheet in book for x in sheet._cells.values() if x.value not in (None, ""))
        return {(x.parent.title, x.coordinate): x.value for x in found}

    fresh = build.builders()[name]()
    fresh.finish()
    old, new = cells(opened(name)), cells(fresh.workbook)
    stale = [at for at in old | new if not same_value(old.get(at), new.get(at), 1e-12)]
    assert stale == [], "run generate"


@pytest.mark.slow
@every_template
def test_the_shipped_file_is_not_stale(name, tmp_path):
    build.write(name, tmp_path / "fresh.xlsx")
    assert generate.differences(path_of(name), tmp_path / "fresh.xlsx") == [], "run generate"


@every_template
def test_it_needs_nothing_that_excel_2016_lacks(name):
    assert not any("vba" in part for part in parts_of(path_of(name)))
    assert not any(sheet.array_formulae for sheet in opened(name))
    used = {each for formula in formulas(name).values() for each in called(formula)}
    assert used - {*FUNCTIONS, *IN_EXCEL_2016.split()} == set()
    for formula in formulas(name).values():
        assert len(formula) <= 8192
        assert max(map(len, re.findall(r'"((?:[^"]|"")*)"', formula)), default=0) <= 255, formula


@every_template
def test_a_full_calculation_makes_at_most_400_calls(name):
    """Counted as written, so with every branch of every IF."""
    assert sum(x in FUNCTIONS for each in formulas(name).values() for x in called(each)) <= 400


@every_form
def test_the_first_sheet_is_a_form_to_file(name):
    book = opened(name, True)
    first = book.worksheets[0]
    homes = {key: next(each.destinations)[0] for key, each in book.defined_names.items()}
    assert homes["network"] == homes["administration"] == first.title
    assert any(home == first.title for key, home in homes.items() if "verdict" in key)
    large = [x.value for x in first._cells.values() if x.font.sz >= 20]
    assert any(isinstance(value, int | float) for value in large)
    stamp = rf"Recommendation ITU-R \w+\.\d+.* orbstat_xl {re.escape(__version__)}"
    assert any(re.fullmatch(stamp, str(value)) for value in saved_values(name, first.title))
    assert first._charts
    assert all(x.x_axis.title and x.y_axis.title for sheet in book for x in sheet._charts)
    assert book[CHART_DATA].sheet_state == "hidden"


FIRST_SCREEN_POINTS = 300
"""A window of 768 pixels shows somewhat more than this of a sheet, under its toolbars."""


@every_form
def test_the_verdicts_and_the_status_of_each_page_are_on_its_first_screen(name):
    book = opened(name)
    for key, entry in book.defined_names.items():
        [(title, cell)] = entry.destinations
        if {"verdict", "status"} & set(key.split("_")) and title not in (CHART_DATA, "Links"):
            sheet = book[title]
            rows = range(1, sheet[cell].row + 3)  # With the remark and the status band.
            assert sum(sheet.row_dimensions[x].height or 15 for x in rows) < FIRST_SCREEN_POINTS


@every_form
def test_no_input_has_the_label_of_another_input_or_of_a_result(name):
    book = build.builders()[name]()
    for page in (sheet for sheet in book.sheets.values() if isinstance(sheet, Page)):
        texts = [cell.value for cell in page.cells._cells.values()]
        assert [x.label for x in page.fields.values() if texts.count(x.label) > 1] == []


@every_template
def test_some_call_shows_its_error_when_the_add_in_is_unknown(name):
    """The add-in repairs a workbook from another computer only if a call gives #NAME?."""
    functions_by_formula = [called(formula) for formula in formulas(name).values()]
    assert any(len(used) == 1 and used[0] in FUNCTIONS for used in functions_by_formula)


@every_form
def test_a_status_looks_at_each_paste_that_may_run_over(name):
    for check in (key for key in opened(name).defined_names if key.endswith("_fits")):
        assert any(check in formula for formula in formulas(name).values()), check


@every_form
def test_the_steps_are_plain_formulas_that_reach_our_value(name):
    steps = [formula for (sheet, _), formula in formulas(name).items() if sheet == "Steps"]
    assert not FUNCTIONS.keys() & {each for formula in steps for each in called(formula)}
    assert "Agrees" in saved_values(name, "Steps")
    assert "Differs" not in saved_values(name, "Steps")


@every_form
def test_no_call_depends_on_a_volatile_cell(name):
    """Or every edit would repeat it, and opening the file with no add-in would lose its result."""
    dependencies = Dependencies(opened(name))
    for (sheet, place), formula in formulas(name).items():
        if "CELL" in called(formula):
            address = f"'{sheet}'!{opened(name)[sheet].cell(*place).coordinate}"
            assert not FUNCTIONS.keys() & called(formula), formula
            assert dependencies.after_edit(address).functions == set(), formula


@pytest.fixture(scope="module")
def printed(tmp_path_factory):
    """The text on each page of each template, as a Calc with no extension prints it."""
    folder = tmp_path_factory.mktemp("printed")
    convert = (office.find("soffice"), "--headless", "--convert-to", "pdf", "--outdir", folder)
    Profile(folder).run(*convert, *map(path_of, shipped.names()))
    return {
        path.stem: subprocess.check_output(["pdftotext", path, "-"], text=True).split("\f")[:-1]
        for path in folder.glob("*.pdf")
    }


@pytest.mark.xdist_group("printed")
@every_template
def test_it_prints_on_few_pages_and_keeps_its_results_with_no_add_in(name, printed):
    pages, book = printed[name], opened(name)
    footers = [re.search(r"(.*), page \d+ of", page)[1] for page in pages]
    assert len(pages) <= 9
    assert footers.count(book.sheetnames[0]) == 1
    assert set(footers) == set(book.sheetnames) - {CHART_DATA}
    if name in FORMS:
        assert not re.search(r"#NAME|##|Err:|cannot be calculated|not loaded", "".join(pages))


@slow_but_for("SelfTest", shipped.names())
def test_an_independent_validator_accepts_the_file(name):
    found = OpenXmlValidator(FileFormat.OFFICE_2016).validate(path_of(name)).errors
    assert [each for each in found if each.severity is ValidationSeverity.ERROR] == []


def numbers(name):
    return {key: x for key, x in inputs(path_of(name)).items() if isinstance(x, int | float)}


@pytest.mark.parametrize("typed", [None, pytest.param("lots", marks=pytest.mark.slow)])
@slow_but_for("MinseparationHEOangle", FORMS)
def test_a_blank_or_bad_input_gives_one_message_and_no_errors(name, typed):
    book = opened(name)
    homes = {key: next(each.destinations)[0] for key, each in book.defined_names.items()}
    on_first = [key for key, home in homes.items() if home == book.sheetnames[0]]
    done = results(name, {next(key for key in on_first if key in numbers(name)): typed})
    said = [done.value(key) for key in on_first if "status" in key]
    [message] = [each for each in said if each not in ("OK", "")]
    assert (typed or "is blank") in message
    assert {done.value(key) for key in on_first if "verdict" in key} == {""}
    for sheet in done.results.keys() - {CHART_DATA}:
        assert not any(isinstance(x, CellError) for x in done.results[sheet].values()), sheet
    assert done.problems == []


@pytest.mark.slow
@every_form
def test_inputs_pasted_as_french_text_give_the_same_results(name):
    typed = {
        key: f" {x:,.8f}".replace(",", "\u202f").replace(".", ",").replace("-", "−")
        for key, x in numbers(name).items()
    }
    pasted = results(name, typed).results
    for sheet, place in formulas(name):
        clean = opened(name, True)[sheet].cell(*place).value
        says_how_it_was_read = ", read as " in str(pasted[sheet][place]) or sheet == "Messages"
        says_how_it_was_read |= str(pasted[sheet][place]).startswith(INPUTS_ARE_OK)
        # Retyping the inputs of another sheet makes the first sheet repeat that sheet's verdicts.
        is_about_example = "still holds its example" in str(clean)
        if sheet != CHART_DATA and not says_how_it_was_read and not is_about_example:
            assert same_value("" if clean is None else clean, pasted[sheet][place], 1e-5), place


@pytest.mark.slow
@every_template
def test_a_fresh_copy_differs_only_in_cached_values(name, tmp_path):
    recalculate(path_of(name)).save(tmp_path / "copy.xlsx")
    assert generate.differences(path_of(name), tmp_path / "copy.xlsx") == []
