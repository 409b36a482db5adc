import math

import openpyxl
import pytest

from orbstat_xl import udfs
from orbstat_xl.templates import build, screening_s1713
from orbstat_xl.templates.screening_s1713 import NetworkRow
from tests.hosts.libreoffice.real_calc import Profile
from tests.templates.forms import path_of, printed_text
from tests.templates.traffic import Dependencies

SYSTEM_1 = 35970, 4500, 50, -150, 6.26
MIXED = [
    (NetworkRow("TWICE", "AAA", 135), "Affected", ""),
    (NetworkRow("TWICE", "AAA", "135 E", "n/a", " N/A ", "-", ""), "Affected", ""),
    (NetworkRow("=1+1", None, "76 W", None, None, 1000), "Not affected", ""),
    (NetworkRow(None, None, None), "", ""),
    (NetworkRow("NO PLACE", "BBB", None), "Not assessed", "blank"),
    (NetworkRow("NO PLACE", "BBB", "n/a"), "Not assessed", "n/a"),
    (NetworkRow("NO POINT", "BBB", 1355), "Not assessed", "from -360 to 360"),
    (NetworkRow("IN MHZ", "CCC", 10, 11_700), "Not assessed", "MHz"),
    (NetworkRow("C BAND", "CCC", 10, 4), "Not assessed", "another antenna"),
    (NetworkRow("C BAND", "CCC", 10, "4,0", 1.8, 80, "s.580"), "Affected", "Bureau's extension"),
    (NetworkRow("NO PATTERN", "CCC", 10, None, None, None, "S999"), "Not assessed", "one of"),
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
        [NetworkRow("FAR", "AAA", 30), NetworkRow("BAD", "AAA", "30 X")], apogees="one", **low
    )
    assert [row[2] for row in done.rows("network_results")[:2]] == ["Not affected", "Not assessed"]
    assert [done.value(x) for x in ("affected", "verdict", "status")] == [0, "", "OK"]
    assert done.problems == []


@pytest.mark.slow
def test_the_list_grows_to_hold_every_network():
    done = screened([NetworkRow(f"N{n}", "AAA", n % 7) for n in range(520)], limit_percent=50)
    assert [done.value(x) for x in ("listed", "not_affected", "verdict")] == [520, 520, "PASS"]


def counts(done):
    return [done.value(x) for x in ("listed", "affected", "not_affected", "not_assessed")]


def test_a_pasted_header_applies_to_every_row_and_is_no_network():
    """The notes of 136 rows fill one cell, so the last rows are in another call than the header."""
    body = [(f"N{n}", "AAA", 76 + n % 3) for n in range(230)]
    rows = [
        ("Name", "Adm", "Longitude (°W)"),
        *body,
        ("LEO", "AAA", "N-GSO"),
        ("Total", None, None),
    ]
    done = build.calculated(screening_s1713.build().fill({"networks": rows, "limit_percent": 50}))
    assert counts(done) == [230, 0, 230, 0]
    assert [done.value(x) for x in ("verdict", "status")] == ["PASS", "OK"]
    results = done.rows("network_results")
    assert results[0] == results[231] == results[232] == [""] * 4
    for (_, _, west_deg), (_, delta_t, _, _) in zip(body[-3:], results[228:231], strict=True):
        direct = udfs.DELTA_T_GSO(*SYSTEM_1, -west_deg, -8, 11, 3, 100, *[None] * 7, "all")
        assert delta_t == pytest.approx(direct, rel=1e-6)
    assert "extend the print area" in printed_text(done, "Networks")


def test_a_bad_row_far_down_the_list_gets_its_note():
    rows = [("Name", "Adm", "Longitude (°W)"), *[("N", "AAA", 76)] * 210, ("BAD", "AAA", "x1")]
    done = build.calculated(screening_s1713.build().fill({"networks": rows, "limit_percent": 50}))
    _, _, verdict, note = done.rows("network_results")[211]
    assert (verdict, "x1" in note) == ("Not assessed", True)
    assert (counts(done), done.value("verdict")) == ([211, 0, 210, 1], "")


def without_formulas(book, row):
    """Make a row of the list like one that the user inserted."""
    for cell in book.workbook["Networks"][row][7:]:
        cell.value = None
    return book


