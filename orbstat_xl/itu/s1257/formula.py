"""The Recommendation's formula for the probability of a satellite in an area of sky.

This is equations 19 to 27, in Appendices 2 and 3. The area is projected onto the orbital shell, and
the satellite's probability density at its centre is taken for all of it.
"""

from typing import Any, NamedTuple

import numpy as np

from orbstat_xl.api import public
from orbstat_xl.errors import OutOfRange, require
from orbstat_xl.geometry import sphere
from orbstat_xl.geometry.arrays import Bools, Floats, Values
from orbstat_xl.geometry.orbits import orbit
from orbstat_xl.geometry.sky.sky_area import OUTLINE_SIDES, SkyArea, shell_sin_lat
from orbstat_xl.itu.quantities import (
    ALTITUDE,
    ANGLE,
    ELEVATION,
    INCLINATION,
    LATITUDE,
    Quantity,
    checked,
)
from orbstat_xl.itu.s1257.basics import SATELLITES, radius_ratio

WIDTH = Quantity("deg", 0, 360)
HEIGHT = Quantity("deg", 0, 180)
AREA_QUANTITIES = {
    "station_lat_deg": LATITUDE,
    "elevation_deg": ELEVATION,
    "azimuth_deg": ANGLE,
    "width_deg": WIDTH,
    "altitude_km": ALTITUDE,
    "inclination_deg": INCLINATION,
    "satellites": SATELLITES,
    "height_deg": HEIGHT,
}
"""The quantity of each argument that describes the station, the area or the constellation."""

_OUTLINE_POSITIONS = np.linspace(0, OUTLINE_SIDES, 129)[:, None]
"""The points of an outline that are tested for being within the orbit's latitudes. With 128 steps,
they come within 0.1% of the area's width of its extreme latitude."""
_AREAS_PER_BLOCK = 2000
"""The areas whose outlines are tested at once. Each array then takes 2 MB."""
_SHORT_OF_ZENITH_RAD = 1e-7
"""Equation 24 is 0/0 at the zenith, so an area that is centred there is lowered by this angle."""
_MIN_VISIBLE_FRACTION = 1e-9
"""This avoids a division by zero for a circle that is wholly below the horizon."""


class FormulaNotValid(OutOfRange):
    """The Recommendation's formula does not apply to an area, but `exact_area_percent` does.

    Parameters
    ----------
    reason
        Why the formula does not apply, as a sentence without its full stop.
    """

    def __init__(self, reason: str) -> None:
        super().__init__(reason)
        self.reason = reason

    def __str__(self) -> str:
        return f"{self.reason}: use exact_area_percent."


class _ShellPatch(NamedTuple):
    """The projection of an area of sky onto the orbital shell."""

    size_sr: Floats
    """Its size A, as a solid angle at the Earth's centre."""
    centre_rad: Floats
    """The central angle θc from the station to its middle."""
    length_rad: Floats
    """The central angle Δθε between its near and its far edge."""


def sky_area(
    elevation_deg: Values, azimuth_deg: Values, width_deg: Values, height_deg: Values | None = None
) -> SkyArea:
    """Return a circle or a rectangle of sky, from angles in degrees.

    Parameters
    ----------
    elevation_deg, azimuth_deg
        Direction of the centre.
    width_deg
        Diameter of a circle, or width of a rectangle.
    height_deg
        Height of a rectangle, or None for a circle.
    """
    return SkyArea(
        np.radians(elevation_deg),
        np.radians(azimuth_deg % 360),
        np.radians(width_deg),
        None if height_deg is None else np.radians(height_deg),
    )


@public
@checked(**AREA_QUANTITIES)
def area_percent(
    station_lat_deg: Values,
    elevation_deg: Values,
    azimuth_deg: Values,
    width_deg: Values,
    altitude_km: Values,
    inclination_deg: Values,
    satellites: Values = 1.0,
    height_deg: Values | None = None,
) -> Values:
    """Return the percentage of time that a satellite is in an area of sky, by the ITU's formula.

    Parameters
    ----------
    station_lat_deg
        Latitude L0 of the station, in degrees.
    elevation_deg, azimuth_deg
        Direction of the area's centre, in degrees. Only the sky above the horizon counts.
    width_deg
        Diameter of a circle, or width of a rectangle as an angle across the sky, in degrees.
    altitude_km
        Altitude of the circular orbit, in km.
    inclination_deg
        Inclination i of the orbit, in degrees.
    satellites
        Number N of satellites that have such an orbit.
    height_deg
        Height of a rectangle, in degrees of elevation. By default, the area is a circle.

    Returns
    -------
    float or array
        N·P in percent. It is 0 if the whole area is beyond the latitudes that the orbit reaches.

    Raises
    ------
    OutOfRange
        If an argument is outside its range.
    FormulaNotValid
        If the area is 180° wide or more, if its centre is beyond the orbit's latitudes but a part
        of it is not, or if one satellite would be in it for over 100% of the time.

    Notes
    -----
    P = A / (2π²·√(sin²i − sin²L)) (equation 19). A is the size of the area on the orbital shell
    (equations 22 to 26), and L is the latitude of its centre (equation 27).
    """
    require(
        width_deg < 180,
        "width_deg is {}, too wide for equation 24",
        width_deg,
        error=FormulaNotValid,
    )
    area = sky_area(elevation_deg, azimuth_deg, width_deg, height_deg)
    station_lat_rad, ratio = np.radians(station_lat_deg), radius_ratio(altitude_km)
    sin_inclination = np.sin(np.radians(inclination_deg))
    patch = _project_onto_shell(area, ratio)
    sin_lat = shell_sin_lat(station_lat_rad, area.azimuth_rad, patch.centre_rad)  # equation 27
    root = orbit.sin_latitude_rate(sin_lat, sin_inclination)  # 0 beyond the orbit's latitudes

    if not np.all(root):
        is_near = np.abs(sin_lat) - sin_inclination <= _max_extent_rad(area, patch)
        to_test = (root == 0) & (patch.size_sr > 0) & is_near
        require(
            ~_orbit_reaches_outline(area, station_lat_rad, ratio, sin_inclination, to_test),
            "The area's centre is at or beyond the highest latitude for inclination_deg {}, but "
            "part of the area is not, and equation 19 fails there",
            inclination_deg,
            error=FormulaNotValid,
        )
    probability = patch.size_sr / (2 * np.pi**2 * np.where(root > 0, root, np.inf))  # equation 19
    require(
        probability <= 1,
        "Equation 19 gives one satellite {}% of the time, which is impossible",
        np.round(100 * probability),
        error=FormulaNotValid,
    )
    return np.asarray(100 * satellites * probability)


