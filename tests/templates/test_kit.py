"""The kit, on a small form of its own."""

import datetime
import io

import openpyxl
import pytest

from orbstat_xl.errors import CommandError
from orbstat_xl.itu.quantities import PERCENT
from orbstat_xl.recalc import recalculate
from orbstat_xl.templates import build
from orbstat_xl.templates.kit import (
    AfterSearch,
    Book,
    Page,
    PasteSheet,
    Steps,
    Verdict,
    call,
    computed,
    fixed_track,
    orb_check,
    track,
)
from tests.hosts.libreoffice.real_calc import Profile

LONGITUDES = [150, 170, -170, -150, 175]


def form(error=0, answers=1):
    """The share of a day that an arc of a 24-hour orbit takes."""
    book = Book("Trial")
    page = Page(book, "Form", "Trial", "", "ITU-R S.1713-1", answers)
    page.inputs("Inputs")
    height = page.argument("HEO_POSITION", "apogee_km", 35786)
    hours = page.argument("HEO_POSITION", "hours", 6)
    page.input("limit", "Limit", 20, PERCENT)
    page.input("mood", "Mood", "calm", ["calm", "cross"])
    arc = ("HEO_ARC", height, height, hours, '"h"', '"h"')
    page.check("status", orb_check(*arc), orb_check("ORBIT_PERIOD", height), blanks="blanks")
    verdict = Verdict("verdict", "share<=limit", "Within {limit}%.", "Over by {share-limit:1}.")
    page.answer("share", "Share", f"100*{call(*arc)}/24", "%", verdict=verdict)
    lon = book.data.column("Longitude", LONGITUDES)
    curves = track(page, "Track", f"INDEX({lon},{{n}})", lon, len(LONGITUDES), "line", 0)
    for n, curve in enumerate(curves):
        book.define(f"track_{n}", curve.x)
    steps = Steps(page, "Steps", "")
    steps.section("Share")
    steps.given("t", hours)
    steps.step("s", "Share", f"200*sin(30)*{{t}}/24+{error}", "%")
    steps.compare("s", "share", "%", 1e-9)
    book.define("agreement", steps.address(steps.row - 1, 6))
    PasteSheet(book, "Paste", "Paste", "", "pasted", [["a", 1]], room=2, widths=(9, 9))
    return book


def shown(done):
    return [done.value(name) for name in ("share", "verdict", "status", "agreement")]


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        ({}, [25, "FAIL", "OK", "Agrees"]),
        ({"hours": "3:00", "limit": "12,6 %"}, [12.5, "PASS", "OK", "Agrees"]),
        ({"hours": datetime.time(3), "limit": "12,4"}, [12.5, "FAIL", "OK", "Agrees"]),
    ],
)
def test_the_verdict_and_the_steps_read_inputs_as_the_functions_do(given, expected):
    assert shown(build.calculated(form().fill(given))) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"apogee_km": " ", "limit": None}, "“Altitude of the apogee” is blank: fill it in."),
        ({"apogee_km": 35_786_000}, "“Altitude of the apogee” is 35786000, but it must be from"),
        ({"limit": "few"}, "“Limit” must be a number (from 0 to 100 %)."),
        ({"mood": "clam"}, "“Mood” must be one of: calm, cross."),
    ],
)
def test_a_fault_gives_one_message_in_the_words_of_the_form(given, message):
    share, verdict, status, agreement = shown(build.calculated(form().fill(given)))
    assert (share, verdict, agreement) == ("", "", "")
    assert status.startswith(message)


def test_warnings_add_up_and_leave_the_answer():
    share, verdict, status, _ = shown(
        build.calculated(form().fill({"apogee_km": 50, "hours": 0.6}))
    )
    assert (share, verdict) == (pytest.approx(2.5), "PASS")
    assert status.startswith("Warning: “Altitude of the apogee” is 50")
    assert {line[:8] for line in status.splitlines()} == {"Warning:"}
    assert status.count("is less than 1") == 1


UNUSED = "Warning: input not used: column 3 was ignored."


@pytest.mark.parametrize(("limit", "expected"), [(30, "CHECK INPUT"), (20, "FAIL")])
def test_a_form_does_not_pass_while_some_input_is_not_used(limit, expected):
    done = build.calculated(form().fill({"limit": limit, "import_warnings": UNUSED}))
    assert [done.value(x) for x in ("verdict", "status", "all_warnings")] == [
        expected,
        UNUSED,
        UNUSED,
    ]


