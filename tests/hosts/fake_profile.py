"""A folder that is laid out like a Windows user's profile, for tests that run on any system."""

import sys

from orbstat_xl.hosts.excel.xlwings_vba import DLL_NAMES


def make_environment(root, scripts, monkeypatch):
    """Make the files that `install` looks for, and pretend that this Python is running."""
    (root / scripts).mkdir(parents=True)
    for path in [root / scripts / "pythonw.exe", *(root / name for name in DLL_NAMES)]:
        path.touch()
    monkeypatch.setattr(sys, "executable", str(root / scripts / "python.exe"))
