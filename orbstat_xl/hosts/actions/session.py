"""Running a command in a thread, while the host asks for its requests one at a time.

The host calls `start`, and then `reply` with its answer to each request, until it gets "done".
Neither call waits for more than a moment, so the host can show progress during long work.
"""

import queue
import threading
from collections.abc import Sequence

from orbstat_xl.errors import CommandError
from orbstat_xl.hosts.actions.dialogue import Cancelled, Dialogue

_PROGRESS_INTERVAL_S = 0.25


class _Session:
    """One run of one command."""

    def __init__(self, command: str) -> None:
        self._requests: queue.SimpleQueue[list[str]] = queue.SimpleQueue()
        self._answers: queue.SimpleQueue[Sequence[str]] = queue.SimpleQueue()
        self._progress_line = "Working…"
        self._owes_answer = False
        self._is_abandoned = False
        threading.Thread(target=self._run, args=(command,), daemon=True).start()

    def next_request(self, answer: Sequence[str]) -> list[str]:
        """Pass on the answer to the last request, and return the next, or the progress so far."""
        if self._owes_answer:
            self._answers.put(answer)
        try:
            request = self._requests.get(timeout=_PROGRESS_INTERVAL_S)
        except queue.Empty:
            request = ["progress", self._progress_line]
        self._owes_answer = request[0] not in ("progress", "done")
        return request

    def abandon(self) -> None:
        """Make the command end at its next request or its next line of progress."""
        self._is_abandoned = True
        self._answers.put([])

    def _ask(self, request: list[str]) -> Sequence[str]:
        """Pass a request to the spreadsheet program, and wait for its answer.

        This runs in the command's own thread. It raises Cancelled if the command has been
        abandoned.
        """
        self._require_wanted()
        self._requests.put(request)
        answer = self._answers.get()
        self._require_wanted()
        return answer

    def _note_progress(self, line: str) -> None:
        self._require_wanted()
        self._progress_line = line

    def _require_wanted(self) -> None:
        if self._is_abandoned:
            raise Cancelled

    def _run(self, command: str) -> None:
        """Run a command of the menu in this thread, and then tell the program that it is done."""
        try:
            _run_command(command, Dialogue(self._ask, self._note_progress))
        except Cancelled:
            pass
        finally:
            self._requests.put(["done"])


_current: _Session | None = None


def start(command: str) -> list[str]:
    """Start a command by its name, and return its first request. Any earlier one is abandoned."""
    global _current
    if _current:
        _current.abandon()
    _current = _Session(command)
    return _current.next_request([])


def reply(answer: Sequence[str]) -> list[str]:
    """Answer the last request, and return the next."""
    global _current
    request = _current.next_request(answer) if _current else ["done"]
    if request == ["done"]:
        _current = None
    return request


def _run_command(name: str, dialogue: Dialogue) -> None:
    """Run a command, and show whatever goes wrong as a message."""
    try:
        # The worksheet functions must keep working even if this import fails.
        from orbstat_xl.hosts.actions.commands import COMMANDS

        COMMANDS[name](dialogue)
    except Cancelled:
        raise
    except CommandError as refusal:
        dialogue.error(str(refusal))
    except Exception as fault:
        dialogue.error(
            f"This command has failed ({type(fault).__name__}: {fault}). Your workbook is "
            "unchanged. Please send this text to the maintainers, with the report from Self-test."
        )
