from orbstat_xl.hosts.embedded import recalculate
from orbstat_xl.sheet.registry import FUNCTIONS
from tests.templates.forms import path_of


def test_the_self_test_passes_and_can_fail(monkeypatch):
    assert recalculate(path_of("SelfTest")).value("verdict") == "PASS"
    monkeypatch.setitem(vars(FUNCTIONS["LAT_FACTOR"]), "compute", lambda **_: 2.01)
    assert recalculate(path_of("SelfTest")).value("verdict") == "FAIL"
