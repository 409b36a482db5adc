"""The choice between the two methods, and what to say of a result that needs care."""

import numpy as np

from orbstat_xl.errors import TooLarge, require, together
from orbstat_xl.geometry.arrays import Floats, Values
from orbstat_xl.itu.long_term import has_fixed_perigee, track_caution
from orbstat_xl.itu.s1257.probability import area_percent, exact_area_percent, sky_area

_NOTABLE = 0.05
_MOST_CIRCULAR, _MOST_ELLIPTICAL = 200_000, 2000


def percent_by_method(
    station_lat_deg: Values,
    elevation_deg: Values,
    azimuth_deg: Values,
    width_deg: Values,
    altitude_km: Values,
    inclination_deg: Values,
    satellites: Values,
    method: str,
    height_deg: Values | None,
    perigee_km: Values | None,
    arg_perigee_deg: Values | None,
) -> Floats:
    """By "itu" or by "exact", for as many areas as a cell should wait for."""
    view = station_lat_deg, elevation_deg, azimuth_deg
    area = *view, width_deg, altitude_km, inclination_deg, satellites, height_deg
    if method == "itu":
        require(
            (perigee_km is None or perigee_km == altitude_km) & (arg_perigee_deg is None),
            'Equation 19 is for circular orbits: use the method "exact" with perigee_km and '
            "arg_perigee_deg.",
        )
        return area_percent(*area)
    count = max(np.size(each) for each in (*area, perigee_km, arg_perigee_deg) if each is not None)
    if count > (most := _MOST_CIRCULAR if perigee_km is None else _MOST_ELLIPTICAL):
        raise TooLarge(
            f'The range has {count} cells, and the method "exact" takes at most {most} such orbits '
            "in one call: use a smaller range."
        )
    return exact_area_percent(*area, perigee_km, arg_perigee_deg)


def area_cautions(
    station_lat_deg: float,
    elevation_deg: float,
    azimuth_deg: float,
    width_deg: float,
    altitude_km: float,
    inclination_deg: float,
    satellites: float,
    method: str,
    height_deg: float | None,
    perigee_km: float | None,
    arg_perigee_deg: float | None,
) -> str | None:
    """Whatever may mislead in one result of `percent_by_method`."""
    cautions, span_deg = [], width_deg
    if height_deg is not None and perigee_km is None and 0 < width_deg < 180:
        middle = np.mean(sky_area(elevation_deg, azimuth_deg, width_deg, height_deg).edges_rad)
        if method == "itu":
            across_deg, span_deg = width_deg, min(width_deg / np.cos(middle), 360)
        else:
            across_deg = width_deg * np.cos(middle)
        if span_deg > 1.01 * across_deg:
            cautions.append(
                f'a rectangle\'s width is an angle across the sky for "itu", but a span of azimuth '
                f'for "exact". Here, {across_deg:.4g}° for "itu" is {span_deg:.4g}° for "exact".'
            )
    view = station_lat_deg, elevation_deg, azimuth_deg
    rest = altitude_km, inclination_deg, satellites, height_deg
    given, alike = (*view, width_deg, *rest), (*view, span_deg, *rest)
    exact = float(exact_area_percent(*alike, perigee_km, arg_perigee_deg))
    shown = float(area_percent(*given)) if method == "itu" else exact
    if abs(shown - exact) > _NOTABLE * exact + 1e-12:
        cautions.append(
            f"the Recommendation's formula gives {shown:.4g}%, but the exact probability is "
            f'{exact:.4g}%: use the method "exact".'
        )
    elif shown > 100:
        cautions.append("N·P is the mean number of satellites in the area, so it can pass 100%.")
    elliptical = perigee_km is not None and perigee_km < altitude_km
    if elliptical and arg_perigee_deg is None and has_fixed_perigee(inclination_deg):
        cautions.append(
            "this is the mean over all arguments of perigee, but at this inclination the perigee "
            "stays where it is: give arg_perigee_deg."
        )
    if repeating := track_caution(altitude_km, perigee_km):
        cautions.append(repeating)
    return together(cautions)
