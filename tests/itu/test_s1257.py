import math

import numpy as np
import pytest
from sgp4.api import WGS72, Satrec

from orbstat_xl import udfs
from orbstat_xl.itu import s1257
from tests.oracles import leo as oracle
from tests.support import SEEDS, assert_refused

R = 6376.0
EXACT = 0.001
slow = pytest.mark.slow

# Latitude, elevation, azimuth, width, altitude, inclination, height.
HARD_AREAS = {
    "cut by the horizon": (40, 1, 100, 10, 800, 60, None),
    "centre below the horizon": (40, -3, 100, 10, 800, 60, None),
    "cut by the highest latitude": (65, 1, 81, 4, 1406.85, 52, None),
    "holding the zenith": (-30, 80, 200, 40, 1200, 45, None),
    "at the zenith": (10, 90, 0, 5, 600, 98, None),
    "nearly at the zenith": (10, 89.999, 33, 30, 600, 98, None),
    "holding a pole": (75, 15, 0, 30, 1000, 90, None),
    "holding the south pole": (-80, 30, 175, 50, 1000, 93, None),
    "station at the pole": (90, 20, 45, 20, 1000, 85, None),
    "half the sky": (20, 0, 90, 180, 2000, 55, None),
    "all but a patch": (20, -30, 90, 340, 2000, 55, None),
    "equatorial orbit": (5, 40, 130, 40, 1400, 0, None),
    "retrograde equatorial orbit": (-5, 40, 50, 40, 1400, 180, 30),
    "rectangle": (-45, 20, 300, 30, 780, 128, 10),
    "rectangle with an edge over the pole": (75, 20, 10, 20, 1000, 90, 40),
    "rectangle to the zenith": (30, 80, 10, 100, 20000, 55, 40),
}


def exact(lat, elevation, azimuth, width, altitude, inclination, height=None):
    return udfs.AREA_PROB(lat, elevation, azimuth, width, altitude, inclination, 1, "exact", height)


def counted(lat, elevation, azimuth, width, altitude, inclination, height, count):
    def holds(position):
        return oracle.in_area(oracle.look(position, lat, R), elevation, azimuth, width, height)

    around = oracle.aim_point(lat, azimuth, elevation, R + altitude, R)
    return oracle.counted_percent(holds, R + altitude, inclination, around, count)


@pytest.mark.parametrize("area", HARD_AREAS.values(), ids=HARD_AREAS)
def test_exact_agrees_with_a_count(area):
    count = 5_702_887 if area[1] > 89 else 832_040  # overhead, an area covers little of the shell
    assert exact(*area) == pytest.approx(counted(*area, count), rel=EXACT)
    assert exact(*area) > 0


@slow
@pytest.mark.parametrize("seed", SEEDS[:6])
def test_exact_agrees_with_a_count_on_random_areas(seed):
    rng = np.random.default_rng(seed)
    area = rng.uniform([-90, 0, -360, 5, 300, 30], [90, 90, 360, 60, 9000, 150]).tolist()
    area.append(rng.choice([None, rng.uniform(5, 60)]))
    assert exact(*area) == pytest.approx(counted(*area, 5_702_887), rel=EXACT, abs=1e-6)


@pytest.mark.parametrize("whole_sky", [(90, 0, 180, None), (45, 77, 360, 90), (0, 0, 360, None)])
@pytest.mark.parametrize(("lat", "inclination"), [(0, 0), (0, 180), (90, 90), (-90, 90)])
def test_the_whole_sky_in_closed_form(whole_sky, lat, inclination):
    """At one Earth radius up, the station sees 120° of an orbit that passes overhead."""
    *centre, width, height = whole_sky
    assert exact(lat, *centre, width, R, inclination, height) == pytest.approx(100 / 3, rel=1e-5)


def test_a_thin_ring_in_closed_form():
    theta = [math.acos(math.cos(math.radians(e)) / 2) - math.radians(e) for e in (9.995, 10.005)]
    expected = 100 * (theta[0] - theta[1]) / math.pi
    assert exact(90, 10, 0, 360, R, 90, 0.01) == pytest.approx(expected, rel=1e-5)
    assert exact(0, 10, 0, 360, R, 0, 0.01) == pytest.approx(expected, rel=EXACT)


@pytest.mark.parametrize("elevation", [0, 0.003, 30, 89.999, 90])
def test_the_two_methods_meet_for_a_small_circle(elevation):
    area = (35, elevation, 120, 0.01, 800, 70)
    assert udfs.AREA_PROB(*area) == pytest.approx(exact(*area), rel=EXACT)


