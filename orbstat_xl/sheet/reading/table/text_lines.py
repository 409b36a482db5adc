"""Splitting the lines of a text file into cells.

The lines may have been pasted into one column or one cell, or they may come from `import`. The
same code splits them in each case.
"""

import collections
import csv
import functools
import re
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple, TypeAlias

from orbstat_xl.errors import OutOfRange, WrongKind
from orbstat_xl.sheet.reading.cells import MAX_CELL_LENGTH, Cell, plain
from orbstat_xl.sheet.reading.grid import MAX_RANGE_CELLS, Grid, Line, filled, padded
from orbstat_xl.sheet.reading.numbers import is_meant_as_number
from orbstat_xl.sheet.reading.spellings import words
from orbstat_xl.sheet.reading.table.columns import LABEL_WORDS, TableKind
from orbstat_xl.sheet.reading.table.headers import named_columns
from orbstat_xl.sheet.reading.table.row_types import is_summary, is_units

TextLine: TypeAlias = tuple[int, str]
"""The number of a line, and its text."""

_CSV_SEPARATORS = ("\t", ";", "|", ",")
_SEPARATORS = ("\t", ";", "|", ", ", ",", "  ", " ")
_NEVER_IN_A_NUMBER = ("\t", ";", "|")
_SAMPLE_LINES = 200  # A separator is chosen from so many lines at the top.
_EXCEL_SEPARATOR_HINT = re.compile(r'"?sep=.?"?\W*', re.IGNORECASE)
_DECIMAL_WITH_POINT = re.compile(r"-?\d+\.\d+")


class _SeparatorFit(NamedTuple):
    """A separator, and how well it fits a sample of the lines."""

    separator: str
    records: int
    """The number of lines that it splits into a record."""
    named_columns: int
    """The number of columns that the best header line then names."""
    has_header: bool
    """Whether it splits some line into a header that is as wide as a record."""
    named_values: int
    """The number of lines that it splits into the name of a column and one number."""


def text_lines(grid: Grid) -> list[TextLine] | None:
    """Return each line of text with its row, or None unless the cells are one column of text."""
    lines = []
    for number, cells in grid.lines:
        [text, *others] = filled(cells)
        if others or not isinstance(text, str):
            return None
        lines += numbered_lines(grid, number, text)
    return [
        (number, text)
        for number, text in lines
        if text.strip() and not _EXCEL_SEPARATOR_HINT.fullmatch(text)
    ]


def refuse_joined_numbers(name: str, grid: Grid, kind: TableKind) -> None:
    """Refuse one column of numbers where a table needs two, and name the likely cause.

    Where the decimal sign is a comma, a spreadsheet turns the pasted line "55,7" into the number
    55.7. That cannot be undone, because "55,70" gives the same number.

    The function raises WrongKind if the table needs two columns, no row has two filled cells, and
    there are several numbers, of which at least one is stored as a number and not as text. The
    exception is a table of points with exactly two such cells. In all other cases it does nothing.
    """
    if len(kind.default_order) != 2 or any(len(filled(line.cells)) > 1 for line in grid.lines):
        return
    # `numbers` are all the cells that are meant as numbers, including text such as "55 7". `floats`
    # are those that the spreadsheet stores as numbers: only they can have been joined.
    numbers = [cell for line in grid.lines for cell in line.cells if is_meant_as_number(cell)]
    floats = [cell for cell in numbers if isinstance(cell, float)]
    # `has_parts` marks a table of points, which captions may divide into several outlines or
    # tracks. There, two numbers in one column may be the longitude and latitude of one point.
    may_be_one_point = kind.has_parts and len(floats) == len(grid.lines) == 2
    if floats and len(numbers) > 1 and not may_be_one_point:
        raise WrongKind(
            f"{name} has 1 filled column where 2 are needed. If you pasted lines such as 55,7, the "
            "spreadsheet took the comma as a decimal sign, and made one number of each: put a "
            "semicolon between the numbers (55;7), and paste again. Otherwise select both columns."
        )


def numbered_lines(grid: Grid, row_number: int, text: str) -> list[TextLine]:
    """Split the text of one cell into lines, each with the row number that messages give it.

    If the range has only one filled row, the lines are numbered as if each had a row of its own.
    """
    if len(grid.lines) == 1:
        return list(enumerate(text.splitlines(), row_number))
    return [(row_number, line) for line in text.splitlines()]


