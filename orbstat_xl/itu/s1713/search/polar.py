"""The worst earth station beyond 57.5° of latitude, where Article 22's limit becomes stricter.

That limit breaks the symmetry on which the candidates of `stations` rely. So the station's latitude
and longitude are both searched by branch and bound. Each station has three GSO satellites: the one
that it sees nearest to the HEO satellite, and the two at the ends of its view, which are farthest.

Two measures keep that search from missing the main lobe:

- The stations that are in line with both satellites are searched first, since samples hit so narrow
  a beam only by luck. Their longitude has a closed form.
- The coordinate for latitude is the bearing of `view.on_gso_rim`. Near the highest latitude that
  sees the GSO, the visible part of the GSO shrinks as the square root of the latitude. Bounds in
  latitude itself would allow a main lobe in boxes of any size, and the search would never end.
"""

from typing import NamedTuple

import numpy as np

from orbstat_xl.geometry import sphere
from orbstat_xl.geometry.arrays import Floats, Ints, Values
from orbstat_xl.geometry.optimize import boxes
from orbstat_xl.geometry.orbits.orbit import GSO_RADIUS_KM
from orbstat_xl.itu.article22 import STRICTER_FROM_DEG, STRICTEST_DEG, polar_limit_db
from orbstat_xl.itu.basics import EARTH_RADIUS_KM
from orbstat_xl.itu.s1713.heo import Heo
from orbstat_xl.itu.s1713.search.objectives import LossObjective, index_of_min_score
from orbstat_xl.itu.s1713.separation import Separation, separation_at
from orbstat_xl.itu.s1713.view import (
    StationView,
    gso_coverage_rad,
    gso_vector_km,
    heo_coverage_rad,
    on_gso_rim,
    rim_bearing_rad,
    round_angle_deg,
    view_from,
)

_HEMISPHERE_SIGNS = np.array([1.0, -1.0])
"""The search has two rows: the north and the south."""

_LATITUDE_EDGES_DEG = (STRICTER_FROM_DEG, STRICTEST_DEG, 70, 90)
"""The first boxes end at the limit's two corners. The edge at 70° only keeps a box short."""

_EAST_EDGES = np.linspace(0, 1, 7)
"""The first boxes of the station's longitude, each up to about 30° wide."""

_STEPS_PER_STAGE = 4
"""The first boxes along the arc are as long as those of the other searches for a path loss."""

_IN_LINE_SETTINGS = boxes.BoxSearchSettings(
    points=5, tolerance=0.005, resolution=1e-6, polishing_boxes=50
)
"""Two coordinates are cheap to search, so a finer tolerance gives the full search a good cutoff."""

_FULL_SETTINGS = boxes.BoxSearchSettings(
    points=3, tolerance=0.01, resolution=1e-6, polishing_boxes=100, max_boxes=400
)
"""With three coordinates, many boxes of few samples are quicker than few boxes of many."""

_NEAREST_GSO_ITERATIONS = 3
"""Each iteration gains about two digits, and the angle is stationary at the solution."""


def worst_case_at_high_latitude(
    objective: LossObjective, heo: Heo, arc_rad: Floats, min_elevation_deg: float, cutoff_db: float
) -> Separation | None:
    """Return the geometry beyond 57.5° of latitude with the smallest margin to the epfd limit.

    The score is the path loss plus the limit at the station's latitude. It differs from the margin
    only by a constant.

    Parameters
    ----------
    objective
        The path loss, for one antenna.
    heo
        One orbit.
    arc_rad
        The angle from the apogee at both ends of the active arc.
    min_elevation_deg
        Minimum elevation of the GSO satellite at a station.
    cutoff_db
        The score to beat. If no station beats it, the result is None.
    """
    coverage_rad = gso_coverage_rad(np.radians(min_elevation_deg))
    lat_edges_deg = np.unique(np.minimum(_LATITUDE_EDGES_DEG, np.degrees(coverage_rad)))
    if len(lat_edges_deg) == 1:  # No station at a high latitude sees the GSO.
        return None
    problem = _HighLatitudeProblem(objective, heo, coverage_rad)
    in_line_edges = [
        heo.stages_rad(arc_rad, _STEPS_PER_STAGE),
        rim_bearing_rad(lat_edges_deg, coverage_rad),
    ]
    searches = (in_line_edges, _IN_LINE_SETTINGS), ([*in_line_edges, _EAST_EDGES], _FULL_SETTINGS)

    worst, one_problem = None, np.zeros(len(_HEMISPHERE_SIGNS), int)
    for edges, settings in searches:
        cutoffs = np.array([cutoff_db])
        minimum = boxes.minimize(problem.evaluate, edges, one_problem, cutoffs, settings)
        if np.isfinite(minimum.score[0]):
            worst, cutoff_db = problem.separation_of(minimum), minimum.score[0]
    return worst


