"""Giving our functions their plain names in a workbook, with no defined name to hide them."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from orbstat_xl.sheet.registry import FUNCTIONS
from orbstat_xl.xlsx.package import Package, link_id, without_elements
from orbstat_xl.xlsx.renames import corrected, new_names, renamed
from orbstat_xl.xlsx.spelling import called_name, formulas_in, plain_names, rewrite_part, tokens

_DEFINED_NAME = re.compile(r"""(<(?:\w+:)?definedName\b[^<>]*?\sname=["'])([^"']+)""")


class Relinked(NamedTuple):
    """The edits that make a workbook's calls plain."""

    changed: dict[str, bytes]
    dropped: list[str]
    formulas: int


def relink(source: Path, target: Path, overwrite: bool = False) -> int:
    """Write a copy with plain names, and say how many formulas changed."""
    package = Package(source)
    with package.reading():
        changed, dropped, formulas = plain_parts(package, {})
    package.save(target, overwrite, changed, dropped)
    return formulas


def hiding_names(package: Package) -> dict[str, str]:
    """The defined names, in lower case, that `plain_parts` changes, each with its new name."""
    defined = package.elements(package.book, "definedName")
    definitions = [(each.attrib["name"], each.text or "") for each in defined]
    return new_names(definitions, formulas_in(package.parts))


def plain_parts(package: Package, edited: Mapping[str, bytes]) -> Relinked:
    """The parts, some of them `edited` already, with plain names and no link to the add-in."""
    count, names = 0, hiding_names(package)

    def rewrite(formula: str) -> str:
        nonlocal count
        plain = plain_names(renamed(corrected(formula, FUNCTIONS), names), FUNCTIONS)
        count += plain != formula
        return plain

    parts = {
        name: rewrite_part(name, content, rewrite)
        for name, content in (package.parts | dict(edited)).items()
    }
    parts[package.book] = _DEFINED_NAME.sub(
        lambda found: found[1] + names.get(found[2].lower(), found[2]), parts[package.book].decode()
    ).encode()
    add_ins = {
        int(link[1])
        for formula in formulas_in(package.parts)
        for token in tokens(formula)
        if (link := re.match(r"\[(\d+)\]!", token)) and called_name(token) in FUNCTIONS
    }
    dropped = _drop_links(package, parts, add_ins)
    return Relinked(parts, dropped, count)


def _drop_links(package: Package, parts: dict[str, bytes], numbers: set[int]) -> list[str]:
    """Remove the links that nothing uses any more, or Excel would go on asking to update them.

    Formulas name a link by its place in the list, so only those at the end can go.
    """
    references = [link_id(each) for each in package.elements(package.book, "externalReference")]
    dropped = []
    while len(references) in numbers and not any(
        b"[%d]" % len(references) in content
        for name, content in parts.items()
        if name.endswith(".xml") and "sharedStrings" not in name
    ):
        reference = references.pop()
        dropped.append(package.links(package.book)[reference].target)
        element = "externalReference" if references else "externalReferences"
        parts[package.book] = without_elements(
            parts[package.book], element, rf"""["']{re.escape(reference)}["']"""
        )
    return dropped
