"""The size, shape and angles of each orbit in a table, whichever elements its header gives."""

import datetime
import re

import numpy as np

from orbstat_xl.errors import OutOfRange, WrongKind, show
from orbstat_xl.geometry import drift, orbit
from orbstat_xl.geometry.arrays import Bools, Floats
from orbstat_xl.itu.basics import EARTH_RADIUS_KM
from orbstat_xl.itu.quantities import ALTITUDE, ANGLE, INCLINATION, Quantity
from orbstat_xl.sheet.reading.cells import DAY_ZERO, Cell, Unusable, day_number, quote
from orbstat_xl.sheet.reading.headers import Column
from orbstat_xl.sheet.reading.tables import Table

_RADIUS = Quantity("km", EARTH_RADIUS_KM, EARTH_RADIUS_KM + ALTITUDE.high, ALTITUDE.slip)

APOGEE = Column("apogee height", ALTITUDE, "apogee | apogee height", "h_a", "max")
PERIGEE = Column("perigee height", ALTITUDE, "perigee | perigee height", "h_p", "min")
INCLINED = Column("inclination", INCLINATION, "inclination", "i I", "mean")
RAAN = Column("RAAN", ANGLE, "raan | node | raan node", "Ω right_asc")
NODE_LONGITUDE = Column(
    "longitude of the node", ANGLE._replace(compass="EW"), "longitude node", "lan"
)
ARGUMENT = Column(
    "argument of perigee",
    ANGLE,
    "argument perigee | angle perigee | aop | argument",
    "ω w",
    "angle",
)
MEAN_ANOMALY = Column("mean anomaly", ANGLE, "mean anomaly", "M m MA ma")
ANOMALY = Column("anomaly", ANGLE, "anomaly")
TRUE_ANOMALY = Column("true anomaly", ANGLE, "true anomaly", "ν v TA ta")
PHASE = Column("phase angle", ANGLE, "phase | argument latitude | phase argument latitude", "u")
_HEIGHT = Column("height", ALTITUDE, "height", "h H", "mean")
_RADII = [
    Column(f"{end} radius", _RADIUS, f"{end} radius | {end} geocentric", also="geocentric")
    for end in ("apogee", "perigee")
]
_AXIS = Column("semi-major axis", _RADIUS, "axis", "a", "mean")
_MOTION = Column("mean motion", Quantity("rev/day", 0.02, 17.1), "mean motion")
_ECCENTRICITY = Column("eccentricity", Quantity("", 0, 0.99), "eccentricity", "e", "mean")
_EPOCH = Column("epoch", None, "epoch", also="other")
_DECAY = Column("change of mean motion", Quantity("", -10, 10), symbols="mean_motion_dot")
_POWERS = [  # the older SNS tables have a height as a number and a power of ten
    (
        Column(f"{end} height", Quantity("km", 0, ALTITUDE.high), symbols=field),
        Column(f"{end}'s exponent", Quantity("", 0, 6, whole=True), f"{end} exponent"),
    )
    for end, field in (("apogee", "apog"), ("perigee", "perig"))
]

PLAIN = (APOGEE, PERIGEE, INCLINED, RAAN, ARGUMENT, MEAN_ANOMALY)
OTHERS = (
    *(NODE_LONGITUDE, ANOMALY, TRUE_ANOMALY, PHASE, _HEIGHT, *_RADII, _AXIS, _MOTION),
    *(_ECCENTRICITY, _EPOCH, _DECAY, *_POWERS[0], *_POWERS[1]),
)
ANOMALIES = (MEAN_ANOMALY, TRUE_ANOMALY, PHASE, ANOMALY)


def orbit_rows(table: Table) -> Floats:
    """Rows of the plain columns, at one epoch. The mean anomaly is NaN where none is given."""
    inclination = table.numbers(INCLINED)
    apogee, perigee = _heights_km(table, inclination)
    _check_heights(table, apogee, perigee)
    axis_km, eccentricity = map(np.asarray, orbit.ellipse(apogee, perigee, EARTH_RADIUS_KM))
    argument = _argument_deg(table, eccentricity > 0)
    rows = np.column_stack([apogee, perigee, inclination, _nodes_deg(table), argument, argument])
    rows[:, 5] = _mean_anomaly_deg(table, rows)
    if table.has(_EPOCH) and (days := _days_to_latest(table)).any():
        rows[:, 3:] += np.column_stack(drift.drift_deg(axis_km, eccentricity, inclination, days))
        if table.has(_DECAY):
            rows[:, 5] += 360 * table.numbers(_DECAY, 0) * days**2
        rows[:, 3:] %= 360
    return rows


def _heights_km(table: Table, inclination_deg: Floats) -> tuple[Floats, Floats]:
    """From the first set of columns that the table has. Any other is set aside."""
    if table.has(_MOTION, _EPOCH):
        eccentricity = table.numbers(_ECCENTRICITY)
        axis_km = drift.mean_axis_km(table.numbers(_MOTION), eccentricity, inclination_deg)
    elif table.has(APOGEE, PERIGEE):
        return table.numbers(APOGEE), table.numbers(PERIGEE)
    elif table.has(*_RADII):
        apogee_km, perigee_km = (table.numbers(each) - EARTH_RADIUS_KM for each in _RADII)
        return apogee_km, perigee_km
    elif table.has(*(digits for digits, _ in _POWERS)):
        apogee_km, perigee_km = (_times_power(table, *pair) for pair in _POWERS)
        return apogee_km, perigee_km
    elif table.has(_AXIS) or table.has(_MOTION):
        eccentricity = _eccentricity(table)
        axis_km = (
            table.numbers(_AXIS)
            if table.has(_AXIS)
            else drift.kepler_axis_km(table.numbers(_MOTION))
        )
    elif table.has(_HEIGHT) and not any(map(table.has, (APOGEE, PERIGEE, *_RADII))):
        if table.has(_ECCENTRICITY):
            _require(
                table,
                table.numbers(_ECCENTRICITY) == 0,
                "an ellipse has one height: give its apogee and perigee heights.",
            )
        return table.numbers(_HEIGHT), table.numbers(_HEIGHT)
    else:
        raise table.lacks(PERIGEE if table.has(APOGEE) else APOGEE)
    return (
        axis_km * (1 + eccentricity) - EARTH_RADIUS_KM,
        axis_km * (1 - eccentricity) - EARTH_RADIUS_KM,
    )


