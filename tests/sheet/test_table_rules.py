"""The rules of tables, on ordinary inputs that are easy to misread. All are made up."""

import numpy as np
import pytest

from orbstat_xl import udfs
from orbstat_xl.itu.m1187.names import _geographical_areas
from tests.sheet.typed import typed
from tests.support import assert_refused, column

UNUSED = "Warning: input not used: "

GAINS = "0|30 // 10|27 // 20|18 // 60|0"
RELATIVE_GAINS = "0|0 // 10|-3 // 20|-12 // 60|-30"
SQUARE = "0|40 // 10|40 // 10|50 // 0|50"
PLANES_HEADER = "Altitude (km)|Inclination (deg)|RAAN (deg)|Mean anomaly (deg)"
PLANES = " // ".join(f"1200|53|{45 * plane}|0" for plane in range(8))
SYSTEM = 35970, 4500, 50, -150, 6.26
LINK = -8, 11, 3, 100


def screening(rows):
    """The arguments of SCREEN_GSO for one apogee."""
    return *SYSTEM, typed(rows), *LINK, *[None] * 8, "one"


@pytest.mark.parametrize(
    ("rows", "warning"),
    [
        (f"Down-link antenna pattern // Peak gain: 30 dBi // Angle|Gain (dB) // {GAINS}", ""),
        (f"Losses are included // Angle|Gain (dB) // {GAINS} // Normalised at the factory", ""),
        (
            f"Peak gain at 55°: 30 dBi // Angle|Relative gain (dB) // {RELATIVE_GAINS}",
            "taken as 30",
        ),
        (f"Beam 2, Gmax 27.85 dBd // Angle|Gain (dBc) // {RELATIVE_GAINS}", "taken as 30"),
        (f"Angle|Gain // 1|2 // {GAINS}", "only numbers the columns"),
        (f"Angle|Gain // (1)|(2) // {GAINS}", ""),
        (f"Peak gain: 35 dBi // Angle|Gain (dBi) // {GAINS}", f"{UNUSED}in sat_pattern, the peak"),
        ("Gmax|30 // Angle|Gain (dB) // 0|0 // 10|3 // 60|30", "taken as the attenuation"),
        ("Angle|Gain (dBi) // 0|30 // 20|0 // 180|0 // 340|24 // 360|30", "both sides"),
    ],
)
def test_a_pattern_has_27_dbi_at_10_degrees(rows, warning):
    assert udfs.SAT_GAIN(10, typed(rows)) == pytest.approx(27)
    said = udfs.ORB_CHECK("SAT_GAIN", 10, typed(rows))
    assert warning in said if warning else said == "OK"


@pytest.mark.parametrize(
    "rows",
    [
        f"Tracé de la zone de service // Longitude|Latitude // {SQUARE}",
        f"Source: Recommendation ITU-R M.1184 // {SQUARE} // Note 1: see Annex 2",
        "°N|°E // 40|0 // 40|10 // 50|10 // 50|0",
        "deg N|deg W // 40|0 // 40|350 // 50|350 // 50|0",
        "fid|X|Y|vertex_index|angle|m // 1|0|40|0|9|5 // 1|10|40|1|9|5 // 1|10|50|2|9|5 "
        "// 1|0|50|3|9|5",
    ],
)
def test_an_outline_is_read_with_no_warning(rows):
    assert udfs.AREA_SIZE(typed(rows)) == pytest.approx(udfs.AREA_SIZE(typed(SQUARE)))
    assert udfs.ORB_CHECK("AREA_SIZE", typed(rows)) == "OK"


@pytest.mark.parametrize(
    ("rows", "size_is_zero", "warning"),
    [
        (f"Ground track // {SQUARE}", True, ""),
        (f"Track of the first pass // {SQUARE}", True, "read as an open line"),
        (
            "Lon|Lat|Country // 0|40|E // 5|39|E // 10|40|E // 10|50|F // 5|51|F // 0|50|F",
            False,
            'each new value in column "Country" starts a new part',
        ),
        (
            "Part|Lon|Lat // Main|0|0 // Main|9|0 // Main|9|9 // Main|0|9 // Exclusion zone|1|1 "
            "// Exclusion zone|2|1 // Exclusion zone|2|2",
            False,
            "not taken as a hole",
        ),
    ],
)
def test_words_that_shape_an_area(rows, size_is_zero, warning):
    assert (udfs.AREA_SIZE(typed(rows)) == 0) == size_is_zero
    said = udfs.ORB_CHECK("AREA_SIZE", typed(rows))
    assert warning in said if warning else said == "OK"


