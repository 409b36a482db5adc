"""Checks that every function of a public module is safe to call from a user's own Python code."""

import inspect
from typing import NamedTuple

import numpy as np
import pytest

from orbstat_xl.errors import WrongKind

WRONG_VALUES = {
    "text": "wrong",
    "None": None,
    "a dict": {1: 2},
    "a masked array": np.ma.array([10.0, 20.0, 30.0], mask=[False, True, False]),
    "another class": object(),
}


class Call(NamedTuple):
    """A valid call with single numbers, which gives a value to every parameter."""

    function: object
    arguments: tuple
    free_text: tuple[str, ...] = ()
    """The parameters that accept any text."""


def call(function, *arguments, free_text=()):
    """Return a valid call as a parameter of a test, named after its function."""
    return pytest.param(Call(function, arguments, free_text), id=function.__qualname__)


def assert_all_called(module, calls, but=()):
    """Assert that each function in the module's `__all__` is among the calls."""
    functions = {name for name in module.__all__ if inspect.isfunction(getattr(module, name))}
    assert functions - {parameter.id for parameter in calls} == set(but)


def assert_python_scalars(result):
    """Assert that no single number in a result, or in its fields, is a numpy object."""
    if isinstance(result, tuple | list):
        for item in result:
            assert_python_scalars(item)
    elif isinstance(result, np.ndarray | np.generic):
        assert result.ndim > 0, repr(result)


def assert_wrong_types_refused(valid):
    """Assert that WrongKind is raised when any one argument is replaced by a wrong type."""
    parameters = inspect.signature(valid.function).parameters.values()
    for position, (parameter, _) in enumerate(zip(parameters, valid.arguments, strict=True)):
        for kind, wrong in WRONG_VALUES.items():
            if kind == "None" and parameter.default is None:
                continue
            if kind == "text" and parameter.name in valid.free_text:
                continue
            arguments = [*valid.arguments[:position], wrong, *valid.arguments[position + 1 :]]
            with pytest.raises(WrongKind):  # noqa: PT012
                valid.function(*arguments)
                pytest.fail(f"{parameter.name} accepted {kind}")
