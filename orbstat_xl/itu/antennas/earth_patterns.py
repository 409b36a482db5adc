"""The constants of each earth station pattern, as its text gives them.

`size` is the diameter in wavelengths, D/λ. The Bureau is the ITU's Radiocommunication Bureau, whose
Antenna Pattern Library completes the patterns that define no main lobe.
"""

import numpy as np

from orbstat_xl.errors import require
from orbstat_xl.geometry.arrays import Floats, Values
from orbstat_xl.itu.antennas.dish import Lobe, Pattern, dish_pattern, frequency_band
from orbstat_xl.itu.antennas.sizes import (
    BUREAU_OFFSET_DB,
    MIN_SIZE,
    is_at_least,
    peak_gain_dbi,
    size_from_diameter,
)

S1428_FREQUENCY = frequency_band("S.1428", 10.7, 30)
S580_MIN_SIZE = 50
"""The text of S.580 covers no smaller antenna than this, in wavelengths."""

_FLOOR_START_DEG = 10 ** (42 / 25)
"""The angle φb of 47.86°, at which the envelope 32 − 25·log φ reaches −10 dBi."""


def appendix7_pattern(size: Values, peak_dbi: Values) -> Pattern:
    """Return the pattern of RR Appendix 7, Annex 3, for a size in wavelengths and a peak gain."""
    return dish_pattern(
        size,
        peak_dbi,
        _appendix7_plateau_dbi(size),
        Lobe(_plateau_end_deg(size), 29, 25),
        Lobe(36, -10),
    )


def appendix8_pattern(size: Values, peak_dbi: Values) -> Pattern:
    """Return the pattern of RR Appendix 8, Annex III, for a size in wavelengths and a peak gain."""
    back_lobe_dbi = np.maximum(10 - 10 * np.log10(size), -10)
    return dish_pattern(
        size,
        peak_dbi,
        appendix8_plateau_dbi(size),
        Lobe(_plateau_end_deg(size), back_lobe_dbi + 42, 25),
        Lobe(48, back_lobe_dbi),
    )


def appendix8_pattern_from_diameter(diameter_m: Values, freq_ghz: Values) -> Pattern:
    """Return the pattern of RR Appendix 8, with the peak gain that follows from the diameter."""
    size = size_from_diameter("Appendix 8", MIN_SIZE, diameter_m, freq_ghz)
    return appendix8_pattern(size, peak_gain_dbi(size))


def s1428_pattern(diameter_m: Values, freq_ghz: Values) -> Pattern:
    """Return the pattern of S.1428-1. It has one form up to 100 wavelengths, and another above.

    `size` is the diameter in wavelengths. Each Lobe(start, level, slope) applies from its starting
    angle in degrees up to the next one, and has the gain level − slope·log(angle), in dBi. All the
    numbers are the Recommendation's.
    """
    require(
        S1428_FREQUENCY.admits(freq_ghz),
        "freq_ghz is {}, but the S.1428 pattern covers only 10.7 to 30 GHz: correct it, or give "
        'another antenna, such as "S580".',
        freq_ghz,
    )
    size = size_from_diameter("S.1428", 20, diameter_m, freq_ghz)

    def by_size(above_100: Values, up_to_100: Values) -> Floats:
        return np.where(size > 100, above_100, up_to_100)

    return dish_pattern(
        size,
        peak_gain_dbi(size, by_size(8.4, 7.7)),
        by_size(-1 + 15 * np.log10(size), 29 - 25 * np.log10(95 / size)),
        Lobe(by_size(15.85 * size**-0.6, 95 / size), 29, 25),
        Lobe(10, by_size(34, 29), by_size(30, 25)),
        Lobe(by_size(34.1, 33.1), by_size(-12, -9)),
        Lobe(by_size(80, _just_above(80)), by_size(-7, np.where(size <= 25, -5, -4))),
        Lobe(by_size(120, _just_above(120)), by_size(-12, np.where(size <= 25, -5, -9))),
    )


