import pytest

from orbstat_xl import udfs
from tests.templates.forms import results


@pytest.mark.parametrize(("unit", "start"), [("deg", 29.5), ("h", -3.5), ("km", 26900)])
def test_annex_3_takes_the_arc_in_any_form(unit, start):
    system_3 = {
        "apogee_km": 39000,
        "perigee_km": 500,
        "inclination_deg": 63.43,
        "eccentricity": 0.74,
    }
    done = results("MinseparationHEOangle", system_3 | {"arc_unit": unit, "arc_start": start})
    assert done.value("angle") == udfs.MINSEP_HEO(39000, 500, 63.43, start, unit, None, -150, 0.74)
    assert done.value("angle") == pytest.approx(52.58, abs=0.3)  # the table rounds its three forms
    assert done.value("delta_t_max_percent") > done.value("delta_t_percent")


def test_annex_3_takes_a_gain_from_another_pattern():
    done = results("MinseparationHEOangle", {"own_gain_dbi": -2, "eccentricity": 0.59})
    assert done.value("delta_t_percent") == pytest.approx(
        10 * 0.204, rel=0.03
    )  # Table 1 has −12 dBi
