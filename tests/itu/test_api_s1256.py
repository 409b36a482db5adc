"""The public functions of S.1256, as they are called from Python."""

import inspect
import math

import numpy as np
import pytest

from orbstat_xl.errors import NoAnswer, OutOfRange, WrongKind
from orbstat_xl.itu import s1256
from orbstat_xl.itu.profiles import Profile
from tests.itu.pfd_systems import PATTERN
from tests.oracles.s1256 import listed, literal_pfd

LAYOUT = (1414, 52, 3, 4, 10)
SHELL = s1256.planes_shell(*LAYOUT)
PROFILE = Profile(*np.transpose(PATTERN))
CALLS = {
    "max_pfd": (SHELL, 0, PROFILE, 5, 10),
    "max_pfd_of_shells": ([SHELL], 0, PROFILE, 5, 10),
    "pfd_at": (SHELL, 0, PROFILE, 100, 20, 3),
    "pfd_of_shells_at": ([SHELL], 0, PROFILE, 100, 20, 3),
    "planes_shell": (*LAYOUT, 40),
    "power_sum_db": ([-170, -171],),
    "require_count": (48,),
    "shells_of": (listed(*LAYOUT), 1),
}
WRONG_VALUES = {
    "text": "12",
    "None": None,
    "dict": {"a": 1},
    "masked": np.ma.array([1.0, 2.0], mask=[True, False]),
    "object": object(),
}


def test_every_public_function_is_called_here():
    assert set(CALLS) == {x for x in s1256.__all__ if inspect.isfunction(getattr(s1256, x))}


def test_single_numbers_give_python_scalars():
    results = {name: getattr(s1256, name)(*arguments) for name, arguments in CALLS.items()}
    assert {type(results[x]) for x in ("pfd_at", "pfd_of_shells_at", "power_sum_db")} == {float}
    for peak in (results["max_pfd"], *results["max_pfd_of_shells"], s1256.max_pfd(SHELL, 0, 0)):
        assert [type(field) for field in peak] == [float] * 5 + [int]
    for shell in (results["planes_shell"], *results["shells_of"]):
        figures = shell.semi_major_km, shell.phase_span, shell.node_span, shell.period_s
        assert {type(figure) for figure in figures} == {float}


@pytest.mark.parametrize("wrong", WRONG_VALUES.values(), ids=WRONG_VALUES)
@pytest.mark.parametrize("name", CALLS)
def test_a_wrong_type_raises_wrong_kind(name, wrong):
    function, arguments = getattr(s1256, name), CALLS[name]
    for index, parameter in enumerate(inspect.signature(function).parameters.values()):
        if wrong is None and parameter.default is None:
            continue
        with pytest.raises(WrongKind, match=parameter.name):
            function(*arguments[:index], wrong, *arguments[index + 1 :])


def test_one_gain_serves_as_a_pattern_as_it_does_in_a_cell():
    one_satellite = s1256.planes_shell(1414, 52, 1, 1, 0)
    nearest_db = -10 * math.log10(4 * math.pi * 34_372e3**2)
    peak = s1256.max_pfd(one_satellite, 0, 0)
    assert peak.pfd == pytest.approx(nearest_db, abs=1e-4)
    assert nearest_db <= peak.upper_bound == peak.ceiling
    assert s1256.pfd_at(one_satellite, -1, 3.5, 0, 0, 0) == pytest.approx(nearest_db + 2.5)
    with pytest.raises(OutOfRange, match="pattern is 1000"):
        s1256.max_pfd(one_satellite, 0, 1000)
    with pytest.raises(WrongKind, match="pattern"):
        s1256.max_pfd(one_satellite, 0, True)


@pytest.mark.parametrize("apogee_km", [1414, 3000])
def test_the_pfd_at_a_geometry_takes_arrays(apogee_km):
    satellites = [[apogee_km, *row[1:]] for row in listed(*LAYOUT)]
    [shell] = s1256.shells_of(satellites)
    time_s, delta_raan_deg = np.linspace(0, 9000, 1500)[:, None], [0, 70, 200]
    expected = literal_pfd(satellites, PATTERN, *np.broadcast_arrays(time_s, delta_raan_deg, -4))
    found = s1256.pfd_at(shell, [0, 1, 2], PROFILE, time_s, delta_raan_deg, -4)
    assert found == pytest.approx(expected + np.array([0, 1, 2]), abs=1e-6)
    assert s1256.pfd_at(shell, 0, PROFILE, [], 0, 0).shape == (0,)


def test_arrays_are_refused_as_single_numbers_are():
    one_satellite = s1256.planes_shell(1414, 52, 1, 1, 0)
    with pytest.raises(NoAnswer, match="hides") as refusal:
        s1256.pfd_at(one_satellite, 0, 0, 0, [0, 180], 0)
    assert refusal.value.mask.tolist() == [False, True]
    with pytest.raises(OutOfRange, match="also needs"):
        s1256.pfd_at(one_satellite, 0, Profile([100, 180], [0, 0]), 0, [0, 100], 0)
    with pytest.raises(WrongKind, match="broadcast"):
        s1256.pfd_at(one_satellite, 0, 0, [0, 1, 2], [0, 1], 0)


def test_a_system_with_no_satellites_is_refused():
    with pytest.raises(WrongKind, match="no rows"):
        s1256.shells_of(np.empty((0, 6)))
    with pytest.raises(WrongKind, match="empty"):
        s1256.max_pfd_of_shells([], 0, 0)
    with pytest.raises(WrongKind, match="empty"):
        s1256.pfd_of_shells_at([], 0, 0, 0, 0, 0)