def test_a_ring_of_a_gis_table_is_a_hole():
    def ring(number, low, high):
        corners = [(low, low), (high, low), (high, high), (low, high), (low, low)]
        return [[0, number, *corner] for corner in corners]

    header = [["vertex_part", "vertex_part_ring", "X", "Y"]]
    outer, inner = (udfs.AREA_SIZE([row[2:] for row in x]) for x in (ring(0, 0, 9), ring(1, 1, 2)))
    assert udfs.AREA_SIZE(header + ring(0, 0, 9) + ring(1, 1, 2)) == pytest.approx(outer - inner)


@pytest.mark.parametrize(
    ("name", "same_as", "has_warning"),
    [
        ("Hong Kong, China", "Hong Kong", False),
        ("Macao, China, Italy", "Macao; I", False),
        ("Réunion (France)", "Réunion", False),
        ("Réunion, France", "Réunion", True),
        ("China, Hong Kong", "China", True),
        ("Korea, Republic of, Japan", "KOR; J", False),
        ("Bonaire, Sint Eustatius and Saba", "Caribbean Netherlands", False),
        ("REU", "Réunion", False),
        ("GUF GLP", "French Guiana; Guadeloupe", False),
        ("MRT", "Martinique", True),
        ("CHR; ICO", "Christmas and Cocos Islands", False),
        ("WAK; USA", "USA", True),
    ],
)
def test_a_name_is_matched_whole(name, same_as, has_warning):
    assert udfs.AREA_SIZE(name) == pytest.approx(udfs.AREA_SIZE(same_as), rel=1e-9)
    assert udfs.ORB_CHECK("AREA_SIZE", name).startswith("Warning") == has_warning


def test_hong_kong_has_its_published_size():
    assert udfs.AREA_SIZE("Hong Kong, China") == pytest.approx(1110, rel=0.1)


@pytest.mark.parametrize("symbol", _geographical_areas())
def test_every_symbol_of_a_geographical_area_has_land(symbol):
    assert udfs.AREA_SIZE(symbol) > 0


@pytest.mark.parametrize(
    "title",
    ["Satellites per plane: 6", "Sats per plane|6", "six satellites in each plane", "e = 0.1"],
)
def test_a_title_that_gives_a_value_is_a_warning(title):
    rows = typed(f"{title} // {PLANES_HEADER} // {PLANES}")
    assert len(udfs.ORBIT_LIST(rows)) == 8
    assert udfs.ORB_CHECK("ORBIT_LIST", rows).startswith(UNUSED)


def test_a_row_in_brackets_is_not_merged_into_the_header():
    rows = typed(f"{PLANES_HEADER} // [1200]|[53]|[0]|[0] // {PLANES}")
    assert_refused(udfs.ORBIT_LIST(rows), "#VALUE!", "row 2", '"[53]"')


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        (
            "a (km)|Eccentricity [-]|i|RAAN|ω|M // 26600|0.7|63.4|0|270|0",
            [[38842, 1602, 63.4, 0, 270, 0]],
        ),
        (
            "a|e|i|RAAN|ω|M // km|-|deg|deg|deg|deg // 26600|0.7|63.4|0|270|0",
            [[38842, 1602, 63.4, 0, 270, 0]],
        ),
        (
            f"{PLANES_HEADER}|Sat./plane // 1|2|3|4|5 // 800|53|0|0|2",
            [[800, 800, 53, 0, 0, 0], [800, 800, 53, 0, 0, 180]],
        ),
    ],
)
def test_ordinary_headers_of_orbits(rows, expected):
    assert udfs.ORBIT_LIST(typed(rows)) == pytest.approx(np.array(expected))
    assert udfs.ORB_CHECK("ORBIT_LIST", typed(rows)) == "OK"


