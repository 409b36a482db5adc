"""The example of M.1187, beside our results."""

from orbstat_xl import udfs
from orbstat_xl.itu.published import read_table
from tests.validation import Comparison, Section

TITLE = "M.1187"
ABOUT = """We follow M.1187-1 (2006), from its French text. Our copy has lost Figure 3, so the place
of its 1140 × 1625 km area over Italy is our assumption: centred on 42° N, 12.5° E, with its length
running north. The Recommendation's example is its only published result."""

ITALY = udfs.SUBSAT_RECT(42, 12.5, 1140, 1625)
ANGLE_DEG, DISTANCE_KM = 27.018, 3002.4
"""The independent values of β and D, which tests/itu/test_worked_examples.py calculates again."""


def sections():
    return [
        Section(
            "§ 2.2: a satellite at 780 km",
            'The text rounds β to a degree, and D to match. "Separate" is where a satellite sets, '
            "found by bisection in `tests/oracles/worked_examples.py`.",
            [
                Comparison("β (degrees)", 27, udfs.AFFECTED_DIST(780, "deg"), 0.0005, ANGLE_DEG),
                Comparison("D (km)", 3000, udfs.AFFECTED_DIST(780), 0.05, DISTANCE_KM),
            ],
        ),
        Section(
            "§ 2.2: the places that the region reaches (1 for inside)",
            "The assumed rectangle misses none of the four. The text names regions, and we chose a "
            "point in each.",
            [
                Comparison(row["place"], 1, udfs.IN_AFFECTED(row["lat"], row["lon"], ITALY, 780), 0)
                for row in read_table("m1187")
            ],
            ".0f",
        ),
    ]
