"""Lists of satellites: plain rows, planes with their counts, TLEs, OMM tables and SNS filings."""

import collections
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from orbstat_xl.errors import WrongKind
from orbstat_xl.geometry.arrays import Bools, Floats, Ints
from orbstat_xl.itu.s1256.shells import COUNT, MAX_SATELLITES
from orbstat_xl.sheet.reading import elements, sns
from orbstat_xl.sheet.reading.cells import quote
from orbstat_xl.sheet.reading.fields import is_index
from orbstat_xl.sheet.reading.grid import Grid, Reading, require_size
from orbstat_xl.sheet.reading.headers import Column
from orbstat_xl.sheet.reading.layout import Form
from orbstat_xl.sheet.reading.spellings import words
from orbstat_xl.sheet.reading.tables import Table, read_table
from orbstat_xl.sheet.reading.tle import tle_table

OrbitRows: TypeAlias = tuple[tuple[float, ...], ...]
"""Apogee km, perigee km, inclination, RAAN, argument of perigee and mean anomaly."""

ORBIT = elements.PLAIN
OTHER_FORMS = "other elements under a header, TLE lines, an OMM table or an SNS table"
_COUNT = Column(
    "number of satellites",
    COUNT,
    "satellites | count | count satellite | satellite per plane | satellites number",
    "nbr_sat_pl",
    "count number",
)
_PLANES = Column("number of planes", COUNT, "planes | count plane | count planes", also="number")
_CATALOGUE = Column("catalogue number", None, symbols="norad_cat_id")
_FORM = Form(ORBIT, (*elements.OTHERS, *sns.COLUMNS, _COUNT, _PLANES, _CATALOGUE))


@dataclass(frozen=True, eq=False)
class Planes:
    """A list before its planes are filled. A row with a count of 1 is a satellite."""

    name: str
    rows: Floats
    """The plain columns. The mean anomaly is NaN where the table gives none."""
    counts: Ints | None
    ids: list[str]
    notice: str


def read_orbits(name: str, grid: Grid) -> Reading[OrbitRows]:
    """One row for each satellite."""
    planes, notes = read_planes(name, grid)
    rows, more = satellites_of(planes)
    return Reading(rows, notes + more)


def read_planes(name: str, grid: Grid) -> Reading[Planes]:
    """The rows of a list that a table of phases may complete."""
    return read_table(name, tle_table(name, grid) or grid, [_FORM], _planes)


def _planes(table: Table) -> Planes:
    rows = elements.orbit_rows(table)
    if table.has(_PLANES) and (table.numbers(_PLANES) > 1).any():
        raise WrongKind(
            f"{table.name} has the header {quote(table.header(_PLANES).text)}: give a row for each "
            "plane, or use PFD_AGG for a regular shell."
        )
    kept = sns.planes_in_force(table) & _newest(table)
    counts = _counts(table, rows)
    if counts is None and not table.has(sns.PLANE):
        table.numbers(next(filter(table.has, elements.ANOMALIES), elements.MEAN_ANOMALY))
    ids = [key for key, keep in zip(sns.keys(table, sns.PLANE), kept, strict=True) if keep]
    return Planes(
        table.name,
        rows[kept],
        None if counts is None else counts[kept],
        ids,
        sns.notice(table, kept),
    )


def _newest(table: Table) -> Bools:
    """A satellite that is listed at several epochs counts once."""
    kept, ids = np.ones(len(table.places), bool), sns.keys(table, _CATALOGUE)
    if all(ids) and len(set(ids)) < len(ids) and (days := elements.epochs(table)) is not None:
        kept[:] = False
        kept[[*{ids[at]: at for at in np.argsort(days, kind="stable")}.values()]] = True
        table.note(
            f"a satellite that is listed again counts once, so {(~kept).sum()} of the rows, such "
            f"as {table.places[int(kept.argmin())]}, are set aside."
        )
    return kept


