"""Patching the files inside a zip archive, such as a workbook or an add-in.

This module uses only the standard library of Python 3.8, so that it can run inside LibreOffice.
"""

from __future__ import annotations

import io
import zipfile
from collections.abc import Callable


def patch_archive(archive: bytes, patch: Callable[[str, bytes], bytes]) -> bytes:
    """Return a copy of a zip archive in which each file has been passed through `patch`.

    `patch` takes a file's name and content, and returns its new content. The files keep their
    order. The copy holds no dates, so the same content always gives the same bytes.
    """
    copy = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(archive)) as source, zipfile.ZipFile(copy, "w") as target:
        for name in source.namelist():
            content = patch(name, source.read(name))
            target.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return copy.getvalue()
