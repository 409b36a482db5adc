"""Reading a constellation that has one row for each shell, as filings are summarised."""

import collections

import numpy as np

from orbstat_xl.errors import WrongKind
from orbstat_xl.geometry.arrays import Floats, Ints
from orbstat_xl.itu.s1256 import require_count
from orbstat_xl.sheet.reading import orbit_columns as columns
from orbstat_xl.sheet.reading.cells import quote
from orbstat_xl.sheet.reading.orbits.elements import ANOMALY, APOGEE, NODE, PERIGEE
from orbstat_xl.sheet.reading.spellings import words
from orbstat_xl.sheet.reading.table.parsed import ParsedTable


def has_shell_rows(table: ParsedTable) -> bool:
    """Tell whether some row of a list stands for several planes."""
    if not table.has(columns.PLANES):
        return False
    return not _has_nodes(table) or bool((table.numbers(columns.PLANES) > 1).any())


def planes_of_shells(table: ParsedTable, shells: Floats) -> tuple[Floats, Ints, Ints]:
    """Expand each shell into its planes, as PFD_AGG does.

    Returns a row of elements for the first satellite of each plane, the number of satellites in
    each plane, and the record that each plane comes from.
    """
    planes = table.numbers(columns.PLANES).astype(int)
    per_plane = _satellites_per_plane(table, planes)
    require_count(float(np.dot(planes.astype(float), per_plane)))
    phasing_deg = _phasing_deg(table, planes, per_plane)
    spacing_deg = _spacing_deg(table, planes)
    _check_shared_altitudes(table, shells, planes)

    # For each plane: the index of its shell, and its number within that shell, from 0.
    records = np.repeat(np.arange(len(shells)), planes)
    plane_number = np.concatenate([np.arange(count) for count in planes])
    rows = shells[records]
    rows[:, NODE] = (rows[:, NODE] + plane_number * spacing_deg[records]) % 360
    rows[:, ANOMALY] = (np.nan_to_num(rows[:, ANOMALY]) + plane_number * phasing_deg[records]) % 360
    return rows, per_plane[records], records


def _has_nodes(table: ParsedTable) -> bool:
    """Tell whether a table gives ascending nodes, either as RAAN or as longitudes."""
    return table.has(columns.RAAN) or table.has(columns.NODE_LONGITUDE)


def _satellites_per_plane(table: ParsedTable, planes: Ints) -> Ints:
    """Return the satellites in each plane, as stated or as the total divided by the planes.

    The table is refused if it gives neither number, if its header could mean either, or if the
    total is not the number of planes times the satellites in each.
    """
    if table.has(columns.SATELLITES_PER_PLANE):
        header = table.header(columns.SATELLITES_PER_PLANE).text
        per_plane = table.numbers(columns.SATELLITES_PER_PLANE)
        is_clear = words(header) & {"per", "plane"} or table.has(columns.TOTAL_SATELLITES)
        if not is_clear and not table.layout.schema and (planes > 1).any():
            raise WrongKind(
                f"In {table.name}, {quote(header)} may count the satellites of a plane or of the "
                'shell: head it "Satellites per plane" or "Total satellites".'
            )
    elif table.has(columns.TOTAL_SATELLITES):
        per_plane = table.numbers(columns.TOTAL_SATELLITES) // planes
    else:
        raise WrongKind(
            f'{table.name} counts planes: add a column "Satellites per plane".'
            + table.unknown_headers_hint()
        )
    if table.has(columns.TOTAL_SATELLITES):
        is_wrong_total = per_plane * planes != table.numbers(columns.TOTAL_SATELLITES)
        if is_wrong_total.any():
            place = table.places[is_wrong_total.argmax()]
            raise WrongKind(
                f"In {place} of {table.name}, the total number of satellites is not "
                "the planes times the satellites in each: correct it, or list each plane."
            )
    return per_plane.astype(int)


