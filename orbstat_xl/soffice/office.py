"""Finding and running LibreOffice's own programs."""

import os
import shutil
import subprocess
from pathlib import Path

from orbstat_xl.errors import CommandError
from orbstat_xl.soffice import system_python

_TIME_LIMIT_S = 300
_USUAL_FOLDERS = (
    Path(os.environ.get("PROGRAMFILES", "C:/Program Files"), "LibreOffice", "program"),
    Path("/Applications/LibreOffice.app/Contents/MacOS"),
    *sorted(Path("/opt").glob("libreoffice*/program"), reverse=True),
)


def find(program: str) -> str | None:
    """The path of soffice or unopkg."""
    launcher = shutil.which("soffice") or shutil.which("libreoffice")
    folders = [Path(launcher).resolve().parent] if launcher else []
    return shutil.which(program, path=os.pathsep.join(map(str, [*folders, *_USUAL_FOLDERS])))


def run(program: str, *words: str | Path) -> subprocess.CompletedProcess[str]:
    """Run one of them to its end, and give all that it printed as `stdout`."""
    path = find(program)
    if path is None:
        raise CommandError(
            f"LibreOffice's {program} was not found: install LibreOffice, or put its program "
            "folder on the PATH."
        )
    try:
        return subprocess.run(
            [path, *words],
            env=system_python.environment(),
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            errors="replace",
            timeout=_TIME_LIMIT_S,
            check=False,
        )
    except (OSError, subprocess.TimeoutExpired) as fault:
        raise CommandError(f"{path} did not finish: close LibreOffice, and try again.") from fault


def unopkg(action: str, *words: str | Path) -> subprocess.CompletedProcess[str]:
    """Run the extension manager. It lets root act only for all users."""
    is_root = hasattr(os, "geteuid") and os.geteuid() == 0
    return run("unopkg", action, *["--shared"] * is_root, *words)
