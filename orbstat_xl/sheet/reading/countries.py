"""An area given as ITU symbols or English names: "F; Germany"."""

import re

from orbstat_xl.errors import WrongKind
from orbstat_xl.geometry.area import Area
from orbstat_xl.itu.m1187.boundaries import shipped_names, territory_area
from orbstat_xl.sheet.reading.cells import quote
from orbstat_xl.sheet.reading.grid import Grid, Reading

_HEADING = re.compile(
    r"(?:(?:itu|service|list|of|symbols?|codes?|names?|countr(?:y|ies)|adm(?:inistrations?)?"
    r"|member|states?|territor(?:y|ies)|areas?|footprint|pays|pa[ií]s(?:es)?|no?)\b\W*)+|#",
    re.IGNORECASE,
)


def read_countries(name: str, grid: Grid) -> Reading[Area] | None:
    """The territories, or None if the cells look like a table of coordinates."""
    cells = [(row, cell) for row, line in grid.lines for cell in line if cell is not None]
    texts = [(row, cell) for row, cell in cells if isinstance(cell, str)]
    others = [cell for _, cell in cells if not isinstance(cell, str)]
    numbered = others == list(range(1, len(others) + 1)) and len(others) <= len(grid.lines)
    if not numbered or any(re.search(r"\d", text) for _, text in texts):
        return None
    entries = [
        (row, entry)
        for row, text in texts
        for piece in re.split(r"[;；\n]", text)
        for entry in _entries(piece.strip())
        if not _HEADING.fullmatch(entry)
    ]
    unknown = [(row, entry) for row, entry in entries if entry not in shipped_names()]
    if not entries or (len(unknown) == len(entries) and len(cells) > len(grid.lines)):
        return None
    if unknown:
        row, entry = unknown[0]
        raise WrongKind(
            f"{quote(entry)}, in row {row} of {name}, is no ITU symbol, country or territory."
            + (shipped_names().advice(entry) or ' Give a symbol such as "F", or an English name.')
        )
    return Reading(territory_area(*(entry for _, entry in entries)))


def _entries(text: str) -> list[str]:
    """A name may have a comma in it. Other commas separate names, and spaces separate symbols."""
    if text in shipped_names():
        return [text]
    if re.fullmatch(r"[A-Z]{1,3}(?: +[A-Z]{1,3})+", text):
        return text.split()
    return [entry.strip() for entry in re.split(r",(?![^(]*\))", text) if entry.strip()]
