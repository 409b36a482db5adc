"""Sorting a range's rows into titles, header, records and footers. It may be transposed."""

import collections
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from orbstat_xl.errors import WrongKind
from orbstat_xl.sheet.reading.cells import Cell, as_text
from orbstat_xl.sheet.reading.grid import Grid, Line
from orbstat_xl.sheet.reading.headers import COMPASS_WORDS, LABEL, Column, read_header
from orbstat_xl.sheet.reading.numbers import is_data
from orbstat_xl.sheet.reading.spellings import tokens

_MOST_HEADINGS = 200


class Form(NamedTuple):
    """The columns that one kind of table may have."""

    plain: tuple[Column, ...]
    """Those that a table with no header has, in order."""
    others: tuple[Column, ...] = ()
    has_parts: bool = False
    """Whether a caption between the records starts a new part."""
    stated: Column | None = None
    """A single value that may stand anywhere in the range."""

    @property
    def columns(self) -> tuple[Column, ...]:
        """All that a header may name."""
        return tuple(dict.fromkeys((*self.plain, *self.others, LABEL)))

    def named(self, cells: Sequence[Cell]) -> set[Column]:
        """The columns that these cells name, labels aside."""
        texts = (cell for cell in cells if isinstance(cell, str) and not is_data(cell))
        headers = (read_header(text, self.columns) for text in texts)
        return {header.column for header in headers if header} - {LABEL}

    def refusal(self, name: str, fault: str) -> WrongKind:
        """For a table whose layout leaves doubt."""
        wanted = ", ".join(column.name for column in self.plain)
        return WrongKind(f"{name} {fault}: give rows of {wanted}, under a header that names them.")


@dataclass
class Layout:
    """A table's rows, by their jobs. In a transposed table, a "row" is a column of the range."""

    name: str
    form: Form
    row: str = "row"
    column: str = "column"
    titles: list[str] = field(default_factory=list)
    headers: list[str] = field(default_factory=list)
    """The text over each position, or none if there is no header."""
    records: list[Line] = field(default_factory=list)
    captions: dict[int, str] = field(default_factory=dict)
    """By the index of the record that follows each."""
    remarks: list[Line] = field(default_factory=list)
    """Rows outside the records that hold numbers."""
    notes: list[str] = field(default_factory=list)


def find_layout(name: str, form: Form, grid: Grid) -> Layout:
    """The job of every row."""
    layout, lines = Layout(name, form), grid.lines
    if _is_transposed(layout, grid):
        layout.row, layout.column = "column", "row"
        left = _turned([line for line in lines if _has_data(line)])[0][0]
        alone = [
            x
            for x in lines
            if len(filled(x[1][:left])) == len(filled(x[1])) == 1 and not _has_data(x)
        ]
        layout.titles += [str(filled(cells)[0]) for _, cells in alone]
        lines = _turned([line for line in lines if line not in alone])
    top = _header_at(form, lines)
    start = 0 if top is None else top + 1
    first = next((at for at in range(start, len(lines)) if _has_data(lines[at])), None)
    if first is None:
        raise form.refusal(name, "holds no numbers" + " under its header" * (top is not None))
    heading = [] if top is None else _heading(form, lines[:first], top)
    last = max(at for at in range(first, len(lines)) if _has_data(lines[at]))
    labels = collections.Counter(filled(cells)[0] for _, cells in lines)
    for at, line in enumerate(lines):
        if line in heading or (at > first and _repeats(line, heading)):
            continue
        if at > last and _is_units(line):
            heading.append(line)
        elif first <= at <= last and not (_is_remark(line) and labels[filled(line[1])[0]] < 3):
            _take_from_body(layout, line)
        else:
            _take_from_outside(layout, line, is_footer=at >= first)
    if not layout.records:
        raise form.refusal(name, "holds no numbers but totals")
    if heading:
        layout.headers = [_joined(cells) for cells in zip(*(x[1] for x in heading), strict=True)]
    if layout.captions and first and lines[first - 1] not in heading:
        layout.captions[0] = _joined(lines[first - 1][1])
        layout.titles = [title for title in layout.titles if title != layout.captions[0]]
    return layout


def filled(cells: Sequence[Cell]) -> list[Cell]:
    """The cells that are not blank."""
    return [cell for cell in cells if cell is not None]


def _joined(cells: Sequence[Cell]) -> str:
    return " ".join(as_text(cell) for cell in filled(cells))


def _has_data(line: Line) -> bool:
    return any(map(is_data, line[1]))


def _is_units(line: Line) -> bool:
    """Whether a row holds units, and nothing else but directions."""
    said = () if _has_data(line) else tokens(_joined(line[1]))
    rest = {each.word for each in said if not each.unit}
    return any(each.unit for each in said) and rest <= {"filler", *COMPASS_WORDS}


