"""The gain of an earth station's antenna, by each of the reference patterns."""

from collections.abc import Callable

from orbstat_xl.api import public
from orbstat_xl.errors import require_word
from orbstat_xl.geometry.arrays import Values
from orbstat_xl.itu.antennas import earth_patterns
from orbstat_xl.itu.antennas.dish import OFF_AXIS, Pattern, wavelength_m
from orbstat_xl.itu.antennas.earth_patterns import S580_MIN_SIZE, S1428_FREQUENCY
from orbstat_xl.itu.antennas.sizes import MIN_SIZE, is_at_least, size_from_diameter_or_gain
from orbstat_xl.itu.quantities import DIAMETER, FREQUENCY, GAIN, Quantity, checked

S465_EDITION = Quantity("", 5, 6, whole=True)

_STATION_PATTERNS: dict[str, Callable[[Values, Values], Pattern]] = {
    "S1428": earth_patterns.s1428_pattern,
    "S580": earth_patterns.s580_pattern,
    "S465": earth_patterns.s465_pattern,
    "AP8": earth_patterns.appendix8_pattern_from_diameter,
    "22-1E": earth_patterns.table_22_1e_pattern,
}
STATION_PATTERN_NAMES = tuple(_STATION_PATTERNS)

_APPENDIX7_MIN_SIZE = 35
_S465_BAND = Quantity("GHz", 2, 31)
_TABLE_22_1E_BAND = Quantity("GHz", 3.7, 4.2)


@public
@checked(diameter_m=DIAMETER, freq_ghz=FREQUENCY)
def station_pattern(antenna: str, diameter_m: Values, freq_ghz: Values) -> Pattern:
    """Return the pattern of a GSO network's earth station, with the peak gain for its size.

    Parameters
    ----------
    antenna
        The name of the pattern: "S1428", "S580", "S465", "AP8" or "22-1E".
    diameter_m
        Diameter of the antenna, in metres.
    freq_ghz
        Frequency, in GHz.

    Returns
    -------
    Pattern
        The pattern. Call it with off-axis angles to get gains.

    Raises
    ------
    WrongKind
        If there is no pattern of that name.
    OutOfRange
        If the pattern does not cover the diameter or the frequency.

    Notes
    -----
    The names stand for S.1428-1, S.580-6, S.465-6, RR Appendix 8 and RR No. 22.5C.12.
    """
    return require_word("antenna", antenna, _STATION_PATTERNS)(diameter_m, freq_ghz)


@public
def reference_antenna(freq_ghz: float) -> str:
    """Return the name of the earth station pattern that the epfd limits for the FSS assume.

    Parameters
    ----------
    freq_ghz
        Frequency, in GHz.

    Returns
    -------
    str
        "22-1E" from 3.7 to 4.2 GHz, and otherwise "S1428".

    Raises
    ------
    WrongKind
        If the frequency is not a single number.

    Notes
    -----
    The limits and their reference patterns are in Article 22 of the Radio Regulations.
    """
    return "22-1E" if _TABLE_22_1E_BAND.admits(freq_ghz) else "S1428"


@public
@checked(off_axis_deg=OFF_AXIS, freq_ghz=FREQUENCY)
def gain_station_dbi(
    off_axis_deg: Values, diameter_m: Values, freq_ghz: float, antenna: str | None = None
) -> Values:
    """Return the gain of a GSO network's earth station, as the ΔT/T and epfd searches take it.

    Parameters
    ----------
    off_axis_deg
        Angle φ from the antenna's axis, from −180 to 180 degrees.
    diameter_m
        Diameter of the antenna, in metres.
    freq_ghz
        One frequency, in GHz.
    antenna
        The name of a pattern, as for `station_pattern`. By default, `reference_antenna` chooses it.

    Returns
    -------
    float or array
        The gain in dBi.

    Raises
    ------
    WrongKind
        If there is no pattern of that name.
    OutOfRange
        If the pattern does not cover the angle, the diameter or the frequency.

    Notes
    -----
    The patterns are those of S.1428-1, S.580-6, S.465-6, RR Appendix 8 and RR No. 22.5C.12.
    """
    pattern = station_pattern(antenna or reference_antenna(freq_ghz), diameter_m, freq_ghz)
    return pattern(off_axis_deg)


