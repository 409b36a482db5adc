"""The search's proof, piece by piece: no geometry in a box exceeds the box's upper bound."""

import itertools

import numpy as np
import pytest

from orbstat_xl.itu import s1256
from orbstat_xl.itu.profiles import Profile
from orbstat_xl.itu.s1256.equations import pfd_term
from orbstat_xl.itu.s1256.evaluation import sum_of_terms
from orbstat_xl.itu.s1256.search.box_queue import BoxQueue
from orbstat_xl.itu.s1256.search.box_splitter import BoxSplitter
from orbstat_xl.itu.s1256.search.rings import Symmetries, idealize_as_rings, search_region
from orbstat_xl.itu.s1256.search.scan import RingScan
from orbstat_xl.itu.s1256.search.term_bounds import Interval, global_term_bound, term_upper_bound
from tests.itu.pfd_systems import random_system
from tests.oracles.s1256 import listed, literal_pfd, period_s
from tests.support import SEEDS

MAX_I_GSO_RAD = np.radians(5)
ROUNDING_DB = 3e-6
CORNERS = np.array([*itertools.product((-1, 1), repeat=3)])


def shell_of(system):
    if system.form == "planes":
        return s1256.planes_shell(*system.shape)
    [shell] = s1256.shells_of(system.satellites)
    return shell


def assert_bounds_hold(system, symmetries, centres, half_widths, bounds, rng):
    """Check a random symmetric copy of the corners of some boxes, and of a point within each."""
    some = rng.integers(len(centres), size=150)
    points = centres[some, None] + half_widths * np.vstack([CORNERS, rng.uniform(-1, 1, (1, 3))])
    copy = rng.integers(symmetries.copy_count, size=points.shape[:2])
    phase, node, i_gso = np.degrees(points * symmetries.signs[copy] + symmetries.shifts_rad[copy]).T
    time_s = phase / 360 * period_s(system.satellites)
    found = literal_pfd(system.satellites, system.pattern, time_s, node, i_gso)
    assert (found <= 10 * np.log10(bounds[some] / (4e6 * np.pi) + 1e-300) + ROUNDING_DB).all()


@pytest.mark.parametrize("seed", SEEDS)
def test_the_bounds_on_one_term(seed):
    rng = np.random.default_rng(seed)
    pattern = Profile(np.append(rng.integers(0, 180, 40), [0, 180]), rng.uniform(-20, 20, 42))
    radii, cosines = (
        np.sort(rng.uniform(*span, (3, 5000)), 0)
        for span in ((6500, 42000 + seed % 2 * 3e4), (-1, 1))
    )
    values = pfd_term(pattern, radii[1], cosines[1]) / (1 + 1e-12)
    bounds = term_upper_bound(pattern, Interval(*radii[::2]), Interval(*cosines[::2]))
    assert (values <= bounds).all()
    all_radii = Interval(radii.min(), radii.max())
    assert values.max() <= min(global_term_bound(pattern, all_radii, pieces) for pieces in (1, 4))


def test_the_global_bound_of_an_elliptical_orbit_is_tight():
    """A gain that falls with the angle gives the most at the limb, as seen from the apogee."""
    apogee_km, beam = 8378, Profile([0, 90, 180], [30, 0, 0])
    gain_db = 30 - np.degrees(np.arcsin(6378 / apogee_km)) / 3
    distance_km = np.sqrt(apogee_km**2 - 6378**2) + np.sqrt(42164**2 - 6378**2)
    bound_db = 10 * np.log10(global_term_bound(beam, Interval(6778, apogee_km), radius_pieces=4))
    assert 0 <= bound_db - (gain_db - 20 * np.log10(distance_km)) < 0.005