@pytest.mark.parametrize(
    "rows",
    [
        "Shell|Altitude|Inclination|Planes|Satellites per plane|Phasing (deg) // A|1414|52|8|6|7.5",
        "Altitude|Inclination|Number of planes|Total satellites|Walker F // 1414|52|8|48|1",
        "Apogee|Perigee|i|Planes|Sats/plane|Phase offset|Plane spacing // 1414|1414|52|8|6|7.5|45",
    ],
)
def test_a_row_for_a_shell_gives_its_planes(rows):
    expected = [
        [1414, 1414, 52, 45 * plane, 0, 7.5 * plane + 60 * place]
        for plane in range(8)
        for place in range(6)
    ]
    assert udfs.ORBIT_LIST(typed(rows)) == pytest.approx(np.array(expected))
    assert udfs.ORB_CHECK("ORBIT_LIST", typed(rows)) == "OK"


def test_several_shells_add_as_their_own_maxima_do():
    shells = (1414, 52, 3, 4, 30), (900, 88, 2, 3, 0)
    rows = [["Altitude", "Inclination", "Planes", "Satellites per plane", "Phasing (°)"], *shells]
    powers = [10 ** (udfs.PFD_AGG(*shell, -30, 0) / 10) for shell in shells]
    assert udfs.PFD_AGG_ORBITS(rows, -30, 0) == pytest.approx(10 * np.log10(sum(powers)), abs=0.02)
    assert "18 satellites in 2 shells" in udfs.ORB_NOTES("PFD_AGG_ORBITS", rows, -30, 0)


@pytest.mark.parametrize(
    ("rows", "code", "fragment"),
    [
        ("Altitude|i|Planes|Satellites per plane // 1414|52|8|6", "#VALUE!", "has no phasing"),
        ("Altitude|i|Planes|Satellites|Phasing // 1414|52|8|48|7.5", "#VALUE!", "Total satellites"),
        ("Altitude|i|Planes|Total satellites|F // 1414|52|8|50|1", "#VALUE!", "planes times"),
        ("Altitude|i|Planes|Sats/plane|Phasing // 900|52|5000|5000|0", "#NUM!", "the limit is"),
        (
            "Altitude|i|RAAN|Planes|Sats/plane|Phasing // 900|52|0|2|3|9 // 900|52|180|2|3|9",
            "#VALUE!",
            "may be one plane or 2",
        ),
    ],
)
def test_a_doubtful_shell_is_refused(rows, code, fragment):
    assert_refused(udfs.ORBIT_LIST(typed(rows)), code, fragment)


def test_a_phasing_that_may_be_a_walker_factor_is_a_warning():
    rows = typed("Altitude|i|Planes|Sats/plane|Phasing // 1414|52|8|6|1")
    assert "read in degrees" in udfs.ORB_CHECK("ORBIT_LIST", rows)


SNS_FIELDS = (
    "ntc_id|orb_id|nbr_sat_pl|act_code|orbit_set_id|right_asc|inclin_ang|prd_ddd|prd_hh|prd_mm|"
    "apog_km|perig_km|perig_arg|op_ht_km|f_stn_keep|f_alt_keep|attch_alt|apog_dist|perig_dist|"
    "rpt_prd_dd|rpt_prd_hh|rpt_prd_mm|rpt_prd_ss|f_precess|precession|long_asc|keep_rnge|"
    "f_sunsynch|lt_type|lt_ref|f_inuse|f_cmp_rec|f_cmp_pha"
)


@pytest.mark.parametrize("flags", ["N", "S", "E", True])
@pytest.mark.parametrize("prefix", ["", "orbit."])
def test_a_whole_sns_table_is_read_by_its_schema(flags, prefix):
    names = SNS_FIELDS.split("|")
    values = dict.fromkeys(names, 7) | {name: flags for name in names if name.startswith("f_")}
    values |= {"act_code": "A", "nbr_sat_pl": 2, "inclin_ang": 53, "prd_mm": 49, "perig_arg": 0}
    values |= {"apog_km": 900, "perig_km": 900, "long_asc": 30}
    suppressed = dict.fromkeys(names) | {"ntc_id": 7, "orb_id": 8, "act_code": "S"}
    rows = [[prefix + name for name in names], [*values.values()], [*suppressed.values()]]
    assert udfs.ORBIT_LIST(rows) == [[900, 900, 53, 30, 0, 0], [900, 900, 53, 30, 0, 180]]
    assert udfs.ORB_CHECK("ORBIT_LIST", rows) == "OK"
    notes = udfs.ORB_NOTES("ORBIT_LIST", rows)
    assert all(fact in notes for fact in ("2 satellites in 1 shell", "prd_mm", "spread evenly"))


