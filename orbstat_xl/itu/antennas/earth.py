"""The patterns of earth stations and fixed stations. `size` is D/λ throughout."""

from collections.abc import Callable

import numpy as np

from orbstat_xl.errors import WrongKind, require, require_word
from orbstat_xl.geometry.arrays import Floats, Values
from orbstat_xl.itu.antennas.dish import OFF_AXIS, Lobe, Pattern, dish, wavelength_m
from orbstat_xl.itu.quantities import DIAMETER, FREQUENCY, GAIN, Quantity, checked


def _band(pattern: str, low: float, high: float) -> Quantity:
    slip = f"the {pattern} pattern covers no other, and {FREQUENCY.slip}"
    return FREQUENCY._replace(low=low, high=high, slip=slip)


S1428_FREQUENCY = _band("S.1428", 10.7, 30)
F699_FREQUENCY = _band("F.699", 1, 70)
F1245_FREQUENCY = _band("F.1245", 1, 86)
S465_EDITION = Quantity("", 5, 6, whole=True)

_SMALLEST = 100 / 48  # below this size, the plateau would run on into the back lobe
_ROUNDING = 1 - 1e-12  # a diameter of just 50 wavelengths must not come out as 49.99…
_USUAL_DB = 7.7  # Gmax − 20·log(D/λ) in the Radio Regulations
_BUREAU_DB = 10 * np.log10(0.7 * np.pi**2)  # the same, for the Bureau's efficiency of 0.7
_FLOOR_DEG = 10 ** (42 / 25)  # φb, where 32 − 25·log φ reaches −10 dBi


def _after(angle_deg: float) -> float:
    """The start of a lobe, where the text gives the angle itself to the lobe before."""
    return float(np.nextafter(angle_deg, 180))


def _size(pattern: str, least: float, diameter_m: Values, freq_ghz: Values) -> Values:
    size = diameter_m / wavelength_m(freq_ghz)
    require(
        size >= least * _ROUNDING,
        f"diameter_m is {{}}, too small: the {pattern} pattern needs {least:.3g} wavelengths, so "
        "give {} m or more.",
        diameter_m,
        np.ceil(1000 * least * wavelength_m(freq_ghz)) / 1000,
    )
    return size


def _size_or_gain(
    pattern: str, least: float, gain_dbi: Values, diameter_m: Values | None, freq_ghz: Values | None
) -> Values:
    if diameter_m is not None:
        if freq_ghz is None:
            raise WrongKind("diameter_m is given, but freq_ghz is blank: give both, or neither.")
        return _size(pattern, least, diameter_m, freq_ghz)
    size: Values = np.power(10.0, (gain_dbi - _USUAL_DB) / 20)
    require(
        size >= least * _ROUNDING,
        f"gain_dbi is {{}}, which means an antenna too small for the {pattern} pattern: give {{}} "
        "or more.",
        gain_dbi,
        np.ceil(100 * _peak_dbi(least)) / 100,
    )
    return size


def _peak_dbi(size: Values, offset_db: Values = _USUAL_DB) -> Floats:
    return np.asarray(20 * np.log10(size) + offset_db)


def _plateau_end_deg(size: Values) -> Floats:
    """φr of Appendices 7 and 8, which most other patterns share."""
    return np.where(size >= 100 * _ROUNDING, 15.85 * size**-0.6, 100 / size)


def _appendix_7_plateau_dbi(size: Values) -> Floats:
    log_size: Floats = np.log10(size)
    return np.where(size >= 100, -1 + 15 * log_size, -21 + 25 * log_size)


def _appendix_8(size: Values, peak_dbi: Values) -> Pattern:
    floor = np.maximum(10 - 10 * np.log10(size), -10)
    lobes = Lobe(_plateau_end_deg(size), floor + 42, 25), Lobe(48, floor)
    return dish(size, peak_dbi, 2 + 15 * np.log10(size), *lobes)


