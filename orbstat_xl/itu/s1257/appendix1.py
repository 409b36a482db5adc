"""Appendix 1: from the link's parameters to the angle of discrimination that it needs."""

import functools
from collections.abc import Callable

import numpy as np

from orbstat_xl.errors import NoAnswer, WrongKind, require, together
from orbstat_xl.geometry.arrays import Floats, Values
from orbstat_xl.geometry.orbits.orbit import GSO_RADIUS_KM
from orbstat_xl.itu.basics import slant_range_km
from orbstat_xl.itu.quantities import (
    BEAMWIDTH,
    EIRP_DENSITY,
    FREQUENCY,
    GAIN,
    RANGE,
    Quantity,
    checked,
)
from orbstat_xl.itu.s1257.probability import EARTH_RADIUS_KM

DISCRIMINATION = Quantity("dB", -500, 500)
RADIUS = Quantity("deg", 0, 180)

_RANGE_SIGNS = {"a": 0, "b": -1, "c": 0, "d": 1}
# Where the main lobe and the side lobes' envelope fall equally fast. The envelope also rises
# above the lobe close to the axis, where it means nothing.
_SURELY_MAIN_LOBE_DB = 12.5 / np.log(10)
_FLOOR_DBI = -10
_SETTLED_DEG = 1e-10

_BEAMWIDTH_AT_0_DBI_DEG = 170.0
"""A usual dish has a beamwidth of 70°·λ/D, and a gain of 20·log(D/λ) + 7.7 dBi. So its beamwidth is
this value divided by 10^(G/20)."""
_NOTABLY_WIDER = 1.2
"""A ratio of angles that earns a warning. Real dishes differ in efficiency by less than this."""
_NOTABLE_RANGE_DB = 1.0
"""A change of path loss across an area that earns a warning. It widens the area by a tenth."""


@checked(wanted_eirp_dbw_hz=EIRP_DENSITY, interfering_eirp_dbw_hz=EIRP_DENSITY, off_axis_deg=RADIUS)
def inline_ci_db(
    case: str,
    wanted_eirp_dbw_hz: Values,
    interfering_eirp_dbw_hz: Values,
    elevation_deg: Values,
    altitude_km: Values,
    off_axis_deg: Values = 0.0,
) -> Floats:
    """C0/I0 with both satellites in line (equations 1 to 6).

    Case b takes the non-GSO satellite's range at ε + φ, the nearer of the area's two edges.
    """
    if case not in _RANGE_SIGNS:
        raise WrongKind(f"case is {case!r}, but it must be one of: a, b, c, d.")
    to_gso_km = slant_range_km(elevation_deg, GSO_RADIUS_KM - EARTH_RADIUS_KM, EARTH_RADIUS_KM)
    edge_deg = np.minimum(elevation_deg + off_axis_deg * (case == "b"), 90)
    to_other_km = slant_range_km(edge_deg, altitude_km, EARTH_RADIUS_KM)
    ranges_db: Floats = _RANGE_SIGNS[case] * 20 * np.log10(to_gso_km / to_other_km)
    return wanted_eirp_dbw_hz - interfering_eirp_dbw_hz + ranges_db


@checked(
    eirp_dbw_hz=EIRP_DENSITY,
    range_km=RANGE,
    freq_ghz=FREQUENCY,
    gain_dbi=GAIN,
    noise_dbw_hz=EIRP_DENSITY,
)
def inline_in_db(
    eirp_dbw_hz: Values, range_km: Values, freq_ghz: Values, gain_dbi: Values, noise_dbw_hz: Values
) -> Floats:
    """I0/N0 with the interferer on the antenna's axis (equation 11)."""
    loss_db: Floats = 92.45 + 20 * np.log10(freq_ghz * range_km)
    return eirp_dbw_hz - loss_db + gain_dbi - noise_dbw_hz


