"""The few earth stations at which the worst case can lie, for one position of the HEO satellite.

These candidates follow from geometry, so that a search needs no grid of stations. They are
calculated in a local frame. Its origin O is the Earth's centre, the GSO satellite G lies on its x
axis, and the HEO satellite s lies in its xy plane, at the angle γ from G.

Angles named `from_gso_rad` and `from_heo_rad` are measured at O, from a satellite to a station.
`coverage_rad` is the largest such angle at which a station sees G high enough.
"""

from typing import NamedTuple

import numpy as np

from orbstat_xl.geometry import sphere
from orbstat_xl.geometry.arrays import Floats, Ints, Values
from orbstat_xl.geometry.orbits.orbit import GSO_RADIUS_KM
from orbstat_xl.itu.basics import EARTH_RADIUS_KM
from orbstat_xl.itu.s1713.view import StationView, gso_coverage_rad, heo_coverage_rad

_MIN_SINE = 1e-200
"""Avoids a division by zero when both satellites lie on one line through the Earth's centre."""

_MIN_Z_SQUARED = 1e-13
"""A smaller z² is a rounding error, so the station is put exactly in the plane OsG."""

_MILLIMETRE_DECIMALS = 6
"""The decimals of a kilometre that keep a millimetre."""


class CandidateStations(NamedTuple):
    """Stations as unit vectors in the local frame, with the candidates along the first axis."""

    x: Floats
    y: Floats
    z: Floats
    radius_km: Floats
    """The distance of the HEO satellite from the Earth's centre."""
    gamma_rad: Floats
    """The angle γ between the two satellites, at the Earth's centre."""

    def view(self, coverage_rad: Values) -> StationView:
        """Return how each station sees the two satellites.

        A station is feasible if it sees the HEO satellite, and lies within `coverage_rad` of the
        GSO satellite's sub-satellite point.
        """
        # Lengths are in Earth radii. The products of the vectors Es and EG are written out by
        # components, since the searches spend most of their time here.
        x, y, z = self.x, self.y, self.z
        gso_x, heo_radius = GSO_RADIUS_KM / EARTH_RADIUS_KM, self.radius_km / EARTH_RADIUS_KM
        heo_x, heo_y = heo_radius * np.cos(self.gamma_rad), heo_radius * np.sin(self.gamma_rad)
        heo_along_zenith = x * heo_x + y * heo_y

        cross_z = y * (gso_x - heo_x) - heo_y * (gso_x - x)
        cross_length = np.sqrt(cross_z**2 + z**2 * ((gso_x - heo_x) ** 2 + heo_y**2))
        dot_product = gso_x * (heo_x - x) - heo_along_zenith + 1

        outside_gso_coverage = np.cos(coverage_rad) - x
        beyond_heo_horizon = (1 - heo_along_zenith) / heo_radius
        return StationView(
            angle_deg=np.degrees(np.arctan2(cross_length, dot_product)),
            range_km=EARTH_RADIUS_KM * np.sqrt(heo_radius**2 + 1 - 2 * heo_along_zenith),
            violation=np.maximum(outside_gso_coverage, beyond_heo_horizon),
        )

    def select(self, candidate: Ints) -> "CandidateStations":
        """Return one station for each position: the candidate with this index on the first axis."""
        index = (candidate, *np.indices(np.shape(candidate), sparse=True))
        # The fields that are the same for all candidates have no axis for them.
        return CandidateStations(
            *(field[index] if field.ndim == self.x.ndim else field for field in self)
        )

    def to_earth_frame(self, heo_km: Floats, gso_lon_deg: Values) -> Floats:
        """Return the stations as unit vectors in axes that rotate with the Earth.

        `heo_km` and `gso_lon_deg` place the two satellites in those axes. A station outside the
        plane OsG has a mirror image that is equally bad. The eastern one is returned.
        """
        cos_lon, sin_lon = np.cos(np.radians(gso_lon_deg)), np.sin(np.radians(gso_lon_deg))
        heo_east_km = heo_km[..., 1] * cos_lon - heo_km[..., 0] * sin_lon
        # Over the equator, a rounding error must not choose the image. Adding 0 turns −0 into +0.
        heo_north_km = heo_km[..., 2].round(_MILLIMETRE_DECIMALS) + 0.0
        bearing_rad = np.arctan2(heo_east_km, heo_north_km)
        sin_bearing, cos_bearing = np.sin(bearing_rad), np.cos(bearing_rad)

        z = np.copysign(self.z, cos_bearing)
        east = self.y * sin_bearing + z * cos_bearing
        north = self.y * cos_bearing - z * sin_bearing
        return sphere.vector(
            self.x * cos_lon - east * sin_lon, self.x * sin_lon + east * cos_lon, north
        )


