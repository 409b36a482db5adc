"""Showing notes and warnings on a form, one to a line, with none cut off in print."""

from collections.abc import Sequence

from orbstat_xl.sheet.reading.messages import WARNING_PREFIX
from orbstat_xl.templates.kit import style
from orbstat_xl.templates.kit.book import Book, Sheet
from orbstat_xl.templates.kit.formulas import NEW_LINE, append_lines, quoted

SHEET_NAME = "Messages"

TEXT_LINE_POINTS = 13
"""The height of one line of a message."""

# A band across a form holds about 150 characters of Calibri. This smaller number leaves room for
# a wider substitute font, and for the words that wrap early.
_CHARACTERS_PER_LINE = 120
_WIDTHS = (60, 61)  # Calc does not scale a sheet of one column to fit the page.
_LINES_PER_BOX = 31  # Excel's highest row has 409 points.


def text_for_band(text: str, lines: int) -> str:
    """Return formula text for what a band of so many lines can show of a longer text.

    A row does not grow when a formula's result changes. So a text that does not fit is replaced
    by its first line, if that fits, and by a pointer to the sheet that holds all the messages.
    """
    first_line = f"LEFT({text},FIND({NEW_LINE},{text}&{NEW_LINE})-1)"
    prefix = f'IF({_is_warning(text)},{quoted(WARNING_PREFIX)},"")'
    only_pointer = f"{prefix}&{quoted(f'See the sheet {SHEET_NAME}: this text does not fit here.')}"
    pointer = quoted(f"There is more: see the sheet {SHEET_NAME}.")
    first_line_and_pointer = f"{first_line}&{NEW_LINE}&{pointer}"
    first_line_fits = f"LEN({first_line})<{_CHARACTERS_PER_LINE * (lines - 1)}"
    shortened = f"IF({first_line_fits},{first_line_and_pointer},{only_pointer})"
    return f"IF({_printed_lines(text)}<={lines},{text},{shortened})"


def show_status(sheet: Sheet, row: int, status: str, lines: int, look: str) -> None:
    """Show a status in a band across a sheet: plain if it is OK, amber for a warning, or red.

    `status` is the name or the address of the cell that holds the whole text.
    """
    formula = f"={text_for_band(status, lines)}"
    cell = sheet.put(row, 1, formula, look, span=len(sheet.widths)).coordinate
    sheet.set_height(row, TEXT_LINE_POINTS * lines + 2)
    sheet.highlight(cell, _is_warning(cell), style.DOUBTFUL)
    sheet.highlight(cell, f'{cell}="OK"', style.CHECKED)
    sheet.highlight(cell, f'{cell}<>""', style.BAD)


def merged_lines(book: Book, label: str, cells: Sequence[str]) -> str:
    """Join the texts of these cells in a working cell, and return its address.

    Each text begins on a new line. "OK" and repeated texts are left out.
    """
    joined = '""'
    for cell in cells:
        joined = book.data.cell(label, append_lines(joined, cell))
    return joined


def add_messages_sheet(book: Book, statuses: Sequence[str], notes: Sequence[str]) -> None:
    """Add the sheet that prints every error, warning and note of a form in full.

    The names `all_warnings` and `all_notes` hold the two texts.
    """
    sheet = Sheet(
        book,
        SHEET_NAME,
        "Warnings and notes",
        "A warning is a reason to think that a result may be wrong. A note tells you how the "
        "input was read and used.",
        _WIDTHS,
    )
    for name, heading, cells in (
        ("all_warnings", "Errors and warnings", statuses),
        ("all_notes", "Notes", notes),
    ):
        text = merged_lines(book, heading, cells)
        fits = f"{_printed_lines(text)}<={_LINES_PER_BOX}"
        overflow = quoted(f"{heading}: too many to print. Select the cell below to read them all.")
        sheet.heading(sheet.row, 1, f"=IF({fits},{quoted(heading)},{overflow})", len(_WIDTHS))
        formula = f'=IF({text}="","None.",{text})'
        sheet.put(sheet.row + 1, 1, formula, "message list", span=len(_WIDTHS))
        sheet.set_height(sheet.row + 1, TEXT_LINE_POINTS * _LINES_PER_BOX)
        book.define(name, sheet.address(sheet.row + 1, 1))
        sheet.row += 2
    sheet.cells.page_setup.fitToHeight = 1


def _is_warning(text: str) -> str:
    """Return a formula's test of whether a text begins as a warning does."""
    return f"LEFT({text},{len(WARNING_PREFIX)})={quoted(WARNING_PREFIX)}"


def _printed_lines(text: str) -> str:
    """Return formula text for an upper bound on the number of lines that a text needs."""
    line_breaks = f'LEN({text})-LEN(SUBSTITUTE({text},{NEW_LINE},""))'
    return f"1+{line_breaks}+INT(LEN({text})/{_CHARACTERS_PER_LINE})"
