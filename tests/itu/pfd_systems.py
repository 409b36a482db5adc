"""Systems for S.1256. Random ones are LEO to near-GSO, smooth and spiky, planes and lists."""

from typing import NamedTuple

import numpy as np

from orbstat_xl import udfs
from tests.oracles.s1256 import listed

PATTERN = [[0, 0], [30, 3], [50, 6], [55, 6], [60, 2], [70, -8], [90, -15], [180, -20]]
IRIDIUM = [
    [781, 779, 86.4, round(31.6 * j, 2), 90, round(360 * k / 11 + 16.36 * j, 2)]
    for j in range(6)
    for k in range(11)
]
FORMS = ("planes", "rounded", "planes", "measured", "planes", "elliptical", "planes", "scattered")


class System(NamedTuple):
    form: str
    shape: tuple
    """The arguments of PFD_AGG, with the spacing of the planes last."""
    satellites: list
    pattern: list

    def ask(self, word):
        if self.form == "planes":
            return udfs.PFD_AGG(*self.shape[:5], 0, self.pattern, word, self.shape[5])
        return udfs.PFD_AGG_ORBITS(self.satellites, 0, self.pattern, word)


def random_system(seed, most_satellites=8000):
    """One shell. Lists, and orbits above 2000 km, get up to a tenth of the most satellites."""
    rng, form = np.random.default_rng(seed), FORMS[seed % len(FORMS)]
    km = rng.uniform(*rng.choice([(500, 2000), (2000, 30000), (30000, 35700)], p=[0.6, 0.3, 0.1]))
    most = most_satellites if form == "planes" and km < 2000 else most_satellites / 10
    count = np.exp(rng.uniform(np.log(3), np.log(most)))
    planes = max(int(np.sqrt(count) * rng.uniform(0.5, 1.6)), 1)
    size = max(int(count / planes), 1)
    walker, star = (360 / planes / size * rng.integers(planes), None), (180 / size, 190 / planes)
    layout = [walker, (rng.uniform(0, 20), None), star][rng.integers(3)]
    shape = (km, rng.uniform(5, 100), planes, size, *layout)

    rows = np.array(listed(*shape))
    swing_km, count = 0, len(rows)
    if form == "rounded":
        rows, swing_km = rows.round(2), rng.integers(2)
    elif form == "measured":
        rows += rng.normal(size=(count, 6)) * [0, 0, 0.01, 0.05, 0, 0.5]
        rows[:, :2] += rng.uniform(0, 0.4, (count, 1))
        swing_km = rng.uniform(0.5, 3, count)
    elif form == "elliptical":
        rows[:, 4] = rng.choice([270, rng.uniform(0, 360)])
        swing_km = min(km - 400, 35700 - km) * rng.choice([0.05, 0.3, 1])
    elif form == "scattered":
        rows[:, 2:] = rng.uniform(0, [180, 360, 360, 360], (count, 4))
    rows[:, 0] += swing_km
    rows[:, 1] -= swing_km
    return System(
        form, shape, rows.tolist(), _pattern(rng, np.degrees(np.arcsin(6378 / (6378 + km))))
    )


def random_small_shells(seed, shell_count=12):
    """Return lists of 1 to 8 satellites, each with one period, and a pattern for them all."""
    rng, lists = np.random.default_rng(seed), []
    for _ in range(shell_count):
        km = rng.uniform(
            *rng.choice([(500, 2000), (2000, 17000), (60000, 70000)], p=[0.6, 0.3, 0.1])
        )
        count = rng.choice([1, 1, 2, 3, 5, 8])
        swing_km = rng.uniform(0, min(km - 400, 17000), count) * rng.choice([0, 0.01, 1])
        angles = rng.uniform(0, [180, 360, 360, 360], (count, 4))
        lists.append(np.column_stack([km + swing_km, km - swing_km, angles]).tolist())
    return lists, _pattern(rng, limb_deg=rng.uniform(40, 65))


def _pattern(rng, limb_deg):
    """Flat; or a peak at the limb, 3° to 30° wide; or a lobe every 3°."""
    kind = rng.integers(6)
    if kind == 0:
        return [[0, 0], [180, 0]]
    if kind == 1:
        return [[angle, rng.uniform(-8, 0) - angle / 9] for angle in range(0, 181, 3)]
    width = rng.choice([3, 10, 30])
    angles = [0, limb_deg, limb_deg + width, limb_deg + 2 * width + 5, 180]
    gains = [0, 6, rng.uniform(-10, 0), -12, rng.uniform(-20, -5)]
    return np.column_stack([angles, gains]).tolist()
