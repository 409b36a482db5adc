import math

import numpy as np
import pytest

from orbstat_xl import udfs
from orbstat_xl.geometry.sky import distribution
from orbstat_xl.itu.sa1156 import visible_shell
from orbstat_xl.sheet.cache import clear_caches
from tests.oracles import leo as oracle
from tests.support import SEEDS, assert_refused, column

R = 6378.0
WITHIN = 0.01
EXAMPLE = (38, 90, 50, 2.05, 0, 800, 90)

# Latitude, azimuth, gain, altitude, inclination, elevation.
HARD_LINKS = {
    "the example": (38, 90, 50, 800, 90, 0),
    "60 dBi, westward, southern": (-38, 250, 60, 800, 98, 0),
    "at the highest latitude": (65, 81.75, 60, 1406.85, 52, 1),
    "along the highest latitude": (25.3, 0, 60, 800, 52, 0.6),
    "just beyond the highest latitude": (65, 79, 55, 1406.85, 52, 1),
    "at the pole": (70, 0, 60, 800, 90, 8.5),
    "at the zenith": (20, 0, 60, 500, 60, 90),
    "below the horizon": (20, 45, 45, 800, 60, -2),
    "equatorial orbit": (10, 112, 50, 1400, 0, 8),
    "small antenna": (50, 180, 20, 1400, 128, 10),
    "near the pole": (88.7, 123, 41, 336, 93.7, 0),
    "on the pole": (90, 0, 35, 800, 90, 0),
    "near the south pole": (-89.5, 200, 50, 500, 98, 2),
}
PATTERNS = {"F699": oracle.f699, "F1245": oracle.f1245}
ISOFLUX = [[0, -3], [50, 4], [55, 6], [55, -10], [90, -10]]


def assert_distribution(link, upward, antenna="F699", sat_pattern=None, count=2_178_309, aim=None):
    """From the whole time in view down to 0.0001%, and on both sides of each jump.

    The count is densest towards `aim`, an azimuth and an elevation, or else along the beam.
    """
    lat, azimuth, gain, altitude, inclination, elevation = link
    given = (lat, azimuth, gain, 2.2, *[0] * upward, altitude, inclination)
    options = (elevation, None, antenna, sat_pattern)
    name = "FS_TO_LEO" if upward else "LEO_TO_FS"
    probability, level = (getattr(udfs, f"{name}_{end}") for end in ("PROB", "LEVEL"))
    visible = probability(-999, *given, None, *options)
    if visible < 1e-3:
        return
    percents = column(np.geomspace(1e-4, visible * 0.9, 15).tolist())
    levels = np.append(np.ravel(level(percents, *given, *options)) - 1e-4, -999)
    if not upward:  # where a flat part of the mask meets the pattern's plateau
        jump = 2 + 0.75 * (gain - 7.7) + 10 * math.log10((0.299792458 / 2.2) ** 2 / (4 * math.pi))
        beside = np.add.outer([-154 + jump, -144 + jump], [-0.02, 0.02])
        levels = np.append(levels, beside[beside < levels[0]])

    def holds(position):
        seen = oracle.look(position, lat, R)
        dbw = oracle.interference_dbw(
            seen, azimuth, elevation, gain, 2.2, upward, PATTERNS[antenna]
        )
        if sat_pattern:
            dbw += np.interp(
                oracle.off_nadir_deg(seen, R + altitude, R), *np.transpose(sat_pattern)
            )
        return dbw > levels[:, None]

    around = oracle.aim_point(lat, *(aim or (azimuth, elevation)), R + altitude, R)
    expected = oracle.counted_percent(holds, R + altitude, inclination, around, count)
    assert probability([levels.tolist()], *given, None, *options)[0] == pytest.approx(
        expected.tolist(), rel=WITHIN
    )


