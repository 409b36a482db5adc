"""Sorting the rows of a range into the header, the records, totals, and titles or footnotes.

Every row from the header down becomes a record, or is reported in a message. A row joins the header
only if it has no number and all its words are known, as in a row of units.
"""

import collections
import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass, field

from orbstat_xl.errors import OutOfRange, WrongKind
from orbstat_xl.sheet.reading.cells import Cell, quote
from orbstat_xl.sheet.reading.grid import Grid, Line, filled
from orbstat_xl.sheet.reading.messages import Message, Severity
from orbstat_xl.sheet.reading.numbers import compass_letter, is_meant_as_number, rough_number
from orbstat_xl.sheet.reading.spellings import tokens
from orbstat_xl.sheet.reading.table import orientation, row_types
from orbstat_xl.sheet.reading.table.columns import LABEL, Schema, TableKind
from orbstat_xl.sheet.reading.table.headers import named_columns, read_header
from orbstat_xl.sheet.reading.table.row_types import has_data, is_lone_text, joined_text

MAX_COLUMNS = 1000
"""The maximum number of filled cells in a row."""

_MIN_ROWS_OF_A_PART = 3  # A label such as "Centre" on so many rows names a part, and no summary.
_MAX_CELLS_BY_CHANCE = 3  # A record of up to so many cells may read 1, 2, 3 by chance.


@dataclass
class Layout:
    """The rows of a table, by their roles. In a transposed table, a "row" is a column."""

    name: str
    """The name of the argument or the file, for messages."""
    kind: TableKind
    row_word: str = "row"
    """What messages call a record: "row", or "column" if the table is transposed."""
    column_word: str = "column"
    schema: Schema | None = None
    """The known format that the header identifies, if there is one."""
    headers: list[str] = field(default_factory=list)
    """The text over each position, or nothing if there is no header."""
    records: list[Line] = field(default_factory=list)
    captions: dict[int, str] = field(default_factory=dict)
    """The caption of each part, by the index of its first record."""
    prose: list[Line] = field(default_factory=list)
    """Titles, footnotes and any other rows that are neither header nor record."""
    messages: list[Message] = field(default_factory=list)

    def report(self, severity: Severity, text: str) -> None:
        """Add a message about this table."""
        self.messages.append(Message(severity, f"in {self.name}, {text}"))

    def place(self, line: Line) -> str:
        """Describe a row for a message, with the start of its text."""
        return f"{self.row_word} {line.number} ({quote(joined_text(line.cells))})"


def find_layout(name: str, kind: TableKind, grid: Grid) -> Layout:
    """Sort the rows of a range into the header, the records, totals, and titles or footnotes.

    A range with more than MAX_COLUMNS filled columns is refused.
    """
    layout = Layout(name, kind)
    lines = _upright_lines(layout, grid)
    if max(len(filled(cells)) for _, cells in lines[: orientation.MAX_HEADER_ROW]) > MAX_COLUMNS:
        raise OutOfRange(f"{name} has more than {MAX_COLUMNS} columns: select just the table.")

    header_index = orientation.find_header(kind, lines)
    header_rows: list[Line] = []
    body = lines
    if header_index is not None:
        layout.schema = kind.schema_of(lines[header_index].cells)
        header_rows, above, body = _split_at_header(layout, lines, header_index)
        _take_titles(layout, above)
        columns = zip(*(cells for _, cells in header_rows), strict=True)
        layout.headers = [joined_text(_without_dashes(cells)) for cells in columns]
        body = _without_column_numbers(layout, body)
    _take_body(layout, body, header_rows)
    return layout


def _upright_lines(layout: Layout, grid: Grid) -> list[Line]:
    """Return the rows, or the columns if the table is transposed."""
    kind = layout.kind
    if kind.independent_rows:
        return list(grid.lines)
    if orientation.runs_across_without_header(layout.name, kind, grid):
        names = ", ".join(column.name for column in kind.default_order)
        warning = f"there is no header, and the rows were taken as {names}."
        if len(kind.default_order) == 2 and len(filled(grid.lines[-1].cells)) == 1:
            warning += " If each was a line such as 55,7, paste it with a semicolon: 55;7."
        layout.report(Severity.WARNING, warning)
    elif not orientation.has_side_header(kind, grid):
        return list(grid.lines)
    layout.row_word, layout.column_word = "column", "row"
    layout.prose += [line for line in grid.lines if is_lone_text(line) and not _heads_a_total(line)]
    return list(orientation.transposed([line for line in grid.lines if line not in layout.prose]))


def _heads_a_total(line: Line) -> bool:
    """Tell whether a lone text stands over a column of totals, and not at the left as a title."""
    return row_types.is_summary(line) and line.cells[0] is None


