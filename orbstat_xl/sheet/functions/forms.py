"""The declarations of ORB_NUMBER and ORB_JOIN, which help to build a form in a worksheet."""

from orbstat_xl.itu.quantities import ANGLE, Quantity
from orbstat_xl.sheet import forms
from orbstat_xl.sheet.arguments import Argument, Number
from orbstat_xl.sheet.declaration import Example, Function, Mode

TITLE = "Tools for forms"

_ANY_NUMBER = Quantity("", -1e300, 1e300)

FUNCTIONS = (
    Function(
        "ORB_NUMBER",
        'The number that these functions read from a cell, which may hold "1 414 km" or "3:00".',
        "orbstat_xl",
        (
            forms.ValueOrTime("value", "The cell to read"),
            Argument("unit", "The unit wanted, such as km, deg or h", if_blank="none"),
            Number("low", "The minimum value allowed", _ANY_NUMBER, default=ANGLE.low),
            Number("high", "The maximum value allowed", _ANY_NUMBER, default=ANGLE.high),
        ),
        forms.number,
        Example(("3:30", "h"), 3.5, 1e-12, "30 minutes are half an hour"),
        Mode.EACH,
    ),
    Function(
        "ORB_JOIN",
        "Joins many results into one text, with the same number of characters for each. Other "
        "cells can then read them with MID. Numbers keep 7 digits, and are 0 below 1E-12.",
        "orbstat_xl",
        (
            Argument("cells", "A range, or a call that gives many results"),
            forms.WIDTH,
            forms.FIRST,
            forms.COUNT,
        ),
        forms.join,
        Example(([["a"], [0.25], [7]], 6), "a     25E-2 7", 0, "by its definition"),
        Mode.RAW,
    ),
)
