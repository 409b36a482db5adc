"""The built VBA, run by an interpreter against the functions. Not Excel, and not Windows."""

import pytest

from orbstat_xl import __version__, udfs
from orbstat_xl.hosts.excel.wrappers import string_literal
from orbstat_xl.hosts.excel.xlwings_vba import DLL_NAMES
from orbstat_xl.sheet.reading.cells import ERROR_NUMBERS
from orbstat_xl.xlsx.renames import NEW_CHECK, OLD_CHECK
from tests.hosts import cases
from tests.hosts.excel.vba_runner import Excel, FakeSystem, LinkedBook

pytestmark = pytest.mark.xdist_group("vba")
VALUE_ERROR = ("error", "#VALUE!")
HOME = FakeSystem.HOME


@pytest.fixture(scope="module")
def running(add_in):
    return Excel(add_in, FakeSystem())


@pytest.fixture
def excel(running):
    running.value("Cells.Clear", "0")
    return running


@pytest.fixture
def fresh(add_in):
    return Excel(add_in, FakeSystem())


@cases.every_batch
def test_the_wrapper_gives_what_the_direct_call_does(batch, excel):
    for function, arguments in batch:
        expected = cases.direct(function, arguments)
        assert excel.call(function, arguments) == expected, (function.name, arguments)


@pytest.mark.parametrize("code", ERROR_NUMBERS)
def test_every_error_passes_through(excel, code):
    assert excel.value(f"ORBIT_PERIOD(CVErr({ERROR_NUMBERS[code]}))") == ("error", code)


def test_a_date_is_refused_and_a_currency_format_rounds_nothing(excel):
    found = excel.value(
        'Range("A1:A2").Value = 60.123456',
        'Range("A1").NumberFormat = "d-mmm"',
        'Range("A2").NumberFormat = "$0.00"',
        'GEOCENTRIC_ANGLE(0, Range("A1:A2"))',
    )
    assert found == [[VALUE_ERROR], [udfs.GEOCENTRIC_ANGLE(0, 60.123456)]]
    assert excel.value('ORBIT_PERIOD(Range("A1"))') == VALUE_ERROR


def test_whole_columns_are_trimmed_and_several_areas_are_refused(fresh):
    found = fresh.value('Range("A2:A3").Value = 780', 'SLANT_RANGE(90, Range("A:A"))')
    assert found == [[VALUE_ERROR], [pytest.approx(780)], [pytest.approx(780)]]
    assert fresh.value('SLANT_RANGE(90, Range("A2,A3"))') == VALUE_ERROR


def test_a_time_is_a_duration_where_one_belongs(excel):
    excel.value('Range("A1:A3").Value = 0.125', 'Range("A1:A2").NumberFormat = "h:mm"', "0")
    three, eighth = (pytest.approx(x, abs=0.005) for x in (41.12, 50.96))
    call = 'MINSEP_HEO(35970, 4500, 50, Range("{}"), "h")'.format
    assert excel.value(call("A1")) == three
    assert excel.value(call("A3")) == eighth
    assert excel.value(call("A1:A2")) == [[three], [three]]
    assert excel.value(call("A2:A3")) == [[three], [eighth]]


@pytest.mark.parametrize("name", ['"MINSEP_HEO"', '" =minsep_heo() "', 'Range("B1:B2")'])
def test_orb_check_sees_the_same_duration(excel, name):
    """0.5 hours would do, but 12:00 is more than half of the orbit."""
    found = excel.value(
        'Range("A1").Value = 0.5',
        'Range("A1").NumberFormat = "[h]:mm:ss"',
        'Range("B1:B2").Value = "MINSEP_HEO"',
        f'ORB_CHECK({name}, 35970, 4500, 50, Range("A1"), "h")',
    )
    reason = udfs.ORB_CHECK("MINSEP_HEO", 35970, 4500, 50, 12, "h")
    assert reason != "OK"
    assert found in (reason, [[reason]] * 2)


def test_only_a_format_that_shows_a_time_alone_makes_a_duration(excel):
    times = ["h:mm", "[h]:mm:ss", "mm:ss.0", "[mm]", "[$-F400]h:mm:ss AM/PM", '[Red]hh"d"mm']
    others = ["General", "0.00E+00", '0.0 "hours"', r"0\ \h", "[White]0_s", "[Magenta]0", "@"]
    others += ["d-mmm", "m/d/yyyy h:mm", "[$Sh-x]0", '"h']
    found = [x for x in times + others if excel.value(f"IsTimeFormat({string_literal(x)})")]
    assert found == times


@pytest.mark.parametrize(
    ("seconds", "text"),
    [
        (-5400, "-1:30:00.000000"),
        (100 * 3600 + 61.25, "100:01:01.250000"),
        (3600 - 1e-7, "1:00:00.000000"),
    ],
)
def test_a_duration_is_spelt_to_the_microsecond(excel, seconds, text):
    assert excel.value(f"DurationText({seconds!r} / 86400)") == text


