"""Reading an area that is given as ITU symbols or English names: "F; Germany"."""

import itertools
import re
from collections.abc import Iterator, Sequence

from orbstat_xl.errors import WrongKind
from orbstat_xl.geometry.areas.area import Area
from orbstat_xl.itu.m1187.boundaries import shipped_names, territory_area
from orbstat_xl.sheet.reading.cells import quote
from orbstat_xl.sheet.reading.grid import SPARE_LINES, Grid, Line, Reading, filled, require_size
from orbstat_xl.sheet.reading.messages import Message, short_list
from orbstat_xl.sheet.reading.numbers import is_data
from orbstat_xl.sheet.reading.spellings import words
from orbstat_xl.sheet.reading.table.row_types import has_data, is_phrase, is_remark, joined_text

MAX_NAMES = 10_000

_WORDS = (
    r"itu|service|list|symbols?|codes?|names?|countr(?:y|ies)|adm(?:inistrations?)?|member|states?"
    r"|territor(?:y|ies)|areas?|footprint|pays|pa[ií]s(?:es)?"
)
_HEADING = re.compile(rf"(?:(?:{_WORDS}|of|no?)\b\W*)+|#", re.IGNORECASE)
_TITLE_WORD = re.compile(rf"\b(?:{_WORDS})\b", re.IGNORECASE)
_MOST_COMMAS_IN_A_NAME = 2
_WORDS_OF_A_SENTENCE = 4


def read_countries(name: str, grid: Grid) -> Reading[Area] | None:
    """Read the territories, or return None if the cells look like a table of coordinates."""
    top = grid.lines[:SPARE_LINES]
    rows_of_numbers = sum(all(map(is_data, filled(cells))) for _, cells in top)
    if not _are_row_numbers(top) or 2 * rows_of_numbers > len(top):
        return None
    lines, prose = _without_prose(grid.lines)
    cells = [(number, cell) for number, row in lines for cell in row if cell is not None]
    texts = [(number, cell) for number, cell in cells if isinstance(cell, str)]
    if not _are_row_numbers(lines) or any(re.search(r"\d", text) for _, text in texts):
        return None
    require_size(name, len(texts), MAX_NAMES)
    entries = [
        (number, entry)
        for number, text in texts
        for piece in re.split(r"[;；\n]", text)
        for entry in _entries(piece.strip())
        if not _HEADING.fullmatch(entry)
    ]
    unknown = [(number, entry) for number, entry in entries if entry not in shipped_names()]
    is_table = len(cells) > len(lines) or any("longitude" in words(text) for _, text in texts)
    if not entries or (len(unknown) == len(entries) and is_table):
        return None
    if unknown:
        number, entry = unknown[0]
        raise WrongKind(
            f"{quote(entry)}, in row {number} of {name}, is no ITU symbol, country or territory."
            + (shipped_names().advice(entry) or ' Give a symbol such as "F", or an English name.')
        )
    names = [entry for _, entry in entries]
    messages = *_messages(name, names, prose), *_warn_of_split_names(name, entries)
    return Reading(territory_area(*names), messages)


def _are_row_numbers(lines: Sequence[Line]) -> bool:
    """Tell whether the only cells that are not text number the rows, from 1."""
    rows = ([cell for cell in filled(cells) if not isinstance(cell, str)] for _, cells in lines)
    numbers = [row for row in rows if row]
    return numbers == [[number] for number in range(1, len(numbers) + 1)]


def _without_prose(lines: Sequence[Line]) -> tuple[list[Line], list[str]]:
    """Separate the titles at the top, and the footnotes at the bottom, from the names."""
    kept, prose = list(lines), []
    for end in (0, -1):
        while len(kept) > 1 and _is_prose(kept[end]):
            prose.append(joined_text(kept.pop(end)[1]))
    return kept, prose


def _is_prose(line: Line) -> bool:
    """Tell whether a row is a title or a footnote, and could not be a misspelt name."""
    text, known = joined_text(line[1]), shipped_names()
    if is_remark(line) and not has_data(line):
        return True
    is_long = len(text.split()) >= _WORDS_OF_A_SENTENCE
    is_numbers = has_data(line) and not is_phrase(line)
    if len(filled(line[1])) > 1 or is_numbers or not (is_long or _TITLE_WORD.search(text)):
        return False
    entries = [entry for piece in text.split(";") for entry in _entries(piece.strip())]
    return not any(entry in known or known.advice(entry) for entry in entries)


def _messages(name: str, entries: list[str], prose: list[str]) -> Iterator[Message]:
    """Say what the names were taken as, and which texts were ignored."""
    known = shipped_names()
    yield Message.note(f"{name} is the land of {short_list([quote(x) for x in entries], 10)}.")
    for entry in dict.fromkeys(entries):
        if doubt := known.doubt(entry):
            yield Message.warning(f"in {name}, {doubt}")
    for text in prose:
        names_a_place = any(len(word) > 3 and word in known for word in re.findall(r"\w+", text))
        is_plainly_prose = _TITLE_WORD.search(text) or is_remark((0, (text,)))
        ignored = f"in {name}, {quote(text)} was ignored as a title or a footnote."
        is_harmless = is_plainly_prose and not names_a_place
        yield Message.note(ignored) if is_harmless else Message.unused_input(ignored)


def _warn_of_split_names(name: str, entries: list[tuple[int, str]]) -> Iterator[Message]:
    """Warn of a territory beside its own state in one row, since the two may be one name."""
    known = shipped_names()
    for (row, one), (next_row, other) in itertools.pairwise(entries):
        for part, whole in ((one, other), (other, one)):
            if row == next_row and known.is_within(part, whole):
                yield Message.warning(
                    f"in {name}, all of {quote(whole)} was taken, and {quote(part)} is part of it. "
                    f"For that part alone, remove {quote(whole)}."
                )


def _entries(text: str) -> list[str]:
    """Split a text into names. The longest name wins, so "Hong Kong, China" stays whole.

    Any other comma separates names, and a space separates symbols.
    """
    if text in shipped_names():
        return [text]
    if re.fullmatch(r"[A-Z]{1,3}(?: +[A-Z]{1,3})+", text):
        return text.split()
    pieces = [piece.strip() for piece in re.split(r",(?![^(]*\))", text) if piece.strip()]
    entries = []
    while pieces:
        lengths = range(min(_MOST_COMMAS_IN_A_NAME + 1, len(pieces)), 1, -1)
        length = next((n for n in lengths if ", ".join(pieces[:n]) in shipped_names()), 1)
        entries.append(", ".join(pieces[:length]))
        del pieces[:length]
    return entries