def _split_at_header(
    layout: Layout, lines: list[Line], index: int
) -> tuple[list[Line], list[Line], list[Line]]:
    """Return the rows of the header, the rows above it, and the rows below it.

    `lines[index]` is the row that names the columns. The header may also include the row above it,
    if that holds the first words of the names, and any rows of units or further words below it.
    """
    above, header_rows, below = lines[:index], [lines[index]], lines[index + 1 :]
    if layout.schema:
        return header_rows, above, below
    if above and _is_upper_half(layout, above[-1], lines[index]):
        header_rows.insert(0, above.pop())
    while below and _is_lower_half(layout.kind, lines[index], below[0]):
        header_rows.append(below.pop(0))
    # A transposed table often has its units after the values.
    if len(below) > 1 and row_types.is_units(below[-1]) and len(filled(below[-1].cells)) > 1:
        if layout.row_word == "row":
            layout.report(Severity.WARNING, f"{layout.place(below[-1])} was taken as the units.")
        header_rows.append(below.pop())
    return header_rows, above, below


def _is_upper_half(layout: Layout, upper: Line, header: Line) -> bool:
    """Tell whether the row above the header holds the first words of its names.

    It is a title if it would spoil a name. If it changes a name that was complete, that is a
    warning, because it may have been a title all the same.
    """
    first_position = [cell is not None for cell in header.cells].index(True)
    is_title = len(filled(upper.cells)) == 1 and filled(upper.cells[: first_position + 1])
    if is_title or not row_types.may_continue_header(upper):
        return False
    changed = False
    for pair in zip(upper.cells, header.cells, strict=True):
        alone = read_header(joined_text(pair[1:]), layout.kind.columns)
        if alone and alone.column is not LABEL:
            joined = read_header(joined_text(pair), layout.kind.columns)
            if joined is None:
                return False
            changed |= alone.meaning != joined.meaning
    if changed:
        layout.report(Severity.WARNING, f"{layout.place(upper)} was taken as part of the header.")
    return True


def _is_lower_half(kind: TableKind, header: Line, line: Line) -> bool:
    """Tell whether a row under the header holds its units, or the last words of its names."""
    if row_types.is_units(line):
        return True
    if kind.independent_rows or (kind.has_parts and is_lone_text(line)):
        return False  # It may be a record with a bad number, or the caption of a part.
    if is_lone_text(line) and _spoils_a_name(kind, header, line):
        return False  # It is a subheading, such as "Co-polar".
    has_words = any(tokens(cell) for cell in line.cells if isinstance(cell, str))
    return has_words and row_types.may_continue_header(line)


def _spoils_a_name(kind: TableKind, header: Line, lower: Line) -> bool:
    """Tell whether a header would no longer name one of its columns, with a row added to it."""
    return any(
        not named_columns(kind, pair[:1]) <= named_columns(kind, [joined_text(pair)])
        for pair in zip(header.cells, lower.cells, strict=True)
    )


def _without_dashes(cells: Sequence[Cell]) -> list[Cell]:
    """Return the texts of a header, without the dashes that stand for "no unit"."""
    texts = (joined_text([cell]) for cell in cells)
    return [text for text in texts if text.strip("-–—")]


def _take_titles(layout: Layout, lines: Sequence[Line]) -> None:
    """Take the rows above the header as prose. One that looks like a record is refused."""
    for number, cells in lines:
        numbers = sum(map(is_meant_as_number, cells))
        texts = len(filled(cells)) - numbers
        if numbers > max(texts, 1):
            raise WrongKind(
                f"In {layout.name}, {layout.row_word} {number} has numbers above the header: move "
                "them under it, or leave them out of the range."
            )
    layout.prose += lines


def _without_column_numbers(layout: Layout, body: list[Line]) -> list[Line]:
    """Leave out a first row that numbers the columns, as the ITU's tables often have."""
    if len(body) < 2 or not row_types.numbers_the_columns(body[0]):
        return body
    cells = filled(body[0].cells)
    in_brackets = all(isinstance(cell, str) and cell.startswith("(") for cell in cells)
    if in_brackets or len(cells) > _MAX_CELLS_BY_CHANCE:
        layout.report(
            Severity.NOTE, f"{layout.place(body[0])} only numbers the columns, and was ignored."
        )
        return body[1:]
    layout.report(
        Severity.WARNING,
        f"{layout.place(body[0])} was read as data. If it only numbers the columns, remove it.",
    )
    return body


def _take_body(layout: Layout, body: Sequence[Line], header_rows: Sequence[Line]) -> None:
    """Sort the rows under the header, or all the rows if there is no header, into their roles.

    A table with no record is refused, unless its kind has `independent_rows`.

    The result is stored in `layout`. A row that repeats one of `header_rows`, as on each page of a
    printed table, is skipped.
    """
    repeated_headers = {cells for _, cells in header_rows}
    body = [line for line in body if line.cells not in repeated_headers]
    totals, others = _set_totals_and_remarks_apart(layout, body)
    is_record = list(map(_is_record, others))
    record_indices = list(itertools.compress(range(len(others)), is_record))
    if not record_indices and not layout.kind.independent_rows:
        where = " under its header" if header_rows else ""
        raise layout.kind.refusal(
            layout.name, "holds no numbers" + (" but totals" if totals else where)
        )
    first, last = min(record_indices, default=0), max(record_indices, default=-1)
    for index, line in enumerate(others):
        if is_record[index] or (first < index < last and has_data(line)):
            layout.records.append(line)
        else:
            _take_text_row(layout, line, is_before=index < first, is_after=index > last)
    if first > 0:
        _take_first_caption(layout, others[first - 1])
    for line in totals:
        _report_total(layout, line)


