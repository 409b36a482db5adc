from orbstat_xl.sheet.registry import FUNCTIONS
from tests.templates.forms import results


def test_the_self_test_passes_and_can_fail(monkeypatch):
    assert results("SelfTest", {}).value("verdict") == "PASS"
    monkeypatch.setitem(vars(FUNCTIONS["LAT_FACTOR"]), "compute", lambda **_: 2.01)
    assert results("SelfTest", {}).value("verdict") == "FAIL"
