"""AREA_PROB as cells use it: the choice of method by a word, and ORB_CHECK's warnings."""

import numpy as np

from orbstat_xl.errors import OutOfRange, TooLarge, require, together
from orbstat_xl.geometry.arrays import Values
from orbstat_xl.itu.long_term import has_fixed_perigee
from orbstat_xl.itu.s1257 import FormulaNotValid, area_percent, exact_area_percent
from orbstat_xl.itu.s1257.formula import sky_area
from orbstat_xl.sheet.wording.long_term import repeating_track_warning

_MAX_CIRCULAR_ORBITS = 200_000
_MAX_ELLIPTICAL_ORBITS = 2000
"""The limits on the exact integrals in one call. Each keeps the wait to a minute or two."""
_NOTABLE_ERROR = 0.05
"""The formula gets a warning if it differs from the exact result by more than this fraction."""
_ROUNDING_PERCENT = 1e-12
"""Two results that differ by less than this percentage of time are equal."""
_NOTABLE_WIDTH_RATIO = 1.01
"""A rectangle gets a warning if the two meanings of its width differ by more than this ratio."""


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
) -> Values:
    """Return the percentage of time in an area of sky, by the method "itu" or "exact".

    The other arguments are those of `exact_area_percent`.
    """
    centre = station_lat_deg, elevation_deg, azimuth_deg
    shared = *centre, width_deg, altitude_km, inclination_deg, satellites, height_deg
    if method == "exact":
        arguments = (*shared, perigee_km, arg_perigee_deg)
        cell_count = max(np.size(values) for values in arguments if values is not None)
        max_count = _MAX_CIRCULAR_ORBITS if perigee_km is None else _MAX_ELLIPTICAL_ORBITS
        if cell_count > max_count:
            raise TooLarge(
                f'The range has {cell_count} cells, and the method "exact" takes at most '
                f"{max_count} such orbits in one call: use a smaller range."
            )
        return exact_area_percent(*arguments)

    require(
        (perigee_km is None or perigee_km == altitude_km) & (arg_perigee_deg is None),
        'Equation 19 is for circular orbits: use the method "exact" with perigee_km and '
        "arg_perigee_deg.",
    )
    try:
        return area_percent(*shared)
    except FormulaNotValid as failure:
        refusal = OutOfRange(f'{failure.reason}: use the method "exact".')
        refusal.mask = failure.mask
        raise refusal from None


def area_warnings(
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
    """Return the warnings about one result of `percent_by_method`, which has the same arguments."""
    azimuth_span_deg, about_width = width_deg, None
    if height_deg is not None and perigee_km is None and 0 < width_deg < 180:
        across_deg, azimuth_span_deg = _two_widths_deg(method, elevation_deg, width_deg, height_deg)
        about_width = _width_warning(across_deg, azimuth_span_deg)

    centre = station_lat_deg, elevation_deg, azimuth_deg
    constellation = altitude_km, inclination_deg, satellites
    for_exact = *centre, azimuth_span_deg, *constellation, height_deg, perigee_km, arg_perigee_deg
    for_formula = *centre, width_deg, *constellation, height_deg
    exact = exact_area_percent(*for_exact)
    shown = area_percent(*for_formula) if method == "itu" else exact

    about_perigee = None
    is_elliptical = perigee_km is not None and perigee_km < altitude_km
    if is_elliptical and arg_perigee_deg is None and has_fixed_perigee(inclination_deg):
        about_perigee = (
            "this is the mean over all arguments of perigee, but at this inclination the perigee "
            "stays where it is: give arg_perigee_deg."
        )
    about_result = _result_warning(float(shown), float(exact))
    about_track = repeating_track_warning(altitude_km, perigee_km)
    return together([about_width, about_result, about_perigee, about_track])


def _two_widths_deg(
    method: str, elevation_deg: float, width_deg: float, height_deg: float
) -> tuple[float, float]:
    """Return a rectangle's width as an angle across the sky, and as a span of azimuth.

    `width_deg` is the first of these for the method "itu", and the second for "exact".
    """
    limits_rad = sky_area(elevation_deg, 0.0, width_deg, height_deg).elevation_limits_rad
    cos_elevation = np.cos(np.mean(limits_rad))
    if method == "itu":
        return width_deg, min(width_deg / cos_elevation, 360)
    return width_deg * cos_elevation, width_deg


def _width_warning(across_deg: float, azimuth_span_deg: float) -> str | None:
    """Return a warning if the two methods need different widths for the same rectangle."""
    if azimuth_span_deg <= _NOTABLE_WIDTH_RATIO * across_deg:
        return None
    return (
        'a rectangle\'s width is an angle across the sky for "itu", but a span of azimuth for '
        f'"exact". Here, {across_deg:.4g}° for "itu" is {azimuth_span_deg:.4g}° for "exact".'
    )


def _result_warning(shown_percent: float, exact_percent: float) -> str | None:
    """Return a warning if the result in the cell is far from the exact one, or is above 100%."""
    if abs(shown_percent - exact_percent) > _NOTABLE_ERROR * exact_percent + _ROUNDING_PERCENT:
        return (
            f"the Recommendation's formula gives {shown_percent:.4g}%, but the exact probability "
            f'is {exact_percent:.4g}%: use the method "exact".'
        )
    if shown_percent > 100:
        return "N·P is the mean number of satellites in the area, so it can exceed 100%."
    return None