def _eccentricity(table: Table) -> Floats:
    if table.has(_ECCENTRICITY) or table.has(APOGEE) or table.has(PERIGEE):
        return table.numbers(_ECCENTRICITY)
    table.note("there is no eccentricity, so the orbits are taken as circular.")
    return np.zeros(len(table.places))


def _times_power(table: Table, digits: Column, exponent: Column) -> Floats:
    if table.has(exponent):
        return np.asarray(table.numbers(digits) * 10 ** table.numbers(exponent, 0))
    table.note(f"there is no {digits.symbols}_exp, so {digits.symbols} is taken as km.")
    return table.numbers(digits)


def _require(table: Table, holds: Bools, fault: str, *values: Floats) -> None:
    if not holds.all():
        at = int(np.argmin(holds))
        fault = fault.format(*(show(each[at]) for each in values))
        raise OutOfRange(f"In {table.places[at]} of {table.name}, {fault}")


def _check_heights(table: Table, apogee: Floats, perigee: Floats) -> None:
    swapped = "the perigee ({}) is above the apogee ({}): they look swapped, so correct them."
    _require(table, perigee <= apogee, swapped, perigee, apogee)
    inside = (perigee >= ALTITUDE.low) & (apogee <= ALTITUDE.high)
    beyond = f"the heights come to {{}} and {{}} km, but must be {ALTITUDE.span}: check that row."
    _require(table, inside, beyond, apogee, perigee)
    if ALTITUDE.doubt and perigee.min() < ALTITUDE.doubt[0]:
        place = table.places[int(perigee.argmin())]
        table.note(f"{place} has a perigee of {perigee.min():.4g} km, and {ALTITUDE.doubt[1]}.")


def _nodes_deg(table: Table) -> Floats:
    """One column serves all rows: the two count from different origins, which ΔΩ absorbs."""
    given = [each for each in (NODE_LONGITUDE, RAAN) if table.has(each)] or [RAAN]

    def merit(column: Column) -> tuple[bool, bool]:
        cells = table.cells(column, used=False)
        return None not in cells, len(set(cells)) > 1

    return table.numbers(max(given, key=merit))


def _argument_deg(table: Table, elliptical: Bools) -> Floats:
    if not table.has(ARGUMENT) and not elliptical.any():
        return np.zeros(len(elliptical))
    argument = table.numbers(ARGUMENT, np.nan)
    blank = "an ellipse has no argument of perigee: fill it in."
    _require(table, ~(np.isnan(argument) & elliptical), blank)
    return np.nan_to_num(argument)


def _mean_anomaly_deg(table: Table, rows: Floats) -> Floats:
    column = next(filter(table.has, ANOMALIES), None)
    if column is None:
        return np.full(len(rows), np.nan)
    angle = table.numbers(column, np.nan)
    if column is ANOMALY and (rows[:, 0] > rows[:, 1]).any():
        table.note(f"{quote(table.header(column).text)} is taken as the mean anomaly.")
    if column is TRUE_ANOMALY:
        return mean_anomaly_at_phase_deg(rows, angle + rows[:, 4])
    return mean_anomaly_at_phase_deg(rows, angle) if column is PHASE else angle


def mean_anomaly_at_phase_deg(rows: Floats, phase_deg: Floats) -> Floats:
    """For plain rows, from each satellite's angle from the ascending node."""
    _, eccentricity = orbit.ellipse(rows[:, 0], rows[:, 1], EARTH_RADIUS_KM)
    true_deg = phase_deg - rows[:, 4]
    mean_deg = np.degrees(orbit.mean_anomaly_rad(np.radians(true_deg), eccentricity))
    return np.asarray(np.where(eccentricity == 0, true_deg, mean_deg) % 360)


def epochs(table: Table) -> Floats | None:
    """As a spreadsheet counts days."""
    if not table.has(_EPOCH):
        return None
    cells = table.cells(_EPOCH)
    days = np.array([_epoch(cell) for cell in cells])
    for at in np.flatnonzero(~((days > 20_000) & (days < 80_000))):  # 1954 to 2119
        raise WrongKind(
            f"The epoch in {table.places[at]} of {table.name} is {quote(cells[at])}: give a date "
            "with its time, or text such as 2026-08-18T06:13:18."
        )
    return days


def _epoch(cell: Cell) -> float:
    if isinstance(cell, str):
        try:
            return day_number(datetime.datetime.fromisoformat(re.sub(r"(?i) ?utc$", "", cell)))
        except (ValueError, OverflowError):
            return np.nan
    return (cell.day if isinstance(cell, Unusable) else cell) or np.nan


def _days_to_latest(table: Table) -> Floats:
    days = np.asarray(epochs(table))
    latest = DAY_ZERO + datetime.timedelta(seconds=round(days.max() * 86_400))
    span = f", by up to {np.ptp(days):.3g} days" if np.ptp(days) else ""
    verb = "are brought to the latest epoch" if span else "are those of the epoch"
    table.note(f"the orbits {verb}, {latest:%Y-%m-%d %H:%M:%S} UTC{span}.")
    return np.asarray(days.max() - days)
