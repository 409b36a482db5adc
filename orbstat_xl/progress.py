"""How long work tells the user what it is doing."""

from collections.abc import Callable
from typing import TypeAlias

Progress: TypeAlias = Callable[[str], None]
"""Takes a short line, such as "Reading the files…", which replaces the line before it."""


def no_progress(line: str) -> None:
    """Ignore a line of progress."""


def counting_formulas(progress: Progress) -> Callable[[int, int], None]:
    """Return a callback for `recalculate` that reports how many formulas are done."""
    return lambda done, total: progress(f"Calculated {done} of {total} formulas…")