def _project_onto_shell(area: SkyArea, ratio: Values) -> _ShellPatch:
    """Return an area's projection onto the shell with the radius ratio k (equations 22 to 26)."""
    low_rad, high_rad = area.elevation_limits_rad
    filled_fraction: Values = 1.0
    if area.height_rad is None:
        # The top of a circle may be past the zenith.
        high_rad = np.maximum(area.elevation_rad + area.width_rad / 2, 0.0)
        filled_fraction = np.pi / 4  # equation 26
        if not np.all(low_rad):
            filled_fraction = _segment_fill(high_rad - low_rad, area.width_rad)

    middle_rad = (low_rad + high_rad) / 2
    lowered_rad = np.maximum(middle_rad - (np.pi / 2 - _SHORT_OF_ZENITH_RAD), 0)
    far_rad = sphere.central_angle_rad(low_rad - lowered_rad, ratio)  # equation 22
    near_rad = sphere.central_angle_rad(high_rad - lowered_rad, ratio)
    length_rad, centre_rad = far_rad - near_rad, (far_rad + near_rad) / 2  # equation 23
    tan_half_width = np.tan(area.width_rad / 2) * np.sin(centre_rad)
    half_width_rad = np.arctan(tan_half_width / np.cos(middle_rad - lowered_rad))  # equation 24
    return _ShellPatch(filled_fraction * length_rad * 2 * half_width_rad, centre_rad, length_rad)


def _segment_fill(height_rad: Floats, diameter_rad: Values) -> Floats:
    """Return the area of a circle's segment above the horizon, divided by height times diameter."""
    visible = np.clip(height_rad / np.maximum(diameter_rad, sphere.TINY), _MIN_VISIBLE_FRACTION, 1)
    chord_offset = 1 - 2 * visible  # from the circle's centre to the horizon, in radii
    segment = np.arccos(chord_offset) - chord_offset * np.sqrt(1 - chord_offset**2)
    return np.asarray(np.maximum(segment, 0) / (4 * visible))


def _max_extent_rad(area: SkyArea, patch: _ShellPatch) -> Floats:
    """Return an upper bound on the central angle from a patch's middle to any of its points."""
    _, high_rad = area.elevation_limits_rad
    max_azimuth_span_rad = area.width_rad / np.cos(high_rad)
    max_width_rad = max_azimuth_span_rad * np.sin(patch.centre_rad + patch.length_rad / 2)
    return np.asarray(patch.length_rad + max_width_rad)


def _orbit_reaches_outline(
    area: SkyArea, station_lat_rad: Values, ratio: Values, sin_inclination: Values, to_test: Bools
) -> Bools:
    """Return whether some point of each area's outline is within the latitudes of its orbit.

    Parameters
    ----------
    area
        The areas of sky.
    station_lat_rad
        Latitude of each station, in radians.
    ratio, sin_inclination
        The radius ratio k of each orbit, and the sine of its inclination.
    to_test
        Which areas to test. For the others, the result is false.
    """
    reaches = np.zeros(np.shape(to_test), dtype=bool)
    if not np.any(to_test):
        return reaches
    indices = np.flatnonzero(to_test)
    for block in np.array_split(indices, 1 + len(indices) // _AREAS_PER_BLOCK):
        selected: list[Any] = [
            None if values is None else np.broadcast_to(values, reaches.shape).flat[block]
            for values in (*area, station_lat_rad, ratio, sin_inclination)
        ]
        *area_fields, block_lat_rad, block_ratio, max_sin_lat = selected
        azimuth_rad, elevation_rad = SkyArea(*area_fields).outline_rad(_OUTLINE_POSITIONS)
        central_rad = sphere.central_angle_rad(elevation_rad, block_ratio)
        sin_lat = shell_sin_lat(block_lat_rad, azimuth_rad, central_rad)
        is_beyond = (sin_lat.min(axis=0) > max_sin_lat) | (sin_lat.max(axis=0) < -max_sin_lat)
        reaches.flat[block] = ~is_beyond
    return reaches
