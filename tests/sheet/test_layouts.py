"""The rule of tables, on random layouts: the same reading or a refusal, and no number unheeded."""

import math
import random
import re

import numpy as np
import pytest

from orbstat_xl.errors import Refusal
from orbstat_xl.sheet import tables
from orbstat_xl.sheet.reading.areas.coordinates import read_shapes
from tests.sheet.typed import turned
from tests.support import SEEDS

LAYOUTS_PER_SEED = 12


def angle_columns(rng, names, values, letters=""):
    """The columns that hold one angle, each as (name, unit, cells)."""
    name, sizes = rng.choice(names), [abs(value) for value in values]
    ways = [
        [(name, rng.choice(["", "deg", "°", "degrés", "度"]), values)],
        [(name, "rad", [math.radians(value) for value in values])],
        [(name, "", [f"{value}°".replace(".", ",") for value in values])],
    ]
    if letters:
        sides = ("/".join(letters), "", [letters[value < 0] for value in values])
        degrees = (name, "deg", [float(int(size)) for size in sizes])
        minutes = (rng.choice([name, ""]), "min", [round(size % 1 * 60, 9) for size in sizes])
        ways += [
            [(name, f"°{letters[1]}", [-value for value in values])],
            [(name, "", sizes), sides],
            [sides, degrees, minutes],
            [(name, "", [f"{abs(value)} {letters[value < 0]}" for value in values])],
        ]
    return rng.choice(ways)


def length_columns(rng, names, values_km):
    unit, per_km = rng.choice([("", 1), ("km", 1), ("км", 1), ("m", 1000), ("nmi", 1 / 1.852)])
    return [(rng.choice(names), unit, [value * per_km for value in values_km])]


def area(rng):
    lon, lat = ([rng.randint(-top, top) / 4 for _ in range(5)] for top in (700, 350))
    groups = [
        angle_columns(
            rng, ["Lon", "LONGITUDE", "Longitud", "Долгота", "经度", "خط الطول"], lon, "EW"
        ),
        angle_columns(
            rng, ["Lat.", "latitude", "Latitud", "Широта", "纬度", "خط العرض"], lat, "NS"
        ),
    ]
    return groups, [*zip(lon, lat, strict=True)]


def pattern(rng):
    angles, peak = [0, 7.5, 40, 90, 170], rng.randint(10, 40)
    gains = [peak, *(peak - rng.randint(1, 50) for _ in angles[1:])]
    stated = [("Peak gain", "dBi", [peak, *[rng.choice([None, peak])] * 4])]
    levels = [
        [[(rng.choice(["Gain", "Ganancia", "Усиление", "增益", "الكسب"]), "dBi", gains)]],
        [[("Gain", "dBd", [gain - 2.15 for gain in gains])]],
        [[(rng.choice(["Attenuation", "衰减"]), "dB", [peak - gain for gain in gains])], stated],
        [[("Gain", "dBc", [gain - peak for gain in gains])], stated],
        [[("Gain relatif", "dB", [gain - peak for gain in gains])]],
    ]
    names = ["Angle", "Off-nadir angle", "Theta", "Угол", "离轴角"]
    return [angle_columns(rng, names, angles), *rng.choice(levels)], [
        *zip(angles, gains, strict=True)
    ]


def orbits(rng):
    rows = [
        [
            rng.randint(2000, 9000),
            rng.randint(500, 1900),
            *(rng.randint(4, 700) / 4 for _ in "inwm"),
        ]
        for _ in range(5)
    ]
    apogee, perigee, *angles = turned(rows)
    axis = [6378 + (a + p) / 2 for a, p in zip(apogee, perigee, strict=True)]
    eccentricity = [(a - p) / (2 * r) for a, p, r in zip(apogee, perigee, axis, strict=True)]
    sizes = [
        [
            length_columns(rng, ["Apogee", "Altitude de l'apogée", "远地点高度"], apogee),
            length_columns(rng, ["Perigee height", "Perigeo", "Высота перигея"], perigee),
        ],
        [
            length_columns(rng, ["Semi-major axis", "a", "半长轴"], axis),
            [(rng.choice(["Eccentricity", "e", "Excentricité"]), "", eccentricity)],
        ],
    ]
    names = (
        ["Inclination", "i", "Наклонение"],
        ["RAAN", "Ω", "Right ascension of the ascending node"],
        ["Arg. of perigee", "ω", "Argumento del perigeo"],
        ["Mean anomaly", "M", "平近点角"],
    )
    columns = (angle_columns(rng, *each) for each in zip(names, angles, strict=True))
    groups, count = [*rng.choice(sizes), *columns], rng.choice([None, 1, 3])
    if count:
        groups.append([(rng.choice(["Number of satellites", "Sats/plane"]), "", [count] * 5)])
    size = count or 1
    return groups, [[*x[:5], (x[5] + 360 * k / size) % 360] for x in rows for k in range(size)]


