"""Showing notes and warnings on a form, one to a line, with none cut off in print."""

from collections.abc import Sequence

from orbstat_xl.sheet.reading.messages import WARNING_PREFIX
from orbstat_xl.templates.kit import style
from orbstat_xl.templates.kit.book import Book
from orbstat_xl.templates.kit.formulas import NEW_LINE, append_lines, quoted
from orbstat_xl.templates.kit.sheet import Sheet

SHEET_NAME = "Messages"
IMPORT_WARNINGS = "import_warnings"
IMPORT_CHECK = f'IF({IMPORT_WARNINGS}="","OK",{IMPORT_WARNINGS})'
"""A check for a status: it repeats the warnings that `import` left on the sheet of messages."""

TEXT_LINE_POINTS = 13
"""The height of one line of a message, in points."""
_BAND_PADDING_POINTS = 2

# A band across a form holds about 150 characters of Calibri. This smaller number leaves room for
# a wider substitute font, and for the words that wrap early.
_CHARACTERS_PER_LINE = 120
_WIDTHS = (60, 61)  # Calc does not scale a sheet of one column to fit the page.
_IMPORT_LINES = 8
_LINES_PER_BOX = 31  # Excel's highest row has 409 points.


def band_points(lines: int) -> int:
    """Return the height, in points, of a row that shows a message of so many lines."""
    return TEXT_LINE_POINTS * lines + _BAND_PADDING_POINTS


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
    sheet.set_height(row, band_points(lines))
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


class MessagesSheet(Sheet):
    """The sheet that prints every error, warning and note of a form in full.

    The names `all_warnings` and `all_notes` hold the two texts. The input cell `import_warnings`
    holds what `import` found in a file, where the form's own cells no longer show it.
    """

    def __init__(self, book: Book) -> None:
        note = (
            "A warning means that a result may be wrong. A note tells you how the "
            "input was read and used."
        )
        super().__init__(book, SHEET_NAME, "Warnings and notes", note, _WIDTHS)
        self.cells.page_setup.fitToHeight = 1
        self._first_row = self.row
        self.row += 4  # `list_messages` writes two boxes here, each with a heading.
        heading = "Warnings about an imported file (clear this cell when you have checked them)"
        self._box(self.row, IMPORT_WARNINGS, heading, None, "imported messages")
        self.set_height(self.row + 1, TEXT_LINE_POINTS * _IMPORT_LINES)
        self.row += 2

    def list_messages(self, statuses: Sequence[str], notes: Sequence[str]) -> None:
        """Print the texts of these statuses and cells of notes, and make this the last sheet."""
        for row, name, heading, cells in (
            (self._first_row, "all_warnings", "Errors and warnings", statuses),
            (self._first_row + 2, "all_notes", "Notes", notes),
        ):
            text = merged_lines(self.book, heading, cells)
            fits = f"{_printed_lines(text)}<={_LINES_PER_BOX}"
            overflow = quoted(f"{heading}: too many to print. Select the cell below to read all.")
            title = f"=IF({fits},{quoted(heading)},{overflow})"
            self._box(row, name, title, f'=IF({text}="","None.",{text})', "message list")
            self.set_height(row + 1, TEXT_LINE_POINTS * _LINES_PER_BOX)
        self.book.move_to_end(SHEET_NAME)

    def _box(self, row: int, name: str, heading: str, content: str | None, look: str) -> None:
        """Write a heading, and under it a named cell across the sheet."""
        self.heading(row, 1, heading, len(_WIDTHS))
        self.put(row + 1, 1, content, look, span=len(_WIDTHS))
        self.book.define(name, self.address(row + 1, 1))


def _is_warning(text: str) -> str:
    """Return formula text that is true if the cell `text` begins with "Warning:"."""
    return f"LEFT({text},{len(WARNING_PREFIX)})={quoted(WARNING_PREFIX)}"


def _printed_lines(text: str) -> str:
    """Return formula text for an upper bound on the number of lines that a text needs."""
    line_breaks = f'LEN({text})-LEN(SUBSTITUTE({text},{NEW_LINE},""))'
    return f"1+{line_breaks}+INT(LEN({text})/{_CHARACTERS_PER_LINE})"