def within_counting_error(inside):
    """Each pass is an independent chance, so allow three standard deviations of their number."""
    passes = (inside[1:] & ~inside[:-1]).sum()
    assert passes > 1500
    return pytest.approx(100 * inside.mean(), rel=3 / math.sqrt(passes))


def test_a_stepped_orbit_spends_that_time_in_the_area():
    seen = oracle.look(oracle.stepped_track(R + 1406.8, 52), 50, R)
    assert exact(50, 10, 80, 40, 1406.8, 52) == within_counting_error(
        oracle.in_area(seen, 10, 80, 40)
    )
    assert udfs.AREA_PROB(50, 5, 180, 20, 1406.8, 52, 1, "itu", 10) == within_counting_error(
        oracle.in_area(seen, 5, 180, 20, 10)
    )


@slow
def test_a_real_propagator_spends_that_time_in_the_area():
    """SGP4, with the Earth's flattening and an eccentricity of 0.001, for two years."""
    satellite = Satrec()
    motion = 60 * math.sqrt(oracle.MU / (R + 780) ** 3)
    satellite.sgp4init(
        WGS72, "i", 1, 25000.0, 0, 0, 0, 0.001, 1.0, math.radians(86.4), 0, motion, 0
    )
    days = np.arange(1_000_000) * 61.803 / 86400
    faults, place, _ = satellite.sgp4_array(np.full_like(days, satellite.jdsatepoch), days)
    assert not faults.any()
    turned = (place[:, 0] + 1j * place[:, 1]) * np.exp(-1j * oracle.SPIN * 86400 * days)
    seen = oracle.look((turned.real, turned.imag, place[:, 2]), 60, R)
    assert exact(60, 10, 10, 40, 780, 86.4) == within_counting_error(
        oracle.in_area(seen, 10, 10, 40)
    )
    levels = oracle.interference_dbw(seen, 90, 0, 40, 2.05, upward=True)
    ours = udfs.FS_TO_LEO_PROB(-168, 60, 90, 40, 2.05, 0, 780, 86.4)
    assert ours == within_counting_error(levels > -168)


def test_the_formula_beyond_the_orbits_latitudes():
    row = udfs.AREA_PROB(65, 1, [[0, 78, 80.5, 83]], 2, 1406.85, 52)[0]
    assert row[:2] == [0, 0] == [exact(65, 1, azimuth, 2, 1406.85, 52) for azimuth in (0, 78)]
    assert_refused(row[2], "#NUM!", '"exact"')
    assert "0.02956" in udfs.ORB_CHECK("AREA_PROB", 65, 1, 83, 2, 1406.85, 52)


@pytest.mark.parametrize("area", [(0, 45, 90, 60, 9000, 0.5), (0, 45, 90, 2, 800, 180)])
def test_the_formula_is_refused_where_it_breaks_down(area):
    assert_refused(udfs.AREA_PROB(*area), "#NUM!", '"exact"')


def test_sky_below_the_horizon_counts_for_nothing():
    assert udfs.AREA_PROB(40, -5, 90, 2, 800, 60, 1, [["itu", "exact"]]) == [[0, 0]]


@pytest.mark.parametrize("seed", SEEDS)
def test_azimuths_agree_with_a_scan_of_the_horizon(seed):
    rng = np.random.default_rng(seed)
    lat, elevation, altitude, inclination = rng.uniform([-89, 0, 500, 1], [89, 30, 12000, 179])
    scan = np.arange(0, 360, 0.5)
    lats = np.array([oracle.aim_point(lat, each, elevation, R + altitude, R)[0] for each in scan])
    assert udfs.AREA_LAT(lat, elevation, [scan.tolist()], altitude)[0] == pytest.approx(lats)
    seen = np.abs(lats) <= 90 - abs(90 - inclination)
    view = lat, elevation, altitude, inclination
    assert udfs.VISIBLE_AZIMUTHS(*view) == (
        "all" if seen.all() else "some" if seen.any() else "none"
    )
    expected = [scan[np.abs(lats).argmax()]] if seen.all() else scan[seen != np.roll(seen, 1)]
    heights = np.abs(lats)
    summits = seen & (heights > np.roll(heights, 1)) & (heights > np.roll(heights, -1))
    expected = [*expected, *(each for each in scan[summits] if each not in expected)]
    [found] = udfs.WORST_AZIMUTH(*view, [[1, 2, 3, 4, 5]])
    assert found[: len(expected)] == pytest.approx(expected, abs=0.5)
    assert_refused(found[len(expected)], "#N/A")


