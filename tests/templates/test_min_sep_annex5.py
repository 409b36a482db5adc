import pytest

from tests.published.s1713 import FOOTPRINT
from tests.templates.forms import results


@pytest.mark.parametrize(
    ("changes", "angle"),
    [
        ({}, 121.92),
        ({"beam": "Global"}, 120.07),
        ({"footprint": [[f"p{n}={x};{y}"] for n, (x, y) in enumerate(FOOTPRINT, 1)]}, 121.92),
        ({"footprint": []}, ""),
        ({"apogee_lon_deg": None}, ""),
    ],
)
def test_annex_5_follows_the_choice_of_beam(changes, angle):
    found = results("MinSepAnnex5", changes).value("angle")
    assert found == (angle and pytest.approx(angle, abs=0.006))


def test_a_mistyped_choice_of_beam_gives_no_angle():
    assert results("MinSepAnnex5", {"beam": "shapd"}).value("angle").code == "#VALUE!"
