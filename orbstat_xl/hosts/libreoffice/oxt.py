"""Assembling the extension's package, which is a zip file with the extension .oxt."""

import json
import sys
import zlib
from pathlib import Path

from orbstat_xl import __version__
from orbstat_xl.hosts.command_line import command_line
from orbstat_xl.hosts.libreoffice import descriptors
from orbstat_xl.sheet.registry import DIAGNOSTICS, FUNCTIONS
from orbstat_xl.sheet.tables import trimmable_positions
from orbstat_xl.xlsx.archive import zipped

_SOURCE_ROOT = Path(__file__).parents[2]
_EXTENSION_FOLDER = "hosts/libreoffice/extension"
_SHARED_SOURCES = ("xlsx/archive.py", "xlsx/spelling.py", "xlsx/renames.py")
"""The files outside the extension's folder that its code imports."""

_PACKAGE_IN_CALC = "orbstat_calc"
"""The name of the copied code inside LibreOffice, where all extensions share one interpreter."""


def package_bytes() -> bytes:
    """Return the content of the .oxt file."""
    description = descriptors.description_xml(version())
    return zipped(_package_files() | {"description.xml": description.encode()})


def version() -> str:
    """Return the extension's version: our release, followed by a checksum of its files.

    The checksum lets `doctor` recognise an extension that was built from other code, or for
    another Python.
    """
    checksum = zlib.crc32(b"".join(_package_files().values()))
    return f"{__version__}.{checksum}"


def _package_files() -> dict[str, bytes]:
    """Return the package's files by name, except description.xml, which contains their checksum."""
    component_module = f"{_PACKAGE_IN_CALC}.hosts.libreoffice.extension.component"
    texts = {
        "META-INF/manifest.xml": descriptors.manifest_xml(),
        "functions.idl": descriptors.functions_idl(),
        "CalcAddIns.xcu": descriptors.calc_add_ins_xcu(),
        "Addons.xcu": descriptors.addons_xcu(),
        "Jobs.xcu": descriptors.jobs_xcu(),
        "orbstat.components": descriptors.components_xml(),
        "entry.py": f"from {component_module} import g_ImplementationHelper\n",
    }
    files = {name: text.encode() for name, text in texts.items()}
    for name, content in _python_files().items():
        files[f"pythonpath/{_PACKAGE_IN_CALC}/{name}"] = content
    return files


def _python_files() -> dict[str, bytes]:
    """Return the files of the Python package that runs inside LibreOffice, by relative path."""
    parent_packages = ("", "hosts/", "hosts/libreoffice/", "xlsx/")
    files = {f"{folder}__init__.py": b"" for folder in parent_packages}
    files[f"{_EXTENSION_FOLDER}/settings.json"] = _settings_json().encode()
    for path in sorted((_SOURCE_ROOT / _EXTENSION_FOLDER).glob("*.py")):
        files[f"{_EXTENSION_FOLDER}/{path.name}"] = path.read_bytes()
    for name in _SHARED_SOURCES:
        files[name] = (_SOURCE_ROOT / name).read_bytes()
    return files


def _settings_json() -> str:
    """Return settings.json, which tells the code inside LibreOffice about this installation."""
    settings = {
        # -E ignores the variables of LibreOffice's Python, and -P ignores the current folder.
        "worker_command": [sys.executable, "-E", "-P", "-m", f"{__package__}.worker"],
        "doctor_command": command_line("doctor libreoffice"),
        "returns_text": {
            name: descriptors.returns_text(function) for name, function in FUNCTIONS.items()
        },
        "table_positions": {
            name: trimmable_positions(function.arguments) for name, function in FUNCTIONS.items()
        },
        "diagnostics": sorted(DIAGNOSTICS),
        "functions_service": descriptors.FUNCTIONS_SERVICE,
        "events_service": descriptors.EVENTS_SERVICE,
        "menu_service": descriptors.MENU_SERVICE,
    }
    return json.dumps(settings, indent=1)