class _StationGeometry(NamedTuple):
    """A station, and its view of the HEO satellite and three GSO satellites.

    The longitudes are measured from the station's meridian.
    """

    view: StationView
    lat_deg: Floats
    heo_lon_deg: Floats
    gso_lon_deg: Floats


class _HighLatitudeProblem(NamedTuple):
    """The path loss plus the epfd limit, as a function of the satellite's and station's places."""

    objective: LossObjective
    heo: Heo
    coverage_rad: Floats

    def geometry_at(
        self, hemisphere: Ints, theta_rad: Floats, bearing_rad: Floats, east: Floats | None = None
    ) -> _StationGeometry:
        """Return the station and its view of the satellites, at these coordinates of the search.

        Parameters
        ----------
        hemisphere
            0 for the north, and 1 for the south.
        theta_rad
            The HEO satellite's angle from the apogee.
        bearing_rad
            Gives the station's latitude: that of the rim of the GSO coverage at this bearing.
        east
            Gives the station's longitude, from 0 on the HEO satellite's meridian to 1 on its
            horizon. The west is a mirror image. With None, the station is as nearly in line with
            both satellites as its latitude allows.
        """
        abs_lat_deg, max_gso_lon_deg = on_gso_rim(bearing_rad, self.coverage_rad)
        lat_deg = _HEMISPHERE_SIGNS[hemisphere] * abs_lat_deg
        radius_km = self.heo.radius_km(theta_rad)
        heo_lat_deg = np.degrees(self.heo.lat_rad(theta_rad))
        if east is None:
            heo_lon_deg = -_in_line_lon_deg(lat_deg, max_gso_lon_deg, heo_lat_deg, radius_km)
        else:
            horizon_rad = heo_coverage_rad(radius_km)
            half_width_rad = sphere.cap_half_width_rad(
                np.radians(lat_deg), np.radians(heo_lat_deg), horizon_rad
            )
            heo_lon_deg = -east * np.degrees(half_width_rad)

        heo_km = sphere.from_lat_lon(heo_lat_deg, heo_lon_deg, radius_km)
        station = sphere.from_lat_lon(lat_deg, 0.0)
        nearest_deg = _nearest_gso_lon_deg(station, heo_km, max_gso_lon_deg)
        gso_lon_deg = np.array(np.broadcast_arrays(nearest_deg, -max_gso_lon_deg, max_gso_lon_deg))
        view = view_from(station, heo_km, gso_vector_km(gso_lon_deg))
        full_view = StationView(*np.broadcast_arrays(*view))
        return _StationGeometry(full_view, lat_deg, heo_lon_deg, gso_lon_deg)

    def evaluate(self, hemisphere: Ints, *coordinates: Floats) -> tuple[Floats, Floats]:
        """Return the loss plus the limit at each sample, and its lower bound between samples."""
        geometry = self.geometry_at(hemisphere, *coordinates)
        limit_db = polar_limit_db(round_angle_deg(geometry.lat_deg))
        strictest_in_cell_db = np.minimum(limit_db[:, :-1], limit_db[:, 1:])
        # The first axis holds the three GSO satellites of each station.
        loss_db = self.objective.score(geometry.view).min(axis=0)
        view_bounds = geometry.view.bounds(len(coordinates))
        min_loss_db = self.objective.lower_bound(view_bounds).min(axis=0)
        return loss_db + limit_db, min_loss_db + strictest_in_cell_db

    def separation_of(self, minimum: boxes.Minimum) -> Separation:
        """Return the solution of the search as positions on the Earth."""
        geometry = self.geometry_at(minimum.row, *minimum.coordinates)
        theta_rad = minimum.coordinates[0, 0]
        worst_gso = index_of_min_score(self.objective, geometry.view)[0]
        station_lon_deg = self.heo.lon_deg(theta_rad) - geometry.heo_lon_deg[0]
        gso_lon_deg = station_lon_deg + geometry.gso_lon_deg[worst_gso, 0]
        station = sphere.from_lat_lon(geometry.lat_deg[0], station_lon_deg)
        return separation_at(self.heo, theta_rad, gso_lon_deg, station)


