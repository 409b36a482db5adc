"""Single values, as people type and paste them."""

import datetime

import pytest

from orbstat_xl import udfs
from orbstat_xl.errors import Refusal
from orbstat_xl.itu.quantities import (
    ALTITUDE,
    EIRP_DENSITY,
    FREQUENCY,
    INCLINATION,
    LATITUDE,
    LONGITUDE,
)
from orbstat_xl.sheet.arguments import Number, Word
from orbstat_xl.sheet.registry import FUNCTIONS
from tests.support import assert_refused


def read(text, quantity):
    try:
        return Number("x", "", quantity).read(text, {})
    except Refusal as refusal:
        return f"{refusal.code} {refusal}"


@pytest.mark.parametrize(
    ("text", "quantity", "expected"),
    [
        *((f"35{space}970", ALTITUDE, 35970) for space in " \u00a0\u202f\u2009\u2007\u3000'"),
        ("44 640,5", ALTITUDE, 44640.5),
        ("44,640.5", ALTITUDE, 44640.5),
        ("44.640,5", ALTITUDE, 44640.5),
        ("\ufeff780 km\n", ALTITUDE, 780),
        ("７８０", ALTITUDE, 780),
        ("٧٨٠", ALTITUDE, 780),
        ("1,4E3", ALTITUDE, 1400),
        ("−3,5", LATITUDE, -3.5),
        ("– 3.5", LATITUDE, -3.5),
        ("38°30'N", LATITUDE, 38.5),
        ("38° 30′ 36″ S", LATITUDE, -38.51),
        ("-0°30'", LATITUDE, -0.5),
        ("43 W", LONGITUDE, -43),
        ("E135", LONGITUDE, 135),
        ("135,125", LONGITUDE, 135.125),
        ("63.4°", INCLINATION, 63.4),
        ("63,435", INCLINATION, 63.435),
        ("２．２５ＧＨｚ", FREQUENCY, 2.25),
        ("-21 dBW/Hz", EIRP_DENSITY, -21),
    ],
)
def test_typed_numbers(text, quantity, expected):
    assert read(text, quantity) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("value", "quantity", "code", "fragment"),
    [
        ("780 m", ALTITUDE, "#VALUE!", "must be in km"),
        ("2250 MHz", FREQUENCY, "#VALUE!", "must be in GHz"),
        ("35,970", ALTITUDE, "#VALUE!", "35.97 or 35970"),
        ("1.414", ALTITUDE, "#VALUE!", "1.414 or 1414"),
        ("78 0", ALTITUDE, "#VALUE!", "not a number"),
        ("10²", ALTITUDE, "#VALUE!", "x is"),
        ("1/2", ALTITUDE, "#VALUE!", "not a number"),
        ("nan", ALTITUDE, "#VALUE!", "not a number"),
        ("n/a", LONGITUDE, "#VALUE!", "not a number"),
        ("43 W", LATITUDE, "#VALUE!", "swapped"),
        ("-43 W", LONGITUDE, "#VALUE!", "either a sign"),
        ("38°75'", LATITUDE, "#VALUE!", "not a number"),
        (True, ALTITUDE, "#VALUE!", "TRUE"),
        (datetime.datetime(2026, 5, 3), ALTITUDE, "#VALUE!", "a date"),
        (None, LATITUDE, "#VALUE!", "blank"),
        (" \u00a0", LATITUDE, "#VALUE!", "blank"),
        (135, LATITUDE, "#NUM!", "swapped"),
        (2250, FREQUENCY, "#NUM!", "MHz"),
        (780_000, ALTITUDE, "#NUM!", "metres"),
        (float("inf"), LONGITUDE, "#NUM!", "x is"),
        ("#DIV/0!", ALTITUDE, "#DIV/0!", "holds the error"),
        (-2146826243, ALTITUDE, "#SPILL!", "holds the error"),
    ],
)
def test_what_cannot_be_read_is_refused(value, quantity, code, fragment):
    assert_refused(read(value, quantity), code, fragment)


@pytest.mark.parametrize(
    ("typed", "word"), [(" DEG ", "deg"), ("hours", "h"), ("Exact", "exact"), ("ES lat", "es_lat")]
)
def test_typed_words(typed, word):
    assert Word("x", "", dict.fromkeys(["deg", "h", "exact", "es_lat"], "")).read(typed, {}) == word


def test_a_pasted_row_of_table_1_gives_the_clean_result():
    pasted = udfs.MINSEP_HEO(
        "44 640,5", "26 931,5 km", "42,5°", "−3", " Hours ", "", "108 W", "0,21"
    )
    assert pasted == udfs.MINSEP_HEO(44640.5, 26931.5, 42.5, 3, "h", None, -108, 0.21)


def changed(name, argument, value):
    function = FUNCTIONS[name]
    values = dict(
        zip((each.name for each in function.arguments), function.example.arguments, strict=False)
    )
    if (name, argument) == ("AREA_PROB", "arg_perigee_deg"):
        values |= {"method": "exact", "perigee_km": 1000}
    return getattr(udfs, name)(**values | {argument: value(values.get(argument) or 0)})


NUMBERS = [
    (function.name, each)
    for function in FUNCTIONS.values()
    for each in function.arguments
    if isinstance(each, Number)
]


@pytest.mark.parametrize(
    ("name", "argument"), [(name, each.name) for name, each in NUMBERS if each.quantity.any_turn]
)
def test_every_longitude_and_azimuth_may_be_in_any_turn(name, argument):
    results = [
        changed(name, argument, lambda x, turn=turn: x + 20 + turn) for turn in (0, 360, -360)
    ]
    first, *others = (each[0][0] if isinstance(each, list) else each for each in results)
    assert not isinstance(first, str)
    assert others == pytest.approx([first] * 2, rel=1e-6)


@pytest.mark.parametrize(
    ("name", "argument"),
    [
        (name, each.name)
        for name, each in NUMBERS
        if each.name in ("inclination_deg", "off_axis_deg")
    ],
)
def test_0_and_180_degrees_are_handled_by_every_function(name, argument):
    for angle in (0, 180):
        result = changed(name, argument, lambda _, angle=angle: angle)
        assert "internal fault" not in str(result)
        assert not str(result).startswith("#VALUE!")
