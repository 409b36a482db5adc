"""The worst station beyond 57.5° of latitude, where Article 22's limit grows stricter.

That limit breaks the symmetry on which `stations` relies. So the station's latitude and longitude
are both searched by branch and bound, with three GSO satellites for each station: the one that it
sees nearest to the HEO satellite, and the two at the ends of its view, which are the farthest.

Two things keep that search from missing the main lobe:

- The stations that are in line with both satellites are searched first, since samples hit so narrow
  a beam only by luck. Their longitude has a closed form.
- The coordinate for latitude is the bearing of `stations.on_gso_rim`. Near the highest latitude
  that sees the GSO, the visible part of the GSO shrinks as the square root of the latitude. Bounds
  in latitude itself would promise a main lobe in boxes of any size, and those would use up the
  search.
"""

from typing import NamedTuple

import numpy as np

from orbstat_xl.geometry import sphere
from orbstat_xl.geometry.arrays import Floats, Ints
from orbstat_xl.geometry.optimize import boxes
from orbstat_xl.geometry.orbits.orbit import GSO_RADIUS_KM
from orbstat_xl.itu.article22 import STRICTER_FROM_DEG, STRICTEST_DEG, polar_limit_db
from orbstat_xl.itu.basics import EARTH_RADIUS_KM
from orbstat_xl.itu.s1713.goals import Loss, View, first_best, settled
from orbstat_xl.itu.s1713.heo import Heo
from orbstat_xl.itu.s1713.separation import Separation, describe, gso_vector_km, view_from
from orbstat_xl.itu.s1713.stations import gso_reach_rad, heo_reach_rad, on_gso_rim, rim_bearing_rad

_HEMISPHERES = np.array([1.0, -1.0])
_IN_LINE_EFFORT = boxes.Effort(points=5, tolerance=0.005, tie=1e-6, polished=50)
_EFFORT = boxes.Effort(points=3, tolerance=0.01, tie=1e-6, polished=100, most=400)


def worst(
    goal: Loss, heo: Heo, arc_rad: Floats, min_elevation_deg: float, ceiling_db: float
) -> Separation | None:
    """Return where the loss plus the limit is smallest, or None if it is not below the ceiling."""
    reach_rad = gso_reach_rad(np.radians(min_elevation_deg))
    marks_deg = np.minimum([STRICTER_FROM_DEG, STRICTEST_DEG, 70, 90], np.degrees(reach_rad))
    if marks_deg[0] == marks_deg[-1]:
        return None
    problem, found = _Problem(goal, heo, reach_rad), None
    edges = [heo.stages_rad(arc_rad, 4), rim_bearing_rad(np.unique(marks_deg), reach_rad)]
    for coordinates, effort in (edges, _IN_LINE_EFFORT), ([*edges, np.linspace(0, 1, 7)], _EFFORT):
        ceiling = np.array([ceiling_db])
        least = boxes.least(problem.assess, coordinates, np.zeros(2, int), ceiling, effort)
        if np.isfinite(least.score[0]):
            found, ceiling_db = problem.describe(least), least.score[0]
    return found


class _Place(NamedTuple):
    """A station, and its view of the HEO satellite and three GSO satellites.

    The longitudes count from the station.
    """

    view: View
    lat_deg: Floats
    heo_lon_deg: Floats
    gso_lon_deg: Floats


class _Problem(NamedTuple):
    """The score as a function of the hemisphere (`rows`), θ, the bearing and `east`."""

    goal: Loss
    heo: Heo
    reach_rad: Floats

    def place(
        self, rows: Ints, theta_rad: Floats, bearing_rad: Floats, east: Floats | None = None
    ) -> _Place:
        """Return the geometry at these coordinates.

        `east` runs from 0, on the HEO satellite's meridian, to 1 on its horizon. The west is the
        mirror image. Without `east`, the station is as nearly in line as its latitude allows.
        """
        lat_deg, end_deg = on_gso_rim(bearing_rad, self.reach_rad)
        lat_deg, radius_km = _HEMISPHERES[rows] * lat_deg, self.heo.radius_km(theta_rad)
        heo_lat_deg = np.degrees(self.heo.lat_rad(theta_rad))
        if east is None:
            heo_lon_deg = -_in_line_lon_deg(lat_deg, end_deg, heo_lat_deg, radius_km)
        else:
            heo_lon_deg = -east * _half_parallel_deg(lat_deg, heo_lat_deg, heo_reach_rad(radius_km))
        heo_km = sphere.from_lat_lon(heo_lat_deg, heo_lon_deg, radius_km)
        station = sphere.from_lat_lon(lat_deg, 0.0)
        nearest_deg = _nearest_gso_deg(station, heo_km, end_deg)
        gso_lon_deg = np.array(np.broadcast_arrays(nearest_deg, -end_deg, end_deg))
        view = view_from(station, heo_km, gso_vector_km(gso_lon_deg))
        return _Place(View(*np.broadcast_arrays(*view)), lat_deg, heo_lon_deg, gso_lon_deg)

    def assess(self, rows: Ints, *coordinates: Floats) -> tuple[Floats, Floats]:
        """Return the score at each sample, and its lower bound in each cell between samples."""
        view, lat_deg, *_ = self.place(rows, *coordinates)
        limit_db = polar_limit_db(settled(lat_deg))
        strictest_db = np.minimum(limit_db[:, :-1], limit_db[:, 1:])
        scores, bounds = self.goal.score(view), self.goal.bound(view.spans(len(coordinates)))
        return scores.min(axis=0) + limit_db, bounds.min(axis=0) + strictest_db

    def describe(self, least: boxes.Least) -> Separation:
        """Return the search's result as a geometry on the Earth."""
        place, theta_rad = self.place(least.row, *least.place), least.place[0, 0]
        lon_deg = self.heo.lon_deg(theta_rad) - place.heo_lon_deg[0]
        gso_lon_deg = lon_deg + place.gso_lon_deg[first_best(self.goal, place.view)[0], 0]
        station = sphere.from_lat_lon(place.lat_deg[0], lon_deg)
        return describe(self.heo, theta_rad, gso_lon_deg, station)


def _in_line_lon_deg(
    lat_deg: Floats, end_deg: Floats, heo_lat_deg: Floats, radius_km: Floats
) -> Floats:
    """Return the longitude, from the station E, at which the HEO satellite s is on a line EG.

    On that line, s = (1 − k)·E + k·G. The height of s above the equator gives k, and its distance
    from the Earth's axis gives the longitude of G. That is held within ±`end_deg`.
    """
    lat_rad, heo_lat_rad = np.radians(lat_deg), np.radians(heo_lat_deg)
    station_weight = radius_km * np.sin(heo_lat_rad) / (EARTH_RADIUS_KM * np.sin(lat_rad))
    station_km = station_weight * EARTH_RADIUS_KM * np.cos(lat_rad)
    gso_km = (1 - station_weight) * GSO_RADIUS_KM
    excess = (radius_km * np.cos(heo_lat_rad)) ** 2 - station_km**2 - gso_km**2
    product = 2 * station_km * gso_km
    gso_rad = sphere.arccos(excess / np.where(product == 0, 1, product))
    gso_rad = np.minimum(gso_rad, np.radians(end_deg))
    return np.degrees(np.arctan2(gso_km * np.sin(gso_rad), station_km + gso_km * np.cos(gso_rad)))


def _half_parallel_deg(lat_deg: Floats, centre_lat_deg: Floats, radius_rad: Floats) -> Floats:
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
