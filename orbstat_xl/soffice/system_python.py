"""Keeping a Linux distribution's LibreOffice working when another Python is first on the PATH.

Such a LibreOffice uses the system's Python. But if the first python3 on the PATH has the same
version, it takes its standard library from that one. It then cannot import `uno`, its own bridge to
Python, and it crashes as soon as any Python extension is used.
"""

import contextlib
import os
import shutil
import sys
import sysconfig
from pathlib import Path

from orbstat_xl.errors import CommandError
from orbstat_xl.files import write_atomically

_SYSTEM_FOLDERS = (Path("/usr/bin"), Path("/bin"))
"""The folders that contain the system's python3."""


def environment() -> dict[str, str]:
    """Return the environment variables for starting LibreOffice, with the system's Python first."""
    if _find_uno_folder() is None:
        return dict(os.environ)
    search_path = os.pathsep.join([*map(str, _SYSTEM_FOLDERS), os.environ.get("PATH", "")])
    return os.environ | {"PATH": search_path}


def find_conflicting_python() -> Path | None:
    """Return the first python3 on the PATH if it could crash LibreOffice, or else None.

    The system's Python is safe. So is the current one, because of `add_uno_path_file`.
    """
    first_python = shutil.which("python3")
    if first_python is None or _find_uno_folder() is None:
        return None
    safe_folders = [*_SYSTEM_FOLDERS, Path(sys.executable).parent]
    return None if Path(first_python).parent in safe_folders else Path(first_python)


def add_uno_path_file() -> list[str]:
    """Let LibreOffice import `uno` when the user has activated the current Python environment.

    This writes a .pth file into the environment, which has an effect only inside LibreOffice.
    Returns the lines to print. There are none if the file is not needed or cannot be written.
    """
    uno_folder = _find_uno_folder()
    if uno_folder is None or Path(sys.executable).parent in _SYSTEM_FOLDERS:
        return []
    is_inside_libreoffice = 'os.path.realpath("/proc/self/exe").endswith("soffice.bin")'
    line = f"import os, sys; {is_inside_libreoffice} and sys.path.append({str(uno_folder)!r})\n"
    try:
        write_atomically(_uno_path_file(), line.encode(), overwrite=True)
    except CommandError:  # The environment is read-only.
        return []
    return [f"Wrote {_uno_path_file()}"]


def remove_uno_path_file() -> None:
    """Remove the .pth file that `add_uno_path_file` wrote, if it exists."""
    with contextlib.suppress(OSError):
        _uno_path_file().unlink()


def _uno_path_file() -> Path:
    return Path(sysconfig.get_path("purelib"), "orbstat_xl_calc.pth")


def _find_uno_folder() -> Path | None:
    """Return the folder in which the Linux distribution installed `uno`, or None."""
    uno_files = Path("/usr").glob("lib*/python3*/*-packages/uno.py")
    return next((path.parent for path in uno_files), None)
