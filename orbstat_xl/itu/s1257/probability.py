"""The names that releases 0.1.0 and 0.2.0 had in this module, kept so that old imports work.

New code imports the functions from `orbstat_xl.itu.s1257`.
"""

from orbstat_xl.itu.s1257.basics import EARTH_RADIUS_KM, MEAN_PERCENT, SATELLITES, radius_ratio
from orbstat_xl.itu.s1257.exact import exact_area_percent
from orbstat_xl.itu.s1257.formula import AREA_QUANTITIES, HEIGHT, WIDTH, area_percent, sky_area
from orbstat_xl.itu.s1257.latitude import area_latitude_deg, converted_percent, latitude_factor

__all__ = [
    "AREA_QUANTITIES",
    "EARTH_RADIUS_KM",
    "HEIGHT",
    "MEAN_PERCENT",
    "SATELLITES",
    "WIDTH",
    "area_latitude_deg",
    "area_percent",
    "converted_percent",
    "exact_area_percent",
    "latitude_factor",
    "radius_ratio",
    "sky_area",
]
