"""The azimuths in which a satellite can be seen, and those in which it is seen most often.

This is Appendix 3, § 5.
"""

import numpy as np

from orbstat_xl.api import public
from orbstat_xl.errors import NoAnswer, show
from orbstat_xl.geometry import sphere
from orbstat_xl.itu.quantities import (
    ALTITUDE,
    INCLINATION,
    LATITUDE,
    VISIBLE_ELEVATION,
    Quantity,
    checked,
)
from orbstat_xl.itu.s1257.basics import radius_ratio

INDEX = Quantity("", 1, 999, whole=True)

_ROUNDING = 1e-12
"""Sines or cosines that differ by less than this are equal."""
_AZIMUTH_DECIMALS = 9
"""Azimuths that agree to this many decimals of a degree count as one."""
_QUANTITIES = {
    "station_lat_deg": LATITUDE,
    "elevation_deg": VISIBLE_ELEVATION,
    "altitude_km": ALTITUDE,
    "inclination_deg": INCLINATION,
}


@public
@checked(**_QUANTITIES)
def visible_azimuths(
    station_lat_deg: float, elevation_deg: float, altitude_km: float, inclination_deg: float
) -> str:
    """Return whether a satellite can be seen at an elevation in all azimuths, in some, or in none.

    Parameters
    ----------
    station_lat_deg
        Latitude L0 of the station, in degrees.
    elevation_deg
        Elevation of the line of sight, from 0 to 90 degrees.
    altitude_km
        Altitude of the circular orbit, in km.
    inclination_deg
        Inclination i of the orbit, in degrees.

    Returns
    -------
    str
        "all", "some" or "none".

    Raises
    ------
    OutOfRange
        If an argument is outside its range.

    Notes
    -----
    The satellite can be seen where the latitude of equation 27 is within the orbit's. Unlike the
    test of i against |L0| + θ in Appendix 3, § 5, this also holds for a view over a pole.
    """
    mean, amplitude = _sin_lat_terms(station_lat_deg, elevation_deg, altitude_km)
    max_sin_lat = np.sin(np.radians(inclination_deg)) + _ROUNDING
    if abs(mean) - amplitude > max_sin_lat:
        return "none"
    return "all" if abs(mean) + amplitude <= max_sin_lat else "some"


@public
@checked(**_QUANTITIES)
def worst_azimuths_deg(
    station_lat_deg: float, elevation_deg: float, altitude_km: float, inclination_deg: float
) -> list[float]:
    """Return the azimuths in which the probability of seeing a satellite has a maximum.

    Parameters
    ----------
    station_lat_deg
        Latitude L0 of the station, in degrees.
    elevation_deg
        Elevation of the line of sight, from 0 to 90 degrees.
    altitude_km
        Altitude of the circular orbit, in km.
    inclination_deg
        Inclination i of the orbit, in degrees.

    Returns
    -------
    list of float
        The azimuths of the highest maxima in degrees, in ascending order, and then that of any
        lower maximum at 0° or 180°. The list is empty if the satellite is never seen at this
        elevation, or if all azimuths are equally likely.

    Raises
    ------
    OutOfRange
        If an argument is outside its range.

    Notes
    -----
    The highest maxima are where the line of sight meets the orbit's highest latitude:
    cos Λ = (±sin i − cos θ·sin L0) / (sin θ·cos L0), and 360° − Λ (equations 28 and 29).
    """
    mean, amplitude = _sin_lat_terms(station_lat_deg, elevation_deg, altitude_km)
    if amplitude < _ROUNDING:
        return []
    max_sin_lat = np.sin(np.radians(inclination_deg))

    # The probability grows with |L|. So it has a maximum due north if L is positive there, and one
    # due south if L is negative there.
    poleward_sin_lat = {0.0: amplitude + mean, 180.0: amplitude - mean}
    on_meridian = [
        azimuth_deg
        for azimuth_deg, sin_lat in poleward_sin_lat.items()
        if _ROUNDING < sin_lat <= max_sin_lat + _ROUNDING
    ]
    if visible_azimuths(station_lat_deg, elevation_deg, altitude_km, inclination_deg) == "all":
        return sorted(on_meridian, key=lambda azimuth_deg: -poleward_sin_lat[azimuth_deg])

    highest = set()
    for sin_lat in (max_sin_lat, -max_sin_lat):
        cos_azimuth = (sin_lat - mean) / amplitude
        if abs(cos_azimuth) <= 1 + _ROUNDING:
            east_deg = float(np.degrees(sphere.arccos(cos_azimuth)))
            highest |= {round(side % 360, _AZIMUTH_DECIMALS) for side in (east_deg, -east_deg)}
    lower = [side for side in on_meridian if poleward_sin_lat[side] < max_sin_lat - _ROUNDING]
    return sorted(highest) + lower


@public
@checked(index=INDEX)
def worst_azimuth_deg(
    station_lat_deg: float,
    elevation_deg: float,
    altitude_km: float,
    inclination_deg: float,
    index: float = 1,
) -> float:
    """Return one azimuth in which the probability of seeing a satellite has a maximum.

    Parameters
    ----------
    station_lat_deg
        Latitude L0 of the station, in degrees.
    elevation_deg
        Elevation of the line of sight, from 0 to 90 degrees.
    altitude_km
        Altitude of the circular orbit, in km.
    inclination_deg
        Inclination i of the orbit, in degrees.
    index
        Which azimuth to return from the list of `worst_azimuths_deg`, counted from 1.

    Returns
    -------
    float
        The azimuth in degrees from north.

    Raises
    ------
    OutOfRange
        If an argument is outside its range.
    NoAnswer
        If there are fewer such azimuths than `index`.

    Notes
    -----
    The azimuths are those of equations 28 and 29, and then any lower maximum at 0° or 180°.
    """
    geometry = station_lat_deg, elevation_deg, altitude_km, inclination_deg
    azimuths_deg = worst_azimuths_deg(*geometry)
    if index <= len(azimuths_deg):
        return azimuths_deg[int(index) - 1]
    if azimuths_deg:
        raise NoAnswer(
            f"index is {show(index)}, but the last worst azimuth is number {len(azimuths_deg)}."
        )
    if visible_azimuths(*geometry) == "none":
        raise NoAnswer("There is no worst azimuth: the satellite is never seen at this elevation.")
    raise NoAnswer(
        "There is no worst azimuth: from this station, all azimuths give the same probability."
    )


def _sin_lat_terms(
    station_lat_deg: float, elevation_deg: float, altitude_km: float
) -> tuple[float, float]:
    """Return the two constants of equation 27, written as sin L = mean + amplitude·cos Λ.

    Parameters
    ----------
    station_lat_deg
        Latitude L0 of the station, in degrees.
    elevation_deg
        Elevation of the line of sight, from 0 to 90 degrees.
    altitude_km
        Altitude of the circular orbit, in km.
    """
    central_rad = sphere.central_angle_rad(np.radians(elevation_deg), radius_ratio(altitude_km))
    station_lat_rad = np.radians(station_lat_deg)
    mean = float(np.cos(central_rad) * np.sin(station_lat_rad))
    amplitude = abs(float(np.sin(central_rad) * np.cos(station_lat_rad)))
    return mean, amplitude
