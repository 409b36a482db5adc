"""The size, shape and angles of each orbit in a table, from whichever elements it gives."""

import datetime
import re

import numpy as np

from orbstat_xl.errors import OutOfRange, WrongKind, show
from orbstat_xl.geometry.arrays import Bools, Floats
from orbstat_xl.geometry.orbits import drift, orbit
from orbstat_xl.itu.basics import EARTH_RADIUS_KM
from orbstat_xl.itu.quantities import ALTITUDE
from orbstat_xl.sheet.reading import orbit_columns as columns
from orbstat_xl.sheet.reading.cells import DAY_ZERO, Cell, Unusable, day_number, quote
from orbstat_xl.sheet.reading.table.columns import Column
from orbstat_xl.sheet.reading.table.parsed import ParsedTable

APOGEE, PERIGEE, INCLINATION, NODE, ARGUMENT, ANOMALY = range(6)
"""The positions in a row of elements: two heights in km, and four angles in degrees."""

_EARLIEST_DAY, _LATEST_DAY = 20_000, 80_000  # 1954 and 2119, as a spreadsheet counts days


def element_rows(table: ParsedTable) -> Floats:
    """Return a row of elements for each record, all at one epoch.

    The mean anomaly is NaN where the table gives none.
    """
    rows = np.empty((len(table.places), 6))
    rows[:, INCLINATION] = table.numbers(columns.INCLINATION_ANGLE)
    rows[:, APOGEE], rows[:, PERIGEE] = _heights_km(table, rows[:, INCLINATION])
    _check_heights(table, rows[:, APOGEE], rows[:, PERIGEE])
    rows[:, NODE] = _nodes_deg(table)
    rows[:, ARGUMENT] = _arguments_of_perigee_deg(table, rows[:, APOGEE] > rows[:, PERIGEE])
    rows[:, ANOMALY] = _mean_anomalies_deg(table, rows)
    if table.has(columns.EPOCH):
        _move_to_latest_epoch(table, rows)
    else:
        _warn_of_unused_times(table)
    return rows


def mean_anomaly_at_phase_deg(rows: Floats, phase_deg: Floats) -> Floats:
    """Return the mean anomaly of each row of elements, at an angle from the ascending node."""
    _, eccentricity = orbit.ellipse(rows[:, APOGEE], rows[:, PERIGEE], EARTH_RADIUS_KM)
    true_deg = phase_deg - rows[:, ARGUMENT]
    mean_deg = np.degrees(orbit.mean_anomaly_rad(np.radians(true_deg), eccentricity))
    return np.asarray(np.where(eccentricity == 0, true_deg, mean_deg) % 360)


def epoch_days(table: ParsedTable) -> Floats:
    """Return the epoch of each record, as a spreadsheet counts days."""
    cells = table.cells(columns.EPOCH)
    days = np.array([_epoch_day(cell) for cell in cells])
    for row in np.flatnonzero(~((days > _EARLIEST_DAY) & (days < _LATEST_DAY))):
        raise WrongKind(
            f"The epoch in {table.places[row]} of {table.name} is {quote(cells[row])}: give a date "
            "with its time, or text such as 2026-08-18T06:13:18."
        )
    return days


