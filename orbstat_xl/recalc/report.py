"""A recalculation as text: results beside their labels, and tables under their headers."""

import itertools
import json
import re
import textwrap
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from orbstat_xl.errors import show
from orbstat_xl.recalc.recalculation import Recalculation
from orbstat_xl.xlsx.references import Key, Place, address
from orbstat_xl.xlsx.sheet_xml import CellError, Value, shown
from orbstat_xl.xlsx.workbook import Worksheet

CHART_DATA = "Chart data"
"""The templates' sheet of plotted points, which is of no use in print."""

_LONG_TABLE = 250


def value_text(value: Value, format: str = "") -> str:
    """A value with the digits that its number format asks for."""
    if value is None:
        return "(not calculated)"
    if isinstance(value, CellError):
        return value.code
    if isinstance(value, str | bool):
        return " ".join(value.split()) if isinstance(value, str) else str(value).upper()
    if pattern := re.fullmatch(r"[+#,]*0\.?(0*)(%|E\+0+)?", format.partition(";")[0]):
        text = f"{value:z.{len(pattern[1])}{(pattern[2] or 'f')[0]}}"
        if value == 0 or float(text.rstrip("%")) or "-" in format:
            return text
    return show(value)


def aligned(rows: Sequence[Sequence[str]]) -> list[str]:
    """Rows of text in columns: words to the left, and numbers to the right."""
    columns = []
    for cells in zip(*rows, strict=True):
        is_numeric = any(re.fullmatch(r"[-+]?[\d.]+(%|e[-+]\d+)?", cell, re.I) for cell in cells)
        pad, width = str.rjust if is_numeric else str.ljust, max(map(len, cells))
        columns.append([pad(cell, width) for cell in cells])
    return ["  ".join(cells).rstrip() for cells in zip(*columns, strict=True)]


def as_text(done: Recalculation, written: Path | None, everything: bool) -> Iterator[str]:
    """What `recalc` prints. Long tables are cut short unless `everything` is asked for."""
    for (sheet, place), value in done.settings.items():
        yield f"Set {sheet}!{address(place)} to {shown(value)}."
    yield from _results(done, everything)
    yield from map(str, done.problems)
    if done.has_disputes:
        yield (
            "If a script has changed inputs since the file was saved, add --ignore-saved. "
            "If not, trust the saved values, or try --engine libreoffice."
        )
    cells = sum(map(len, done.results.values()))
    yield f"Cells calculated: {cells}. Problems: {len(done.problems) or 'none'}."
    if written:
        yield from renamings(done.renamed)
        yield f"Wrote {written}"


def as_json(done: Recalculation, written: Path | None) -> str:
    """The same for a script. An error is its code, and a cell with no value is null."""
    names = {name: x.code if isinstance(x, CellError) else x for name, x in done.names().items()}
    problems = [problem._asdict() for problem in done.problems]
    output = written and str(written)
    return json.dumps({"names": names, "problems": problems, "output": output}, indent=2)


def renamings(renamed: Mapping[str, str]) -> Iterator[str]:
    """A line for each defined name that a copy spells anew."""
    for old, new in renamed.items():
        yield f"Renamed {old} to {new}: it hid the function {old.upper()}."


def _results(done: Recalculation, everything: bool) -> Iterator[str]:
    names = {
        cells.corner: name
        for name, definition in done.book.names.values()
        if (cells := done.book.reference(definition)) and cells.area.size == 1
    }
    for sheet in done.book.sheets.values():
        if results := done.results.get(sheet.name):
            yield f"== {sheet.name} =="
            if sheet.name == CHART_DATA and not everything:
                yield from (f"{len(results)} values; --all prints them.", "")
            else:
                yield from _SheetReport(sheet, results, done.settings, names, everything).lines()