@pytest.mark.parametrize(
    ("view", "expected"),
    [
        ((20, 5, 10355, 45), [180]),
        ((-20, 5, 10355, 45), [0]),
        ((10, 0, 800, 60), [0, 180]),
        ((-10, 0, 800, 60), [180, 0]),
    ],
)
def test_a_lesser_maximum_comes_last(view, expected):
    found = [x for x in udfs.WORST_AZIMUTH(*view, [[1, 2, 3, 4]])[0] if isinstance(x, float)]
    assert found[-len(expected) :] == expected
    lat, elevation, *orbit = view
    left, peak, right = (exact(lat, elevation, found[-1] + x, 1, *orbit) for x in (-5, 0, 5))
    assert max(left, right) < peak < exact(lat, elevation, found[0], 1, *orbit)


def test_equation_19d_carries_one_result_to_another():
    old, new = (40, 10, 100, 0.5, 800, 70), (-10, 10, 200, 0.5, 800, 128)
    lats = [udfs.AREA_LAT(*each[:3], 800) for each in (old, new)]
    carried = udfs.LAT_CONVERT(exact(*old), lats[0], 70, lats[1], 128)
    assert carried == pytest.approx(exact(*new), rel=EXACT)
    assert_refused(udfs.LAT_CONVERT(1, 10, 70, 53, 128), "#NUM!", "new_lat_deg")


@pytest.mark.parametrize(
    ("method", "widths"), [("itu", '10° for "itu" is 20°'), ("exact", '5° for "itu" is 10°')]
)
def test_a_rectangles_two_widths_are_told_apart(method, widths):
    said = udfs.ORB_CHECK("AREA_PROB", 50, 60, 180, 10, 1406.8, 52, 1, method, 10)
    assert widths in said
    assert "Also" not in said  # like for like, the formula is good here
    assert udfs.ORB_CHECK("AREA_PROB", 50, 3, 180, 10, 1406.8, 52, 1, method, 2) == "OK"


# Latitude, elevation, azimuth, width, apogee, inclination, height, perigee, argument of perigee.
ELLIPSES = {
    "Molniya": (60, 75, 0, 40, 39750, 63.4, None, 600, 270),
    "its perigee": (-55, 30, 150, 100, 39750, 63.4, None, 600, 270),
    "skew, on the horizon": (30, 5, 250, 50, 7600, 116.6, None, 520, 20),
    "rectangle": (-40, 30, 10, 70, 4000, 80, 30, 400, 135),
    "equatorial": (15, 40, 160, 40, 20000, 0, None, 1000, 0),
    "turning perigee": (45, 20, 60, 50, 7600, 55, None, 520, None),
    "turning, over a pole": (80, 50, 0, 200, 3000, 90, 50, 300, None),
}


def elliptical(lat, elevation, azimuth, width, apogee, inclination, *rest):
    return udfs.AREA_PROB(lat, elevation, azimuth, width, apogee, inclination, 1, "exact", *rest)


@pytest.mark.parametrize("case", ELLIPSES.values(), ids=ELLIPSES)
def test_an_elliptical_orbit_agrees_with_a_count(case):
    lat, elevation, azimuth, width, apogee, inclination, height, perigee, argument = case

    def holds(position):
        return oracle.in_area(oracle.look(position, lat, R), elevation, azimuth, width, height)

    count = 832_040 * (1 if argument is not None else 3)
    counted = oracle.counted_on_ellipse(
        holds, R + apogee, R + perigee, inclination, argument, count
    )
    assert elliptical(*case) == pytest.approx(counted, rel=0.005)
    assert counted > 0


@pytest.mark.parametrize(
    "area",
    [*HARD_AREAS.values(), (50, 2, 103, 0.001, 1400, 52, None), (-28, 48, 70, 300, 900, 46, 0.02)],
)
def test_a_nearly_circular_ellipse_gives_the_circles_result(area):
    """The two share no integral, and this reaches areas too small for any count."""
    assert elliptical(*area, area[4] - 1e-4, 40) == pytest.approx(exact(*area), rel=EXACT)


@pytest.mark.parametrize("width", [0.01, 3])
def test_no_argument_of_perigee_is_the_mean_over_all(width):
    area = (10, 30, 100, width, 5000, 80, None, 500)
    [each] = elliptical(*area, [list(range(5, 360, 10))])
    assert elliptical(*area) == pytest.approx(np.mean(each), rel=EXACT)


