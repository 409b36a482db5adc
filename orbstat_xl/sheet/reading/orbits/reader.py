"""Reading a table of orbits, in any of its forms, as a list of planes."""

from orbstat_xl.errors import WrongKind
from orbstat_xl.itu.s1256 import MAX_SATELLITES
from orbstat_xl.sheet.reading import orbit_columns as columns
from orbstat_xl.sheet.reading.cells import as_text
from orbstat_xl.sheet.reading.formats import omm, sns, tle
from orbstat_xl.sheet.reading.grid import SPARE_LINES, Grid, Reading, filled
from orbstat_xl.sheet.reading.orbits import elements, shell_rows
from orbstat_xl.sheet.reading.orbits.counts import satellites_per_row
from orbstat_xl.sheet.reading.orbits.planes import PlaneList, SatelliteList, fill_planes
from orbstat_xl.sheet.reading.orbits.repeated_satellites import newest_of_each_satellite
from orbstat_xl.sheet.reading.table.columns import TableKind
from orbstat_xl.sheet.reading.table.parsed import ParsedTable, read_table
from orbstat_xl.sheet.reading.table.prose import prose_messages

OTHER_FORMS = "other elements or shells under a header, TLE lines, an OMM table or an SNS table"
"""The forms of a list other than plain rows, for help texts."""

_IDENTIFIER_PREFIXES = {
    columns.SATELLITE_NAME: "",
    columns.CATALOGUE_NUMBER: "catalogue number ",
    sns.PLANE_ID: "orb_id ",
}
_MAX_LABEL_LENGTH = 40  # characters of a name in a message

_OTHER_SIZES = (columns.SINGLE_ALTITUDE, columns.SEMI_MAJOR_AXIS, columns.MEAN_MOTION)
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
        columns.PERIOD,
        *(columns.NODE_LONGITUDE, *columns.ANOMALIES, columns.EPOCH, columns.CATALOGUE_NUMBER),
        *(columns.SATELLITES_PER_PLANE, columns.PLANES, columns.TOTAL_SATELLITES),
        *(columns.PHASING, columns.WALKER_PHASING, columns.PLANE_SPACING),
    ),
    required=(*_DEFAULT_ORDER, columns.ECCENTRICITY),
    alternatives={
        columns.APOGEE: (*_OTHER_SIZES, columns.APOGEE_RADIUS, columns.APOGEE_DIGITS),
        columns.PERIGEE: (*_OTHER_SIZES, columns.PERIGEE_RADIUS, columns.PERIGEE_DIGITS),
        columns.ECCENTRICITY: (columns.APOGEE, columns.APOGEE_RADIUS, columns.SINGLE_ALTITUDE),
        columns.RAAN: (columns.NODE_LONGITUDE, columns.PLANES),
        columns.MEAN_ANOMALY: columns.ANOMALIES[1:],
    },
    schemas=(omm.SCHEMA, sns.ORBIT_SCHEMA),
    further_advice='A circle may have one "Altitude", and a shell "Planes" instead of the RAAN.',
)
"""A list with one row for each satellite, plane or shell."""


def read_satellites(name: str, grid: Grid) -> Reading[SatelliteList]:
    """Read a list of satellites. If a row stands for a plane, spread its satellites evenly."""
    planes = read_planes(name, grid)
    satellites = fill_planes(planes.value)
    return Reading(satellites.value, planes.messages + satellites.messages)


def read_planes(name: str, grid: Grid) -> Reading[PlaneList]:
    """Read a list of satellites as planes, which `fill_planes` can fill from a table of phases."""
    if not holds_tle_lines(grid):
        tle.refuse_split_lines(name, grid.top(SPARE_LINES))
        return read_table(name, grid, SATELLITES, _plane_list, MAX_SATELLITES)
    element_sets = tle.read_element_sets(name, grid)
    reading = read_table(name, element_sets.table, SATELLITES, _plane_list, MAX_SATELLITES)
    return reading.adding(*prose_messages(name, SATELLITES, element_sets.other_lines))


def holds_tle_lines(grid: Grid) -> bool:
    """Tell whether the cells hold TLEs, other than as extra fields of an OMM table."""
    top = grid.top(SPARE_LINES)
    has_omm_header = any("RA_OF_ASC_NODE" in str(cells).upper() for _, cells in top.lines)
    return not has_omm_header and tle.has_element_line(top)


def _plane_list(table: ParsedTable) -> PlaneList:
    """Build the list of planes from a table, without suppressed planes and repeated satellites.

    A row may stand for a whole shell, which is expanded into its planes, or for a plane, or for one
    satellite. A single satellite counts as a plane that holds only that satellite.
    """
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
    counts = satellites_per_row(table, rows[kept])
    if counts is None and not table.has(sns.PLANE_ID):
        # Each row is then one satellite. Reading its anomaly refuses a missing or blank one.
        table.numbers(table.first_of(columns.ANOMALIES) or columns.MEAN_ANOMALY)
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
    """Refuse an orbit around another body. The SNS writes "T" for the Earth, and OMM "EARTH"."""
    bodies = sns.identifiers(table, columns.CENTRAL_BODY)
    for body, place in zip(bodies, table.places, strict=True):
        if body not in ("", "T", "EARTH"):
            raise WrongKind(f"In {table.name}, {place} does not orbit the Earth: remove it.")


def _labels(table: ParsedTable) -> list[str]:
    """Describe each record by its place, and by whatever name and number the table gives it."""
    identifiers = [
        (prefix, table.cells(column))
        for column, prefix in _IDENTIFIER_PREFIXES.items()
        if table.has(column)
    ]
    if not any(filled(cells) for _, cells in identifiers):
        for spare in table.spare_columns():
            if spare.may_be_label and isinstance(spare.cells[0], str):
                identifiers = [("", spare.cells)]
                break
    labels = []
    for row, place in enumerate(table.places):
        details = [
            prefix + as_text(cells[row])[:_MAX_LABEL_LENGTH]
            for prefix, cells in identifiers
            if cells[row] is not None
        ]
        labels.append(f"{place} ({', '.join(details)})" if details else place)
    return labels
