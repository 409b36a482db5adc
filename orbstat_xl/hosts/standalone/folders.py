r"""Creating and removing the folders of installed releases.

The program folder looks like this. It has a second release only during an upgrade, or if the user
saved a file in an earlier one.

    %LOCALAPPDATA%\Programs\orbstat_xl\
        orbstat-xl.cmd        the command line
        doctor-report.txt     the report of the latest installation
        0.3.0\                a release: the files of the zip, except install.cmd
"""

import contextlib
import itertools
import os
import time
from pathlib import Path

from orbstat_xl.hosts.excel import paths
from orbstat_xl.hosts.standalone import InstallError
from orbstat_xl.hosts.standalone.manifest import (
    MANIFEST_NAME,
    Manifest,
    checksum,
    damaged_file_error,
    read_manifest,
)

_INCOMPLETE_MARKER = "copying-is-not-finished"
"""The name of a file that exists in a release's folder only while it is being copied."""

_CACHE_FOLDERS = {"__pycache__", "gen_py"}
"""The folders in which Python and pywin32 write their own files when they run."""

_REMOVAL_ATTEMPTS = 3
_REMOVAL_PAUSE_S = 1.0
"""A file stays locked for a moment after its process has ended, so a removal is tried again after
this pause. A file that is still locked after all attempts is removed by the next installation."""


def local_app_data() -> Path:
    """Return the folder %LOCALAPPDATA%, which belongs to the user and is never synchronised."""
    return Path(os.environ.get("LOCALAPPDATA") or Path.home() / "AppData" / "Local")


def program_folder() -> Path:
    """Return the folder that contains everything which the zip file installs, except the add-in."""
    return local_app_data() / "Programs" / "orbstat_xl"


def launcher_file() -> Path:
    """Return the path of the script that runs the command line of the installed release."""
    return program_folder() / "orbstat-xl.cmd"


def report_file() -> Path:
    """Return the path of the report that `doctor` writes during an installation."""
    return program_folder() / "doctor-report.txt"


def python_of(release_folder: Path) -> Path:
    """Return the path of a release's Python interpreter."""
    return release_folder / "python" / "python.exe"


def installed_releases() -> list[Path]:
    """Return the folder of every release in the program folder, complete or not."""
    return [
        folder
        for folder in sorted(program_folder().glob("*"))
        if (folder / MANIFEST_NAME).exists() or (folder / _INCOMPLETE_MARKER).exists()
    ]


def add_in_uses(folder: Path) -> bool:
    """Return whether the add-in's settings name a Python inside `folder`."""
    try:
        settings_text = paths.settings_file().read_text(paths.VBA_FILE_ENCODING)
    except (OSError, UnicodeError):
        return False
    return f'"INTERPRETER_WIN","{folder}{os.sep}'.casefold() in settings_text.casefold()


def copy_release(source: Path) -> Path:
    """Copy an unzipped release into a new folder below the program folder, and return that folder.

    Every file is verified against the manifest. Only its content is copied, so Windows does not
    treat the copy as a download. If anything fails, the new folder is removed.
    """
    manifest = read_manifest(source)
    target = _unused_folder(manifest.version)
    try:
        _write_to_disk(target / _INCOMPLETE_MARKER, b"")
        for name, expected_checksum in manifest.checksums.items():
            _write_to_disk(target / name, _read_verified(source / name, expected_checksum))
        _write_to_disk(target / MANIFEST_NAME, manifest.to_bytes())
        (target / _INCOMPLETE_MARKER).unlink()
    except BaseException:
        remove_release(target)
        raise
    return target


def _unused_folder(version: str) -> Path:
    """Return a path for a release that does not exist yet: "0.3.0", or else "0.3.0-2" and so on."""
    names = itertools.chain([version], (f"{version}-{number}" for number in itertools.count(2)))
    return next(path for name in names if not (path := program_folder() / name).exists())


def _read_verified(path: Path, expected_checksum: str) -> bytes:
    """Return a file's content. Raises InstallError if it is missing or has another checksum."""
    try:
        content = path.read_bytes()
    except OSError as error:
        raise damaged_file_error(path) from error
    if checksum(content) != expected_checksum:
        raise damaged_file_error(path)
    return content


def _write_to_disk(path: Path, content: bytes) -> None:
    """Write a file and wait until it is on the disk, so that it survives a power cut."""
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with path.open("wb") as stream:
            stream.write(content)
            stream.flush()
            os.fsync(stream.fileno())
    except OSError as error:
        raise InstallError(
            f"Cannot write {path} ({error.strerror}). Check that the disk has 200 MB free, and "
            "that you may write to that folder."
        ) from error


def remove_release(folder: Path, locked_files_folder: Path | None = None) -> None:
    """Remove a release's own files, and then its folder if that is empty.

    A file that the user added, and a workbook that the user changed, are kept. Windows can move a
    running program but cannot delete it, so such a file is moved into `locked_files_folder` if that
    is given. Otherwise it stays, together with the manifest, for a later removal.
    """
    records = [folder / MANIFEST_NAME, folder / _INCOMPLETE_MARKER]
    remaining = [path for path in _own_files(folder) if path not in records]
    for attempt in range(_REMOVAL_ATTEMPTS):
        if remaining and attempt > 0:
            time.sleep(_REMOVAL_PAUSE_S)
        remaining = [path for path in remaining if not _try_to_remove(path, locked_files_folder)]
    if not remaining:
        for path in records:  # They go last, so that an interrupted removal can be repeated.
            _try_to_remove(path, locked_files_folder)
    remove_empty_folders(folder)


def _own_files(release_folder: Path) -> list[Path]:
    """Return the files in a release's folder that the installer or the release itself wrote."""
    files = [path for path in release_folder.rglob("*") if path.is_file()]
    if (release_folder / _INCOMPLETE_MARKER).exists():
        return files  # This release has never been used.
    try:
        manifest = read_manifest(release_folder)
    except InstallError:
        return []
    return [path for path in files if _is_own_file(path, release_folder, manifest)]


def _is_own_file(path: Path, release_folder: Path, manifest: Manifest) -> bool:
    """Return whether a file belongs to a release, and is not a workbook that the user changed."""
    relative_path = path.relative_to(release_folder)
    expected_checksum = manifest.checksums.get(relative_path.as_posix())
    if path.suffix.lower() == ".xlsx":
        try:
            return checksum(path.read_bytes()) == expected_checksum
        except OSError:
            return False
    return expected_checksum is not None or not _CACHE_FOLDERS.isdisjoint(relative_path.parts)


def _try_to_remove(path: Path, locked_files_folder: Path | None) -> bool:
    """Delete a file, or else move it into `locked_files_folder`. Return whether it is gone."""
    with contextlib.suppress(OSError):
        path.unlink(missing_ok=True)
        return True
    if locked_files_folder is not None:
        with contextlib.suppress(OSError):
            path.rename(locked_files_folder / f"{os.urandom(4).hex()}-{path.name}")
            return True
    return False


def remove_empty_folders(folder: Path) -> None:
    """Remove every empty folder inside `folder`, and then `folder` itself if it is empty."""
    for subfolder, _, _ in os.walk(folder, topdown=False):
        with contextlib.suppress(OSError):
            Path(subfolder).rmdir()
