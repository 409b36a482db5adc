"""Installing and removing the Excel add-in for one user. Neither needs an administrator."""

import contextlib
from pathlib import Path

from orbstat_xl import manual
from orbstat_xl.errors import CommandError
from orbstat_xl.files import make_folder
from orbstat_xl.hosts.excel import paths
from orbstat_xl.hosts.excel.description import describe
from orbstat_xl.hosts.excel.doctor import WINDOWS_ONLY_MESSAGE, diagnose
from orbstat_xl.hosts.excel.settings import settings_for_this_python, write_settings
from orbstat_xl.hosts.excel.xlam import build, is_current
from orbstat_xl.hosts.rollback import restoring_on_failure

__all__ = ["build", "describe", "diagnose", "install", "uninstall"]


def install() -> list[str]:
    """Install the add-in so that it uses the current Python, and return the lines to print."""
    _require_windows()
    settings = settings_for_this_python()
    add_in, settings_file = paths.add_in_file(), paths.settings_file()
    make_folder(add_in.parent)
    make_folder(settings_file.parent)
    _remove_unfinished_files()
    manual.build_site(manual.site_folder())  # The Function Wizard links to these pages.
    # An add-in whose code is current is kept, because an IT department may have signed it.
    keep_add_in = is_current(add_in)
    # The settings go first. If the power fails in between, an earlier add-in works with this
    # Python, whereas this add-in might call a function that an earlier Python lacks.
    with restoring_on_failure([settings_file]):
        write_settings(settings)
        if not keep_add_in:
            _replace_add_in(add_in)
    return [
        f"{'Kept' if keep_add_in else 'Wrote'} {add_in}",
        f"Wrote {settings_file}",
        "Start Excel again, and try =ORB_VERSION() in a cell.",
    ]


def uninstall() -> list[str]:
    """Remove the files that `install` and the add-in wrote, and return the lines to print."""
    _require_windows()
    _remove_unfinished_files()
    lines = []
    for path in (paths.add_in_file(), paths.settings_file(), paths.start_error_file()):
        if path.exists():
            try:
                path.unlink()
            except OSError as error:
                raise _file_in_use(path) from error
            lines.append(f"Removed {path}")
    manual.remove_site(manual.site_folder())
    with contextlib.suppress(OSError):  # The folder stays if it contains the user's own files.
        paths.settings_file().parent.rmdir()
    return lines or ["The Excel add-in was not installed."]


def _require_windows() -> None:
    if not paths.on_windows():
        raise CommandError(WINDOWS_ONLY_MESSAGE)


def _remove_unfinished_files() -> None:
    """Remove the temporary files of an interrupted install. Excel would open one in XLSTART."""
    for folder in (paths.add_in_file().parent, paths.settings_file().parent):
        for path in folder.glob(".orbstat-*.tmp"):
            with contextlib.suppress(OSError):
                path.unlink()


def _replace_add_in(path: Path) -> None:
    """Build the add-in at `path`, and explain the failure if Excel has the old file open."""
    try:
        build(path, overwrite=True)
    except CommandError as error:
        if isinstance(error.__cause__, PermissionError):
            raise _file_in_use(path) from error
        raise


def _file_in_use(path: Path) -> CommandError:
    return CommandError(f"{path} is in use or read-only: close every Excel window, and try again.")
