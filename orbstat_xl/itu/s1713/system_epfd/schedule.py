"""Which satellites of a HEO system are active at each moment, and where they are.

The satellites follow one ground track, evenly spaced in time. So every active satellite is on a
copy of one active arc, turned about the Earth's axis to the longitude of its apogee. All time is
divided into stages, in each of which the same satellites stay active.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from orbstat_xl.geometry.arrays import Bools, Floats, Ints
from orbstat_xl.itu.basics import EARTH_RADIUS_KM
from orbstat_xl.itu.s1713.ground_track import (
    ALL_APOGEES,
    SIDEREAL_DAY_H,
    RepeatCycle,
    repeat_cycle,
)
from orbstat_xl.itu.s1713.heo import Heo
from orbstat_xl.itu.s1713.system_epfd.arc import Arc, Complexes, tabulate

_SAME_TIME_DECIMALS = 9  # two moments that agree to so many decimals of an hour are the same


class Stages(NamedTuple):
    """The stretches of time with an active satellite.

    The last three arrays have a row for each satellite and a column for each stage. A stage with
    fewer satellites than the others leaves its last rows unused.
    """

    duration_h: Floats
    share: Floats
    """The fraction of all time that each stage stands for."""
    start_h: Floats
    """How long each satellite has been active when the stage begins."""
    turn: Complexes
    """exp(iλ), where λ is the angle east from the tabulated arc to this satellite's arc."""
    used: Bools
    """Whether each row holds an active satellite in this stage."""

    def take(self, which: Ints) -> "Stages":
        """Return the stages with these indices."""
        return Stages._make(each.take(which, axis=-1) for each in self)


@dataclass(frozen=True)
class System:
    """Satellites that follow one ground track, and each emit along the same active arc."""

    heo: Heo
    start_hours: float
    active_hours: float
    satellites: int
    apogees: str

    @cached_property
    def cycle(self) -> RepeatCycle | None:
        """The cycle after which all repeats, or None if the arcs come to every longitude.

        With one apogee on a track that does not repeat, every revolution is taken to be that one.
        """
        cycle = repeat_cycle(self.heo)
        return cycle if cycle or self.apogees == ALL_APOGEES else RepeatCycle(1, 0)

    @property
    def drifts(self) -> bool:
        """Whether the active arcs come to every longitude, equally often."""
        return self.cycle is None

    @property
    def arcs(self) -> int:
        """The number of active arcs, evenly spaced in longitude. It is 1 if the track drifts."""
        return self.cycle.revolutions if self.cycle and self.apogees == ALL_APOGEES else 1

    @cached_property
    def arc(self) -> Arc:
        """The table of the active arc at `apogee_lon_deg`."""
        return tabulate(self.heo, self.start_hours, self.active_hours, self.drifts)

    def stages(self, simplified: bool = False) -> Stages:
        """Return the stages that make up all time.

        On a repeating track, the system is the same again once each satellite has taken the place
        of the next. On a drifting track, the satellites fill just one revolution, so it matters
        where the leading one is. While it is in an active arc, the rest of that arc is empty, and
        the last satellites fly the rest of the arc before it. If `simplified`, the leader is then
        always at one place in the arc. That changes which satellites are seen together, but not
        where each one goes.
        """
        period_h = float(self.heo.period_h)
        revolutions = self.cycle.revolutions if self.cycle else 1
        spacing_h = revolutions * period_h / self.satellites
        arc_starts_h = period_h * np.arange(revolutions)
        # The pattern repeats after `spacing_h`. Within that time, a new stage begins whenever a
        # satellite enters or leaves an active arc.
        changes_h = np.append(arc_starts_h, arc_starts_h + self.active_hours) % spacing_h
        edges_h = np.sort(np.append(changes_h, spacing_h))
        lasting = np.diff(edges_h).round(_SAME_TIME_DECIMALS) > 0
        begin_h, duration_h = edges_h[:-1][lasting], np.diff(edges_h)[lasting]

        shifts, weights = self._shifts(simplified)
        begin_h = np.ravel(np.add.outer(shifts * spacing_h, begin_h))
        share = np.ravel(np.outer(weights, duration_h / spacing_h))
        duration_h = np.tile(duration_h, len(shifts))
        # Each satellite's time along the track at the middle of each stage, with a row per
        # satellite.
        middle_h = begin_h + duration_h / 2 + spacing_h * np.arange(self.satellites)[:, None]
        revolution, in_arc_h = np.divmod(middle_h, period_h)
        active = in_arc_h < self.active_hours
        if self.apogees != ALL_APOGEES:
            active &= revolution == 0
        days = self.cycle.days / revolutions if self.cycle else period_h / SIDEREAL_DAY_H
        start_h = np.where(active, np.maximum(in_arc_h - duration_h / 2, 0), 0)
        stages = Stages(
            duration_h,
            share,
            start_h,
            np.exp(1j * (self.arc.spin_rad_h * start_h - 2 * np.pi * days * revolution)),
            active,
        )
        stages = _active_only(stages)
        return _merged(stages) if self.drifts else stages

    def _shifts(self, simplified: bool) -> tuple[Floats, Floats]:
        """Return the time shifts of the line of satellites, and the fraction of time for each.

        A shift is counted in spacings between satellites. A repeating track has only the shift 0. A
        drifting track has one for each satellite, or only two if `simplified` (see `stages`).
        """
        if not self.drifts:
            return np.zeros(1), np.ones(1)
        in_arc = math.ceil(self.satellites * (self.active_hours / float(self.heo.period_h)))
        if not simplified:
            return np.arange(float(self.satellites)), np.full(self.satellites, 1 / self.satellites)
        # If the arc crosses the equator twice, satellites at the two crossings can be in one beam
        # at once. The leader is put between those, so that both ways of pairing them are kept.
        z_km = self.arc.table.z_km
        near_equator = np.flatnonzero(np.abs(z_km) < EARTH_RADIUS_KM) / len(z_km)
        middle = near_equator[[0, -1]].mean() if near_equator.size else 0.5
        divided = (in_arc - 1) / self.satellites
        shift = min(max(round(middle * in_arc), 1), in_arc - 1)
        return np.array([0, shift]), np.array([1 - divided, divided])


def _active_only(stages: Stages) -> Stages:
    """Return the stages that have an active satellite, with those in their order along the arc."""
    stages = stages.take(np.flatnonzero(stages.used.any(axis=0)))
    order = np.where(stages.used, stages.start_h.round(_SAME_TIME_DECIMALS), np.inf)
    # In each stage the active satellites are sorted to the top. Rows that no stage uses are cut.
    rows = order.argsort(axis=0, kind="stable")[: stages.used.sum(axis=0).max(initial=0)]
    in_order = (np.take_along_axis(each, rows, axis=0) for each in stages[2:])
    return Stages._make([stages.duration_h, stages.share, *in_order])


def _merged(stages: Stages) -> Stages:
    """Return a drifting track's stages, with those joined that differ only by a common turn."""
    turn = np.where(stages.used, stages.turn / stages.turn[:1], 1)
    keys = np.vstack([stages.duration_h, stages.start_h, turn.real, turn.imag]).round(6) + 0.0
    # `first` indexes one stage of each group of equal stages, and `copies` gives each stage's
    # group.
    _, first, copies = np.unique(keys, axis=1, return_index=True, return_inverse=True)
    merged = stages._replace(turn=turn).take(first)
    return merged._replace(share=np.asarray(np.bincount(copies.ravel(), stages.share), float))
