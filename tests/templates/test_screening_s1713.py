import math

import pytest

from orbstat_xl import udfs
from orbstat_xl.templates import build, screening_s1713
from orbstat_xl.templates.screening_s1713 import Network

SYSTEM_1 = 35970, 4500, 50, -150, 6.26
MIXED = [
    (Network("TWICE", "AAA", 135), "Affected", ""),
    (Network("TWICE", "AAA", "135 E", "n/a", " N/A ", "-", ""), "Affected", ""),
    (Network("=1+1", None, "76 W", None, None, 1000), "Not affected", ""),
    (Network(None, None, None), "", ""),
    (Network("NO PLACE", "BBB", None), "Not assessed", "blank"),
    (Network("NO PLACE", "BBB", "n/a"), "Not assessed", "n/a"),
    (Network("NO POINT", "BBB", 1355), "Not assessed", "from -360 to 360"),
    (Network("IN MHZ", "CCC", 10, 11_700), "Not assessed", "MHz"),
    (Network("C BAND", "CCC", 10, 4), "Not assessed", "another antenna"),
    (Network("C BAND", "CCC", 10, "4,0", 1.8, 80, "s.580"), "Affected", "Bureau's extension"),
    (Network("NO PATTERN", "CCC", 10, None, None, None, "S999"), "Not assessed", "one of"),
]


def screened(networks, **changes):
    return build.calculated(screening_s1713.build(networks).fill(changes))


@pytest.fixture(scope="module")
def mixed():
    return screened([network for network, _, _ in MIXED], apogees="one")


def test_each_row_has_its_own_verdict(mixed):
    for (_, expected, fragment), row in zip(MIXED, mixed.rows("network_results"), strict=False):
        _, rise, verdict, note = row
        assert (verdict, fragment in note, bool(note)) == (expected, True, bool(fragment))
        assert (rise == "") == (expected in ("", "Not assessed"))
    assert mixed.problems == []
    assert mixed.rows("networks")[2][0] == "=1+1"


def test_a_row_takes_what_it_leaves_out_from_the_first_sheet(mixed):
    plain, spelt_out, own_noise = mixed.rows("network_results")[:3]
    assert plain == spelt_out
    assert plain[0] == pytest.approx(80.42, abs=0.005)
    assert own_noise[1] == pytest.approx(udfs.DELTA_T_GSO(*SYSTEM_1, -76, -8, 11, 3, 100) / 10)


def test_the_summary_and_the_steps_follow_the_list(mixed):
    counts = [mixed.value(x) for x in ("listed", "affected", "not_affected", "not_assessed")]
    assert (counts, mixed.value("verdict")) == ([10, 3, 1, 6], "FAIL")
    below = udfs.HEO_POSITION(*SYSTEM_1[:4], 3.13, "altitude")
    floor_dbi = 10 - 10 * math.log10(1.8 * 4 / 0.299792458)
    assert mixed.value("worst_name") == "C BAND"
    assert mixed.value("delta_t_max_percent") <= udfs.DELTA_T(-8, below, 4, floor_dbi, 80)
    assert mixed.value("steps_delta_t_max_percent") == pytest.approx(0, abs=1e-6)


@pytest.mark.slow
def test_a_network_never_in_view_is_clear_but_a_bad_row_withholds_the_verdict():
    low = {"apogee_km": 2000, "perigee_km": 2000, "inclination_deg": 0, "active_hours": "0.1 h"}
    done = screened(
        [Network("FAR", "AAA", 30), Network("BAD", "AAA", "30 X")], apogees="one", **low
    )
    assert [row[2] for row in done.rows("network_results")[:2]] == ["Not affected", "Not assessed"]
    assert [done.value(x) for x in ("affected", "verdict", "status")] == [0, "", "OK"]
    assert done.problems == []


@pytest.mark.slow
def test_the_list_grows_to_hold_every_network():
    done = screened([Network(f"N{n}", "AAA", n % 7) for n in range(520)], limit_percent=50)
    assert [done.value(x) for x in ("listed", "not_affected", "verdict")] == [520, 520, "PASS"]
