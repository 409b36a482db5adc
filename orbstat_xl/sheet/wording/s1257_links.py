"""ORB_CHECK's warnings about the links of S.1257, Appendix 1."""

import functools
from collections.abc import Callable

import numpy as np

from orbstat_xl.errors import NoAnswer, together
from orbstat_xl.geometry.arrays import Values
from orbstat_xl.itu.basics import slant_range_km
from orbstat_xl.itu.quantities import BEAMWIDTH
from orbstat_xl.itu.s1257 import discrimination_angle_deg, inline_angle_deg
from orbstat_xl.itu.s1257.basics import EARTH_RADIUS_KM

_BEAMWIDTH_AT_0_DBI_DEG = 170.0
"""A usual dish has a beamwidth of 70°·λ/D, and a gain of 20·log(D/λ) + 7.7 dBi. So its beamwidth is
this value divided by 10^(G/20)."""
_NOTABLY_WIDER = 1.2
"""A ratio of angles that earns a warning. Real dishes differ in efficiency by less than this."""
_NOTABLE_RANGE_DB = 1.0
"""A change of path loss across an area that earns a warning. It widens the area by a tenth."""


def unused_angle_warning(case: str, off_axis_deg: float) -> str | None:
    """Return a warning if INLINE_CI is given an off-axis angle in a case that does not use it."""
    if off_axis_deg and case != "b":
        return f"off_axis_deg changes nothing in case {case}: the text applies it to case b alone."
    return None


def discrimination_warning(
    discrimination_db: float, gain_dbi: float, beamwidth_deg: float | None
) -> str | None:
    """Return the reason why the result of `discrimination_angle_deg` may be too small, if any."""
    angle_for = functools.partial(discrimination_angle_deg, discrimination_db, gain_dbi)
    return _pattern_warning(angle_for, gain_dbi, beamwidth_deg)


def inline_angle_warnings(
    case: str,
    wanted_eirp_dbw_hz: float,
    interfering_eirp_dbw_hz: float,
    elevation_deg: float,
    altitude_km: float,
    protection_db: float,
    gain_dbi: float,
    beamwidth_deg: float | None,
) -> str | None:
    """Return the reasons why the result of `inline_angle_deg` may be too small, if any."""
    link = case, wanted_eirp_dbw_hz, interfering_eirp_dbw_hz, elevation_deg, altitude_km
    angle_for = functools.partial(inline_angle_deg, *link, protection_db, gain_dbi)
    warnings = [_pattern_warning(angle_for, gain_dbi, beamwidth_deg)]
    if case == "d":
        radius_deg = float(angle_for(beamwidth_deg))
        warnings.append(_lower_edge_warning(elevation_deg, radius_deg, altitude_km))
    return together(warnings)


def _lower_edge_warning(elevation_deg: float, radius_deg: float, altitude_km: float) -> str | None:
    """Return a warning if the range is much longer at an area's lower edge than at its centre."""
    edge_km = slant_range_km(max(elevation_deg - radius_deg, 0), altitude_km, EARTH_RADIUS_KM)
    centre_km = slant_range_km(elevation_deg, altitude_km, EARTH_RADIUS_KM)
    weaker_db = 20 * np.log10(edge_km / centre_km)
    if weaker_db <= _NOTABLE_RANGE_DB:
        return None
    return (
        "case d takes the range at the area's centre. At its lower edge the wanted signal "
        f"is {weaker_db:.1f} dB weaker, so the true area reaches farther down."
    )


def _pattern_warning(
    angle_for: Callable[[float | None], Values], gain_dbi: float, beamwidth_deg: float | None
) -> str | None:
    """Return a warning if equations 8 and 9 do not describe the antenna at the angle found.

    `angle_for` gives the angle of discrimination for a beamwidth, or for none.
    """
    angle_deg = angle_for(beamwidth_deg)
    if 0 < angle_deg < 1 and beamwidth_deg is None:
        return "the side lobes start at 1°, so this is in the main lobe: give beamwidth_deg."
    if angle_deg > 20:
        return "S.580's 29 − 25·log φ ends at 20°, and the true angle is wider: see GAIN_S580."
    usual_beamwidth_deg = float(
        np.clip(_BEAMWIDTH_AT_0_DBI_DEG / 10 ** (gain_dbi / 20), BEAMWIDTH.low, BEAMWIDTH.high)
    )
    try:
        is_too_small = bool(angle_for(usual_beamwidth_deg) > _NOTABLY_WIDER * angle_deg)
    except NoAnswer:  # With the usual beam, no angle is wide enough.
        is_too_small = True
    if is_too_small:
        return (
            f"a dish of {gain_dbi:g} dBi has a beam about {usual_beamwidth_deg:.3g}° wide, which "
            f"needs a wider angle: {'give' if beamwidth_deg is None else 'check'} beamwidth_deg."
        )
    return None
