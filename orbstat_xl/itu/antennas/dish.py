"""The shape that the patterns of all earth stations and fixed stations have in common.

The main lobe is a parabola in dB. It falls to a plateau at the level of the first side lobe. Beyond
the plateau, the gain follows a series of straight lines in the logarithm of the off-axis angle φ.
"""

from typing import NamedTuple, overload

import numpy as np

from orbstat_xl.api import public
from orbstat_xl.errors import require
from orbstat_xl.geometry.arrays import Floats, Ints, Values
from orbstat_xl.itu.quantities import FREQUENCY, Quantity

LIGHT_M_GHZ = 0.299_792_458
"""The speed of light, in metres times GHz."""
OFF_AXIS = Quantity("deg", -180, 180)

_MIN_ANGLE_DEG = 1e-9
"""The logarithm of a smaller angle is taken at this one. Such an angle is in the main lobe."""


@public
def wavelength_m(freq_ghz: Values) -> Values:
    """Return the wavelength in free space.

    Parameters
    ----------
    freq_ghz
        Frequency f, in GHz.

    Returns
    -------
    float or array
        The wavelength in metres.

    Raises
    ------
    OutOfRange
        If the frequency is not positive.

    Notes
    -----
    λ = c/f.
    """
    require(freq_ghz > 0, "freq_ghz is {}, but it must be above 0.", freq_ghz)
    return LIGHT_M_GHZ / freq_ghz


def frequency_band(pattern_name: str, low_ghz: float, high_ghz: float) -> Quantity:
    """Return the quantity for the frequencies that a pattern covers."""
    advice = f"the {pattern_name} pattern covers no other frequency, and {FREQUENCY.advice}"
    return Quantity(FREQUENCY.unit, low_ghz, high_ghz, advice)


class Lobe(NamedTuple):
    """One segment of a side-lobe envelope, with the gain `level_dbi − slope_db·log10 φ`.

    Attributes
    ----------
    start_deg
        The off-axis angle φ at which the segment starts, in degrees. It ends where the next starts.
    level_dbi
        The gain that its formula gives at 1°, in dBi.
    slope_db
        The fall in gain when the angle grows tenfold, in dB.
    """

    start_deg: Values
    level_dbi: Values
    slope_db: Values = 0.0


class Pattern(NamedTuple):
    """The radiation pattern of a dish. Call it with off-axis angles in degrees to get gains in dBi.

    Each number may be an array, with one element for each of several antennas.

    Attributes
    ----------
    size
        The diameter in wavelengths, D/λ.
    peak_dbi
        The gain on the axis, Gmax, in dBi. The main lobe is Gmax − 0.0025·(φ·D/λ)².
    plateau_dbi
        The gain G1 between the main lobe and the side lobes, in dBi.
    parabola_end_deg
        The angle φm at which the main lobe ends, in degrees. If that is beyond the start of the
        side lobes, the higher of the two gains applies where they overlap.
    lobes
        The segments of the side-lobe envelope, in order of angle. The first starts at φr.
    """

    size: Values
    peak_dbi: Values
    plateau_dbi: Values
    parabola_end_deg: Values
    lobes: tuple[Lobe, ...]

    @overload
    def __call__(self, phi: float) -> float: ...
    @overload
    def __call__(self, phi: Floats) -> Floats: ...
    @public
    def __call__(self, phi: Values) -> Values:
        """Return the gain in dBi at off-axis angles `phi`, from −180° to 180°."""
        off_axis_deg = np.abs(phi)
        log_angle = np.log10(np.maximum(off_axis_deg, _MIN_ANGLE_DEG))
        first, *others = self.lobes
        gain_dbi = first.level_dbi - first.slope_db * log_angle
        for start_deg, level_dbi, slope_db in others:
            lobe_dbi = level_dbi - slope_db * log_angle
            gain_dbi = np.where(off_axis_deg >= start_deg, lobe_dbi, gain_dbi)
        gain_dbi = np.where(off_axis_deg < first.start_deg, self.plateau_dbi, gain_dbi)

        parabola_dbi = self.peak_dbi - 0.0025 * (self.size * off_axis_deg) ** 2
        is_main_lobe = off_axis_deg < self.parabola_end_deg
        return np.where(is_main_lobe, np.maximum(parabola_dbi, gain_dbi), gain_dbi)

    @public
    def max_gain_dbi(self, low_deg: Values, high_deg: Values) -> Values:
        """Return the maximum gain between two off-axis angles.

        Parameters
        ----------
        low_deg, high_deg
            The lower and the upper end of the range, in degrees. A negative end counts as 0.

        Returns
        -------
        float or array
            The gain in dBi.
        """
        # The gain falls as the angle grows, except that it can step up where a segment starts.
        max_dbi = self(np.maximum(low_deg, 0))
        for lobe in self.lobes:
            start_deg = np.maximum(lobe.start_deg, self.lobes[0].start_deg)
            starts_in_range = (low_deg < start_deg) & (start_deg <= high_deg)
            at_start_dbi = lobe.level_dbi - lobe.slope_db * np.log10(start_deg)
            max_dbi = np.where(starts_in_range, np.maximum(max_dbi, at_start_dbi), max_dbi)
        return max_dbi

    def ceiling_dbi(self, least_deg: Values, most_deg: Values) -> Values:
        """Return the maximum gain between two angles. This is an older name for `max_gain_dbi`.

        Parameters
        ----------
        least_deg, most_deg
            The lower and the upper end of the range, in degrees.

        Returns
        -------
        float or array
            The gain in dBi.
        """
        return self.max_gain_dbi(least_deg, most_deg)

    def take(self, which: Ints) -> "Pattern":
        """Return the pattern of some of the antennas, if this one describes several.

        Parameters
        ----------
        which
            The indices of the antennas.

        Returns
        -------
        Pattern
            A pattern whose arrays have the shape of `which`. A number that all share stays single.
        """

        def select(values: Values) -> Values:
            return np.take(values, which) if np.size(values) > 1 else values

        return Pattern(
            select(self.size),
            select(self.peak_dbi),
            select(self.plateau_dbi),
            select(self.parabola_end_deg),
            tuple(Lobe(*map(select, lobe)) for lobe in self.lobes),
        )


def dish_pattern(size: Values, peak_dbi: Values, plateau_dbi: Values, *lobes: Lobe) -> Pattern:
    """Return a pattern whose main lobe ends where it meets the plateau.

    Parameters
    ----------
    size
        The diameter in wavelengths, D/λ.
    peak_dbi, plateau_dbi
        The gains Gmax and G1, in dBi. The peak must be above the plateau.
    *lobes
        The segments of the side-lobe envelope, in order of angle.
    """
    require(
        peak_dbi > plateau_dbi,
        "gain_dbi is {}, below the first side lobe of so large an antenna ({} dBi): check "
        "diameter_m and freq_ghz.",
        peak_dbi,
        np.round(plateau_dbi, 1),
    )
    parabola_end_deg = 20 / size * np.sqrt(peak_dbi - plateau_dbi)
    return Pattern(size, peak_dbi, plateau_dbi, parabola_end_deg, lobes)
