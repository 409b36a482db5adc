"""The warnings that ORB_CHECK gives about an epfd or a margin to Article 22."""

from orbstat_xl.errors import NoAnswer, show, together
from orbstat_xl.itu import article22
from orbstat_xl.itu.antennas import reference_antenna
from orbstat_xl.itu.s1713.ground_track import ONE_APOGEE, repeat_cycle
from orbstat_xl.itu.s1713.heo import heo_orbit
from orbstat_xl.itu.s1713.view import gso_vector_km
from orbstat_xl.sheet.wording.s1713 import warn_about_link, warn_if_below_horizon

_ONE_POINT = "this is for one satellite, and for Article 22's limit for 100% of the time alone."
_STRICTER = "The limits for lower percentages can be over 20 dB stricter."
_ADVICE = "To judge the system, use EPFD_MARGIN or a new MinseparationHEOangle form."


def warn_about_maximum(
    is_judged: bool, antenna: str | None, diameter_m: float, freq_ghz: float, arc_end: float | None
) -> str | None:
    """Warn about one satellite's maximum epfd.

    `is_judged` says whether the epfd is compared with Article 22's limit. If it is, the warning
    also says that one satellite and one point of the curve cannot show compliance.
    """
    link = warn_about_link(antenna, diameter_m, freq_ghz, arc_end)
    if not is_judged:
        return link
    try:
        has_curve = len(article22.find_limit(freq_ghz, diameter_m).percents) > 1
    except NoAnswer:
        return link
    sentences = [_ONE_POINT, _STRICTER, _ADVICE] if has_curve else [_ONE_POINT, _ADVICE]
    return together([" ".join(sentences), link, _warn_about_limit(antenna, diameter_m, freq_ghz)])


def warn_about_level(
    apogee_km: float,
    perigee_km: float,
    active_hours: float,
    es_lat_deg: float,
    es_lon_deg: float,
    gso_lon_deg: float,
    freq_ghz: float,
    diameter_m: float,
    apogees: str,
    antenna: str | None,
    start_hours: float | None,
) -> str | None:
    """Warn about a system's epfd at one station."""
    cautions = [
        warn_about_link(antenna, diameter_m, freq_ghz, None, active_hours, start_hours),
        _warn_about_apogees(apogee_km, perigee_km, apogees),
        warn_if_below_horizon(es_lat_deg, es_lon_deg, "GSO", gso_vector_km(gso_lon_deg)),
    ]
    return together(cautions)


def warn_about_margin(
    apogee_km: float,
    perigee_km: float,
    active_hours: float,
    freq_ghz: float,
    diameter_m: float,
    apogees: str,
    antenna: str | None,
    start_hours: float | None,
    limit_db: float | None,
) -> str | None:
    """Warn about a system's margin to the whole curve."""
    return together(
        [
            warn_about_link(antenna, diameter_m, freq_ghz, None, active_hours, start_hours),
            _warn_about_apogees(apogee_km, perigee_km, apogees),
            _warn_about_limit(antenna, diameter_m, freq_ghz) if limit_db is None else None,
        ]
    )


def _warn_about_apogees(apogee_km: float, perigee_km: float, apogees: str) -> str | None:
    """Warn if one apogee is asked for on a track that does not return to it."""
    if apogees != ONE_APOGEE or repeat_cycle(heo_orbit(apogee_km, perigee_km, 0.0)):
        return None
    return (
        'apogees is "one", but the ground track does not repeat. Every revolution was taken to '
        'have its apogee at apogee_lon_deg: use "all" for a track that drifts.'
    )


def _warn_about_limit(antenna: str | None, diameter_m: float, freq_ghz: float) -> str | None:
    """Warn that a margin holds only for the limit's own Regions, service and antenna."""
    cautions = [article22.region_caution(freq_ghz, diameter_m)]
    if article22.has_limits(freq_ghz, "bss"):
        cautions.append(
            f"at {show(freq_ghz)} GHz, Table 22-1D also protects the broadcasting-satellite "
            "service, and the margin to it was not calculated."
        )
    if antenna not in (None, reference := reference_antenna(freq_ghz)):
        cautions.append(f"the limit assumes the antenna {reference}: leave antenna blank.")
    return together(cautions)
