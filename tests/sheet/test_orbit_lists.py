"""Lists of satellites: other elements, planes with counts, TLEs, OMM tables and SNS filings."""

import datetime

import numpy as np
import pytest
from sgp4 import exporter
from sgp4.api import WGS72, Satrec

from orbstat_xl import udfs
from tests.sheet.typed import typed
from tests.support import SEEDS, assert_refused, column

PLAIN = "Apogee|Perigee|Inclination|RAAN|Arg. of perigee|Mean anomaly"
# At e = 0.1, cos E = e where the true anomaly is 90°, and M = E − e·sin E.
MEAN_AT_90 = np.degrees(np.arccos(0.1) - 0.1 * np.sqrt(0.99))
REV_PER_DAY = 86_400 / (2 * np.pi) * np.sqrt(398_600.8 / 10_000**3)


def listed(*tables):
    return udfs.ORBIT_LIST(*(typed(each) for each in tables))


@pytest.mark.parametrize(
    "rows",
    [
        f"4622|2622|52|10|20|{MEAN_AT_90}",
        f"Semi-major axis|Eccentricity|i|Ω|ω|M // 10000|0.1|52|10|20|{MEAN_AT_90}",
        "a (m)|e|i|RAAN|AoP|True anomaly (rad) // 1e7|0.1|52|10|20|1.5707963268",
        f"Mean motion|Ecc|Incl|Node|Arg perigee|Phase angle // {REV_PER_DAY}|0.1|52|10|20|110",
        "Apogee radius|Perigee radius|i|RAAN|ω|Argument of latitude // 11000|9000|52|10|20|110",
        "远地点高度|近地点高度|倾角|升交点赤经|近地点幅角|真近点角 // 4622|2622|52|10|20|90",
        "Apogée|4622|km // Périgée|2622|km // Inclinaison|52|° // Nœud ascendant|10|° // "
        "Argument du périgée|20|° // Anomalie vraie|90|°",
    ],
)
def test_one_orbit_by_any_elements(rows):
    assert listed(rows) == [pytest.approx([4622, 2622, 52, 10, 20, MEAN_AT_90], abs=1e-6)]


def test_a_count_fills_each_plane():
    rows = [[*typed(PLAIN)[0], "Number of satellites"]]
    rows += [[1414, 1414, 52, 45 * k, 0, 7.5 * k, 6] for k in range(8)]
    assert udfs.PFD_AGG_ORBITS(rows, -30, 0) == pytest.approx(-177.62, abs=0.02)
    assert [row[5] for row in udfs.ORBIT_LIST(rows)[6:12]] == [7.5 + 60 * k for k in range(6)]


def test_a_count_beside_every_satellite_does_not_multiply_them():
    rows = "Altitude|i|RAAN|Phase|Satellites per plane // 800|52|0|0|2 // 800|52|0|100|2"
    assert [row[5] for row in listed(rows)] == [0, 100]
    assert "each row is one satellite" in udfs.ORB_CHECK("ORBIT_LIST", typed(rows))


@pytest.mark.parametrize(
    ("rows", "code", "fragment"),
    [
        (PLAIN.replace("Apogee", "Apogee radius") + " // 9000|900|6|0|0|0", "#VALUE!", "radius"),
        (f"{PLAIN} // 900|9000|63|0|0|0", "#NUM!", "swapped"),
        (f"{PLAIN} // 9000|900|63|0||0 // 9000|900|63|0|0|0", "#NUM!", "row 2"),
        (
            f"{PLAIN} // 9000|900|63|0|0| // 9000|900|63|0|0|0",
            "#VALUE!",
            "row 2 of satellites is blank",
        ),
        (f"{PLAIN}|Planes // 900|900|63|0|0|0|8", "#VALUE!", "Satellites per plane"),
        (f"{PLAIN}|N // 900|900|63|0|0|0|6 // 900|900|63|9|0|0|6", "#VALUE!", "may count"),
        (f"{PLAIN}|Active satellites // 900|900|63|0|0|0|6", "#VALUE!", "may count"),
        ("Altitude|e|i|RAAN|ω|M // 900|0.1|63|0|0|0", "#NUM!", "apogee and perigee"),
        ("a|e|i|RAAN|ω|M // 1414|0|63|0|0|0", "#NUM!", "semi-major axis in row 2"),
        ("a|e|i|RAAN|ω|M // 7000|0.5|63|0|0|0", "#NUM!", "-2878"),
        ("a|e|i|RAAN|ω|Eccentric anomaly // 9000|0.1|63|0|0|0", "#VALUE!", "no mean anomaly"),
        ("apog_dist|perig_dist|i|RAAN|ω|M // 9000|8000|63|0|0|0", "#VALUE!", "no apogee altitude"),
        (f"{PLAIN}|Epoch // 900|900|63|0|0|0|03/04/2026", "#VALUE!", "epoch in row 2"),
    ],
)
def test_a_doubtful_list_is_refused(rows, code, fragment):
    assert_refused(listed(rows), code, fragment)


