"""Minima that are known in closed form."""

import numpy as np
import pytest

from orbstat_xl.errors import TooLarge
from orbstat_xl.geometry.optimize import adaptive_boxes, boxes

EDGES = [np.linspace(0, 1, 4)] * 3


def minimize(score, problems=(0,), ceilings=(np.inf,)):
    """Return the result, and the number of boxes that were sampled."""
    sampled = []

    def assess(rows, *coordinates):
        sampled.append(len(rows))
        scores = score(rows, *np.broadcast_arrays(*coordinates))
        variation = adaptive_boxes.variation(scores, 3)
        return adaptive_boxes.BoxEvaluation(
            scores, boxes.estimate_lower_bounds(scores, 3), variation
        )

    found = adaptive_boxes.minimize(assess, EDGES, np.array(problems), ceilings, 1e-6, 1e-10)
    return found, sum(sampled)


def test_it_finds_the_tip_of_a_cone():
    found, _ = minimize(lambda _, x, y, z: 2 + np.hypot(np.hypot(x - 0.3, y - 0.71), z - 0.9))
    assert found.score == pytest.approx([2], abs=1e-6)
    assert found.coordinates[:, 0] == pytest.approx([0.3, 0.71, 0.9], abs=1e-6)


def test_coordinates_that_do_not_matter_are_not_split():
    found, sampled = minimize(lambda _, x, y, z: np.abs(y - 0.123) + 1e-9 * x)
    assert found.score == pytest.approx([0], abs=1e-6)
    assert sampled < 1000  # splitting every side would take some 10¹¹ boxes


def test_each_problem_has_its_own_rows_and_ceiling():
    floors = np.array([3.0, 1.0, 5.0, 7.0])
    found, _ = minimize(
        lambda rows, x, y, z: floors[rows] + (x - 0.4) ** 2, (0, 0, 1, 2), (np.inf, 4.9, 7.1)
    )
    assert found.score == pytest.approx([1, np.inf, 7], abs=1e-6)
    assert found.row.tolist() == [1, -1, 3]


def test_a_search_that_does_not_converge_is_refused(monkeypatch):
    monkeypatch.setattr(adaptive_boxes, "_MAX_ROUNDS", 2)
    with pytest.raises(TooLarge, match="did not converge"):
        minimize(lambda _, x, y, z: np.abs(x - 0.123))
