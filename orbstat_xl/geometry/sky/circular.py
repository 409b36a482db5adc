"""The fraction of time that a satellite on a circular orbit spends in an area of a station's sky.

In the long term, the satellite's argument of latitude u and its longitude λ are both uniformly
distributed. So it is in an area of its orbital shell for ∬ du dλ / 2π² of the time. By Green's
theorem, that is |∮ u dλ| / 2π² around the area's outline.

The line integral is found by the adaptive trapezoid rule with Richardson extrapolation. Each
segment of the outline is integrated in one step and in two. Where the two results disagree, the
segment is divided. Many cases are integrated in the same arrays, and none affects another's result.
"""

from typing import NamedTuple

import numpy as np

from orbstat_xl.geometry import sphere
from orbstat_xl.geometry.arrays import Floats, Ints, Values
from orbstat_xl.geometry.orbits import orbit
from orbstat_xl.geometry.sky.sky_area import OUTLINE_SIDES, SkyArea, shell_sin_lat_and_lon_rad

MIN_SIN_INCLINATION = 1e-10
"""An equatorial orbit is given this tilt. Where an area's edge lies along the orbit, the satellite
is then inside for half the time, and rounding does not decide. The value is far above rounding
errors, and far below the size of the narrowest beam."""

_FIRST_SEGMENTS = 512
"""With this many segments at first, a sliver of a 10 000th of the area's width is still found."""
_FIRST_SEGMENTS_PER_BLOCK = 16_384
"""Cases are taken in blocks with this many first segments. Smaller blocks need more calls of numpy,
and larger ones do not fit in the processor's cache."""
_PIECES = 4
"""Into how many pieces a segment is divided. More pieces need fewer rounds, but more points."""
_MAX_ROUNDS = 14
"""After this many rounds a segment is 10⁻¹⁰ of the outline, so it can no longer matter."""
_MAX_SEGMENTS = 100_000
"""Division stops for a case that has this many segments in one round, to limit time and memory."""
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


class _Cases(NamedTuple):
    """Areas with their stations and orbits. Each number is shared, or is given for each case."""

    area: SkyArea
    station_lat_rad: Values
    radius_ratio: Values
    sin_inclination: Values

    def select(self, index: Ints) -> "_Cases":
        """Return the cases with these flat indices. Each array gets the shape of `index`."""

        def take(values: Values) -> Values:
            return np.take(values, index) if np.ndim(values) else values

        area, *station_and_orbit = self
        height_rad = None if area.height_rad is None else take(area.height_rad)
        centre_rad = take(area.elevation_rad), take(area.azimuth_rad)
        selected_area = SkyArea(*centre_rad, take(area.width_rad), height_rad)
        return _Cases(selected_area, *map(take, station_and_orbit))


class _Segments(NamedTuple):
    """The integral of u dλ along some segments of outlines."""

    in_two_steps: Floats
    """The result of the trapezoid rule with two steps."""
    correction: Floats
    """That result, less the result with one step."""
    lon_steps_rad: tuple[Floats, Floats]
    """The size of the first and of the second step in longitude, without their signs."""


