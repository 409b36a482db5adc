"""Our entry in the list "Installed apps" of Windows' settings, for the current user."""

import contextlib
import os
import sys
from collections.abc import Mapping
from pathlib import Path

from orbstat_xl.hosts.standalone import folders
from orbstat_xl.hosts.standalone.manifest import read_manifest

_KEY_PATH = r"Software\Microsoft\Windows\CurrentVersion\Uninstall\orbstat_xl"


def locked_files_folder() -> Path:
    """Return the folder into which the uninstaller moves the files of its own running Python."""
    return folders.program_folder().with_name("orbstat_xl-being-removed")


def entry_for(release_folder: Path) -> dict[str, str | int]:
    """Return the registry values that describe an installed release and how to uninstall it."""
    manifest = read_manifest(release_folder)
    size_bytes = sum((release_folder / name).stat().st_size for name in manifest.checksums)
    # A running Python cannot delete itself, so cmd.exe deletes those files after it has ended.
    cmd = Path(os.environ.get("SYSTEMROOT", r"C:\Windows"), "System32", "cmd.exe")
    uninstall = (
        f'"{folders.python_of(release_folder)}" -B -m orbstat_xl.hosts.standalone uninstall'
        f' && rd /s /q "{locked_files_folder()}"'
    )
    return {
        "DisplayName": manifest.title,
        "DisplayVersion": manifest.version,
        "Publisher": "orbstat_xl",
        "InstallLocation": str(folders.program_folder()),
        "EstimatedSize": size_bytes // 1024,
        "UninstallString": f'"{cmd}" /d /s /c "{uninstall} & pause"',
        "QuietUninstallString": f'"{cmd}" /d /s /c "{uninstall}"',
        "NoModify": 1,
        "NoRepair": 1,
    }


def write_entry(values: Mapping[str, str | int]) -> None:
    """Create our entry, or change its values."""
    if sys.platform == "win32":
        import winreg

        with winreg.CreateKey(winreg.HKEY_CURRENT_USER, _KEY_PATH) as key:
            for name, value in values.items():
                value_type = winreg.REG_DWORD if isinstance(value, int) else winreg.REG_SZ
                winreg.SetValueEx(key, name, 0, value_type, value)


def remove_entry() -> None:
    """Remove our entry, if it exists."""
    with contextlib.suppress(FileNotFoundError):
        if sys.platform == "win32":
            import winreg

            winreg.DeleteKey(winreg.HKEY_CURRENT_USER, _KEY_PATH)
