"""Reading lists of satellites: plain rows, planes, shells, TLEs, OMM tables and SNS filings."""

import collections
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from orbstat_xl.errors import WrongKind
from orbstat_xl.geometry.arrays import Floats, Ints
from orbstat_xl.itu.s1256 import MAX_SATELLITES, require_count
from orbstat_xl.sheet.reading import elements, shell_rows
from orbstat_xl.sheet.reading import orbit_columns as columns
from orbstat_xl.sheet.reading.cells import as_text, quote
from orbstat_xl.sheet.reading.elements import ANOMALY
from orbstat_xl.sheet.reading.formats import omm, sns, tle
from orbstat_xl.sheet.reading.grid import SPARE_LINES, Grid, Reading
from orbstat_xl.sheet.reading.messages import Message, Severity
from orbstat_xl.sheet.reading.numbers import rough_number
from orbstat_xl.sheet.reading.repeated_satellites import newest_of_each_satellite
from orbstat_xl.sheet.reading.spellings import words
from orbstat_xl.sheet.reading.table.assignment import is_index
from orbstat_xl.sheet.reading.table.columns import TableKind
from orbstat_xl.sheet.reading.table.parsed import ParsedTable, read_table
from orbstat_xl.sheet.reading.table.prose import prose_messages

OTHER_FORMS = "other elements or shells under a header, TLE lines, an OMM table or an SNS table"

_OTHER_SIZES = (columns.HEIGHT, columns.SEMI_MAJOR_AXIS, columns.MEAN_MOTION)
_DEFAULT_ORDER = (
    columns.APOGEE,
    columns.PERIGEE,
    columns.INCLINATION_ANGLE,
    columns.RAAN,
    columns.ARGUMENT_OF_PERIGEE,
    columns.MEAN_ANOMALY,
)
SATELLITES = TableKind(
    _DEFAULT_ORDER,
    other_columns=(
        *(*_OTHER_SIZES, columns.APOGEE_RADIUS, columns.PERIGEE_RADIUS, columns.ECCENTRICITY),
        *(columns.NODE_LONGITUDE, *columns.ANOMALIES, columns.EPOCH, columns.CATALOGUE_NUMBER),
        *(columns.SATELLITES_PER_PLANE, columns.PLANES, columns.TOTAL_SATELLITES),
        *(columns.PHASING, columns.WALKER_PHASING, columns.PLANE_SPACING),
    ),
    required=(*_DEFAULT_ORDER, columns.ECCENTRICITY),
    alternatives={
        columns.APOGEE: (*_OTHER_SIZES, columns.APOGEE_RADIUS, columns.APOGEE_DIGITS),
        columns.PERIGEE: (*_OTHER_SIZES, columns.PERIGEE_RADIUS, columns.PERIGEE_DIGITS),
        columns.ECCENTRICITY: (columns.APOGEE, columns.APOGEE_RADIUS, columns.HEIGHT),
        columns.RAAN: (columns.NODE_LONGITUDE, columns.PLANES),
        columns.MEAN_ANOMALY: columns.ANOMALIES[1:],
    },
    schemas=(omm.SCHEMA, sns.ORBIT_SCHEMA),
)


@dataclass(frozen=True)
class SatelliteList:
    """One row of elements for each satellite. Two lists are equal if their numbers are."""

    rows: tuple[tuple[float, ...], ...]
    """Apogee and perigee (km), inclination, RAAN, argument of perigee, mean anomaly (degrees)."""
    labels: tuple[str, ...] = field(compare=False)
    """How a message names each satellite."""

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Floats:
        """Return the rows as an array, which is how the methods of S.1256 take them."""
        return np.array(self.rows, float)


@dataclass(frozen=True, eq=False)
class PlaneList:
    """A list whose planes are not yet filled with satellites."""

    name: str
    rows: Floats
    """The elements of each plane's first satellite. The mean anomaly is NaN if none is given."""
    counts: Ints | None
    """The satellites in each plane, or None if the table does not say."""
    labels: list[str]
    plane_ids: list[str]
    """The orb_id of each plane of an SNS table."""
    notice: str = ""
    suppressed_ids: frozenset[str] = frozenset()
    """The orb_id of each plane that the filing suppresses."""


def read_satellites(name: str, grid: Grid) -> Reading[SatelliteList]:
    """Read a list, and fill each of its planes evenly."""
    planes = read_planes(name, grid)
    satellites = fill_planes(planes.value)
    return Reading(satellites.value, planes.messages + satellites.messages)


def read_planes(name: str, grid: Grid) -> Reading[PlaneList]:
    """Read the rows of a list, which a table of phases may complete."""
    if not holds_element_sets(grid):
        return read_table(name, grid, SATELLITES, _plane_list, MAX_SATELLITES)
    element_sets = tle.read_element_sets(name, grid)
    reading = read_table(name, element_sets.table, SATELLITES, _plane_list, MAX_SATELLITES)
    return reading.adding(*prose_messages(name, SATELLITES, element_sets.other_lines))