def _ap8(diameter_m: Values, freq_ghz: Values) -> Pattern:
    size = _size("Appendix 8", _SMALLEST, diameter_m, freq_ghz)
    return _appendix_8(size, _peak_dbi(size))


def _s1428(diameter_m: Values, freq_ghz: Values) -> Pattern:
    require(
        S1428_FREQUENCY.admits(freq_ghz),
        "freq_ghz is {}, but the S.1428 pattern covers only 10.7 to 30 GHz: correct it, or give "
        'another antenna, such as "S580".',
        freq_ghz,
    )
    size = _size("S.1428", 20, diameter_m, freq_ghz)
    large = size > 100

    def by_size(if_large: Values, otherwise: Values) -> Floats:
        return np.where(large, if_large, otherwise)

    return dish(
        size,
        _peak_dbi(size, by_size(8.4, 7.7)),
        by_size(-1 + 15 * np.log10(size), 29 - 25 * np.log10(95 / size)),
        Lobe(by_size(15.85 * size**-0.6, 95 / size), 29, 25),
        Lobe(10, by_size(34, 29), by_size(30, 25)),
        Lobe(by_size(34.1, 33.1), by_size(-12, -9)),
        Lobe(by_size(80, _after(80)), by_size(-7, np.where(size <= 25, -5, -4))),
        Lobe(by_size(120, _after(120)), by_size(-12, np.where(size <= 25, -5, -9))),
    )


def _s580(diameter_m: Values, freq_ghz: Values, gain_dbi: Values | None = None) -> Pattern:
    """The main lobe is the Bureau's, and so are the side lobes below 50 wavelengths."""
    size = _size("S.580", _SMALLEST, diameter_m, freq_ghz)
    small = size < 50 * _ROUNDING
    floor = np.where(small, 10 - 10 * np.log10(size), -10)
    return dish(
        size,
        _peak_dbi(size, _BUREAU_DB) if gain_dbi is None else gain_dbi,
        np.where(small, 2 + 15 * np.log10(size), _appendix_7_plateau_dbi(size)),
        Lobe(_plateau_end_deg(size), np.where(small, floor + 42, 29), 25),
        Lobe(_after(20), np.where(small, floor + 42, -3.5), np.where(small, 25, 0)),
        Lobe(_after(26.3), floor + 42, 25),
        Lobe(np.where(small, _FLOOR_DEG, 48), floor),
    )


def _s465(
    diameter_m: Values, freq_ghz: Values, gain_dbi: Values | None = None, edition: Values = 6
) -> Pattern:
    """The main lobes are the Bureau's. In edition 6, that of a small antenna has no plateau."""
    size = _size("S.465", _SMALLEST, diameter_m, freq_ghz)
    bare = (edition == 6) & (size <= 54.5)
    small_deg, first_deg = 114 * size**-1.09, np.maximum(1, 100 / size)
    start_deg = np.select([edition == 5, bare], [first_deg, 0.9 * small_deg], 15.85 * size**-0.6)
    pattern = dish(
        size,
        _peak_dbi(size, _BUREAU_DB) if gain_dbi is None else gain_dbi,
        32 - 25 * np.log10(start_deg),
        Lobe(start_deg, 32, 25),
        Lobe(_FLOOR_DEG, -10),
    )
    phi_min_deg = np.where(size >= 50, first_deg, np.maximum(2, small_deg))
    return pattern._replace(
        plateau_dbi=np.where(bare, -np.inf, pattern.plateau_dbi),
        parabola_end_deg=np.where(bare, phi_min_deg, pattern.parabola_end_deg),
    )


def _table_22_1e(diameter_m: Values, freq_ghz: Values) -> Pattern:
    """RR No. 22.5C.12."""
    size = _size("Table 22-1E", _SMALLEST, diameter_m, freq_ghz)
    small = size < 42
    return dish(
        size,
        _peak_dbi(size),
        2 + 15 * np.log10(size),
        Lobe(_plateau_end_deg(size), np.where(small, 32, 29), 25),
        Lobe(20, np.where(small, 32, -3.5), np.where(small, 25, 0)),
        Lobe(26.3, 32, 25),
        Lobe(48, -10),
    )