def min_angle_candidates(
    radius_km: Values, gamma_rad: Values, coverage_rad: Values
) -> CandidateStations:
    """Return six stations, one of which sees the two satellites at the minimum separation.

    The points that see the two satellites under one angle form a surface of revolution about the
    line between them. Where that surface touches the Earth in view of both, the angle has a
    maximum. So the minimum is either 0°, where that line meets the Earth, or lies on the rim of
    one satellite's coverage. Along a rim one range is fixed, and the angle is smallest where the
    other range is longest or shortest. That is in the plane of both satellites and the Earth's
    centre, or at the corner where the two rims cross.

    Parameters
    ----------
    radius_km
        Distance of the HEO satellite from the Earth's centre.
    gamma_rad
        Angle between the two satellites, at the Earth's centre.
    coverage_rad
        Radius of the GSO satellite's coverage, as an angle at the Earth's centre.
    """
    horizon_rad = heo_coverage_rad(radius_km)
    from_gso_rad = np.empty((6, *np.shape(gamma_rad)))
    from_gso_rad[0] = _in_line_from_gso_rad(radius_km, gamma_rad)
    from_gso_rad[1], from_gso_rad[2] = gamma_rad - horizon_rad, gamma_rad + horizon_rad
    from_gso_rad[3], from_gso_rad[4] = coverage_rad, -coverage_rad
    corner = 5
    from_gso_rad[corner] = coverage_rad

    x, y, z = np.cos(from_gso_rad), np.sin(from_gso_rad), np.zeros(from_gso_rad.shape)
    y[corner], z[corner] = _intersect_circles(x[corner], y[corner], horizon_rad, gamma_rad)
    return CandidateStations(x, y, z, np.asarray(radius_km), np.asarray(gamma_rad))


def min_loss_candidates(
    radius_km: Values, gamma_rad: Values, coverage_rad: Values, outward: Floats
) -> CandidateStations:
    """Return two stations on a circle around the HEO satellite's sub-satellite point.

    They are the nearest to the GSO satellite and the farthest from it. All stations on the circle
    have the same range, so only their gain differs, and these two have the extreme off-axis
    angles. If a lobe of the antenna lies between those angles, a smaller circle reaches that lobe
    too, at a shorter range. So the minimum loss is at one of these two, on some circle.

    Parameters
    ----------
    radius_km
        Distance of the HEO satellite from the Earth's centre.
    gamma_rad
        Angle between the two satellites, at the Earth's centre.
    coverage_rad
        Radius of the GSO satellite's coverage, as an angle at the Earth's centre.
    outward
        The size of the circle: 0 for the smallest that sees both satellites, 1 for the largest.
    """
    from_heo_rad = circle_around_heo_rad(radius_km, gamma_rad, coverage_rad, outward)
    nearest_and_farthest_rad = [np.abs(gamma_rad - from_heo_rad), gamma_rad + from_heo_rad]
    from_gso_rad = np.minimum(nearest_and_farthest_rad, coverage_rad)
    return _stations_at(from_gso_rad, from_heo_rad, radius_km, gamma_rad)


def circle_around_heo_rad(
    radius_km: Values, gamma_rad: Values, coverage_rad: Values, outward: Floats
) -> Floats:
    """Return the radius of a circle of stations around the HEO satellite's sub-satellite point.

    The radius is an angle at the Earth's centre. The arguments are those of `min_loss_candidates`.
    """
    largest_rad = np.minimum(heo_coverage_rad(radius_km), gamma_rad + coverage_rad)
    return _circle_radius_rad(gamma_rad - coverage_rad, largest_rad, outward)


