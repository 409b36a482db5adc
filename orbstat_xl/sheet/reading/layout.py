"""Finding a table's records in a range: past titles, under a header, transposed or side by side."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from orbstat_xl.errors import WrongKind
from orbstat_xl.itu.quantities import Quantity
from orbstat_xl.sheet.reading.cells import Cell, quote
from orbstat_xl.sheet.reading.grid import Grid, Line
from orbstat_xl.sheet.reading.numbers import is_unit, normalise

_NUMBER_START = r"(?:[nsew] ?)?[+-]? ?[.,]?\d"
_UNITS = r"\b(rad|radians?|m|km|mi|nm|mhz|ghz|dbd|dbm|linear|ratio)\b"
_REVERSED = {"EW": r"\b(w|o|west|ouest|oeste)\b", "NS": r"\b(s|south|sud|sur)\b"}


class Column(NamedTuple):
    """A column of a table."""

    name: str
    quantity: Quantity | None
    """None for a column of text."""
    header: str
    """A regular expression that is found in this column's header, in lower case, and no other's."""
    mistaken: str = "$^"
    """Found in the header of a like quantity, which must not be taken for this one."""

    @property
    def heading(self) -> str:
        """The name with its unit."""
        return f"{self.name} ({self.quantity.unit})" if self.quantity else self.name


class Record(NamedTuple):
    """One entry of a table, with its cells in the declared order."""

    place: str
    line: int
    cells: tuple[Cell, ...]


def find_records(name: str, columns: Sequence[Column], grid: Grid) -> list[Record]:
    """The table's records, in reading order. A layout that leaves doubt is refused."""
    headings, body = _split_headings(grid.lines)
    if not body:
        raise _unreadable(name, columns, "holds no numbers")
    kind = "row"
    if (
        headings
        and len(_header(columns, headings)) < len(columns)
        and _labels_text(columns, headings[-1])
    ):
        headings, body = headings[:-1], [headings[-1], *body]
    if _is_transposed(name, columns, headings, body, grid.height):
        kind = "column"
        turned = enumerate(zip(*(cells for _, cells in body), strict=True), 1)
        headings, body = _split_headings([line for line in turned if _filled(line[1])])
    groups = _groups(name, columns, headings, body)
    records = []
    for count, group in enumerate(groups, 1):
        block = f" (block {count})" if len(groups) > 1 else ""
        for number, cells in body:
            own = tuple(cells[position] for position in group)
            if _filled(own):
                records.append(Record(f"{kind} {number}{block}", number, own))
    if not records:
        raise _unreadable(name, columns, "holds no numbers under its header")
    return records


def _unreadable(name: str, columns: Sequence[Column], fault: str) -> WrongKind:
    wanted = ", ".join(column.name for column in columns)
    return WrongKind(f"{name} {fault}: give rows of {wanted}, under a header that names them.")


def _filled(cells: Sequence[Cell]) -> int:
    return len(cells) - cells.count(None)


def _is_data(cell: Cell) -> bool:
    """Whether a cell is meant as a number, even a mistyped one. "3 dB contour" is a title."""
    if not isinstance(cell, str):
        return cell is not None
    text = normalise(cell)
    words = re.findall(r"[^\W\d]{4,}", text)
    return bool(re.match(_NUMBER_START, text)) and all(
        re.match("deg|kilom|nor[tdh]|south|east|west|ouest", word) for word in words
    )


def _split_headings(lines: Sequence[Line]) -> tuple[Sequence[Line], Sequence[Line]]:
    """The leading lines with no number in them, and the rest."""
    first = next((n for n, line in enumerate(lines) if any(map(_is_data, line[1]))), len(lines))
    return lines[:first], lines[first:]


def _used(body: Sequence[Line]) -> list[int]:
    """The positions at which some line has a value."""
    by_position = zip(*(cells for _, cells in body), strict=True)
    return [position for position, cells in enumerate(by_position) if _filled(cells)]


def _column_named(columns: Sequence[Column], cell: Cell) -> int | None:
    """The one column that a header cell names."""
    if not isinstance(cell, str):
        return None
    text = normalise(cell).replace("_", " ")
    found = [index for index, column in enumerate(columns) if re.search(column.header, text)]
    return found[0] if len(found) == 1 else None


