"""GIMS .gxt text as an area, and through GXT_CONTOUR."""

import math

import numpy as np
import pytest
from geographiclib.geodesic import Geodesic

from orbstat_xl import udfs
from tests.support import assert_refused, column
from tests.validation.s1713 import FOOTPRINT, TABLE_4

R = 6367.0
HORIZON_DEG = math.degrees(math.acos(6378 / 42164))
NADIR = 170  # so that most of the contours pass 180°


def lines_of(points, title="[C1]", gain=-3, letter="p"):
    lines = (f"{letter}{n}={lon};{lat}" for n, (lon, lat) in enumerate(points, 1))
    return [title, f"gain={gain}", f"n_point={len(points)}", *lines]


def beam(*levels, name="A", way="E", peak=(NADIR, 0)):
    """From pairs of a gain and its points."""
    header = ["[COHeader]", f"beam_id={name}  ", f"emi_rcp={way}", f"n_cont={len(levels)}", ""]
    boresight = ["[B1]", "gain=0.00", "p={};{}".format(*peak)] if peak else []
    contours = (lines_of(points, f"[C{n}]", gain) for n, (gain, points) in enumerate(levels, 1))
    return [*header, *boresight, *(line for contour in contours for line in contour)]


def whole(*diagrams):
    main = ["[FormatInfo]", "format_ver=1", "[GeoMain]", f"long_nom=+{NADIR}.00 ", "adm=F"]
    return column([*main, *(line for diagram in diagrams for line in diagram)])


def away(bearing_deg, arc_deg, lon=NADIR):
    end = Geodesic(1, 0).ArcDirect(0, lon, bearing_deg, arc_deg)
    return [round(end["lon2"], 4), round(end["lat2"], 4)]


def circle(radius_deg, lon=NADIR):
    return [away(bearing % 360, radius_deg, lon) for bearing in range(0, 361, 2)]


def cap_km2(radius_deg):
    return 2 * math.pi * R**2 * (1 - math.cos(math.radians(radius_deg)))


def radii(first_deg, last_deg, end_deg=HORIZON_DEG - 0.14):
    """An open contour from the horizon to the nadir and out again, which cuts off a sector."""
    inward = [away(first_deg, arc) for arc in np.linspace(end_deg, 0.01, 9)]
    return inward + [away(last_deg, arc) for arc in np.linspace(0.01, end_deg, 9)]


def size_km2(gxt, gain=-3, name=None):
    return udfs.AREA_SIZE(udfs.GXT_CONTOUR(gxt, gain, name))