def test_a_whole_phase_table_may_suppress_a_satellite():
    orbit = typed("orb_id|nbr_sat_pl|inclin_ang|apog_km|perig_km|long_asc // 1|1|53|900|900|0")
    phases = typed(
        "orb_id|orb_sat_id|itu_sat_id|act_code|phase_ang|f_res8|d_discontinued|f_cmp_rec // "
        "1|1|77|S||N|20250101|E // 1|2|78|A|40|N||E"
    )
    assert udfs.ORBIT_LIST(orbit, phases) == [[900, 900, 53, 0, 0, 40]]
    assert udfs.ORB_CHECK("ORBIT_LIST", orbit, phases) == "OK"


OMM_KEYS = (
    "OBJECT_NAME|NORAD_CAT_ID|EPOCH|MEAN_MOTION|ECCENTRICITY|INCLINATION|RA_OF_ASC_NODE|"
    "ARG_OF_PERICENTER|MEAN_ANOMALY // X|100056|2026-04-10T12:00:00|14.5|0.001|53|10|90|0"
)


@pytest.mark.parametrize(
    ("second", "count", "has_warning"),
    [
        ("X|A0056|2026-04-10T12:00:00|14.5|0.001|53|10|90|0", 1, False),
        ("Y|100056|2026-04-10T12:00:00|13.2|0.001|88|10|90|0", 2, False),
        ("Y|100056|2026-04-10T12:00:00|14.5|0.001|53|70|90|0", 2, False),
        ("Y|100056|2026-04-10T12:00:00|14.5|0.001|53|10|90|40", 2, True),
    ],
)
def test_one_number_is_one_satellite_only_if_the_orbits_agree(second, count, has_warning):
    rows = typed(f"{OMM_KEYS} // {second}")
    assert len(udfs.ORBIT_LIST(rows)) == count
    assert udfs.ORB_CHECK("ORBIT_LIST", rows).startswith("Warning") == has_warning


def test_an_orbit_through_the_gso_is_refused_by_its_satellite():
    rows = typed(f"{OMM_KEYS} // DRIFTER|7|2026-04-10T12:00:00|1.0027|0.001|1|0|0|0")
    result = udfs.PFD_AGG_ORBITS(rows, -30, 0)
    assert_refused(result, "#NUM!", "row 3 (DRIFTER, catalogue number 7)")


@pytest.mark.parametrize(
    ("rows", "used"),
    [
        ("A|F|-76", [-76, 11, 3, 100, "S1428"]),
        ("Name|Adm|Longitude (°W) // A|F|76", [-76, 11, 3, 100, "S1428"]),
        ("Our list // Orbital position|Network // 76° W|A", [-76, 11, 3, 100, "S1428"]),
        ("Name|Longitude|E/W|Diameter (in) // A|76|W|100", [-76, 11, 2.54, 100, "S1428"]),
        (
            "Name|Longitude|Downlink frequency (MHz)|Antenna (m)|Pattern // A|5|12500|2|REC-580-6",
            [5, 12.5, 2, 100, "S580"],
        ),
        (
            "Name|Adm|Longitude // A|F|5 // B|F|6 // Total||2 // Source: us",
            [6, 11, 3, 100, "S1428"],
        ),
        (
            "Satellite Name|ADM|Long_nom|Status // L|D|N-GSO|S // A|E|-40|S",
            [-40, 11, 3, 100, "S1428"],
        ),
    ],
)
def test_the_last_network_of_a_list(rows, used):
    results = udfs.SCREEN_GSO(*screening(rows))
    assert len(results) == len(typed(rows))
    assert [row for row in results if row[2]][-1][4:9] == pytest.approx(used)
    assert udfs.ORB_CHECK("SCREEN_GSO", *screening(rows)) == "OK"


