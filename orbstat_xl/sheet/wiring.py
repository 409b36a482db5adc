"""Joining methods into a `compute` or a `warn`, so that declarations need no logic."""

import inspect
import operator
from collections.abc import Callable, Mapping
from typing import TypeVar

_T = TypeVar("_T")
_R = TypeVar("_R")


def on(build: Callable[..., _T], method: Callable[..., _R]) -> Callable[..., _R]:
    """`method`, with its first argument made by `build` from the arguments that `build` names."""
    names = inspect.signature(build).parameters

    def compute(**arguments: object) -> _R:
        own = {name: arguments.pop(name) for name in names if name in arguments}
        return method(build(**own), **arguments)

    return compute


def pick(method: Callable[..., object], fields: Mapping[str, str]) -> Callable[..., object]:
    """The attribute of `method`'s result that `fields` gives for the `output` word.

    An attribute may be dotted, and may be a property that refuses.
    """

    def compute(output: str, **arguments: object) -> object:
        return operator.attrgetter(fields[output])(method(**arguments))

    return compute


def taking(method: Callable[..., _R]) -> Callable[..., _R]:
    """`method`, given only the arguments that it names."""
    names = inspect.signature(method).parameters
    return lambda **arguments: method(**{key: arguments[key] for key in names if key in arguments})
