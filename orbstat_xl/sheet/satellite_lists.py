"""S.1256's calculations on a list of satellites, cached so that many cells can share each one."""

import numpy as np

from orbstat_xl.errors import OutOfRange
from orbstat_xl.itu import s1256
from orbstat_xl.itu.profiles import Profile
from orbstat_xl.itu.s1256 import system
from orbstat_xl.itu.s1256.coverage import OrbitMeetsGso
from orbstat_xl.itu.s1256.results import AggregatePfdResult
from orbstat_xl.itu.s1256.workings import ShellMaxima
from orbstat_xl.sheet.cache import cached
from orbstat_xl.sheet.reading.messages import Message, counted
from orbstat_xl.sheet.reading.orbits import SatelliteList
from orbstat_xl.sheet.wording.s1256 import with_grid_advice

CACHED_SYSTEMS = 8
"""The number of systems whose satellites a cache keeps. The largest system takes about 30 MB."""

shells_of = cached(s1256.shells_of, size=CACHED_SYSTEMS)
_cached_search = cached(with_grid_advice(system.search_list))


def search_list(
    satellites: SatelliteList,
    shell_tolerance_km: float,
    pattern: Profile,
    max_gso_inclination_deg: float,
    step_deg: float | None,
) -> AggregatePfdResult:
    """Return the maximum pfd of a list at 0 dBW. If one orbit is refused, name its satellite.

    The name is added outside the cache, because lists with equal numbers share one search, and may
    have different names.
    """
    try:
        return _cached_search(
            satellites, shell_tolerance_km, pattern, max_gso_inclination_deg, step_deg
        )
    except OrbitMeetsGso as refusal:
        altitudes_km = np.array(satellites.rows)[:, :2]
        row = int(np.abs(altitudes_km - refusal.altitudes_km).sum(axis=1).argmin())
        raise OutOfRange(f"See {satellites.labels[row]} of satellites. {refusal}") from None


def shell_maxima(
    satellites: SatelliteList,
    shell_tolerance_km: float,
    pattern: Profile,
    max_gso_inclination_deg: float,
    step_deg: float | None,
) -> ShellMaxima:
    """Return the shells of a list, each with the geometry at which its pfd is highest."""
    result = search_list(satellites, shell_tolerance_km, pattern, max_gso_inclination_deg, step_deg)
    shells = shells_of(satellites=satellites, shell_tolerance_km=shell_tolerance_km)
    return ShellMaxima(shells, result.peaks, pattern)


def describe_shells(satellites: SatelliteList, shell_tolerance_km: float = 1.0) -> list[Message]:
    """Return notes on the shells that the satellites form, and on how they are combined."""
    shells = shells_of(satellites=satellites, shell_tolerance_km=shell_tolerance_km)
    notes = [f"{counted(len(satellites.rows), 'satellite')} in {counted(len(shells), 'shell')}."]
    if len(shells) > 1:
        notes.append(
            "the shells have different periods, so their separate maxima are added. That gives an "
            "upper bound. ORBIT_SHELLS lists the shells."
        )
    if spread_km := max(shell.spread_km for shell in shells):
        notes.append(
            f"satellites whose mean altitudes differ by up to {spread_km:.3g} km are assumed to "
            "keep their relative positions. If they drift apart, set shell_tolerance_km to 0."
        )
    return [Message.note(text) for text in notes]
