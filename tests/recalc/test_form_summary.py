"""The report on one of our forms ends with its results, verdicts and warnings."""

import re

import openpyxl
import pytest

from orbstat_xl.recalc import recalculate
from orbstat_xl.recalc.report import as_text
from orbstat_xl.templates import shipped
from orbstat_xl.xlsx.conventions import CHART_DATA
from tests.recalc.books import make
from tests.released import WORKBOOKS

HEO_FORM = shipped.FOLDER / "MinseparationHEOangle.xlsx"
LINES_OF_A_TERMINAL = 24


def last_lines(recalculation):
    """What the report prints after its totals."""
    report = "\n".join(as_text(recalculation, None, False))
    return report.partition("\nCells calculated: ")[2].splitlines()[1:]


def test_the_main_job_ends_with_the_angle_and_its_verdict():
    lines = last_lines(recalculate(HEO_FORM))
    assert re.search(r"39\.78 +deg +PASS", "\n".join(lines))  # S.1713, Table 1, gives 39.8°.
    assert len(lines) < LINES_OF_A_TERMINAL


@pytest.mark.slow
@pytest.mark.parametrize("name", shipped.names())
def test_every_verdict_of_a_form_is_there_and_all_fits_on_a_screen(name):
    path = shipped.FOLDER / f"{name}.xlsx"
    book, lines = openpyxl.load_workbook(path, data_only=True), last_lines(recalculate(path))
    homes = [
        next(entry.destinations) for key, entry in book.defined_names.items() if "verdict" in key
    ]
    verdicts = [book[sheet][cell].value for sheet, cell in homes if sheet != CHART_DATA]
    for word in filter(None, verdicts):
        assert sum(line.endswith(f"  {word}") for line in lines) == verdicts.count(word)
    assert 0 < len(lines) < LINES_OF_A_TERMINAL


def test_a_refused_input_leaves_no_verdict_and_its_message_comes_last():
    done = recalculate(HEO_FORM, settings={"apogee_km": "lots"})
    lines = last_lines(done)
    assert lines[-1].strip() == done.value("all_warnings")
    assert "lots" in lines[-1]
    assert "PASS" not in "".join(lines)


def test_warnings_are_listed_once_and_counted_if_they_are_many():
    warnings = "\n".join(f"Warning: number {number}." for number in range(1, 12))
    form = shipped.FOLDER / "VisibilityS1257.xlsx"
    assert last_lines(recalculate(form))[-1] == "Errors and warnings: none."
    lines = last_lines(recalculate(form, settings={"import_warnings": warnings}))
    assert lines.count("  Warning: number 1.") == 1
    assert lines[-1] == "  … and 3 more, which are printed above."


def test_a_verdict_that_rests_on_an_unchecked_cell_says_so(tmp_path):
    book = openpyxl.load_workbook(HEO_FORM)
    sheet, cell = next(book.defined_names["apogee_km"].destinations)
    book[sheet][cell] = "=PRODUCT(2,17985)"
    book.save(tmp_path / "a.xlsx")
    summary = "\n".join(last_lines(recalculate(tmp_path / "a.xlsx")))
    assert re.search(r"39\.78 \(unchecked\) +deg +PASS \(unchecked\)", summary)


def test_a_form_of_the_last_release_has_a_summary_and_another_workbook_has_none(tmp_path):
    [released] = [path for path in WORKBOOKS.values() if path.match("0.2.0/SelfTest.xlsx")]
    assert last_lines(recalculate(released))[-1].endswith("PASS")
    own = make(tmp_path / "a.xlsx", {"A1": '="PASS"'}, {"verdict": "S!$A$1"})
    assert last_lines(recalculate(own)) == []
