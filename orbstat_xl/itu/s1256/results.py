"""The results of a search for the maximum pfd: of one shell, and of a whole system."""

import dataclasses
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from orbstat_xl.api import public

LIMIT_DBW_M2 = -168.0
"""The limit of RR No. 22.5A on the aggregate pfd at the GSO, in dB(W/m²) in any 4 kHz."""

REGULATED_INCLINATION_DEG = 5.0
"""RR No. 22.5A applies within this angle of the GSO."""


class Peak(NamedTuple):
    """The maximum pfd of one shell, and a geometry at which it occurs.

    Attributes
    ----------
    pfd
        The highest pfd that was found, in dB(W/m²) in 4 kHz.
    ceiling
        A pfd that no geometry exceeds, as the search has proved, in dB(W/m²) in 4 kHz. It is
        infinite for a grid, which proves nothing. `upper_bound` is another name for it.
    delta_raan_deg
        ΔΩ, the angle added to every ascending node, in degrees.
    gso_inclination_deg
        The inclination of the test point, in degrees.
    time_s
        The time, in seconds.
    visible
        The number of satellites that see the test point.
    """

    pfd: float
    ceiling: float
    delta_raan_deg: float
    gso_inclination_deg: float
    time_s: float
    visible: int

    @property
    def upper_bound(self) -> float:
        """A pfd that no geometry exceeds, in dB(W/m²) in 4 kHz. It equals `ceiling`."""
        return self.ceiling


class OrbitDrift(NamedTuple):
    """How fast the Earth's flattening changes the elements that the search holds fixed."""

    relative_node_deg_per_year: float = 0.0
    """The highest rate at which two planes of one shell drift apart."""
    perigee_deg_per_year: float = 0.0
    """The highest rate at which a perigee turns, among the orbits where that affects the pfd."""


@dataclasses.dataclass(frozen=True)
class AggregatePfdResult:
    """The maximum pfd of a whole system, with every shell at its own worst geometry."""

    peaks: Sequence[Peak]
    """The maximum of each shell at a power of 0 dBW, from the lowest shell to the highest."""
    max_gso_inclination_deg: float
    """The search covered test points up to this angle from the equator."""
    drift: OrbitDrift
    power_dbw_4khz: float = 0.0

    def at_power(self, power_dbw_4khz: float) -> "AggregatePfdResult":
        """Return the result for the same system at another power, which needs no new search."""
        return dataclasses.replace(self, power_dbw_4khz=power_dbw_4khz)

    @property
    def pfd(self) -> float:
        """The power sum of the shells' maxima, in dB(W/m²) in 4 kHz."""
        return self.power_dbw_4khz + _power_sum_db([peak.pfd for peak in self.peaks])

    @property
    def upper_bound(self) -> float | None:
        """A pfd that no geometry exceeds, in dB(W/m²) in 4 kHz, or None if a grid was searched."""
        bound = self.power_dbw_4khz + _power_sum_db([peak.upper_bound for peak in self.peaks])
        return None if np.isinf(bound) else bound

    @property
    def margin_db(self) -> float:
        """The limit of RR No. 22.5A minus the pfd, in dB. It is positive if the limit is met."""
        return LIMIT_DBW_M2 - self.pfd

    @property
    def visible(self) -> int:
        """The number of satellites that contribute to the pfd."""
        return sum(peak.visible for peak in self.peaks)


@public
def power_sum_db(levels_db: Iterable[float]) -> float:
    """Return the level of the sum of several powers, such as the pfds of several shells.

    Parameters
    ----------
    levels_db
        The levels, in dB relative to one common unit.

    Returns
    -------
    float
        The level of the sum, in dB relative to the same unit.

    Raises
    ------
    WrongKind
        If `levels_db` is not a list of numbers.

    Notes
    -----
    The result is 10·log(Σ 10^(level/10)), because equation 12 adds powers.
    """
    return _power_sum_db(list(levels_db))


def _power_sum_db(levels_db: list[float]) -> float:
    """Return 10·log(Σ 10^(level/10)), without the cost of checking each level's type."""
    return float(10 * np.log10(np.sum(10 ** (np.array(levels_db) / 10))))
