import pytest

from tests.templates.forms import agreement, results
from tests.validation.s1713 import FOOTPRINT

NAME = "MinSepAnnex5"
slow = pytest.mark.slow


def contour(number, gain_db, points):
    corners = [f"p{n}={lon};{lat}" for n, (lon, lat) in enumerate([*points, points[0]], 1)]
    return [f"[C{number}]", f"gain={gain_db}", f"n_point={len(corners)}", *corners]


GXT = [
    *("[GeoMain]", "long_nom=135", "n_diag=1", "[COHeader]", "beam_id=K1", "n_bore=1", "n_cont=2"),
    *("[B1]", "gain=0", "p=86;25"),
    *contour(1, -2, [(84, 23), (88, 23), (88, 27), (84, 27)]),
    *contour(2, -4, FOOTPRINT),
]
PASTED_GXT = {"footprint": [[line] for line in GXT]}


@pytest.mark.parametrize(
    ("changes", "angle"),
    [
        (PASTED_GXT | {"contour_db": -4}, 121.92),
        pytest.param({"beam": "Global"}, 120.07, marks=slow),
        pytest.param({"footprint": FOOTPRINT}, 121.92, marks=slow),
    ],
)
def test_it_follows_the_choice_of_beam(changes, angle):
    done = results(NAME, changes)
    assert done.value("angle") == pytest.approx(angle, abs=0.006)
    assert agreement(done) == ["Agrees"] * 2


@slow
def test_a_country_under_a_southern_uneven_arc():
    orbit = {"apogee_lon_deg": 170, "arg_perigee_deg": 100, "start_hours": -2.5, "gso_lon_deg": 156}
    done = results(NAME, orbit | {"footprint": [["PNG"]], "antenna": "S465", "freq_ghz": 4})
    assert -12 < done.value("es_lat") < 0
    assert -2.5 <= done.value("hours") <= 5.5
    assert agreement(done) == ["Agrees"] * 2


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"footprint": []}, "Footprint is empty"),
        pytest.param({"beam": "shapd"}, "one of: global, shaped", marks=slow),
        pytest.param(PASTED_GXT | {"contour_db": -3}, "-4", marks=slow),
        pytest.param({"gxt_beam": "K1"}, "needs its contour", marks=slow),
    ],
)
def test_a_doubtful_beam_is_never_taken_for_a_global_one(changes, words):
    done = results(NAME, changes)
    assert (done.value("angle"), done.value("verdict"), done.problems) == ("", "", [])
    assert words in done.value("status")
