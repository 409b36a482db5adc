"""Reading and writing the files inside a zip archive, such as a workbook or an add-in.

This module uses only the standard library of Python 3.8, so that it can run inside LibreOffice.
"""

from __future__ import annotations

import io
import zipfile
from collections.abc import Callable, Mapping


def zipped(parts: Mapping[str, bytes], method: int = zipfile.ZIP_DEFLATED) -> bytes:
    """Return a zip archive of these files, which are given by name.

    The archive holds no dates, so the same files always give the same bytes. `method` is one of
    zipfile's compression methods.
    """
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, content in parts.items():
            archive.writestr(zipfile.ZipInfo(name), content, method)
    return buffer.getvalue()


def unzipped(archive: bytes) -> dict[str, bytes]:
    """Return the content of each file in a zip archive, by name and in the archive's order."""
    with zipfile.ZipFile(io.BytesIO(archive)) as source:
        return {name: source.read(name) for name in source.namelist()}


def patch_archive(archive: bytes, patch: Callable[[str, bytes], bytes]) -> bytes:
    """Return a copy of a zip archive in which each file has been passed through `patch`.

    `patch` takes a file's name and content, and returns its new content. The files keep their
    order. The copy holds no dates, so the same content always gives the same bytes.
    """
    return zipped({name: patch(name, content) for name, content in unzipped(archive).items()})