CLOSED = [*FOOTPRINT, FOOTPRINT[0]]
SERVICE = ["[SAHeader]", "beam_id=A", "n_rgn=1", *lines_of(CLOSED, "[SR1]")]
PATTERN = ["[GSOHeader]", "[GSODiag]", "n_point=2", "p1=10;-120", "p2=20;-130"]
LAYOUTS = {
    "the first of four contours": column(["[COHeader]", "n_cont=4", *lines_of(CLOSED)]),
    "in capitals, not closed": column(lines_of(FOOTPRINT, letter="P")),
    "split at the semicolons": [[*line.split(";"), None][:2] for line in lines_of(CLOSED)],
    "in one cell": "\r\n".join(lines_of(CLOSED)),
    "a whole file": whole(beam((-3, CLOSED), peak=(110, 20)), PATTERN),
    "a service area beside contours": whole(beam((-3, circle(5)), (-6, circle(9))), SERVICE),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_gives_table_4(layout):
    angle = udfs.MINSEP_GSO(35800, 35800, 63.4, -43, 8, 135, "angle", LAYOUTS[layout])
    assert angle == pytest.approx(TABLE_4["true_minimum"], abs=0.005)
    assert udfs.AREA_SIZE(LAYOUTS[layout]) == pytest.approx(udfs.AREA_SIZE(FOOTPRINT))


@pytest.mark.parametrize(
    ("area", "note"),
    [
        (LAYOUTS["in capitals, not closed"], "joined to its first"),
        (LAYOUTS["a service area beside contours"], "not as a gain contour"),
        (whole(beam((-3, radii(0, 90)), peak=away(45, 30))), "closed along the horizon"),
    ],
)
def test_what_was_assumed_is_said(area, note):
    assert note in udfs.ORB_CHECK("AREA_SIZE", area)


def test_a_service_area_may_be_separate_points():
    area = whole(["[SAHeader]", *lines_of([[0, 0], [40, 0], [20, 30]], "[SR1]"), "discrete=Y"])
    assert udfs.IN_AFFECTED(0, [[0, 20, 40]], area, 100) == [[True, False, True]]


def test_a_level_keeps_all_its_parts_and_holes():
    rings = [circle(20), circle(10), circle(5), circle(8, NADIR - 40)]
    gxt = whole(beam((-6, circle(60)), *((-3, ring) for ring in rings)))
    rows = udfs.GXT_CONTOUR(gxt, -3)
    assert list(dict.fromkeys(row[0] for row in rows)) == [
        "part 1",
        "part 1.1 hole",
        "part 2",
        "part 3",
    ]
    expected_km2 = cap_km2(20) - cap_km2(10) + cap_km2(5) + cap_km2(8)
    # A polygon of 180 sides lacks 0.02% of its circle.
    assert udfs.AREA_SIZE(rows) == pytest.approx(expected_km2, rel=3e-4)
    assert udfs.ORB_CHECK("AREA_SIZE", rows) == udfs.ORB_CHECK("GXT_CONTOUR", gxt, -3) == "OK"


@pytest.mark.parametrize(
    ("contours", "peak_deg", "share"),
    [
        ([radii(0, 90)], 45, 1 / 4),
        ([radii(0, 90)], 200, 3 / 4),
        ([radii(150, 210)], 180, 1 / 6),
        ([radii(30, 0), radii(100, 160), radii(290, 200)], 15, 1 / 2),
        ([radii(30, 0), radii(100, 160), radii(290, 260)], 60, 2 / 3),
        ([radii(0, 90, HORIZON_DEG - 3)], 45, 1 / 4),
    ],
)
def test_open_contours_are_closed_along_the_horizon_on_the_side_of_the_peak(
    contours, peak_deg, share
):
    gxt = whole(beam(*((-3, each) for each in contours), peak=away(peak_deg, 40)))
    assert size_km2(gxt) == pytest.approx(share * cap_km2(HORIZON_DEG), rel=1e-4)


def test_another_level_shows_the_side_where_there_is_no_boresight():
    high = (-1, circle(5, NADIR - 40))
    disc_km2 = cap_km2(HORIZON_DEG)
    assert size_km2(whole(beam((-3, radii(0, 90)), high, peak=None))) == pytest.approx(
        0.75 * disc_km2, rel=1e-4
    )
    lower = whole(beam((-3, radii(0, 90)), (-9, high[1]), peak=None))
    assert size_km2(lower) == pytest.approx(0.25 * disc_km2, rel=1e-4)
    dip = whole(beam((-3, circle(10)), high, peak=None))
    assert size_km2(dip) == pytest.approx(disc_km2 - cap_km2(10), rel=1e-4)


def test_a_stray_boresight_does_not_turn_a_closed_contour_inside_out():
    gxt = whole(beam((-3, circle(5)), peak=away(45, 30)))
    assert size_km2(gxt) == pytest.approx(cap_km2(5), rel=3e-4)
    assert "boresight is outside" in udfs.ORB_CHECK("GXT_CONTOUR", gxt, -3)


def test_a_beam_is_chosen_by_its_name_and_direction():
    kinds = [("1", "E"), ("AB", "E"), ("AB", "R"), ("C", "E"), ("C", "E")]
    gxt = whole(*(beam((-3, circle(n)), name=x, way=way) for n, (x, way) in enumerate(kinds, 1)))
    sizes = [size_km2(gxt, -3, name) for name in (1, "ab e", "AB R", "no. 4")]
    assert sizes == pytest.approx([cap_km2(n) for n in (1, 2, 3, 4)], rel=3e-4)
    for name in (None, "AB", "Z"):
        assert_refused(udfs.GXT_CONTOUR(gxt, -3, name), "#VALUE!", '"AB R", "no. 4"')


@pytest.mark.parametrize(
    ("gxt", "code", "fragment"),
    [
        (whole(beam((-2, circle(5)), (-4, circle(9)))), "#N/A", "levels (-2, -4)"),
        (whole(beam((-3, radii(0, 90, 60)))), "#NUM!", "far from the horizon"),
        (whole(beam((-3, circle(20)[:-5]))), "#NUM!", "far from the horizon"),
        (whole(beam((-3, radii(0, 90)), peak=None)), "#VALUE!", "boresight"),
        (whole(beam((-3, circle(5)), (-3, circle(9)))[:-184]), "#VALUE!", "1 of the 2"),
        (whole(beam((-3, radii(0, 90)), peak=(0, 0))), "#VALUE!", "boresight in view"),
        (whole(SERVICE), "#VALUE!", "no contour"),
        (FOOTPRINT, "#VALUE!", "no .gxt text"),
    ],
)
def test_a_level_that_cannot_be_had_is_refused(gxt, code, fragment):
    assert_refused(udfs.GXT_CONTOUR(gxt, -3), code, fragment)


@pytest.mark.parametrize(
    ("lines", "fragment"),
    [
        (
            lines_of(CLOSED) + lines_of(CLOSED, "[C2]"),
            "[C1], [C2]): choose a level with GXT_CONTOUR",
        ),
        (lines_of(CLOSED)[3:] * 2, "2 contours"),
        (lines_of(CLOSED)[:-4], "paste the whole contour"),
        (lines_of([[135 - 81.3, 0], [70, 10], [75, 30], [135 - 76.4, 50]]), "[C1] of area is open"),
        ([*lines_of(CLOSED), "p38=1;2;3"], "Row 41"),
        (SERVICE * 2, "2 service areas"),
        (["[GeoMain]", *PATTERN], "no contour or service area"),
    ],
)
def test_doubtful_text_is_refused_as_an_area(lines, fragment):
    assert_refused(udfs.AREA_SIZE(column(lines)), "#VALUE!", fragment)
