"""How long work tells the user what it is doing."""

import contextlib
import sys
import threading
from collections.abc import Callable, Iterator
from typing import TypeAlias

Progress: TypeAlias = Callable[[str], None]
"""Takes a short line, such as "Reading the files…", which replaces the line before it."""

_QUIET_START_S = 2.0
"""A command that ends sooner than this shows no progress."""

_REDRAW_INTERVAL_S = 0.25


def no_progress(line: str) -> None:
    """Ignore a line of progress."""


def counting_formulas(progress: Progress) -> Callable[[int, int], None]:
    """Return a callback for `recalculate` that reports how many formulas are done."""
    return lambda done, total: progress(f"Calculated {done} of {total} formulas…")


@contextlib.contextmanager
def progress_on_terminal() -> Iterator[Progress]:
    """Show the latest line of progress on the terminal, and erase it when the work ends.

    A thread writes the line, because one step of the work can take seconds. Nothing is shown if
    the standard error stream is not a terminal.
    """
    latest_line, finished = "Starting…", threading.Event()

    def note(line: str) -> None:
        nonlocal latest_line
        latest_line = line

    def display() -> None:
        if not sys.stderr.isatty() or finished.wait(_QUIET_START_S):
            return
        width = 0
        while not finished.is_set():
            width = max(width, len(latest_line))
            print(f"\r{latest_line:{width}}", end="", file=sys.stderr, flush=True)
            finished.wait(_REDRAW_INTERVAL_S)
        print(f"\r{' ' * width}\r", end="", file=sys.stderr, flush=True)

    writer = threading.Thread(target=display)
    writer.start()
    try:
        yield note
    finally:
        finished.set()
        writer.join()