@public
@checked(off_axis_deg=OFF_AXIS, diameter_m=DIAMETER, freq_ghz=S1428_FREQUENCY)
def gain_s1428_dbi(off_axis_deg: Values, diameter_m: Values, freq_ghz: Values) -> Values:
    """Return the gain of an FSS earth station, for studies that involve non-GSO satellites.

    Parameters
    ----------
    off_axis_deg
        Angle φ from the antenna's axis, from −180 to 180 degrees.
    diameter_m
        Diameter D of the antenna, in metres.
    freq_ghz
        Frequency, from 10.7 to 30 GHz.

    Returns
    -------
    float or array
        The gain in dBi.

    Raises
    ------
    OutOfRange
        If an argument is outside its range, or the antenna is under 20 wavelengths wide.

    Notes
    -----
    This is the pattern of S.1428-1. Its near side lobes are 29 − 25·log φ.
    """
    return earth_patterns.s1428_pattern(diameter_m, freq_ghz)(off_axis_deg)


@public
@checked(off_axis_deg=OFF_AXIS, diameter_m=DIAMETER, freq_ghz=FREQUENCY, gain_dbi=GAIN)
def gain_s580_dbi(
    off_axis_deg: Values, diameter_m: Values, freq_ghz: Values, gain_dbi: Values | None = None
) -> Values:
    """Return the gain of a GSO earth station that meets the design objective of S.580.

    Parameters
    ----------
    off_axis_deg
        Angle φ from the antenna's axis, from −180 to 180 degrees.
    diameter_m
        Diameter D of the antenna, in metres.
    freq_ghz
        Frequency, in GHz.
    gain_dbi
        Gain on the axis, in dBi. By default, it is that for an aperture efficiency of 0.7.

    Returns
    -------
    float or array
        The gain in dBi.

    Raises
    ------
    OutOfRange
        If an argument is outside its range, the antenna is under 2.1 wavelengths wide, or the gain
        is below that of the first side lobe.

    Notes
    -----
    The side lobes of S.580-6 are 29 − 25·log φ up to 20°. The main lobe is the Bureau's, and so are
    the side lobes of an antenna under 50 wavelengths wide.
    """
    return earth_patterns.s580_pattern(diameter_m, freq_ghz, gain_dbi)(off_axis_deg)


@public
@checked(
    off_axis_deg=OFF_AXIS,
    diameter_m=DIAMETER,
    freq_ghz=FREQUENCY,
    gain_dbi=GAIN,
    edition=S465_EDITION,
)
def gain_s465_dbi(
    off_axis_deg: Values,
    diameter_m: Values,
    freq_ghz: Values,
    gain_dbi: Values | None = None,
    edition: Values = 6,
) -> Values:
    """Return the gain of an earth station by S.465, the reference pattern for coordination.

    Parameters
    ----------
    off_axis_deg
        Angle φ from the antenna's axis, from −180 to 180 degrees.
    diameter_m
        Diameter D of the antenna, in metres.
    freq_ghz
        Frequency, in GHz.
    gain_dbi
        Gain on the axis, in dBi. By default, it is that for an aperture efficiency of 0.7.
    edition
        5 for S.465-5, or 6 for S.465-6.

    Returns
    -------
    float or array
        The gain in dBi.

    Raises
    ------
    OutOfRange
        If an argument is outside its range, the antenna is under 2.1 wavelengths wide, or the gain
        is below that of the first side lobe.

    Notes
    -----
    The side lobes are 32 − 25·log φ, down to −10 dBi. The main lobe is the Bureau's.
    """
    return earth_patterns.s465_pattern(diameter_m, freq_ghz, gain_dbi, edition)(off_axis_deg)


