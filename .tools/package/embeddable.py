"""Getting python.org's embeddable Python for Windows, and making sure that it is genuine."""

import http.client
import io
import re
import urllib.request
import zipfile
from pathlib import Path
from typing import NamedTuple

from orbstat_xl.errors import CommandError
from orbstat_xl.hosts.standalone.manifest import checksum

FULL_VERSION = "3.13.16"
"""The Python that we ship. To change it, also copy SHA256 from its release page on python.org."""
SHA256 = "97dae5274cc54867065e8d5a3226e48c35017ed332a0fdb0e27d5b5821961297"
URL = f"https://www.python.org/ftp/python/{FULL_VERSION}/python-{FULL_VERSION}-embed-amd64.zip"

VERSION = FULL_VERSION.rpartition(".")[0]
"""The version for which wheels are chosen, such as "3.13"."""
LIBRARY_NAME = "python" + VERSION.replace(".", "")
"""The name of Python's DLL, of its zipped standard library and of its ._pth file."""

_REQUIRED_FILES = (
    "python.exe",
    "pythonw.exe",
    "LICENSE.txt",
    f"{LIBRARY_NAME}.dll",
    f"{LIBRARY_NAME}.zip",
)
_DOWNLOAD_TIMEOUT_S = 60
"""How long the server may stay silent. The whole download may take longer."""

# In a Windows program, the signature "PE\0\0" is followed by the processor type, 0x8664 for x64.
_X64_PROGRAM_HEADER = b"PE\0\0\x64\x86"
_HEADER_OFFSET_FIELD = slice(0x3C, 0x40)


class EmbeddablePython(NamedTuple):
    """The content of an embeddable Python's zip file."""

    files: dict[str, bytes]
    """Each file's content by its name. There are no folders."""
    sha256: str
    """The checksum of the zip file."""


def download(url: str) -> bytes:
    """Return the file at `url`. Raises CommandError if it cannot be downloaded completely."""
    try:
        with urllib.request.urlopen(url, timeout=_DOWNLOAD_TIMEOUT_S) as response:
            return bytes(response.read())
    except (OSError, http.client.HTTPException) as error:
        raise CommandError(
            f"Cannot download {url} ({error}): download it with a browser, and name the file with "
            "--python FILE."
        ) from error


def read_file(path: Path) -> bytes:
    """Return the content of a zip file that the maintainer downloaded."""
    try:
        return path.read_bytes()
    except OSError as error:
        raise CommandError(f"Cannot read {path} ({error.strerror}).") from error


def unpack(archive: bytes, expected_sha256: str, is_test_build: bool) -> EmbeddablePython:
    """Return the files of an embeddable Python, after checking that we may ship them.

    The archive must have the expected checksum, and python.org's layout. A test build may use any
    copy, such as the one that a third party publishes on PyPI.
    """
    sha256 = checksum(archive)
    try:
        with zipfile.ZipFile(io.BytesIO(archive)) as zip_file:
            files = {
                entry.filename: zip_file.read(entry)
                for entry in zip_file.infolist()
                if not entry.is_dir()
            }
    except zipfile.BadZipFile as error:
        raise CommandError(f"The Python archive is not a zip file: use {URL}") from error
    if not is_test_build:
        _require_official(files, sha256, expected_sha256)
    files = {re.sub(r".*[/\\]", "", name): content for name, content in files.items()}
    _require_right_build(files)
    return EmbeddablePython(files, sha256)


def _require_official(files: dict[str, bytes], sha256: str, expected_sha256: str) -> None:
    """Refuse an archive that is not known to be python.org's."""
    if any("/" in name for name in files):
        raise CommandError(
            "The Python archive contains a folder, and python.org's does not. A repackaged Python "
            f"must never be shipped: use {URL}, or add --test-build."
        )
    if sha256 != expected_sha256.lower():
        raise CommandError(
            f"The Python archive has the SHA-256 {sha256}, but {expected_sha256} was expected. If "
            f"it is another release of Python {VERSION}, give the SHA-256 that python.org "
            "publishes for it with --python-sha256. If it is not from python.org, add --test-build."
        )


def _require_right_build(files: dict[str, bytes]) -> None:
    """Refuse a Python for which our wheels are not made: another version, or another processor."""
    for name in _REQUIRED_FILES:
        if name not in files:
            raise CommandError(
                f"The Python archive has no {name}, so it is not an embeddable Python {VERSION}: "
                f"use {URL}"
            )
    program = files["python.exe"]
    header_offset = int.from_bytes(program[_HEADER_OFFSET_FIELD], "little")
    if not program.startswith(_X64_PROGRAM_HEADER, header_offset):
        raise CommandError(f"The Python archive is not for x64 (amd64) processors: use {URL}")