_STATION_PATTERNS: dict[str, Callable[[Values, Values], Pattern]] = {
    "S1428": _s1428,
    "S580": _s580,
    "S465": _s465,
    "AP8": _ap8,
    "22-1E": _table_22_1e,
}
STATION_PATTERN_NAMES = tuple(_STATION_PATTERNS)


@checked(diameter_m=DIAMETER, freq_ghz=FREQUENCY)
def station_pattern(antenna: str, diameter_m: Values, freq_ghz: Values) -> Pattern:
    """The pattern of a GSO network's earth station, with the gain that goes with its size."""
    return require_word("antenna", antenna, _STATION_PATTERNS)(diameter_m, freq_ghz)


def reference_antenna(freq_ghz: float) -> str:
    """The pattern that Article 22's FSS limits assume."""
    return "22-1E" if 3.7 <= freq_ghz <= 4.2 else "S1428"


@checked(off_axis_deg=OFF_AXIS, freq_ghz=FREQUENCY)
def gain_station_dbi(
    off_axis_deg: Values, diameter_m: Values, freq_ghz: float, antenna: str | None = None
) -> Floats:
    """The gain by any of a station's patterns: by default, the reference antenna's."""
    pattern = station_pattern(antenna or reference_antenna(freq_ghz), diameter_m, freq_ghz)
    return pattern(np.abs(off_axis_deg))


def f699_pattern(
    gain_dbi: Values, diameter_m: Values | None = None, freq_ghz: Values | None = None
) -> Pattern:
    """The peak envelope of a fixed-service antenna, which is Appendix 8's pattern."""
    return _appendix_8(_size_or_gain("F.699", _SMALLEST, gain_dbi, diameter_m, freq_ghz), gain_dbi)


def f1245_pattern(
    gain_dbi: Values, diameter_m: Values | None = None, freq_ghz: Values | None = None
) -> Pattern:
    """The average pattern of a fixed-service antenna. With no frequency, that up to 70 GHz."""
    size = _size_or_gain("F.1245", _SMALLEST, gain_dbi, diameter_m, freq_ghz)
    above_70 = freq_ghz is not None and freq_ghz > 70
    main = dish(size, gain_dbi, 2 + 15 * np.log10(size))
    start_deg = np.maximum(main.parabola_end_deg, np.where(size > 100, 12.02 * size**-0.6, 0))
    level_dbi = np.maximum(39 - 5 * np.log10(size), 29)
    floor = Lobe(np.where(above_70, 120, 48), level_dbi - np.where(above_70, 52, 42))
    return main._replace(lobes=(Lobe(start_deg, level_dbi, 25), floor))


FIXED_PATTERNS = {"F699": f699_pattern, "F1245": f1245_pattern}


@checked(off_axis_deg=OFF_AXIS, diameter_m=DIAMETER, freq_ghz=S1428_FREQUENCY)
def gain_s1428_dbi(off_axis_deg: Values, diameter_m: Values, freq_ghz: Values) -> Floats:
    """The gain of an FSS earth station, for studies with non-GSO satellites (S.1428-1)."""
    return _s1428(diameter_m, freq_ghz)(np.abs(off_axis_deg))


@checked(off_axis_deg=OFF_AXIS, diameter_m=DIAMETER, freq_ghz=FREQUENCY, gain_dbi=GAIN)
def gain_s580_dbi(
    off_axis_deg: Values, diameter_m: Values, freq_ghz: Values, gain_dbi: Values | None = None
) -> Floats:
    """The design objective for a GSO earth station (S.580-6), with a main lobe."""
    return _s580(diameter_m, freq_ghz, gain_dbi)(np.abs(off_axis_deg))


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
) -> Floats:
    """The gain of an earth station in coordination (S.465-6 or S.465-5), with a main lobe."""
    return _s465(diameter_m, freq_ghz, gain_dbi, edition)(np.abs(off_axis_deg))