@pytest.mark.parametrize("inserted", [("NEW", "AAA", 10), ("NEW", None, None)])
def test_an_inserted_row_is_not_assessed(inserted):
    book = screening_s1713.build([("A", "AAA", -76), inserted, ("B", "AAA", -76)])
    done = build.calculated(without_formulas(book, 8).fill({"limit_percent": 50}))
    assert (counts(done), done.value("verdict")) == ([3, 0, 2, 1], "")


@pytest.mark.parametrize(("inserted", "is_refused"), [((None,), False), (("NEW", "AAA", 10), True)])
def test_a_row_inserted_under_the_headers_does_not_shift_the_results(inserted, is_refused):
    book = without_formulas(screening_s1713.build([inserted, ("A", "AAA", 135)]), 7)
    # A spreadsheet moves every reference that began in row 7 down to row 8.
    for name in book.workbook.defined_names.values():
        name.value = name.value.replace("$7:", "$8:") if "Networks" in name.value else name.value
    [(sheet, cell)] = book.workbook.defined_names["networks_fits"].destinations
    fits = book.workbook[sheet][cell]
    fits.value = fits.value.replace("$A$7:", "$A$8:")
    done = build.calculated(book.fill({"apogees": "one"}))
    assert ("above or below" in done.value("status")) == is_refused
    if not is_refused:
        assert done.rows("network_results")[0][0] == pytest.approx(80.42, abs=0.005)
        assert "for A, in row 8 of" in printed_text(done, "Screening")


@pytest.mark.parametrize(("eirp", "threshold"), [(-21, 0.3), ("12,5", 100), (-250, 0)])
def test_the_list_equals_one_call_with_the_users_power_and_threshold(eirp, threshold):
    done = screened(screening_s1713.networks.EXAMPLES, eirp_dbw_hz=eirp, limit_percent=threshold)
    rows = [list(row) for row in screening_s1713.networks.EXAMPLES]
    direct = udfs.SCREEN_GSO(*SYSTEM_1, rows, eirp, 11, 3, 100, threshold, *[None] * 7, "all")
    for shown, expected in zip(done.rows("network_results"), direct, strict=False):
        assert shown[:2] == pytest.approx(expected[:2], rel=1e-6, abs=0)
        assert shown[2:] == expected[2:4]
    maximum = max(row[1] for row in direct)
    assert done.value("delta_t_max_percent") == pytest.approx(maximum, rel=1e-9, abs=0)
    assert "extend the print area" not in printed_text(done, "Networks")


def test_a_column_of_results_that_fails_stops_the_verdict(monkeypatch):
    monkeypatch.setitem(screening_s1713.list_calls._TEXT_WIDTHS, "angle_deg", 2)
    done = screened([NetworkRow("A", "AAA", -76)], limit_percent=50)
    assert (done.value("verdict"), "cannot be calculated" in done.value("status")) == ("", True)


def test_a_change_of_power_or_threshold_repeats_no_search():
    form = Dependencies(openpyxl.load_workbook(path_of("ScreeningS1713")))
    for name in ("eirp_dbw_hz", "limit_percent"):
        traffic = form.after_edit(name)
        # The only check that is repeated is that of the e.i.r.p. by itself.
        assert traffic.functions <= {"ORB_NUMBER", "ORB_CHECK", "ORB_NOTES"}
        assert traffic.sending(form.block("networks")) == 0
    assert "SCREEN_GSO" in form.after_edit("freq_ghz").functions


@pytest.mark.slow
def test_the_most_affected_network_is_the_first_of_equals_even_in_the_second_text():
    """One cell holds the results of 2340 rows."""
    networks = [*[("LOW", "AAA", 9)] * 2400, ("FIRST", "AAA", -76), ("SECOND", "AAA", -76)]
    done = screened(networks)
    assert (done.value("worst_name"), counts(done)) == ("FIRST", [2402, 2, 2400, 0])
    assert "in row 2407 of" in printed_text(done, "Screening")


def test_a_cell_with_an_error_spoils_only_its_row():
    book = screening_s1713.build()
    book.workbook["Networks"]["C9"] = "=NA()"
    done = build.calculated(book)
    assert done.rows("network_results")[2][2] == "Not assessed"
    assert (done.value("listed"), done.value("not_assessed")) == (12, 1)


@pytest.mark.slow
def test_calc_names_the_row_with_an_error(tmp_path):
    with Profile(tmp_path).installed().calc() as calc:
        calc.open(path_of("ScreeningS1713"))
        calc.put("Networks!C9", "=1/0")
        assert calc.get("status")[0][0].startswith("A cell in row 9 of the sheet Networks")
        assert calc.get("verdict") == [[""]]