@public
@checked(off_axis_deg=OFF_AXIS, gain_dbi=GAIN, diameter_m=DIAMETER, freq_ghz=FREQUENCY)
def gain_ap7_dbi(
    off_axis_deg: Values,
    gain_dbi: Values,
    diameter_m: Values | None = None,
    freq_ghz: Values | None = None,
) -> Values:
    """Return the gain of an earth station, for finding its coordination area.

    Parameters
    ----------
    off_axis_deg
        Angle φ from the antenna's axis, from −180 to 180 degrees.
    gain_dbi
        Gain Gmax on the axis, in dBi.
    diameter_m
        Diameter D in metres. By default, the size follows from 20·log(D/λ) = Gmax − 7.7.
    freq_ghz
        Frequency, in GHz. It is required with `diameter_m`.

    Returns
    -------
    float or array
        The gain in dBi.

    Raises
    ------
    OutOfRange
        If an argument is outside its range, the antenna is under 35 wavelengths wide, or the gain
        is below that of the first side lobe.
    WrongKind
        If a diameter is given without a frequency.

    Notes
    -----
    This is the pattern of RR Appendix 7, Annex 3. Its side lobes are 29 − 25·log φ up to 36°, and
    −10 dBi beyond.
    """
    size = size_from_diameter_or_gain(
        "Appendix 7", _APPENDIX7_MIN_SIZE, gain_dbi, diameter_m, freq_ghz
    )
    return earth_patterns.appendix7_pattern(size, gain_dbi)(off_axis_deg)


@public
@checked(off_axis_deg=OFF_AXIS, gain_dbi=GAIN, diameter_m=DIAMETER, freq_ghz=FREQUENCY)
def gain_ap8_dbi(
    off_axis_deg: Values,
    gain_dbi: Values,
    diameter_m: Values | None = None,
    freq_ghz: Values | None = None,
) -> Values:
    """Return the gain of an earth station, for calculating ΔT/T between GSO networks.

    Parameters
    ----------
    off_axis_deg
        Angle φ from the antenna's axis, from −180 to 180 degrees.
    gain_dbi
        Gain Gmax on the axis, in dBi.
    diameter_m
        Diameter D in metres. By default, the size follows from 20·log(D/λ) = Gmax − 7.7.
    freq_ghz
        Frequency, in GHz. It is required with `diameter_m`.

    Returns
    -------
    float or array
        The gain in dBi.

    Raises
    ------
    OutOfRange
        If an argument is outside its range, the antenna is under 2.1 wavelengths wide, or the gain
        is below that of the first side lobe.
    WrongKind
        If a diameter is given without a frequency.

    Notes
    -----
    This is the pattern of RR Appendix 8, Annex III. Up to 48°, its side lobes are 32 − 25·log φ, or
    52 − 10·log(D/λ) − 25·log φ for an antenna under 100 wavelengths wide.
    """
    size = size_from_diameter_or_gain("Appendix 8", MIN_SIZE, gain_dbi, diameter_m, freq_ghz)
    return earth_patterns.appendix8_pattern(size, gain_dbi)(off_axis_deg)


def scope_caution(antenna: str | None, diameter_m: float, freq_ghz: float) -> str | None:
    """Return the reason why a pattern's text does not cover an antenna, or None if it does.

    Parameters
    ----------
    antenna
        The name of the pattern, as for `station_pattern`, or None for the reference pattern.
    diameter_m
        Diameter of the antenna, in metres.
    freq_ghz
        Frequency, in GHz.
    """
    if antenna in ("S465", "S580") and not _S465_BAND.admits(freq_ghz):
        return "the pattern of S.465, which S.580 takes beyond 26.3°, is meant for 2 to 31 GHz."
    if antenna == "22-1E" and not _TABLE_22_1E_BAND.admits(freq_ghz):
        return "the pattern of Table 22-1E is meant for 3.7 to 4.2 GHz."
    if antenna == "S580" and not is_at_least(diameter_m / wavelength_m(freq_ghz), S580_MIN_SIZE):
        return (
            "S.580 covers 50 wavelengths or more, so this smaller antenna has the Bureau's "
            "extension, whose side lobes are 6 dB or more higher."
        )
    return None
