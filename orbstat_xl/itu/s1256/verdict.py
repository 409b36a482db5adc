"""A whole system against the limit, with what should be said of the result."""

import dataclasses
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from orbstat_xl.errors import NoAnswer, together
from orbstat_xl.itu.profiles import Profile
from orbstat_xl.itu.s1256.aggregate import LIMIT_DBW_M2, Peak, max_pfd_of_shells, power_sum_db
from orbstat_xl.itu.s1256.lists import kept_on_station, shells_of
from orbstat_xl.itu.s1256.search import PROVED_DB
from orbstat_xl.itu.s1256.shells import planes_shell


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
    def caution(self) -> str | None:
        """All that keeps `pfd` from being the proved maximum of the system as it was given."""
        several = (
            f"the satellites form {len(self.peaks)} shells with different periods, so each is "
            "taken at its own worst phase, for an upper bound. ORBIT_SHELLS lists them."
        )
        cautions = [self._doubt, several if len(self.peaks) > 1 else None, self.assumption]
        return together(cautions)

    @property
    def _by_grid(self) -> bool:
        return bool(np.isinf(self.peaks[0].ceiling))

    @property
    def _doubt(self) -> str | None:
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
    return Verdict(max_pfd_of_shells([shell], 0, pattern, max_gso_inclination_deg, step_deg))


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
    return Verdict(peaks, kept_on_station(shells))
