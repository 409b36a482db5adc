"""Finding the satellites that a list holds more than once, as files of several dates do."""

import collections

import numpy as np

from orbstat_xl.geometry import sphere
from orbstat_xl.geometry.arrays import Bools, Floats
from orbstat_xl.geometry.orbits import orbit
from orbstat_xl.itu.basics import EARTH_RADIUS_KM
from orbstat_xl.sheet.reading import orbit_columns
from orbstat_xl.sheet.reading.formats.tle import catalogue_number
from orbstat_xl.sheet.reading.messages import counted
from orbstat_xl.sheet.reading.orbits import epochs
from orbstat_xl.sheet.reading.orbits.elements import (
    ANOMALY,
    APOGEE,
    ARGUMENT,
    INCLINATION,
    NODE,
    PERIGEE,
)
from orbstat_xl.sheet.reading.table.parsed import ParsedTable

# Two sets of elements of one satellite agree within these, after both are moved to one epoch.
# They are several times the error of that move, and less than the spacing in a constellation.
_SAME_SIZE = 0.01  # as a share of the semi-major axis
_SAME_PLANE_DEG = 1.0
_SAME_PLACE_DEG = 1.0
_PLACE_DRIFT_DEG_PER_DAY = 2.0  # Drag and small manoeuvres move a satellite along its orbit.


def newest_of_each_satellite(table: ParsedTable, rows: Floats) -> Bools:
    """Tell which rows to keep, so that each satellite counts once, at its latest epoch.

    Two rows are one satellite if they have the same catalogue number, and their orbits agree.
    """
    kept = np.ones(len(rows), bool)
    if not table.has(orbit_columns.CATALOGUE_NUMBER, orbit_columns.EPOCH):
        return kept
    days = epochs.epoch_days(table)
    numbers = [catalogue_number(cell) for cell in table.cells(orbit_columns.CATALOGUE_NUMBER)]
    kept_rows_by_number: dict[str, list[int]] = collections.defaultdict(list)
    rows_in_same_orbit: list[int] = []
    rows_in_other_orbit: list[int] = []
    newest_first = np.argsort(days, kind="stable")[::-1].tolist()
    for row in newest_first:
        # `newer` lists the rows kept so far with this catalogue number. A blank number matches
        # none.
        newer = kept_rows_by_number[numbers[row]]
        if newer and numbers[row]:
            same_orbit, same_place = _compare(rows[row], rows[newer], days[newer] - days[row])
            if (same_orbit & same_place).any():
                kept[row] = False
                continue
            (rows_in_same_orbit if same_orbit.any() else rows_in_other_orbit).append(row)
        newer.append(row)
    _report(table, kept, rows_in_same_orbit, rows_in_other_orbit)
    return kept


def _compare(row: Floats, others: Floats, days_apart: Floats) -> tuple[Bools, Bools]:
    """Compare the orbital elements in `row` with those in each row of `others`.

    `days_apart` is the time between their original epochs. The more days, the more the positions
    may differ. The result is two flags for each of `others`: whether its orbit has the same size
    and plane, and whether the satellite is at the same position along it.
    """
    both = np.vstack([row, others])
    axis_km = np.asarray(orbit.ellipse(both[:, APOGEE], both[:, PERIGEE], EARTH_RADIUS_KM)[0])
    poles = sphere.from_lat_lon(90 - both[:, INCLINATION], both[:, NODE] - 90)
    tilt_deg = np.degrees(sphere.angle_between_rad(poles[1:], poles[0]))
    same_orbit = (np.abs(axis_km[1:] / axis_km[0] - 1) < _SAME_SIZE) & (tilt_deg < _SAME_PLANE_DEG)

    # This sum stays well defined for a circular orbit, and for one in the plane of the equator.
    node_shift_deg = sphere.wrap_longitude_deg(others[:, NODE] - row[NODE])
    along_deg = both[:, ARGUMENT] + both[:, ANOMALY]
    gap_deg = along_deg[1:] - along_deg[0] + node_shift_deg * np.cos(np.radians(row[INCLINATION]))
    allowed_deg = _SAME_PLACE_DEG + _PLACE_DRIFT_DEG_PER_DAY * days_apart
    return same_orbit, np.asarray(np.abs(sphere.wrap_longitude_deg(gap_deg)) < allowed_deg)


def _report(
    table: ParsedTable, kept: Bools, in_same_orbit: list[int], in_other_orbit: list[int]
) -> None:
    """Report the rows that were dropped, and those that were kept although their number repeats.

    `in_same_orbit` lists the rows that differ from a newer one only in their place in the orbit.
    """
    if not kept.all():
        left_out = counted(int((~kept).sum()), "row")
        example = table.places[int(kept.argmin())]
        table.note(
            f"a repeated satellite is counted once. These entries were ignored: {left_out} "
            f"({example})."
        )
    if in_same_orbit:
        table.warn(
            f"{table.places[in_same_orbit[0]]} has the number and the orbit of another satellite, "
            "but a different position, so both were counted. If they are the same satellite, "
            "remove the older entry."
        )
    elif in_other_orbit:
        table.note(
            f"{counted(len(in_other_orbit), 'satellite')} with the number of another, but in a "
            f"different orbit, were counted separately, such as {table.places[in_other_orbit[0]]}."
        )
