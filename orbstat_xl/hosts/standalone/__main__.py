"""The installer's commands: `python -m orbstat_xl.hosts.standalone install`, and `uninstall`.

The zip file's install.cmd runs `install`, which runs `activate` in the copied Python. The entry in
"Installed apps" runs `uninstall`.
"""

import argparse
import ctypes
import io
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path

from orbstat_xl.hosts.excel.running_excel import CLOSE_EXCEL_MESSAGE, is_excel_running
from orbstat_xl.hosts.standalone import InstallError, folders
from orbstat_xl.hosts.standalone.manifest import read_manifest

_EXPLAINED_FAILURE = 2
"""The exit status after the installer has printed why it failed. Any other failure is a crash."""

_ERROR_ALREADY_EXISTS = 183  # An error code of the Windows API.


def install(unzipped_folder: Path) -> int:
    """Copy an unzipped release into the program folder, and activate it. Return the exit status."""
    _require_exclusive_access()
    print(
        f"Copying {read_manifest(unzipped_folder).title} to {folders.program_folder()}", flush=True
    )
    release_folder = folders.copy_release(unzipped_folder)
    try:
        return _run_activation(release_folder)
    finally:
        if not folders.add_in_uses(release_folder):
            folders.remove_release(release_folder)


def _run_activation(release_folder: Path) -> int:
    """Run the second stage of installing in the copied Python, and return its exit status."""
    python = folders.python_of(release_folder)
    try:
        # Excel inherits the current folder, and would prevent the unzipped one from being deleted.
        status = subprocess.call([python, "-m", __package__, "activate"], cwd=Path.home())
    except OSError as error:
        raise InstallError(
            f"Windows does not let {python} start ({error.strerror}). Ask your IT department to "
            f"allow the programs and DLLs in {folders.program_folder()}"
        ) from error
    if status not in (0, _EXPLAINED_FAILURE):
        raise InstallError(
            f"{python} stopped with the status {status:#x}. Double-click install.cmd again. If "
            "this happens again, send this window's text to your IT department."
        )
    return status


def _require_exclusive_access() -> None:
    """Raise InstallError if Excel is open, or if another installer or uninstaller is running."""
    if is_excel_running():
        raise InstallError(CLOSE_EXCEL_MESSAGE)
    _require_no_other_installer()


def _require_no_other_installer() -> None:
    """Take a lock for the life of this process, or raise InstallError if another process has it."""
    if sys.platform == "win32":
        # Windows releases the mutex when this process ends, however it ends.
        kernel32 = ctypes.WinDLL("kernel32", use_last_error=True)
        kernel32.CreateMutexW(None, False, "Local\\orbstat_xl installer")
        if ctypes.get_last_error() == _ERROR_ALREADY_EXISTS:
            raise InstallError("The installer is already running in another window. Wait for it.")


def _run_installed_command(command: str, release_folder: Path) -> int:
    """Run `activate` or `uninstall`, which need the release's packages, and return the status."""
    from orbstat_xl.errors import CommandError
    from orbstat_xl.hosts.standalone import activation, removal

    try:
        if command == "activate":
            activation.activate(release_folder)
        else:
            _require_exclusive_access()
            removal.uninstall()
    except CommandError as error:
        raise InstallError(str(error)) from error
    return 0


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one of the installer's commands for this Python's release. Return the exit status."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # The code page may lack part of the user's name.
    parser = argparse.ArgumentParser(description="Install or uninstall orbstat_xl for this user.")
    parser.add_argument("command", choices=("install", "activate", "uninstall"))
    command = parser.parse_args(arguments).command
    release_folder = Path(sys.executable).parent.parent
    try:
        if command == "install":
            return install(release_folder)
        return _run_installed_command(command, release_folder)
    except InstallError as error:
        print(f"\n{error}")
    except KeyboardInterrupt:
        print("\nThe installer was interrupted.")
    return _EXPLAINED_FAILURE


if __name__ == "__main__":
    sys.exit(main())
