import numpy as np
import pytest
from geographiclib.geodesic import Geodesic

from orbstat_xl import udfs
from orbstat_xl.templates.affected_region_m1187.administrations import MAX_ROWS
from tests.templates.forms import printed_text, results

NAME = "AffectedRegionM1187"
SPHERE = Geodesic(6367, 0)


def width_km(altitude_km, elevation_deg=0):
    elevation = np.radians(elevation_deg)
    return 6367 * (np.arccos(6367 / (6367 + altitude_km) * np.cos(elevation)) - elevation)


def test_a_pasted_service_area_replaces_the_rectangle():
    """Réunion, served from 30° up, against a point given in place of an administration."""
    given = {"area_points": [[55.5, -21.1]], "altitude_km": 100, "service_elevation_deg": 30}
    done = results(NAME, given | {"territory": "POINT (70 -10)", "width_km": None})
    gap_km = SPHERE.Inverse(-21.1, 55.5, -10, 70)["s12"]
    assert done.value("clearance_km") == pytest.approx(gap_km - width_km(100) - width_km(100, 30))
    assert (done.value("status"), done.value("verdict")) == ("OK", "CLEAR")
    assert "at or above the minimum elevation" in printed_text(done, "Region")
    assert (done.value("listed"), done.value("symbols")) == (3, "F MAU MDG")
    assert [done.value(f"Administrations!A{row}") for row in (6, 8, 9)] == ["F", "MDG", ""]
    for name in ("distance_km", "reach_km", "clearance_km"):
        assert done.value(f"steps_{name}") == pytest.approx(0, abs=1e-6)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("given", "name", "words"),
    [
        ({"countries": "Fiji", "territory": "TON"}, "verdict", "AFFECTED"),
        ({"countries": "Fiji", "territory": "Brazl"}, "status_territory", "Did you mean Brazil"),
        ({"countries": "Fiji", "area_points": [[0, 0]]}, "status", "clear one of them"),
        ({"area_given_by": "size", "area_points": [[0, 0]]}, "status", "the sheet Area is ignored"),
    ],
)
def test_nothing_given_is_dropped_in_silence(given, name, words):
    assert words in results(NAME, given).value(name)


def test_the_list_has_room_for_the_whole_world():
    world = [["West", "East", "South", "North"], [-180, 180, -90, 90]]
    assert len(udfs.AFFECTED_ADMINS(world, 780)) - 1 <= MAX_ROWS


@pytest.mark.parametrize("swapped", [False, True])
def test_the_gap_runs_from_a_vertex_to_the_middle_of_an_edge(swapped):
    areas = [[[170, 0], [-170, 0]], [[-178, 9], [-175, 20], [175, 20]]][:: -1 if swapped else 1]
    ends = [udfs.AREA_GAP(*areas, word) for word in ("lat", "lon", "other_lat", "other_lon")]
    assert ends == pytest.approx([9, -178, 0, -178] if swapped else [0, -178, 9, -178])
    assert udfs.AREA_GAP(*areas) == pytest.approx(6367 * np.radians(9))


@pytest.mark.parametrize("other", ["SMR", "F", [[0, 42], [30, 42]], [[12.5, 42.5]]])
def test_areas_that_meet_have_no_gap(other):
    assert udfs.AREA_GAP("I", other) == udfs.AREA_GAP(other, "I") == 0
    assert udfs.AREA_GAP("I", other, "lat").startswith("#N/A")


def test_a_warning_about_the_territory_is_shown_with_what_the_list_assumes():
    across_180 = "POLYGON ((-170 0, 170 0, 170 10, -170 10, -170 0))"
    done = results(NAME, {"territory": across_180})
    assert "the long way round" in done.value("status_territory")
    for sheet in ("Region", "Administrations"):
        assert "give its minimum elevation, or the list will be too short" in printed_text(
            done, sheet
        )
    assert "is not counted under any administration" in printed_text(done, "Region")
