"""The size of a dish in wavelengths, D/λ, and how it relates to the gain on the axis."""

import numpy as np

from orbstat_xl.errors import WrongKind, require
from orbstat_xl.geometry.arrays import Bools, Floats, Values
from orbstat_xl.itu.antennas.dish import wavelength_m

MIN_SIZE = 100 / 48
"""Below this size, the plateau would end at 100·λ/D beyond 48°, where the back lobe starts."""
REGULATIONS_OFFSET_DB = 7.7
"""Gmax − 20·log(D/λ) in the Radio Regulations."""
BUREAU_OFFSET_DB = 10 * np.log10(0.7 * np.pi**2)
"""Gmax − 20·log(D/λ) for the aperture efficiency of 0.7 that the Bureau assumes."""

_JUST_UNDER_ONE = 1 - 1e-12
"""A limit is lowered by this factor, because 50 wavelengths can be calculated as 49.999…"""


def is_at_least(size: Values, min_size: float) -> bool | Bools:
    """Return whether a size reaches a limit, allowing for rounding errors."""
    return size >= min_size * _JUST_UNDER_ONE


def peak_gain_dbi(size: Values, offset_db: Values = REGULATIONS_OFFSET_DB) -> Floats:
    """Return the gain on the axis of a dish of `size` wavelengths: 20·log(D/λ) + `offset_db`."""
    return np.asarray(20 * np.log10(size) + offset_db)


def aperture_efficiency(gain_dbi: float, diameter_m: float, freq_ghz: float) -> float:
    """Return the ratio of a dish's gain to that of an ideal aperture, which is (π·D/λ)².

    Parameters
    ----------
    gain_dbi
        Gain on the axis, in dBi.
    diameter_m
        Diameter, in metres.
    freq_ghz
        Frequency, in GHz.
    """
    return float(10 ** (gain_dbi / 10) / (np.pi * diameter_m / wavelength_m(freq_ghz)) ** 2)


def size_from_diameter(
    pattern_name: str, min_size: float, diameter_m: Values, freq_ghz: Values
) -> Values:
    """Return a dish's diameter in wavelengths, and refuse a dish that is too small for a pattern.

    Parameters
    ----------
    pattern_name
        The name of the pattern, for the message.
    min_size
        The minimum diameter that the pattern covers, in wavelengths.
    diameter_m
        Diameter, in metres.
    freq_ghz
        Frequency, in GHz.
    """
    wavelength = wavelength_m(freq_ghz)
    size = diameter_m / wavelength
    min_diameter_m = np.ceil(1000 * min_size * wavelength) / 1000
    require(
        is_at_least(size, min_size),
        f"diameter_m is {{}}, too small: the {pattern_name} pattern needs {min_size:.3g} "
        "wavelengths, so give {} m or more.",
        diameter_m,
        min_diameter_m,
    )
    return size


def size_from_diameter_or_gain(
    pattern_name: str,
    min_size: float,
    gain_dbi: Values,
    diameter_m: Values | None,
    freq_ghz: Values | None,
) -> Values:
    """Return a dish's diameter in wavelengths, from its gain unless the diameter is given.

    Parameters
    ----------
    pattern_name
        The name of the pattern, for the message that refuses too small a dish.
    min_size
        The minimum diameter that the pattern covers, in wavelengths.
    gain_dbi
        Gain on the axis, in dBi. It gives the size by 20·log(D/λ) = Gmax − 7.7.
    diameter_m
        Diameter in metres, or None.
    freq_ghz
        Frequency in GHz. It may be None if the diameter is None.
    """
    if diameter_m is not None:
        if freq_ghz is None:
            raise WrongKind("diameter_m is given, but freq_ghz is missing: give both, or neither.")
        return size_from_diameter(pattern_name, min_size, diameter_m, freq_ghz)
    size: Values = np.power(10.0, (gain_dbi - REGULATIONS_OFFSET_DB) / 20)
    min_gain_dbi = np.ceil(100 * peak_gain_dbi(min_size)) / 100
    require(
        is_at_least(size, min_size),
        f"gain_dbi is {{}}, which means an antenna too small for the {pattern_name} pattern: give "
        "{} or more.",
        gain_dbi,
        min_gain_dbi,
    )
    return size
