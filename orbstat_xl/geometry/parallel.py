"""Running independent calculations on several processor cores."""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

_T = TypeVar("_T")
_R = TypeVar("_R")

MAX_THREADS = 4
"""Threads run together only inside numpy, and take turns between its calls. More of them would
mostly wait for each other, and each one needs its own memory."""


def map_in_threads(function: Callable[[_T], _R], items: Sequence[_T]) -> list[_R]:
    """Return the result of a function for each item, in the order of the items.

    The calls must not affect each other. The results then do not depend on the number of cores. If
    some calls raise an exception, that of the earliest item is raised. Threads save time only if
    the function spends most of it in numpy, on arrays of some thousands of elements.
    """
    thread_count = min(len(items), available_cores(), MAX_THREADS)
    if thread_count <= 1:
        return [function(item) for item in items]
    with ThreadPoolExecutor(thread_count) as executor:
        return list(executor.map(function, items))


def available_cores() -> int:
    """Return the number of cores on which this process may run."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