def _set_totals_and_remarks_apart(
    layout: Layout, body: Sequence[Line]
) -> tuple[list[Line], list[Line]]:
    """Return the rows that are totals, and the rows that remain. Remarks go to the prose."""
    first_cells = [filled(line.cells)[0] for line in body]
    rows_with_label = collections.Counter(first_cells)
    last_data_row = max((line.number for line in body if has_data(line)), default=0)
    totals: list[Line] = []
    others: list[Line] = []
    for line, label in zip(body, first_cells, strict=True):
        is_part = rows_with_label[label] >= _MIN_ROWS_OF_A_PART and has_data(line)
        is_caption = layout.kind.has_parts and line.number < last_data_row and _is_subheading(line)
        if is_part or is_caption or not _is_total_or_remark(layout, line):
            others.append(line)
        elif row_types.is_summary(line) and has_data(line):
            totals.append(line)
        else:
            layout.prose.append(line)
    return totals, others


def _is_subheading(line: Line) -> bool:
    """Tell whether a row is one text, such as "Centre" or "Beam 2:", that heads the rows below."""
    if not is_lone_text(line):
        return False
    return row_types.is_summary(line) or joined_text(line.cells).endswith(":")


def _is_record(line: Line) -> bool:
    """Tell whether a row is meant as numbers.

    A title such as "3 dB ref" begins as a number does, but is not a record.
    """
    return has_data(line) and not row_types.is_phrase(line)


def _is_total_or_remark(layout: Layout, line: Line) -> bool:
    """Tell whether a row's label makes it a total or a remark.

    Where records have free names, a row such as "TOTAL-1, F, 13" is a record, with a warning.
    """
    if not (row_types.is_summary(line) or row_types.is_remark(line)):
        return False
    names_are_free = layout.kind.independent_rows or layout.schema
    if names_are_free and has_data(line) and row_types.has_other_names(line):
        advice = "If it is a total or a remark, remove it."
        layout.report(Severity.WARNING, f"{layout.place(line)} was read as a record. {advice}")
        return False
    return True


def _take_text_row(layout: Layout, line: Line, is_before: bool, is_after: bool) -> None:
    """Take a row that has no number as prose or as a caption, or report that it is ignored.

    Failing those, it becomes a record, so that its reader refuses it by its row number.
    `is_before` and `is_after` say whether it stands above or below all the records.
    """
    kind, is_outside = layout.kind, is_before or is_after
    is_lone = len(filled(line.cells)) == 1
    only_dashes = not any(tokens(joined_text([cell])) for cell in filled(line.cells))
    is_ruled_line = only_dashes and (is_outside or kind.independent_rows)
    if not is_outside and len(named_columns(kind, line.cells)) > 1:
        raise WrongKind(
            f"In {layout.name}, {layout.row_word} {line.number} is a second header: select one "
            "table, or give both the same header."
        )
    if kind.independent_rows:
        is_direction = is_lone and bool(compass_letter(joined_text(line.cells)))
        is_prose = is_lone and (is_direction or row_types.is_sentence(line))
        is_ignored = is_outside and row_types.is_sentence(line)
    else:
        is_prose = is_lone and is_outside
        is_ignored = is_before or (is_after and row_types.is_sentence(line))

    if is_prose or is_ruled_line:
        layout.prose.append(line)
    elif kind.has_parts and is_lone:
        layout.captions[len(layout.records)] = joined_text(line.cells)
    elif is_ignored:
        layout.report(
            Severity.UNUSED_INPUT, f"{layout.place(line)} has no number, and was ignored."
        )
    elif is_lone and not kind.independent_rows and not only_dashes:
        raise WrongKind(
            f"In {layout.name}, {layout.place(line)} has no number: fill it in, or remove it if it "
            "is a subheading."
        )
    else:
        layout.records.append(line)


def _take_first_caption(layout: Layout, line_above: Line) -> None:
    """If later parts have captions, take the text above the first record as its caption."""
    if layout.captions and line_above in layout.prose:
        layout.prose.remove(line_above)
        layout.captions[0] = joined_text(line_above.cells)


def _report_total(layout: Layout, line: Line) -> None:
    """Report a total as a note if it is the count or the sum of the records, or else warn."""

    def agrees(position: int) -> bool:
        stated = rough_number(line.cells[position])
        column = [rough_number(cells[position]) for _, cells in layout.records]
        return stated == len(column) or math.isclose(stated, math.fsum(column), abs_tol=1e-9)

    positions = [position for position, cell in enumerate(line.cells) if is_meant_as_number(cell)]
    is_last = bool(layout.records) and line.number > layout.records[-1].number
    if is_last and all(map(agrees, positions)) and len(positions) == 1:
        layout.report(Severity.NOTE, f"{layout.place(line)} is a total.")
    else:
        layout.report(Severity.UNUSED_INPUT, f"{layout.place(line)} was ignored as a total.")
