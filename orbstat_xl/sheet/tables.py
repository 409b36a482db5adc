"""Arguments that are whole tables: areas, patterns, masks and lists of satellites."""

import functools
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from orbstat_xl.itu.s1256 import MAX_SATELLITES
from orbstat_xl.sheet.arguments import Argument
from orbstat_xl.sheet.cache import cached, cached_by_content
from orbstat_xl.sheet.reading import areas, networks, orbits, profiles, shapes
from orbstat_xl.sheet.reading.grid import Grid, Reading, UsedRows, convert_rows, used_rows
from orbstat_xl.sheet.reading.table.columns import Column


@dataclass(frozen=True, eq=False, kw_only=True)
class TableArgument(Argument):
    """An argument that takes a range and reads it as a whole, such as an antenna pattern."""

    reader: Callable[[str, Grid], Reading[Any]]
    """The function that makes the method's value from the argument's name and its cells."""
    max_rows: int
    """The maximum number of filled rows, apart from titles and footnotes."""
    columns: tuple[Column, ...] = ()
    """The columns that the table has if it has no header, for help texts."""
    other_forms: str = ""
    """The other forms in which the value may be given, in words, for help texts."""
    independent_rows: bool = False
    """Whether each row has its own result. The reader then gets blank ranges and errors too."""

    @property
    def accepts(self) -> str:
        """The columns of the table and its other forms, as help texts describe them."""
        forms = []
        if self.columns:
            forms.append("rows of " + ", ".join(column.heading for column in self.columns))
        if self.other_forms:
            forms.append(self.other_forms)
        return ", or ".join(forms)

    def read(self, value: Any, others: Mapping[str, Any]) -> Any:
        """Convert the range that the host sent into the value that the method takes."""
        return self.reading(value).value

    def reading(self, value: Any) -> Reading[Any]:
        """Read the range that the host sent, and return its value with the notes and warnings."""
        return _read_used_rows(self, used_rows(self.name, value))

    def _convert_and_read(self, used: UsedRows) -> Reading[Any]:
        """Convert the cells of the range and read them. A blank range gives the default."""
        grid = convert_rows(self.name, used, self.max_rows, keep_errors=self.independent_rows)
        if grid.lines or self.independent_rows:
            reading: Reading[Any] = _read_grid(self.reader, self.name, grid)
            return reading
        return Reading(super().read(None, {}))

    @property
    def _wanted(self) -> str:
        return self.accepts


def trimmable_positions(arguments: Sequence[Argument]) -> list[int]:
    """Return the positions, from 1, of the tables whose empty end a host does not need to send.

    A table with a result for each row needs all its rows, even the empty ones.
    """
    return [
        position
        for position, argument in enumerate(arguments, start=1)
        if isinstance(argument, TableArgument) and not argument.independent_rows
    ]


_CACHED_TABLES = 32  # A workbook has a few tables, and each may take many megabytes.

# Many cells pass the same range. The first cache saves converting its cells again. The second gives
# different functions the very same value for it, so that they also share their cached searches.
_read_used_rows = cached_by_content(TableArgument._convert_and_read, _CACHED_TABLES)
_read_grid = cached(lambda reader, name, grid: reader(name, grid), _CACHED_TABLES)

# Each of these declares one kind of table argument, given its name and its help.
area = functools.partial(
    TableArgument,
    reader=areas.read_area,
    max_rows=areas.MAX_ROWS,
    columns=shapes.POINTS.default_order,
    other_forms=areas.OTHER_FORMS,
)
boundaries = functools.partial(
    TableArgument,
    reader=areas.read_boundaries,
    max_rows=areas.MAX_BOUNDARY_POINTS,
    columns=shapes.NAMED_POINTS.default_order,
)
pattern = functools.partial(
    TableArgument,
    reader=profiles.read_pattern,
    max_rows=profiles.MAX_ROWS,
    columns=profiles.PATTERN.default_order,
)
mask = functools.partial(
    TableArgument,
    reader=profiles.read_mask,
    max_rows=profiles.MAX_ROWS,
    columns=profiles.MASK.default_order,
)
satellites = functools.partial(
    TableArgument,
    reader=orbits.read_satellites,
    max_rows=MAX_SATELLITES,
    columns=orbits.SATELLITES.default_order,
    other_forms=orbits.OTHER_FORMS,
)
gso_networks = functools.partial(
    TableArgument,
    reader=networks.read_network_rows,
    max_rows=networks.MAX_NETWORKS,
    other_forms="rows of name, administration and longitude, and then any of their own GHz, "
    "antenna diameter, noise temperature and pattern. Under a header, in any order",
    independent_rows=True,
)