@pytest.mark.parametrize("seed", range(4 * len(SEEDS)))
def test_the_bounds_of_the_scan_and_of_split_boxes_by_formula_and_by_table(seed):
    rng, system = np.random.default_rng(seed), random_system(seed, 400)
    shell, pattern = shell_of(system), Profile(*np.transpose(system.pattern))
    rings, ring_symmetries = idealize_as_rings(shell)
    scan = RingScan(rings, MAX_I_GSO_RAD, 3e5)
    centres, bounds = map(np.concatenate, zip(*scan.upper_bounds(pattern), strict=True))
    phases = np.outer(np.arange(bounds.shape[1]), [2 * scan.half_widths_rad[0], 0, 0])
    centres, bounds = (centres[:, None] + phases).reshape(-1, 3), bounds.ravel().astype(float)
    assert_bounds_hold(system, ring_symmetries, centres, scan.half_widths_rad, bounds, rng)

    global_bound = global_term_bound(pattern, Interval(*shell.radii_km))
    for model, symmetries in ((rings, ring_symmetries), (shell, Symmetries())):
        for count, size_deg in ((3, 20), (3, 0.01), (1000, 1)):
            half_widths = np.radians(size_deg) * rng.uniform(0.4, 1, 3)
            splitter = BoxSplitter(model, pattern, global_bound, half_widths)
            centres, _, bounds, _ = splitter.split(rng.uniform(-4, 4, (count, 3)) * (1, 1, 0.2))
            half_widths = splitter.child_half_widths_rad
            assert_bounds_hold(system, symmetries, centres, half_widths, bounds, rng)


@pytest.mark.parametrize(
    ("shape", "count"), [((700, 53, 7, 11, 360 / 77 * 3), 154), ((700, 88, 5, 7, 3, 31.6), 14)]
)
def test_the_symmetric_copies_of_a_rounded_list_cover_every_geometry_once(shape, count):
    rng = np.random.default_rng(0)
    [shell] = s1256.shells_of(rng.permutation(np.round(listed(*shape), 2)))
    rings, symmetries = idealize_as_rings(shell)
    corner, sides = search_region(rings, MAX_I_GSO_RAD)
    points = rng.uniform([0, 0, -MAX_I_GSO_RAD], [7, 7, MAX_I_GSO_RAD], (200, 1, 3))
    in_region = ((points - symmetries.shifts_rad) * symmetries.signs - corner) % (2 * np.pi)
    assert symmetries.copy_count == count
    assert ((in_region < sides).all(axis=2).sum(axis=1) == 1).all()


def test_a_full_queue_remembers_the_highest_bound_that_it_dropped():
    queue, bounds = BoxQueue(3), np.array([4.0, 9, 1, 7, 5, 8, 2])
    queue.add(np.outer(bounds, [1, 1, 1]), bounds, bounds)
    assert queue.pop(5, prune_threshold=7.5, by_priority=False)[:, 0].tolist() == [9, 8]
    assert queue.upper_bound == 5


def test_a_queue_popped_by_priority_keeps_its_highest_bound():
    queue, bounds = BoxQueue(3), np.array([9.0, 8, 7, 4])
    queue.add(np.outer(bounds, [1, 1, 1]), bounds, priorities=np.array([1.0, 3, 2, 4]))
    assert queue.pop(1, prune_threshold=5, by_priority=True)[:, 0].tolist() == [8]
    assert queue.upper_bound == 9


def test_a_queue_remembers_the_highest_bound_that_it_did_not_admit():
    queue, bounds = BoxQueue(1), np.array([4, 9, 1, 7, 5, 8], np.float32)
    assert queue.admit(bounds, prune_threshold=7.5).tolist() == [1, 5]
    assert queue.upper_bound == 0
    assert queue.admit(bounds, prune_threshold=2).tolist() == [1, 5]
    assert queue.upper_bound == 7


@pytest.mark.parametrize("parent_count", [3, 1000], ids=["by formula", "by table"])
@pytest.mark.parametrize("apogee_km", [1200, 3000])
def test_a_split_leaves_out_only_the_boxes_below_the_threshold(apogee_km, parent_count):
    rng, pattern = np.random.default_rng(0), Profile([0, 60, 180], [10, 0, -10])
    [shell] = s1256.shells_of([[apogee_km, 1200, *rng.uniform(0, 180, 4)] for _ in range(20)])
    splitter = BoxSplitter(shell, pattern, np.inf, np.radians([0.2, 0.2, 0.2]))
    parents = rng.uniform(-4, 4, (parent_count, 3)) * (1, 1, 0.02)
    every = splitter.split(parents)
    threshold = np.median(every.upper_bounds)
    kept, is_above = splitter.split(parents, threshold), every.upper_bounds > threshold
    assert np.array_equal(kept.centres, every.centres[is_above])
    assert kept.upper_bounds == pytest.approx(every.upper_bounds[is_above], rel=1e-12, abs=0)
    at_centres = sum_of_terms(shell, pattern, kept.centres)
    assert np.median(np.abs(kept.estimates / at_centres - 1)) < 0.01