@pytest.mark.parametrize(
    ("name", "upward", "antenna", "sat_pattern"),
    [
        ("near the pole", False, "F699", None),
        ("at the highest latitude", True, "F699", None),
        ("near the south pole", False, "F1245", None),
        ("small antenna", True, "F1245", [[0, 10], [90, -10]]),
        pytest.param("the example", True, "F1245", ISOFLUX, marks=pytest.mark.slow),
    ],
)
def test_the_distribution_agrees_with_a_count(name, upward, antenna, sat_pattern):
    assert_distribution(HARD_LINKS[name], upward, antenna, sat_pattern)


@pytest.mark.slow
@pytest.mark.parametrize("upward", [True, False], ids=["FS to LEO", "LEO to FS"])
@pytest.mark.parametrize("link", HARD_LINKS.values(), ids=HARD_LINKS)
def test_the_distribution_agrees_with_a_count_on_hard_links(link, upward):
    assert_distribution(link, upward)


@pytest.mark.slow
@pytest.mark.parametrize("seed", SEEDS[::2])
def test_the_distribution_agrees_with_a_count_on_random_links(seed):
    rng = np.random.default_rng(seed)
    link = rng.uniform([-90, 0, 30, 400, 65, 0], [90, 360, 60, 2000, 115, 40]).tolist()
    assert_distribution(link, bool(rng.integers(2)), rng.choice([*PATTERNS]))


@pytest.mark.slow
@pytest.mark.parametrize(
    "link", [(86.5, 30.9, 23.3, 5745, 80.9, 4.2), (-11.5, 64.5, 16.7, 11_772, 15, 6.6)]
)
def test_a_smooth_peak_where_the_slopes_of_the_gain_and_the_mask_cancel(link):
    _, azimuth, gain, _, _, elevation = link
    above = np.linspace(5, 25, 2001)
    dbw = oracle.interference_dbw((azimuth, above, None), azimuth, elevation, gain, 2.2, False)
    assert_distribution(link, upward=False, aim=(azimuth, above[dbw.argmax()]))


def test_a_level_just_above_a_jump():
    found = udfs.LEO_TO_FS_PROB(-155.309238, 88.7, 123, 41, 2.2, 336, 93.7)
    assert found == pytest.approx(0.00601, rel=WITHIN)


@pytest.mark.parametrize("altitude_km", [800, 20_000, 500_000])
def test_no_time_is_found_above_a_flat_top(altitude_km):
    """An antenna that points at the ground has −10 dBi all over the sky. The mask tops at −144."""
    link = (45, 0, 50, 2.2, altitude_km, 60)
    top_dbw = -144 - 10 + 10 * math.log10((0.299792458 / 2.2) ** 2 / (4 * math.pi))
    assert udfs.LEO_TO_FS_LEVEL(0, *link, -90) == pytest.approx(top_dbw, abs=1e-6)
    assert udfs.LEO_TO_FS_PROB(top_dbw + 1e-6, *link, None, -90) == 0


@pytest.mark.parametrize(
    "pattern",
    [
        [[0, 45], [0.3, 42], [1, 15], [5, 0], [90, -10]],
        [[0, -10], [40, -10], [40.2, 35], [40.4, -10], [90, -10]],
    ],
    ids=["a spot beam", "a thin ring"],
)
def test_a_satellites_narrow_beam_in_closed_form(pattern):
    """From the pole, a polar orbit spends equal times at all central angles.

    The station's antenna points at the ground, so its gain is −10 dBi all over the sky.
    """
    link = (90, 0, 50, 2.2, 0, 800, 90)
    options = (-90, 0, "F699", pattern)
    reach = math.acos(R / (R + 800))
    central = (np.arange(2_000_000) + 0.5) / 2_000_000 * reach
    across_km, down_km = R * np.sin(central), R + 800 - R * np.cos(central)
    dbw = np.interp(np.degrees(np.arctan2(across_km, down_km)), *np.transpose(pattern)) - 10
    dbw += 20 * np.log10(0.299792458 / 2.2 / (4e3 * math.pi * np.hypot(across_km, down_km)))
    levels = np.linspace(dbw.min() + 1, dbw.max() - 1, 12)
    expected = [100 * (dbw > each).mean() * reach / math.pi for each in levels]
    [found] = udfs.FS_TO_LEO_PROB([levels.tolist()], *link, None, *options)
    assert found == pytest.approx(expected, rel=WITHIN)


