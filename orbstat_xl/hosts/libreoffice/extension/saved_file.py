"""Taking Calc's prefix off our functions in a workbook that it has just saved."""

from __future__ import annotations

import os
import shutil
import tempfile
import zipfile
from collections.abc import Container
from pathlib import Path

from ....xlsx.spelling import plain_names, rewrite_part


def make_plain(path: Path, names: Container[str]) -> None:
    """Replace the file in one step, if it has anything to change. On failure it stays as it is."""
    if path.suffix.lower() not in (".xlsx", ".xlsm", ".xltx", ".xltm"):
        return
    path = path.resolve()
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    plain = {
        name: rewrite_part(name, content, lambda formula: plain_names(formula, names))
        for name, content in parts.items()
    }
    if plain == parts:
        return
    handle, draft = tempfile.mkstemp(".tmp", ".orbstat-", path.parent)
    try:
        with os.fdopen(handle, "wb") as stream:
            with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
                for name, content in plain.items():
                    archive.writestr(name, content)
            stream.flush()
            os.fsync(handle)
        # With a new time of change, Calc would warn at the next save that someone else edited it.
        shutil.copystat(path, draft)
        Path(draft).replace(path)
    finally:
        Path(draft).unlink(missing_ok=True)
