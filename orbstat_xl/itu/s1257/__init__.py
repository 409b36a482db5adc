"""ITU-R S.1257 (1997): the probability of a non-GSO satellite in an area of sky.

The equations are reconstructed from the text, because the copy that we follow does not show them.
The Recommendation's tables confirm those of Appendices 2 and 3. Appendix 1 has no table.
"""

from orbstat_xl.itu.s1257.appendix1 import (
    discrimination_angle_deg,
    inline_angle_deg,
    inline_ci_db,
    inline_in_db,
)
from orbstat_xl.itu.s1257.azimuths import visible_azimuths, worst_azimuth_deg, worst_azimuths_deg
from orbstat_xl.itu.s1257.events import Events, PassStatistics, area_events
from orbstat_xl.itu.s1257.exact import exact_area_percent
from orbstat_xl.itu.s1257.formula import FormulaNotValid, area_percent
from orbstat_xl.itu.s1257.latitude import area_latitude_deg, converted_percent, latitude_factor

__all__ = [
    "Events",
    "FormulaNotValid",
    "PassStatistics",
    "area_events",
    "area_latitude_deg",
    "area_percent",
    "converted_percent",
    "discrimination_angle_deg",
    "exact_area_percent",
    "inline_angle_deg",
    "inline_ci_db",
    "inline_in_db",
    "latitude_factor",
    "visible_azimuths",
    "worst_azimuth_deg",
    "worst_azimuths_deg",
]