def thin_ring(centre_deg):
    """A satellite's pattern with a peak of 35 dBi in a ring 0.2° wide."""
    return [[0, -10], [centre_deg - 0.1, -10], [centre_deg, 35], [centre_deg + 0.1, -10], [90, -10]]


@pytest.mark.parametrize(("azimuth", "elevation"), [(90, 0), (200, 54), (0, 90)])
def test_a_thin_ring_from_the_altitude_of_the_gso(azimuth, elevation):
    """The count covers the ring's crest with a lattice, and weights each point by equation 8."""
    radius_km, count, crest_rad = R + 35_000, 2_178_309, math.radians(0.06)
    index = np.arange(count)
    off_nadir = math.radians(5) + crest_rad * (2 * (index + 0.5) / count - 1)
    bearing = np.pi * (5**0.5 - 1) * index
    zenith = np.arcsin(radius_km / R * np.sin(off_nadir))
    central, lat = zenith - off_nadir, math.radians(38)
    sin_lat = np.cos(central) * math.sin(lat) + np.sin(central) * math.cos(lat) * np.cos(bearing)
    central_per_off_nadir = radius_km / R * np.cos(off_nadir) / np.cos(zenith) - 1
    solid_angle = np.sin(central) * central_per_off_nadir * 2 * crest_rad * 2 * np.pi / count
    percents = 100 * solid_angle / (2 * np.pi**2 * np.sqrt(1 - sin_lat**2))
    range_km = R * np.sin(central) / np.sin(off_nadir)
    seen = np.degrees(bearing), 90 - np.degrees(zenith), range_km
    dbw = oracle.interference_dbw(seen, azimuth, elevation, 30, 2.2, True)
    dbw += np.interp(np.degrees(off_nadir), *np.transpose(thin_ring(5)))

    link = (38, azimuth, 30, 2.2, 0, 35_000, 90, None, elevation, 0, "F699", thin_ring(5))
    levels = dbw.max() - np.geomspace(0.05, 15, 12)
    expected = np.array([percents[dbw > level].sum() for level in levels])
    is_promised = expected > 1e-4
    [found] = udfs.FS_TO_LEO_PROB([levels[is_promised].tolist()], *link)
    assert is_promised.sum() >= 4
    assert found == pytest.approx(expected[is_promised].tolist(), rel=WITHIN)
    assert udfs.ORB_CHECK("FS_TO_LEO_PROB", -170, *link) == "OK"


def comb(peaks, floor_db):
    """A table from 0° to 90° with so many equal peaks, each 5 dB above the floor."""
    return [[45 * row / peaks, floor_db + 5 * (row % 2)] for row in range(2 * peaks + 1)]


def test_a_table_with_too_many_peaks_is_named_in_a_warning():
    link = (38, 90, 50, 2.2, 800, 90, 0)
    assert udfs.ORB_CHECK("LEO_TO_FS_LEVEL", 1, *link, comb(100, -150)) == "OK"
    status = udfs.ORB_CHECK("LEO_TO_FS_LEVEL", 1, *link, comb(101, -150))
    assert "Warning: mask has too many peaks" in status
    status = udfs.ORB_CHECK("FS_TO_LEO_PROB", -170, *EXAMPLE, None, 0, 0, "F699", comb(101, 0))
    assert "Warning: sat_pattern has too many peaks" in status


@pytest.mark.slow
def test_a_pattern_with_the_most_peaks_allowed_agrees_with_a_count():
    assert_distribution(HARD_LINKS["the example"], True, "F699", comb(100, 0))


