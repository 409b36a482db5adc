"""Writing the HTML manual into a folder, and opening one of its pages in the browser."""

import contextlib
import os
import re
import shutil
import sys
import webbrowser
from pathlib import Path, PurePath, PureWindowsPath
from urllib.parse import unquote

from orbstat_xl.errors import CommandError, suggestion
from orbstat_xl.files import make_folder, write_atomically
from orbstat_xl.manual.index_page import function_page_name, index_body
from orbstat_xl.manual.rendering import markdown_to_html, whole_page
from orbstat_xl.manual.sources import PROJECT, ManualPage, manual_pages
from orbstat_xl.sheet import reference
from orbstat_xl.sheet.declaration import Function
from orbstat_xl.sheet.registry import FUNCTIONS

_ASSETS = ("style.css", "search.js")
_ESCAPED_NON_ASCII = re.compile(r"(?:%[89A-F][0-9A-F])+")


def site_folder() -> Path:
    """Return the user's own folder for the HTML pages. They can always be made again."""
    if sys.platform == "win32":
        home = os.environ.get("LOCALAPPDATA") or Path.home() / "AppData" / "Local"
    else:
        home = os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache"
    return Path(home) / "orbstat_xl" / "manual"


def build_site(folder: Path) -> None:
    """Write every page, picture and linked file of the manual, unless it is already there."""
    for name, content in _site_files().items():
        target = folder / name
        if not target.is_file() or target.read_bytes() != content:
            make_folder(target.parent)
            write_atomically(target, content, overwrite=True)


def remove_site(folder: Path) -> None:
    """Remove the HTML manual, and the folder above it if that is then empty."""
    shutil.rmtree(folder, ignore_errors=True)
    with contextlib.suppress(OSError):
        folder.parent.rmdir()


def page_path(folder: Path, name: str | None = None) -> Path:
    """Return the HTML file for a function or a page of the manual, or else for the first page.

    Each function has a file of its own, because Windows drops the anchor of a local link.
    """
    if name is None:
        return folder / "index.html"
    pages = {page.name: page.name for page in manual_pages()}
    pages |= {each.name.lower(): function_page_name(each) for each in FUNCTIONS.values()}
    wanted = name.strip().lstrip("=").removesuffix(".md").lower().replace(".", "")
    if wanted not in pages:
        advice = suggestion(wanted, [*FUNCTIONS, *(page.name for page in manual_pages())])
        raise CommandError(
            f"The manual has no function or page called {name}."
            + (advice or " Open the help with no name, and search there.")
        )
    return folder / f"{pages[wanted]}.html"


def file_address(path: PurePath) -> str:
    """Return the address by which a browser or Excel opens a local file or folder.

    Windows does not decode escaped characters as UTF-8. So in a Windows path, letters such as the
    Ł of a user's name must stay as they are.
    """
    address = path.as_uri()
    if isinstance(path, PureWindowsPath):
        return _ESCAPED_NON_ASCII.sub(lambda escaped: unquote(escaped[0]), address)
    return address


def prepare_page(name: str | None = None) -> Path:
    """Bring the user's HTML manual up to date, and return the file for a function or a page."""
    path = page_path(site_folder(), name)
    build_site(site_folder())
    return path


def open_in_browser(path: Path) -> None:
    """Show a file in the user's browser. Raises CommandError if no browser starts."""
    if not webbrowser.open(file_address(path)):
        raise CommandError(f"No browser could be started. Open this file in one: {path}")


def open_page(name: str | None = None) -> Path:
    """Open the manual in the browser, at a function or a page, and return the file that opened."""
    path = prepare_page(name)
    open_in_browser(path)
    return path


def _site_files() -> dict[str, bytes]:
    """Return the content of each file of the HTML manual, by its relative name."""
    pages = manual_pages()
    files = {name: Path(__file__).with_name(name) for name in _ASSETS}
    texts = {"index.html": whole_page("Manual", index_body(), pages)}
    for page in [*pages, *map(_function_page, FUNCTIONS.values())]:
        texts[f"{page.name}.html"] = whole_page(page.title, markdown_to_html(page, files), pages)
    contents = {name: text.encode() for name, text in texts.items()}
    return contents | {name: path.read_bytes() for name, path in files.items()}


def _function_page(function: Function) -> ManualPage:
    """Return a function's part of the reference as a page by itself."""
    _, *lines = reference.markdown_section(function)
    see_also = "See also [inputs and errors](inputs.md), and [all the functions](reference.md)."
    text = "\n".join([f"# {function.name}", *lines, "", see_also])
    return ManualPage(function_page_name(function), PROJECT / "udf_docs" / "reference.md", text)
