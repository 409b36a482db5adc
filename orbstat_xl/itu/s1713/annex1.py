"""Annexes 1 and 3: the least separation over all stations and all GSO longitudes."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from orbstat_xl.errors import NoAnswer, require
from orbstat_xl.geometry.arrays import Values
from orbstat_xl.itu.quantities import VISIBLE_ELEVATION, checked
from orbstat_xl.itu.s1713 import goals, searches, stations
from orbstat_xl.itu.s1713.heo import ANY_ARC_START, Heo
from orbstat_xl.itu.s1713.separation import Separation, describe
from orbstat_xl.itu.s1713.stations import MIN_ELEVATION_DEG


@checked(arc_start=ANY_ARC_START, min_elevation_deg=VISIBLE_ELEVATION)
def min_separation(
    heo: Heo,
    arc_start: Values,
    arc_unit: str = "deg",
    min_elevation_deg: Values = MIN_ELEVATION_DEG,
) -> Separation:
    """The least separation at the start of the active arc, which Annex 1 takes as the worst.

    It needs no search, since the worst GSO satellite is on the HEO satellite's meridian.
    """
    theta_rad = heo.arc_start_rad(arc_start, arc_unit)
    reach_rad = stations.gso_reach_rad(np.radians(min_elevation_deg))
    place = heo.position_at_angle(theta_rad)
    gamma_rad = np.abs(np.radians(place.lat_deg)) + 0 * (reach_rad + place.lon_deg)
    local = stations.for_angle(heo.radius_km(theta_rad), gamma_rad, reach_rad)
    view = local.view(reach_rad)
    seen = view.hidden.min(axis=0) <= goals.IN_VIEW
    require(seen, searches.NEVER_SEEN, min_elevation_deg, error=NoAnswer)
    best = local.chosen(goals.first_best(goals.Angle(), view))
    return describe(heo, theta_rad, place.lon_deg, best.on_earth(place.vector_km, place.lon_deg))


@checked(arc_start=ANY_ARC_START, min_elevation_deg=VISIBLE_ELEVATION, arc_end=ANY_ARC_START)
def min_separation_over_arc(
    heo: Heo,
    arc_start: float,
    arc_unit: str = "deg",
    min_elevation_deg: float = MIN_ELEVATION_DEG,
    arc_end: float | None = None,
) -> Separation:
    """The least separation anywhere on the active arc, which ends as it starts unless stated."""
    arc_rad = heo.arc_rad(arc_start, arc_unit, arc_end)
    return searches.to_any_gso(goals.Angle(), heo, arc_rad, min_elevation_deg)


@dataclass(frozen=True)
class ActiveArc:
    """An arc's least separations, each found when it is first asked for."""

    heo: Heo
    arc_start: float
    arc_unit: str
    min_elevation_deg: float
    arc_end: float | None

    @cached_property
    def anywhere(self) -> Separation:
        """Over the whole arc."""
        return min_separation_over_arc(
            self.heo, self.arc_start, self.arc_unit, self.min_elevation_deg, self.arc_end
        )

    @cached_property
    def reported(self) -> Separation:
        """At the start, as in Annex 1, unless the orbit or the arc is given in full."""
        if self.arc_end is not None or self.heo.arg_perigee_deg is not None:
            return self.anywhere
        return min_separation(self.heo, self.arc_start, self.arc_unit, self.min_elevation_deg)
