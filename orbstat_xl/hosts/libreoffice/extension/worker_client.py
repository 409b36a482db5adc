"""Sending calls from Calc to the worker process. `worker.py` describes the protocol."""

from __future__ import annotations

import contextlib
import json
import os
import subprocess
import threading
import time
from collections.abc import Sequence
from typing import Any

TIMEOUT_VARIABLE = "ORBSTAT_XL_TIMEOUT"
"""The environment variable with which a user can change the time limit of a call, in seconds."""

DEFAULT_TIMEOUT_S = 300.0
"""The time limit of one call. Calc is frozen meanwhile, but a large range of searches needs it."""

_START_TIMEOUT_S = 60.0
"""The time limit for starting the worker. It usually takes under a second, but a first start
compiles the code, and a virus scanner may examine every file."""

_RETRY_AFTER_S = 10.0
"""After a failed start, no new start is tried for this long. Otherwise every cell of a workbook
would wait for a failed start of its own."""

_LIBREOFFICE_VARIABLES = ("LD_LIBRARY_PATH", "DYLD_LIBRARY_PATH")
"""LibreOffice points these variables at its own libraries, so the worker must not inherit them."""


class WorkerFailure(Exception):
    """The worker gave no answer. The message is a sentence for the user."""


def call_timeout_s() -> float:
    """Return the time limit of one call: the user's setting if it is valid, or else the default."""
    with contextlib.suppress(KeyError, ValueError):
        chosen_s = float(os.environ[TIMEOUT_VARIABLE])
        if chosen_s > 0:
            return min(chosen_s, threading.TIMEOUT_MAX)
    return DEFAULT_TIMEOUT_S


class WorkerClient:
    """A connection to one worker process, which is started when needed and replaced if it fails."""

    def __init__(self, worker_command: Sequence[str], doctor_command: str) -> None:
        self._worker_command = worker_command
        self._doctor_command = doctor_command
        self._process: subprocess.Popen[bytes] | None = None
        self._lock = threading.Lock()
        self._earliest_start_time = 0.0

    def call(self, function_name: str, arguments: Sequence[Any]) -> Any:
        """Return the rows that a worksheet function gives, or the menu's next request.

        Raises WorkerFailure if the worker crashes or hangs. The next call then gets a new worker.
        """
        request = json.dumps([function_name, arguments]).encode() + b"\n"
        with self._lock:
            if self._process is None or self._process.poll() is not None:
                self._start_worker()
            return self._send_and_receive(request, call_timeout_s())

    def close(self) -> None:
        """End the worker process, if there is one."""
        process, self._process = self._process, None
        if process is not None:
            with contextlib.suppress(OSError), process:
                process.kill()
            process.wait()

    def _start_worker(self) -> None:
        """Start a new worker and wait until it is ready, or raise WorkerFailure."""
        self.close()
        if time.monotonic() >= self._earliest_start_time:
            environment = {
                name: value
                for name, value in os.environ.items()
                if name not in _LIBREOFFICE_VARIABLES
            }
            with contextlib.suppress(OSError, WorkerFailure):
                self._process = subprocess.Popen(
                    self._worker_command,
                    stdin=subprocess.PIPE,
                    stdout=subprocess.PIPE,
                    stderr=subprocess.DEVNULL,
                    env=environment,
                    creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
                )
                self._send_and_receive(b"", _START_TIMEOUT_S)  # It sends its release when ready.
                return
            self._earliest_start_time = time.monotonic() + _RETRY_AFTER_S
        raise WorkerFailure(f"orbstat_xl does not start. For the fix, run: {self._doctor_command}")

    def _send_and_receive(self, request: bytes, timeout_s: float) -> Any:
        """Send a request and return the worker's next reply, or raise WorkerFailure."""
        process: Any = self._process
        # Killing the worker is the one way to end a blocked read or write on every platform.
        watchdog = threading.Timer(timeout_s, process.kill)
        watchdog.daemon = True
        watchdog.start()
        try:
            process.stdin.write(request)
            process.stdin.flush()
            return json.loads(process.stdout.readline())
        except (OSError, ValueError):
            self.close()
            raise WorkerFailure(
                f"The calculation crashed or took more than {timeout_s:g} s: use a smaller range, "
                f"or set {TIMEOUT_VARIABLE} to more seconds."
            ) from None
        finally:
            watchdog.cancel()
