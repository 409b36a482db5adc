"""A cache of recent results, so that a search runs once however many cells ask for its results."""

import functools
import hashlib
import pickle
from collections.abc import Callable, Hashable
from typing import Any, NamedTuple, ParamSpec, TypeVar

import numpy as np

from orbstat_xl.errors import Refusal

_P = ParamSpec("_P")
_R = TypeVar("_R")
_K = TypeVar("_K", bound=Hashable)
_V = TypeVar("_V")

_DEFAULT_SIZE = 1024
"""Results kept for each function. This covers a sheet of a thousand rows, each with its own search.

A function whose results take much memory should ask for a smaller size.
"""

_clear_functions: list[Callable[[], None]] = []


class _ArrayKey(NamedTuple):
    """The contents of a 1-D array of floats. Unlike the array, this can be a dictionary key."""

    content: bytes


def cached(function: Callable[_P, _R], size: int = _DEFAULT_SIZE) -> Callable[_P, _R]:
    """Return `function` with a cache of its `size` most recently used results.

    A Refusal is cached too, and is raised again. Each argument must be hashable, or a 1-D array of
    numbers. The value of a table argument is hashable, and is the same for the same cells.
    """

    @functools.lru_cache(maxsize=size)
    def result_or_refusal(*keys: Any, **named_keys: Any) -> _R | Refusal:
        named_values = {name: _from_key(key) for name, key in named_keys.items()}
        try:
            return function(*map(_from_key, keys), **named_values)
        except Refusal as refusal:
            return refusal.with_traceback(None)  # A traceback would keep the call's arrays alive.

    @functools.wraps(function)
    def wrapper(*args: Any, **kwargs: Any) -> _R:
        named_keys = {name: _to_key(kwargs[name]) for name in sorted(kwargs)}
        result = result_or_refusal(*map(_to_key, args), **named_keys)
        if isinstance(result, Refusal):
            raise result.with_traceback(None)
        return result

    _clear_functions.append(result_or_refusal.cache_clear)
    return wrapper


def cached_by_content(function: Callable[[_K, _V], _R], size: int) -> Callable[[_K, _V], _R]:
    """Return a function of a key and some data, with a cache of its `size` most recent results.

    The data may be large, and need not be hashable. It is recognised by a digest of its values and
    their types, so TRUE differs from 1, and the cache keeps no copy of it.
    """

    @functools.lru_cache(maxsize=size)
    def slot_for(key: _K, digest: bytes) -> list[_R]:
        """Return the list that holds the result for these arguments, once it has been computed."""
        return []

    def wrapper(key: _K, data: _V) -> _R:
        try:
            digest = hashlib.blake2b(pickle.dumps(data)).digest()
        except (pickle.PicklingError, TypeError, AttributeError):  # No cell holds such an object.
            return function(key, data)
        slot = slot_for(key, digest)
        if not slot:
            slot.append(function(key, data))
        return slot[0]

    _clear_functions.append(slot_for.cache_clear)
    return wrapper


def clear_caches() -> None:
    """Empty the cache of every function that this module has wrapped."""
    for clear in _clear_functions:
        clear()


def _to_key(value: Any) -> Any:
    """Return an argument in a hashable form. Only an array needs converting."""
    return _ArrayKey(value.astype(float).tobytes()) if isinstance(value, np.ndarray) else value


def _from_key(key: Any) -> Any:
    """Return the argument from which a cache key was made."""
    return np.frombuffer(key.content) if isinstance(key, _ArrayKey) else key
