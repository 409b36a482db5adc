"""Adapters that fit the methods of `itu/` to a declaration, so that declarations need no logic.

A declaration's `compute` and `warn` are called with all of the function's arguments, by name.
"""

import inspect
import operator
from collections.abc import Callable, Mapping
from typing import TypeVar

_T = TypeVar("_T")
_R = TypeVar("_R")


def compose(build: Callable[..., _T], method: Callable[..., _R]) -> Callable[..., _R]:
    """Return a function that calls `build`, and passes its result to `method` as first argument.

    `build` gets the keyword arguments that it has parameters for, and `method` gets the others. For
    example, `build` may make an orbit from its altitudes, and `method` search along that orbit.
    """
    build_names = inspect.signature(build).parameters

    def compute(**arguments: object) -> _R:
        for_build = {name: arguments.pop(name) for name in build_names if name in arguments}
        return method(build(**for_build), **arguments)

    return compute


def select_output(
    method: Callable[..., object], fields: Mapping[str, str]
) -> Callable[..., object]:
    """Return a function that calls `method`, and returns the attribute that `output` chooses.

    `fields` gives the name of an attribute of the result for each `output` word. A name may be
    dotted, as in "geometry.angle_deg". The attribute may be a property that raises a Refusal.
    """

    def compute(output: str, **arguments: object) -> object:
        return operator.attrgetter(fields[output])(method(**arguments))

    return compute


def ignore_extra_kwargs(method: Callable[..., _R]) -> Callable[..., _R]:
    """Return a function that calls `method` with only the keyword arguments that it declares."""
    names = inspect.signature(method).parameters

    def compute(**arguments: object) -> _R:
        return method(**{name: arguments[name] for name in names if name in arguments})

    return compute
