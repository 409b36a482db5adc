"""An antenna pattern as a table, which is much faster to look up than its formulas."""

from typing import NamedTuple

import numpy as np

from orbstat_xl.geometry.arrays import Floats
from orbstat_xl.itu.antennas import Pattern

_GAIN_STEPS = 8000
"""Steps of the gain table for an antenna of one wavelength. They grow as the square root of its
size, which keeps the error of a look-up under 0.01 dB on the steepest part of the main lobe."""

_TABLE_SIZES = 100, 10_000
"""The limits on the antenna's diameter in wavelengths, where that sets the number of steps. The
lower limit keeps enough steps for a small antenna, and the upper one limits the memory."""


class GainTable(NamedTuple):
    """G(φ)/Gmax as a power ratio, at even steps of the square root of the chord 2·sin(φ/2).

    G is the gain at the off-axis angle φ, and Gmax is the peak gain.
    """

    ratios: Floats

    def __call__(self, chord: Floats) -> Floats:
        """Return the ratio at chords of 0 or more."""
        step = np.sqrt(chord * (len(self.ratios) ** 2 / 2)).astype(np.intp)
        return self.ratios.take(step, mode="clip")


def gain_table(pattern: Pattern, clearance: float) -> GainTable:
    """Return the gain table of a pattern.

    Each gain is the lower of those at (1 ± `clearance`) times the off-axis angle.
    """
    steps = round(_GAIN_STEPS * np.sqrt(np.clip(pattern.size, *_TABLE_SIZES)))
    angle_deg = np.degrees(2 * np.arcsin(((np.arange(steps) + 0.5) / steps) ** 2))
    gains_dbi = [pattern(angle_deg * factor) for factor in {1 - clearance, 1 + clearance}]
    return GainTable(np.exp((np.min(gains_dbi, axis=0) - pattern.peak_dbi) * (np.log(10) / 10)))
