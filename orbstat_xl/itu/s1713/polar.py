"""The worst station beyond 57.5° of latitude, where Article 22's limit grows stricter.

That limit breaks the symmetry on which `stations` relies. So the station's latitude and longitude
are both searched, with three GSO satellites for each: the one that it sees nearest to the HEO
satellite, and the two at the ends of its view, which are the farthest.
"""

import numpy as np

from orbstat_xl.geometry import sphere
from orbstat_xl.geometry.arrays import Floats, Ints, Values
from orbstat_xl.geometry.optimize import boxes
from orbstat_xl.itu.article22 import STRICTER_FROM_DEG, STRICTEST_DEG, polar_limit_db
from orbstat_xl.itu.basics import EARTH_RADIUS_KM
from orbstat_xl.itu.s1713.goals import Loss, View, first_best, settled
from orbstat_xl.itu.s1713.heo import Heo
from orbstat_xl.itu.s1713.separation import Separation, describe, gso_vector_km, view_from
from orbstat_xl.itu.s1713.stations import gso_reach_rad, heo_reach_rad

_HEMISPHERES = np.array([1.0, -1.0])
_EFFORT = boxes.Effort(points=3, tolerance=0.01, tie=1e-6, polished=100, most=700)


def worst(
    goal: Loss, heo: Heo, arc_rad: Floats, min_elevation_deg: float, ceiling_db: float
) -> Separation | None:
    """Where the loss plus the limit is least, if that is below the ceiling."""
    reach_rad = gso_reach_rad(np.radians(min_elevation_deg))
    marks_deg = np.minimum([STRICTER_FROM_DEG, STRICTEST_DEG, 70, 90], np.degrees(reach_rad))
    if marks_deg[0] == marks_deg[-1]:
        return None

    def place(
        rows: Ints, theta_rad: Floats, lat_deg: Floats, east: Floats
    ) -> tuple[View, Floats, Floats]:
        """Longitudes count from the station. `east` runs to the horizon: the west mirrors it."""
        lat_deg, radius_km = _HEMISPHERES[rows] * lat_deg, heo.radius_km(theta_rad)
        heo_lat_deg = np.degrees(heo.lat_rad(theta_rad))
        heo_lon_deg = -east * _half_parallel_deg(lat_deg, heo_lat_deg, heo_reach_rad(radius_km))
        heo_km = sphere.from_lat_lon(heo_lat_deg, heo_lon_deg, radius_km)
        station, end_deg = (
            sphere.from_lat_lon(lat_deg, 0.0),
            _half_parallel_deg(lat_deg, 0, reach_rad),
        )
        nearest_deg = _nearest_gso_deg(station, heo_km, end_deg)
        gso_lon_deg = np.array(np.broadcast_arrays(nearest_deg, -end_deg, end_deg))
        view = view_from(station, heo_km, gso_vector_km(gso_lon_deg))
        return View(*np.broadcast_arrays(*view)), heo_lon_deg, gso_lon_deg

    def assess(
        rows: Ints, theta_rad: Floats, lat_deg: Floats, east: Floats
    ) -> tuple[Floats, Floats]:
        view, limit_db = place(rows, theta_rad, lat_deg, east)[0], polar_limit_db(settled(lat_deg))
        strictest_db = np.minimum(limit_db[:, :-1], limit_db[:, 1:])
        scores, bounds = goal.score(view), goal.bound(view.spans(3))
        return scores.min(axis=0) + limit_db, bounds.min(axis=0) + strictest_db

    edges = [heo.stages_rad(arc_rad, 4), np.unique(marks_deg), np.linspace(0, 1, 7)]
    least = boxes.least(assess, edges, np.zeros(2, int), np.array([ceiling_db]), _EFFORT)
    if np.isinf(least.score[0]):
        return None
    view, heo_lon_deg, gso_lon_deg = place(least.row, *least.place)
    theta_rad, lat_deg, _ = least.place[:, 0]
    lon_deg = heo.lon_deg(theta_rad) - heo_lon_deg[0]
    station = sphere.from_lat_lon(_HEMISPHERES[least.row[0]] * lat_deg, lon_deg)
    return describe(heo, theta_rad, lon_deg + gso_lon_deg[first_best(goal, view)[0], 0], station)


def _half_parallel_deg(lat_deg: Floats, centre_lat_deg: Values, radius_rad: Floats) -> Floats:
    """How far in longitude a cap reaches along a parallel: 0 if it misses the parallel."""
    lat, centre = np.radians(lat_deg), np.radians(centre_lat_deg)
    excess = np.cos(radius_rad) - np.sin(lat) * np.sin(centre)
    return np.degrees(sphere.arccos(excess / (np.cos(lat) * np.cos(centre))))


def _nearest_gso_deg(station: Floats, heo_km: Floats, end_deg: Floats) -> Floats:
    """The longitude, within ±`end_deg`, of the GSO satellite seen nearest to the HEO satellite.

    The angle φ is least where G lies on the meridian of |EG|·u + cos φ·OE, with u the direction Es.
    That hardly depends on G, so each round gains about two digits.
    """
    station_km = EARTH_RADIUS_KM * station
    look, lon_deg = sphere.unit(heo_km - station_km), 0 * end_deg
    for _ in range(3):
        to_gso_km = gso_vector_km(lon_deg) - station_km
        squared = sphere.dot(to_gso_km, to_gso_km)
        x = look[..., 0] + sphere.dot(look, to_gso_km) / squared * station_km[..., 0]
        lon_deg = np.clip(np.degrees(np.arctan2(look[..., 1], x)), -end_deg, end_deg)
    return lon_deg
