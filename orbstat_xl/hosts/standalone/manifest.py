"""The manifest of the zip file for Windows: the list of its files, with their checksums."""

import hashlib
import json
import sys
from pathlib import Path
from typing import NamedTuple

from orbstat_xl.hosts.standalone import InstallError

MANIFEST_NAME = "manifest.json"
TEST_BUILD_WARNING = "TEST BUILD, NOT FOR USERS"


class Manifest(NamedTuple):
    """The description of one release's folder, in the zip file or as installed."""

    version: str
    is_test_build: bool
    """Whether the Python in it is not known to come from python.org."""
    checksums: dict[str, str]
    """The SHA-256 of each file, by its path in the folder, with / as the separator."""

    @property
    def title(self) -> str:
        """The release's name as users see it, with a warning if it is a test build."""
        name = f"orbstat_xl {self.version}"
        return f"{name} ({TEST_BUILD_WARNING})" if self.is_test_build else name

    def to_bytes(self) -> bytes:
        """Return the content of the manifest's file."""
        return json.dumps(self._asdict(), indent=1, sort_keys=True).encode()


def checksum(content: bytes) -> str:
    """Return the SHA-256 of a file's content, in hexadecimal."""
    return hashlib.sha256(content).hexdigest()


def read_manifest(release_folder: Path) -> Manifest:
    """Return the manifest of a release's folder. Raises InstallError if it cannot be read."""
    path = release_folder / MANIFEST_NAME
    try:
        fields = json.loads(path.read_bytes())
        return Manifest(*(fields[name] for name in Manifest._fields))
    except (OSError, ValueError, KeyError, TypeError) as error:
        raise damaged_file_error(path) from error


def damaged_file_error(path: Path) -> InstallError:
    """Return the error for a file of the zip that is missing or has the wrong content."""
    return InstallError(
        f"{path} is missing or damaged. Extract the whole zip file again, into a folder with a "
        "short path. If this happens again, a virus scanner may be removing the file: tell your "
        "IT department."
    )


def own_release_folder() -> Path | None:
    """Return the release's folder if the running Python came from the zip file, or else None."""
    python_folder = Path(sys.executable).parent
    is_from_zip = python_folder.name == "python" and (python_folder.parent / MANIFEST_NAME).exists()
    return python_folder.parent if is_from_zip else None
