"""The declarations of the worksheet functions for SA.1156."""

from dataclasses import replace

from orbstat_xl.itu import sa1156
from orbstat_xl.itu.antennas import F1245_FREQUENCY
from orbstat_xl.itu.quantities import (
    ANGLE,
    BEAMWIDTH,
    ELEVATION,
    GAIN,
    LATITUDE,
    PERCENT,
    POWER,
)
from orbstat_xl.itu.sa1156.interference import OFF_NADIR
from orbstat_xl.sheet import tables
from orbstat_xl.sheet.arguments import Number, output
from orbstat_xl.sheet.cache import cached
from orbstat_xl.sheet.declaration import Example, Function, Mode
from orbstat_xl.sheet.functions.antennas import FIXED_ANTENNA
from orbstat_xl.sheet.functions.basics import (
    INCLINATION_OF_ORBIT,
    SATELLITE_ALTITUDE,
    SATELLITE_ELEVATION,
    STATION_LATITUDE,
)
from orbstat_xl.sheet.wiring import compose
from orbstat_xl.sheet.wording.sa1156 import link_warnings

TITLE = "SA.1156: visibility and interference statistics of a LEO satellite"

_DENSITIES = {"joint": sa1156.position_density, "latitude": sa1156.latitude_density}
_LEVEL = Number("level_dbw", "Level of interference", sa1156.LEVEL)
_PERCENT = Number("percent", "Share of all time", PERCENT)
_OUTPUT = output({"exceed": "% of time above the level", "density": "% of time per dB"})
_STATION = (
    STATION_LATITUDE,
    Number("azimuth_deg", "Azimuth of its antenna, from north", ANGLE),
    Number("gain_dbi", "Gain of its antenna", GAIN),
    Number("freq_ghz", "Frequency", F1245_FREQUENCY),
)
_ORBIT = (SATELLITE_ALTITUDE, INCLINATION_OF_ORBIT)
_TRANSMITTER_AND_ORBIT = (*_STATION, Number("power_dbw", "Power into the antenna", POWER), *_ORBIT)
_ANTENNA_ELEVATION = Number("elevation_deg", "Elevation of the antenna", ELEVATION, default=0)
_SAT_GAIN = Number("sat_gain_dbi", "Gain of the satellite's antenna", GAIN, default=0)
_SAT_PATTERN = tables.pattern(
    "sat_pattern", "The satellite's gain around nadir", if_blank="sat_gain_dbi all round"
)
_MASK = tables.mask("mask", "The satellite's pfd", if_blank="equation 22")

_CACHED_LINKS = 32
"""Each distribution takes a few MB. This many serve a table that compares several links."""

_fs_to_leo = cached(sa1156.fs_to_leo, size=_CACHED_LINKS)
_leo_to_fs = cached(sa1156.leo_to_fs, size=_CACHED_LINKS)
_fs_to_leo_warnings = link_warnings(_fs_to_leo, _SAT_PATTERN.name)
_leo_to_fs_warnings = link_warnings(_leo_to_fs, _MASK.name)

