import csv
import math
from pathlib import Path

import numpy as np
import pytest

from orbstat_xl import udfs
from orbstat_xl.itu import antennas
from tests.oracles import leo
from tests.support import assert_refused

LAMBDA_12_GHZ = 0.299792458 / 12
log = math.log10
LINES = Path(__file__).with_name("antenna_gains.csv").read_text("utf-8").splitlines()
GAINS = list(csv.DictReader(line for line in LINES if not line.startswith("#")))


def dish_m(gain):
    """At 12 GHz, with an efficiency of 0.7."""
    return math.sqrt(10 ** (gain / 10) / 0.7) / math.pi * LAMBDA_12_GHZ


BY_GAIN = {
    "AP7": udfs.GAIN_AP7,
    "AP8": udfs.GAIN_AP8,
    "S465-5": lambda angle, gain: udfs.GAIN_S465(angle, dish_m(gain), 12, None, 5),
    "S580": lambda angle, gain: udfs.GAIN_S580(angle, dish_m(gain), 12),
}


@pytest.mark.parametrize("pattern", sorted({row["pattern"] for row in GAINS}))
def test_gains_from_other_sources(pattern):
    for row in (row for row in GAINS if row["pattern"] == pattern):
        given = "-" + row["off_axis_deg"], float(row["gain_dbi"])
        width, side, far = row["beamwidth_deg"], row["sidelobe_db"], row["far_lobe_dbi"]
        if pattern in BY_GAIN:
            found = BY_GAIN[pattern](*given)
        elif pattern == "S672":
            found = udfs.GAIN_S672(*given, width, side)
        else:
            found = udfs.GAIN_S1528(*given, width, pattern.removeprefix("S1528-"), side, far)
        assert found == pytest.approx(float(row["value"]), abs=float(row["tolerance"])), row


def assert_plateau(gain, level, first_deg, last_deg, digit):
    """The gain is `level` between the two angles, to their last printed digit, and only there."""
    angles = np.arange(0, 6, digit / 10)
    gains = np.ravel(gain(angles))
    flat = np.flatnonzero(np.diff(gains) == 0)
    assert (gains[flat[0]], *angles[flat[[0, -1]]]) == pytest.approx(
        (level, first_deg, last_deg), abs=1.2 * digit
    )


@pytest.mark.parametrize(
    ("pattern", "gain", "g1_phi_m_phi_r"),
    [
        ("AP8", 53.7, (36.5, 0.42, 0.66)),
        ("AP8", 33.7, (21.5, 3.5, 5.01)),
        ("AP7", 53.7, (33.5, 0.45, 0.66)),
        ("AP7", 39.7, (19, 2.29, 2.51)),
        ("S465-5", 54.4, (32, 0.47, 1)),
        ("S465-5", 34.4, (14.51, 4.47, 5.01)),
        ("S580", 54.4, (33.5, 0.46, 0.66)),  # G1 is printed as "33."
        ("S580", 44, (23.5, 1.5, 1.66)),
    ],
)
def test_the_antenna_pattern_librarys_examples_by_gain(pattern, gain, g1_phi_m_phi_r):
    assert_plateau(lambda at: BY_GAIN[pattern]([at.tolist()], gain), *g1_phi_m_phi_r, 0.01)


@pytest.mark.parametrize(
    ("antenna", "peak", "g1_phi_m_phi_r"),
    [
        (("22-1E", 1.8, 4), 35.31, (22.707, 2.956, 4.163)),
        (("22-1E", 4.5, 4), 43.269, (28.676, 1.272, 1.665)),
        (("22-1E", 10, 4), 50.204, (33.878, 0.605, 0.841)),
        (("S1428", 0.6, 11), 34.554, (13.124, 4.205, 4.315)),
        (("S1428", 1, 11), 38.991, (18.671, 2.457, 2.589)),
    ],
)
def test_the_antenna_pattern_librarys_examples_by_size(antenna, peak, g1_phi_m_phi_r):
    pattern = antennas.station_pattern(*antenna)
    assert pattern(0) == pytest.approx(peak, abs=0.001)
    assert_plateau(pattern, *g1_phi_m_phi_r, 0.001)


@pytest.mark.parametrize(
    ("name", "size", "angle", "expected"),
    [
        ("GAIN_S465", 200, 0.6, 32 - 25 * log(15.85 * 200**-0.6)),
        ("GAIN_S465", 20, 4.3, 32 - 25 * log(4.3)),
        ("GAIN_S465", 20, 4, 10 * log(0.7 * (20 * math.pi) ** 2) - 16),
        ("GAIN_S465", 20, 48, -10),
        ("GAIN_S580", 40, 10, 27 - 10 * log(40)),
        ("GAIN_S580", 40, 22, 52 - 10 * log(40) - 25 * log(22)),
        ("GAIN_S580", 40, 90, 10 - 10 * log(40)),
        ("GAIN_S580", 50, 90, -10),
    ],
)
def test_s465_and_s580_by_size(name, size, angle, expected):
    assert getattr(udfs, name)(angle, size * LAMBDA_12_GHZ, 12) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        ((0.45, 53.7), 36.5),
        ((10, 53.7), 4),
        ((48, 53.7), -13),
        ((5, 27.7), 21.45),
        ((10, 27.7), 9),
        ((100, 53.7, None, 80), -21),
        ((120, 53.7, None, 80), -23),
        ((120, 27.7, None, 80), -18),
    ],
)
def test_f1245_in_each_part(arguments, expected):
    assert udfs.GAIN_F1245(*arguments) == pytest.approx(expected)


