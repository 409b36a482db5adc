"""Appendix 3, § 5: in which azimuths a satellite can be seen, and where it lingers most."""

import numpy as np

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
from orbstat_xl.itu.s1257.probability import radius_ratio

INDEX = Quantity("", 1, 999, whole=True)

_ROUNDING = 1e-12
_checked_view = checked(
    station_lat_deg=LATITUDE,
    elevation_deg=VISIBLE_ELEVATION,
    altitude_km=ALTITUDE,
    inclination_deg=INCLINATION,
)


def _ring(station_lat_deg: float, elevation_deg: float, altitude_km: float) -> tuple[float, float]:
    """Equation 27 as sin L = middle + swing·cos Λ."""
    theta = sphere.central_angle_rad(np.radians(elevation_deg), radius_ratio(altitude_km))
    lat = np.radians(station_lat_deg)
    return float(np.cos(theta) * np.sin(lat)), abs(float(np.sin(theta) * np.cos(lat)))


@_checked_view
def visible_azimuths(
    station_lat_deg: float, elevation_deg: float, altitude_km: float, inclination_deg: float
) -> str:
    """ "none", "some" or "all". Unlike the text's |L0| + θ, this holds for a view over the pole."""
    middle, swing = _ring(station_lat_deg, elevation_deg, altitude_km)
    limit = np.sin(np.radians(inclination_deg)) + _ROUNDING
    if abs(middle) - swing > limit:
        return "none"
    return "all" if abs(middle) + swing <= limit else "some"


@_checked_view
def worst_azimuths_deg(
    station_lat_deg: float, elevation_deg: float, altitude_km: float, inclination_deg: float
) -> list[float]:
    """The greatest maxima, ascending (equations 28 and 29), then any lesser one at 0° or 180°.

    None if it is never seen, or if all azimuths are alike.
    """
    middle, swing = _ring(station_lat_deg, elevation_deg, altitude_km)
    if swing < _ROUNDING:
        return []
    limit = np.sin(np.radians(inclination_deg))
    # The probability grows with |L|, which peaks due north or south if L has that sign there.
    peaks = {0.0: swing + middle, 180.0: swing - middle}
    meridian = [each for each in peaks if _ROUNDING < peaks[each] <= limit + _ROUNDING]
    if visible_azimuths(station_lat_deg, elevation_deg, altitude_km, inclination_deg) == "all":
        return sorted(meridian, key=lambda each: -peaks[each])  # case b
    cosines = [(sign * limit - middle) / swing for sign in (1, -1)]
    eastward = [np.degrees(sphere.arccos(each)) for each in cosines if abs(each) <= 1 + _ROUNDING]
    greatest = sorted({round(float(side * each % 360), 9) for each in eastward for side in (1, -1)})
    return greatest + [each for each in meridian if peaks[each] < limit - _ROUNDING]


@checked(index=INDEX)
def worst_azimuth_deg(
    station_lat_deg: float,
    elevation_deg: float,
    altitude_km: float,
    inclination_deg: float,
    index: float = 1,
) -> float:
    """One of `worst_azimuths_deg`, counted from 1."""
    view = station_lat_deg, elevation_deg, altitude_km, inclination_deg
    found = worst_azimuths_deg(*view)
    if index <= len(found):
        return found[int(index) - 1]
    if found:
        raise NoAnswer(
            f"index is {show(index)}, but the last worst azimuth is number {len(found)}."
        )
    never = visible_azimuths(*view) == "none"
    why = "the satellite is never seen at this elevation" if never else "all are alike from here"
    raise NoAnswer(f"There is no worst azimuth: {why}.")
