"""Formulas, Python calls and commands written against a release keep working."""

import copy

import pytest

from orbstat_xl.recalc import evaluate
from orbstat_xl.sheet.declaration import Example
from tests.released import RELEASES, interface

every_release = pytest.mark.parametrize("release", RELEASES.values(), ids=RELEASES)


@pytest.fixture(scope="module")
def today():
    return interface.describe()


@every_release
def test_nothing_is_renamed_moved_or_removed(release, today):
    assert interface.breaks(release, today) == []


@every_release
def test_released_formulas_give_their_values(release):
    for formula, expected, tolerance in release["examples"]:
        [[value]], _ = evaluate(formula)
        assert Example((), expected, tolerance, "").accepts(value), formula


DAMAGE = {
    "MINSEP_HEO is gone": lambda x: x["functions"].pop("MINSEP_HEO"),
    "renamed, moved or removed": lambda x: x["functions"]["PFD_AGG"].reverse(),
    "default of arc_unit": lambda x: x["functions"]["MINSEP_HEO"][4].update(default="h"),
    "word km of arc_unit": lambda x: x["functions"]["MINSEP_HEO"][4]["words"].remove("km"),
    "new x is required": lambda x: x["functions"]["SLANT_RANGE"].append(
        {"name": "x", "default": interface.REQUIRED}
    ),
    "heo_orbit: an argument": lambda x: x["python"]["orbstat_xl.itu.s1713.heo_orbit"].pop(0),
    "recalc: an argument": lambda x: x["commands"]["recalc"]["flags"].pop("--values"),
    "SelfTest: verdict is gone": lambda x: x["templates"]["SelfTest"].remove("verdict"),
}


@pytest.mark.parametrize("words", DAMAGE)
def test_each_kind_of_break_is_noticed(words):
    damaged = copy.deepcopy(RELEASES["0.1.0"])
    DAMAGE[words](damaged)
    assert any(words in found for found in interface.breaks(RELEASES["0.1.0"], damaged))
