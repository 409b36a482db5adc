"""The process that calculates the worksheet functions for Calc, whose own Python has no numpy.

It reads and writes one JSON value on each line. It first writes its release. Then it writes one
result for each request `[name, arguments]`. A cell error is written as `{"error": code}`. The
process ends when its input is closed, so it never outlives Calc.

The names "menu start" and "menu reply" run a command of the ITU-R menu (`hosts.actions.session`).

Installed extensions contain this module's name, so do not move or rename it.
"""

import json
import os
import queue
import sys
import threading
from typing import Any

from orbstat_xl import __version__
from orbstat_xl.hosts.actions import session
from orbstat_xl.sheet.arguments import Word
from orbstat_xl.sheet.calling import call
from orbstat_xl.sheet.declaration import Function
from orbstat_xl.sheet.reading.cells import error_code
from orbstat_xl.sheet.registry import DIAGNOSTICS, FUNCTIONS


def answer(name: str, arguments: list[Any]) -> list[Any]:
    """Return the reply to one request: the menu's next request, or a function's result."""
    if name == "menu start":
        return session.start(*arguments)
    if name == "menu reply":
        return session.reply(arguments)
    return calculate(name, arguments)


def calculate(name: str, arguments: list[Any]) -> list[list[Any]]:
    """Return the result of the named worksheet function as a list of rows, even for one value."""
    function = FUNCTIONS.get(name)
    result = call(function, _restore_blank_words(function, arguments)) if function else "#NAME?"
    rows = result if isinstance(result, list) else [[result]]
    return [
        [{"error": code} if (code := error_code(value)) else value for value in row] for row in rows
    ]


def _restore_blank_words(function: Function, values: list[Any]) -> list[Any]:
    """Return the values of a call, with 0 replaced by None in each argument that takes a word.

    Calc passes a blank cell as 0. Where a word is expected, 0 cannot mean anything else.
    """
    arguments = list(function.arguments)
    if function.name in DIAGNOSTICS:
        checked_function = FUNCTIONS.get(str(values[0]).upper())
        if checked_function:
            arguments[1:] = checked_function.arguments
    word_positions = {
        position for position, argument in enumerate(arguments) if isinstance(argument, Word)
    }
    return [
        None if position in word_positions and value == 0 else value
        for position, value in enumerate(values)
    ]


def _read_requests(requests: queue.SimpleQueue[bytes]) -> None:
    """Put each line of input into the queue, and end the process when the input is closed.

    This runs on its own thread, so that the process also ends in the middle of a long search.
    """
    for line in sys.stdin.buffer:
        requests.put(line)
    os._exit(0)


def main() -> None:
    """Answer Calc's requests until the input is closed."""
    requests: queue.SimpleQueue[bytes] = queue.SimpleQueue()
    threading.Thread(target=_read_requests, args=(requests,), daemon=True).start()
    replies = sys.stdout
    sys.stdout = sys.stderr  # Otherwise Calc would read a stray print as a result.
    print(json.dumps(__version__), file=replies, flush=True)
    while True:
        name, arguments = json.loads(requests.get())
        print(json.dumps(answer(name, arguments)), file=replies, flush=True)


if __name__ == "__main__":
    main()