def min_loss_candidates_for_any_gso(
    radius_km: Values, lat_rad: Floats, coverage_rad: Values, outward: Floats
) -> CandidateStations:
    """Return four stations on a circle around the HEO satellite, each with its own GSO satellite.

    The GSO satellite may have any longitude, so the angle γ between the two satellites is at least
    the HEO satellite's latitude. The first three candidates have the smallest off-axis angles: two
    have the GSO satellite on the HEO satellite's meridian, and one has it in line. The fourth has
    the largest off-axis angle, with the GSO satellite low on the opposite side of the sky.

    Parameters
    ----------
    radius_km
        Distance of the HEO satellite from the Earth's centre.
    lat_rad
        Absolute value of the HEO satellite's latitude.
    coverage_rad
        Radius of a GSO satellite's coverage, as an angle at the Earth's centre.
    outward
        The size of the circle: 0 for the smallest that sees both satellites, 1 for the largest.
    """
    from_heo_rad = _circle_radius_rad(lat_rad - coverage_rad, heo_coverage_rad(radius_km), outward)
    heo_elevation_rad = sphere.elevation_rad(from_heo_rad, EARTH_RADIUS_KM / radius_km)
    wanted_from_gso_rad = [
        np.abs(lat_rad - from_heo_rad),
        lat_rad + from_heo_rad,
        gso_coverage_rad(heo_elevation_rad),
        np.broadcast_to(coverage_rad, from_heo_rad.shape),
    ]
    min_from_gso_rad = lat_rad - from_heo_rad
    from_gso_rad = np.minimum(np.maximum(wanted_from_gso_rad, min_from_gso_rad), coverage_rad)

    gamma_rad = np.maximum(np.abs(from_gso_rad - from_heo_rad), lat_rad)
    gamma_rad[-1] = np.minimum(from_gso_rad[-1] + from_heo_rad, np.pi - lat_rad)
    return _stations_at(from_gso_rad, from_heo_rad, radius_km, gamma_rad)


def _circle_radius_rad(smallest_rad: Values, largest_rad: Floats, outward: Floats) -> Floats:
    """Return the radius at the fraction `outward` of the way from the smallest to the largest."""
    smallest_rad = np.maximum(smallest_rad, 0)
    return np.asarray(smallest_rad + outward * np.maximum(largest_rad - smallest_rad, 0))


def _stations_at(
    from_gso_rad: Floats, from_heo_rad: Floats, radius_km: Values, gamma_rad: Values
) -> CandidateStations:
    """Return the stations at these two angles from the satellites' sub-satellite points.

    `gamma_rad` is the angle between the two satellites, at the Earth's centre.
    """
    x = np.cos(from_gso_rad)
    y, z = _intersect_circles(x, np.sin(from_gso_rad), from_heo_rad, gamma_rad)
    return CandidateStations(x, y, z, np.asarray(radius_km), np.asarray(gamma_rad))


def _intersect_circles(
    cos_from_gso: Floats, sin_from_gso: Floats, from_heo_rad: Floats, gamma_rad: Values
) -> tuple[Floats, Floats]:
    """Return y and z of the point where circles around the two sub-satellite points cross.

    The point is a unit vector whose x is `cos_from_gso`, and `gamma_rad` is the angle between the
    circles' centres. If the circles do not cross, the result is the point of the GSO satellite's
    circle that is nearest to the other circle.
    """
    sin_gamma = np.maximum(np.sin(gamma_rad), _MIN_SINE)
    y = (np.cos(from_heo_rad) - cos_from_gso * np.cos(gamma_rad)) / sin_gamma
    y = np.minimum(np.maximum(y, -sin_from_gso), sin_from_gso)
    z_squared = (sin_from_gso - y) * (sin_from_gso + y)
    return y, np.sqrt(np.where(z_squared > _MIN_Z_SQUARED, z_squared, 0.0))


def _in_line_from_gso_rad(radius_km: Values, gamma_rad: Values) -> Floats:
    """Return where the line through both satellites meets the Earth, or comes nearest to it.

    The result is an angle at the Earth's centre from the GSO satellite. It is negative if the
    point and the HEO satellite lie on opposite sides of the GSO satellite.
    """
    below_gso_km = GSO_RADIUS_KM - radius_km * np.cos(gamma_rad)
    beside_gso_km = radius_km * np.sin(gamma_rad)
    off_nadir_rad = np.arctan2(beside_gso_km, np.abs(below_gso_km))
    cos_elevation = np.minimum(np.sin(off_nadir_rad) * (GSO_RADIUS_KM / EARTH_RADIUS_KM), 1)
    return np.copysign(gso_coverage_rad(np.arccos(cos_elevation)), below_gso_km)
