"""Reading the epochs of a table of orbits, and moving all the orbits to the latest one."""

import datetime
import re

import numpy as np

from orbstat_xl.errors import WrongKind
from orbstat_xl.geometry.arrays import Floats
from orbstat_xl.geometry.orbits import drift, orbit
from orbstat_xl.itu.basics import EARTH_RADIUS_KM
from orbstat_xl.sheet.reading import orbit_columns as columns
from orbstat_xl.sheet.reading.cells import DAY_ZERO, Cell, UnusableValue, day_number, quote
from orbstat_xl.sheet.reading.table.parsed import ParsedTable

_EARLIEST_DAY, _LATEST_DAY = 20_000, 80_000  # 1954 and 2119, as a spreadsheet counts days
_SECONDS_PER_DAY = 86_400


def epoch_days(table: ParsedTable) -> Floats:
    """Return the epoch of each record, as a spreadsheet counts days.

    An epoch that is not a date between _EARLIEST_DAY and _LATEST_DAY is refused.
    """
    cells = table.cells(columns.EPOCH)
    days = np.array([_epoch_day(cell) for cell in cells])
    is_valid = (days > _EARLIEST_DAY) & (days < _LATEST_DAY)
    if not is_valid.all():
        row = int(is_valid.argmin())
        raise WrongKind(
            f"The epoch in {table.places[row]} of {table.name} is {quote(cells[row])}: give a date "
            "with its time, or text such as 2026-08-18T06:13:18."
        )
    return days


def angles_at_latest_epoch_deg(
    table: ParsedTable,
    apogee_km: Floats,
    perigee_km: Floats,
    inclination_deg: Floats,
    angles_deg: Floats,
) -> Floats:
    """Advance each orbit from its own epoch to the table's latest, at SGP4's secular rates.

    `angles_deg` and the result have a row for each orbit: the ascending node, the argument of
    perigee and the mean anomaly.
    """
    days = epoch_days(table)
    latest = DAY_ZERO + datetime.timedelta(seconds=round(days.max() * _SECONDS_PER_DAY))
    elapsed_days = days.max() - days
    if not elapsed_days.any():
        table.note(f"the epoch is {latest:%Y-%m-%d %H:%M:%S} UTC.")
        return angles_deg
    table.note(
        f"the orbits were moved to the latest epoch, {latest:%Y-%m-%d %H:%M:%S} UTC, by up to "
        f"{elapsed_days.max():.3g} days."
    )
    axis_km, eccentricity = orbit.ellipse(apogee_km, perigee_km, EARTH_RADIUS_KM)
    drift_deg = drift.drift_deg(
        np.asarray(axis_km), np.asarray(eccentricity), inclination_deg, elapsed_days
    )
    moved_deg = angles_deg + np.column_stack(drift_deg)
    if table.has(columns.MEAN_MOTION_DOT):
        # A TLE states half the rate of change of the mean motion, so there is no factor of 1/2.
        half_rate_rev_day2 = table.numbers_or_zero(columns.MEAN_MOTION_DOT)
        moved_deg[:, -1] += 360 * half_rate_rev_day2 * elapsed_days**2
    return np.asarray(moved_deg % 360)


def warn_of_unused_times(table: ParsedTable) -> None:
    """Warn of a column of different dates and times, which may be the epochs of the rows."""
    for column in table.spare_columns():
        days = {_epoch_day(cell) for cell in column.cells if isinstance(cell, str | UnusableValue)}
        days_with_time = {day for day in days if day % 1 > 0 and day > _EARLIEST_DAY}
        if len(days_with_time) > 1:
            title = table.title(column.position)
            table.warn_unused(f'{title} was ignored. If it holds the epochs, head it "Epoch".')


def _epoch_day(cell: Cell) -> float:
    """Return a date, a day number or an ISO text as a day number, and anything else as NaN."""
    if isinstance(cell, str):
        try:
            return day_number(datetime.datetime.fromisoformat(re.sub(r"(?i) ?utc$", "", cell)))
        except (ValueError, OverflowError):
            return float(cell) if re.fullmatch(r"\d{5}(\.\d+)?", cell) else np.nan
    day = cell.day if isinstance(cell, UnusableValue) else cell
    return day or np.nan
