"""Correcting a workbook that Calc has just saved, so that Excel can read our functions in it."""

from __future__ import annotations

import os
import shutil
import tempfile
from collections.abc import Container
from pathlib import Path

from ....xlsx.archive import unzipped, zipped
from ....xlsx.spelling import plain_names, rewrite_part

_EXCEL_SUFFIXES = (".xlsx", ".xlsm", ".xltx", ".xltm")


def remove_calc_prefixes(path: Path, function_names: Container[str]) -> None:
    """Remove the prefix that Calc writes before our functions' names in an Excel workbook.

    A file that has no such prefix is not rewritten. If rewriting fails, the file is unchanged.
    """
    if path.suffix.lower() not in _EXCEL_SUFFIXES:
        return
    path = path.resolve()
    parts = unzipped(path.read_bytes())
    corrected_parts = {
        name: rewrite_part(name, content, lambda formula: plain_names(formula, function_names))
        for name, content in parts.items()
    }
    if corrected_parts != parts:
        _replace_file(path, zipped(corrected_parts))


def _replace_file(path: Path, content: bytes) -> None:
    """Replace a file in one step, and keep its permissions and its time of modification."""
    descriptor, temporary_name = tempfile.mkstemp(".tmp", ".orbstat-", path.parent)
    temporary_path = Path(temporary_name)
    try:
        with os.fdopen(descriptor, "wb") as stream:
            stream.write(content)
            stream.flush()
            os.fsync(descriptor)
        # If the time changed, Calc would warn at the next save that someone else edited the file.
        shutil.copystat(path, temporary_path)
        temporary_path.replace(path)
    finally:
        temporary_path.unlink(missing_ok=True)
