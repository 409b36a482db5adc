"""Tables, in the layouts that people have."""

import pytest

from orbstat_xl import udfs
from tests.published.s1713 import FOOTPRINT, TABLE_4
from tests.support import assert_refused, column


def angle(footprint):
    return udfs.MINSEP_GSO(35800, 35800, 63.4, -43, 8, 135, "angle", footprint)


def turned(rows):
    return [list(line) for line in zip(*rows, strict=True)]


def contour(points, title="[C1]", letter="p"):
    lines = (f"{letter}{n}={lon};{lat}" for n, (lon, lat) in enumerate(points, 1))
    return [title, "gain=-3", f"n_point={len(points)}", *lines]


BLANK = [None, None]
THIRDS = [
    a + b + c for a, b, c in zip(FOOTPRINT[:12], FOOTPRINT[12:24], FOOTPRINT[24:], strict=True)
]
CLOSED = [*FOOTPRINT, FOOTPRINT[0]]
LAYOUTS = {
    "title and header": [["3 dB contour", None], BLANK, ["Longitude", "Latitude"], *FOOTPRINT],
    "latitude first": [["Lat. (°N)", "Long. (°E)"], *(point[::-1] for point in FOOTPRINT)],
    "Chinese header": [["纬度", "经度"], *(point[::-1] for point in FOOTPRINT)],
    "a numbered column": [["No.", "lon", "lat"], *([n, *x] for n, x in enumerate(FOOTPRINT))],
    "blank rows": [*FOOTPRINT[:9], BLANK, ["", " "], *FOOTPRINT[9:]],
    "whole columns": FOOTPRINT + [BLANK] * (1_048_576 - len(FOOTPRINT)),
    "transposed": turned(FOOTPRINT),
    "transposed, with labels": turned([["lat", "lon"], *(point[::-1] for point in FOOTPRINT)]),
    "three pairs": THIRDS,
    "three pairs, with headers": [["Longitude", "Latitude"] * 3, *THIRDS],
    "French text": [[str(value).replace(".", ",") for value in point] for point in FOOTPRINT],
    "gxt": column(["[COHeader]", "n_cont=1", *contour(CLOSED)]),
    "gxt in capitals, not closed": column(contour(FOOTPRINT, letter="P")),
    "gxt split at the semicolons": [[*line.split(";"), None][:2] for line in contour(CLOSED)],
    "gxt in one cell": "\n".join(contour(CLOSED)),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_gives_table_4(layout):
    assert angle(LAYOUTS[layout]) == pytest.approx(TABLE_4["true_minimum"], abs=0.005)
    assert angle(LAYOUTS[layout]) == pytest.approx(angle(FOOTPRINT), abs=1e-9)


HORIZON = [[135 - 81.3, 0], [70, 10], [75, 30], [135 - 76.4, 50]]


@pytest.mark.parametrize(
    ("footprint", "code", "fragment"),
    [
        ([["lon", "lat"], *FOOTPRINT[:3], [70, None], *FOOTPRINT[4:]], "#VALUE!", "row 5"),
        ([*FOOTPRINT[:3], [70, "north"], *FOOTPRINT[4:]], "#VALUE!", "row 4"),
        ([*FOOTPRINT[:3], [70, "#REF!"]], "#REF!", "row 4"),
        ([[10, 135], [20, 140], [15, 150]], "#NUM!", "swapped"),
        ([["lon (°W)", "lat"], *FOOTPRINT], "#VALUE!", "east and north as positive"),
        ([["lon (rad)", "lat (rad)"], *FOOTPRINT], "#VALUE!", "convert to deg"),
        ([[n, *x] for n, x in enumerate(FOOTPRINT)], "#VALUE!", "3 filled columns"),
        ([["lon", "lat"]], "#VALUE!", "no numbers"),
        (column(contour(CLOSED) + contour(CLOSED, "[C2]")), "#VALUE!", "[C1], [C2]"),
        (column(contour(CLOSED)[3:] * 2), "#VALUE!", "2 contours"),
        (column(contour(CLOSED)[:-4]), "#VALUE!", "paste the whole contour"),
        (column(contour(HORIZON)), "#VALUE!", "[C1] of footprint is open"),
        ([[n / 1000, 0] for n in range(10_300)], "#NUM!", "more than 10000 rows"),
    ],
)
def test_a_doubtful_table_is_refused(footprint, code, fragment):
    assert_refused(angle(footprint), code, fragment)


@pytest.mark.parametrize(("at", "header"), [(5, "True anomaly"), (0, "Apogee radius (km)")])
def test_a_header_that_names_a_like_quantity_is_refused(at, header):
    rows = [["Apogee", "Perigee", "i", "RAAN", "Arg. of perigee", "M"], [9000, 900, 63, 0, 270, 10]]
    assert isinstance(udfs.PFD_AGG_ORBITS(rows, 0, 0), float)
    rows[0][at] = header
    assert_refused(udfs.PFD_AGG_ORBITS(rows, 0, 0), "#VALUE!", header)
