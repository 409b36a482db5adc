"""Article 22 of the Radio Regulations: the epfd of a HEO system, and its limits."""

from orbstat_xl.itu import article22, s1713
from orbstat_xl.itu.quantities import (
    LATITUDE,
    PERCENT,
    POWER,
)
from orbstat_xl.itu.s1713 import cautions, epfd
from orbstat_xl.sheet.arguments import Number, Word
from orbstat_xl.sheet.declaration import Example, Function, Mode
from orbstat_xl.sheet.functions.antennas import (
    ANY_FREQUENCY,
    DISH,
    OFF_AXIS,
    REFERENCE_ANTENNA,
)
from orbstat_xl.sheet.heo_arguments import (
    ANNEX_3_OPTIONS,
    ARC_END,
    ARC_UNIT,
    ARG_PERIGEE,
    HEO_RANGE,
    LINK_OUTPUTS,
    ORBIT,
    SEARCHES_PER_CALL,
    arc_arguments,
    cached_search,
    nested,
    output_argument,
    pick_output,
)
from orbstat_xl.sheet.wiring import taking

TITLE = "Article 22: epfd"

_LEVEL = {"epfd": ("epfd_db", "The greatest epfd, dB(W/m²)")} | LINK_OUTPUTS
_EPFD = {
    **nested("greatest", _LEVEL),
    "margin": ("least_margin.margin_db", "The least margin to the limit, dB: negative in a breach"),
    "margin_limit": ("least_margin.limit_db", "The limit where the margin is least"),
    **{
        f"margin_{word}": (f"least_margin.at.{path}", f"`{word}` where the margin is least")
        for word, (path, _) in _LEVEL.items()
    },
}
_POWER = Number("eirp_dbw", "E.i.r.p. of the HEO satellite in the reference bandwidth", POWER)
_BANDWIDTH = Number(
    "bandwidth_khz",
    "Reference bandwidth of the limit",
    article22.BANDWIDTH,
    if_blank="40 kHz, or 4 kHz from 3.7 to 4.2 GHz",
)

FUNCTIONS = (
    Function(
        "EPFD_DOWN",
        "The epfd of one satellite at one earth station, in dB(W/m²) in the e.i.r.p.'s bandwidth.",
        "RR No. 22.5C.1",
        (_POWER, HEO_RANGE, OFF_AXIS, DISH, ANY_FREQUENCY, REFERENCE_ANTENNA),
        s1713.epfd_down,
        Example((0, 1000, 0, 1.2, 11), -130.9921, 1e-4, "closed form: −10·log(4π·10¹²)"),
        Mode.CURVE,
        taking(cautions.of_link),
        along=("eirp_dbw", "range_km", "off_axis_deg", "diameter_m"),
        max_curves=100_000,
    ),
    Function(
        "EPFD_MAX",
        "Greatest epfd of one HEO satellite over all earth stations, GSO longitudes and the whole "
        "active arc, in dB(W/m²), or its least margin to Article 22's FSS limit.",
        "RR Nos. 22.5C.1 and 22.5C.4",
        (
            *ORBIT,
            *arc_arguments(ARC_UNIT),
            _POWER,
            ANY_FREQUENCY,
            DISH,
            output_argument(_EPFD),
            *ANNEX_3_OPTIONS,
            REFERENCE_ANTENNA,
            ARG_PERIGEE,
            ARC_END,
            _BANDWIDTH,
        ),
        pick_output(cached_search(s1713.max_epfd), _EPFD),
        Example(
            (30000, 30000, 63.4, 10, "deg", 25, 11, 3),
            -191.7684,
            1e-4,
            "closed form: −7 dBi of 49.2338, straight below the satellite",
        ),
        Mode.EACH,
        taking(epfd.epfd_caution),
        SEARCHES_PER_CALL,
    ),
    Function(
        "EPFD_LIMIT",
        "The epfd that may not be exceeded during a percentage of the time, in dB(W/m²).",
        "RR Article 22 (2012), Tables 22-1A to 22-1E",
        (
            ANY_FREQUENCY,
            DISH,
            Number("percent", "Time during which it may not be exceeded", PERCENT, default=100),
            _BANDWIDTH,
            Word(
                "service",
                "The service protected",
                {"fss": "Fixed-satellite", "bss": "Broadcasting-satellite"},
                default="fss",
            ),
            Number("lat_deg", "Latitude of the earth station", LATITUDE, default=0),
        ),
        article22.epfd_limit_db,
        Example((11, 0.6, 99), -170.8, 1e-9, "Table 22-1A"),
        Mode.CURVE,
        taking(article22.region_caution),
        along=("percent", "lat_deg"),
        max_curves=100_000,
    ),
)