def fleet(seed):
    """Satellites from LEO to HEO, with epochs up to two days apart."""
    rng, satellites = np.random.default_rng(seed), []
    for number, (rev_per_day, most) in enumerate([(14.3, 0.01), (13.1, 0.001), (5, 0.2), (2, 0.7)]):
        each, (perigee, anomaly, node) = Satrec(), rng.uniform(0, 6.28, 3)
        shape = rng.uniform(0, most), perigee, rng.uniform(0.2, 2), anomaly
        motion = rev_per_day * np.pi / 720
        each.sgp4init(
            WGS72,
            "i",
            100_000 * (number % 2) + number,
            28_000 + rng.uniform(0, 2),
            0,
            0,
            0,
            *shape,
            motion,
            node,
        )
        each.intldesg, each.classification = "26001A", "U"
        satellites.append(Satrec.twoline2rv(*exporter.export_tle(each)))
    return satellites


def tle(satellites, name="0 TRIAL"):
    return [text for each in satellites for text in (name, *exporter.export_tle(each)) if text]


def omm(satellites):
    entries = [exporter.export_omm(each, "TRIAL") for each in satellites]
    return [list(entries[0]), *(list(each.values()) for each in entries)]


@pytest.mark.parametrize("seed", SEEDS)
def test_tles_are_brought_to_one_epoch_as_sgp4_brings_them(seed):
    satellites = fleet(seed)
    latest = max((each.jdsatepoch, each.jdsatepochF) for each in satellites)
    for each, row in zip(satellites, udfs.ORBIT_LIST(column(tle(satellites))), strict=True):
        assert 6378 + (row[0] + row[1]) / 2 == pytest.approx(each.a * 6378.135, abs=0.001)
        each.sgp4(*latest)
        _, _, _, node, perigee, anomaly = np.radians(row)
        gaps = np.array([node - each.Om, perigee + anomaly - each.om - each.mm])
        # Left out: J2² and J4, and for the two high orbits the Sun and the Moon.
        assert np.degrees(np.abs(np.angle(np.exp(1j * gaps)))).max() < 0.05


def test_every_way_of_pasting_gives_the_same_list():
    satellites = fleet(0)
    table = omm(satellites)
    at = table[0].index("EPOCH")
    dates = [datetime.datetime.fromisoformat(row[at]) for row in table[1:]]
    serials = [(x - datetime.datetime(1899, 12, 30)).total_seconds() / 86_400 for x in dates]
    expected = np.array(udfs.ORBIT_LIST(column(tle(satellites))))
    for cells in (
        column(tle(satellites, name=None)),
        column(["Our fleet", *(x.replace(" ", "\xa0") + "  " for x in tle(satellites))]),
        "\r\n".join(tle(satellites)),
        [list(exporter.export_tle(each)) for each in satellites],
        column(tle(satellites) + tle(satellites[3:])),
        table,
        column(",".join(map(str, row)) for row in table),
        *(
            [
                table[0],
                *([*x[:at], y, *x[at + 1 :]] for x, y in zip(table[1:], epochs, strict=True)),
            ]
            for epochs in (dates, serials, [f"{x.isoformat()}Z" for x in dates])
        ),
    ):
        assert udfs.ORBIT_LIST(cells) == pytest.approx(expected, abs=1e-5)
        assert "latest epoch" in udfs.ORB_NOTES("ORBIT_LIST", cells)
        assert udfs.ORB_CHECK("ORBIT_LIST", cells) == "OK"