def _heights_km(table: ParsedTable, inclination_deg: Floats) -> tuple[Floats, Floats]:
    """Return the apogee and perigee heights, from the first set of columns that the table has."""
    has_motion = table.has(columns.MEAN_MOTION) and any(table.peek(columns.MEAN_MOTION))
    if has_motion and table.has(columns.EPOCH):
        eccentricity = table.numbers(columns.ECCENTRICITY)
        motion = table.numbers(columns.MEAN_MOTION)
        return _from_axis(drift.mean_axis_km(motion, eccentricity, inclination_deg), eccentricity)
    if table.has(columns.APOGEE, columns.PERIGEE):
        return table.numbers(columns.APOGEE), table.numbers(columns.PERIGEE)
    if table.has(columns.APOGEE_RADIUS, columns.PERIGEE_RADIUS):
        return (
            table.numbers(columns.APOGEE_RADIUS) - EARTH_RADIUS_KM,
            table.numbers(columns.PERIGEE_RADIUS) - EARTH_RADIUS_KM,
        )
    if table.has(columns.APOGEE_DIGITS, columns.PERIGEE_DIGITS):
        return (
            _times_power_of_ten(table, columns.APOGEE_DIGITS, columns.APOGEE_EXPONENT),
            _times_power_of_ten(table, columns.PERIGEE_DIGITS, columns.PERIGEE_EXPONENT),
        )
    if table.has(columns.SEMI_MAJOR_AXIS):
        return _from_axis(table.numbers(columns.SEMI_MAJOR_AXIS), _eccentricities(table))
    if table.has(columns.MEAN_MOTION):
        axis_km = drift.kepler_axis_km(table.numbers(columns.MEAN_MOTION))
        return _from_axis(axis_km, _eccentricities(table))
    return _circular_heights_km(table)


def _from_axis(axis_km: Floats, eccentricity: Floats) -> tuple[Floats, Floats]:
    """Return the apogee and perigee heights for a semi-major axis and an eccentricity."""
    return (
        axis_km * (1 + eccentricity) - EARTH_RADIUS_KM,
        axis_km * (1 - eccentricity) - EARTH_RADIUS_KM,
    )


def _circular_heights_km(table: ParsedTable) -> tuple[Floats, Floats]:
    """Return the one height of each orbit twice. Any sign of an ellipse is refused."""
    ends = columns.APOGEE, columns.PERIGEE, columns.APOGEE_RADIUS, columns.PERIGEE_RADIUS
    if not table.has(columns.HEIGHT) or any(map(table.has, ends)):
        raise table.missing(columns.PERIGEE if table.has(columns.APOGEE) else columns.APOGEE)
    if table.has(columns.ECCENTRICITY):
        advice = "an ellipse has only one height: give its apogee and perigee heights."
        _require(table, table.numbers(columns.ECCENTRICITY) == 0, advice)
    heights_km = table.numbers(columns.HEIGHT)
    return heights_km, heights_km


def _eccentricities(table: ParsedTable) -> Floats:
    if any(map(table.has, (columns.ECCENTRICITY, columns.APOGEE, columns.PERIGEE))):
        return table.numbers(columns.ECCENTRICITY)
    table.warn("there is no eccentricity, so the orbits were taken as circular.")
    return np.zeros(len(table.places))


def _times_power_of_ten(table: ParsedTable, digits: Column, exponent: Column) -> Floats:
    if not table.has(exponent):
        table.warn(f"the {digits.name} has no field for its exponent, so it was taken as km.")
        return table.numbers(digits)
    return np.asarray(table.numbers(digits) * 10 ** _blank_as_zero(table, exponent))


def _blank_as_zero(table: ParsedTable, column: Column) -> Floats:
    """Read a column in which a blank means 0. A blank among other numbers is a warning."""
    numbers = table.numbers(column, np.nan)
    blank = np.isnan(numbers)
    if blank.any() and numbers[~blank].any():
        table.warn(f"the blank {column.name} in {table.places[blank.argmax()]} was taken as 0.")
    return np.nan_to_num(numbers)


def _require(table: ParsedTable, holds: Bools, fault: str, *values: Floats) -> None:
    """Refuse the first record for which a test fails. Each `{}` takes one of its values."""
    if not holds.all():
        row = int(np.argmin(holds))
        fault = fault.format(*(show(column[row]) for column in values))
        raise OutOfRange(f"In {table.places[row]} of {table.name}, {fault}")


def _check_heights(table: ParsedTable, apogee_km: Floats, perigee_km: Floats) -> None:
    swapped = "the perigee ({}) is above the apogee ({}): they look swapped, so correct them."
    _require(table, perigee_km <= apogee_km, swapped, perigee_km, apogee_km)
    in_range = (perigee_km >= ALTITUDE.low) & (apogee_km <= ALTITUDE.high)
    beyond = f"the heights come to {{}} and {{}} km, but must be {ALTITUDE.span}: check that row."
    _require(table, in_range, beyond, apogee_km, perigee_km)
    if ALTITUDE.doubt and perigee_km.min() < ALTITUDE.doubt[0]:
        place = table.places[int(perigee_km.argmin())]
        table.warn(f"{place} has a perigee of {perigee_km.min():.4g} km, and {ALTITUDE.doubt[1]}.")


