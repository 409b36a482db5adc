"""Arguments that are whole tables: areas, patterns, masks and lists of satellites."""

import functools
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from orbstat_xl.itu.s1256 import MAX_SATELLITES
from orbstat_xl.sheet.arguments import Argument
from orbstat_xl.sheet.cache import cached
from orbstat_xl.sheet.reading import areas, networks, orbits, profiles, shapes
from orbstat_xl.sheet.reading.grid import Grid, Reading, grid_of
from orbstat_xl.sheet.reading.table.columns import Column


@dataclass(frozen=True, eq=False, kw_only=True)
class Table(Argument):
    """A range read as a whole. The method receives the value that `reader` makes of it."""

    reader: Callable[[str, Grid], Reading[Any]]
    max_rows: int
    columns: tuple[Column, ...] = ()
    """Those of its plainest form."""
    other_forms: str = ""
    independent_rows: bool = False
    """Whether each row has its own result. The reader then gets blank ranges and errors too."""

    @property
    def accepts(self) -> str:
        rows = ", ".join(column.heading for column in self.columns)
        return ", or ".join(filter(None, [rows and f"rows of {rows}", self.other_forms]))

    def read(self, value: Any, others: Mapping[str, Any]) -> Any:
        return self.reading(value).value

    def reading(self, value: Any) -> Reading[Any]:
        """Return the value, with the notes and the warnings about how it was read."""
        grid = grid_of(self.name, value, self.max_rows, keep_errors=self.independent_rows)
        if grid.lines or self.independent_rows:
            reading: Reading[Any] = _read(self.reader, self.name, grid)
            return reading
        return Reading(super().read(None, {}))

    @property
    def _wanted(self) -> str:
        return self.accepts


_read = cached(lambda reader, name, grid: reader(name, grid), size=32)

area = functools.partial(
    Table,
    reader=areas.read_area,
    max_rows=areas.MAX_ROWS,
    columns=shapes.POINTS.default_order,
    other_forms=areas.OTHER_FORMS,
)
boundaries = functools.partial(
    Table,
    reader=areas.read_boundaries,
    max_rows=shapes.MAX_BOUNDARY_POINTS,
    columns=shapes.NAMED_POINTS.default_order,
)
pattern = functools.partial(
    Table,
    reader=profiles.read_pattern,
    max_rows=profiles.MAX_ROWS,
    columns=profiles.PATTERN.default_order,
)
mask = functools.partial(
    Table,
    reader=profiles.read_mask,
    max_rows=profiles.MAX_ROWS,
    columns=profiles.MASK.default_order,
)
satellites = functools.partial(
    Table,
    reader=orbits.read_satellites,
    max_rows=MAX_SATELLITES,
    columns=orbits.SATELLITES.default_order,
    other_forms=orbits.OTHER_FORMS,
)
gso_networks = functools.partial(
    Table,
    reader=networks.read_network_rows,
    max_rows=networks.MAX_NETWORKS,
    other_forms="rows of name, administration and longitude, and then any of their own GHz, "
    "antenna diameter, noise temperature and pattern. Under a header, in any order",
    independent_rows=True,
)
