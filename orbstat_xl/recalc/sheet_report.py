"""Printing the results of one sheet with the labels and the headers that stand beside them.

A result under a header is printed as a part of a table. Any other result is printed in a list,
with the label on its left and the unit on its right. A "caption" here is any text that was typed
into a cell, as opposed to the result of a formula.
"""

import itertools
import textwrap
from collections.abc import Iterator

from orbstat_xl.recalc.recalculation import Recalculation
from orbstat_xl.recalc.text_layout import aligned_lines, value_text
from orbstat_xl.xlsx.references import RowColumn, address
from orbstat_xl.xlsx.workbook import Worksheet

_MAX_TABLE_LINES = 250
"""Longer tables are cut short. It is enough for a list of all administrations."""
_MIN_HEADER_WIDTH = 10
"""A header is wrapped to the width of its column's values, but not to fewer characters."""
_INDENT = "  "


class SheetReport:
    """The printed results of one sheet. Long tables are cut short unless `in_full` is set."""

    def __init__(self, recalculation: Recalculation, sheet: Worksheet, in_full: bool) -> None:
        self._sheet, self._in_full = sheet, in_full
        self._results = recalculation.results[sheet.name]
        new_inputs = {
            position: "" if value is None else value
            for (name, position), value in recalculation.settings.items()
            if name == sheet.name
        }
        self._values = sheet.constants | new_inputs | self._results
        self._defined_names = {
            cells.block.top_left: name
            for name, definition in recalculation.book.names.values()
            if (cells := recalculation.book.reference(definition))
            if cells.sheet == sheet.name and cells.block.size == 1
        }
        self._not_yet_printed = set(self._results)

    def lines(self) -> Iterator[str]:
        """Yield the lines of all the sheet's tables and lists, from the top down."""
        for row, column in sorted(self._results):
            if (row, column) not in self._not_yet_printed:
                continue
            header_row = self._find_header_row(row, column)
            if header_row is None:
                block = self._list_lines(row, column)
            else:
                block = self._table_lines(header_row, column)
            if len(block) > _MAX_TABLE_LINES and not self._in_full:
                left_out = len(block) - _MAX_TABLE_LINES
                block[_MAX_TABLE_LINES:] = [f"  … and {left_out} more rows; --all prints them."]
            begins_with_heading = block and not block[0].startswith(" ")
            if begins_with_heading:
                yield ""
            yield from block
        yield ""

    def _caption(self, row: int, column: int) -> str:
        """Return the text that is typed in a cell, or "" if it holds anything else."""
        value = self._sheet.constants.get((row, column))
        return value_text(value) if isinstance(value, str) else ""

    def _follows_result(self, row: int, column: int) -> bool:
        """Return whether a cell is a result, or is a caption to its right, such as its unit."""
        while self._caption(row, column):
            column -= 1
        return (row, column) in self._results

    def _printed_value(self, position: RowColumn) -> str:
        number_format = self._sheet.number_formats.get(position, "")
        return value_text(self._values.get(position, ""), number_format)

    def _find_header_row(self, row: int, column: int) -> int | None:
        """Return the row of the header above a result, or None if the result is not in a table."""
        above = row - 1
        while (above, column) in self._values and not self._caption(above, column):
            above -= 1
        if not self._caption(above, column) or self._follows_result(above, column):
            return None
        labels_a_value = (above, column + 1) in self._values and not self._caption(
            above, column + 1
        )
        if labels_a_value:
            return None
        if self._caption(row, column - 1):
            # A labelled result is a line of a form if inputs separate it from the caption above.
            is_below_inputs = above < row - 1
            if is_below_inputs or self._follows_result(row, column - 1):
                return None
        return above

    def _table_columns(self, header_row: int, column: int) -> range:
        """Return the columns of the table that has a header in this cell, with its row labels."""
        first = last = column
        while self._caption(header_row, first - 1):
            first -= 1
        while self._caption(header_row, last + 1):
            last += 1
        has_row_labels = self._caption(header_row + 1, first - 1)
        return range(first - 1 if has_row_labels else first, last + 1)

    def _table_lines(self, header_row: int, column: int) -> list[str]:
        """Return the lines of a table, down to its first blank row, and mark its results printed.

        A row in which every result is an empty text is left out.
        """
        columns = self._table_columns(header_row, column)
        body, last_row = [], header_row
        while any((last_row + 1, index) in self._values for index in columns):
            last_row += 1
            positions = [(last_row, index) for index in columns]
            new_results = self._not_yet_printed.intersection(positions)
            if any(self._results[position] != "" for position in new_results):
                body.append(list(map(self._printed_value, positions)))
            self._not_yet_printed -= new_results
        if not body:
            return []
        wrapped_headers = []
        for index, texts in zip(columns, zip(*body, strict=True), strict=True):
            width = max(_MIN_HEADER_WIDTH, *map(len, texts))
            header = self._caption(header_row, index)
            wrapped_headers.append(textwrap.wrap(header, width, break_long_words=False))
        header_lines = itertools.zip_longest(*wrapped_headers, fillvalue="")
        where = f"{address((header_row, columns[0]))}:{address((last_row, columns[-1]))}"
        heading = f"{self._caption(header_row - 1, columns[0])} ({where})".strip()
        return [heading, *(_INDENT + line for line in aligned_lines([*header_lines, *body]))]

    def _list_lines(self, first_row: int, column: int) -> list[str]:
        """Return the lines of the results that run down from a cell, and mark them printed."""
        entries, row = [], first_row
        while (position := (row, column)) in self._not_yet_printed:
            self._not_yet_printed.remove(position)
            # If another result follows, the caption between the two is that one's label.
            unit = "" if (row, column + 2) in self._results else self._caption(row, column + 1)
            label = self._label(row, column)
            entries.append([address(position), label, self._printed_value(position), unit])
            row += 1
        lines = [_INDENT + line for line in aligned_lines(entries)]
        heading = self._caption(first_row - 1, column - 1)
        has_heading = heading and (first_row - 1, column) not in self._values
        return [heading, *lines] if has_heading else lines

    def _label(self, row: int, column: int) -> str:
        """Return a result's label: the caption beside it, its defined name, or a caption nearby."""
        labels = [self._caption(row, column - 1), self._defined_names.get((row, column), "")]
        for further_left in (column - 2, column - 3):
            if not self._follows_result(row, further_left):
                labels.append(self._caption(row, further_left))
        return next(filter(None, labels), "")
