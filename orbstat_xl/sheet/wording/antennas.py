"""ORB_CHECK's warnings about the antenna patterns."""

from orbstat_xl.itu.antennas.earth import scope_caution
from orbstat_xl.itu.antennas.sizes import aperture_efficiency

_MIN_EFFICIENCY = 0.2
"""Real dishes have an efficiency of 0.5 to 0.8. Far below that, an input is probably mistyped."""


def efficiency_warning(
    gain_dbi: float | None, diameter_m: float | None, freq_ghz: float | None
) -> str | None:
    """Return a warning if a gain and a size are both given, and cannot belong to one dish."""
    if gain_dbi is None or diameter_m is None or freq_ghz is None:
        return None
    efficiency = aperture_efficiency(gain_dbi, diameter_m, freq_ghz)
    if _MIN_EFFICIENCY <= efficiency <= 1:
        return None
    return f"gain_dbi and diameter_m mean an aperture efficiency of {efficiency:.0%}: check both."


def station_warning(
    antenna: str | None, diameter_m: float, freq_ghz: float, gain_dbi: float | None = None
) -> str | None:
    """Return a warning if a pattern does not cover an antenna, or else if its gain is unlikely."""
    outside_scope = scope_caution(antenna, diameter_m, freq_ghz)
    return outside_scope or efficiency_warning(gain_dbi, diameter_m, freq_ghz)