class _SheetReport:
    """A result that stands under a header is part of a table. Any other has a label on its left."""

    def __init__(
        self,
        sheet: Worksheet,
        results: dict[Place, Value],
        settings: Mapping[Key, Value],
        names: dict[Key, str],
        everything: bool,
    ) -> None:
        self.sheet, self.results, self.names, self.everything = sheet, results, names, everything
        own = ((at, value) for (name, at), value in settings.items() if name == sheet.name)
        changed = {at: "" if value is None else value for at, value in own}
        self.cells = sheet.constants | changed | results
        self.left = set(results)

    def lines(self) -> Iterator[str]:
        for place in sorted(self.results):
            if place in self.left:
                header = self._header_row(place)
                block = self._list(place) if header is None else self._table(header, place[1])
                if len(block) > _LONG_TABLE and not self.everything:
                    more = len(block) - _LONG_TABLE
                    block[_LONG_TABLE:] = [f"  … and {more} more rows; --all prints them."]
                if block and not block[0].startswith(" "):
                    yield ""
                yield from block
        yield ""

    def _words(self, row: int, column: int) -> str:
        """The text typed in a cell, if there is any."""
        value = self.sheet.constants.get((row, column))
        return value_text(value) if isinstance(value, str) else ""

    def _trails(self, row: int, column: int) -> bool:
        """Whether the text in a cell runs on from a result, as its unit or a remark on it."""
        while self._words(row, column):
            column -= 1
        return (row, column) in self.results

    def _text(self, place: Place) -> str:
        return value_text(self.cells.get(place, ""), self.sheet.formats.get(place, ""))

    def _header_row(self, place: Place) -> int | None:
        row, column = place[0] - 1, place[1]
        while (row, column) in self.cells and not self._words(row, column):
            row -= 1
        # With inputs between it and the text above, a labelled result is a line of a form.
        in_form = self._words(place[0], column - 1) and row < place[0] - 1
        is_a_label = (row, column + 1) in self.cells and not self._words(row, column + 1)
        runs_on = self._words(place[0], column - 1) and self._trails(place[0], column - 1)
        is_other = in_form or is_a_label or runs_on or self._trails(row, column)
        return row if self._words(row, column) and not is_other else None

    def _table(self, header: int, column: int) -> list[str]:
        first = last = column
        while self._words(header, first - 1):
            first -= 1
        while self._words(header, last + 1):
            last += 1
        first -= bool(self._words(header + 1, first - 1))
        columns, body = range(first, last + 1), []
        for row in itertools.count(header + 1):
            places = [(row, each) for each in columns]
            if not any(place in self.cells for place in places):
                break
            if any(self.results[place] != "" for place in places if place in self.left):
                body.append([self._text(place) for place in places])
            self.left.difference_update(places)
        if not body:
            return []
        heads = [
            textwrap.wrap(
                self._words(header, each), max(10, *map(len, cells)), break_long_words=False
            )
            for each, cells in zip(columns, zip(*body, strict=True), strict=True)
        ]
        lines = aligned([*itertools.zip_longest(*heads, fillvalue=""), *body])
        where = f"{address((header, first))}:{address((row - 1, last))}"
        return [f"{self._words(header - 1, first)} ({where})".strip(), *(f"  {x}" for x in lines)]

    def _list(self, start: Place) -> list[str]:
        (row, column), rows = start, []
        while (row, column) in self.left:
            self.left.remove((row, column))
            name = self.names.get((self.sheet.name, (row, column)))
            labels = (
                self._words(row, column - 1),
                name,
                *(
                    self._words(row, x)
                    for x in (column - 2, column - 3)
                    if not self._trails(row, x)
                ),
            )
            label = next(filter(None, labels), "")
            has_unit = (row, column + 2) not in self.results
            unit = self._words(row, column + 1) if has_unit else ""
            rows.append([address((row, column)), label, self._text((row, column)), unit])
            row += 1
        above = start[0] - 1
        heading = "" if (above, column) in self.cells else self._words(above, column - 1)
        return [heading] * bool(heading) + [f"  {line}" for line in aligned(rows)]
