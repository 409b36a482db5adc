"""The geometry with the greatest sum, by branch and bound.

Maxima lie where satellites set behind the Earth, so no slope leads to them. Instead, a scan cuts
all geometries into boxes. A box whose ceiling is no better than the best sum found is dropped, and
the others wait to be halved. Every geometry lies in a box that was dropped or is waiting, so at any
moment the highest of their ceilings is a proof. How the work is shared out decides only how soon
that proof comes close.

A sweep goes from the largest boxes to the smallest, and halves some of each size. The size that
holds the highest ceiling gives its highest boxes, to lower the proof. The others give their most
promising, to raise the best: a ceiling alone is a poor guide, since the highest are often just the
loosest. The first sweep is narrow. They widen until no box waits, or the work runs out.
"""

import itertools
from typing import NamedTuple

import numpy as np

from orbstat_xl.geometry.arrays import Floats
from orbstat_xl.itu.profiles import Profile
from orbstat_xl.itu.s1256.flux import greatest_flux
from orbstat_xl.itu.s1256.halving import Halving
from orbstat_xl.itu.s1256.pile import Pile
from orbstat_xl.itu.s1256.rings import Images, rings_of
from orbstat_xl.itu.s1256.scan import Scan
from orbstat_xl.itu.s1256.shells import Shell
from orbstat_xl.itu.s1256.sums import FORMULA_WORK, PLACE_WORK, Best, first_best

AIM_DB = 0.019
"""A box is dropped unless it could beat the best by this much."""
PROVED_DB = 0.1
"""A maximum so near its ceiling counts as proved."""
WORK = 2.4e8
"""The most for one call: a second or two."""

_FIRST_WORK = 4e5  # for each size of box, in the first sweep
_FIRST_STEP_RAD = np.radians(7.5)  # for one satellite: more need finer boxes to tell them apart
_LAST_STEP_RAD = 5e-7
_SIZES = 26  # the last is under 10⁻⁶ degrees
_STENCIL = np.array([*itertools.product((0, -1, 1), repeat=3)])


def true_maximum(
    shell: Shell, pattern: Profile, max_tilt_rad: float, share: float = 1.0
) -> tuple[Floats, float]:
    """The best geometry, and a sum that none exceeds. A shell gets its `share` of a call's work."""
    work = max(WORK * share, 4 * _FIRST_WORK)
    search = _Search(shell, pattern, work)
    scan = Scan(search.rings, max_tilt_rad, work / 3, _FIRST_STEP_RAD / shell.count**0.6)
    search.start(scan)
    search.sweep_for(work / 8)
    if not search.is_within(PROVED_DB / 2):
        finest = Scan(search.rings, max_tilt_rad, work / 3)
        if search.is_held_by_scan(work / 8) and 1.4 * finest.half.max() < scan.half.max():
            search.start(finest)  # a scan costs far less for each box than halving does
            work *= 0.6
        search.sweep_for(0.7 * work)
    search.polish(max_tilt_rad, work / 10)
    return search.best.geometry, search.ceiling


class _Level(NamedTuple):
    """The boxes of one size, and how they are halved."""

    pile: Pile
    images: Images
    halving: Halving