def _labels_text(columns: Sequence[Column], line: Line) -> bool:
    """Whether a line with no number is a transposed table's column of names, with its label."""
    index = _column_named(columns, next(cell for cell in line[1] if cell is not None))
    return index is not None and columns[index].quantity is None and _filled(line[1]) > len(columns)


def _header(columns: Sequence[Column], headings: Sequence[Line]) -> dict[int, tuple[int, str]]:
    """By position: the column that the best header line names there, and the text that does."""
    best: dict[int, tuple[int, str]] = {}
    for _, cells in headings:
        named = {
            position: (index, str(cell))
            for position, cell in enumerate(cells)
            if (index := _column_named(columns, cell)) is not None
        }
        # A line with one long text is a title, even if it mentions a column.
        is_title = _filled(cells) == 1 and any(len(text.split()) > 1 for _, text in named.values())
        if len(named) >= len(best) and not is_title:
            best = named
    return best


def _is_transposed(
    name: str,
    columns: Sequence[Column],
    headings: Sequence[Line],
    body: Sequence[Line],
    height: int,
) -> bool:
    count, width, used = len(columns), len(body[0][1]), _used(body)
    if len(_header(columns, headings)) >= count:
        return False
    if set(range(count)) <= {_column_named(columns, cells[used[0]]) for _, cells in body[:50]}:
        return True
    if width == count or len(body) != count:
        return False
    if len(used) != count:
        # A lone column in a taller range may be a table whose other columns are empty.
        return len(used) > count or height == count
    if height == count and width > 2 * count:
        return True
    if height > width:
        return False
    raise _unreadable(name, columns, "can be read by rows or by columns")


def _groups(
    name: str, columns: Sequence[Column], headings: Sequence[Line], body: Sequence[Line]
) -> list[list[int]]:
    """For each block of the table, the position of each declared column."""
    count, width = len(columns), len(body[0][1])
    header = _header(columns, headings)
    for position, (index, text) in header.items():
        below = [cells[position] for _, cells in headings if cells[position] != text][-1:]
        units = [cell for cell in below if isinstance(cell, str) and len(cell) <= 8]
        _require_unit(name, columns[index], " ".join([text, *units]))
    named = [[at for at, (index, _) in header.items() if index == own] for own in range(count)]
    if named[0] and all(len(positions) == len(named[0]) for positions in named):
        return [list(group) for group in zip(*named, strict=True)]
    used = list(range(width)) if width == count else _used(body)
    if len(used) == count and all(len(at) <= 1 and set(at) <= set(used) for at in named):
        unnamed = iter([position for position in used if position not in header])
        return [[positions[0] if positions else next(unnamed) for positions in named]]
    if header or count != 2 or len(used) % count:
        found = f"has {len(used)} filled column{'s' * (len(used) != 1)} where {count} are needed"
        raise _unreadable(name, columns, found)
    return [used[start : start + count] for start in range(0, len(used), count)]


def _require_unit(name: str, column: Column, header: str) -> None:
    """Refuse a header that announces another quantity or unit, or degrees west or south."""
    quantity = column.quantity
    if quantity is None:
        return
    text = normalise(header).replace("_", " ")
    if re.search(column.mistaken, text):
        raise WrongKind(f"{name} has the header {quote(header)}: give the {column.name} instead.")
    unit = re.search(_UNITS, text.replace("/m", "").replace("(m2", "").replace("(m²", ""))
    if unit and unit[0] != text and not is_unit(unit[0], quantity.unit):  # M alone is an anomaly
        raise WrongKind(f"{name} has the header {quote(header)}: convert to {quantity.unit}.")
    forward = quantity.compass[:1].lower()
    if (
        forward
        and re.search(_REVERSED[quantity.compass], text)
        and not re.search(rf"\b{forward}\b|-", text)
    ):
        raise WrongKind(
            f"{name} has the header {quote(header)}: count east and north as positive, "
            "and change the header to match."
        )