@pytest.mark.parametrize("header", ["D/λ", "Symbol rate", "Uplink frequency", "Noise figure (dB)"])
def test_an_unknown_column_of_networks_is_a_warning(header):
    arguments = screening(f"Name|Longitude|{header} // A|5|14")
    assert udfs.SCREEN_GSO(*arguments)[1][4:9] == [5, 11, 3, 100, "S1428"]
    assert udfs.ORB_CHECK("SCREEN_GSO", *arguments).startswith(UNUSED)


def test_a_bad_network_spoils_no_other_and_a_blank_list_is_no_error():
    results = udfs.SCREEN_GSO(*screening("SAT|D|n/a // A|E|#REF! // B // C|S|135"))
    assert [row[2] for row in results] == ["Not assessed"] * 3 + ["Affected"]
    assert [row[2] for row in udfs.SCREEN_GSO(*screening("|| // ||"))] == ["", ""]


@pytest.mark.parametrize("text", ["4°30′00″O", "4 30 00 W", "4:30 W", "W 4 30", "4d30m00 W"])
def test_degrees_and_minutes_with_a_compass_letter(text):
    assert udfs.HEO_POSITION(35970, 4500, 50, text, 0, "lon") == pytest.approx(-4.5)
    said = udfs.ORB_CHECK("HEO_POSITION", 35970, 4500, 50, text, 0, "lon")
    assert ("German" in said) == text.endswith("O")


def test_a_power_may_state_its_bandwidth_if_that_is_the_right_one():
    def pfd(power):
        return udfs.PFD_AT(1414, 52, 1, 1, 0, power, 0, 0, 0, 0)

    assert pfd("-30 dB(W/4kHz)") == pfd("-30 dBW in 4 kHz") == pfd("-30 dBW") == pfd(-30)
    assert_refused(pfd("-30 dB(W/MHz)"), "#VALUE!", "dBW/4 kHz")


def test_a_recommendation_may_be_cited_but_not_in_another_edition():
    def gain(antenna):
        return udfs.GAIN_STATION(10, 3, 11, antenna)

    assert gain("REC-580-6") == gain("Rec. ITU-R S.580") == gain("S580")
    assert gain("Appendix 8") == gain("AP8")
    assert_refused(gain("REC-465-5"), "#VALUE!", "one of")


def test_each_warning_and_each_note_has_its_own_line():
    rows = typed(f"Our area // Lon|Lat|Mass|Speed|Owner // {SQUARE.replace(' //', '|1|2|us //')}")
    assert udfs.ORB_CHECK("AREA_SIZE", rows).splitlines() == [
        f'{UNUSED}in area, column "Mass" was ignored.',
        f'{UNUSED}in area, column "Speed" was ignored.',
    ]
    assert udfs.ORB_NOTES("AREA_SIZE", rows).splitlines() == [
        "area has 4 rows of coordinates, which form 1 part.",
        'in area, these columns are not needed: "Owner".',
        'in area, titles and footnotes were ignored: "Our area".',
    ]
    assert udfs.ORB_NOTES("ORBIT_PERIOD", 780) == ""
    assert "ORB_CHECK" in udfs.ORB_NOTES("ORBIT_PERIOD", "high")


@pytest.mark.parametrize(
    ("call", "line", "limit"),
    [
        (udfs.AREA_SIZE, "1,2", 10_000),
        (lambda rows: udfs.SAT_GAIN(0, rows), "1,2", 20_000),
        (lambda rows: udfs.SCREEN_GSO(*SYSTEM, rows, *LINK), "A,F,1", 10_000),
        (udfs.ORBIT_LIST, "900,900,53,0,0,0", 200_000),
    ],
)
def test_past_its_limit_a_table_is_refused(call, line, limit):
    lines = [line] * (limit + 300)
    for rows in (column(lines), "\n".join(lines)):
        assert_refused(call(rows), "#NUM!", f"more than {limit} rows")