def _phasing_deg(table: ParsedTable, planes: Ints, per_plane: Ints) -> Floats:
    """Return the phase from one plane to the next. A shell of one plane needs none.

    A Walker factor F gives 360°·F divided by the total number of satellites. A missing phase is 0
    for a shell of one plane, and is refused for a shell of several planes.
    """
    if table.has(columns.PHASING):
        phasing_deg = table.numbers(columns.PHASING, np.nan)
        # A Walker factor is a whole number below the number of planes.
        may_be_factor = ((phasing_deg % 1 == 0) & (phasing_deg < planes)) | np.isnan(phasing_deg)
        if not table.header(columns.PHASING).units and may_be_factor.all() and phasing_deg.any():
            table.warn(
                'the phasing was read in degrees. To confirm that, head it "Phasing (deg)". For '
                'a Walker factor, head it "Walker F".'
            )
    elif table.has(columns.WALKER_PHASING):
        phasing_deg = 360 * table.numbers(columns.WALKER_PHASING, np.nan) / (planes * per_plane)
    else:
        phasing_deg = np.full(len(planes), np.nan)
    is_missing = np.isnan(phasing_deg) & (planes > 1)
    if is_missing.any():
        place = table.places[is_missing.argmax()]
        raise WrongKind(
            f"In {table.name}, the shell in {place} has no phasing: give the phase "
            'from one plane to the next in a column "Phasing (deg)" or "Walker F". It may be 0.'
            + table.unknown_headers_hint()
        )
    return np.nan_to_num(phasing_deg)


def _spacing_deg(table: ParsedTable, planes: Ints) -> Floats:
    """Return the angle between planes. Where none is given, they are spread over 360°."""
    even_deg = 360 / planes
    if not table.has(columns.PLANE_SPACING):
        table.note("the planes of each shell were spread evenly over 360°.")
        _warn_of_walker_star(table)
        return even_deg
    spacing_deg = table.numbers(columns.PLANE_SPACING, np.nan)
    if (blank := np.isnan(spacing_deg) & (planes > 1)).any():
        table.warn(f"the planes in {table.places[blank.argmax()]} were spread evenly over 360°.")
    return np.where(np.isnan(spacing_deg), even_deg, spacing_deg)


def _warn_of_walker_star(table: ParsedTable) -> None:
    """Warn if an ignored text mentions a star constellation, whose planes span only 180°."""
    if mentions := [text for text in table.ignored_texts() if "star" in words(text)]:
        table.warn_unused(
            f"{quote(mentions[0])} was ignored, and the planes were spread over 360°. For a Walker "
            'star, give 180° divided by the number of planes in a column "Plane spacing".'
        )


def _check_shared_altitudes(table: ParsedTable, shells: Floats, planes: Ints) -> None:
    """Refuse rows that may be the planes of one shell, and warn of shells that share an altitude.

    Satellites at one altitude keep their relative places, so the nodes of such shells matter.
    """
    has_nodes = _has_nodes(table)
    rows_with_orbit = collections.Counter(map(tuple, shells[:, :NODE].tolist()))
    for row, orbit in enumerate(shells[:, :NODE].tolist()):
        # The columns before NODE describe the orbit. If N rows have the same orbit and each states
        # N planes, the table may already have one row for each plane.
        if has_nodes and rows_with_orbit[tuple(orbit)] == planes[row] > 1:
            raise WrongKind(
                f"In {table.name}, {table.places[row]} may be one plane or {planes[row]}: with a "
                f"row for each plane, remove {quote(table.header(columns.PLANES).text)}."
            )
    sizes_km = shells[:, APOGEE] + shells[:, PERIGEE]
    if len(np.unique(sizes_km)) < len(sizes_km) and not has_nodes:
        table.warn(
            "some shells have the same altitude, and their first planes were all put at a node of "
            '0°. Give the node of each first plane in a column "RAAN".'
        )
