import numpy as np
import pytest

from orbstat_xl import udfs
from orbstat_xl.templates import build, pfd_agg_s1256
from orbstat_xl.templates.pfd_agg_s1256 import PATTERN
from tests.templates.forms import printed_text, results

NAME = "PfdAggS1256"
ISOTROPIC = [[0, 0], [180, 0]]
ONE = {"planes": 1, "sats_per_plane": 1, "pattern": ISOTROPIC}


def nearest_db(*heights_km):
    """Isotropic satellites at 0 dBW, each straight under the test point."""
    return 10 * np.log10(sum(1 / (4e6 * np.pi * (35_786 - x) ** 2) for x in heights_km))


def test_the_form_judges_a_pasted_list_and_the_planes_keep_their_names():
    two_shells = [[8000, 8000, 0, 0, 0, 0], [20_000, 500, 0, 40, 270, 100]]
    given = {"satellites": two_shells, "power_dbw_4khz": -6.3, "list_power_dbw_4khz": -10}
    done = results(NAME, ONE | given)
    assert done.value("pfd") == pytest.approx(nearest_db(1414) - 6.3, abs=0.01)
    assert done.value("list_pfd") == pytest.approx(nearest_db(8000, 20_000) - 10, abs=0.02)
    assert done.value("system_pfd") == done.value("list_pfd")
    verdicts = [done.value(f"{prefix}verdict") for prefix in ("", "list_", "system_")]
    assert verdicts == ["PASS", "FAIL", "FAIL"]
    assert "2 shells" in done.value("all_notes")
    assert [done.value(f"Shells!B{row}") for row in (6, 7, 8)] == [8000, 10_250, ""]
    assert done.value("steps_system_pfd") == pytest.approx(0, abs=1e-4)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("given", "verdict"),
    [
        ({"power_dbw_4khz": -6.27}, "FAIL"),
        ({"power_dbw_4khz": -6.27, "limit_dbw_m2": -167}, "PASS"),
        ({"power_dbw_4khz": -30, "step_deg": 5}, ""),  # a grid proves nothing
    ],
)
def test_the_verdict(given, verdict):
    assert results(NAME, ONE | given).value("system_verdict") == verdict


@pytest.mark.slow
def test_the_steps_agree_on_a_step_of_the_pattern_and_above_the_gso():
    stepped = [[0, -10], [20, -10], [20, 15], [20.5, 15], [20.5, -10], [180, -10]]
    high = [[60_000, 50_000, 63.4, node, 270, node] for node in (0, 120, 240)]
    done = results(NAME, {"satellites": high, "pattern": stepped})
    assert done.value("steps_system_pfd") == pytest.approx(0, abs=1e-3)


@pytest.mark.slow
def test_the_steps_say_when_their_table_is_too_short():
    done = results(NAME, {"planes": 12, "sats_per_plane": 8, "phasing_deg": 0})
    assert "80 of the 96" in done.value("steps_are_whole")
    assert "80 of the 96" in done.value("all_warnings")
    assert done.value("steps_system_pfd") == ""


@pytest.mark.slow
def test_the_steps_agree_for_a_list_whose_positions_need_two_texts():
    """A cell holds the positions of 468 satellites. The last one here is by far the strongest."""
    low = [[1000, 1000, 0, 0, 0, 0.72 * index] for index in range(499)]
    given = {"satellites": [*low, [35_000, 35_000, 0, 0, 0, 0]], "pattern": ISOTROPIC}
    done = build.calculated(pfd_agg_s1256.build(500).fill(given))
    assert done.value("strongest") == 500
    assert done.value("steps_system_pfd") == pytest.approx(0, abs=1e-3)


def test_a_power_typed_as_text_shifts_the_result_and_the_chart_and_is_noted():
    done = results(NAME, ONE | {"power_dbw_4khz": "−7,5"})
    expected = nearest_db(1414) - 7.5
    assert done.value("system_pfd") == pytest.approx(expected, abs=0.01)
    assert "“−7,5”, read as -7.5" in done.value("all_notes")
    chart_data = [x for x in done.results["Chart data"].values() if isinstance(x, float)]
    centres_of_curves = [x for x in chart_data if x == pytest.approx(expected, abs=0.01)]
    assert len(centres_of_curves) > 61  # Every point of the close-up is this near the maximum.


def test_the_curve_near_the_maximum_passes_through_it():
    rows = [[1500, 1328, 52, node, 270, 2 * node] for node in (0, 120, 240)]
    given = rows, -18, [*map(list, PATTERN.items())]
    place = [udfs.PFD_AGG_ORBITS(*given, x) for x in ("time", "delta_raan", "gso_inclination")]
    moved = udfs.PFD_AT_ORBITS(*given, place[0] + 300, place[1] - 20, place[2])
    assert udfs.PFD_NEAR_MAX(*given, 300, -20) == pytest.approx(moved)
    assert udfs.PFD_NEAR_MAX(*given, 0, 0) == pytest.approx(udfs.PFD_AGG_ORBITS(*given))


def test_a_grid_passes_in_no_cell_and_a_narrow_search_is_printed():
    given = {"satellites": [[1414, 1414, 52, 0, 0, 0]], "list_max_gso_inclination_deg": 2}
    done = results(NAME, ONE | given | {"power_dbw_4khz": -30, "step_deg": 5})
    assert done.value("margin") > 20
    assert [done.value(f"{prefix}verdict") for prefix in ("", "list_", "system_")] == [""] * 3
    assert "covers ±2° around the GSO" in printed_text(done, "Constellation")
    assert "22.5A covers ±5°" in done.value("system_status")
