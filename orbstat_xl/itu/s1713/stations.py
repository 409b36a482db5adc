"""The few stations at which the worst case can lie, for a given place of the HEO satellite.

They are worked out in a frame with the GSO satellite G on the x axis, and the HEO satellite s in
the xy plane, at the angle γ from G. `reach_rad` is how far from G a station may be.
"""

from typing import NamedTuple

import numpy as np

from orbstat_xl.geometry import sphere
from orbstat_xl.geometry.arrays import Floats, Ints, Values
from orbstat_xl.geometry.orbits.orbit import GSO_RADIUS_KM
from orbstat_xl.itu.basics import EARTH_RADIUS_KM
from orbstat_xl.itu.s1713.goals import View

MIN_ELEVATION_DEG = 5.0


class Stations(NamedTuple):
    """Unit vectors, with the alternatives along the first axis, and the place of s."""

    x: Floats
    y: Floats
    z: Floats
    radius_km: Floats
    gamma_rad: Floats

    def view(self, reach_rad: Values) -> View:
        """How each station sees the two satellites."""
        x, y, z = self[:3]
        # In Earth radii. Written out by components, since the searches spend their time here.
        gso, heo = GSO_RADIUS_KM / EARTH_RADIUS_KM, self.radius_km / EARTH_RADIUS_KM
        heo_x, heo_y = heo * np.cos(self.gamma_rad), heo * np.sin(self.gamma_rad)
        up = x * heo_x + y * heo_y
        across = y * (gso - heo_x) - heo_y * (gso - x)
        cross = np.sqrt(across**2 + z**2 * ((gso - heo_x) ** 2 + heo_y**2))
        return View(
            np.degrees(np.arctan2(cross, gso * (heo_x - x) - up + 1)),
            EARTH_RADIUS_KM * np.sqrt(heo**2 + 1 - 2 * up),
            np.maximum(np.cos(reach_rad) - x, (1 - up) / heo),
        )

    def chosen(self, which: Ints) -> "Stations":
        """One alternative of each."""
        index = (which, *np.indices(np.shape(which), sparse=True))
        return Stations(*(each[index] if each.ndim == self.x.ndim else each for each in self))

    def on_earth(self, heo_km: Floats, gso_lon_deg: Values) -> Floats:
        """The stations in the Earth's axes. Of two mirror images, the eastern one."""
        cos_lon, sin_lon = np.cos(np.radians(gso_lon_deg)), np.sin(np.radians(gso_lon_deg))
        heo_east = heo_km[..., 1] * cos_lon - heo_km[..., 0] * sin_lon
        # Rounded to a millimetre, so that over the equator no stray digit picks the image.
        bearing_rad = np.arctan2(heo_east, heo_km[..., 2].round(6) + 0.0)
        sin, cos = np.sin(bearing_rad), np.cos(bearing_rad)
        x, y, z = self.x, self.y, np.copysign(self.z, cos)
        east = y * sin + z * cos
        return sphere.vector(
            x * cos_lon - east * sin_lon, x * sin_lon + east * cos_lon, y * cos - z * sin
        )


def gso_reach_rad(elevation_rad: Values) -> Floats:
    """The central angle from the GSO satellite to stations that see it at this elevation."""
    return sphere.central_angle_rad(elevation_rad, EARTH_RADIUS_KM / GSO_RADIUS_KM)


def on_gso_rim(bearing_rad: Values, reach_rad: Values) -> tuple[Floats, Floats]:
    """Return a point on the rim of a GSO satellite's coverage: its latitude and its longitude.

    Both are in degrees, and the longitude counts from the satellite. The bearing is that of the
    point from the sub-satellite point: 0 is east, and π/2 is north.
    """
    lat_rad = np.arcsin(np.sin(reach_rad) * np.sin(bearing_rad))
    return np.degrees(lat_rad), np.degrees(np.arctan(np.tan(reach_rad) * np.cos(bearing_rad)))


def rim_bearing_rad(lat_deg: Values, reach_rad: Values) -> Floats:
    """Return the bearing at which `on_gso_rim` has this latitude, or comes nearest to it."""
    return sphere.arcsin(np.sin(np.radians(lat_deg)) / np.maximum(np.sin(reach_rad), 1e-300))


def heo_reach_rad(radius_km: Values) -> Floats:
    """The central angle from the HEO satellite to its horizon."""
    return np.arccos(EARTH_RADIUS_KM / radius_km)


