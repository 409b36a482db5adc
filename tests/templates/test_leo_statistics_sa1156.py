import pytest

from orbstat_xl import udfs
from tests.templates.forms import printed_text, results

NAME = "LeoStatisticsSA1156"


def test_the_verdicts_turn_at_the_published_examples():
    """They are 0.888% and 0.083%."""
    done = results(NAME, {"up_percent": "0,87 %", "down_percent": 0.085, "direction": "LEO to FS"})
    assert (done.value("up_verdict"), done.value("down_verdict")) == ("FAIL", "PASS")
    assert done.value("up_margin") < 0 < done.value("down_margin")
    assert abs(done.value("steps_exceeded")) < 0.1 * 0.083


def test_the_power_that_the_form_adds_gives_what_the_functions_give_for_it():
    done = results(NAME, {"up_power_dbw": "−7,5"})
    link = 38, 90, 50, 2.05, -7.5, 800, 90
    assert done.value("up_exceeded") == pytest.approx(udfs.FS_TO_LEO_PROB(-170, *link))
    assert done.value("up_level_reached") == pytest.approx(udfs.FS_TO_LEO_LEVEL(1, *link))
    assert done.value("up_peak") == pytest.approx(-119.03 - 7.5, abs=0.01)
    assert abs(done.value("steps_exceeded")) < 0.15 * done.value("up_exceeded")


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


def test_a_time_within_its_accuracy_of_the_limit_does_not_pass():
    done = results(NAME, {"up_percent": 0.892, "down_altitude_km": 20_182})
    assert done.value("up_exceeded") < 0.892
    assert done.value("up_verdict") == ""
    assert "No verdict" in printed_text(done, "FS to LEO")
    assert "Other stations add" in printed_text(done, "FS to LEO")
    assert "N satellites" in printed_text(done, "LEO to FS")
    assert "ground track repeats" in done.value("down_status")
    assert "ground track repeats" in done.value("all_warnings")
    assert "Opposite direction: none." in printed_text(done, "LEO to FS")
    assert f"Opposite direction: {done.value('down_verdict')}." in printed_text(done, "FS to LEO")
