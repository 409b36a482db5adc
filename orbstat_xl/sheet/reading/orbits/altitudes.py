"""Reading the apogee and perigee altitudes of each orbit, from whichever elements a table gives."""

import numpy as np

from orbstat_xl.geometry.arrays import Floats
from orbstat_xl.geometry.orbits import drift, orbit
from orbstat_xl.itu.basics import EARTH_RADIUS_KM
from orbstat_xl.itu.quantities import ALTITUDE
from orbstat_xl.sheet.reading import orbit_columns as columns
from orbstat_xl.sheet.reading.table.columns import Column
from orbstat_xl.sheet.reading.table.parsed import ParsedTable

_MINUTES_PER_DAY = 1440

# A column that only repeats the altitudes may differ from them by so much.
_ROUNDING = 0.01  # as a share: a period in whole minutes, or an eccentricity of two digits
_LAST_DIGIT = 0.0005  # of a small eccentricity, which is printed with three decimals
_AXIS_TOLERANCE_KM = 10  # Authors use Earth radii from 6371 to 6378 km.


def read_altitudes_km(table: ParsedTable, inclination_deg: Floats) -> tuple[Floats, Floats]:
    """Return the apogee and perigee altitudes, from the first set of columns that the table has."""
    has_motion = table.has(columns.MEAN_MOTION) and any(table.peek(columns.MEAN_MOTION))
    if has_motion and table.has(columns.EPOCH):  # These are the mean elements of SGP4.
        eccentricity = table.numbers(columns.ECCENTRICITY)
        motion = table.numbers(columns.MEAN_MOTION)
        return _from_axis(
            drift.mean_semi_major_km(motion, eccentricity, inclination_deg), eccentricity
        )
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
        axis_km = drift.kepler_semi_major_km(table.numbers(columns.MEAN_MOTION))
        return _from_axis(axis_km, _eccentricities(table))
    return _circular_altitudes_km(table)


def _from_axis(axis_km: Floats, eccentricity: Floats) -> tuple[Floats, Floats]:
    """Return the apogee and perigee altitudes for a semi-major axis and an eccentricity."""
    return (
        axis_km * (1 + eccentricity) - EARTH_RADIUS_KM,
        axis_km * (1 - eccentricity) - EARTH_RADIUS_KM,
    )


def _circular_altitudes_km(table: ParsedTable) -> tuple[Floats, Floats]:
    """Return the one altitude of each orbit twice. Any sign of an ellipse is refused."""
    ends = columns.APOGEE, columns.PERIGEE, columns.APOGEE_RADIUS, columns.PERIGEE_RADIUS
    if not table.has(columns.SINGLE_ALTITUDE) or table.first_of(ends):
        raise table.missing(columns.PERIGEE if table.has(columns.APOGEE) else columns.APOGEE)
    if table.has(columns.ECCENTRICITY):
        advice = (
            "the orbit is elliptical, but only one altitude is given: add its apogee and perigee."
        )
        table.require(table.numbers(columns.ECCENTRICITY) == 0, advice)
    altitudes_km = table.numbers(columns.SINGLE_ALTITUDE)
    return altitudes_km, altitudes_km


def _eccentricities(table: ParsedTable) -> Floats:
    """Return the eccentricities. With no sign of an ellipse, they default to 0, with a warning."""
    if table.first_of((columns.ECCENTRICITY, columns.APOGEE, columns.PERIGEE)):
        return table.numbers(columns.ECCENTRICITY)
    table.warn("there is no eccentricity, so the orbits were taken as circular.")
    return np.zeros(len(table.places))


def _times_power_of_ten(table: ParsedTable, digits: Column, exponent: Column) -> Floats:
    """Return the altitudes that an older SNS table gives as digits and a power of ten, in km."""
    if not table.has(exponent):
        table.warn(f"the {digits.name} has no field for its exponent, so it was taken as km.")
        return table.numbers(digits)
    return np.asarray(table.numbers(digits) * 10 ** table.numbers_or_zero(exponent))


def check_altitudes(table: ParsedTable, apogee_km: Floats, perigee_km: Floats) -> None:
    """Refuse altitudes that are swapped or out of range, and warn of a perigee that is too low."""
    table.require(
        perigee_km <= apogee_km,
        "the perigee ({}) is above the apogee ({}): check whether the two are swapped.",
        perigee_km,
        apogee_km,
    )
    table.require(
        (perigee_km >= ALTITUDE.low) & (apogee_km <= ALTITUDE.high),
        f"the altitudes are {{}} and {{}} km, but must be {ALTITUDE.span}: check that row.",
        apogee_km,
        perigee_km,
    )
    if ALTITUDE.warning_below:
        plausible_minimum_km, reason = ALTITUDE.warning_below
        if perigee_km.min() < plausible_minimum_km:
            place = table.places[int(perigee_km.argmin())]
            table.warn(f"{place} has a perigee of {perigee_km.min():.4g} km, and {reason}.")


def check_redundant_columns(table: ParsedTable, apogee_km: Floats, perigee_km: Floats) -> None:
    """Accept a period, a semi-major axis or an eccentricity that only confirms the altitudes.

    A column that disagrees with the altitudes stays unused, and so gives a warning.
    """
    if table.layout.schema:
        return
    axis_km, eccentricity = map(np.asarray, orbit.ellipse(apogee_km, perigee_km, EARTH_RADIUS_KM))
    # By Kepler's third law, the period grows as the axis to the power 3/2.
    period_min = _MINUTES_PER_DAY * (axis_km / drift.kepler_semi_major_km(np.ones(1))) ** 1.5
    table.accept_if_equal(columns.PERIOD, period_min, _ROUNDING * period_min)
    table.accept_if_equal(columns.SEMI_MAJOR_AXIS, axis_km, _AXIS_TOLERANCE_KM)
    table.accept_if_equal(
        columns.ECCENTRICITY, eccentricity, _ROUNDING * eccentricity + _LAST_DIGIT
    )