def test_a_full_mesh_gives_a_warning(monkeypatch):
    monkeypatch.setattr(distribution, "_MAX_CELLS", 10_000)
    clear_caches()
    status = udfs.ORB_CHECK("FS_TO_LEO_PROB", -170, *EXAMPLE, None, 0, 0, "F699", ISOFLUX)
    clear_caches()
    assert "more than 1% out" in status


@pytest.mark.parametrize("altitude_km", [200, 400_000])
@pytest.mark.parametrize("inclination", [0, 1e-4, 1, 52, 90, 128])
def test_the_time_in_view_agrees_with_a_sum_over_the_orbit(altitude_km, inclination):
    """One station is under the orbit's highest latitude, and one barely sees the orbit."""
    reach, highest = math.acos(R / (R + altitude_km)), min(inclination, 180 - inclination)
    u = np.pi * ((np.arange(200_000) + 0.5) / 200_000 - 0.5)
    sin_lat = math.sin(math.radians(inclination)) * np.sin(u)
    for station_deg in (0, -highest, min(highest + math.degrees(reach) - 0.05, 89.999), 90):
        station = math.radians(station_deg)
        cosines = math.cos(station) * np.sqrt(1 - sin_lat**2)
        cos_half_span = (math.cos(reach) - math.sin(station) * sin_lat) / cosines
        expected = 100 * np.arccos(cos_half_span.clip(-1, 1)).mean() / np.pi
        found = udfs.LEO_TO_FS_PROB(-999, station_deg, 30, 20, 2.2, altitude_km, inclination)
        assert found == pytest.approx(expected, rel=WITHIN / 10), station_deg


def test_a_satellites_gain_is_given_once_and_for_all_angles():
    def peak(gain, pattern):
        return udfs.FS_TO_LEO_LEVEL(0, *EXAMPLE, 0, gain, None, pattern)

    assert peak(None, 7) == pytest.approx(peak(7, None), abs=1e-3)
    assert_refused(peak(7, ISOFLUX), "#VALUE!", "sat_gain_dbi and sat_pattern")
    assert_refused(peak(None, ISOFLUX[:3]), "#NUM!", "55° to 62.7°")


def test_only_f1245_goes_beyond_70_ghz():
    link = (38, 90, 50, 80, 800, 90, 0, None)
    assert_refused(udfs.LEO_TO_FS_LEVEL(0, *link), "#NUM!", "F.699")
    on_axis = -154 + 50 + 10 * math.log10((0.299792458 / 80) ** 2 / (4 * math.pi))
    assert udfs.LEO_TO_FS_LEVEL(0, *link, "F.1245") == pytest.approx(on_axis, abs=0.01)


def test_the_density_agrees_with_a_count():
    levels = np.array([-175, -168, -160, -150, -140])

    def holds(position):
        found = oracle.interference_dbw(oracle.look(position, 38, R), 90, 0, 50, 2.05, True)
        return np.abs(found - levels[:, None]) < 0.125

    around = oracle.aim_point(38, 90, 0, R + 800, R)
    expected = oracle.counted_percent(holds, R + 800, 90, around) / 0.25
    found = udfs.FS_TO_LEO_PROB([levels.tolist()], *EXAMPLE, "density")
    assert found[0] == pytest.approx(expected, rel=WITHIN)


def test_a_stepped_orbit_gives_the_same_statistics():
    track = oracle.stepped_track(R + 800, 90)
    levels = oracle.interference_dbw(oracle.look(track, 38, R), 90, 0, 50, 2.05, True)
    expected = [100 * (levels > each).mean() for each in (-999, -170)]
    assert udfs.FS_TO_LEO_PROB([[-999, -170]], *EXAMPLE)[0] == pytest.approx(expected, rel=WITHIN)
    lat, lon = np.degrees([np.arcsin(track[2] / (R + 800)), np.arctan2(track[1], track[0])])
    in_box = (lat > 20) & (lat < 50) & (np.abs(lon) < 20)
    assert udfs.REGION_PROB(50, 20, 40, 90) == pytest.approx(100 * in_box.mean(), rel=WITHIN)


