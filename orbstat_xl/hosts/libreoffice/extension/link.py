"""Calc's end of the line to the worker, which is started on demand and replaced when it fails."""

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
DEFAULT_TIMEOUT_S = 300.0
_START_TIMEOUT_S = 60.0
_RETRY_AFTER_S = 10.0  # or else each cell of a workbook would wait for its own failed start

# LibreOffice points these at its own libraries. The worker's -E flag sees to the PYTHON ones.
_OFFICE_VARIABLES = ("LD_LIBRARY_PATH", "DYLD_LIBRARY_PATH")


class WorkerFailure(Exception):
    """The worker gave no answer. The message is a sentence for the user."""


def timeout_s() -> float:
    """How long one call may take."""
    with contextlib.suppress(KeyError, ValueError):
        if (chosen := float(os.environ[TIMEOUT_VARIABLE])) > 0:
            return min(chosen, threading.TIMEOUT_MAX)
    return DEFAULT_TIMEOUT_S


class Link:
    """One worker at a time."""

    def __init__(self, command: Sequence[str], doctor: str) -> None:
        self._command, self._doctor = command, doctor
        self._process: subprocess.Popen[bytes] | None = None
        self._lock = threading.Lock()
        self._next_start = 0.0

    def call(self, name: str, arguments: Sequence[Any]) -> Any:
        """The worker's answer. If it crashes or hangs, only this call fails."""
        request = json.dumps([name, arguments]).encode() + b"\n"
        with self._lock:
            if self._process is None or self._process.poll() is not None:
                self._start()
            return self._exchange(request, timeout_s())

    def close(self) -> None:
        """End the worker, if there is one."""
        process, self._process = self._process, None
        if process is not None:
            with contextlib.suppress(OSError), process:
                process.kill()
            process.wait()

    def _start(self) -> None:
        self.close()
        if time.monotonic() >= self._next_start:
            with contextlib.suppress(OSError, WorkerFailure):
                self._process = subprocess.Popen(
                    self._command,
                    stdin=subprocess.PIPE,
                    stdout=subprocess.PIPE,
                    stderr=subprocess.DEVNULL,
                    env={k: v for k, v in os.environ.items() if k not in _OFFICE_VARIABLES},
                    creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
                )
                self._exchange(b"", _START_TIMEOUT_S)
                return
            self._next_start = time.monotonic() + _RETRY_AFTER_S
        raise WorkerFailure(f"orbstat_xl does not start. For the fix, run: {self._doctor}")

    def _exchange(self, request: bytes, limit_s: float) -> Any:
        process: Any = self._process
        # Killing the worker unblocks both pipes, on every platform.
        watchdog = threading.Timer(limit_s, process.kill)
        watchdog.daemon = True
        watchdog.start()
        try:
            process.stdin.write(request)
            process.stdin.flush()
            return json.loads(process.stdout.readline())
        except (OSError, ValueError):
            self.close()
            raise WorkerFailure(
                f"The calculation crashed or took more than {limit_s:g} s: use a smaller range, "
                f"or set {TIMEOUT_VARIABLE} to more seconds."
            ) from None
        finally:
            watchdog.cancel()
