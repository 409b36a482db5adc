"""Keeping a Linux distribution's LibreOffice working while another Python leads the PATH.

Such a LibreOffice takes its Python library from the first python3 on the PATH, if the version is
its own. It then cannot import `uno`, and it crashes as soon as any Python extension is used.
"""

import contextlib
import os
import shutil
import sys
import sysconfig
from pathlib import Path

from orbstat_xl.errors import CommandError
from orbstat_xl.files import write_atomically

_FOLDERS = ("/usr/bin", "/bin")


def environment() -> dict[str, str]:
    """For starting LibreOffice: this process's variables, with the system's Python first."""
    if _uno_folder() is None:
        return dict(os.environ)
    return os.environ | {"PATH": os.pathsep.join([*_FOLDERS, os.environ.get("PATH", "")])}


def rival() -> Path | None:
    """The python3 on the PATH, if it is neither the system's nor our own."""
    found = shutil.which("python3")
    harmless = [*map(Path, _FOLDERS), Path(sys.executable).parent]
    return Path(found) if found and _uno_folder() and Path(found).parent not in harmless else None


def add_pointer() -> list[str]:
    """Let LibreOffice find `uno` from our own environment, which the user may have activated."""
    if (folder := _uno_folder()) and Path(sys.executable).parent not in map(Path, _FOLDERS):
        inside = 'os.path.realpath("/proc/self/exe").endswith("soffice.bin")'
        line = f"import os, sys; {inside} and sys.path.append({str(folder)!r})\n"
        with contextlib.suppress(CommandError):  # a read-only environment does without
            write_atomically(_pointer(), line.encode(), overwrite=True)
            return [f"Wrote {_pointer()}"]
    return []


def remove_pointer() -> None:
    """Undo `add_pointer`."""
    with contextlib.suppress(OSError):
        _pointer().unlink()


def _pointer() -> Path:
    return Path(sysconfig.get_path("purelib"), "orbstat_xl_calc.pth")


def _uno_folder() -> Path | None:
    return next(
        (path.parent for path in Path("/usr").glob("lib*/python3*/*-packages/uno.py")), None
    )
