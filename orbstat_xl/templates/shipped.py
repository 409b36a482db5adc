"""Listing and copying the finished templates. This module does not need openpyxl."""

import html
import re
import zipfile
from pathlib import Path

from orbstat_xl.errors import CommandError, suggestion
from orbstat_xl.files import write_atomically

_PACKAGE = Path(__file__).resolve().parent.parent
_FOLDER_IN_WHEEL = _PACKAGE / "workbooks"
_FOLDER_IN_CHECKOUT = _PACKAGE.parent / "workbooks"

FOLDER = _FOLDER_IN_WHEEL if _FOLDER_IN_WHEEL.is_dir() else _FOLDER_IN_CHECKOUT
"""The folder that holds the finished templates."""


def names() -> list[str]:
    """Return the names of the templates, in alphabetical order."""
    # The pattern leaves out the lock file "~$Name.xlsx" of a workbook that is open in Excel.
    return sorted(path.stem for path in FOLDER.glob("[A-Za-z]*.xlsx"))


def title(name: str) -> str:
    """Return one line on what the named template does, from the workbook's title property."""
    with zipfile.ZipFile(FOLDER / f"{name}.xlsx") as archive:
        properties = archive.read("docProps/core.xml").decode()
    match = re.search(r"<dc:title[^>]*>([^<]*)", properties)
    return html.unescape(match[1]) if match else ""


def copy(name: str, target: Path | None, overwrite: bool) -> Path:
    """Write a copy of the named template, and return the path of the copy.

    Upper or lower case and the ending .xlsx do not matter in `name`. `target` is a file or a
    folder, and None stands for the current folder. An existing file is replaced only with
    `overwrite`.
    """
    names_by_lower_case = {known.casefold(): known for known in names()}
    exact_name = names_by_lower_case.get(name.casefold().removesuffix(".xlsx"))
    if exact_name is None:
        advice = suggestion(name, names()) or f" Choose from {', '.join(names())}."
        raise CommandError(f"There is no template {name}.{advice}")
    source = FOLDER / f"{exact_name}.xlsx"
    target = target or Path(source.name)
    if target.is_dir():
        target /= source.name
    write_atomically(target, source.read_bytes(), overwrite)
    return target
