import pytest

from tests.templates.forms import results


@pytest.mark.parametrize(("power", "verdict"), [(-6.3, "PASS"), (-6.27, "FAIL")])
def test_the_verdict_of_s1256(power, verdict):
    """One isotropic satellite gives its power less 161.716 dB."""
    one = {"planes": 1, "sats_per_plane": 1, "pattern": [[0, 0], [180, 0]], "power_dbw_4khz": power}
    assert results("PfdAggS1256", one).value("verdict") == verdict
