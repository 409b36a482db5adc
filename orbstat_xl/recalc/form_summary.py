"""The last lines of the report on one of our forms: its main results, verdicts and warnings.

They are found by the conventions in `xlsx/conventions.py`, so they follow a form's own wording,
and also work for a copy in which the user has moved rows or added sheets.
"""

from collections.abc import Iterator
from typing import NamedTuple

from orbstat_xl.recalc.recalculation import Recalculation
from orbstat_xl.recalc.text_layout import aligned_lines, value_text
from orbstat_xl.xlsx.conventions import (
    CHART_DATA,
    MIN_ANSWER_FONT_POINTS,
    STATUS_WORD,
    VERDICT_WORD,
)
from orbstat_xl.xlsx.references import CellKey, RowColumn, address
from orbstat_xl.xlsx.workbook import Workbook, Worksheet

_MAX_WARNING_LINES = 8
"""More would push the results off a terminal of 24 lines. The report above has all of them."""


class _SummaryRow(NamedTuple):
    """The printed texts of one row of a form. Those that the row lacks are empty."""

    label: str
    value: str
    unit: str
    verdict: str
    sentence: str


def form_summary(recalculation: Recalculation) -> list[str]:
    """Return the lines that sum up one of our forms, or no lines for any other workbook."""
    book = recalculation.book
    if not _has_release_stamp(book):
        return []
    verdict_cells = _named_results(recalculation, VERDICT_WORD)
    lines = []
    for name in recalculation.results:
        verdicts = {position for sheet, position in verdict_cells if sheet == name}
        if rows := list(_summary_rows(recalculation, book.sheet(name), verdicts)):
            lines += [f"== Summary of {name} ==", *_row_lines(rows)]
    status_cells = _named_results(recalculation, STATUS_WORD)
    if status_cells:
        lines += _warning_lines(recalculation, status_cells)
    return ["", *lines] if lines else []


def _has_release_stamp(book: Workbook) -> bool:
    """Return whether a workbook calls ORB_VERSION, as every one of our forms does."""
    formulas = (formula for sheet in book.sheets.values() for formula in sheet.formulas.values())
    return any("ORB_VERSION(" in formula.text for formula in formulas)


def _named_results(recalculation: Recalculation, word: str) -> list[CellKey]:
    """Return the formula cells that have a word in their defined name, apart from working cells."""
    book, found = recalculation.book, []
    for name, definition in book.names.values():
        cells = book.reference(definition)
        if cells and word in name.lower().split("_") and cells.sheet != CHART_DATA:
            sheet, position = cells.first_cell
            if position in recalculation.results.get(sheet, ()):
                found.append((sheet, position))
    return found


def _summary_rows(
    recalculation: Recalculation, sheet: Worksheet, verdicts: set[RowColumn]
) -> Iterator[_SummaryRow]:
    """Yield each row of a sheet that has a main result, or a verdict that is not empty."""
    results = recalculation.results[sheet.name]
    unchecked = {entry.cell for entry in recalculation.unchecked if entry.sheet == sheet.name}
    answer_in_row = {at[0]: at for at in _answer_cells(recalculation, sheet) if at not in verdicts}
    verdict_in_row = {at[0]: at for at in verdicts if results[at] != ""}

    def printed(position: RowColumn) -> str:
        value = results.get(position, sheet.constants.get(position, ""))
        text = value_text(value, sheet.number_formats.get(position, ""))
        return f"{text} (unchecked)" if text and address(position) in unchecked else text

    for row in sorted(answer_in_row.keys() | verdict_in_row.keys()):
        verdict = printed(verdict_in_row[row]) if row in verdict_in_row else ""
        if row not in answer_in_row:
            yield _SummaryRow(printed((row, 1)), "", "", verdict, "")
            continue
        _, column = answer = answer_in_row[row]
        to_the_right = sorted(at for at in results if at[0] == row and at[1] > column)
        sentence = printed(to_the_right[0]) if to_the_right else ""
        value, unit = printed(answer), printed((row, column + 1))
        if not value:
            value, unit = "(no result)", ""
        yield _SummaryRow(printed((row, column - 1)), value, unit, verdict, sentence)


def _answer_cells(recalculation: Recalculation, sheet: Worksheet) -> list[RowColumn]:
    """Return the cells of a sheet that show the result of a formula in large type."""
    book = recalculation.book
    large_styles = {
        index
        for index, style in enumerate(book.styles)
        if style.font_points >= MIN_ANSWER_FONT_POINTS
    }
    stored_cells = book.stored_sheets[sheet.name].xml.cells
    return [at for at in sheet.formulas if stored_cells[at].style_index in large_styles]


def _row_lines(rows: list[_SummaryRow]) -> Iterator[str]:
    """Yield a line for each row, in aligned columns, with its sentence on a line below."""
    columns = [(row.label, row.value, row.unit, row.verdict) for row in rows]
    for row, line in zip(rows, aligned_lines(columns), strict=True):
        yield f"  {line}"
        if row.sentence:
            yield f"      {row.sentence}"


def _warning_lines(recalculation: Recalculation, status_cells: list[CellKey]) -> list[str]:
    """Return the distinct errors and warnings that the status cells hold, under a heading."""
    messages = []
    for sheet, position in status_cells:
        status = recalculation.results[sheet][position]
        if isinstance(status, str):
            messages += [line for line in status.splitlines() if line not in ("", "OK")]
        else:
            messages.append(f"The status in {sheet}!{address(position)} is {value_text(status)}.")
    distinct = list(dict.fromkeys(messages))
    if not distinct:
        return ["Errors and warnings: none."]
    lines = [f"  {message}" for message in distinct[:_MAX_WARNING_LINES]]
    if left_out := len(distinct) - len(lines):
        lines.append(f"  … and {left_out} more, which are printed above.")
    return ["Errors and warnings:", *lines]
