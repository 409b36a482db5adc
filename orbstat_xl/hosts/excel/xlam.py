"""Building and inspecting the add-in file, orbstat_xl.xlam. Excel is not needed for either."""

import re
import tempfile
import zipfile
from pathlib import Path

from pyopenvba import ExcelFile, PyOpenVBAError

from orbstat_xl.errors import CommandError
from orbstat_xl.files import write_atomically
from orbstat_xl.hosts.excel import ribbon, wrappers, xlwings_vba
from orbstat_xl.xlsx.archive import zipped

_VBA_FOLDER = Path(__file__).with_name("vba")
_PROPERTIES_PART = "docProps/core.xml"
_AUTHOR_ELEMENT = re.compile(rb"(<(?:dc:creator|cp:lastModifiedBy)>)[^<]*")


def vba_modules() -> dict[str, str]:
    """Return the source of each of the add-in's VBA modules, by the module's name."""
    handwritten = {path.stem: path.read_text("ascii") for path in sorted(_VBA_FOLDER.iterdir())}
    generated = {
        "orbstat_functions": wrappers.functions_module(),
        "orbstat_registry": wrappers.registry_module(),
        "xlwings": xlwings_vba.trimmed_module(),
    }
    return handwritten | generated


def build(path: Path, overwrite: bool = False) -> None:
    """Write the add-in to `path`.

    The file contains no path of this machine, so one signed copy works for every user.
    """
    if path.suffix.lower() != ".xlam":
        raise CommandError(
            f"Excel recognises an add-in by its file extension: end the name {path} with .xlam."
        )
    parts = ribbon.with_ribbon(_build_parts())
    # pyopenvba's empty add-in names its own author.
    parts[_PROPERTIES_PART] = _AUTHOR_ELEMENT.sub(rb"\1orbstat_xl", parts[_PROPERTIES_PART])
    write_atomically(path, zipped(parts), overwrite)


def _build_parts() -> dict[str, bytes]:
    """Put our VBA into an empty add-in, and return the files inside it by name."""
    with tempfile.TemporaryDirectory() as folder:
        temporary_path = Path(folder) / "draft.xlam"
        with ExcelFile.create_new(temporary_path) as add_in:
            project = add_in.vba_project()
            project.delete_module("Module1")
            for name, source in vba_modules().items():
                code = source.replace("\n", "\r\n")
                if name in add_in.module_names():  # ThisWorkbook exists, with its attributes.
                    add_in.set_module(name, add_in.get_module(name) + code)
                else:
                    project.add_module(name, code)
            add_in.save()
        with zipfile.ZipFile(temporary_path) as archive:
            return {name: archive.read(name) for name in archive.namelist()}


def is_current(path: Path) -> bool:
    """Return whether the add-in at `path` contains the VBA and the ribbon that `build` writes."""
    try:
        with ExcelFile(path) as add_in:
            modules_in_file = add_in.vba_modules()
        with zipfile.ZipFile(path) as archive:
            has_current_ribbon = archive.read(ribbon.PART_NAME) == ribbon.ribbon_xml().encode()
    except (OSError, KeyError, PyOpenVBAError, zipfile.BadZipFile):
        return False
    has_current_code = _comparable_code(modules_in_file) == _comparable_code(vba_modules())
    return has_current_code and has_current_ribbon


def is_signed(path: Path) -> bool:
    """Return whether the add-in's VBA has a signature. Only Excel can tell if it is trusted."""
    try:
        with zipfile.ZipFile(path) as archive:
            return any("vbaProjectSignature" in name for name in archive.namelist())
    except (OSError, zipfile.BadZipFile):
        return False


def _comparable_code(modules: dict[str, str]) -> dict[str, list[str]]:
    """Return the words of each module that is not empty, in lower case and without attributes.

    Excel's editor changes attributes, case and spacing when an add-in is signed, so a comparison
    has to ignore them.
    """
    words_by_module = {
        name: re.sub(r"(?m)^Attribute .*", "", source).lower().split()
        for name, source in modules.items()
    }
    return {name: words for name, words in words_by_module.items() if words}
