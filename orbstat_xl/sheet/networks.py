"""The argument that is a list of GSO networks. Unlike other tables, it is read row by row."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from orbstat_xl.errors import Refusal, WrongKind
from orbstat_xl.itu.s1713.screening import Network
from orbstat_xl.sheet.arguments import Argument
from orbstat_xl.sheet.reading.cells import as_rows, plain
from orbstat_xl.sheet.reading.grid import Reading, require_size
from orbstat_xl.sheet.tables import Table

_LABELS = 2  # the name and the administration, which only show that a row is in use
_LEFT_OUT = {"n/a", "n.a.", "na", "none", "-", "–", "—"}


@dataclass(frozen=True, eq=False, kw_only=True)
class NetworkList(Table):
    """Gives a Network for each row, or None if it is empty, or the reason why it is unread."""

    reader: Any = None
    cells: Sequence[Argument]
    """How to read the longitude, and each of the optional cells after it."""

    def reading(self, value: Any) -> Reading[tuple[Network | str | None, ...]]:
        rows = as_rows(self.name, value)
        require_size(self.name, len(rows), self.max_rows)
        if not _LABELS < len(rows[0]) <= _LABELS + len(self.cells):
            raise WrongKind(f"{self.name} must have 3 to 7 columns: give {self.accepts}.")
        return Reading(tuple(map(self._network, rows)))

    def _network(self, row: Sequence[Any]) -> Network | str | None:
        if all(plain(cell) is None for cell in row):
            return None
        lon, *optional = row[_LABELS:]
        typed = [lon, *(None if str(plain(x)).casefold() in _LEFT_OUT else x for x in optional)]
        try:
            pairs = itertools.zip_longest(self.cells, typed)
            return Network(*(argument.read(cell, {}) for argument, cell in pairs))
        except Refusal as refusal:
            return str(refusal)
