"""A bounded memory of results, so that a search runs once however many cells ask about it."""

import functools
from collections.abc import Callable
from typing import Any, NamedTuple, ParamSpec, TypeVar

import numpy as np

from orbstat_xl.errors import Refusal

_P = ParamSpec("_P")
_R = TypeVar("_R")
_clearers: list[Callable[[], None]] = []


class _Column(NamedTuple):
    """A 1-D array of floats, in a form that can be a key."""

    content: bytes


def _key(value: Any) -> Any:
    return _Column(value.astype(float).tobytes()) if isinstance(value, np.ndarray) else value


def _value(key: Any) -> Any:
    return np.frombuffer(key.content) if isinstance(key, _Column) else key


def cached(function: Callable[_P, _R], size: int = 1024) -> Callable[_P, _R]:
    """The function, remembering its last `size` results and refusals.

    Arguments are 1-D arrays or hashable. A table's value is, and is the same for the same cells.
    """

    @functools.lru_cache(maxsize=size)
    def outcome(*args: Any, **kwargs: Any) -> _R | Refusal:
        try:
            return function(*map(_value, args), **{name: _value(kwargs[name]) for name in kwargs})
        except Refusal as refusal:
            return refusal.with_traceback(None)

    @functools.wraps(function)
    def wrapper(*args: Any, **kwargs: Any) -> _R:
        found = outcome(*map(_key, args), **{name: _key(kwargs[name]) for name in sorted(kwargs)})
        if isinstance(found, Refusal):
            raise found.with_traceback(None)
        return found

    _clearers.append(outcome.cache_clear)
    return wrapper


def clear_caches() -> None:
    """Forget every remembered result."""
    for clear in _clearers:
        clear()
