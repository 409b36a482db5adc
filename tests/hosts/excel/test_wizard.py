"""The add-in's behaviour around the Function Wizard, in a VBA interpreter. Excel is faked."""

import pytest

from orbstat_xl.hosts.excel.wrappers import may_be_slow
from orbstat_xl.sheet.registry import FUNCTIONS
from tests.hosts import cases
from tests.hosts.excel.vba_runner import Excel, FakeCell, FakeSystem

pytestmark = pytest.mark.xdist_group("vba")
VALUE_ERROR = ("error", "#VALUE!")
SEARCH = "MINSEP_HEO(35970, 4500, 50, 35)"
PUBLISHED_ANGLE = pytest.approx(39.8, abs=0.1)  # S.1713, Table 1, system 1


@pytest.fixture
def excel(add_in):
    return Excel(add_in, FakeSystem())


def test_the_functions_that_the_benchmark_shows_to_be_slow_are_guarded_and_formulas_are_not():
    slow = """PFD_AGG PFD_AGG_ORBITS ORBITS_AT_MAX MINSEP_GSO DELTA_T_GSO DELTA_T_MAX EPFD_MAX
        SCREEN_GSO AREA_EVENTS AFFECTED_ADMINS AFFECTED_REGION FS_TO_LEO_PROB LEO_TO_FS_LEVEL
        ORB_CHECK ORB_NOTES"""
    assert [name for name in slow.split() if not may_be_slow(FUNCTIONS[name])] == []
    quick = "SLANT_RANGE ORBIT_PERIOD GAIN_S580 AREA_PROB DELTA_T EPFD_LIMIT ORB_VERSION"
    assert [name for name in quick.split() if may_be_slow(FUNCTIONS[name])] == []


def test_in_the_wizard_no_slow_function_starts_python_and_a_quick_one_gives_its_result(excel):
    excel.machine.application.wizard_is_open = True
    for function in filter(may_be_slow, FUNCTIONS.values()):
        assert excel.call(function, next(cases.calls(function))) == VALUE_ERROR, function.name
    assert excel.machine.system.starts == []
    assert excel.value("SLANT_RANGE(90, 780)") == pytest.approx(780)
    excel.machine.application.wizard_is_open = False
    assert excel.value(SEARCH) == PUBLISHED_ANGLE


@pytest.mark.parametrize(
    ("state", "expected"),
    [
        ({"caller": FakeCell("B7")}, PUBLISHED_ANGLE),
        ({"is_visible": False}, PUBLISHED_ANGLE),
        ({"caller": "not a cell"}, VALUE_ERROR),
    ],
)
def test_a_disabled_button_does_not_stop_other_cells_or_a_hidden_excel(excel, state, expected):
    vars(excel.machine.application).update(state, wizard_is_open=True)
    assert excel.value(SEARCH) == expected


def test_the_help_is_offered_until_excel_takes_it_and_then_no_more(excel):
    application = excel.machine.application
    for takes_help in (False, False, True, True):
        application.takes_help = takes_help
        excel.run("RegisterHelpOnce")
    assert application.help_attempts == 3
