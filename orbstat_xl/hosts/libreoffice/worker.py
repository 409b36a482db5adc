"""The process that computes for Calc, whose own Python has no numpy.

It speaks lines of JSON: first its release, then one result for each `[name, arguments]`. A cell
error is sent as `{"error": code}`. The process ends when its input closes, so it ends with Calc.
"""

import json
import os
import queue
import sys
import threading
from typing import Any

from orbstat_xl import __version__
from orbstat_xl.sheet.arguments import Word
from orbstat_xl.sheet.calling import call
from orbstat_xl.sheet.declaration import Function
from orbstat_xl.sheet.reading.cells import error_code
from orbstat_xl.sheet.registry import DIAGNOSTICS, FUNCTIONS


def answer(name: str, arguments: list[Any]) -> list[list[Any]]:
    """The function's result as rows, which is the one shape that Calc is given."""
    function = FUNCTIONS.get(name)
    result = call(function, _with_blank_words(function, arguments)) if function else "#NAME?"
    return [
        [{"error": code} if (code := error_code(value)) else value for value in row]
        for row in (result if isinstance(result, list) else [[result]])
    ]


def _with_blank_words(function: Function, arguments: list[Any]) -> list[Any]:
    """Calc passes a blank cell as 0. Where a word belongs, 0 can mean nothing else."""
    kinds = [*function.arguments]
    if function.name in DIAGNOSTICS and (checked := FUNCTIONS.get(str(arguments[0]).upper())):
        kinds[1:] = checked.arguments
    words = {position for position, kind in enumerate(kinds) if isinstance(kind, Word)}
    return [None if at in words and value == 0 else value for at, value in enumerate(arguments)]


def _listen(requests: queue.SimpleQueue[bytes]) -> None:
    """Read on a thread of its own, so that Calc's end is noticed during a long search too."""
    for line in sys.stdin.buffer:
        requests.put(line)
    os._exit(0)


def main() -> None:
    """Answer requests until the input closes."""
    requests: queue.SimpleQueue[bytes] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(requests,), daemon=True).start()
    replies, sys.stdout = sys.stdout, sys.stderr  # a stray print must not pass for a result
    print(json.dumps(__version__), file=replies, flush=True)
    while True:
        print(json.dumps(answer(*json.loads(requests.get()))), file=replies, flush=True)


if __name__ == "__main__":
    main()
