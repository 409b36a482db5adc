"""Writing a file whole or not at all."""

import io
import os
import secrets
import shutil
import zipfile
from collections.abc import Mapping
from pathlib import Path

from orbstat_xl.errors import CommandError


def require_writable(path: Path, overwrite: bool) -> None:
    """Refuse a file that could not be written, or that the user has not asked to replace."""
    if path.is_dir() or not path.resolve().parent.is_dir():
        raise CommandError(f"Cannot write {path}: name a file in a folder that exists.")
    if not overwrite and os.path.lexists(path):
        raise CommandError(f"{path} already exists: choose another name, or add --force.")


def zipped(parts: Mapping[str, bytes], method: int = zipfile.ZIP_DEFLATED) -> bytes:
    """An archive with no dates in it, so that the same parts always give the same file."""
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, data in parts.items():
            archive.writestr(zipfile.ZipInfo(name), data, method)
    return content.getvalue()


def make_folder(folder: Path) -> None:
    """Create a folder and those above it, unless they exist."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as fault:
        raise CommandError(
            f"Cannot create {folder} ({fault.strerror}): ask for the right to write there."
        ) from fault


def write_atomically(path: Path, content: bytes, overwrite: bool = False) -> None:
    """Write beside the target and then rename, so that no reader meets half a file."""
    require_writable(path, overwrite)
    target = path.resolve()
    draft = target.parent / f".orbstat-{secrets.token_hex(6)}.tmp"
    try:
        try:
            with draft.open("xb") as stream:
                stream.write(content)
                stream.flush()
                os.fsync(stream.fileno())
            if target.is_file():
                shutil.copymode(target, draft)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as fault:
        raise CommandError(
            f"Cannot write {path} ({fault.strerror}): check that its folder is "
            "writable, and that no program has the file open."
        ) from fault
