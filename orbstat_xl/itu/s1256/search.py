"""The geometry with the greatest sum, by branch and bound.

Maxima lie where satellites set behind the Earth, so no slope leads to them. The search halves
boxes of geometries, and drops each box whose ceiling is below the best sum found. When more boxes
are left than its budget allows, it follows the most promising, and reports the ceiling of the rest.
For planes it then starts again from the best points of a fine scan.
"""

import dataclasses
import itertools
from typing import NamedTuple

import numpy as np

from orbstat_xl.geometry.arrays import Floats, Ints
from orbstat_xl.itu.profiles import Profile
from orbstat_xl.itu.s1256.scan import FINEST_STEP_RAD, promising_boxes
from orbstat_xl.itu.s1256.shells import Shell
from orbstat_xl.itu.s1256.sums import FORMULA_COST, Sums, best_of

PROVED_DB = 0.1

_TOLERANCES = 10 ** (np.array([0.003, 0.018]) / 10)  # of the polish, and of the proof
_FINEST_RAD = np.radians(0.0002)
_BUDGET = 4e6  # terms, for planes
_LIST_SCALE = 75  # for a list that repeats in both phase and ΔΩ, which has no scan to help it
_PROOF_BUDGET = 600e6
_SINGLE_BUDGET = 200e3
_POLISH_GEOMETRIES = 20_000
_PROVABLE = 300  # satellites
_MOST_GEOMETRIES = 500_000
_SHARE_PER_ROUND = 0.22
_BOXES = (16, 400_000)  # the fewest and the most in a round
_MOST_FIRST_BOXES = 2000
_LEADERS_TERMS = 4000
_SPIKY = 10 ** (0.2 / 10)  # a best so far above the usual is a spike, and others may be hidden
_SPIKY_SCALE = 30
# Both angles go round, so the boxes may start anywhere. Starting off 0 keeps mirror images from
# tying, which would leave the choice between them to rounding.
_START = np.array([0.001 * np.e, 0.001 * np.pi, 0.0])
_STENCIL = np.array([*itertools.product((0, -1, 1), repeat=3)]).T


class Found(NamedTuple):
    """A search's outcome."""

    geometry: Floats
    ceiling: float
    """No geometry has a greater sum than this."""


def true_maximum(shell: Shell, pattern: Profile, max_tilt_rad: float) -> Found:
    """Over all phases, all ΔΩ, and GSO inclinations within the limit."""
    sums, low, spans = _search_space(shell, pattern, max_tilt_rad)
    budgets, planes = _budgets(shell), sums.shell.planes
    share = _SHARE_PER_ROUND / sums.shell.count / (1 if sums.tabled else FORMULA_COST)
    first = _first_boxes(low, spans, min(share * budgets[1], _MOST_FIRST_BOXES, 250 * shell.count))
    found = _descend(sums, *first, budgets, share, _Descent(low, -1.0, spans, 0.0, 0.0))
    ceiling = found.ceiling
    can_scan = sums.tabled and shell.phase_span > FINEST_STEP_RAD
    if planes and can_scan and ceiling > found.most * _TOLERANCES[1]:
        scale = _SPIKY_SCALE if found.most > found.usual * _SPIKY else 1
        budget = scale * _BUDGET * sums.shell.count / shell.count
        likely = promising_boxes(sums, planes, low, spans, max(int(share * budget), _BOXES[0]))
        found = _descend(sums, *likely, np.full(2, budget), share, found)

    best = _polished(sums, found.best, found.half, max_tilt_rad)
    if planes:
        window = sums.by_window(best[:, None]).argmax()
        best = best + window * np.array([planes.phasing, planes.spacing, 0])
    return Found(best, ceiling)


class _Descent(NamedTuple):
    best: Floats
    most: float
    half: Floats
    """The half sizes of the last boxes."""
    usual: float
    """The sum that the best 2% of the first boxes reach."""
    ceiling: float


def _descend(
    sums: Sums, boxes: Floats, half: Floats, budgets: Floats, share: float, earlier: _Descent
) -> _Descent:
    """From these boxes down to the smallest. A round has room for `share` boxes per term left."""
    best, most, usual, ceiling = earlier.best, earlier.most, 0.0, 0.0
    while True:
        values, ceilings, cost = sums.survey(boxes, half)
        budgets = budgets - cost
        usual = usual or float(np.quantile(values, 0.98))
        leader, value = _leader(sums, boxes, values)
        if value > most:
            best, most = leader, value
        cut = half > half.max() * 0.6
        rooms = np.clip(share * budgets, *_BOXES) / 2 ** cut.sum()
        kept = _chosen(
            values, ceilings, most, rooms * (half.max() > _FINEST_RAD and budgets[1] > 0)
        )
        ceiling = max(ceiling, np.delete(ceilings, kept).max(initial=0))
        if not kept.size:
            return _Descent(best, most, half, usual, ceiling)
        half = half / (1 + cut)
        corners = np.array([*itertools.product(*([-1, 1] if each else [0] for each in cut))]).T
        boxes = (boxes[:, kept, None] + (corners * half[:, None])[:, None]).reshape(3, -1)


