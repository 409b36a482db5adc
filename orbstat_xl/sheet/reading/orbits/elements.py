"""Reading the six elements of each orbit in a table, from whichever columns it has."""

import numpy as np

from orbstat_xl.geometry.arrays import Bools, Floats
from orbstat_xl.geometry.orbits import orbit
from orbstat_xl.itu.basics import EARTH_RADIUS_KM
from orbstat_xl.sheet.reading import orbit_columns as columns
from orbstat_xl.sheet.reading.cells import quote
from orbstat_xl.sheet.reading.orbits import altitudes, epochs
from orbstat_xl.sheet.reading.table.columns import Column
from orbstat_xl.sheet.reading.table.parsed import ParsedTable

APOGEE, PERIGEE, INCLINATION, NODE, ARGUMENT, ANOMALY = range(6)
"""The positions in a row of elements: two altitudes in km, and four angles in degrees."""


def element_rows(table: ParsedTable) -> Floats:
    """Return a row of elements for each record, all at one epoch.

    A row holds the apogee and perigee altitudes in km, and then the inclination, the ascending
    node, the argument of perigee and the mean anomaly in degrees. A missing mean anomaly is NaN.
    """
    rows = np.empty((len(table.places), 6))
    rows[:, INCLINATION] = table.numbers(columns.INCLINATION_ANGLE)
    rows[:, APOGEE], rows[:, PERIGEE] = altitudes.read_altitudes_km(table, rows[:, INCLINATION])
    altitudes.check_altitudes(table, rows[:, APOGEE], rows[:, PERIGEE])
    altitudes.check_redundant_columns(table, rows[:, APOGEE], rows[:, PERIGEE])
    rows[:, NODE] = _nodes_deg(table)
    rows[:, ARGUMENT] = _arguments_of_perigee_deg(table, rows[:, APOGEE] > rows[:, PERIGEE])
    rows[:, ANOMALY] = _mean_anomalies_deg(table, rows)
    if table.has(columns.EPOCH):
        rows[:, NODE:] = epochs.angles_at_latest_epoch_deg(
            table, rows[:, APOGEE], rows[:, PERIGEE], rows[:, INCLINATION], rows[:, NODE:]
        )
    else:
        epochs.warn_of_unused_times(table)
    return rows


def mean_anomaly_at_phase_deg(rows: Floats, phase_deg: Floats) -> Floats:
    """Return the mean anomaly of each row of elements, at a phase angle from the ascending node."""
    _, eccentricity = orbit.ellipse(rows[:, APOGEE], rows[:, PERIGEE], EARTH_RADIUS_KM)
    true_deg = phase_deg - rows[:, ARGUMENT]
    mean_deg = np.degrees(orbit.mean_anomaly_rad(np.radians(true_deg), eccentricity))
    return np.asarray(np.where(eccentricity == 0, true_deg, mean_deg) % 360)


def _nodes_deg(table: ParsedTable) -> Floats:
    """Return the ascending node of each orbit, from the longitude of the node or from the RAAN.

    The longitude of the node and the RAAN count from different origins. That does not matter,
    because S.1256 tries every offset ΔΩ. The longitude is preferred, as in S.1503.
    """
    given = [column for column in (columns.NODE_LONGITUDE, columns.RAAN) if table.has(column)]
    if not given and table.has(columns.PLANES):
        return np.zeros(len(table.places))

    def preference(column: Column) -> tuple[bool, bool]:
        """Rank a column with no blanks first, and then one whose values are not all the same."""
        cells = table.peek(column)
        return None not in cells, len(set(cells)) > 1

    best = max(given or [columns.RAAN], key=preference)
    if best is not given[0] and any(table.peek(given[0])):
        table.warn_unused(
            f"the {given[0].name} is incomplete, so the {best.name} was used instead."
        )
    return table.numbers(best)


def _arguments_of_perigee_deg(table: ParsedTable, is_elliptical: Bools) -> Floats:
    """Return the arguments of perigee. A circular orbit needs none."""
    column = columns.ARGUMENT_OF_PERIGEE
    if not table.has(column) and not is_elliptical.any():
        return np.zeros(len(is_elliptical))
    arguments_deg = table.numbers(column, np.nan)
    advice = "the orbit is elliptical, but its argument of perigee is blank: fill it in."
    table.require(~(np.isnan(arguments_deg) & is_elliptical), advice)
    # An anomaly counts from the perigee, so it needs the argument even on a circle.
    has_anomaly = table.first_of((columns.MEAN_ANOMALY, columns.TRUE_ANOMALY, columns.ANY_ANOMALY))
    return table.numbers_or_zero(column) if has_anomaly else np.nan_to_num(arguments_deg)


def _mean_anomalies_deg(table: ParsedTable, rows: Floats) -> Floats:
    """Return the mean anomalies, from the first kind of anomaly that the table has, or NaN."""
    column = table.first_of(columns.ANOMALIES)
    if column is None:
        return np.full(len(rows), np.nan)
    angles_deg = table.numbers(column, np.nan)
    if column is columns.TRUE_ANOMALY:
        return mean_anomaly_at_phase_deg(rows, angles_deg + rows[:, ARGUMENT])
    if column is columns.PHASE_ANGLE:
        return mean_anomaly_at_phase_deg(rows, angles_deg)
    if column is columns.ANY_ANOMALY and (rows[:, APOGEE] > rows[:, PERIGEE]).any():
        table.warn(f"{quote(table.header(column).text)} was taken as the mean anomaly.")
    return angles_deg
