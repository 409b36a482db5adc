"""The add-in file, put together with no Excel."""

import re
import tempfile
import zipfile
from pathlib import Path

from pyopenvba import ExcelFile, PyOpenVBAError

from orbstat_xl.errors import CommandError
from orbstat_xl.files import write_atomically, zipped
from orbstat_xl.hosts.excel import wrappers, xlwings_vba

_VBA = Path(__file__).with_name("vba")
_PROPERTIES = "docProps/core.xml"


def modules() -> dict[str, str]:
    """The source of each VBA module."""
    return {path.stem: path.read_text("ascii") for path in sorted(_VBA.iterdir())} | {
        "orbstat_functions": wrappers.functions_module(),
        "orbstat_registry": wrappers.registry_module(),
        "xlwings": xlwings_vba.trimmed_module(),
    }


def build(path: Path, overwrite: bool = False) -> None:
    """Write the add-in. It holds no path, so one signed copy serves every user."""
    if path.suffix.lower() != ".xlam":
        raise CommandError(f"Excel knows an add-in by its ending: end the name {path} with .xlam.")
    with tempfile.TemporaryDirectory() as folder:
        draft = Path(folder) / "draft.xlam"
        with ExcelFile.create_new(draft) as file:
            project = file.vba_project()
            project.delete_module("Module1")
            for name, source in modules().items():
                code = source.replace("\n", "\r\n")
                if name in file.module_names():
                    file.set_module(name, file.get_module(name) + code)
                else:
                    project.add_module(name, code)
            file.save()
        with zipfile.ZipFile(draft) as archive:
            parts = {name: archive.read(name) for name in archive.namelist()}
    authors = rb"(<(?:dc:creator|cp:lastModifiedBy)>)[^<]*"  # the blank add-in names its own
    parts[_PROPERTIES] = re.sub(authors, rb"\1orbstat_xl", parts[_PROPERTIES])
    write_atomically(path, zipped(parts), overwrite)


def is_current(path: Path) -> bool:
    """Whether a file holds the very code that would be built now."""
    try:
        with ExcelFile(path) as file:
            found = file.vba_modules()
    except (OSError, PyOpenVBAError, zipfile.BadZipFile):
        return False
    return _code(found) == _code(modules())


def is_signed(path: Path) -> bool:
    """Whether the file's code carries a signature. Whose it is, only Excel can judge."""
    with zipfile.ZipFile(path) as archive:
        return any("vbaProjectSignature" in name for name in archive.namelist())


def _code(sources: dict[str, str]) -> dict[str, list[str]]:
    """Without what Excel's editor changes when the file is signed: attributes, case, spacing."""
    words = {
        name: re.sub(r"(?m)^Attribute .*", "", source).lower().split()
        for name, source in sources.items()
    }
    return {name: code for name, code in words.items() if code}
