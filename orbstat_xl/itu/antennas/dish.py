"""The shape that the patterns of all earth and fixed stations share."""

from typing import NamedTuple

import numpy as np

from orbstat_xl.errors import require
from orbstat_xl.geometry.arrays import Floats, Ints, Values
from orbstat_xl.itu.quantities import Quantity

LIGHT_M_GHZ = 0.299_792_458
OFF_AXIS = Quantity("deg", -180, 180)


def wavelength_m(freq_ghz: Values) -> Values:
    """The wavelength in free space."""
    return LIGHT_M_GHZ / freq_ghz


class Lobe(NamedTuple):
    """The gain `level_dbi − slope_db·log φ`, from an angle up to the start of the next lobe."""

    start_deg: Values
    level_dbi: Values
    slope_db: Values = 0.0


class Pattern(NamedTuple):
    """The parabola Gmax − 0.0025·(φ·D/λ)², the plateau G1, and from φr the side lobes."""

    size: Values
    """D/λ."""
    peak_dbi: Values
    plateau_dbi: Values
    parabola_end_deg: Values
    """φm. Should it lie beyond φr, the greater of parabola and side lobe holds between them."""
    lobes: tuple[Lobe, ...]

    def __call__(self, phi: Values) -> Floats:
        """The gain at angles from 0° to 180°."""
        log_phi = np.log10(np.maximum(phi, 1e-9))
        first, *others = self.lobes
        gain = first.level_dbi - first.slope_db * log_phi
        for start_deg, level_dbi, slope_db in others:
            gain = np.where(phi >= start_deg, level_dbi - slope_db * log_phi, gain)
        gain = np.where(phi < first.start_deg, self.plateau_dbi, gain)
        parabola = self.peak_dbi - 0.0025 * (self.size * phi) ** 2
        return np.where(phi < self.parabola_end_deg, np.maximum(parabola, gain), gain)

    def ceiling_dbi(self, least_deg: Floats, most_deg: Floats) -> Floats:
        """The greatest gain between two angles. The gain can rise only where a lobe starts."""
        gain = self(np.maximum(least_deg, 0))
        for start_deg, level_dbi, slope_db in self.lobes:
            start_deg = np.maximum(start_deg, self.lobes[0].start_deg)
            passed = (least_deg < start_deg) & (start_deg <= most_deg)
            top_dbi = level_dbi - slope_db * np.log10(start_deg)
            gain = np.where(passed, np.maximum(gain, top_dbi), gain)
        return gain

    def take(self, which: Ints) -> "Pattern":
        """The chosen ones of a row of antennas, in the shape of the index."""

        def chosen(values: Values) -> Values:
            return np.take(values, which) if np.size(values) > 1 else values

        size, peak, plateau, end = map(chosen, self[:-1])
        return Pattern(size, peak, plateau, end, tuple(Lobe(*map(chosen, x)) for x in self.lobes))


def dish(size: Values, peak_dbi: Values, plateau_dbi: Values, *lobes: Lobe) -> Pattern:
    """A pattern whose parabola ends where it meets the plateau."""
    require(
        peak_dbi > plateau_dbi,
        "gain_dbi is {}, below the first side lobe of so large an antenna ({} dBi): check "
        "diameter_m and freq_ghz.",
        peak_dbi,
        np.round(plateau_dbi, 1),
    )
    return Pattern(size, peak_dbi, plateau_dbi, 20 / size * np.sqrt(peak_dbi - plateau_dbi), lobes)