def splittings(
    name: str, lines: Sequence[TextLine], kind: TableKind, as_sample: bool = False
) -> Iterator[Callable[[], Grid]]:
    """Yield a function that splits the lines, for each separator that may be the right one.

    A sample is split only to look at its header, so nothing in it is refused.
    """
    if len(lines) == 1:
        [(_, text)] = lines
        if ";" in text:  # One line may hold all the rows, as an array constant does: 0 0; 60 -10
            rows = list(enumerate(text.strip("{}").split(";"), 1))
            yield from splittings(name, rows, kind, as_sample)
    for separator in _likely_separators(lines[:_SAMPLE_LINES], kind):
        yield functools.partial(_split, name, lines, separator, kind, as_sample)


def split_line(text: str, separator: str) -> list[Cell]:
    """Split one line into its cells."""
    text = re.sub(r"^ *[(\[]([^()\[\]]*\d)[)\]],?$", r"\1", text)  # as in (10.5, 40.2)
    if separator in _CSV_SEPARATORS:
        csv.field_size_limit(max(csv.field_size_limit(), len(text)))  # A geometry may be long.
        reader = csv.reader([text.replace("\0", "")], delimiter=separator, skipinitialspace=True)
        fields = next(reader, [])
    elif separator == ", ":
        fields = re.split(r",\s+", text)
    else:  # A unit in brackets stays with its name.
        spaces = rf"\s{{{len(separator)},}}(?![(\[\s])"
        fields = re.split(spaces, text.strip())
    if separator == ",":  # Here a point can only be a decimal point, even in 1.414.
        return [
            float(text) if _DECIMAL_WITH_POINT.fullmatch(text) else plain(text) for text in fields
        ]
    return list(map(plain, fields))


def _likely_separators(sample: Sequence[TextLine], kind: TableKind) -> list[str]:
    """Return the separators to try. If some split a header, they are the only ones."""
    fits = [_fit_of(separator, sample, kind) for separator in _SEPARATORS]
    max_records = max(fit.records for fit in fits)
    # One record may be written down the page, with a name and its value on each line.
    by_names = max(fits, key=lambda fit: fit.named_values)
    if by_names.named_values > max(max_records, 1):
        return [by_names.separator]
    if not max_records:  # A header without whole records is still split, to name the fault.
        return [fit.separator for fit in fits if fit.named_columns > 1][:1]

    # A separator that only a title or a footnote has splits few of the lines.
    usable = [fit for fit in fits if 2 * fit.records >= max_records]
    certain = [fit for fit in usable if fit.separator in _NEVER_IN_A_NUMBER]
    if certain:
        return [max(certain, key=lambda fit: fit.records).separator]
    max_named = max(fit.named_columns for fit in usable)
    if max_named >= min(len(kind.required_columns), 2):
        usable = [fit for fit in usable if fit.named_columns == max_named]
    # If another separator splits the header and all the records, a single space is within a cell.
    if any(
        fit.separator != " " and fit.has_header and fit.records == max_records for fit in usable
    ):
        usable = [fit for fit in usable if fit.separator != " "]
    # If every separator fails, the error from the first is shown. So the best fit comes first.
    return [fit.separator for fit in sorted(usable, key=lambda fit: -fit.records)]


def _fit_of(separator: str, sample: Sequence[TextLine], kind: TableKind) -> _SeparatorFit:
    """Split a sample of the lines at a separator, and measure how well they then form a table."""
    texts = [text for _, text in sample if separator in text.replace("\xa0", " ")]
    records, headers = [], []
    for text in texts:
        row = _split_unless_sentence(text, separator, kind)
        if _is_record(row, kind):
            records.append(row)
        elif len(filled(row)) > 1:
            headers.append(row)
    named_values = sum(
        any(map(is_meant_as_number, row)) and bool(named_columns(kind, row)) for row in headers
    )
    record_widths = set(map(len, records))
    has_header = any(_is_header(row, width, kind) for row in headers for width in record_widths)
    if separator == " ":  # A single space would also split a name of several words.
        named_values = 0
    if separator.startswith(" "):  # Spaces split any title too, so a header must fit the records.
        headers = [row for row in headers if len(row) in record_widths]
    named_count = max((len(named_columns(kind, row)) for row in headers), default=0)
    return _SeparatorFit(separator, len(records), named_count, has_header, named_values)


