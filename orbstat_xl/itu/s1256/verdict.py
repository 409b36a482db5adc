"""A whole system against the limit, with what should be said of the result."""

import dataclasses
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from orbstat_xl.errors import NoAnswer, together
from orbstat_xl.geometry.orbits import drift
from orbstat_xl.itu.long_term import has_fixed_perigee
from orbstat_xl.itu.profiles import Profile
from orbstat_xl.itu.s1256.aggregate import LIMIT_DBW_M2, Peak, max_pfd_of_shells, power_sum_db
from orbstat_xl.itu.s1256.lists import shells_of
from orbstat_xl.itu.s1256.search import PROVED_DB
from orbstat_xl.itu.s1256.shells import Shell, planes_shell

_REGULATED_INCLINATION_DEG = 5.0
"""RR No. 22.5A applies within this angle of the GSO."""
_NOTABLE_DRIFT_DEG_PER_YEAR = 2.0
"""A drift that earns a warning. It adds up to 30° in a life of 15 years, and is more than the
scatter of the measured inclinations in a working shell causes."""
_NOTABLE_ALTITUDE_CHANGE_KM = 400.0
"""A smaller difference between apogee and perigee changes a low satellite's pfd by under 0.1 dB."""
_DAYS_PER_YEAR = np.array(365.25)


@dataclasses.dataclass(frozen=True)
class Verdict:
    """Each shell's maximum at 0 dBW, and the power that shifts them all."""

    peaks: Sequence[Peak]
    assumption: str | None = None
    power_dbw_4khz: float = 0.0

    def at_power(self, power_dbw_4khz: float) -> "Verdict":
        """The same system at another power, with no new search."""
        return dataclasses.replace(self, power_dbw_4khz=power_dbw_4khz)

    @property
    def pfd(self) -> float:
        """With every shell at its own worst, in dB(W/m²) in 4 kHz."""
        return self.power_dbw_4khz + power_sum_db(peak.pfd for peak in self.peaks)

    @property
    def margin_db(self) -> float:
        """Positive if the limit is met."""
        return LIMIT_DBW_M2 - self.pfd

    @property
    def visible(self) -> int:
        """The number of satellites that `pfd` counts."""
        return sum(peak.visible for peak in self.peaks)

    @property
    def ceiling(self) -> float:
        """What no geometry exceeds."""
        if self._by_grid:
            raise NoAnswer("A grid proves no ceiling: leave step_deg blank.")
        return self.power_dbw_4khz + power_sum_db(peak.ceiling for peak in self.peaks)

    @property
    def only_peak(self) -> Peak:
        """Where the maximum lies, if there is one shell."""
        if len(self.peaks) > 1:
            raise NoAnswer(
                f"The satellites form {len(self.peaks)} shells with different periods, so the "
                "result is an upper bound with no one geometry: list a single shell to see its own."
            )
        return self.peaks[0]

    @property
    def _by_grid(self) -> bool:
        return bool(np.isinf(self.peaks[0].ceiling))

    @property
    def caution(self) -> str | None:
        """A line for each reason why `pfd` may be below the true maximum of the system."""
        return together([self._search_caution, self.assumption])

    @property
    def _search_caution(self) -> str | None:
        if self._by_grid:
            return "a grid reads below the true maximum: leave step_deg blank to judge compliance."
        proof = (
            f"the search could prove only a ceiling of {np.ceil(self.ceiling * 100) / 100:.2f}: "
            "use that for a guarantee."
        )
        if self.pfd <= LIMIT_DBW_M2 < self.ceiling:
            return f"the maximum found meets −168, but compliance is not proved, as {proof}"
        if self.ceiling - self.pfd > PROVED_DB:
            return f"the maximum found is not proved to {PROVED_DB} dB, as {proof}"
        return None


def of_planes(
    altitude_km: float,
    inclination_deg: float,
    planes: float,
    sats_per_plane: float,
    phasing_deg: float,
    plane_spacing_deg: float | None,
    pattern: Profile,
    max_gso_inclination_deg: float,
    step_deg: float | None,
) -> Verdict:
    """For evenly filled planes, at 0 dBW."""
    shell = planes_shell(
        altitude_km, inclination_deg, planes, sats_per_plane, phasing_deg, plane_spacing_deg
    )
    peaks = max_pfd_of_shells([shell], 0, pattern, max_gso_inclination_deg, step_deg)
    return Verdict(peaks, _inclination_caution(max_gso_inclination_deg))


def of_list(
    satellites: ArrayLike,
    shell_tolerance_km: float,
    pattern: Profile,
    max_gso_inclination_deg: float,
    step_deg: float | None,
) -> Verdict:
    """For any list of satellites, at 0 dBW."""
    shells = shells_of(satellites, shell_tolerance_km)
    peaks = max_pfd_of_shells(shells, 0, pattern, max_gso_inclination_deg, step_deg)
    cautions = *_drift_cautions(shells), _inclination_caution(max_gso_inclination_deg)
    return Verdict(peaks, together(cautions))


def _inclination_caution(max_gso_inclination_deg: float) -> str | None:
    """Return a warning if the search covered less than the Radio Regulations protect."""
    if max_gso_inclination_deg >= _REGULATED_INCLINATION_DEG:
        return None
    return (
        f"only ±{max_gso_inclination_deg:g}° around the GSO was searched, but RR No. 22.5A covers "
        "±5°: set max_gso_inclination_deg to 5 to judge compliance."
    )


def _drift_cautions(shells: Sequence[Shell]) -> list[str]:
    """Return warnings where the Earth's flattening will change what the search holds fixed.

    The search turns all the nodes of a shell together, and keeps each argument of perigee.
    """
    node_rate = perigee_rate = 0.0  # the fastest of any shell, in degrees a year
    for shell in shells:
        eccentricity, size_km = shell.orbits.eccentricity, shell.orbits.semi_major_km
        inclination_deg = np.degrees(shell.orbits.inclination)
        node, perigee, _ = drift.drift_deg(size_km, eccentricity, inclination_deg, _DAYS_PER_YEAR)
        is_elliptical = 2 * size_km * eccentricity > _NOTABLE_ALTITUDE_CHANGE_KM
        turns = is_elliptical & ~has_fixed_perigee(inclination_deg)
        node_rate = max(node_rate, np.ptp(node))
        perigee_rate = max(perigee_rate, np.abs(perigee[turns]).max(initial=0))

    cautions = []
    if node_rate > _NOTABLE_DRIFT_DEG_PER_YEAR:
        cautions.append(
            "the planes of a shell are held as listed, but they drift apart by up to "
            f"{node_rate:.0f}° a year, so the pfd may become higher. For an upper bound, work out "
            "each inclination separately, and add the powers."
        )
    if perigee_rate > _NOTABLE_DRIFT_DEG_PER_YEAR:
        cautions.append(
            f"each perigee is held as listed, but it turns by up to {perigee_rate:.0f}° a year, so "
            "the pfd may become higher: try other arguments of perigee."
        )
    return cautions
