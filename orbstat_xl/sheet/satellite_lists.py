"""What the S.1256 functions tell about a list of satellites: its shells, and which is at fault."""

import functools
from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np

from orbstat_xl.errors import OutOfRange
from orbstat_xl.itu import s1256
from orbstat_xl.itu.s1256.flux import OrbitMeetsGso
from orbstat_xl.sheet.cache import cached
from orbstat_xl.sheet.reading.messages import Message, counted
from orbstat_xl.sheet.reading.orbits import SatelliteList

_R = TypeVar("_R")

shells_of = cached(s1256.shells_of, size=8)


def describe_shells(satellites: SatelliteList, shell_tolerance_km: float = 1.0) -> list[Message]:
    """Return notes on the shells that the satellites form, and on how they are combined."""
    shells = shells_of(satellites=satellites, shell_tolerance_km=shell_tolerance_km)
    notes = [f"{counted(len(satellites.rows), 'satellite')} in {counted(len(shells), 'shell')}."]
    if len(shells) > 1:
        notes.append(
            "the shells have different periods, so the maximum pfd takes each at its own worst "
            "phase. That gives an upper bound. ORBIT_SHELLS lists them."
        )
    if spread_km := max(shell.spread_km for shell in shells):
        notes.append(
            f"satellites whose mean heights differ by up to {spread_km:.3g} km are taken to keep "
            "station. If they drift apart, set shell_tolerance_km to 0."
        )
    return [Message.note(text) for text in notes]


def naming_the_satellite(search: Callable[..., _R]) -> Callable[..., _R]:
    """Wrap a search on a list, so that a refusal of one orbit names the satellite that has it."""

    @functools.wraps(search)
    def wrapper(satellites: SatelliteList, **others: Any) -> _R:
        try:
            return search(satellites=satellites, **others)
        except OrbitMeetsGso as refusal:
            heights_km = np.array(satellites.rows)[:, :2]
            row = int(np.abs(heights_km - refusal.heights_km).sum(axis=1).argmin())
            raise OutOfRange(f"See {satellites.labels[row]} of satellites. {refusal}") from None

    return wrapper
