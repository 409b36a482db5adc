"""The search of many small shells together, against the equations written out independently."""

import itertools

import numpy as np
import pytest

from orbstat_xl.geometry import parallel
from orbstat_xl.itu import s1256
from orbstat_xl.itu.profiles import Profile
from orbstat_xl.itu.s1256.search import tuning
from orbstat_xl.itu.s1256.search.shell_batch import GeometryGrids, ShellBatch
from orbstat_xl.itu.s1256.search.small_shells import search_small_shells
from tests.itu.pfd_systems import PATTERN, random_small_shells, random_system
from tests.oracles.s1256 import annealed_maximum, listed, literal_pfd, period_s
from tests.support import SEEDS

ROUNDING_DB = 3e-6
PROFILE = Profile(*np.transpose(PATTERN))
CORNERS = np.array([*itertools.product((-1, 1), repeat=3)])


def shells_from(lists):
    return [shell for satellites in lists for shell in s1256.shells_of(satellites)]


def in_db(sums):
    return 10 * np.log10(np.maximum(sums / (4e6 * np.pi), 1e-300))


def oracle_db(satellites, pattern, geometries_rad):
    phase, node, i_gso = np.moveaxis(np.degrees(geometries_rad), -1, 0)
    return literal_pfd(satellites, pattern, phase / 360 * period_s(satellites), node, i_gso)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_sums_and_the_bounds_of_a_batch(seed):
    rng, (lists, pattern) = np.random.default_rng(seed), random_small_shells(seed)
    batch = ShellBatch(shells_from(lists), Profile(*np.transpose(pattern)))
    shell_index = rng.permutation(np.repeat(np.arange(len(lists)), 12))
    angles = (rng.uniform(-x, x, (n, len(shell_index))) for n, x in ((2, 4), (3, 4), (2, 1)))
    grids = GeometryGrids(shell_index, *angles)
    centres = grids.geometries(*np.indices((len(shell_index), 12)))
    sums_db = in_db(batch.sums(grids))
    for size_deg in (40, 3, 0.02):
        half_widths = np.radians(size_deg) * rng.uniform(0.05, 1, 3)
        bounds_db = in_db(batch.upper_bounds(grids, half_widths))
        offsets = half_widths * np.vstack([[0, 0, 0], CORNERS, rng.uniform(-1, 1, (4, 3))])
        for index, satellites in enumerate(lists):
            own = shell_index == index
            found = oracle_db(satellites, pattern, centres[own, :, None] + offsets)
            assert found[..., 0] == pytest.approx(sums_db[own], abs=ROUNDING_DB)
            assert (found.max(axis=-1) <= bounds_db[own] + ROUNDING_DB).all()


@pytest.mark.parametrize("seed", range(4))
def test_each_shell_gets_its_true_maximum(seed):
    lists, pattern = random_small_shells(seed)
    limit_deg = (5, 5, 0, 30)[seed]
    peaks = s1256.max_pfd_of_shells(
        shells_from(lists), 0, Profile(*np.transpose(pattern)), limit_deg
    )
    for satellites, peak in zip(lists, peaks, strict=True):
        place = peak.time_s, peak.delta_raan_deg, peak.gso_inclination_deg
        assert abs(peak.gso_inclination_deg) <= limit_deg
        assert peak.pfd == pytest.approx(literal_pfd(satellites, pattern, *place), abs=ROUNDING_DB)
        found = annealed_maximum(satellites, pattern, np.random.default_rng(0), 3000, limit_deg)
        assert found <= min(peak.pfd + 0.02, peak.upper_bound + 1e-9)


def test_a_shell_that_is_given_up_gets_a_search_of_its_own(monkeypatch):
    lists, _ = random_small_shells(0)
    shells, limit_rad = shells_from(lists), np.radians(5)
    usual_count = len(search_small_shells(shells, PROFILE, limit_rad))
    monkeypatch.setattr(tuning, "MAX_BOXES_OF_SMALL_SHELL", 60)
    assert 0 < len(search_small_shells(shells, PROFILE, limit_rad)) < usual_count
    for satellites, peak in zip(lists, s1256.max_pfd_of_shells(shells, 0, PROFILE), strict=True):
        found = annealed_maximum(satellites, PATTERN, np.random.default_rng(0), 3000)
        assert found <= min(peak.pfd + 0.02, peak.upper_bound + 1e-9)


def test_no_shell_counts_as_proved_if_the_rounds_run_out(monkeypatch):
    monkeypatch.setattr(tuning, "MAX_LEVELS", 2)
    shells = shells_from(listed(km, 52, 2, 3, 10) for km in (800, 1000))
    assert search_small_shells(shells, PROFILE, np.radians(5)) == {}


def test_the_results_do_not_depend_on_the_number_of_cores(monkeypatch):
    monkeypatch.setattr(tuning, "MAX_SHELLS_IN_BATCH", 6)
    monkeypatch.setattr(tuning, "BUDGET", 6e7)
    large = [random_system(7, 2000).satellites, np.round(listed(900, 53, 12, 25, 1.3), 1)]
    shells = shells_from([*random_small_shells(1)[0], *large])
    results = []
    for cores in (1, 4):
        monkeypatch.setattr(parallel, "available_cores", lambda cores=cores: cores)
        results.append(s1256.max_pfd_of_shells(shells, 0, PROFILE))
    assert results[0] == results[1]
