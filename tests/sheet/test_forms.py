"""ORB_NUMBER and ORB_JOIN."""

import datetime

import pytest

from orbstat_xl import udfs
from tests.support import assert_refused, column


@pytest.mark.parametrize(
    ("given", "number"),
    [
        (("1 414,5 km", "km"), 1414.5),
        (("63,435", "deg", 0, 180), 63.435),
        (("76°30' W", "deg"), -76.5),
        ((datetime.timedelta(hours=3), "h"), 3),
        (("0,1 %", "%", 0, 100), 0.1),
        ((7,), 7),
    ],
)
def test_a_cell_is_read_as_an_argument_reads_it(given, number):
    assert udfs.ORB_NUMBER(*given) == number


def test_a_doubtful_number_is_refused():
    assert_refused(udfs.ORB_NUMBER("1,414", "km"), "#VALUE!", "1.414 or 1414")
    assert_refused(udfs.ORB_NUMBER(101, "%", 0, 100), "#NUM!", "from 0 to 100")


def test_joined_numbers_keep_seven_digits_and_have_no_decimal_separator():
    numbers = [0, -0.0, 1 / 3, -179.999999, 1234567890, -1.2345678e300, 2.5e-5]
    text = udfs.ORB_JOIN(column(numbers))
    assert set(text) <= set("0123456789E- ")
    items = [float(text[start : start + 14]) for start in range(0, len(text), 14)]
    assert items == pytest.approx(numbers, rel=5e-7, abs=0)


def test_rounding_noise_is_joined_as_zero():
    assert udfs.ORB_JOIN(-3e-15) == "0"


def test_an_error_or_a_blank_keeps_its_place():
    assert udfs.ORB_JOIN([["#N/A no answer", None], ["Côte", 1]], 6) == "(#N/A)      Côte  1"


def test_nothing_is_cut_short():
    assert_refused(udfs.ORB_JOIN("Italy", 4), "#NUM!", "a width of 5")
    assert_refused(udfs.ORB_JOIN(column(range(3000))), "#NUM!", "2340 results")
