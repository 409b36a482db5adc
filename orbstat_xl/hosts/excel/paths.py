"""The locations of the add-in's files in the user's Windows profile."""

import os
import sys
from pathlib import Path

VBA_FILE_ENCODING = "utf-16"
"""The encoding of the text files that the VBA reads. It lets a path contain any character."""


def on_windows() -> bool:
    """Return whether this is Windows, the only system where Excel can call xlwings' functions."""
    return sys.platform == "win32"


def add_in_file() -> Path:
    """Return the path of the installed add-in.

    It is in the folder XLSTART. Excel opens the files there when it starts, and by default it
    trusts their macros.
    """
    roaming = os.environ.get("APPDATA") or Path.home() / "AppData" / "Roaming"
    return Path(roaming, "Microsoft", "Excel", "XLSTART", "orbstat_xl.xlam")


def settings_file() -> Path:
    """Return the path of the file that tells the add-in which Python to start."""
    profile = os.environ.get("USERPROFILE") or Path.home()
    return Path(profile, ".orbstat_xl", "orbstat_xl.conf")


def start_error_file() -> Path:
    """Return the path of the file in which the server records why it could not start."""
    return settings_file().with_name("start-error.txt")