def _split(
    name: str, lines: Sequence[TextLine], separator: str, kind: TableKind, as_sample: bool
) -> Grid:
    """Split the records and the header. With spaces as the separator, a title stays whole.

    More than MAX_RANGE_CELLS cells are refused. Unless `as_sample` is true, so are a quotation mark
    that is not closed, and numbers that may have been split at a decimal comma.
    """
    if separator in _CSV_SEPARATORS and not as_sample:
        lines = list(_join_quoted_breaks(name, lines, separator))
    rows = [_split_unless_sentence(text, separator, kind) for _, text in lines]
    widths = collections.Counter(len(row) for row in rows if _is_record(row, kind))
    if separator.startswith(" ") and widths:
        [(usual_width, _)] = widths.most_common(1)
        rows = [
            row if _is_record(row, kind) or _is_header(row, usual_width, kind) else [plain(text)]
            for row, (_, text) in zip(rows, lines, strict=True)
        ]
    if separator not in _NEVER_IN_A_NUMBER and not as_sample:
        _require_whole_numbers(name, lines, rows, separator, kind)
    width = max(map(len, rows))
    if width * len(rows) > MAX_RANGE_CELLS:
        raise OutOfRange(f"{name} has more than {MAX_RANGE_CELLS} cells: keep only what is needed.")
    numbered_rows = [
        (number, padded(row, width))
        for row, (number, _) in zip(rows, lines, strict=True)
        if filled(row)
    ]
    # A height above the width tells the layout that the records run down, as they do in a file.
    return Grid(numbered_rows, max(len(numbered_rows), width + 1))


def _split_unless_sentence(text: str, separator: str, kind: TableKind) -> list[Cell]:
    """Split a line, unless spaces would split it into words with a few numbers among them."""
    row = split_line(text, separator)
    if separator == " " and _is_record(row, kind):
        words_allowed = sum(map(is_meant_as_number, row)) + 1 + kind.independent_rows
        if sum(not is_meant_as_number(cell) for cell in row) > words_allowed:
            return [plain(text)]
    return row


def _require_whole_numbers(
    name: str, lines: Sequence[TextLine], rows: list[list[Cell]], separator: str, kind: TableKind
) -> None:
    """Refuse lines whose numbers may have been split at a decimal comma or a thousands space.

    `rows` are the `lines` after splitting at `separator`. The sign of such a split is a row with
    more numbers than the header has columns. Without a header, only a comma in lines that have no
    decimal point is suspected.
    """
    top = rows[:_SAMPLE_LINES]
    text_rows = (row for row in top if len(row) > 1 and not _is_record(row, kind))
    headers = [row for row in text_rows if named_columns(kind, row)]
    if headers:
        width = max(map(len, headers))
    elif separator == "," and not any("." in text for _, text in lines):
        width = len(kind.default_order) + 1  # There is room for a label, but not for pairs.
    else:
        return
    for row, (number, _) in zip(rows, lines, strict=True):
        has_extra_numbers = any(map(is_meant_as_number, row[width:])) and _is_record(row, kind)
        if has_extra_numbers and not is_summary(Line(number, tuple(row))):
            raise WrongKind(
                f"In {name}, row {number} has more numbers than the table has columns: put a "
                "semicolon between the numbers, and give each column a header."
            )


def _join_quoted_breaks(name: str, lines: Sequence[TextLine], separator: str) -> Iterator[TextLine]:
    """Join the lines of a record whose quoted cell holds a line break."""
    between = re.escape(separator)
    closed_quotes = re.compile(rf'(^|{between}) *"(?:[^"]|"")*+"')
    open_quote = re.compile(rf'(?:^|{between}) *"')
    unfinished: TextLine | None = None
    for number, text in lines:
        if unfinished:
            number, text = unfinished[0], f"{unfinished[1]} {text}"
        is_open = '"' in text and open_quote.search(closed_quotes.sub(r"\1x", text))
        unfinished = (number, text) if is_open else None
        if not unfinished:
            yield number, text
        elif len(text) > MAX_CELL_LENGTH:
            break
    if unfinished:
        raise WrongKind(
            f"In {name}, row {unfinished[0]} has a quotation mark that is not closed: correct it."
        )


def _is_record(row: list[Cell], kind: TableKind) -> bool:
    """Tell whether a row has several cells, and as many numbers as a record needs."""
    needed = min(len(kind.required_columns), 2)
    return len(row) > 1 and sum(map(is_meant_as_number, row)) >= needed


def _is_header(row: list[Cell], width: int, kind: TableKind) -> bool:
    """Tell whether a line that was split at its spaces is a header, and not a title.

    A header has no number, and has as many cells as a record, which is `width`. It also names a
    quantity, starts with a symbol such as "x", or consists of units.
    """
    names = words(" ".join(map(str, row))) - LABEL_WORDS - {"filler", "antenna"}
    starts_with_symbol = len(str(row[0])) < 3
    if len(row) != width or any(map(is_meant_as_number, row)):
        return False
    names_a_column = bool(names or starts_with_symbol or named_columns(kind, row))
    return names_a_column or is_units(Line(0, tuple(row)))