@checked(discrimination_db=DISCRIMINATION, gain_dbi=GAIN, beamwidth_deg=BEAMWIDTH)
def discrimination_angle_deg(
    discrimination_db: Values, gain_dbi: Values, beamwidth_deg: Values | None = None
) -> Floats:
    """The angle off axis beyond which the gain is this far down.

    By the side lobes (equation 8), or by the main lobe (9) if its width is given and it is the
    higher of the two there.
    """
    angle_deg: Floats = np.power(10.0, (29 - gain_dbi + discrimination_db) / 25)
    if beamwidth_deg is not None:
        main_deg = beamwidth_deg * np.sqrt(np.maximum(discrimination_db, 0) / 12)
        in_main_lobe = (discrimination_db <= _SURELY_MAIN_LOBE_DB) | (main_deg > angle_deg)
        angle_deg = np.where(in_main_lobe, main_deg, angle_deg)
    angle_deg = np.where(discrimination_db > 0, angle_deg, 0.0)
    require(
        (discrimination_db <= np.maximum(gain_dbi - _FLOOR_DBI, 0)) & (angle_deg <= 180),
        "The discrimination needed is {} dB, which an antenna of {} dBi gives in no direction: "
        f"its side lobes stop falling at {_FLOOR_DBI} dBi. The limit is exceeded wherever the "
        "satellite is.",
        np.round(discrimination_db, 3),
        gain_dbi,
        error=NoAnswer,
    )
    return angle_deg


@checked(protection_db=DISCRIMINATION)
def inline_angle_deg(
    case: str,
    wanted_eirp_dbw_hz: Values,
    interfering_eirp_dbw_hz: Values,
    elevation_deg: Values,
    altitude_km: Values,
    protection_db: Values,
    gain_dbi: Values,
    beamwidth_deg: Values | None = None,
) -> Floats:
    """The angle φ at which C/I reaches the protection ratio (equations 7 to 9).

    In case b the range depends on φ in turn. Each pass widens φ, by less than the one before.
    """
    link = case, wanted_eirp_dbw_hz, interfering_eirp_dbw_hz, elevation_deg, altitude_km
    angle_deg: Values = 0.0
    while True:
        needed_db = np.maximum(protection_db - inline_ci_db(*link, angle_deg), 0)  # eq. 7
        wider_deg = discrimination_angle_deg(needed_db, gain_dbi, beamwidth_deg)
        if np.all(wider_deg - angle_deg < _SETTLED_DEG):
            return wider_deg
        angle_deg = np.maximum(angle_deg, wider_deg)


def edge_caution(case: str, off_axis_deg: float) -> str | None:
    """For an angle that `inline_ci_db` has no use for."""
    if off_axis_deg and case != "b":
        return f"off_axis_deg changes nothing in case {case}: the text applies it to case b alone."
    return None


def discrimination_cautions(
    discrimination_db: float, gain_dbi: float, beamwidth_deg: float | None
) -> str | None:
    """Return the reasons why the result of `discrimination_angle_deg` may be too small."""
    angle_for = functools.partial(discrimination_angle_deg, discrimination_db, gain_dbi)
    return _pattern_caution(angle_for, gain_dbi, beamwidth_deg)


def inline_angle_cautions(
    case: str,
    wanted_eirp_dbw_hz: float,
    interfering_eirp_dbw_hz: float,
    elevation_deg: float,
    altitude_km: float,
    protection_db: float,
    gain_dbi: float,
    beamwidth_deg: float | None,
) -> str | None:
    """Return the reasons why the result of `inline_angle_deg` may be too small."""
    link = case, wanted_eirp_dbw_hz, interfering_eirp_dbw_hz, elevation_deg, altitude_km
    angle_for = functools.partial(inline_angle_deg, *link, protection_db, gain_dbi)
    cautions = [_pattern_caution(angle_for, gain_dbi, beamwidth_deg)]
    if case == "d":
        lower_edge_deg = max(elevation_deg - float(angle_for(beamwidth_deg)), 0)
        edge_km = slant_range_km(lower_edge_deg, altitude_km, EARTH_RADIUS_KM)
        centre_km = slant_range_km(elevation_deg, altitude_km, EARTH_RADIUS_KM)
        if (weaker_db := 20 * np.log10(edge_km / centre_km)) > _NOTABLE_RANGE_DB:
            cautions.append(
                "case d takes the range at the area's centre. At its lower edge the wanted signal "
                f"is {weaker_db:.1f} dB weaker, so the true area reaches farther down."
            )
    return together(cautions)


def _pattern_caution(
    angle_for: Callable[[float | None], Floats], gain_dbi: float, beamwidth_deg: float | None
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
    except NoAnswer:  # with the usual beam, no angle is wide enough
        is_too_small = True
    if is_too_small:
        return (
            f"a dish of {gain_dbi:g} dBi has a beam about {usual_beamwidth_deg:.3g}° wide, which "
            f"needs a wider angle: {'give' if beamwidth_deg is None else 'check'} beamwidth_deg."
        )
    return None