def _search_space(
    shell: Shell, pattern: Profile, max_tilt_rad: float
) -> tuple[Sums, Floats, Floats]:
    """The sums, with the corner and the size of a box that holds a copy of the maximum."""
    # Half an orbit later, a circular shell is its own image through the Earth's centre.
    low = np.array([0, 0, 0 if shell.circular else -max_tilt_rad]) + _START
    spans = np.array([shell.phase_span, shell.node_span, max_tilt_rad - low[2]])
    if shell.circular and shell.count == 1:  # at its node, ΔΩ alone gives every γ
        return Sums(shell, pattern), np.array([-shell.orbits.anomaly[0], 0, 0]), spans * (0, 1, 0)
    planes = shell.planes
    if planes is None:
        return Sums(shell, pattern), low, spans
    # Planes at equal steps are their own mirror image, in the opposite order and run backwards.
    low[1] = (np.pi - (planes.number - 1) * planes.spacing) / 2
    step = abs(planes.spacing)
    if shell.node_span < 2 * np.pi or planes.number < 3 or planes.number * step < 1:
        return Sums(shell, pattern), low, spans / (1, 2, 1)
    # Even where planes do not close up, turning them by one step only drops the first and adds one
    # after the last. So one pass over a longer row of planes gives every such turn at once.
    windows = int(np.pi / step) + 2
    longer = planes._replace(number=planes.number + windows - 1)
    spans[1] = step
    extended = dataclasses.replace(shell, orbits=longer.orbits(shell.semi_major_km), planes=longer)
    return Sums(extended, pattern, windows), low, spans


def _budgets(shell: Shell) -> Floats:
    """The terms to spend on polish, and on the proof.

    Less symmetry earns more work, but never more than in proportion to the satellites. With few
    satellites a proof is within reach, and is needed: one more in view for an instant matters.
    """
    if shell.count == 1:
        return np.full(2, _SINGLE_BUDGET)
    scale = 1 if shell.planes else _LIST_SCALE * shell.unrepeated
    usual = min(_BUDGET * scale, _MOST_GEOMETRIES * shell.count)
    proof = max(usual, _PROOF_BUDGET * min(_PROVABLE / shell.count, 1) ** 4)
    return np.array([min(usual, _POLISH_GEOMETRIES * shell.count), proof])


def _leader(sums: Sums, boxes: Floats, values: Floats) -> tuple[Floats, float]:
    """The best centre and its exact sum. A table can misjudge a satellite at the very limb."""
    count = min(1 + _LEADERS_TERMS // sums.shell.count, len(values))
    leaders = boxes[:, values >= np.partition(values, -count)[-count] * (1 - 1e-11)][:, : 4 * count]
    return best_of(leaders, sums.by_window(leaders).max(axis=1))


def _chosen(values: Floats, ceilings: Floats, most: float, rooms: Floats) -> Ints:
    """The boxes to halve: all that could beat the best by a tolerance, as far as there is room."""
    hopeful = [ceilings > most * tolerance for tolerance in _TOLERANCES]
    promise = ((2 * values + ceilings) / ceilings.max(initial=1e-300)).astype(np.float32)
    for wanted, room in zip(hopeful, rooms.astype(int), strict=True):
        if wanted.sum() > room:
            order = np.flatnonzero(wanted)[np.argsort(-promise[wanted], kind="stable")]
            wanted[order[room:]] = False
    return np.flatnonzero(hopeful[0] | hopeful[1])


def _first_boxes(low: Floats, spans: Floats, most: float) -> tuple[Floats, Floats]:
    """The centres of a grid of boxes about as wide as they are long, and their half sizes."""
    sides = spans.max() / np.geomspace(3, max(most, 3), 200)[:, None]
    choices = np.maximum(np.round(spans / sides), 1)
    counts = choices[choices.prod(axis=1) <= max(most, 27)][-1]
    half = spans / counts / 2
    centres = np.indices(counts.astype(int).tolist()).reshape(3, -1) * 2 + 1
    return low[:, None] + centres * half[:, None], half


def _polished(sums: Sums, best: Floats, half: Floats, max_tilt_rad: float) -> Floats:
    """A few exact steps, which also reach the limit of the GSO inclination itself."""
    steps = int(min(_BUDGET / 2 / FORMULA_COST / _STENCIL.shape[1] / sums.shell.count, 9))
    for step in range(steps):
        tried = best[:, None] + _STENCIL * (4 * half / 2.5**step)[:, None]
        tried[2] = np.clip(tried[2], -max_tilt_rad, max_tilt_rad)
        best = best_of(tried, sums.by_window(tried).max(axis=1))[0]
    return best
