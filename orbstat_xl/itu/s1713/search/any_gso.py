"""The worst case along an active arc, over all earth stations and all GSO longitudes.

The method is branch and bound along the arc (`along_arc`). The GSO longitude needs no search. With
both ranges fixed, the separation angle grows with the distance between the satellites. So the
minimum angle is to the GSO satellite on the HEO satellite's meridian. For the path loss, each
candidate station comes with its own GSO satellite.
"""

import numpy as np

from orbstat_xl.errors import NoAnswer, require
from orbstat_xl.geometry.arrays import Floats, Ints
from orbstat_xl.itu.s1713.heo import Heo
from orbstat_xl.itu.s1713.search import along_arc, stations
from orbstat_xl.itu.s1713.search.objectives import AngleObjective, Objective
from orbstat_xl.itu.s1713.separation import Separation, separation_at
from orbstat_xl.itu.s1713.view import StationView, gso_coverage_rad

NEVER_IN_VIEW = (
    "No station sees both the HEO satellite and the GSO, with min_elevation_deg {}: "
    "check the orbit, or use a lower minimum elevation."
)
"""The message for an arc that no station can share with the GSO. It takes the elevation."""

_POLISHING_BOXES = 200
"""There is only one problem, so many boxes cost little, and they fix the position of a flat
minimum too."""


def worst_case_for_any_gso(
    objective: Objective, heo: Heo, arc_rad: Floats, min_elevation_deg: float
) -> Separation:
    """Return the geometry with the minimum score, over an arc, all stations and all of the GSO.

    Parameters
    ----------
    objective
        What to minimise, for one antenna.
    heo
        One orbit.
    arc_rad
        The angle from the apogee at both ends of the active arc.
    min_elevation_deg
        Minimum elevation of the GSO satellite at a station.

    Raises
    ------
    NoAnswer
        If no station sees both the HEO satellite and the GSO.
    """
    coverage_rad = gso_coverage_rad(np.radians(min_elevation_deg))
    is_angle = isinstance(objective, AngleObjective)
    family = stations.min_angle_candidates if is_angle else stations.min_loss_candidates_for_any_gso

    def find_candidates(
        _: Ints, theta_rad: Floats, *outward: Floats
    ) -> tuple[stations.CandidateStations, StationView]:
        lat_rad = np.abs(heo.lat_rad(theta_rad))
        candidates = family(heo.radius_km(theta_rad), lat_rad, coverage_rad, *outward)
        return candidates, candidates.view(coverage_rad)

    sampling = along_arc.sampling_for(objective)
    settings = along_arc.settings_for(objective, sampling.points, _POLISHING_BOXES)
    edges, no_cutoff = sampling.edges(heo, arc_rad), np.array([np.inf])
    score, theta_rad, candidate = along_arc.minimize_along_arc(
        objective, edges, find_candidates, no_cutoff, settings
    )
    require(np.isfinite(score[0]), NEVER_IN_VIEW, min_elevation_deg, error=NoAnswer)

    lon_offset_deg = _gso_lon_offset_deg(np.abs(heo.lat_rad(theta_rad)), candidate.gamma_rad)
    gso_lon_deg = np.asarray(heo.lon_deg(theta_rad) + lon_offset_deg)
    station = candidate.to_earth_frame(heo.vector_km(theta_rad), gso_lon_deg)
    return separation_at(heo, theta_rad[0], gso_lon_deg[0], station[0])


def _gso_lon_offset_deg(lat_rad: Floats, gamma_rad: Floats) -> Floats:
    """Return how far east a GSO satellite is of a HEO satellite at the latitude `lat_rad`.

    `gamma_rad` is the angle between them at the Earth's centre. The formula is
    cos γ = cos(latitude)·cos(offset), in a form that stays accurate for small offsets.
    """
    sin_squared = np.sin(gamma_rad - lat_rad) * np.sin(gamma_rad + lat_rad)
    offset_rad: Floats = np.arctan2(np.sqrt(np.maximum(sin_squared, 0)), np.cos(gamma_rad))
    return np.degrees(offset_rad)