def band_and_list(done):
    """Return the text under the verdicts, and that of the list at the bottom of the page."""
    first_column = [
        text for (_, column), text in sorted(done.results["Form"].items()) if column == 1
    ]
    band, *_, message_list, _stamp = first_column
    return band, message_list


def test_warnings_that_do_not_fit_under_the_verdicts_are_all_at_the_bottom_before_the_notes():
    warnings = "\n".join(f"Warning: this is number {number}." for number in range(3))
    done = build.calculated(form().fill({"hours": "3:00", "import_warnings": warnings}))
    assert done.value("all_warnings") == done.value("status") == warnings
    band, message_list = band_and_list(done)
    assert (
        band == "Warning: this is number 0.\nRead the other messages at the bottom of this sheet."
    )
    assert message_list.startswith(f"{warnings}\nNote: ")
    assert message_list.endswith('is "3:00", read as 3.')


@pytest.mark.parametrize(("length", "count", "printed"), [(10, 8, 6), (150, 4, 3), (990, 2, 0)])
def test_the_bottom_of_the_page_prints_only_whole_messages(length, count, printed):
    warnings = [f"Warning: {number} {'x' * length}." for number in range(count)]
    done = build.calculated(form().fill({"import_warnings": "\n".join(warnings)}))
    band, message_list = band_and_list(done)
    *shown_warnings, pointer = message_list.splitlines()
    assert (shown_warnings, "sheet Messages" in pointer) == (warnings[:printed], True)
    assert band.startswith("Warning: ")
    assert done.value("all_warnings").splitlines() == warnings


@pytest.mark.parametrize("lengths", [[10] * 7, [150, 150, 150, 10]])
def test_messages_that_just_fit_are_all_printed_in_the_words_of_the_form(lengths):
    warnings = "\n".join(f"Warning: in pattern, {'x' * length}." for length in lengths)
    book = form().fill({"import_warnings": warnings})
    book.sheets["Form"].name_table("pattern", "the antenna")
    _, message_list = band_and_list(build.calculated(book))
    assert message_list == warnings.replace("pattern", "the antenna")


def test_an_error_of_a_later_status_is_shown_in_place_of_an_earlier_warning():
    book = form().fill({"import_warnings": "Warning: low."})
    book.sheets["Form"].check("status_more", '"This is wrong."')
    band, message_list = band_and_list(build.calculated(book))
    assert (band, message_list) == ("This is wrong.", "Warning: low.\nThis is wrong.")


def test_a_block_follows_an_earlier_status_and_then_the_latest_applies_again():
    book = form(answers=3)
    page = book.sheets["Form"]
    earlier = page.status
    page.check("status_more", '"This is wrong."', after=earlier)
    with page.under(earlier):
        page.answer("inside", "Inside", "1", "", verdict="Plain.", covers="It covers {limit}%.")
    page.answer("outside", "Outside", "2", "")
    done = build.calculated(book)
    assert (done.value("inside"), done.value("outside")) == (1, "")
    assert "It covers 20%." in done.results["Form"].values()


def test_the_sheet_of_messages_prints_a_status_that_is_not_on_the_page():
    book = form()
    page, cell = book.sheets["Form"], book.data.cell
    page.add_to_messages(cell("Fine", '"OK"'), label="Link a")
    page.add_to_messages(cell("Bad", '"Warning: low."'), cell("Note", '"Read."'), label="Link b")
    done = build.calculated(book)
    assert done.value("all_warnings") == "Link b:\nWarning: low."
    assert done.value("all_notes") == "Link b:\nRead."


def form_with_a_search():
    """A form whose limit is tested after its search, and a second status that follows the first."""
    book = Book("Trial")
    page = Page(book, "Form", "Trial", "", "ITU-R S.1713-1", answers=1)
    page.inputs("Inputs")
    search = ("ORBIT_PERIOD", page.argument("HEO_POSITION", "apogee_km", 780))
    page.input("limit", "Limit", 20, PERCENT)
    first = page.check("status", orb_check(*search), after_search=AfterSearch(["limit"]))
    second = page.check("status_more", after=first)
    with page.under(second.for_searches):
        book.define("found", page.working("Period", call(*search)))
    page.answer("period", "Period", "found", "s")
    return book


