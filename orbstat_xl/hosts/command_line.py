"""Writing our own commands in messages, in a form that the user can paste into a terminal."""

import shlex
import sys


def command_line(arguments: str) -> str:
    """Return the full command that runs `orbstat-xl ARGUMENTS` with the current Python.

    It names the interpreter, because the `orbstat-xl` program is often not on the user's PATH.
    """
    python = f'"{sys.executable}"' if sys.platform == "win32" else shlex.quote(sys.executable)
    return f"{python} -m orbstat_xl {arguments}"
