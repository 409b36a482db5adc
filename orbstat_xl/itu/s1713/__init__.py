"""ITU-R S.1713-1: the separation between a HEO satellite and the GSO, seen from the Earth."""

from orbstat_xl.itu.s1713.annex1 import min_separation, min_separation_over_arc
from orbstat_xl.itu.s1713.annex2 import (
    WorstNoise,
    WorstTrackNoise,
    delta_t_percent,
    max_delta_t,
    max_delta_t_to_gso,
)
from orbstat_xl.itu.s1713.annex5 import min_separation_to_gso, min_separation_to_gso_at
from orbstat_xl.itu.s1713.epfd import Epfd, Margin, WorstEpfd, epfd_down, max_epfd
from orbstat_xl.itu.s1713.ground_track import RepeatCycle, apogee_longitudes_deg, repeat_cycle
from orbstat_xl.itu.s1713.heo import Heo, Position, heo_orbit
from orbstat_xl.itu.s1713.screening import GsoNetwork, ScreeningResult, screen
from orbstat_xl.itu.s1713.separation import Separation, TrackSeparation, separation_angle_deg
from orbstat_xl.itu.s1713.system_epfd.instant import Instant
from orbstat_xl.itu.s1713.system_epfd.results import CurveMargin, epfd_level, epfd_margin

__all__ = [
    "CurveMargin",
    "Epfd",
    "GsoNetwork",
    "Heo",
    "Instant",
    "Margin",
    "Position",
    "RepeatCycle",
    "ScreeningResult",
    "Separation",
    "TrackSeparation",
    "WorstEpfd",
    "WorstNoise",
    "WorstTrackNoise",
    "apogee_longitudes_deg",
    "delta_t_percent",
    "epfd_down",
    "epfd_level",
    "epfd_margin",
    "heo_orbit",
    "max_delta_t",
    "max_delta_t_to_gso",
    "max_epfd",
    "min_separation",
    "min_separation_over_arc",
    "min_separation_to_gso",
    "min_separation_to_gso_at",
    "repeat_cycle",
    "screen",
    "separation_angle_deg",
]