FUNCTIONS = (
    Function(
        "REGION_PROB",
        "Percentage of time that a satellite spends over a box of latitude and longitude.",
        "SA.1156 equations 1 and 10",
        (
            Number("lat1_deg", "One limit in latitude", LATITUDE),
            Number("lat2_deg", "The other limit in latitude", LATITUDE),
            Number("lon_span_deg", "Extent in longitude", sa1156.LONGITUDE_SPAN),
            INCLINATION_OF_ORBIT,
        ),
        sa1156.region_percent,
        Example((0, 45, 180, 90), 12.5, 1e-9, "closed form: a quarter of half"),
    ),
    Function(
        "POSITION_PDF",
        "Probability density of a satellite's position, per square radian or per radian.",
        "SA.1156 equations 5 and 8",
        (
            Number("lat_deg", "Latitude", LATITUDE),
            INCLINATION_OF_ORBIT,
            output({"joint": "Equation 8, per rad²", "latitude": "Equation 5, per rad"}),
        ),
        lambda output, **arguments: _DENSITIES[output](**arguments),
        Example((0, 30), 0.10132118, 1e-8, "closed form: 1/π²"),
    ),
    Function(
        "MAX_BEAM_TIME",
        "Time in a station's beam on an eastward pass over the equator, in minutes. It is the "
        "longest pass of a low satellite, unless the horizon cuts the beam.",
        "SA.1156 Annex 1, § 3",
        (
            SATELLITE_ALTITUDE,
            Number("beamwidth_deg", "Width of the beam", BEAMWIDTH),
            replace(_ANTENNA_ELEVATION, default=None),
        ),
        sa1156.max_beam_minutes,
        Example((6378, 180, 90), 95.55, 0.01, "closed form: a third of a turn over the ground"),
    ),
    Function(
        "FS_TO_LEO_PROB",
        "Percentage of time that a fixed-service transmitter's interference into a LEO satellite "
        "exceeds a level.",
        "SA.1156 Annex 2, § 3",
        (
            _LEVEL,
            *_TRANSMITTER_AND_ORBIT,
            _OUTPUT,
            _ANTENNA_ELEVATION,
            _SAT_GAIN,
            FIXED_ANTENNA,
            _SAT_PATTERN,
        ),
        compose(_fs_to_leo, sa1156.Interference.percent),
        Example(
            (-170, 38, 90, 50, 2.05, 0, 800, 90), 0.888, 0.009, "§ 3, by a separate integration"
        ),
        Mode.CURVE,
        _fs_to_leo_warnings,
    ),
    Function(
        "LEO_TO_FS_PROB",
        "Percentage of time that a LEO satellite's interference into a fixed-service receiver "
        "exceeds a level.",
        "SA.1156 Annex 2, § 4",
        (_LEVEL, *_STATION, *_ORBIT, _OUTPUT, _ANTENNA_ELEVATION, _MASK, FIXED_ANTENNA),
        compose(_leo_to_fs, sa1156.Interference.percent),
        Example((-167, 38, 90, 35, 2.25, 800, 90), 0.083, 0.001, "§ 4, by a separate integration"),
        Mode.CURVE,
        _leo_to_fs_warnings,
    ),
    Function(
        "FS_TO_LEO_LEVEL",
        "Interference into a LEO satellite that is exceeded for a percentage of time, in dBW.",
        "SA.1156 Annex 2, § 3",
        (
            _PERCENT,
            *_TRANSMITTER_AND_ORBIT,
            _ANTENNA_ELEVATION,
            _SAT_GAIN,
            FIXED_ANTENNA,
            _SAT_PATTERN,
        ),
        compose(_fs_to_leo, sa1156.Interference.level_dbw),
        Example((0, 38, 90, 50, 2.05, 0, 800, 90), -119.03, 0.01, "closed form: on the axis"),
        Mode.CURVE,
        _fs_to_leo_warnings,
    ),
    Function(
        "LEO_TO_FS_LEVEL",
        "Interference into a fixed-service receiver that is exceeded for a percentage of time, in "
        "dBW in the mask's bandwidth.",
        "SA.1156 Annex 2, § 4",
        (_PERCENT, *_STATION, *_ORBIT, _ANTENNA_ELEVATION, _MASK, FIXED_ANTENNA),
        compose(_leo_to_fs, sa1156.Interference.level_dbw),
        Example((0, 38, 90, 35, 2.25, 800, 90), -147.5, 0.01, "closed form: on the axis"),
        Mode.CURVE,
        _leo_to_fs_warnings,
    ),
    Function(
        "PFD_MASK",
        "The pfd at an angle of arrival, in dB(W/m²) in 4 kHz.",
        "SA.1156 equation 22",
        (SATELLITE_ELEVATION, _MASK),
        sa1156.pfd_mask_db,
        Example((15,), -149.0, 1e-9, "equation 22: −154 + 0.5·10"),
    ),
    Function(
        "SAT_GAIN",
        "A satellite's gain at an angle off nadir, from its pattern, in dBi.",
        "SA.1156 equation 20",
        (Number("off_nadir_deg", "Angle off nadir", OFF_NADIR), replace(_SAT_PATTERN, if_blank="")),
        sa1156.satellite_gain_dbi,
        Example((15, [[0, 10], [60, -2]]), 7.0, 1e-9, "closed form: a quarter of the way"),
    ),
)
