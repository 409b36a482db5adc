"""ITU-R SA.1156: how long a LEO satellite stays in a place, and the interference that results."""

from orbstat_xl.itu.sa1156.interference import (
    EQUATION_22,
    LEVEL,
    PFD,
    Interference,
    fs_to_leo,
    leo_to_fs,
    pfd_mask_db,
    satellite_gain_dbi,
)
from orbstat_xl.itu.sa1156.visibility import (
    LONGITUDE_SPAN,
    latitude_density,
    max_beam_minutes,
    position_density,
    region_percent,
)
from orbstat_xl.itu.sa1156.visible_shell import LEAST_PERCENT

__all__ = [
    "EQUATION_22",
    "LEAST_PERCENT",
    "LEVEL",
    "LONGITUDE_SPAN",
    "PFD",
    "Interference",
    "fs_to_leo",
    "latitude_density",
    "leo_to_fs",
    "max_beam_minutes",
    "pfd_mask_db",
    "position_density",
    "region_percent",
    "satellite_gain_dbi",
]
