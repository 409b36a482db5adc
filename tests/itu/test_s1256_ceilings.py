"""The search's proof, piece by piece: no geometry in a box exceeds the box's ceiling."""

import itertools

import numpy as np
import pytest

from orbstat_xl.itu import s1256
from orbstat_xl.itu.profiles import Profile
from orbstat_xl.itu.s1256.flux import flux, flux_ceiling, greatest_flux
from orbstat_xl.itu.s1256.halving import Halving
from orbstat_xl.itu.s1256.pile import Pile
from orbstat_xl.itu.s1256.rings import rings_of, search_box
from orbstat_xl.itu.s1256.scan import Scan
from tests.itu.pfd_oracle import listed, literal_pfd, period_s
from tests.itu.pfd_systems import random_system
from tests.support import SEEDS

TILT = np.radians(5)
ROUNDING_DB = 3e-6
CORNERS = np.array([*itertools.product((-1, 1), repeat=3)])


def shell_of(system):
    if system.form == "planes":
        return s1256.planes_shell(*system.shape)
    [shell] = s1256.shells_of(system.satellites)
    return shell


def assert_ceilings(system, images, centres, half, ceilings, rng):
    """At a random image of the corners of some of the boxes, and of a point within each."""
    some = rng.integers(len(centres), size=150)
    points = centres[some, None] + half * np.vstack([CORNERS, rng.uniform(-1, 1, (1, 3))])
    image = rng.integers(len(images.signs), size=points.shape[:2])
    phase, node, tilt = np.degrees(points * images.signs[image] + images.shifts[image]).T
    time_s = phase / 360 * period_s(system.satellites)
    found = literal_pfd(system.satellites, system.pattern, time_s, node, tilt)
    assert (found <= 10 * np.log10(ceilings[some] / (4e6 * np.pi) + 1e-300) + ROUNDING_DB).all()


@pytest.mark.parametrize("seed", SEEDS)
def test_of_one_satellite(seed):
    rng = np.random.default_rng(seed)
    pattern = Profile(np.append(rng.integers(0, 180, 40), [0, 180]), rng.uniform(-20, 20, 42))
    radii, cosines = (
        np.sort(rng.uniform(*span, (3, 5000)), 0)
        for span in ((6500, 42000 + seed % 2 * 3e4), (-1, 1))
    )
    values = flux(pattern, radii[1], cosines[1]) / (1 + 1e-12)
    assert (values <= flux_ceiling(pattern, (radii[0], radii[2]), (cosines[0], cosines[2]))).all()
    assert values.max() <= greatest_flux(pattern, (radii.min(), radii.max()))


@pytest.mark.parametrize("seed", range(4 * len(SEEDS)))
def test_of_the_scan_and_of_halves_by_formula_and_by_table(seed):
    rng, system = np.random.default_rng(seed), random_system(seed, 400)
    shell, pattern = shell_of(system), Profile(*np.transpose(system.pattern))
    rings, images = rings_of(shell)
    scan = Scan(rings, TILT, 3e5)
    centres, ceilings = map(np.concatenate, zip(*scan.blocks(pattern), strict=True))
    phases = np.outer(np.arange(ceilings.shape[1]), [2 * scan.half[0], 0, 0])
    centres = (centres[:, None] + phases).reshape(-1, 3)
    assert_ceilings(system, images, centres, scan.half, ceilings.ravel().astype(float), rng)

    greatest = greatest_flux(pattern, shell.radii_km)
    for model, its_images in ((rings, images), (shell, type(images)())):
        for count, size_deg in ((3, 20), (3, 0.01), (1000, 1)):
            whole = np.radians(size_deg) * rng.uniform(0.4, 1, 3)
            halving = Halving(model, pattern, greatest, whole)
            parts, _, ceilings, _ = halving.parts(rng.uniform(-4, 4, (count, 3)) * (1, 1, 0.2))
            assert_ceilings(system, its_images, parts, halving.half, ceilings, rng)


@pytest.mark.parametrize(
    ("shape", "count"), [((700, 53, 7, 11, 360 / 77 * 3), 154), ((700, 88, 5, 7, 3, 31.6), 14)]
)
def test_the_images_of_a_rounded_list_cover_every_geometry_once(shape, count):
    rng = np.random.default_rng(0)
    [shell] = s1256.shells_of(rng.permutation(np.round(listed(*shape), 2)))
    rings, images = rings_of(shell)
    corner, sides = search_box(rings, TILT)
    points = rng.uniform([0, 0, -TILT], [7, 7, TILT], (200, 1, 3))
    back = ((points - images.shifts) * images.signs - corner) % (2 * np.pi)
    assert len(images.signs) == count
    assert ((back < sides).all(axis=2).sum(axis=1) == 1).all()


def test_a_full_pile_remembers_the_highest_ceiling_that_it_gave_up():
    pile, ceilings = Pile(3), np.array([4.0, 9, 1, 7, 5, 8, 2])
    pile.add(np.outer(ceilings, [1, 1, 1]), ceilings, ceilings)
    assert pile.take(5, bar=7.5, by_promise=False)[:, 0].tolist() == [9, 8]
    assert pile.ceiling == 5


def test_a_pile_taken_by_promise_keeps_its_highest_ceiling():
    pile, ceilings = Pile(3), np.array([9.0, 8, 7, 4])
    pile.add(np.outer(ceilings, [1, 1, 1]), ceilings, promises=np.array([1.0, 3, 2, 4]))
    assert pile.take(1, bar=5, by_promise=True)[:, 0].tolist() == [8]
    assert pile.ceiling == 9
