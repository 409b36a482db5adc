"""The built templates: inside the package in a wheel, and in workbooks/ in a checkout."""

import html
import re
import zipfile
from pathlib import Path

from orbstat_xl.errors import CommandError, suggestion
from orbstat_xl.files import write_atomically

_PACKAGE = Path(__file__).resolve().parent.parent
_IN_WHEEL = _PACKAGE / "workbooks"
FOLDER = _IN_WHEEL if _IN_WHEEL.is_dir() else _PACKAGE.parent / "workbooks"


def names() -> list[str]:
    """The templates' names."""
    return sorted(path.stem for path in FOLDER.glob("[A-Za-z]*.xlsx"))


def title(name: str) -> str:
    """What a template does, from its title property."""
    with zipfile.ZipFile(FOLDER / f"{name}.xlsx") as archive:
        found = re.search(r"<dc:title[^>]*>([^<]*)", archive.read("docProps/core.xml").decode())
    return html.unescape(found[1]) if found else ""


def copy(name: str, target: Path | None, overwrite: bool) -> Path:
    """Write a copy of the template, and say where. Case and the .xlsx ending do not matter."""
    found = {each.casefold(): each for each in names()}.get(name.casefold().removesuffix(".xlsx"))
    if found is None:
        advice = suggestion(name, names()) or f" Choose from {', '.join(names())}."
        raise CommandError(f"There is no template {name}.{advice}")
    source = FOLDER / f"{found}.xlsx"
    target = target or Path(source.name)
    if target.is_dir():
        target /= source.name
    write_atomically(target, source.read_bytes(), overwrite)
    return target
