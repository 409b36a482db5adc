"""Showing notes and warnings on a form, one to a line, with none cut off in print.

A row does not grow when a formula's result changes. So there are three places, each larger than the
one before: a band of two lines under the verdicts, a list at the bottom of the page, and the sheet
Messages. Each shows only whole messages, and points to the next place if some do not fit.
"""

from collections.abc import Mapping, Sequence

from orbstat_xl.sheet.reading.messages import WARNING_PREFIX
from orbstat_xl.templates.kit import style
from orbstat_xl.templates.kit.book import Book
from orbstat_xl.templates.kit.formulas import NEW_LINE, append_lines, quoted, reworded
from orbstat_xl.templates.kit.sheet import Sheet

SHEET_NAME = "Messages"
IMPORT_WARNINGS = "import_warnings"
IMPORT_CHECK = f'IF({IMPORT_WARNINGS}="","OK",{IMPORT_WARNINGS})'
"""A check for a status: it repeats the warnings that `import` left on the sheet of messages."""

INPUTS_ARE_OK = "Check of the inputs: OK."
"""What a form shows under its verdicts when there is no error and no warning."""

TEXT_LINE_POINTS = 13
"""The height of one line of a message, in points."""
_BAND_PADDING_POINTS = 2

# A band across a form holds about 160 characters of Calibri. This smaller number leaves room for
# a wider substitute font, and for the words that wrap early.
CHARACTERS_PER_LINE = 135
_BAND_LINES = 2
_WIDTHS = (60, 61)  # Calc does not scale a sheet of one column to fit the page.
_IMPORT_LINES = 6
_LINES_PER_BOX = 31  # Excel's highest row has 409 points.


def band_points(lines: int) -> int:
    """Return the height, in points, of a row that shows a message of so many lines."""
    return TEXT_LINE_POINTS * lines + _BAND_PADDING_POINTS


def show_status(
    sheet: Sheet, row: int, messages: str, where: str, look: str, if_ok: str = '""', column: int = 1
) -> None:
    """Show errors or warnings in a band of two lines: amber for warnings, and red for an error.

    Parameters
    ----------
    sheet, row, column
        The band runs from this cell to the right edge of the sheet.
    messages
        The name or the address of a cell with one message on each line, or with empty text or "OK".
    where
        The place that prints all the messages, such as "on the sheet Messages". The band refers to
        it if they do not fit.
    look
        The cell style of the band.
    if_ok
        Formula text for what the band shows if there is no message. It gives empty text, "OK", or
        a text that begins with `INPUTS_ARE_OK`.
    """
    is_ok = f'OR({messages}="",{messages}="OK")'
    formula = f"=IF({is_ok},{if_ok},{_text_for_band(messages, where)})"
    cell = sheet.put(row, column, formula, look, span=len(sheet.widths) - column + 1).coordinate
    sheet.set_height(row, band_points(_BAND_LINES))
    sheet.highlight(cell, _is_warning(cell), style.DOUBTFUL)
    says_ok = f'OR({cell}="OK",LEFT({cell},{len(INPUTS_ARE_OK)})={quoted(INPUTS_ARE_OK)})'
    sheet.highlight(cell, f'AND({cell}<>"",NOT({says_ok}))', style.BAD)


def _text_for_band(messages: str, where: str) -> str:
    """Return formula text for the messages in a cell, if they fit in a band of two lines.

    Otherwise the text says `where` all of them are printed, after the first one if that is short.
    """
    first_line = f"LEFT({messages},FIND({NEW_LINE},{messages}&{NEW_LINE})-1)"
    first_line_and_more = f"{first_line}&{NEW_LINE}&{quoted(f'Read the other messages {where}.')}"
    about_warnings = quoted(f"{WARNING_PREFIX}a result may be wrong. Read the warnings {where}.")
    about_error = quoted(f"An input cannot be used. Read the error message {where}.")
    only_pointer = f"IF({_is_warning(messages)},{about_warnings},{about_error})"
    shortened = f"IF(LEN({first_line})<{CHARACTERS_PER_LINE},{first_line_and_more},{only_pointer})"
    return f"IF({_printed_lines(messages)}<={_BAND_LINES},{messages},{shortened})"


