"""The station and GSO longitude with the minimum margin, by multistart local search.

The margin is first estimated at the starting points of `starts`. The best distinct ones then begin
local searches, which run as a tournament: each round keeps fewer of them, and estimates the margin
more accurately. An aimed point is aimed again after every move, so that it slides along the narrow
valley of the main lobe. In the last rounds it is set free, since a pass beside the beam's axis can
be worse than one through it. Each later round begins with a jump along the whole valley.

Each step has a budget of work, and takes fewer points where a station costs more. The work is
counted in cells, and not timed, so the result is the same on any computer. This is a search and
not a proof. udf_docs/epfd.md says how it was checked.
"""

import math
from functools import partial
from typing import NamedTuple

import numpy as np

from orbstat_xl.geometry.arrays import Floats, Ints
from orbstat_xl.geometry.optimize.evolution import (
    TRIALS,
    Population,
    even_sequence,
    evolve,
    new_population,
)
from orbstat_xl.itu.antennas import Pattern
from orbstat_xl.itu.article22 import Limit
from orbstat_xl.itu.s1713.system_epfd.cells import Accuracy, Sampler
from orbstat_xl.itu.s1713.system_epfd.margins import margins
from orbstat_xl.itu.s1713.system_epfd.space import PLACE, Aims, Space, no_aims
from orbstat_xl.itu.s1713.system_epfd.starts import (
    FIRST_AIM_ROUNDS,
    aimed_points,
    paired_points,
    spread_points,
)


class _Round(NamedTuple):
    """One round of the tournament."""

    min_searches: int
    max_searches: int
    budget: float
    window_db: float
    """A search enters only if it is within this of the best."""
    apart_rad: float
    """Of two searches that are closer together than this, only the better enters."""
    generations: int
    accuracy: Accuracy
    aimed: bool


# All these values trade time against the risk of a miss. They were tuned on random systems, against
# the same search with several times the effort. A budget of 2 000 000 cells is about a second.
_START_BUDGET = 550_000
_START_ACCURACY = Accuracy(spread_db=0.8, share=0.12, sweep_rad=1e-4)
_ROUNDS = (
    _Round(3, 48, 500_000, 3.0, 0.12, 5, Accuracy(0.5, 0.07, 5e-5), aimed=True),
    _Round(2, 16, 250_000, 1.5, 0.05, 6, Accuracy(0.2, 0.03, 2e-5), aimed=True),
    _Round(1, 8, 200_000, 0.8, 0.02, 8, Accuracy(0.1, 0.015, 1e-5), aimed=False),
    _Round(1, 3, 150_000, 0.3, 0.01, 10, Accuracy(0.03, 0.005, 2e-6), aimed=False),
)
_SPREAD_POINTS, _AIMED_POINTS = 2400, 1000
_BATCHES = (0.008, 0.05, 0.15, 0.3, 0.5, 0.75, 1.0)
"""The part of the starting points that is done after each batch. The first batch is small, since it
has no ceiling yet. Two batches are always done, and the others while the budget lasts."""

_CLEARANCE = 2e-4
"""The worst station often lies where a satellite just clears the horizon, or just reaches a higher
lobe. The search asks for this much more, which costs under 0.01 dB. The reported epfd then lasts
for seconds, and not for an instant that nobody could reproduce."""

_BEAM_DEG = 20  # over D/λ: the 1 dB width of the main lobe, and the first step of a freed point
_FIRST_STEP_RAD = 0.12  # about the distance between the spread points
_AIM_ROUNDS = 4  # Gauss-Newton steps after a small move
_MIN_GENERATIONS = 3  # of a round whose budget will not pay even for its minimum of searches
_SCORE_DECIMALS = 4  # so that no processor's last digits choose among equal margins