class _Search:
    """The best so far, and the boxes that could still beat it."""

    def __init__(self, shell: Shell, pattern: Profile, work: float) -> None:
        self._shell, self._pattern = shell, pattern
        self.rings, self._images = rings_of(shell)
        self._greatest = greatest_flux(pattern, shell.radii_km)
        self._room = 1 + int(min(work / 8 / (PLACE_WORK + shell.count), 200_000))
        self._levels: list[_Level] = []
        self._width = _FIRST_WORK
        self.best, self._proved = Best(shell, pattern), np.inf
        self._near = np.ones(3)
        """The half sides of the box in which the best was found."""

    @property
    def _bar(self) -> float:
        return float(self.best.total * 10 ** (AIM_DB / 10))

    @property
    def ceiling(self) -> float:
        """A sum that no geometry exceeds."""
        waiting = max((level.pile.ceiling for level in self._levels), default=np.inf)
        return max(self._bar, min(waiting, self._proved))

    def is_held_by_scan(self, work: float) -> bool:
        """Whether the largest boxes keep the ceiling up, and this work would not clear them."""
        pile, _, halving = self._levels[0]
        too_many = pile.lost > self._bar or pile.count > halving.affordable(work)
        return too_many and pile.ceiling >= self.ceiling

    def is_within(self, gap_db: float) -> bool:
        """Whether the best is proved to be so near the maximum."""
        return bool(self.ceiling <= self.best.total * 10 ** (gap_db / 10))

    def start(self, scan: Scan) -> None:
        """From the boxes of a scan. Only the best and the ceiling are kept of what went before."""
        self._proved, self._levels = self.ceiling, []
        pile = self._new_level(self.rings, scan.half)
        for centres, ceilings in scan.blocks(self._pattern):
            index = np.flatnonzero(ceilings > max(pile.lost, self._bar))
            cell, phase = np.divmod(index, ceilings.shape[1])
            chosen = centres.take(cell, axis=0)
            chosen[:, 0] += 2 * scan.half[0] * phase
            kept = ceilings.take(index).astype(float)
            pile.add(chosen, kept, promises=kept)  # a scan gives no sums

    def sweep_for(self, work: float) -> None:
        """Until no box waits, or this much is nearly spent."""
        left = work
        while left > work / 5 and not self.is_within(AIM_DB):
            spent = self._sweep(min(self._width, left / 2), min(self._width, work / 10))
            if not spent and self._width > left:
                break
            left, self._width = left - spent, 3 * self._width

    def _sweep(self, leading_work: float, work: float) -> float:
        """Give `work` to each size, but more to the one with the highest box. Say what it took."""
        spent = 0.0
        for size, (pile, images, halving) in zip(range(_SIZES), self._levels, strict=False):
            leads = pile.highest >= max(level.pile.highest for level in self._levels)
            count = halving.affordable(leading_work if leads else work) / len(images.signs)
            boxes = images.of(pile.take(int(count), self._bar, by_promise=not leads))
            if not boxes.size:
                continue
            by_phase = np.argsort(boxes[:, 0], kind="stable")  # for fewer of Kepler's equations
            parts, values, ceilings, done = halving.parts(boxes.take(by_phase, axis=0))
            spent += done
            if self.best.beaten_by(parts[[first_best(values)]]):
                self._near = halving.half
            if size + 1 == len(self._levels):
                self._new_level(halving.shell, halving.half)
            hopeful = np.flatnonzero(ceilings > self._bar)
            ceilings, values = ceilings[hopeful], values[hopeful]
            promises = values + (ceilings - values) / 4  # most of a ceiling's excess is never met
            self._levels[size + 1].pile.add(parts.take(hopeful, axis=0), ceilings, promises)
        return spent

    def polish(self, max_tilt_rad: float, work: float) -> None:
        """Exact steps that shrink on failure: for the last digits, and the limit of inclination."""
        step = 2.0
        for _ in range(int(min(work / (len(_STENCIL) * self._shell.count * FORMULA_WORK), 30))):
            tried = self.best.geometry + _STENCIL * step * self._near
            tried[:, 2] = tried[:, 2].clip(-max_tilt_rad, max_tilt_rad)
            step /= 1 if self.best.beaten_by(tried) else 5
            if step * self._near.max() < _LAST_STEP_RAD:
                break

    def _new_level(self, shell: Shell, half: Floats) -> Pile:
        """The real shell takes over at boxes as small as the slack, if their images have room."""
        images = Images()
        if half.max() < 1.2 * shell.slack.blur and len(self._images.signs) <= 2 + self._room / 10:
            shell, images = self._shell, self._images
        halving = Halving(shell, self._pattern, self._greatest, half)
        self._levels.append(_Level(Pile(self._room), images, halving))
        return self._levels[-1].pile
