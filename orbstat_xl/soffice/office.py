"""Finding and running LibreOffice's programs: soffice, and its extension manager unopkg."""

import os
import shutil
import subprocess
from pathlib import Path

from orbstat_xl.errors import CommandError
from orbstat_xl.soffice import system_python

_TIME_LIMIT_S = 300
"""How long a LibreOffice program may run. A normal run takes seconds, so this only ends one that
waits for an answer that nobody can give."""

_USUAL_FOLDERS = (
    Path(os.environ.get("PROGRAMFILES", "C:/Program Files"), "LibreOffice", "program"),
    Path("/Applications/LibreOffice.app/Contents/MacOS"),
    *sorted(Path("/opt").glob("libreoffice*/program"), reverse=True),
)
"""Where LibreOffice's own installers put it on Windows, macOS and Linux."""


def find(program: str) -> str | None:
    """Return the path of the LibreOffice program "soffice" or "unopkg", or None if it is absent."""
    folders = list(_USUAL_FOLDERS)
    launcher = shutil.which("soffice") or shutil.which("libreoffice")
    if launcher:
        folders.insert(0, Path(launcher).resolve().parent)
    return shutil.which(program, path=os.pathsep.join(map(str, folders)))


def run(program: str, *arguments: str | Path) -> subprocess.CompletedProcess[str]:
    """Run a LibreOffice program and wait for it. The result's `stdout` includes its error output.

    Raises CommandError if the program is not installed, cannot start, or does not finish in time.
    """
    path = find(program)
    if path is None:
        raise CommandError(
            f"LibreOffice's {program} was not found: install LibreOffice, or put its program "
            "folder on the PATH."
        )
    try:
        return subprocess.run(
            [path, *arguments],
            env=system_python.environment(),
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            errors="replace",
            timeout=_TIME_LIMIT_S,
            check=False,
        )
    except (OSError, subprocess.TimeoutExpired) as error:
        raise CommandError(f"{path} did not finish: close LibreOffice, and try again.") from error


def run_unopkg(action: str, *arguments: str | Path) -> subprocess.CompletedProcess[str]:
    """Run LibreOffice's extension manager with an action such as "add", "remove" or "list".

    When run by root it acts for all users, because unopkg refuses to act for root alone.
    """
    is_root = hasattr(os, "geteuid") and os.geteuid() == 0
    scope = ["--shared"] if is_root else []
    return run("unopkg", action, *scope, *arguments)