def _in_line_lon_deg(
    lat_deg: Floats, max_gso_lon_deg: Floats, heo_lat_deg: Floats, radius_km: Values
) -> Floats:
    """Return the longitude at which a HEO satellite s lies on a line from a station E to the GSO.

    On the line to the GSO satellite G, s = w·E + (1 − w)·G. The height of s above the equator's
    plane gives the weight w. Its distance from the Earth's axis then gives the longitude of G.

    Parameters
    ----------
    lat_deg
        Latitude of the station. All longitudes are measured from its meridian.
    max_gso_lon_deg
        The farthest GSO longitude that the station sees. G is kept within it.
    heo_lat_deg, radius_km
        Latitude of the HEO satellite, and its distance from the Earth's centre.
    """
    lat_rad, heo_lat_rad = np.radians(lat_deg), np.radians(heo_lat_deg)
    weight = radius_km * np.sin(heo_lat_rad) / (EARTH_RADIUS_KM * np.sin(lat_rad))
    # In the equator's plane, the two weighted vectors and their sum form a triangle.
    station_km = weight * EARTH_RADIUS_KM * np.cos(lat_rad)
    gso_km = (1 - weight) * GSO_RADIUS_KM
    numerator = (radius_km * np.cos(heo_lat_rad)) ** 2 - station_km**2 - gso_km**2
    denominator = 2 * station_km * gso_km
    gso_lon_rad = sphere.arccos(numerator / np.where(denominator == 0, 1, denominator))
    gso_lon_rad = np.minimum(gso_lon_rad, np.radians(max_gso_lon_deg))
    heo_x_km, heo_y_km = station_km + gso_km * np.cos(gso_lon_rad), gso_km * np.sin(gso_lon_rad)
    return np.degrees(np.arctan2(heo_y_km, heo_x_km))


def _nearest_gso_lon_deg(station: Floats, heo_km: Floats, max_gso_lon_deg: Floats) -> Floats:
    """Return the longitude of the GSO satellite G that a station E sees nearest to a HEO satellite.

    The station is a unit vector at longitude 0, and the result lies within ±`max_gso_lon_deg`.
    With u the direction to the HEO satellite, the separation φ has its minimum where G lies on the
    meridian of the vector |EG|·u + cos φ·OE. That vector hardly depends on G, so a fixed-point
    iteration converges quickly.
    """
    station_km = EARTH_RADIUS_KM * station
    to_heo = sphere.unit(heo_km - station_km)
    lon_deg = np.zeros_like(max_gso_lon_deg)
    for _ in range(_NEAREST_GSO_ITERATIONS):
        to_gso_km = gso_vector_km(lon_deg) - station_km
        cos_over_range = sphere.dot(to_heo, to_gso_km) / sphere.dot(to_gso_km, to_gso_km)
        x = to_heo[..., 0] + cos_over_range * station_km[..., 0]
        lon_deg = np.degrees(np.arctan2(to_heo[..., 1], x))
        lon_deg = np.clip(lon_deg, -max_gso_lon_deg, max_gso_lon_deg)
    return lon_deg
