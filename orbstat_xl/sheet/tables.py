"""Arguments that are whole tables: areas, patterns, masks and lists of satellites."""

import functools
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from orbstat_xl.itu.s1256.shells import MAX_SATELLITES
from orbstat_xl.sheet.arguments import Argument
from orbstat_xl.sheet.cache import cached
from orbstat_xl.sheet.reading import areas, orbits, profiles, shapes
from orbstat_xl.sheet.reading.grid import Grid, Reading, grid_of
from orbstat_xl.sheet.reading.headers import Column


@dataclass(frozen=True, eq=False, kw_only=True)
class Table(Argument):
    """A range read as a whole. The method receives the value that `reader` makes of it."""

    reader: Callable[[str, Grid], Reading[Any]]
    max_rows: int
    columns: tuple[Column, ...] = ()
    """Those of its plainest form."""
    other_forms: str = ""

    @property
    def accepts(self) -> str:
        rows = ", ".join(column.heading for column in self.columns)
        return ", or ".join(filter(None, [rows and f"rows of {rows}", self.other_forms]))

    def read(self, value: Any, others: Mapping[str, Any]) -> Any:
        return self.reading(value).value

    def reading(self, value: Any) -> Reading[Any]:
        """The value, with what ORB_CHECK should say of how it was read."""
        grid = grid_of(self.name, value, self.max_rows)
        return (
            _read(self.reader, self.name, grid) if grid.lines else Reading(super().read(None, {}))
        )

    @property
    def _wanted(self) -> str:
        return self.accepts


_read = cached(lambda reader, name, grid: reader(name, grid), size=32)

area = functools.partial(
    Table,
    reader=areas.read_area,
    max_rows=areas.MAX_ROWS,
    columns=shapes.POINT,
    other_forms=areas.OTHER_FORMS,
)
boundaries = functools.partial(
    Table,
    reader=areas.read_boundaries,
    max_rows=areas.MAX_BOUNDARY_POINTS,
    columns=shapes.NAMED_POINT,
)
pattern = functools.partial(
    Table, reader=profiles.read_pattern, max_rows=profiles.MAX_ROWS, columns=profiles.PATTERN
)
mask = functools.partial(
    Table, reader=profiles.read_mask, max_rows=profiles.MAX_ROWS, columns=profiles.MASK
)
satellites = functools.partial(
    Table,
    reader=orbits.read_orbits,
    max_rows=MAX_SATELLITES,
    columns=orbits.ORBIT,
    other_forms=orbits.OTHER_FORMS,
)
