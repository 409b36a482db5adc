import pytest

from tests.templates.forms import results


def test_the_chain_of_s1257_in_closed_form():
    link = {"link_a_wanted": 0, "link_a_eirp": 0, "link_a_limit": 21, "link_a_gain": 50}
    done = results("VisibilityS1257", link)
    assert done.value("link_a_angle") == pytest.approx(1)  # so the area is Table 1's own 2°
    assert done.value("link_a_itu") == pytest.approx(0.219, rel=0.005)
