"""The antenna patterns of stations in the fixed service."""

import numpy as np

from orbstat_xl.api import public
from orbstat_xl.geometry.arrays import Values
from orbstat_xl.itu.antennas.dish import OFF_AXIS, Lobe, Pattern, dish_pattern, frequency_band
from orbstat_xl.itu.antennas.earth_patterns import appendix8_pattern, appendix8_plateau_dbi
from orbstat_xl.itu.antennas.sizes import MIN_SIZE, size_from_diameter_or_gain
from orbstat_xl.itu.quantities import DIAMETER, GAIN, checked

F699_FREQUENCY = frequency_band("F.699", 1, 70)
F1245_FREQUENCY = frequency_band("F.1245", 1, 86)


@public
def f699_pattern(
    gain_dbi: Values, diameter_m: Values | None = None, freq_ghz: Values | None = None
) -> Pattern:
    """Return the pattern of a fixed-service antenna that bounds the peaks of its side lobes.

    Parameters
    ----------
    gain_dbi
        Gain Gmax on the axis, in dBi.
    diameter_m
        Diameter D in metres. By default, the size follows from 20·log(D/λ) = Gmax − 7.7.
    freq_ghz
        Frequency, in GHz. It is required with `diameter_m`.

    Returns
    -------
    Pattern
        The pattern. Call it with off-axis angles to get gains.

    Raises
    ------
    OutOfRange
        If the antenna is under 2.1 wavelengths wide, or the gain is below that of the first side
        lobe.
    WrongKind
        If a diameter is given without a frequency.

    Notes
    -----
    The pattern of F.699 equals that of RR Appendix 8. Up to 48°, its side lobes are 32 − 25·log φ,
    or 52 − 10·log(D/λ) − 25·log φ for an antenna under 100 wavelengths wide.
    """
    size = size_from_diameter_or_gain("F.699", MIN_SIZE, gain_dbi, diameter_m, freq_ghz)
    return appendix8_pattern(size, gain_dbi)


@public
def f1245_pattern(
    gain_dbi: Values, diameter_m: Values | None = None, freq_ghz: Values | None = None
) -> Pattern:
    """Return the pattern of a fixed-service antenna that gives the average of its side lobes.

    Parameters
    ----------
    gain_dbi
        Gain Gmax on the axis, in dBi.
    diameter_m
        Diameter D in metres. By default, the size follows from 20·log(D/λ) = Gmax − 7.7.
    freq_ghz
        Frequency, in GHz. It is required with `diameter_m`.

    Returns
    -------
    Pattern
        The pattern. Call it with off-axis angles to get gains.

    Raises
    ------
    OutOfRange
        If the antenna is under 2.1 wavelengths wide, or the gain is below that of the first side
        lobe.
    WrongKind
        If a diameter is given without a frequency.

    Notes
    -----
    The side lobes of F.1245-3 are 29 − 25·log φ, or 39 − 5·log(D/λ) − 25·log φ for an antenna of up
    to 100 wavelengths. They level off at 48°, or at 120° if a frequency above 70 GHz is given.
    """
    size = size_from_diameter_or_gain("F.1245", MIN_SIZE, gain_dbi, diameter_m, freq_ghz)
    main_lobe = dish_pattern(size, gain_dbi, appendix8_plateau_dbi(size))
    plateau_end_deg = np.where(size > 100, 12.02 * size**-0.6, 0)  # A small dish has no plateau.
    at_1_deg_dbi = np.maximum(39 - 5 * np.log10(size), 29)
    side_lobes = Lobe(np.maximum(main_lobe.parabola_end_deg, plateau_end_deg), at_1_deg_dbi, 25)
    is_above_70_ghz = freq_ghz is not None and freq_ghz > 70
    back_lobe = Lobe(
        np.where(is_above_70_ghz, 120, 48), at_1_deg_dbi - np.where(is_above_70_ghz, 52, 42)
    )
    return main_lobe._replace(lobes=(side_lobes, back_lobe))


FIXED_PATTERNS = {"F699": f699_pattern, "F1245": f1245_pattern}


@public
@checked(off_axis_deg=OFF_AXIS, gain_dbi=GAIN, diameter_m=DIAMETER, freq_ghz=F699_FREQUENCY)
def gain_f699_dbi(
    off_axis_deg: Values,
    gain_dbi: Values,
    diameter_m: Values | None = None,
    freq_ghz: Values | None = None,
) -> Values:
    """Return the gain of a fixed-service antenna, by the envelope of its side lobes' peaks.

    Parameters
    ----------
    off_axis_deg
        Angle φ from the antenna's axis, from −180 to 180 degrees.
    gain_dbi
        Gain Gmax on the axis, in dBi.
    diameter_m
        Diameter D in metres. By default, the size follows from 20·log(D/λ) = Gmax − 7.7.
    freq_ghz
        Frequency, from 1 to 70 GHz. It is required with `diameter_m`.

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
    The pattern of F.699 equals that of RR Appendix 8. Up to 48°, its side lobes are 32 − 25·log φ,
    or 52 − 10·log(D/λ) − 25·log φ for an antenna under 100 wavelengths wide.
    """
    return f699_pattern(gain_dbi, diameter_m, freq_ghz)(off_axis_deg)


@public
@checked(off_axis_deg=OFF_AXIS, gain_dbi=GAIN, diameter_m=DIAMETER, freq_ghz=F1245_FREQUENCY)
def gain_f1245_dbi(
    off_axis_deg: Values,
    gain_dbi: Values,
    diameter_m: Values | None = None,
    freq_ghz: Values | None = None,
) -> Values:
    """Return the gain of a fixed-service antenna, by the average of its side lobes.

    Parameters
    ----------
    off_axis_deg
        Angle φ from the antenna's axis, from −180 to 180 degrees.
    gain_dbi
        Gain Gmax on the axis, in dBi.
    diameter_m
        Diameter D in metres. By default, the size follows from 20·log(D/λ) = Gmax − 7.7.
    freq_ghz
        Frequency, from 1 to 86 GHz. It is required with `diameter_m`.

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
    The side lobes of F.1245-3 are 29 − 25·log φ, or 39 − 5·log(D/λ) − 25·log φ for an antenna of up
    to 100 wavelengths. They level off at 48°, or at 120° if a frequency above 70 GHz is given.
    """
    return f1245_pattern(gain_dbi, diameter_m, freq_ghz)(off_axis_deg)
