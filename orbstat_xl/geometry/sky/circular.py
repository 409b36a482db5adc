"""The fraction of time that a satellite on a circular orbit spends in an area of a station's sky.

In the long term, the satellite's argument of latitude u and its longitude λ are both uniformly
distributed. So it is in an area of its orbital shell for ∬ du dλ / 2π² of the time. By Green's
theorem, that is |∮ u dλ| / 2π² around the area's outline.

The line integral is found by the adaptive trapezoid rule with Richardson extrapolation. Each
segment of the outline is integrated in one step and in two. Where the two results disagree, the
segment is divided.
"""

import numpy as np

from orbstat_xl.geometry import sphere
from orbstat_xl.geometry.arrays import Floats
from orbstat_xl.geometry.orbits import orbit
from orbstat_xl.geometry.sky.sky_area import OUTLINE_SIDES, SkyArea, shell_lon_rad, shell_sin_lat

MIN_SIN_INCLINATION = 1e-10
"""An equatorial orbit is given this tilt. Where an area's edge lies along the orbit, the satellite
is then inside for half the time, and rounding does not decide. The value is far above rounding
errors, and far below the size of the narrowest beam."""

_FIRST_SEGMENTS = 512
"""With this many segments at first, a sliver of a 10 000th of the area's width is still found."""
_PIECES = 4
"""Into how many pieces a segment is divided. More pieces need fewer rounds, but more points."""
_MAX_ROUNDS = 14
"""After this many rounds a segment is 10⁻¹⁰ of the outline, so it can no longer matter."""
_MAX_SEGMENTS = 100_000
"""Division stops at this many segments more than there were at first, to limit time and memory."""
_SEGMENT_TOLERANCE = 1e-7
"""The error allowed in one segment, as a fraction of the integral. Even 10 000 segments with this
error stay within the 0.1% that is promised."""
_MAX_LON_STEP_RAD = 0.05
"""A segment is divided if a step spans more longitude than this. That happens near a pole, where
the two estimates can agree by chance."""
_ROUNDING = 1e-15
"""The rounding error of one segment's integral. An error as small as this is never refined."""
_NOISE_PER_RAD = 10 * _ROUNDING
"""An integral under this value, for each radian of longitude swept, is only rounding error."""


def fraction_of_time(
    area: SkyArea,
    station_lat_rad: float,
    radius_ratios: Floats,
    sin_inclination: float,
    first_segments: int = _FIRST_SEGMENTS,
) -> Floats:
    """Return the fraction of time that a satellite is in one area, for several orbital radii.

    Each of `radius_ratios` is the Earth's radius divided by an orbit's. Over time, a satellite's
    argument of latitude u and its longitude λ are both uniform. By Green's theorem, the fraction is
    therefore |∮ u dλ| / 2π² around the area's outline, which is integrated adaptively.

    A position on the outline is counted in sides, from 0 to OUTLINE_SIDES. The outline is first cut
    into `first_segments`. More of them find a thinner overlap with the orbit's latitudes.
    """
    sin_inclination = max(sin_inclination, MIN_SIN_INCLINATION)
    shell_count = len(radius_ratios)
    step = OUTLINE_SIDES / first_segments
    shell, segment = np.divmod(np.arange(shell_count * first_segments), first_segments)
    start = segment * step
    max_segments = _MAX_SEGMENTS + len(start)
    integral, swept_rad = np.zeros(shell_count), np.zeros(shell_count)

    for rounds_left in reversed(range(_MAX_ROUNDS)):
        ends_and_middle = start[:, None] + step * np.array([0, 0.5, 1])
        u_rad, lon_steps_rad = _u_and_lon_steps_rad(
            area, ends_and_middle, station_lat_rad, radius_ratios[shell, None], sin_inclination
        )
        in_two_steps = ((u_rad[:, :-1] + u_rad[:, 1:]) * lon_steps_rad).sum(axis=1) / 2
        in_one_step = (u_rad[:, 0] + u_rad[:, 2]) * lon_steps_rad.sum(axis=1) / 2
        difference = in_two_steps - in_one_step

        estimate = np.abs(integral + np.bincount(shell, in_two_steps, shell_count))
        to_divide = np.abs(difference) > _SEGMENT_TOLERANCE * estimate[shell] + _ROUNDING
        to_divide |= np.abs(lon_steps_rad).max(axis=1) > _MAX_LON_STEP_RAD
        to_divide &= rounds_left > 0 and len(start) < max_segments

        extrapolated = in_two_steps + difference / 3
        integral += np.bincount(shell, np.where(to_divide, 0, extrapolated), shell_count)
        lon_span_rad = np.abs(lon_steps_rad).sum(axis=1)
        swept_rad += np.bincount(shell, np.where(to_divide, 0, lon_span_rad), shell_count)
        if not to_divide.any():
            break
        step /= _PIECES
        start = (start[to_divide, None] + step * np.arange(_PIECES)).ravel()
        shell = shell[to_divide].repeat(_PIECES)

    is_above_noise = np.abs(integral) > _NOISE_PER_RAD * np.minimum(swept_rad, 1)
    return np.where(is_above_noise, np.abs(integral) / (2 * np.pi**2), 0.0)


def _u_and_lon_steps_rad(
    area: SkyArea,
    positions: Floats,
    station_lat_rad: float,
    radius_ratio: Floats,
    sin_inclination: float,
) -> tuple[Floats, Floats]:
    """Return the argument of latitude at rows of points on an outline, and the longitude steps.

    The argument of latitude is counted from the pole of the station's hemisphere, the only one that
    can be in view. The line integral then holds even for an outline that goes around that pole.
    """
    azimuth_rad, elevation_rad = area.outline_rad(positions)
    central_rad = sphere.central_angle_rad(elevation_rad, radius_ratio)
    sin_lat = shell_sin_lat(station_lat_rad, azimuth_rad, central_rad)
    pole_rad = np.copysign(np.pi / 2, station_lat_rad)
    u_rad = orbit.argument_of_latitude_rad(sin_lat, sin_inclination) - pole_rad
    lon_steps_rad = np.diff(shell_lon_rad(station_lat_rad, azimuth_rad, central_rad))
    return u_rad, lon_steps_rad - 2 * np.pi * np.round(lon_steps_rad / (2 * np.pi))
