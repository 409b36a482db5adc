"""The off-nadir angles that an antenna pattern must cover, and orbits that have no maximum pfd."""

import numpy as np

from orbstat_xl.errors import OutOfRange, show
from orbstat_xl.geometry import sphere
from orbstat_xl.geometry.arrays import Floats
from orbstat_xl.geometry.orbits import orbit
from orbstat_xl.geometry.orbits.orbit import GSO_RADIUS_KM
from orbstat_xl.itu.basics import EARTH_RADIUS_KM
from orbstat_xl.itu.profiles import Profile
from orbstat_xl.itu.s1256 import equations
from orbstat_xl.itu.s1256.constellation import Orbits
from orbstat_xl.itu.s1256.search.term_bounds import Interval, off_nadir_range_deg

MIN_DISTANCE_FROM_GSO_KM = 10.0
"""An orbit that comes nearer than this to a test point is refused."""

_SAMPLED_ANOMALIES_RAD = np.radians(np.arange(0, 360.1, 0.5))
_ORBITS_PER_BLOCK = 500  # With the anomalies above, each array then takes 3 MB.
_TINY_ECCENTRICITY = 1e-12  # It replaces 0 in a division.


class OrbitMeetsGso(OutOfRange):
    """An orbit passes through the test points on the GSO, so its pfd has no maximum."""

    def __init__(self, apogee_km: float, perigee_km: float) -> None:
        super().__init__(
            f"The orbit with its apogee at {show(round(apogee_km, 1))} km and its perigee at "
            f"{show(round(perigee_km, 1))} km passes within {show(MIN_DISTANCE_FROM_GSO_KM)} km of "
            "the test points on the GSO, where the pfd has no maximum: check its altitudes, or "
            "leave it out."
        )
        self.altitudes_km = apogee_km, perigee_km


def require_searchable(orbits: Orbits, pattern: Profile, max_gso_inclination_rad: float) -> None:
    """Refuse an orbit that meets a test point, and a pattern that lacks an angle that is needed.

    Parameters
    ----------
    orbits
        The satellites.
    pattern
        Their antenna gain in dBi, against the off-nadir angle in degrees.
    max_gso_inclination_rad
        The maximum inclination of the test point, in radians.
    """
    max_radius_km = (orbits.semi_major_km * (1 + orbits.eccentricity)).max()
    stays_below_gso = max_radius_km < GSO_RADIUS_KM - MIN_DISTANCE_FROM_GSO_KM
    covers_all_angles = pattern.angles_deg[0] <= 0 and pattern.angles_deg[-1] >= 180
    if stays_below_gso and covers_all_angles:
        return  # There is no need to follow each orbit.
    pattern.require_cover("pattern", *_needed_off_nadir_deg(orbits, max_gso_inclination_rad))


def _needed_off_nadir_deg(orbits: Orbits, max_gso_inclination_rad: float) -> tuple[float, float]:
    """Return the minimum and the maximum off-nadir angle at which any test point is seen.

    An orbit that passes too near to a test point raises OrbitMeetsGso.
    """
    minima_deg, maxima_deg = [], []
    distinct = _distinct_shapes(orbits)
    for block in np.array_split(distinct, 1 + distinct.shape[1] // _ORBITS_PER_BLOCK, axis=1):
        shapes = Orbits(*block)
        radius_km, latitude_rad = _sample_orbits(shapes)
        # ΔΩ takes every value, so the test point can be on the satellite's meridian, or opposite.
        cos_nearest = np.cos(np.maximum(latitude_rad - max_gso_inclination_rad, 0))
        _require_clear_of_gso(shapes, equations.distance_squared_km2(radius_km, cos_nearest))
        cos_limb = equations.cos_gamma_at_limb(radius_km)
        cos_farthest = np.minimum(np.maximum(-cos_nearest, cos_limb), cos_nearest)
        angles_deg = off_nadir_range_deg(
            Interval(radius_km, radius_km), Interval(cos_farthest, cos_nearest)
        )
        minima_deg.append(np.min(angles_deg.low))
        maxima_deg.append(np.max(angles_deg.high))
    return float(min(minima_deg)), float(max(maxima_deg))


def _distinct_shapes(orbits: Orbits) -> Floats:
    """Return a column of elements for each distinct shape of orbit, with the smallest orbit first.

    The node and the anomaly do not affect which angles are seen, and are set to 0. So is the
    inclination of a circular orbit, because it sees the widest range of angles from the equator.
    """
    inclination_rad = np.where(orbits.eccentricity > 0, orbits.inclination_rad, 0)
    shapes = [orbits.semi_major_km, orbits.eccentricity, inclination_rad, orbits.arg_perigee_rad]
    semi_major_km, eccentricity, inclination_rad, arg_perigee_rad = np.unique(shapes, axis=1)
    zeros = np.zeros(len(semi_major_km))
    return np.array([eccentricity, inclination_rad, zeros, arg_perigee_rad, zeros, semi_major_km])


def _sample_orbits(orbits: Orbits) -> tuple[Floats, Floats]:
    """Return the radius in km and the absolute latitude in radians at points along each orbit.

    Each orbit has a column. Besides equal steps of the true anomaly, the points include those where
    the orbit crosses the GSO's radius or the equator, which steps could miss.
    """
    eccentricity, arg_perigee_rad = orbits.eccentricity, orbits.arg_perigee_rad
    semi_latus_rectum_km = orbits.semi_major_km * (1 - eccentricity**2)
    at_gso_radius_rad = sphere.arccos(
        (semi_latus_rectum_km / GSO_RADIUS_KM - 1) / np.maximum(eccentricity, _TINY_ECCENTRICITY)
    )
    crossings_rad = [
        at_gso_radius_rad,
        -at_gso_radius_rad,
        -arg_perigee_rad,
        np.pi - arg_perigee_rad,
    ]
    steps_rad = _SAMPLED_ANOMALIES_RAD if eccentricity.any() else np.zeros(1)
    anomaly_rad = np.vstack([np.tile(steps_rad[:, None], len(eccentricity)), crossings_rad])

    radius_km = orbit.radius_km(anomaly_rad, orbits.semi_major_km, eccentricity)
    sin_latitude = np.sin(orbits.inclination_rad) * np.sin(anomaly_rad + arg_perigee_rad)
    return radius_km, np.arcsin(np.abs(sin_latitude))


def _require_clear_of_gso(orbits: Orbits, distance_km2: Floats) -> None:
    """Refuse the first orbit whose column of squared distances comes too near to a test point."""
    is_too_near = distance_km2.min(axis=0) < MIN_DISTANCE_FROM_GSO_KM**2
    if is_too_near.any():
        first = np.argmax(is_too_near)
        semi_major_km, eccentricity = orbits.semi_major_km[first], orbits.eccentricity[first]
        raise OrbitMeetsGso(
            apogee_km=float(semi_major_km * (1 + eccentricity) - EARTH_RADIUS_KM),
            perigee_km=float(semi_major_km * (1 - eccentricity) - EARTH_RADIUS_KM),
        )