@pytest.mark.parametrize("gain", [14.1, 25, 38.6, 47.7, 70])
def test_every_angle_of_either_sign_has_a_gain_no_greater_than_the_peak(gain):
    angles = [np.linspace(-180, 180, 1441).tolist()]
    found = [udfs.GAIN_AP8(angles, gain), udfs.GAIN_F1245(angles, gain)]
    found += [udfs.GAIN_AP7(angles, gain)] * (gain > 38.58)
    found += [f(angles, 1.1 * dish_m(gain), 12, gain) for f in (udfs.GAIN_S465, udfs.GAIN_S580)]
    found += [udfs.GAIN_S672(angles, gain, width) for width in (0.5, 170)]
    found += [udfs.GAIN_S1528(angles, gain, 40, model) for model in ("general", "leo", "meo")]
    for [gains] in found:
        assert gains == gains[::-1]
        assert max(gains) == gains[720] == pytest.approx(gain)
        assert min(gains) >= -13


@pytest.mark.parametrize("antenna", ["S1428", "S580", "S465", "AP8", "22-1E"])
def test_the_maximum_gain_between_two_angles(antenna):
    pattern = antennas.station_pattern(antenna, np.array([0.6, 1.2, 1.4, 3, 9]), 11)
    ends = np.sort(180 * np.random.default_rng(0).random((2, 100, 1)) ** 2, axis=0)
    greatest = pattern(np.linspace(*ends, 2000)).max(axis=0)
    assert pattern.max_gain_dbi(*ends) == pytest.approx(greatest, abs=0.02)
    assert pattern.ceiling_dbi(*ends) == pytest.approx(greatest, abs=0.02)


def test_orb_check_warns_beyond_a_patterns_scope():
    assert "Bureau's extension" in udfs.ORB_CHECK("GAIN_S580", 5, 1, 12)
    assert "2 to 31 GHz" in udfs.ORB_CHECK("GAIN_S465", 5, 1, 40)
    assert "efficiency" in udfs.ORB_CHECK("GAIN_S465", 5, 1, 12, 50)


@pytest.mark.parametrize(
    ("size", "angle", "expected"),
    [
        (22, 0, 20 * log(22) + 7.7),
        (22, 4.3, 29 - 25 * log(95 / 22)),
        (22, 50, -9),
        (22, 180, -5),
        (60, 1, 20 * log(60) + 7.7 - 9),
        (60, -10, 4),
        (60, 100, -4),
        (60, -180, -9),
        (200, 0, 20 * log(200) + 8.4),
        (200, 0.6, -1 + 15 * log(200)),
        (200, 20, 34 - 30 * log(20)),
        (200, 50, -12),
        (200, 100, -7),
        (200, 180, -12),
    ],
)
def test_s1428_in_each_part(size, angle, expected):
    assert udfs.GAIN_S1428(angle, size * LAMBDA_12_GHZ, 12) == pytest.approx(expected)


@pytest.mark.parametrize("gain", [20, 35, 47, 50, 60])
def test_f699_agrees_with_a_separate_writing(gain):
    angles = np.append([0, 48, 180], np.geomspace(0.01, 170, 300))
    [found] = udfs.GAIN_F699([(-angles).tolist()], gain)
    assert found == pytest.approx(leo.f699(angles, gain))


def test_f699_takes_its_size_from_a_diameter():
    assert udfs.GAIN_F699(60, 41, 50 * LAMBDA_12_GHZ, 12) == pytest.approx(10 - 10 * log(50))
    assert "efficiency" in udfs.ORB_CHECK("GAIN_F699", 60, 50, 50 * LAMBDA_12_GHZ, 12)


def test_s580_in_each_part():
    [found] = udfs.GAIN_S580([[1, -20, 25, 30, 180]], 3, 12)
    assert found == pytest.approx([29, 29 - 25 * log(20), -3.5, 32 - 25 * log(30), -10])


@pytest.mark.parametrize(
    ("name", "arguments", "code", "fragment"),
    [
        ("GAIN_S1428", (5, 0.3, 12), "#NUM!", "20 wavelengths"),
        ("GAIN_S1428", (5, 3, 4), "#NUM!", "10.7 to 30"),
        ("GAIN_S1428", (5, 3, 11000), "#NUM!", "MHz"),
        ("GAIN_F699", (5, 40, 1, 0.4), "#NUM!", "1 to 70"),
        ("GAIN_F699", (5, 10), "#NUM!", "too small"),
        ("GAIN_F699", (5, 20, 3, 30), "#NUM!", "below the first side lobe"),
        ("GAIN_F699", (5, 40, 1), "#VALUE!", "freq_ghz is missing"),
        ("GAIN_AP7", (5, 38.5), "#NUM!", "38.59 or more"),
        ("GAIN_F1245", (5, 40, 1, 90), "#NUM!", "1 to 86"),
        ("GAIN_S580", (5, 0.03, 12), "#NUM!", "too small"),
        ("GAIN_S465", (5, 3, 12, 30), "#NUM!", "below the first side lobe"),
        ("GAIN_S672", (5, 30, 2, -15), "#NUM!", "-30, -25, -20, -10"),
        ("GAIN_S672", (5, -3, 2), "#NUM!", "far side lobes"),
        ("GAIN_S1528", (5, 30, 2, "leo", -25), "#NUM!", "fixes its own at -6.75"),
    ],
)
def test_a_pattern_is_refused_outside_its_range(name, arguments, code, fragment):
    assert_refused(getattr(udfs, name)(*arguments), code, fragment)