def _nodes_deg(table: ParsedTable) -> Floats:
    """Return the ascending nodes, all from one column.

    The longitude of the node and the RAAN count from different origins. That does not matter,
    because S.1256 tries every offset ΔΩ. The longitude is preferred, as in S.1503.
    """
    given = [column for column in (columns.NODE_LONGITUDE, columns.RAAN) if table.has(column)]
    if not given and table.has(columns.PLANES):
        return np.zeros(len(table.places))

    def merit(column: Column) -> tuple[bool, bool]:
        cells = table.peek(column)
        return None not in cells, len(set(cells)) > 1

    best = max(given or [columns.RAAN], key=merit)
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
    advice = "an ellipse has no argument of perigee: fill it in."
    _require(table, ~(np.isnan(arguments_deg) & is_elliptical), advice)
    # An anomaly counts from the perigee, so it needs the argument even on a circle.
    counts_from_perigee = any(
        table.has(x) for x in columns.ANOMALIES if x is not columns.PHASE_ANGLE
    )
    return _blank_as_zero(table, column) if counts_from_perigee else np.nan_to_num(arguments_deg)


def _mean_anomalies_deg(table: ParsedTable, rows: Floats) -> Floats:
    """Return the mean anomalies, from the first kind of anomaly that the table has, or NaN."""
    column = next(filter(table.has, columns.ANOMALIES), None)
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


def _move_to_latest_epoch(table: ParsedTable, rows: Floats) -> None:
    """Advance each row's angles to the latest epoch of the table, at SGP4's secular rates."""
    days = epoch_days(table)
    latest = DAY_ZERO + datetime.timedelta(seconds=round(days.max() * 86_400))
    elapsed_days = days.max() - days
    if not elapsed_days.any():
        table.note(f"the epoch is {latest:%Y-%m-%d %H:%M:%S} UTC.")
        return
    table.note(
        f"the orbits were moved to the latest epoch, {latest:%Y-%m-%d %H:%M:%S} UTC, by up to "
        f"{elapsed_days.max():.3g} days."
    )
    axis_km, eccentricity = orbit.ellipse(rows[:, APOGEE], rows[:, PERIGEE], EARTH_RADIUS_KM)
    drift_deg = drift.drift_deg(
        np.asarray(axis_km), np.asarray(eccentricity), rows[:, INCLINATION], elapsed_days
    )
    rows[:, NODE:] += np.column_stack(drift_deg)
    if table.has(columns.MEAN_MOTION_DOT):
        rows[:, ANOMALY] += 360 * _blank_as_zero(table, columns.MEAN_MOTION_DOT) * elapsed_days**2
    rows[:, NODE:] %= 360


def _warn_of_unused_times(table: ParsedTable) -> None:
    """Warn of a column of different dates and times, which may be the epochs of the rows."""
    for column in table.spare_columns():
        days = {_epoch_day(cell) for cell in column.cells if isinstance(cell, str | Unusable)}
        if len({day for day in days if day % 1 > 0 and day > _EARLIEST_DAY}) > 1:
            title = table.title(column.position)
            table.warn_unused(f'{title} was ignored. If it holds the epochs, head it "Epoch".')


def _epoch_day(cell: Cell) -> float:
    """Return a date, a day number or an ISO text as a day number, and anything else as NaN."""
    if isinstance(cell, str):
        try:
            return day_number(datetime.datetime.fromisoformat(re.sub(r"(?i) ?utc$", "", cell)))
        except (ValueError, OverflowError):
            return float(cell) if re.fullmatch(r"\d{5}(\.\d+)?", cell) else np.nan
    return (cell.day if isinstance(cell, Unusable) else cell) or np.nan