def for_angle(radius_km: Floats, gamma_rad: Floats, reach_rad: Values) -> Stations:
    """The six stations of which one sees s and G closest together.

    Stations that see them under one angle lie on a surface of revolution about the line sG. Where
    it touches the Earth in view of both, the angle is at a maximum. So the least angle is 0°, where
    the line sG meets the Earth, or lies on the rim of one satellite's coverage. Along a rim one
    range is fixed, and the angle is least where the other range is longest or shortest: in the
    plane OsG, or at the corner where the rims cross.
    """
    horizon_rad = heo_reach_rad(radius_km)
    from_gso_rad = np.empty((6, *np.shape(gamma_rad)))
    from_gso_rad[0] = _in_line_rad(radius_km, gamma_rad)
    from_gso_rad[1], from_gso_rad[2] = gamma_rad - horizon_rad, gamma_rad + horizon_rad
    from_gso_rad[3::2], from_gso_rad[4] = reach_rad, -reach_rad
    x, y, z = np.cos(from_gso_rad), np.sin(from_gso_rad), np.zeros(from_gso_rad.shape)
    y[5], z[5] = _towards_heo(x[5], y[5], horizon_rad, gamma_rad)
    return Stations(x, y, z, radius_km, gamma_rad)


def for_level(radius_km: Floats, gamma_rad: Floats, reach_rad: Values, outward: Floats) -> Stations:
    """The two stations, on a circle around s, that are nearest to G and farthest from it.

    All stations on the circle share a range, so only their gain differs, and these two have the
    extreme angles. Where a lobe lies between those, a smaller circle reaches it too. `outward`
    runs from 0, for the smallest circle from which G is seen, to 1 for the largest.
    """
    largest_rad = np.minimum(heo_reach_rad(radius_km), gamma_rad + reach_rad)
    from_heo = _circle_rad(gamma_rad - reach_rad, largest_rad, outward)
    from_gso = np.minimum([np.abs(gamma_rad - from_heo), gamma_rad + from_heo], reach_rad)
    return _between(from_gso, from_heo, radius_km, gamma_rad)


def for_level_of_any_gso(
    radius_km: Floats, lat_rad: Floats, reach_rad: Values, outward: Floats
) -> Stations:
    """The same with G anywhere on its orbit, so that γ is the latitude of s or more.

    The first three stations see G as near to s as can be: on the meridian of s, or in line with
    it. The last sees G low on the opposite side.
    """
    from_heo = _circle_rad(lat_rad - reach_rad, heo_reach_rad(radius_km), outward)
    in_line = gso_reach_rad(sphere.elevation_rad(from_heo, EARTH_RADIUS_KM / radius_km))
    wanted = [np.abs(lat_rad - from_heo), lat_rad + from_heo, in_line, reach_rad + 0 * from_heo]
    from_gso = np.minimum(np.maximum(wanted, lat_rad - from_heo), reach_rad)
    gamma_rad = np.maximum(np.abs(from_gso - from_heo), lat_rad)
    gamma_rad[-1] = np.minimum(from_gso[-1] + from_heo, np.pi - lat_rad)
    return _between(from_gso, from_heo, radius_km, gamma_rad)


def _circle_rad(smallest_rad: Floats, largest_rad: Floats, outward: Floats) -> Floats:
    smallest_rad = np.maximum(smallest_rad, 0)
    return np.asarray(smallest_rad + outward * np.maximum(largest_rad - smallest_rad, 0))


def _between(from_gso: Floats, from_heo: Floats, radius_km: Floats, gamma_rad: Floats) -> Stations:
    x = np.cos(from_gso)
    return Stations(
        x, *_towards_heo(x, np.sin(from_gso), from_heo, gamma_rad), radius_km, gamma_rad
    )


def _towards_heo(
    x: Floats, across: Floats, from_heo_rad: Floats, gamma_rad: Floats
) -> tuple[Floats, Floats]:
    """y and z of the station, on a circle around G, that is nearest to being so far from s."""
    y = (np.cos(from_heo_rad) - x * np.cos(gamma_rad)) / np.maximum(np.sin(gamma_rad), 1e-200)
    y = np.minimum(np.maximum(y, -across), across)
    z_squared = (across - y) * (across + y)
    return y, np.sqrt(z_squared * (z_squared > 1e-13))  # less than that is in the plane


def _in_line_rad(radius_km: Floats, gamma_rad: Floats) -> Floats:
    """Where the line sG meets the Earth, as a central angle from G."""
    x, y = GSO_RADIUS_KM - radius_km * np.cos(gamma_rad), radius_km * np.sin(gamma_rad)
    off_nadir_rad = np.arctan2(y, np.abs(x))
    cos_elevation = np.minimum(np.sin(off_nadir_rad) * (GSO_RADIUS_KM / EARTH_RADIUS_KM), 1)
    return np.copysign(gso_reach_rad(np.arccos(cos_elevation)), x)
