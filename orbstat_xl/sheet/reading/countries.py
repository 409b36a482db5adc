"""An area given as ITU symbols or English names: "F; Germany"."""

import re

from orbstat_xl.errors import WrongKind
from orbstat_xl.geometry.area import Area
from orbstat_xl.itu.m1187.boundaries import shipped_names, territory_area
from orbstat_xl.sheet.reading.cells import quote
from orbstat_xl.sheet.reading.grid import Grid, Reading

_WORDS = (
    r"itu|service|list|symbols?|codes?|names?|countr(?:y|ies)|adm(?:inistrations?)?|member|states?"
    r"|territor(?:y|ies)|areas?|footprint|pays|pa[ií]s(?:es)?"
)
_HEADING = re.compile(rf"(?:(?:{_WORDS}|of|no?)\b\W*)+|#", re.IGNORECASE)
_TITLE = re.compile(rf"\b(?:{_WORDS})\b", re.IGNORECASE)


def read_countries(name: str, grid: Grid) -> Reading[Area] | None:
    """The territories, or None if the cells look like a table of coordinates."""
    cells = [(row, cell) for row, line in grid.lines for cell in line if cell is not None]
    texts = [(row, cell) for row, cell in cells if isinstance(cell, str)]
    others = [cell for _, cell in cells if not isinstance(cell, str)]
    numbered = others == list(range(1, len(others) + 1)) and len(others) <= len(grid.lines)
    if not numbered or any(re.search(r"\d", text) for _, text in texts[len(texts) > 1 :]):
        return None
    notes = []
    if len(texts) > 1 and _is_title(texts[0][1]):
        notes.append(f"in {name}, {quote(texts.pop(0)[1])} is taken as a title.")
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
    return Reading(territory_area(*(entry for _, entry in entries)), tuple(notes))


def _is_title(text: str) -> bool:
    """Whether it speaks of countries or areas, and could not be a misspelt name."""
    if not _TITLE.search(text) or _HEADING.fullmatch(text) or ";" in text:
        return False
    return not any(x in shipped_names() or shipped_names().advice(x) for x in _entries(text))


def _entries(text: str) -> list[str]:
    """A name may have a comma in it. Other commas separate names, and spaces separate symbols."""
    if text in shipped_names():
        return [text]
    if re.fullmatch(r"[A-Z]{1,3}(?: +[A-Z]{1,3})+", text):
        return text.split()
    return [entry.strip() for entry in re.split(r",(?![^(]*\))", text) if entry.strip()]
