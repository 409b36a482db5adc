import pytest

from tests.templates.forms import results

NAME = "LeoStatisticsSA1156"


def test_the_verdicts_turn_at_the_published_examples():
    """They are 0.888% and 0.083%."""
    done = results(NAME, {"up_percent": "0,87 %", "down_percent": 0.085, "direction": "LEO to FS"})
    assert (done.value("up_verdict"), done.value("down_verdict")) == ("FAIL", "PASS")
    assert done.value("up_margin") < 0 < done.value("down_margin")
    assert abs(done.value("steps_exceeded")) < 0.1 * 0.083


@pytest.mark.slow
def test_the_plain_sum_follows_other_antennas():
    link = {"station_lat_deg": -62, "azimuth_deg": 200, "elevation_deg": 3, "antenna": "F1245"}
    pattern = [["Angle", "Gain"], [0, -3], [55, 6], [70, -4]]
    done = results(NAME, {f"up_{key}": link[key] for key in link} | {"sat_pattern": pattern})
    assert abs(done.value("steps_exceeded")) < 0.1 * done.value("up_exceeded")


@pytest.mark.slow
def test_a_satellite_never_in_view_passes():
    done = results(NAME, {"up_station_lat_deg": 80, "up_inclination_deg": 20})
    assert (done.value("up_verdict"), done.value("up_peak")) == ("PASS", "none")
    assert done.problems == []