@pytest.mark.parametrize(
    ("row", "damage", "fragment"),
    [
        (3, lambda x: " ".join(x.split()), "Row 3"),
        (3, lambda x: x[:-1] + str((int(x[-1]) + 1) % 10), "Row 3 of satellites fails"),
        (5, lambda x: x[1:], "Row 5"),
        (5, lambda x: None, "Row 6"),
        (12, lambda x: None, "add its line 2"),
        (3, lambda x: tle(fleet(0))[5], "keep each pair"),
    ],
)
def test_a_bad_line_is_refused_by_its_row(row, damage, fragment):
    lines = tle(fleet(0))
    lines[row - 1] = damage(lines[row - 1])
    assert_refused(udfs.ORBIT_LIST(column(lines)), "#VALUE!", fragment)


FIELDS = "ntc_id|orb_id|nbr_sat_pl|inclin_ang|apog_km|perig_km|perig_arg|right_asc|long_asc"
FILING = f"{FIELDS} // 7|1|2|52|4622|2622|20|10| // 7|2|3|90|800|800||40|"
PHASES = "ntc_id|orb_id|orb_sat_id|phase_ang // 7|1|1|110 // 7|1|2|200 // 8|1|1|5"


def test_a_filing_takes_its_phases_from_the_node():
    expected = [[4622, 2622, 52, 10, 20, mean] for mean in (MEAN_AT_90, 180)]
    expected += [[800, 800, 90, 40, 0, mean] for mean in (0, 120, 240)]
    assert listed(FILING, PHASES) == pytest.approx(np.array(expected))
    said = udfs.ORB_CHECK("ORBIT_LIST", typed(FILING), typed(PHASES))
    assert "for other notices" in udfs.ORB_NOTES("ORBIT_LIST", typed(FILING), typed(PHASES))
    assert "no phase for 1 of its planes" in said


def test_a_whole_filing_needs_no_warning():
    phases = PHASES.replace("8|1|1|5", "7|2|1|0 // 7|2|2|9 // 7|2|3|99")
    assert udfs.ORB_CHECK("ORBIT_LIST", typed(FILING), typed(phases)) == "OK"


def test_a_suppressed_plane_of_another_notice_lends_no_phases():
    orbit = f"{FIELDS}|act_code // 7|1|1|52|800|800|0|0||A // 8|1|1|52|800|800|0|0||S"
    phases = "ntc_id|orb_id|orb_sat_id|phase_ang // 7|1|1|10 // 8|1|1|99"
    assert listed(orbit, phases) == [[800, 800, 52, 0, 0, 10]]


def test_an_older_filing_has_powers_of_ten_and_suppressed_planes():
    fields = "orb_id|nbr_sat_pl|inclin_ang|apog|apog_exp|perig|perig_exp|long_asc|op_ht|act_code"
    rows = f"{fields} // 1|1|52|1.414|3|14.14|2|30|2.5|A // 2|1|52|5|2|5|2|60|2.5|S"
    assert listed(rows) == [pytest.approx([1414, 1414, 52, 30, 0, 0])]
    assert "suppresses 1 plane" in udfs.ORB_NOTES("ORBIT_LIST", typed(rows))


@pytest.mark.parametrize(
    ("orbit", "phases", "fragment"),
    [
        (FILING.replace("7|2", "8|2"), "", "2 notices"),
        (FILING.replace("ntc_id", "orbit_set_id").replace("7|2", "8|2"), "", "alternative"),
        (FILING, PHASES.replace("7|1|2|200", "7|2|1|0"), "but 1 in phases"),
        (FILING, PHASES.replace("7|1|2", "7|1|1"), "row 3 repeats"),
        (FILING, PHASES.replace("7|", "9|"), "No row of phases"),
        (f"{PLAIN} // 900|900|63|0|0|0", PHASES, "orb_id"),
    ],
)
def test_a_doubtful_filing_is_refused(orbit, phases, fragment):
    assert_refused(listed(orbit, phases), "#VALUE!", fragment)