def define_hidden_status(sheet: Sheet, row: int, name: str, formula: str) -> None:
    """Write a status's whole text in a named cell, in a hidden column on the right of a sheet.

    Scripts and `recalc` read this cell, because a band may show only a part of the text.
    """
    cell = sheet.put(row, len(sheet.widths) + 1, formula, "text")
    sheet.cells.column_dimensions[cell.column_letter].hidden = True
    sheet.book.define(name, sheet.address(row, cell.column))


def first_error_or_warnings(book: Book, statuses: Sequence[str]) -> str:
    """Write a working cell with the first error in these status cells, or else all their warnings.

    Return its address. The cell is empty if every status is "OK" or empty.
    """
    formula = merged_lines(book, "Warnings so far", statuses)
    for status in reversed(statuses):
        is_no_error = f'OR({status}="",{status}="OK",{_is_warning(status)})'
        formula = f"IF({is_no_error},{formula},{status})"
    return book.data.cell("The first error, or else the warnings", formula)


def write_message_list(
    sheet: Sheet, statuses: Sequence[str], notes: str, lines: int, rewordings: Mapping[str, str]
) -> None:
    """Write a heading in a sheet's next row, and under it every error, warning and note.

    `statuses` and `notes` are the names or the addresses of cells. The list is `lines` lines high.
    It has no frame, so the lines that it does not use look like the margin of the page.
    `rewordings` is as for `reworded`.
    """
    book, width = sheet.book, len(sheet.widths)
    warnings = merged_lines(book, "Errors and warnings of the page", statuses)
    with_prefixes = f'"Note: "&SUBSTITUTE({notes},{NEW_LINE},{NEW_LINE}&"Note: ")'
    note_lines = book.data.cell("Notes of the page", f'IF({notes}="","",{with_prefixes})')
    messages = reworded(append_lines(warnings, note_lines), rewordings)
    text = book.data.cell("Messages of the page", messages)
    formula = f'=IF({text}="","None for this sheet.",{_messages_that_fit(book, text, lines)})'
    sheet.heading(sheet.row, 1, "Warnings and notes", width, "rare heading")
    sheet.put(sheet.row + 1, 1, formula, "message list", span=width)
    sheet.set_height(sheet.row + 1, band_points(lines))
    sheet.row += 2


def _messages_that_fit(book: Book, text: str, lines: int) -> str:
    """Return formula text for as many whole messages of the cell `text` as fit in so many lines.

    If some are left out, the last line refers to the sheet Messages. A working table has a row for
    each message, with the position of the line break that ends it, and the lines used so far.
    """
    # N gives 0 for the header above the first row. A row beyond the last message gives empty text.
    start = "N({above})+1"
    end = f'=IF({{above}}="","",IFERROR(FIND({NEW_LINE},{text}&{NEW_LINE},{start}),""))'
    ends = book.data.column("End of a message", end, lines)
    previous_ends = ["0", *(f"INDEX({ends},{row})" for row in range(1, lines))]
    totals = [
        f'=IFERROR(N({{above}})+ROUNDUP((INDEX({ends},{{n}})-{previous})/{CHARACTERS_PER_LINE},0),"")'
        for previous in previous_ends
    ]
    lines_so_far = book.data.column("Lines so far", totals)
    all_fit = f"AND(MAX({ends})>LEN({text}),MAX({lines_so_far})<={lines})"
    count = f'COUNTIF({lines_so_far},"<{lines}")'
    whole_messages = f'IF({count}=0,"",LEFT({text},INDEX({ends},{count})))'
    pointer = quoted(f"There is more: the sheet {SHEET_NAME} prints all the warnings and notes.")
    return f"IF({all_fit},{text},{whole_messages}&{pointer})"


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
    return f"1+{_line_breaks(text)}+INT(LEN({text})/{CHARACTERS_PER_LINE})"


def _line_breaks(text: str) -> str:
    """Return formula text for the number of line breaks in the cell `text`."""
    return f'LEN({text})-LEN(SUBSTITUTE({text},{NEW_LINE},""))'