def fraction_of_time(
    area: SkyArea,
    station_lat_rad: Values,
    radius_ratio: Values,
    sin_inclination: Values,
    first_segments: int = _FIRST_SEGMENTS,
) -> Floats:
    """Return the fraction of time that a satellite is in an area of sky, for one case or many.

    Each number, also in `area`, is either shared by all the cases, or is a 1-D array with an
    element for each case. The result is always a 1-D array.

    Parameters
    ----------
    area
        The area of sky.
    station_lat_rad
        Latitude of the station, in radians.
    radius_ratio
        The Earth's radius, divided by that of the orbit.
    sin_inclination
        The sine of the orbit's inclination.
    first_segments
        The outline is first cut into so many segments. More of them find a thinner overlap with the
        orbit's latitudes.
    """
    sin_inclination = np.maximum(sin_inclination, MIN_SIN_INCLINATION)
    cases = _Cases(area, station_lat_rad, radius_ratio, sin_inclination)
    numbers = (values for values in (*area, *cases[1:]) if values is not None)
    case_count = np.broadcast(*numbers).size
    block_length = max(_FIRST_SEGMENTS_PER_BLOCK // first_segments, 1)
    fractions = np.empty(case_count)
    for start in range(0, case_count, block_length):
        block = np.arange(start, min(start + block_length, case_count))
        integrals = _integrate_outlines(cases.select(block), len(block), first_segments)
        fractions[block] = integrals / (2 * np.pi**2)
    return fractions


def _integrate_outlines(cases: _Cases, case_count: int, first_segments: int) -> Floats:
    """Return |∮ u dλ| around the outline of each case, or 0 where that is only rounding error.

    A position on an outline runs from 0 to OUTLINE_SIDES. Each round takes some stretches of the
    outlines, and cuts each one into a row of equal segments. In the first round, a stretch is a
    whole outline. In later rounds, it is a segment that was not accurate enough.
    """
    case, start = np.arange(case_count), np.zeros(1)  # For each stretch: its case, and its start.
    segments_per_stretch, segment_length = first_segments, OUTLINE_SIDES / first_segments
    integral, swept_rad = np.zeros(case_count), np.zeros(case_count)

    def sum_for_each_case(by_segment: Floats) -> Floats:
        return np.asarray(np.bincount(case, by_segment.sum(axis=1), case_count))

    for rounds_left in reversed(range(_MAX_ROUNDS)):
        ends_and_middles = segment_length / 2 * np.arange(2 * segments_per_stretch + 1)
        positions = start[:, None] + ends_and_middles
        segments = _integrate_segments(cases.select(case[:, None]), positions)

        estimate = np.abs(integral + sum_for_each_case(segments.in_two_steps))
        tolerance = _SEGMENT_TOLERANCE * estimate[case, None] + _ROUNDING
        to_divide = np.abs(segments.correction) > tolerance
        to_divide |= np.maximum(*segments.lon_steps_rad) > _MAX_LON_STEP_RAD
        has_room = np.bincount(case) * segments_per_stretch < _MAX_SEGMENTS
        to_divide &= has_room[case, None] & (rounds_left > 0)

        extrapolated = segments.in_two_steps + segments.correction / 3
        integral += sum_for_each_case(extrapolated * ~to_divide)
        swept_rad += sum_for_each_case(np.add(*segments.lon_steps_rad) * ~to_divide)

        stretch, segment = np.nonzero(to_divide)
        if not stretch.size:
            break
        start = np.broadcast_to(start, case.shape)[stretch] + segment_length * segment
        case = case[stretch]
        segments_per_stretch, segment_length = _PIECES, segment_length / _PIECES

    is_above_noise = np.abs(integral) > _NOISE_PER_RAD * np.minimum(swept_rad, 1)
    return np.where(is_above_noise, np.abs(integral), 0.0)


def _integrate_segments(cases: _Cases, positions: Floats) -> _Segments:
    """Return the integral of u dλ along rows of segments, with one row for each of the cases.

    A row of `positions` holds the start of its first segment, and then the middle and the end of
    each segment. The argument of latitude u is counted from the pole of the station's hemisphere,
    the only one that can be in view. The integral then holds even for an outline around that pole.
    """
    azimuth_rad, elevation_rad = cases.area.outline_rad(positions)
    central_rad = sphere.central_angle_rad(elevation_rad, cases.radius_ratio)
    sin_lat, lon_rad = shell_sin_lat_and_lon_rad(cases.station_lat_rad, azimuth_rad, central_rad)
    pole_rad = np.copysign(np.pi / 2, cases.station_lat_rad)
    u_rad = orbit.argument_of_latitude_rad(sin_lat, cases.sin_inclination) - pole_rad
    steps_rad = np.diff(np.broadcast_to(lon_rad, u_rad.shape))
    steps_rad -= 2 * np.pi * np.round(steps_rad / (2 * np.pi))

    at_start, at_middle, at_end = u_rad[:, :-1:2], u_rad[:, 1::2], u_rad[:, 2::2]
    first_rad, second_rad = steps_rad[:, ::2], steps_rad[:, 1::2]
    in_two_steps = ((at_start + at_middle) * first_rad + (at_middle + at_end) * second_rad) / 2
    in_one_step = (at_start + at_end) * (first_rad + second_rad) / 2
    lon_steps_rad = np.abs(first_rad), np.abs(second_rad)
    return _Segments(in_two_steps, in_two_steps - in_one_step, lon_steps_rad)