def test_level_inverts_prob_and_a_column_is_one_integration(monkeypatch):
    integrations, real = [], visible_shell.distribution
    monkeypatch.setattr(
        visible_shell, "distribution", lambda *x: integrations.append(x) or real(*x)
    )
    clear_caches()
    percents = np.geomspace(1e-5, 4, 50)
    levels = udfs.FS_TO_LEO_LEVEL(column(percents.tolist()), *EXAMPLE)
    assert np.ravel(udfs.FS_TO_LEO_PROB(levels, *EXAMPLE)) == pytest.approx(percents)
    assert len(integrations) == 1


def test_levels_and_links_broadcast():
    grid = udfs.FS_TO_LEO_PROB([[-170], [-160]], 38, 90, 50, 2.05, [[0, 10, "?"]], 800, 90)
    assert grid[0][0] == pytest.approx(grid[1][1])
    assert_refused(grid[1][2], "#VALUE!", "power_dbw")


def test_a_satellite_never_in_view():
    link = (80, 0, 40, 2.2, 800, 20)
    assert udfs.LEO_TO_FS_PROB(-300, *link) == 0
    assert_refused(udfs.LEO_TO_FS_LEVEL(0, *link), "#N/A")
    assert_refused(udfs.FS_TO_LEO_LEVEL(5, *EXAMPLE), "#N/A", "only 4.7")


def test_a_users_mask_replaces_equation_22():
    link = (38, 90, 35, 2.25, 800, 90, 0)
    raised = [[90, -141], [0, -151], [25, -141], [5, -151]]
    assert udfs.LEO_TO_FS_LEVEL(0.1, *link, raised) == pytest.approx(
        udfs.LEO_TO_FS_LEVEL(0.1, *link) + 3, abs=0.01
    )
    assert_refused(udfs.LEO_TO_FS_LEVEL(0.1, *link, raised[1:]), "#NUM!", "25° to 90°")


@pytest.mark.parametrize("way", [1, -1])
def test_a_repeated_angle_is_a_step(way):
    mask = [[0, -160], [10, -150], [10, -170], [50, -170]][::way]
    [found] = udfs.PFD_MASK([[5, 10, 10.001, 51]], mask)
    assert found[:3] == [-155, -150, -170]
    assert_refused(found[3], "#NUM!", "50° to 51°")


@pytest.mark.parametrize("inclination", [0, 30, 90, 150, 180])
def test_the_satellite_is_always_somewhere(inclination):
    assert udfs.REGION_PROB(-90, 90, 360, inclination) == pytest.approx(100)


def test_the_density_is_the_slope_of_the_region_probability():
    slope = udfs.REGION_PROB(39.999, 40.001, 360, 128) / 100 / math.radians(0.002)
    assert udfs.POSITION_PDF(40, 128, "latitude") == pytest.approx(slope)
    assert udfs.POSITION_PDF([[53, 90]], [[128, 90]], "latitude") == [[0, 1 / math.pi]]
    assert_refused(udfs.POSITION_PDF(-52, 128), "#NUM!", "infinite")


@pytest.mark.parametrize(("width", "elevation"), [(10, 0), (10, 90), (4, 30)])
def test_the_time_in_the_beam_agrees_with_a_stepped_pass(width, elevation):
    seen = oracle.look(oracle.stepped_track(R + 800, 0, 100_000, 0.01), 0, R)
    minutes = oracle.in_area(seen, elevation, 90, width).sum() * 0.01 / 60
    both_sides = 2 if elevation == 90 else 1  # the track starts overhead
    assert udfs.MAX_BEAM_TIME(800, width, elevation) == pytest.approx(
        both_sides * minutes, abs=4e-4
    )