KINDS = {
    "area": (area, tables.area("t", "", reader=read_shapes), lambda x: [x[0].rows_deg, *x[1:]]),
    "pattern": (pattern, tables.pattern("t", ""), lambda x: np.c_[x.angles_deg, x.levels_db]),
    "orbits": (orbits, tables.satellites("t", ""), lambda x: x.rows),
}
EXTRAS = ["Mass", "Height error", "Longitude error", "Gain offset", "Power", "Year", "Вес", "Rate"]


def laid_out(rng, groups):
    """Rows, with the name that ORB_CHECK must give for each cell if it is not used."""
    extras = [
        [("No.", "", [1, 2, 3, 4, 5])],
        [("Name", "", ["Alpha", "Beta", "Gamma", "Delta 4", "Epsilon"])],
        [(rng.choice(EXTRAS), "", [rng.randint(0, 59) for _ in range(5)])],
        [("Remarks", "", [None, "checked", None, None, None])],
    ]
    groups = groups + [each for each in extras if rng.random() < 0.3]
    rng.shuffle(groups)
    names, units, columns = turned([each for group in groups for each in group])
    if rng.random() < 0.3:
        header = [[name or None for name in names], [f"({x})" if x else None for x in units]]
    else:
        style = rng.choice(["{} ({})", "{} [{}]", "{}, {}", "{} {}"])
        header = [
            [style.format(n, u).strip(" ,") if u else n for n, u in zip(names, units, strict=True)]
        ]
    rows = [*header, *turned(columns)]
    labels = [[name.split()[0] if name else "" for name in names]] * len(rows)
    if rng.random() < 0.2:
        rows.append(["Total", *(rng.choice([None, rng.randint(1, 99)]) for _ in names[1:])])
        labels.append(["Total"] * len(names))
    if rng.random() < 0.2:
        rows, labels = turned(rows), turned(labels)
    for at, text in ((0, "Annex 3 of filing 2026-117"), (len(rows) + 1, "Source: the operator")):
        if rng.random() < 0.3:
            rows.insert(at, [text] + [None] * (len(rows[0]) - 1))
            labels.insert(at, [])
    return rows, labels


def as_text(rng, rows):
    separator = rng.choice(";\t")
    return [[separator.join("" if x is None else str(x) for x in row)] for row in rows]


def outcome(kind, rows):
    _, argument, numbers = KINDS[kind]
    try:
        reading = argument.reading(rows)
    except Refusal:
        return None, ""
    found = numbers(reading.value)
    return np.ravel(found[0] if kind == "area" else found).tolist() + [len(found)] * (
        kind == "area"
    ), " ".join(message.text for message in reading.messages)


def cases(kind, seed):
    rng = random.Random(f"{kind} {seed}")
    for _ in range(LAYOUTS_PER_SEED):
        groups, truth = KINDS[kind][0](rng)
        yield rng, *laid_out(rng, groups), np.ravel(truth).tolist() + [1] * (kind == "area")


@pytest.mark.parametrize("kind", KINDS)
def test_any_layout_gives_the_same_reading_or_a_refusal(kind):
    read = []
    for seed in SEEDS:
        for rng, rows, _, truth in cases(kind, seed):
            for cells in (rows, as_text(rng, rows)):
                found, _ = outcome(kind, cells)
                assert found in (None, pytest.approx(truth, abs=1e-6)), cells
                read.append(found is not None)
    assert np.mean(read) > 0.5, "refusing everything would not do"


@pytest.mark.parametrize("kind", KINDS)
def test_any_number_that_changes_is_read_or_reported(kind):
    tried = 0
    for seed in SEEDS:
        for rng, rows, labels, _ in cases(kind, seed):
            before, _ = outcome(kind, rows)
            places = [
                (row, at)
                for row, cells in enumerate(rows)
                for at, cell in enumerate(cells)
                if isinstance(cell, int | float)
            ]
            for row, at in rng.sample(places, min(4, len(places))) if before else ():
                changed = [list(cells) for cells in rows]
                changed[row][at] += rng.choice([1, -1, 0.125])
                after, notes = outcome(kind, changed)
                named = labels[row][at] in notes and re.search("ignored|not needed|a total", notes)
                assert after != before or named, (changed, row, at)
                tried += 1
    assert tried > 100