def test_python_starts_once_from_the_users_settings_alone(fresh):
    system = fresh.machine.system
    hostile = ['ActiveSheet.Name = "orbstat_xl.conf"', 'Range("A1").Value = "INTERPRETER_WIN"']
    assert fresh.value(*hostile, 'Range("B1").Value = "D:\\x.exe"', "ORB_VERSION()") == __version__
    assert fresh.value("ORB_VERSION()") == __version__
    assert system.starts == [(f"{HOME}\\env\\Scripts\\", '".\\pythonw.exe" serve 1')]
    assert system.dll == f"{HOME}\\env\\{DLL_NAMES[1]}"
    assert system.current == "D:\\from another administration"


@pytest.mark.parametrize(
    ("fault", "reason", "cure"),
    [
        ({"files": {}}, "orbstat_xl.conf is missing", "install.cmd"),
        ({"dll_loads": False}, "cannot be loaded", f'\n"{HOME}\\py.exe" doctor\r'),
        ({"start_fault": "Python process exited"}, "Python process exited", "doctor"),
        ({"failing": ["ORBIT_PERIOD"]}, "Python failed in ORBIT_PERIOD", "doctor"),
    ],
)
def test_the_user_is_told_once_why_python_does_not_answer(fresh, fault, reason, cure):
    system = fresh.machine.system
    system.files[f"{HOME}\\.orbstat_xl\\start-error.txt"] = "an old reason"
    vars(system).update(fault)
    assert [fresh.value("ORBIT_PERIOD(780)") for _ in range(3)] == [VALUE_ERROR] * 3
    [message] = fresh.machine.messages
    assert reason in message
    assert cure in message
    assert "an old reason" not in message
    assert len(system.starts) <= 1


def test_help_text_survives_as_a_vba_literal(excel):
    text = 'ΔT/T, "°" & \' : End\nSub'
    assert string_literal(text).isascii()
    assert excel.value(string_literal(text)) == text


@pytest.mark.parametrize("protected_view", [False, True])
def test_opening_a_workbook_enters_unknown_calls_again_and_nothing_else(fresh, protected_view):
    """The interpreter's sheet knows no add-in function, so each call there stays #NAME?."""
    watcher = (
        "Private Sub Worksheet_Change(ByVal Target As Range)\nDebug.Print Target.Address\nEnd Sub"
    )
    fresh.value(
        'Range("A1").Formula = "=ORBIT_PERIOD(780)"',
        'Range("A2").Formula = "=IFERROR(orbit_period(780),0)"',
        'Range("A3").Formula = "=1/0"',
        'Range("A4").Formula = "=MY_ORBIT_PERIOD(780)"',
        'Range("B1:B2").FormulaArray = "=ORBIT_PERIOD({1;2})"',
        "0",
    )
    fresh.add_module(watcher, name="Sheet1", kind="document")
    book = LinkedBook(fresh.workbook)
    fresh.run("RepairOnOpening", book, protected_view)
    assert bool(fresh.console) != protected_view
    for _activation in range(2):
        fresh.run("RepairOnce", book)
    assert book.saved
    assert book.repointed == ["D:\\old\\ORBSTAT_XL.xlam"]
    assert sorted(fresh.console) == ["$A$1", "$A$2", "$B$1:$B$2"]
    assert fresh.value("Application.Calculation = xlCalculationAutomatic")
    fresh.run("RepairOnOpening", book, False)
    assert len(book.repointed) == 2, "a workbook that is opened again is seen to again"


def test_opening_a_workbook_renames_only_a_name_that_hides_a_call(fresh):
    fresh.value(
        'ActiveWorkbook.Names.Add "delta_t", "=Sheet1!$A$1"',
        'ActiveWorkbook.Names.Add "delta_t_percent", "=Sheet1!$A$8"',
        'ActiveWorkbook.Names.Add "area_lat", "=Sheet1!$A$9"',
        'Range("A1").Formula = "=DELTA_T(-21,30000,11,-12,100)"',
        'Range("A2").Formula = "=2*delta_t+area_lat"',
        "0",
    )
    fresh.run("RepairOnce", LinkedBook(fresh.workbook))
    names = {fresh.value(f"ActiveWorkbook.Names({number}).Name") for number in (1, 2, 3)}
    assert names == {"delta_t_percent_", "delta_t_percent", "area_lat"}
    assert fresh.value('UCase(Range("A1").Formula)') == "=DELTA_T(-21,30000,11,-12,100)"
    assert fresh.value('Range("A2").Formula') == "=2*delta_t_percent_+area_lat"


def test_opening_the_first_self_test_corrects_its_outdated_check(fresh):
    fresh.value(
        'ActiveWorkbook.Names.Add "echo_km", "=Sheet1!$C$6"',
        f'Range("A1").Formula = {string_literal("=" + OLD_CHECK)}',
        'Range("A2").Formula = "=ISNA(GAIN_S580(0,3,11))"',
        "0",
    )
    fresh.run("RepairOnce", LinkedBook(fresh.workbook))
    assert fresh.value('Range("A1").Formula') == f"={NEW_CHECK}"
    assert fresh.value('Range("A2").Formula') == "=ISNA(GAIN_S580(0,3,11))"
