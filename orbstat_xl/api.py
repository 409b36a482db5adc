"""The decorator that makes a function safe to call from a user's own Python code."""

import dataclasses
import functools
import inspect
import reprlib
import types
import typing
from collections.abc import Callable, Iterable, Sequence
from typing import Any, ParamSpec, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from orbstat_xl.errors import WrongKind

_P = ParamSpec("_P")
_R = TypeVar("_R")

_Check = Callable[[str, Any], Any]
"""Takes an argument's name and value, and returns the value to use or raises WrongKind."""


def public(function: Callable[_P, _R]) -> Callable[_P, _R]:
    """Decorate a function or a method of the public API.

    Each argument is checked against its annotation, so a wrong type raises WrongKind at once. A
    list becomes an array where arrays are taken. In the result, and in its fields, each single
    number becomes a Python scalar.
    """
    parameters = inspect.signature(function).parameters.values()
    names = [each.name for each in parameters if each.kind is each.POSITIONAL_OR_KEYWORD]
    rest = next((each.name for each in parameters if each.kind is each.VAR_POSITIONAL), "")

    @functools.cache  # An annotation may name a class that is defined after the function.
    def checks() -> dict[str, _Check]:
        hints = typing.get_type_hints(inspect.unwrap(function))
        return {name: check for name in hints if (check := _check_for(hints[name]))}

    def checked(name: str, value: Any) -> Any:
        check = checks().get(name)
        return check(name, value) if check else value

    @functools.wraps(function)
    def wrapper(*args: Any, **kwargs: Any) -> Any:
        positional = [*map(checked, names, args), *(checked(rest, x) for x in args[len(names) :])]
        named = {name: checked(name, value) for name, value in kwargs.items()}
        call: Callable[..., _R] = function
        return python_scalars(call(*positional, **named))

    return wrapper


def python_scalars(result: Any) -> Any:
    """Return a result with a Python scalar in place of each numpy scalar or 0-d array in it."""
    if isinstance(result, np.ndarray | np.generic):
        return result if result.ndim else result.item()
    if isinstance(result, tuple | list):
        items = [python_scalars(item) for item in result]
        if all(new is old for new, old in zip(items, result, strict=True)):
            return result
        return type(result)(*items) if hasattr(result, "_fields") else type(result)(items)
    if dataclasses.is_dataclass(result) and not isinstance(result, type):
        fields = (field.name for field in dataclasses.fields(result) if field.init)
        values = {name: getattr(result, name) for name in fields}
        scalars = {name: x.item() for name, x in values.items() if _is_numpy_scalar(x)}
        return dataclasses.replace(result, **scalars) if scalars else result
    return result


def as_numbers(name: str, value: object, allow_array: bool = True) -> Any:
    """Return an argument as one float, or as an array of floats. Anything else raises WrongKind."""
    if np.ma.is_masked(value):
        raise WrongKind(f"{name} has masked elements: fill them, or leave them out.")
    try:
        array = np.asarray(value)
    except ValueError:
        raise WrongKind(f"{name} has rows of different lengths: give a regular array.") from None
    if array.dtype.kind not in "fiu":
        wanted = "a number or an array of numbers" if allow_array else "a number"
        raise WrongKind(f"{name} is {reprlib.repr(value)}, but it must be {wanted}.")
    if array.ndim and not allow_array:
        raise WrongKind(f"{name} is an array, but it must be one number: loop over the values.")
    return array.astype(float, copy=False) if array.ndim else float(array)


def _is_numpy_scalar(value: object) -> bool:
    return isinstance(value, np.ndarray | np.generic) and value.ndim == 0


def _check_for(annotation: Any) -> _Check | None:
    """Return the check for an annotation, or None if it is too loose to check."""
    is_union = typing.get_origin(annotation) in (typing.Union, types.UnionType)
    options = set(typing.get_args(annotation)) if is_union else {annotation}
    is_optional = type(None) in options
    options.discard(type(None))
    check = _check_for_options(options)
    if check is None or not is_optional:
        return check
    return lambda name, value: None if value is None else check(name, value)


def _check_for_options(options: set[Any]) -> _Check | None:
    """Return the check that a value is of one of these types."""
    classes = {typing.get_origin(option) or option for option in options}
    if options >= set(typing.get_args(ArrayLike)):
        return as_numbers
    if classes <= {float, int, np.ndarray}:
        return functools.partial(_check_numbers, classes)
    if classes <= {Sequence, Iterable, list} and len(options) == 1:
        [item_type] = typing.get_args(next(iter(options))) or [Any]
        return functools.partial(_check_items, _check_for(item_type))
    if all(isinstance(each, type) and each is not Any for each in classes):
        return functools.partial(_check_class, tuple(classes))
    return None


def _check_numbers(classes: set[Any], name: str, value: Any) -> Any:
    """Return an argument as a float or an array, as its annotation asks, or raise WrongKind.

    `classes` are the types that the annotation allows, among float, int and ndarray. `name` is the
    argument's name, for the message. A value for an argument of the type int is checked, but not
    converted.
    """
    is_array_only = classes == {np.ndarray}
    if type(value) is (np.ndarray if is_array_only else float):
        return value  # An array of indices or of flags keeps its type.
    numbers = as_numbers(name, value, allow_array=np.ndarray in classes)
    if is_array_only:
        return np.asarray(numbers)
    return value if classes == {int} else numbers


def _check_items(check: _Check | None, name: str, value: Any) -> Any:
    """Return an argument as a sequence, after applying `check` to each item, or raise WrongKind.

    A text is refused, although Python could iterate over it. With no `check`, any item is accepted.
    """
    if isinstance(value, str) or not isinstance(value, Iterable):
        raise WrongKind(f"{name} is {reprlib.repr(value)}, but it must be a list.")
    items = value if isinstance(value, Sequence) else list(value)
    if check:
        for item in items:
            check(f"An item of {name}", item)
    return items


def _check_class(classes: tuple[type, ...], name: str, value: Any) -> Any:
    """Return an argument unchanged if it is of one of these classes, or raise WrongKind."""
    if not isinstance(value, classes):
        wanted = " or ".join(sorted(each.__name__ for each in classes))
        raise WrongKind(f"{name} is {reprlib.repr(value)}, but it must be of the type {wanted}.")
    return value