def test_an_elliptical_orbit_is_used_or_refused():
    area = (60, 60, 0, 40, 39750, 63.4, 1)
    assert_refused(udfs.AREA_PROB(*area, None, None, 600), "#NUM!", '"exact"')
    assert_refused(udfs.AREA_PROB(*area, "exact", None, None, 270), "#VALUE!", "perigee_km")
    assert_refused(udfs.AREA_PROB(*area, "exact", None, 40000), "#NUM!", "swap")
    said = udfs.ORB_CHECK("AREA_PROB", *area, "exact", None, 600)
    assert "give arg_perigee_deg" in said
    assert "repeats daily" in said


def test_a_view_over_the_pole_can_be_all_within_the_orbits_latitudes():
    assert udfs.VISIBLE_AZIMUTHS(80, 0, 780, 86) == "all"  # the farthest latitude is 73°


def test_the_four_cases_of_appendix_1():
    ratio_db = 20 * math.log10(math.sqrt(42164**2 - R**2) / math.sqrt((R + 1000) ** 2 - R**2))
    found = udfs.INLINE_CI([["a", "B", "c", "d"]], -20, -30, 0, 1000)
    assert found[0] == pytest.approx([10, 10 - ratio_db, 10, 10 + ratio_db])


def test_case_b_takes_the_range_at_the_nearer_edge():
    """At 30° and one Earth radius up, the range is R·(√13 − 1)/2. At the zenith it is R."""
    centre_km = R * math.sqrt(math.sin(math.radians(10)) ** 2 + 3) - R * math.sin(math.radians(10))
    centre, *edges = udfs.INLINE_CI("b", -20, -30, 10, R, [[0, 20, 100]])[0]
    expected = 20 * np.log10(np.array([R * (13**0.5 - 1) / 2, R]) / centre_km)
    assert np.array(edges) - centre == pytest.approx(expected)
    assert udfs.INLINE_CI("d", -20, -30, 10, R, 20) == udfs.INLINE_CI("d", -20, -30, 10, R)
    assert "case b alone" in udfs.ORB_CHECK("INLINE_CI", "d", -20, -30, 10, R, 20)


def test_at_the_angle_of_case_b_the_protection_ratio_is_just_met():
    angle = udfs.INLINE_ANGLE("b", -22, -45, 2, 500, 42, 50)
    discrimination = 50 - (29 - 25 * math.log10(angle))
    assert udfs.INLINE_CI("b", -22, -45, 2, 500, angle) + discrimination == pytest.approx(42)
    assert angle > 1.2 * udfs.DISCRIM_ANGLE(42 - udfs.INLINE_CI("b", -22, -45, 2, 500), 50)


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [((3, 50, 1), 0.5), ((0.12, 50, 0.5), 0.05), ((46, 50, 0.5), 10), ((21, 50), 1), ((-4, 50), 0)],
)
def test_the_discrimination_angle_in_closed_form(arguments, expected):
    assert udfs.DISCRIM_ANGLE(*arguments) == pytest.approx(expected)


def test_a_discrimination_outside_the_envelope_is_flagged():
    assert "beamwidth_deg" in udfs.ORB_CHECK("DISCRIM_ANGLE", 3, 50)
    assert "ends at 20°" in udfs.ORB_CHECK("DISCRIM_ANGLE", 58, 50)
    assert udfs.DISCRIM_ANGLE(60, 50) == pytest.approx(10 ** (39 / 25))
    for beyond in [(60.01, 50), (65, 50), (90, 50), (35, 20, 17)]:
        assert_refused(udfs.DISCRIM_ANGLE(*beyond), "#N/A", "no direction")
    assert_refused(udfs.INLINE_ANGLE("a", 0, 0, 10, 800, 65, 50), "#N/A", "no direction")


@pytest.mark.parametrize("height", [None, 3.0])
def test_a_case_in_an_array_gives_the_same_result_as_alone(height):
    """The cases fill more than one block, and two of them are elliptical."""
    rng = np.random.default_rng(0)
    cases = rng.uniform([-90, -1, 0, 0.1, 700, 0], [90, 90, 360, 90, 20_000, 180], (40, 6))
    perigees = np.where(np.arange(40) % 20 == 7, 600, cases[:, 4])
    together = s1257.exact_area_percent(*cases.T, 1, height, perigees)
    alone = [
        s1257.exact_area_percent(*case, 1, height, perigee)
        for case, perigee in zip(cases, perigees, strict=True)
    ]
    assert np.count_nonzero(together) > 20
    assert together == pytest.approx(alone, rel=1e-9)
