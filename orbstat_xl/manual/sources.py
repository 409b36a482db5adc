"""Finding the manual's Markdown pages: inside the package in a wheel, or else in the checkout."""

import re
from pathlib import Path
from typing import NamedTuple

PACKAGE = Path(__file__).resolve().parent.parent
_IN_WHEEL = PACKAGE / "manual" / "project"
PROJECT = _IN_WHEEL if _IN_WHEEL.is_dir() else PACKAGE.parent
"""The folder that holds the README, the licence and `udf_docs`."""

README = PROJECT / "README.md"


class ManualPage(NamedTuple):
    """One page of the manual."""

    name: str
    """The name of its HTML file, without the ending."""
    source: Path
    text: str

    @property
    def title(self) -> str:
        """Its first heading."""
        heading = re.search(r"(?m)^# (.+)", self.text)
        return heading[1].replace("`", "") if heading else self.name


def manual_pages() -> list[ManualPage]:
    """Return the README, then the pages in the order of its table of pages, then any others."""
    readme = README.read_text("utf-8")
    table_of_pages = readme[readme.rfind("\n## Manual") :]

    def rank(path: Path) -> tuple[bool, int, str]:
        position = table_of_pages.find(f"/{path.name})")
        return position < 0, position, path.name

    paths = sorted([*PROJECT.glob("udf_docs/*.md"), *PROJECT.glob(".github/*.md")], key=rank)
    pages = [ManualPage(path.stem.lower(), path, path.read_text("utf-8")) for path in paths]
    return [ManualPage("readme", README, readme), *pages]


def linked_file(page: Path, link: str) -> Path:
    """Return the file to which a relative link on a page leads, wherever it is installed."""
    target = (page.parent / link).resolve()
    package_in_project = PROJECT / PACKAGE.name
    if target.is_relative_to(package_in_project):
        return PACKAGE / target.relative_to(package_in_project)
    return target
