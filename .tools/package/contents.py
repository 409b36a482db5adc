"""Arranging the files of the zip for Windows.

    install.cmd, README.txt
    manifest.json     the checksum of every file that the installer copies
    python/           the embeddable Python, with every package in Lib/site-packages
    workbooks/        the templates
    manual/           the pages of udf_docs
    licenses/         the licence of Python and of each package

Our wheel is included whole, so whatever the installed package keeps beside its code is in the zip.
"""

import fnmatch
import re
from collections.abc import Sequence
from pathlib import Path, PurePosixPath

from orbstat_xl.errors import CommandError
from orbstat_xl.hosts.standalone.manifest import (
    MANIFEST_NAME,
    TEST_BUILD_WARNING,
    Manifest,
    checksum,
)
from package import embeddable
from package.embeddable import EmbeddablePython
from package.wheels import Wheel

SITE_PACKAGES = "python/Lib/site-packages"

_IMPORT_PATH = (
    f"{embeddable.LIBRARY_NAME}.zip",
    ".",
    r"Lib\site-packages",
    r"Lib\site-packages\win32",
    r"Lib\site-packages\win32\lib",
)
"""The lines of Python's ._pth file, which is its whole import path. The last two replace
pywin32.pth. Without a line "import site", the user's own packages and .pth files are ignored."""

_OMITTED = (
    # xlwings' commercial edition, whose licence is not an open one.
    "xlwings/pro/*",
    "xlwings/xlwingslib.*",
    # The parts of pywin32 that we do not use: an editor, its help, and other interfaces.
    "pywin32.pth",
    "PyWin32.chm",
    "pythonwin/*",
    "adodbapi/*",
    "isapi/*",
    "win32comext/*",
    "win32/*.exe",
    "win32/Demos/*",
    "win32/test/*",
    "win32com/demos/*",
    "win32com/test/*",
    "win32com/HTML/*",
    # Test suites, programs for a PATH, and files for compilers.
    "numpy/tests/*",
    "numpy/*/tests/*",
    "shapely/tests/*",
    "*.data/scripts/*",
    "*.data/headers/*",
    "*.lib",
    "*.whl",
)
"""Patterns for the files in wheels that are left out."""

_LICENCE_FILE = re.compile(
    r"[^/]+\.dist-info/(?:licenses/(.+)|((?:LICEN[CS]E|COPYING|NOTICE|AUTHORS)[^/]*))"
)
_SCRIPTS_FOLDER = Path(__file__).parent


def release_files(
    project_folder: Path, python: EmbeddablePython, wheels: Sequence[Wheel]
) -> dict[str, bytes]:
    """Return the files that the installer copies, by their paths in the zip."""
    files = {f"python/{name}": content for name, content in python.files.items()}
    files[f"python/{embeddable.LIBRARY_NAME}._pth"] = _windows_text("\n".join(_IMPORT_PATH) + "\n")
    files["licenses/python/LICENSE.txt"] = python.files["LICENSE.txt"]
    for wheel in wheels:
        files |= _installed_files(wheel) | _licence_files(wheel)
    # Without this package, pywin32 keeps a cache in the user's temporary folder.
    files[f"{SITE_PACKAGES}/win32com/gen_py/__init__.py"] = b""

    for template in (project_folder / "workbooks").glob("[A-Za-z]*.xlsx"):
        files[f"workbooks/{template.name}"] = template.read_bytes()
    manual_folder = project_folder / "udf_docs"
    for path in manual_folder.rglob("*"):
        if path.is_file():
            files[f"manual/{path.relative_to(manual_folder).as_posix()}"] = _manual_file(path)
    return files


def with_installer(files: dict[str, bytes], version: str, is_test_build: bool) -> dict[str, bytes]:
    """Return all files of the zip: the given ones, README.txt, the manifest and install.cmd."""
    readme = (_SCRIPTS_FOLDER / "README.txt").read_text("ascii").format(version=version)
    if is_test_build:
        readme = f"{TEST_BUILD_WARNING}: its Python does not come from python.org.\n\n{readme}"
    files = files | {"README.txt": _windows_text(readme)}
    checksums = {path: checksum(content) for path, content in files.items()}
    files[MANIFEST_NAME] = Manifest(version, is_test_build, checksums).to_bytes()
    files["install.cmd"] = _windows_text((_SCRIPTS_FOLDER / "install.cmd").read_text("ascii"))
    return dict(sorted(files.items()))


def _installed_files(wheel: Wheel) -> dict[str, bytes]:
    """Return a wheel's files by their paths in the zip, without those that we do not ship."""
    return {
        _installed_path(path): content
        for path, content in wheel.files.items()
        if not any(fnmatch.fnmatchcase(path, pattern) for pattern in _OMITTED)
    }


def _installed_path(path_in_wheel: str) -> str:
    """Return the path in the zip of a file from a wheel."""
    top_folder, *rest = PurePosixPath(path_in_wheel).parts
    if top_folder.endswith(".pth"):
        raise CommandError(
            f"A package relies on {top_folder}, but the Python in the zip ignores .pth files: do "
            "its work in _IMPORT_PATH of .tools/package/contents.py, and list it in _OMITTED."
        )
    if top_folder == "pywin32_system32":  # Windows finds these DLLs beside python.exe.
        return "/".join(["python", *rest])
    if top_folder.endswith(".data"):
        # The wheel's "data" files, such as xlwings' DLLs, belong in Python's own folder.
        scheme, *rest = rest
        return "/".join(["python" if scheme == "data" else SITE_PACKAGES, *rest])
    return f"{SITE_PACKAGES}/{path_in_wheel}"


def _licence_files(wheel: Wheel) -> dict[str, bytes]:
    """Return a wheel's licence files by their paths in the zip. Refuse a wheel that has none."""
    files = {}
    for path, content in wheel.files.items():
        if match := _LICENCE_FILE.fullmatch(path):
            files[f"licenses/{wheel.name}-{wheel.version}/{match[1] or match[2]}"] = content
    if not files:
        raise CommandError(f"The wheel of {wheel.name} has no licence file, so we cannot ship it.")
    return files


def _manual_file(path: Path) -> bytes:
    """Return a file of the manual, with the links that leave the manual's folder corrected.

    A link to one of the package's files gets its path in the zip. A link to any other file of the
    checkout becomes plain text, because that file is not in the zip.
    """
    if path.suffix != ".md":
        return path.read_bytes()
    page = path.read_text("utf-8")
    page = re.sub(r"\[([^\]]*)\]\(\.\./(?!orbstat_xl/)[^)]*\)", r"\1", page)
    return page.replace("](../orbstat_xl/", f"](../{SITE_PACKAGES}/orbstat_xl/").encode()


def _windows_text(text: str) -> bytes:
    """Return an ASCII text with Windows' line endings, which cmd.exe needs."""
    return text.replace("\n", "\r\n").encode("ascii")