def _is_remark(line: Line) -> bool:
    """Whether a row opens as a total or a note does."""
    label, *rest = filled(line[1])
    if not isinstance(label, str) or is_data(label):
        return False
    meant = [each.word for each in tokens(label)] or [""]
    summary = len(meant) == 1 and meant[0] in ("min", "max", "mean", "count", "centre")
    stated = label.endswith(":") and sum(map(is_data, rest)) < 2
    return summary or stated or meant[0] in ("total", "remark")


def _repeats(line: Line, heading: Sequence[Line]) -> bool:
    return any(line[1] == cells for _, cells in heading)


def _turned(lines: Sequence[Line]) -> tuple[Line, ...]:
    columns = enumerate(zip(*(cells for _, cells in lines), strict=True), 1)
    return tuple(line for line in columns if filled(line[1]))


def _score(form: Form, line: Line) -> int:
    """How many columns a row names. One long text is a title, even if it mentions a column."""
    count, cells = len(form.named(line[1])), filled(line[1])
    is_title = len(cells) == 1 and len(tokens(str(cells[0]))) > 1
    return 0 if is_title or (count == 1 and _has_data(line)) else count


def _header_at(form: Form, lines: Sequence[Line]) -> int | None:
    """The row that names the most columns, or else the last with several texts above the data."""
    scores = [_score(form, line) for line in lines[:_MOST_HEADINGS]]
    if max(scores) > 1:
        return scores.index(max(scores))
    leading = next((at for at, line in enumerate(lines) if _has_data(line)), len(lines))
    candidates = [
        (score, not _is_units(line), at)
        for at, (score, line) in enumerate(zip(scores[:leading], lines, strict=False))
        if score or (len(filled(line[1])) > 1 and not _is_remark(line)) or _is_units(line)
    ]
    return max(candidates)[-1] if candidates else None


def _heading(form: Form, lines: Sequence[Line], top: int) -> list[Line]:
    """The header row, with the rows of units and the upper or lower halves of its names."""

    def is_half(line: Line) -> bool:
        known = all(each.word or each.unit for each in tokens(_joined(line[1])))
        return known and not _has_data(line) and not _is_remark(line)

    above = [
        line
        for line in lines[max(top - 1, 0) : top]
        if is_half(line) and (len(filled(line[1])) > 1 or line[1][0] is None)
    ]
    below = [
        line
        for line in lines[top + 1 :]
        if _is_units(line) or len(filled(line[1])) > 1 or (is_half(line) and not form.has_parts)
    ]
    return [*above, lines[top], *below]


def _take_from_body(layout: Layout, line: Line) -> None:
    number, cells = line
    if len(layout.form.named(cells)) > 1:
        raise WrongKind(
            f"In {layout.name}, {layout.row} {number} is a second header: select one table, or "
            "give both the same header."
        )
    if layout.form.has_parts and len(filled(cells)) == 1 and not _has_data(line):
        layout.captions[len(layout.records)] = _joined(cells)
    else:
        layout.records.append(line)


def _take_from_outside(layout: Layout, line: Line, is_footer: bool) -> None:
    number, cells = line
    numbers, texts = sum(map(is_data, cells)), len(filled(cells))
    if not is_footer and numbers > max(texts - numbers, 1):
        raise WrongKind(
            f"In {layout.name}, {layout.row} {number} has numbers above the header: move them "
            "under it, or leave them out of the range."
        )
    if is_footer and texts > 1 and not _is_remark(line):
        layout.records.append(line)  # where the cell that is no number will be named
    elif numbers or (is_footer and re.search(r"\d\W+\d+\W*$", _joined(cells))):
        layout.remarks.append(line)
    else:
        layout.titles.append(_joined(cells))


def _is_transposed(layout: Layout, grid: Grid) -> bool:
    form, count = layout.form, len(layout.form.plain)
    across = max(_score(form, line) for line in grid.lines[:_MOST_HEADINGS])
    wide = [line for line in grid.lines[:_MOST_HEADINGS] if len(filled(line[1])) > 1]
    down = max((_score(form, line) for line in _turned(wide)[:3]), default=0)
    body = [line for line in grid.lines if _has_data(line)]
    if across or down > 1 or len(body) != count:
        return bool(body) and down > max(across, 1)
    columns, width = _turned(body), len(body[0][1])
    used = sum(map(_has_data, columns))
    if width == count or not all(map(_has_data, columns[1:])):
        return False
    if used == count and not (grid.height == count and width > 2 * count):
        if grid.height > width:
            return False
        raise form.refusal(layout.name, "can be read by rows or by columns")
    # A lone column in a taller range may be a table whose other columns are empty.
    if used < count and grid.height > count:
        return False
    names = ", ".join(column.name for column in form.plain)
    layout.notes.append(f"{layout.name} has no header, and its rows are taken as {names}.")
    return True
