"""Writing files safely: never over a user's file unasked, and never half a file."""

import os
import secrets
import shutil
from pathlib import Path

from orbstat_xl.errors import CommandError


def require_writable(path: Path, overwrite: bool) -> None:
    """Raise CommandError if a path is no place for a file, or exists and may not be replaced."""
    if path.is_dir() or not path.resolve().parent.is_dir():
        raise CommandError(f"Cannot write {path}: name a file in a folder that exists.")
    if not overwrite and os.path.lexists(path):
        raise CommandError(f"{path} already exists: choose another name, or add --force.")


def make_folder(folder: Path) -> None:
    """Create a folder and its parent folders, unless they exist."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as cause:
        raise CommandError(
            f"Cannot create {folder} ({cause.strerror}): ask for the right to write there."
        ) from cause


def write_atomically(path: Path, content: bytes, overwrite: bool = False) -> None:
    """Write a file whole or not at all. An existing file is replaced only if `overwrite` is set."""
    require_writable(path, overwrite)
    try:
        _write_and_rename(path.resolve(), content)
    except OSError as cause:
        raise CommandError(
            f"Cannot write {path} ({cause.strerror}): check that its folder is "
            "writable, and that no program has the file open."
        ) from cause


def _write_and_rename(target: Path, content: bytes) -> None:
    """Write a temporary file beside the target, and then give it the target's name in one step."""
    temporary = target.parent / f".orbstat-{secrets.token_hex(6)}.tmp"
    try:
        with temporary.open("xb") as stream:
            stream.write(content)
            stream.flush()
            os.fsync(stream.fileno())
        if target.is_file():
            shutil.copymode(target, temporary)
        temporary.replace(target)
    finally:
        temporary.unlink(missing_ok=True)