def holds_element_sets(grid: Grid) -> bool:
    """Tell whether the cells hold TLEs, other than as extra fields of an OMM table."""
    top = Grid(grid.lines[:SPARE_LINES], grid.height)
    has_omm_header = any("RA_OF_ASC_NODE" in str(cells).upper() for _, cells in top.lines)
    return not has_omm_header and tle.has_element_line(top)


def fill_planes(
    planes: PlaneList, phases: tuple[sns.Phase, ...] | None = None
) -> Reading[SatelliteList]:
    """Fill each plane at its filed phases if it has them, and otherwise evenly in time."""
    filed, messages = _filed_phases(planes, phases or ())
    counts = _counts_with_phases(planes, filed)
    require_count(counts.sum())
    messages += _report_missing_phases(planes, filed, has_phase_table=bool(phases))

    rows = np.repeat(np.nan_to_num(planes.rows), counts, axis=0)
    starts = np.cumsum(counts) - counts
    place_in_plane = np.arange(len(rows)) - np.repeat(starts, counts)
    spread_deg = (rows[:, ANOMALY] + 360 * place_in_plane / np.repeat(counts, counts)) % 360
    rows[:, ANOMALY] = np.where(place_in_plane > 0, spread_deg, rows[:, ANOMALY])
    for plane, angles_deg in filed.items():
        own = rows[starts[plane] : starts[plane] + counts[plane]]
        own[:, ANOMALY] = elements.mean_anomaly_at_phase_deg(own, np.array(angles_deg))
    labels = tuple(planes.labels[plane] for plane in np.repeat(np.arange(len(counts)), counts))
    return Reading(SatelliteList(tuple(map(tuple, rows.tolist())), labels), tuple(messages))


def _plane_list(table: ParsedTable) -> PlaneList:
    all_plane_ids = sns.identifiers(table, sns.PLANE_ID)
    table.keep_records(sns.rows_in_force(table, "plane"))
    sns.require_one_system(table)
    _require_earth(table)
    rows = elements.element_rows(table)
    if shell_rows.has_shell_rows(table):
        rows, per_plane, records = shell_rows.planes_of_shells(table, rows)
        labels = [table.places[record] for record in records]
        return PlaneList(table.name, rows, per_plane, labels, [""] * len(rows))

    kept = newest_of_each_satellite(table, rows)
    table.keep_records(kept)
    counts = _counts(table, rows[kept])
    if counts is None and not table.has(sns.PLANE_ID):  # Then each row needs its own place.
        table.numbers(next(filter(table.has, columns.ANOMALIES), columns.MEAN_ANOMALY))
    plane_ids = sns.identifiers(table, sns.PLANE_ID)
    suppressed_ids = frozenset(all_plane_ids) - set(plane_ids)
    return PlaneList(
        table.name,
        rows[kept],
        counts,
        _labels(table),
        plane_ids,
        sns.notice_of(table),
        suppressed_ids,
    )


def _require_earth(table: ParsedTable) -> None:
    bodies = sns.identifiers(table, columns.CENTRAL_BODY)
    for body, place in zip(bodies, table.places, strict=True):
        if body not in ("", "T", "EARTH"):
            raise WrongKind(f"In {table.name}, {place} does not orbit the Earth: remove it.")


def _labels(table: ParsedTable) -> list[str]:
    """Describe each record by its place, and by whatever name and number the table gives it."""
    details: list[list[str]] = [[] for _ in table.places]
    for column, prefix in (
        (columns.SATELLITE_NAME, ""),
        (columns.CATALOGUE_NUMBER, "catalogue number "),
        (sns.PLANE_ID, "orb_id "),
    ):
        for own, cell in zip(
            details, table.cells(column) if table.has(column) else (), strict=False
        ):
            own += [] if cell is None else [prefix + as_text(cell)[:40]]
    if not any(details):
        names = (x for x in table.spare_columns() if x.may_be_label and isinstance(x.cells[0], str))
        if labelled := next(names, None):
            details = [[as_text(cell)[:40]] if cell else [] for cell in labelled.cells]
    return [
        f"{place} ({', '.join(own)})" if own else place
        for place, own in zip(table.places, details, strict=True)
    ]


def _counts(table: ParsedTable, rows: Floats) -> Ints | None:
    """Return the satellites that each row stands for, or None if the table does not say."""
    column = columns.SATELLITES_PER_PLANE
    if not table.has(column):
        _refuse_possible_counts(table)
        return None
    header, counts = quote(table.header(column).text), table.numbers(column).astype(int)
    if words(header) == {"satellites"} and len(counts) > 2 and is_index(table.cells(column)):
        raise _count_or_label(table, f"column {header}")

    # A table may list every satellite, and repeat the size of its plane beside each.
    planes = [tuple(row) for row in rows[:, :ANOMALY].tolist()]
    rows_of_plane = collections.Counter(planes)
    rows_listed = np.array([rows_of_plane[plane] for plane in planes])
    has_place = ~np.isnan(rows[:, ANOMALY])
    is_complete = (rows_listed == counts) & has_place
    if table.has(sns.SATELLITE_ID) and (has_place & ~is_complete).any():
        row = int((has_place & ~is_complete).argmax())
        raise WrongKind(
            f"In {table.name}, the plane of {table.places[row]} does not have one row for each of "
            f"its {counts[row]} satellites: list them all."
        )
    if (is_complete & (counts > 1)).any():
        report = table.note if table.has(sns.SATELLITE_ID) else table.warn
        report(f"some planes have as many rows as their {header}, so each row is one satellite.")
    if ((rows_listed > 1) & ~is_complete).any():
        table.warn(f"some rows share a plane, and each was still filled with its {header}.")
    return np.where(is_complete, 1, counts)


