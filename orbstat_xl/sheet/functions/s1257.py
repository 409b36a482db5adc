"""The declarations of the worksheet functions for S.1257."""

from dataclasses import replace

from orbstat_xl.itu import s1257
from orbstat_xl.itu.quantities import (
    ALTITUDE,
    ANGLE,
    BEAMWIDTH,
    EIRP_DENSITY,
    ELEVATION,
    FREQUENCY,
    GAIN,
    INCLINATION,
    LATITUDE,
    RANGE,
)
from orbstat_xl.itu.s1257 import appendix1, azimuths, events, formula
from orbstat_xl.itu.s1257.basics import MEAN_PERCENT, SATELLITES
from orbstat_xl.sheet.arguments import Number, Word, output
from orbstat_xl.sheet.cache import cached
from orbstat_xl.sheet.declaration import Example, Function, Mode
from orbstat_xl.sheet.functions.basics import (
    INCLINATION_OF_ORBIT,
    SATELLITE_ALTITUDE,
    SATELLITE_ELEVATION,
    STATION_LATITUDE,
)
from orbstat_xl.sheet.wiring import ignore_extra_kwargs, select_output
from orbstat_xl.sheet.wording import s1257_area, s1257_links
from orbstat_xl.sheet.wording.long_term import repeating_track_warning

TITLE = "S.1257: probability of a satellite in an area of sky"

_AZIMUTH = Number("azimuth_deg", "Azimuth of the area's centre, from north", ANGLE)
_STATION_AND_ORBIT = (
    STATION_LATITUDE,
    SATELLITE_ELEVATION,
    SATELLITE_ALTITUDE,
    INCLINATION_OF_ORBIT,
)
_CASES = {
    "a": "A non-GSO earth station into a GSO satellite",
    "b": "A non-GSO satellite into a GSO earth station",
    "c": "A GSO earth station into a non-GSO satellite",
    "d": "A GSO satellite into a non-GSO earth station",
}
_AREA_CENTRE = (
    STATION_LATITUDE,
    Number("elevation_deg", "Elevation of the area's centre", ELEVATION),
    _AZIMUTH,
)
_CONSTELLATION = (
    SATELLITE_ALTITUDE,
    INCLINATION_OF_ORBIT,
    Number("satellites", "Number of satellites", SATELLITES, default=1),
)
_AREA_LAT = Number("area_lat_deg", "Latitude of the area", LATITUDE)
_IN_LINE_LINK = (
    Word("case", "Who interferes with whom", _CASES),
    Number("wanted_eirp_dbw_hz", "Wanted e.i.r.p. density", EIRP_DENSITY),
    Number("interfering_eirp_dbw_hz", "Interfering e.i.r.p. density", EIRP_DENSITY),
    SATELLITE_ELEVATION,
    replace(SATELLITE_ALTITUDE, help="Altitude of the non-GSO satellite"),
)
_ANTENNA = (
    Number("gain_dbi", "Gain on the axis", GAIN),
    Number("beamwidth_deg", "Beamwidth at 3 dB", BEAMWIDTH, if_blank="side lobes only"),
)
_PASS_OUTPUTS = {
    "per_day": "Passes in 86 400 s",
    "mean_s": "Mean duration",
    "max_s": "Longest duration, for one satellite",
}

