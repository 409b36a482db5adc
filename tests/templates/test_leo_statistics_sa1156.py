import pytest

from tests.templates.forms import results


@pytest.mark.parametrize(
    ("allowed", "verdict"), [(0.9, "PASS"), (0.87, "FAIL"), ("0,1 %", "Limit is text")]
)
def test_the_verdict_of_sa1156(allowed, verdict):
    assert results("LeoStatisticsSA1156", {"up_percent": allowed}).value("up_verdict") == verdict
