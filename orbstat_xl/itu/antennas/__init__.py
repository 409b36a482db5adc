"""Reference antenna patterns of earth stations, fixed stations and satellites.

udf_docs/antennas.md gives the source of each pattern.
"""

from orbstat_xl.itu.antennas.dish import LIGHT_M_GHZ, OFF_AXIS, Lobe, Pattern, wavelength_m
from orbstat_xl.itu.antennas.earth import (
    gain_ap7_dbi,
    gain_ap8_dbi,
    gain_s465_dbi,
    gain_s580_dbi,
    gain_s1428_dbi,
    gain_station_dbi,
    reference_antenna,
    station_pattern,
)
from orbstat_xl.itu.antennas.earth_patterns import S1428_FREQUENCY
from orbstat_xl.itu.antennas.fixed import (
    F699_FREQUENCY,
    F1245_FREQUENCY,
    FIXED_PATTERNS,
    f699_pattern,
    f1245_pattern,
    gain_f699_dbi,
    gain_f1245_dbi,
)
from orbstat_xl.itu.antennas.satellite import gain_s672_dbi, gain_s1528_dbi

__all__ = [
    "F699_FREQUENCY",
    "F1245_FREQUENCY",
    "FIXED_PATTERNS",
    "LIGHT_M_GHZ",
    "OFF_AXIS",
    "S1428_FREQUENCY",
    "Lobe",
    "Pattern",
    "f699_pattern",
    "f1245_pattern",
    "gain_ap7_dbi",
    "gain_ap8_dbi",
    "gain_f699_dbi",
    "gain_f1245_dbi",
    "gain_s465_dbi",
    "gain_s580_dbi",
    "gain_s672_dbi",
    "gain_s1428_dbi",
    "gain_s1528_dbi",
    "gain_station_dbi",
    "reference_antenna",
    "station_pattern",
    "wavelength_m",
]