FUNCTIONS = (
    Function(
        "AREA_PROB",
        "Percentage of time that a satellite of a constellation is in a circle or a rectangle of "
        "a station's sky.",
        "S.1257 equations 19 to 27",
        (
            *_AREA_CENTRE,
            Number("width_deg", "Diameter, or width of a rectangle", formula.WIDTH),
            *_CONSTELLATION,
            Word(
                "method",
                "How to calculate",
                {"itu": "The Recommendation's formula", "exact": "The integral over the area"},
                default="itu",
            ),
            Number("height_deg", "Height of a rectangle", formula.HEIGHT, if_blank="a circle"),
            Number(
                "perigee_km",
                'Altitude of the perigee, for "exact". altitude_km is then the apogee',
                ALTITUDE,
                if_blank="a circular orbit",
            ),
            Number(
                "arg_perigee_deg",
                "Argument of perigee",
                ANGLE,
                if_blank="the mean over all its values",
            ),
        ),
        s1257_area.percent_by_method,
        Example((50, 2, 103, 2, 1406.8, 52, 48), 0.219, 0.001, "Table 1, row 1"),
        warn=s1257_area.area_warnings,
    ),
    Function(
        "AREA_EVENTS",
        "How many times a day satellites pass through a circle of a station's sky, or how long a "
        "pass lasts, in seconds.",
        "S.1257 Appendix 3, § 1, by our own derivation",
        (
            *_AREA_CENTRE,
            Number("width_deg", "Diameter of the area", BEAMWIDTH),
            *_CONSTELLATION,
            output(_PASS_OUTPUTS),
            Number("longer_than_s", "Count only passes longer than", events.DURATION, default=0),
        ),
        select_output(cached(s1257.area_events), {word: word for word in _PASS_OUTPUTS}),
        Example((90, 90, 0, 20, 6376, 90), 6.02886, 1e-5, "closed form: one pass in each period"),
        Mode.EACH,
        ignore_extra_kwargs(repeating_track_warning),
        max_cells=2000,
    ),
    Function(
        "AREA_LAT",
        "Latitude at which a station's line of sight meets the orbital shell, in degrees.",
        "S.1257 equation 27",
        (STATION_LATITUDE, SATELLITE_ELEVATION, _AZIMUTH, SATELLITE_ALTITUDE),
        s1257.area_latitude_deg,
        Example((65, 1, 83, 1406.85), 51.27, 0.01, "Table 4, row 3"),
    ),
    Function(
        "LAT_FACTOR",
        "The factor 1/√(sin²i − sin²L), which converts a probability to another latitude or "
        "inclination.",
        "S.1257 equation 19c",
        (_AREA_LAT, INCLINATION_OF_ORBIT),
        s1257.latitude_factor,
        Example((60, 90), 2.0, 1e-9, "closed form: 1/cos 60°"),
    ),
    Function(
        "LAT_CONVERT",
        "A probability converted to another latitude and inclination, for the same altitude, "
        "elevation and size of area, in %.",
        "S.1257 equation 19d",
        (
            Number("percent", "The known probability", MEAN_PERCENT),
            replace(_AREA_LAT, help="Latitude of its area, from AREA_LAT"),
            replace(INCLINATION_OF_ORBIT, help="Inclination of its orbit"),
            Number("new_lat_deg", "Latitude of the new area", LATITUDE),
            Number("new_inclination_deg", "Inclination of the new orbit", INCLINATION),
        ),
        s1257.converted_percent,
        Example((0.00336, 0, 52, 31, 52), 0.00443, 2e-5, "Table 4, from row 1 to row 2"),
    ),
    Function(
        "VISIBLE_AZIMUTHS",
        'In which azimuths a satellite can be seen at an elevation: "none", "some" or "all".',
        "S.1257 Appendix 3, § 5",
        _STATION_AND_ORBIT,
        s1257.visible_azimuths,
        Example((65, 1, 1406.85, 52), "some", 0, "Table 4's station"),
        Mode.EACH,
    ),
    Function(
        "WORST_AZIMUTH",
        "An azimuth at which a satellite is most often seen at an elevation, in degrees.",
        "S.1257 equations 28 and 29",
        (
            *_STATION_AND_ORBIT,
            Number(
                "index",
                "Number of the azimuth. They are in ascending order, followed by any secondary "
                "maximum",
                azimuths.INDEX,
                default=1,
            ),
        ),
        s1257.worst_azimuth_deg,
        Example((0, 0, 6376, 30), 54.73561, 1e-5, "closed form: acos(sin 30°/sin 60°)"),
        Mode.EACH,
    ),
    Function(
        "INLINE_CI",
        "C0/I0 with a GSO and a non-GSO satellite in line, in dB.",
        "S.1257 equations 1 to 6",
        (
            *_IN_LINE_LINK,
            Number(
                "off_axis_deg",
                "In case b, the area's radius φ, so that the range is taken at ε + φ",
                appendix1.RADIUS,
                default=0,
            ),
        ),
        s1257.inline_ci_db,
        Example(("b", -20, -30, 90, 3578.8), -10.0, 1e-9, "closed form: a tenth of the range"),
        warn=ignore_extra_kwargs(s1257_links.unused_angle_warning),
    ),
    Function(
        "INLINE_ANGLE",
        "Angle off axis at which C/I reaches a protection ratio, in degrees. In case b, with the "
        "range at that angle above the axis.",
        "S.1257 equations 1 to 9",
        (
            *_IN_LINE_LINK,
            Number("protection_db", "Protection ratio", appendix1.DISCRIMINATION),
            *_ANTENNA,
        ),
        s1257.inline_angle_deg,
        Example(("a", -20, -30, 10, 800, 56, 50), 10.0, 1e-9, "closed form: 46 dB down is 4 dBi"),
        warn=s1257_links.inline_angle_warnings,
    ),
    Function(
        "INLINE_IN",
        "I0/N0 with the interferer on the receiving antenna's axis, in dB.",
        "S.1257 equation 11",
        (
            Number("eirp_dbw_hz", "Interfering e.i.r.p. density", EIRP_DENSITY),
            Number("range_km", "Distance to the interferer", RANGE),
            Number("freq_ghz", "Frequency", FREQUENCY),
            Number("gain_dbi", "Gain of the receiving antenna", GAIN),
            Number("noise_dbw_hz", "Noise density of the receiver", EIRP_DENSITY),
        ),
        s1257.inline_in_db,
        Example((-40, 1000, 10, 50, -205), 42.55, 1e-9, "closed form: a loss of 172.45 dB"),
    ),
    Function(
        "DISCRIM_ANGLE",
        "Angle off axis that gives a discrimination, in degrees. AREA_PROB's width is twice this.",
        "S.1257 equations 8 and 9",
        (
            Number("discrimination_db", "Discrimination needed", appendix1.DISCRIMINATION),
            *_ANTENNA,
        ),
        s1257.discrimination_angle_deg,
        Example((46, 50), 10.0, 1e-9, "closed form: 29 − 25·log 10 is 4 dBi"),
        warn=s1257_links.discrimination_warning,
    ),
)