@checked(off_axis_deg=OFF_AXIS, gain_dbi=GAIN, diameter_m=DIAMETER, freq_ghz=FREQUENCY)
def gain_ap7_dbi(
    off_axis_deg: Values,
    gain_dbi: Values,
    diameter_m: Values | None = None,
    freq_ghz: Values | None = None,
) -> Floats:
    """The gain of an earth station, for its coordination area (RR Appendix 7, Annex 3)."""
    size = _size_or_gain("Appendix 7", 35, gain_dbi, diameter_m, freq_ghz)
    lobes = Lobe(_plateau_end_deg(size), 29, 25), Lobe(36, -10)
    return dish(size, gain_dbi, _appendix_7_plateau_dbi(size), *lobes)(np.abs(off_axis_deg))


@checked(off_axis_deg=OFF_AXIS, gain_dbi=GAIN, diameter_m=DIAMETER, freq_ghz=FREQUENCY)
def gain_ap8_dbi(
    off_axis_deg: Values,
    gain_dbi: Values,
    diameter_m: Values | None = None,
    freq_ghz: Values | None = None,
) -> Floats:
    """The gain of an earth station, for ΔT/T (RR Appendix 8, Annex III)."""
    size = _size_or_gain("Appendix 8", _SMALLEST, gain_dbi, diameter_m, freq_ghz)
    return _appendix_8(size, gain_dbi)(np.abs(off_axis_deg))


@checked(off_axis_deg=OFF_AXIS, gain_dbi=GAIN, diameter_m=DIAMETER, freq_ghz=F699_FREQUENCY)
def gain_f699_dbi(
    off_axis_deg: Values,
    gain_dbi: Values,
    diameter_m: Values | None = None,
    freq_ghz: Values | None = None,
) -> Floats:
    """The gain of a fixed-service antenna (F.699). Its size follows from its gain unless given."""
    return f699_pattern(gain_dbi, diameter_m, freq_ghz)(np.abs(off_axis_deg))


@checked(off_axis_deg=OFF_AXIS, gain_dbi=GAIN, diameter_m=DIAMETER, freq_ghz=F1245_FREQUENCY)
def gain_f1245_dbi(
    off_axis_deg: Values,
    gain_dbi: Values,
    diameter_m: Values | None = None,
    freq_ghz: Values | None = None,
) -> Floats:
    """The average gain of a fixed-service antenna (F.1245-3)."""
    return f1245_pattern(gain_dbi, diameter_m, freq_ghz)(np.abs(off_axis_deg))


def efficiency_caution(
    gain_dbi: float | None, diameter_m: float | None, freq_ghz: float | None
) -> str | None:
    """A warning, if the gain and the size cannot belong to one antenna."""
    if gain_dbi is None or diameter_m is None or freq_ghz is None:
        return None
    efficiency = 10 ** (gain_dbi / 10) / (np.pi * diameter_m / wavelength_m(freq_ghz)) ** 2
    if 0.2 <= efficiency <= 1:
        return None
    return f"gain_dbi and diameter_m mean an aperture efficiency of {efficiency:.0%}: check both."


def scope_caution(
    antenna: str | None, diameter_m: float, freq_ghz: float, gain_dbi: float | None = None
) -> str | None:
    """A warning, if a station's pattern is used beyond what its text covers."""
    if antenna in ("S465", "S580") and not 2 <= freq_ghz <= 31:
        return "the pattern of S.465, which S.580 takes beyond 26.3°, is meant for 2 to 31 GHz."
    if antenna == "22-1E" and not 3.7 <= freq_ghz <= 4.2:
        return "the pattern of Table 22-1E is meant for 3.7 to 4.2 GHz."
    if antenna == "S580" and diameter_m / wavelength_m(freq_ghz) < 50 * _ROUNDING:
        return (
            "S.580 covers 50 wavelengths or more, so this smaller antenna has the Bureau's "
            "extension, whose side lobes are 6 dB or more higher."
        )
    return efficiency_caution(gain_dbi, diameter_m, freq_ghz)