class Search:
    """The search for one system and antenna against one limit.

    `effort` scales the budgets and the numbers of points.
    """

    def __init__(self, space: Space, pattern: Pattern, limit: Limit, effort: float = 1.0) -> None:
        system = space.system
        self._sampler = Sampler(system, system.stages(simplified=True), pattern, _CLEARANCE)
        self._space, self._limit, self._effort = space, limit, effort
        self._beam_rad = np.radians(_BEAM_DEG / pattern.size)
        # On a drifting track, all GSO longitudes are alike, so that coordinate is not varied.
        self._dimensions = PLACE - 1 if system.drifts else PLACE

    def worst_place_deg(self) -> Floats | None:
        """Return the station's latitude and longitude and the GSO longitude.

        The result is None if no station sees an active satellite.
        """
        population, aims = self._starting_points()
        if np.isinf(population.scores.min()):
            return None
        done, was_aimed = 0, True
        for rules in _ROUNDS:
            population, aims, count = self._entrants(population, aims, rules)
            near_beam = np.flatnonzero(aims.used[:, 0])
            if near_beam.size and done:
                self._pivot(population, near_beam, rules.accuracy, done)
                count -= 1
            if was_aimed and not rules.aimed:
                population.steps[near_beam] = self._beam_rad
                population.shapes[near_beam] = np.eye(self._dimensions)
            generations, was_aimed = range(done, done + count), rules.aimed
            held = aims if rules.aimed else no_aims(len(population.scores))
            assess = partial(self._assess, held, rules.accuracy)
            population, done = evolve(assess, population, generations), generations.stop
        return self._space.places_deg(population.points[population.scores.argmin()])

    def _starting_points(self) -> tuple[Population, Aims]:
        """Return the starting points with their margins: infinite for those beyond the budget."""
        space, effort = self._space, self._effort
        paired, paired_aims = paired_points(space, self._sampler.stages)
        aimed, aims = aimed_points(space, round(_AIMED_POINTS * effort))
        spread = spread_points(space, round(_SPREAD_POINTS * effort))
        points = np.vstack([paired, aimed, spread])
        all_aims = zip(paired_aims, aims, no_aims(len(spread)), strict=True)
        aims = Aims._make(map(np.concatenate, all_aims))
        in_turn = (np.linspace(0, 1, len(each), endpoint=False) for each in (aimed, spread))
        parts = np.concatenate([np.zeros(len(paired)), *in_turn])
        batches, scores = np.searchsorted(_BATCHES, parts), np.full(len(points), np.inf)
        for batch, part in enumerate(_BATCHES):
            if (
                batch > 1
                and self._sampler.work * part / _BATCHES[batch - 1] > _START_BUDGET * effort
            ):
                break
            rows = np.flatnonzero(batches == batch)
            points[rows] = space.aim(points[rows], aims.take(rows), FIRST_AIM_ROUNDS)
            ceilings_db = np.full(len(rows), scores.min() + _ROUNDS[0].window_db)
            scores[rows] = self._margins_db(points[rows], ceilings_db, _START_ACCURACY)
        steps = np.full(len(points), _FIRST_STEP_RAD)
        return new_population(points, scores, steps, self._dimensions), aims

    def _entrants(
        self, population: Population, aims: Aims, rules: _Round
    ) -> tuple[Population, Aims, int]:
        """Return the searches that enter a round, and how many generations it can afford.

        Their margins are estimated again, to that round's accuracy.
        """
        scores, work_before = population.scores, self._sampler.work
        scores = np.where(scores <= scores.min() + rules.window_db, scores, np.inf)
        most = math.ceil(rules.max_searches * self._effort)
        chosen = self._space.best_distinct(population.points, scores, most, rules.apart_rad)
        ceilings_db = scores[chosen] + rules.window_db
        scores = self._margins_db(population.points[chosen], ceilings_db, rules.accuracy)

        work_per_generation = (self._sampler.work - work_before) / len(chosen) * TRIALS
        affordable = rules.budget * self._effort / work_per_generation
        searches = max(round(affordable / rules.generations), rules.min_searches)
        best = np.argsort(scores, kind="stable")[:searches]
        generations = max(math.ceil(affordable / len(best)), _MIN_GENERATIONS)
        entrants = population.take(chosen[best])._replace(scores=scores[best])
        return entrants, aims.take(chosen[best]), min(generations, rules.generations)

    def _pivot(self, population: Population, rows: Ints, accuracy: Accuracy, done: int) -> None:
        """Move some searches, in place, to the best of other beams through the same spot in space.

        The beams are spread over the whole coverage, so a search can go farther along its valley
        than any number of local steps would take it. `rows` chooses the searches. `done` is the
        number of generations so far, which shifts the beams so that each round tries new ones.
        """
        fractions = 2 * (np.arange(TRIALS) + even_sequence(1, 1, skip=done)[0]) / TRIALS - 1
        trials = self._space.pivoted(population.points[rows], fractions)
        trials, scores = self._assess(no_aims(len(rows)), accuracy, trials, population.scores[rows])
        is_better = scores.min(axis=1) < population.scores[rows]
        population.points[rows[is_better]] = trials[is_better, scores[is_better].argmin(axis=1)]
        population.scores[rows[is_better]] = scores[is_better].min(axis=1)

    def _assess(
        self, aims: Aims, accuracy: Accuracy, trials: Floats, parents_db: Floats
    ) -> tuple[Floats, Floats]:
        """Return the trial points, aimed as their parents are, and their margins."""
        parents = np.arange(len(trials)).repeat(TRIALS)
        points = self._space.aim(trials.reshape(len(parents), -1), aims.take(parents), _AIM_ROUNDS)
        scores = self._margins_db(points, parents_db[parents] + accuracy.spread_db / 2, accuracy)
        return points.reshape(trials.shape), scores.reshape(-1, TRIALS)

    def _margins_db(self, points: Floats, ceilings_db: Floats, accuracy: Accuracy) -> Floats:
        places_deg = self._space.places_deg(points)
        if self._sampler.drifts:
            # Only the difference of the longitudes matters, so the GSO satellite is put at 0°.
            # Otherwise equal places would be sampled differently, and seem to differ.
            places_deg[:, 1:] -= places_deg[:, 2:].copy()
        margins_db = margins(self._sampler, self._limit, places_deg, ceilings_db, accuracy)
        return margins_db.round(_SCORE_DECIMALS)