def _refuse_possible_counts(table: ParsedTable) -> None:
    """Refuse an unclear column of whole numbers that may count the satellites of each row."""
    for column in () if table.layout.schema else table.spare_columns():
        said, numbers = words(column.header), set(map(rough_number, column.cells))
        is_constant = len(numbers) == 1 and numbers != {1} and len(column.cells) > 1
        is_label = column.may_be_label and said and not said & {"plane", "part", "area"}
        may_count = "satellites" in said or (is_constant and is_label)
        if may_count and all(number.is_integer() for number in numbers):
            raise _count_or_label(table, table.title(column.position))


def _count_or_label(table: ParsedTable, title: str) -> WrongKind:
    return WrongKind(
        f"In {table.name}, {title} may count the satellites of each row, or not: head "
        'it "Satellites per plane", or leave it out of the range.'
    )


def _filed_phases(
    planes: PlaneList, phases: tuple[sns.Phase, ...]
) -> tuple[dict[int, list[float]], list[Message]]:
    """Return the phase angles for each row of the list, and messages about any other phases."""
    if not phases:
        return {}, []
    row_of = {plane_id: row for row, plane_id in enumerate(planes.plane_ids)}
    if (
        "" in row_of
        or len(row_of) < len(planes.rows)
        or not np.isnan(planes.rows[:, ANOMALY]).all()
    ):
        raise WrongKind(
            f"phases completes the SNS table orbit: give {planes.name} one row for each orb_id, "
            "and no phase of its own."
        )
    if not planes.notice and len({phase.notice for phase in phases}) > 1:
        raise WrongKind(f"phases holds several notices: give {planes.name} its column ntc_id.")
    own = [x for x in phases if x.notice == planes.notice or not (x.notice and planes.notice)]
    filed = collections.defaultdict(list)
    for phase in own:
        if phase.plane in row_of:
            filed[row_of[phase.plane]].append(phase.angle_deg)
    if not filed:
        raise WrongKind(
            f"No row of phases is for a plane of {planes.name}: check ntc_id and orb_id."
        )

    messages = []
    if others := len(phases) - len(own):
        messages.append(Message.note(f"{others} of the rows of phases are for other notices."))
    used = {*row_of, *planes.suppressed_ids}
    if strays := sum(phase.plane not in used for phase in own):
        text = (
            f"{strays} of the rows of phases are for no plane of {planes.name}, and were ignored."
        )
        messages.append(Message.unused_input(text))
    return filed, messages


def _counts_with_phases(planes: PlaneList, filed: dict[int, list[float]]) -> Ints:
    """Return the satellites in each plane, after checking the stated numbers against the phases."""
    counts = np.ones(len(planes.rows), int) if planes.counts is None else planes.counts.copy()
    for row, angles_deg in filed.items():
        if planes.counts is not None and counts[row] != len(angles_deg):
            raise WrongKind(
                f"Plane {planes.plane_ids[row]} has {counts[row]} satellites in {planes.name}, but "
                f"{len(angles_deg)} in phases: give the whole of both tables."
            )
        counts[row] = len(angles_deg)
    return counts


def _report_missing_phases(
    planes: PlaneList, filed: dict[int, list[float]], has_phase_table: bool
) -> list[Message]:
    """Report the planes whose satellites have no given place."""
    missing = [row for row in np.flatnonzero(np.isnan(planes.rows[:, ANOMALY])) if row not in filed]
    if not missing:
        return []
    if planes.counts is None:
        raise WrongKind(
            f"Plane {planes.plane_ids[missing[0]]} of {planes.name} has neither a phase nor a "
            "number of satellites: add the column nbr_sat_pl."
        )
    # The SNS table orbit never has phases, so by itself it is a standard file, and earns a note.
    is_sns_alone = (
        all(planes.plane_ids) and not has_phase_table and len(missing) == len(planes.rows)
    )
    advice = "For the filed phases, add the SNS table phase." if all(planes.plane_ids) else ""
    text = (
        f"{planes.name} gives no phase for {len(missing)} of its planes, so their satellites were "
        f"spread evenly from the perigee. {advice}"
    )
    return [Message(Severity.NOTE if is_sns_alone else Severity.WARNING, text.strip())]