@pytest.mark.parametrize(
    ("given", "status", "is_searched", "is_shown"),
    [
        ({}, "OK", True, True),
        ({"apogee_km": 50}, "Warning: ", True, True),
        ({"limit": None}, "“Limit” is blank", True, False),
        ({"apogee_km": 50, "limit": "few"}, "“Limit” must be a number", True, False),
        ({"apogee_km": -1, "limit": None}, "is -1", False, False),
    ],
)
def test_an_input_that_is_tested_after_the_search_stops_only_the_answer(
    given, status, is_searched, is_shown
):
    done = build.calculated(form_with_a_search().fill(given))
    assert status in done.value("status")
    assert done.value("status_more") == ("OK" if is_shown else "")
    assert (done.value("found") != "", done.value("period") != "") == (is_searched, is_shown)


def test_a_percentage_format_withholds_the_verdict():
    book = form().fill({"limit": 0.3})
    [(sheet, cell)] = book.workbook.defined_names["limit"].destinations
    book.workbook[sheet][cell].number_format = "0%"
    _, verdict, status, _ = shown(build.calculated(book))
    assert (verdict, "formatted as a percentage" in status) == ("", True)


@pytest.mark.slow
def test_calc_warns_of_a_time_whatever_its_format(tmp_path):
    profile = Profile(tmp_path)
    profile.orbstat("install", "libreoffice").check_returncode()
    with profile.calc() as calc:
        for n, format in enumerate(("hh:mm:ss", "h:mm", "[h]:mm:ss")):
            book = form().fill({"hours": 0.125})
            [(sheet, cell)] = book.workbook.defined_names["hours"].destinations
            book.workbook[sheet][cell].number_format = format
            (tmp_path / f"{n}.xlsx").write_bytes(book.to_bytes())
            calc.open(tmp_path / f"{n}.xlsx")
            assert "reads 3:00 as 0.125" in calc.get("status")[0][0]
            assert recalculate(tmp_path / f"{n}.xlsx").value("status") == "OK"


def test_steps_can_differ_and_a_track_runs_on_past_180():
    done = build.calculated(form(error=0.01))
    assert (done.value("steps_share"), done.value("agreement")) == (pytest.approx(0.01), "Differs")
    assert [lon for [lon] in done.rows("track_0")] == [150, 170, 190, 210, 175]
    assert [lon for [lon] in done.rows("track_1")] == [-210, -190, -170, -150, -185]


def test_a_fixed_track_is_broken_at_180():
    book = Book("Trial")
    fixed_track(book, "Track", [170, -170], [0, 10])
    points = list(book.data.cells.iter_rows(min_row=6, min_col=4, max_col=5, values_only=True))
    assert points == [(170, 0), (190, 10), (None, None), (-190, 0), (-170, 10)]


def test_a_users_data_stays_as_it_is_and_a_paste_area_grows():
    rows = [["=1+1", "#N/A", "{n}"], [], [2.5], ["bell\a"]]
    book = form().fill({"network": "=SUM(1)", "pasted": rows})
    saved = openpyxl.load_workbook(io.BytesIO(book.to_bytes()))
    [(sheet, cells)] = saved.defined_names["pasted"].destinations
    found = [cell for row in saved[sheet][cells] for cell in row if cell.value is not None]
    assert [cell.value for cell in found] == ["=1+1", "#N/A", "{n}", 2.5, "bell "]
    assert [cell.data_type for cell in (*found, saved["Form"]["A5"])] == list("sssnss")
    with pytest.raises(CommandError, match="room for 1 rows"):
        book.fill({"limit": [[1], [2]]})


def test_a_column_is_widened_only_where_the_next_cell_would_cut_off_its_text():
    book = form().fill({"pasted": [["MEAN_MOTION_DDOT", "a long text in the last cell"]]})
    columns = book.workbook["Paste"].column_dimensions
    assert (columns["A"].width > len("MEAN_MOTION_DDOT"), columns["B"].width) == (True, 9)


@pytest.mark.parametrize("cell", ["A6", "C4"])
def test_a_paste_that_runs_over_is_noticed(cell):
    book = form()
    book.workbook["Paste"][cell] = 1
    assert "runs outside its yellow cells" in build.calculated(book).value("pasted_fits")


def test_constants_are_computed_for_a_column_and_a_refusal_stops_the_build():
    assert computed("SLANT_RANGE", 90, [100, 200.00004]) == [100, 200]
    with pytest.raises(ValueError, match="altitude_km is -1"):
        computed("SLANT_RANGE", 90, [100, -1])