def s580_pattern(diameter_m: Values, freq_ghz: Values, gain_dbi: Values | None = None) -> Pattern:
    """Return the pattern of S.580-6, with the Bureau's main lobe and its extension to small dishes.

    Parameters
    ----------
    diameter_m
        Diameter, in metres. Below 50 wavelengths, the side lobes are those of Appendix 8.
    freq_ghz
        Frequency, in GHz.
    gain_dbi
        Gain on the axis, in dBi. By default, it is that for an aperture efficiency of 0.7.
    """
    size = size_from_diameter("S.580", MIN_SIZE, diameter_m, freq_ghz)

    def by_size(from_50: Values, below_50: Values) -> Floats:
        return np.where(is_at_least(size, S580_MIN_SIZE), from_50, below_50)

    back_lobe_dbi = by_size(-10, 10 - 10 * np.log10(size))
    at_1_deg_dbi = back_lobe_dbi + 42  # of the envelope that falls to the back lobe
    return dish_pattern(
        size,
        peak_gain_dbi(size, BUREAU_OFFSET_DB) if gain_dbi is None else gain_dbi,
        by_size(_appendix7_plateau_dbi(size), appendix8_plateau_dbi(size)),
        Lobe(_plateau_end_deg(size), by_size(29, at_1_deg_dbi), 25),
        Lobe(_just_above(20), by_size(-3.5, at_1_deg_dbi), by_size(0, 25)),
        Lobe(_just_above(26.3), at_1_deg_dbi, 25),
        Lobe(by_size(48, _FLOOR_START_DEG), back_lobe_dbi),
    )


def s465_pattern(
    diameter_m: Values, freq_ghz: Values, gain_dbi: Values | None = None, edition: Values = 6
) -> Pattern:
    """Return the pattern of S.465, with the Bureau's main lobe.

    Parameters
    ----------
    diameter_m
        Diameter, in metres.
    freq_ghz
        Frequency, in GHz.
    gain_dbi
        Gain on the axis, in dBi. By default, it is that for an aperture efficiency of 0.7.
    edition
        5 or 6. In edition 6 a dish of up to 54.5 wavelengths has no plateau, and its main lobe runs
        on to the angle φmin at which the text's side lobes start.
    """
    size = size_from_diameter("S.465", MIN_SIZE, diameter_m, freq_ghz)
    has_no_plateau = (edition == 6) & (size <= 54.5)
    usual_min_deg = np.maximum(1, 100 / size)
    small_dish_min_deg = 114 * size**-1.09
    side_lobes_start_deg = np.select(
        [edition == 5, has_no_plateau],
        [usual_min_deg, 0.9 * small_dish_min_deg],
        default=15.85 * size**-0.6,
    )
    pattern = dish_pattern(
        size,
        peak_gain_dbi(size, BUREAU_OFFSET_DB) if gain_dbi is None else gain_dbi,
        32 - 25 * np.log10(side_lobes_start_deg),
        Lobe(side_lobes_start_deg, 32, 25),
        Lobe(_FLOOR_START_DEG, -10),
    )
    phi_min_deg = np.where(size >= 50, usual_min_deg, np.maximum(2, small_dish_min_deg))
    return pattern._replace(
        plateau_dbi=np.where(has_no_plateau, -np.inf, pattern.plateau_dbi),
        parabola_end_deg=np.where(has_no_plateau, phi_min_deg, pattern.parabola_end_deg),
    )


def table_22_1e_pattern(diameter_m: Values, freq_ghz: Values) -> Pattern:
    """Return the pattern of RR No. 22.5C.12, which goes with the epfd limits of Table 22-1E."""
    size = size_from_diameter("Table 22-1E", MIN_SIZE, diameter_m, freq_ghz)
    is_small = size < 42
    return dish_pattern(
        size,
        peak_gain_dbi(size),
        appendix8_plateau_dbi(size),
        Lobe(_plateau_end_deg(size), np.where(is_small, 32, 29), 25),
        Lobe(20, np.where(is_small, 32, -3.5), np.where(is_small, 25, 0)),
        Lobe(26.3, 32, 25),
        Lobe(48, -10),
    )


def appendix8_plateau_dbi(size: Values) -> Floats:
    """Return the gain G1 of the first side lobe in Appendix 8, which several patterns share."""
    return np.asarray(2 + 15 * np.log10(size))


def _appendix7_plateau_dbi(size: Values) -> Floats:
    """Return the gain G1 of the first side lobe in Appendix 7."""
    log_size: Floats = np.log10(size)
    return np.where(size >= 100, -1 + 15 * log_size, -21 + 25 * log_size)


def _plateau_end_deg(size: Values) -> Floats:
    """Return the angle φr at which the side-lobe envelope starts, in Appendices 7 and 8."""
    return np.where(is_at_least(size, 100), 15.85 * size**-0.6, 100 / size)


def _just_above(angle_deg: float) -> float:
    """Return the next float above an angle, for a segment that excludes its own starting angle."""
    return float(np.nextafter(angle_deg, 180))