def _counts(table: Table, rows: Floats) -> Ints | None:
    """The satellites that each row stands for, or None if the table does not say."""
    if not table.has(_COUNT):
        for column in table.spare():
            said, values = words(column.header), set(column.cells)
            whole = all(type(each) is float and each.is_integer() for each in values)
            alike = len(values) == 1 and values != {1} and column.may_label and bool(said)
            suspect = "satellites" in said or (alike and column.cells[1:])
            if whole and suspect and ("satellites" in said or not said & {"plane", "part"}):
                raise _count_or_label(table, table.title(column.position))
        return None
    header, counts = table.header(_COUNT).text, table.numbers(_COUNT).astype(int)
    if words(header) == {"satellites"} and len(counts) > 2 and is_index(tuple(table.cells(_COUNT))):
        raise _count_or_label(table, f"column {quote(header)}")
    planes = [tuple(row) for row in rows[:, :5].tolist()]
    listed = collections.Counter(planes)
    whole = np.array([listed[plane] for plane in planes]) == counts
    has_phase = ~np.isnan(rows[:, 5])
    if table.has(sns.SATELLITE) and not (whole | ~has_phase).all():
        raise WrongKind(
            f"In {table.name}, the plane of {table.places[int(whole.argmin())]} does not have one "
            f"row for each of its {counts[whole.argmin()]} satellites: list them all."
        )
    if (whole & has_phase & (counts > 1)).any():
        table.note(f"a plane with as many rows as its {quote(header)} has just those satellites.")
    if any(listed[x] > 1 for x, done in zip(planes, whole & has_phase, strict=True) if not done):
        table.note(f"some rows share a plane, and each is still filled with its {quote(header)}.")
    return np.where(whole & has_phase, 1, counts)


def _count_or_label(table: Table, title: str) -> WrongKind:
    return WrongKind(
        f"In {table.name}, {title} may count the satellites of each row, or not: head "
        'it "Satellites per plane", or leave it out of the range.'
    )


def satellites_of(
    planes: Planes, phases: tuple[sns.Phase, ...] | None = None
) -> Reading[OrbitRows]:
    """Each plane filled: at its filed phases if it has them, and otherwise evenly in time."""
    filed, notes = _filed_phases(planes, phases or ())
    counts = np.ones(len(planes.rows), int) if planes.counts is None else planes.counts.copy()
    for at, angles in filed.items():
        if planes.counts is not None and counts[at] != len(angles):
            raise WrongKind(
                f"Plane {planes.ids[at]} has {counts[at]} satellites in {planes.name}, but "
                f"{len(angles)} in phases: give the whole of both tables."
            )
        counts[at] = len(angles)
    unphased = [at for at in np.flatnonzero(np.isnan(planes.rows[:, 5])) if at not in filed]
    if unphased and planes.counts is None:
        raise WrongKind(
            f"Plane {planes.ids[unphased[0]]} of {planes.name} has neither a phase nor a number "
            "of satellites: add the column nbr_sat_pl."
        )
    if unphased:
        notes.append(
            f"{planes.name} gives no phase for {len(unphased)} of its planes, whose satellites are "
            "spread evenly from the perigee: for a filing, give its table phase to ORBIT_LIST."
        )
    require_size(planes.name, int(counts.sum()), MAX_SATELLITES)
    rows, starts = np.repeat(np.nan_to_num(planes.rows), counts, axis=0), np.cumsum(counts) - counts
    place = np.arange(len(rows)) - np.repeat(starts, counts)
    spread = (rows[:, 5] + 360 * place / np.repeat(counts, counts)) % 360
    rows[:, 5] = np.where(place > 0, spread, rows[:, 5])
    for at, angles in filed.items():
        own = rows[starts[at] : starts[at] + counts[at]]
        own[:, 5] = elements.mean_anomaly_at_phase_deg(own, np.array(angles))
    return Reading(tuple(map(tuple, rows.tolist())), tuple(notes))


def _filed_phases(
    planes: Planes, phases: tuple[sns.Phase, ...]
) -> tuple[dict[int, list[float]], list[str]]:
    """By the row of the plane, with a note of those that belong to none."""
    if not phases:
        return {}, []
    row_of = {key: at for at, key in enumerate(planes.ids)}
    if "" in row_of or len(row_of) < len(planes.ids) or not np.isnan(planes.rows[:, 5]).all():
        raise WrongKind(
            f"phases completes the SNS table orbit: give {planes.name} one row for each orb_id, "
            "and no phase of its own."
        )
    if not planes.notice and len({each.notice for each in phases}) > 1:
        raise WrongKind(f"phases holds several notices: give {planes.name} its column ntc_id.")
    filed = collections.defaultdict(list)
    for notice, plane, angle_deg in phases:
        if plane in row_of and (notice == planes.notice or not (notice and planes.notice)):
            filed[row_of[plane]].append(angle_deg)
    if not filed:
        raise WrongKind(
            f"No row of phases is for a plane of {planes.name}: check ntc_id and orb_id."
        )
    strays = len(phases) - sum(map(len, filed.values()))
    note = f"{strays} of the rows of phases are for no plane of {planes.name}, and are set aside."
    return filed, [note] if strays else []
