"""Repairing a workbook so that its calls of our functions work on any machine.

Each call gets the function's plain name, a defined name that hides a function is renamed, and the
link to another machine's add-in file is removed.
"""

import os
import re
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from orbstat_xl.api import public
from orbstat_xl.sheet.registry import FUNCTIONS
from orbstat_xl.xlsx.package import Package, relationship_id
from orbstat_xl.xlsx.renames import corrected, new_names, renamed
from orbstat_xl.xlsx.spelling import called_name, formulas_in, plain_names, rewrite_part, tokens
from orbstat_xl.xlsx.xml_text import remove_elements

_DEFINED_NAME = re.compile(
    r"""(?P<before><(?:\w+:)?definedName\b[^<>]*?\sname=["'])(?P<name>[^"']+)"""
)


class RelinkedParts(NamedTuple):
    """The result of relinking a workbook, before it is saved."""

    parts: dict[str, bytes]
    """The new content of every part."""
    removed_parts: list[str]
    """The names of the parts that linked to an add-in file, which the copy must leave out."""
    formulas_changed: int


@public
def relink(
    source: str | os.PathLike[str], target: str | os.PathLike[str], overwrite: bool = False
) -> int:
    """Write a copy of a workbook in which the calls of our functions have their plain names.

    Parameters
    ----------
    source
        The .xlsx or .xlsm file to repair. It is not changed.
    target
        The file to write.
    overwrite
        Whether to replace `target` if it exists.

    Returns
    -------
    int
        The number of formulas that were changed.

    Raises
    ------
    CommandError
        If `source` cannot be read, or `target` cannot be written.
    """
    package = Package(Path(source))
    with package.reading():
        relinked = relink_parts(package, {})
    package.save(Path(target), overwrite, relinked.parts, relinked.removed_parts)
    return relinked.formulas_changed


def names_hiding_functions(package: Package) -> dict[str, str]:
    """Return the defined names that hide one of our functions, in lower case, with new names."""
    elements = package.elements(package.workbook_part, "definedName")
    definitions = [(element.attrib["name"], element.text or "") for element in elements]
    return new_names(definitions, formulas_in(package.parts))


def relink_parts(package: Package, edited: Mapping[str, bytes]) -> RelinkedParts:
    """Give a workbook's calls plain names, and remove its link to the add-in.

    `edited` holds the content of the parts that have been changed since the package was read.
    """
    replacements = names_hiding_functions(package)
    formulas_changed = 0

    def rewrite(formula: str) -> str:
        nonlocal formulas_changed
        migrated = renamed(corrected(formula, FUNCTIONS), replacements)
        plain = plain_names(migrated, FUNCTIONS)
        if plain != formula:
            formulas_changed += 1
        return plain

    def rename(found: re.Match[str]) -> str:
        return found["before"] + replacements.get(found["name"].lower(), found["name"])

    current_parts = {**package.parts, **edited}
    parts = {name: rewrite_part(name, xml, rewrite) for name, xml in current_parts.items()}
    workbook_xml = parts[package.workbook_part].decode()
    parts[package.workbook_part] = _DEFINED_NAME.sub(rename, workbook_xml).encode()
    removed_parts = _remove_unused_add_in_links(package, parts)
    return RelinkedParts(parts, removed_parts, formulas_changed)


def _add_in_link_numbers(package: Package) -> set[int]:
    """Return the numbers of the external links that call our functions: 1 for [1]!NAME(."""
    return {
        int(link[1])
        for formula in formulas_in(package.parts)
        for token in tokens(formula)
        if (link := re.match(r"\[(\d+)\]!", token)) and called_name(token) in FUNCTIONS
    }


def _remove_unused_add_in_links(package: Package, parts: dict[str, bytes]) -> list[str]:
    """Remove the unused links to the add-in from the workbook part, and return their own parts.

    Otherwise Excel would keep asking to update them. Formulas name a link by its position in the
    list of links, so only those at the end of the list can be removed.
    """
    workbook_part = package.workbook_part
    add_in_numbers = _add_in_link_numbers(package)
    link_ids = list(map(relationship_id, package.elements(workbook_part, "externalReference")))
    removed_parts = []
    while len(link_ids) in add_in_numbers and not _uses_link(parts, len(link_ids)):
        last_id = link_ids.pop()
        removed_parts.append(package.relationships(workbook_part)[last_id].target)
        # An empty list of links is not valid, so the list is removed with its only entry.
        element = "externalReference" if link_ids else "externalReferences"
        quoted_id = rf"""["']{re.escape(last_id)}["']"""
        parts[workbook_part] = remove_elements(parts[workbook_part], element, quoted_id)
    return removed_parts


def _uses_link(parts: Mapping[str, bytes], number: int) -> bool:
    """Return whether any XML part, apart from the texts of cells, mentions an external link."""
    return any(
        f"[{number}]".encode() in content
        for name, content in parts.items()
        if name.endswith(".xml") and "sharedStrings" not in name
    )
