"""What the ITU's SNS tables `orbit` and `phase` add to a list: notices, orbit sets and phases."""

import itertools
from typing import NamedTuple

import numpy as np

from orbstat_xl.errors import WrongKind
from orbstat_xl.geometry.arrays import Bools
from orbstat_xl.sheet.reading.cells import Cell, quote
from orbstat_xl.sheet.reading.elements import PHASE
from orbstat_xl.sheet.reading.grid import Grid, Reading
from orbstat_xl.sheet.reading.headers import Column
from orbstat_xl.sheet.reading.layout import Form
from orbstat_xl.sheet.reading.tables import Table, read_table

PLANE = Column("orb_id", None, symbols="orb_id")
_NOTICE = Column("ntc_id", None, symbols="ntc_id")
_SET = Column("orbit_set_id", None, symbols="orbit_set_id")
_SETS_ARE = Column("multi_config_type", None, symbols="multi_config_type")
_ACTION = Column("act_code", None, symbols="act_code")
_BODY = Column("ref_body", None, symbols="ref_body center_name")
SATELLITE = Column("orb_sat_id", None, symbols="orb_sat_id")
COLUMNS = (PLANE, _NOTICE, _SET, _SETS_ARE, _ACTION, _BODY, SATELLITE)


class Phase(NamedTuple):
    """A row of the table `phase`."""

    notice: str
    plane: str
    angle_deg: float


def _key(cell: Cell) -> str:
    """The same for 7, "7" and "007"."""
    return "" if cell is None else quote(cell).strip('"').upper().lstrip("0") or "0"


def keys(table: Table, column: Column) -> list[str]:
    """A column of identifiers, which are blank if the table has none."""
    return (
        [*map(_key, table.cells(column, False))] if table.has(column) else [""] * len(table.places)
    )


def notice(table: Table, kept: Bools) -> str:
    """The one notice of the rows that count."""
    return max(itertools.compress(keys(table, _NOTICE), kept), default="")


def planes_in_force(table: Table) -> Bools:
    """Which rows count. Systems and alternative sets, which must not be added, are refused."""
    actions = np.array(keys(table, _ACTION))
    kept = actions != "S"
    alternatives = set(keys(table, _SETS_ARE)) != {"S"}
    for column, what in ((_NOTICE, "notices"), *[(_SET, "alternative orbit sets")] * alternatives):
        found = sorted(set(np.array(keys(table, column))[kept]) - {""})
        if len(found) > 1:
            raise WrongKind(
                f"{table.name} holds {len(found)} {what} ({column.name} {', '.join(found[:5])}), "
                "which must not be added together: keep the rows of just one."
            )
    for body, place in zip(keys(table, _BODY), table.places, strict=True):
        if body not in ("", "T", "EARTH"):
            raise WrongKind(
                f"{place.capitalize()} of {table.name} does not orbit the Earth: remove it."
            )
    if not kept.any():
        raise WrongKind(
            f"{table.name} has only suppressed planes (act_code S): give those in force."
        )
    if not kept.all():
        table.note(f"the planes that act_code suppresses ({(~kept).sum()}) are set aside.")
    if "M" in actions:
        table.note("act_code marks a modification, which may list only some of the planes.")
    return np.asarray(kept)


def read_phases(name: str, grid: Grid) -> Reading[tuple[Phase, ...]]:
    """The table `phase`: one row for each satellite."""
    return read_table(name, grid, [Form((PLANE, SATELLITE, PHASE), (_NOTICE,))], _phases)


def _phases(table: Table) -> tuple[Phase, ...]:
    planes = [*map(_key, table.cells(PLANE))]
    seen = set()
    for place, *key in zip(
        table.places, keys(table, _NOTICE), planes, keys(table, SATELLITE), strict=True
    ):
        if not key[1] or (key[2] and tuple(key) in seen):
            fault = "repeats a satellite: remove it" if key[1] else "has no orb_id: fill it in"
            raise WrongKind(f"{place.capitalize()} of {table.name} {fault}.")
        seen.add(tuple(key))
    return tuple(map(Phase, keys(table, _NOTICE), planes, table.numbers(PHASE).tolist()))
