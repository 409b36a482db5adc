"""Reading an area that is given as ITU symbols or English names: "F; Germany"."""

import itertools
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from orbstat_xl.errors import WrongKind
from orbstat_xl.geometry.areas.area import Area
from orbstat_xl.itu.m1187.boundaries import shipped_names, territory_area
from orbstat_xl.sheet.reading.cells import quote
from orbstat_xl.sheet.reading.grid import (
    SPARE_LINES,
    Grid,
    Line,
    Reading,
    filled,
    padded,
    require_size,
)
from orbstat_xl.sheet.reading.messages import Message, short_list
from orbstat_xl.sheet.reading.numbers import is_meant_as_number
from orbstat_xl.sheet.reading.spellings import is_understood, words
from orbstat_xl.sheet.reading.table.row_types import has_data, is_phrase, is_remark, joined_text

MAX_NAMES = 10_000
"""The maximum number of cells with names."""

_HEADER_WORDS = (
    r"itu|service|list|symbols?|codes?|names?|countr(?:y|ies)|adm(?:inistrations?)?|member|states?"
    r"|territor(?:y|ies)|areas?|footprint|pays|pa[ií]s(?:es)?"
)
_HEADER = re.compile(rf"(?:(?:{_HEADER_WORDS}|of|no?)\b\W*)+|#", re.IGNORECASE)
_TITLE_WORD = re.compile(rf"\b(?:{_HEADER_WORDS})\b", re.IGNORECASE)
_SYMBOLS_WITH_SPACES = re.compile(r"[A-Z]{1,3}(?: +[A-Z]{1,3})+")
_COMMA_OUTSIDE_BRACKETS = re.compile(r",(?![^(]*\))")
# A slash is no separator, because "S/D" is more likely "sin datos" than Sweden and Germany.
_CONJUNCTION = re.compile(r" {2,}|(?:^| )(?:and|&) ")
_NUMBERED_ITEM = re.compile(r"(?P<number>\d{1,4})[.)]?[\s,;]+(?P<text>\D+)")
_FIELD_SEPARATOR = re.compile(r" *[\t;,|] *| {2,}")
_NUMBER = re.compile(r"\d+(?:\.\d+)?")
_NAME_WITH_SYMBOL = re.compile(r"(.+?) ?\((.+)\)")
_MAX_COMMAS_IN_A_NAME = 2
_MAX_SYMBOL_LENGTH = 3
_MIN_SENTENCE_WORDS = 4  # A shorter text that is not known is more likely a misspelt name.


class _Entry(NamedTuple):
    """One symbol or name, and the row in which it stands."""

    row: int
    text: str


def read_countries(name: str, grid: Grid) -> Reading[Area] | None:
    """Read the territories that the cells name, or return None if the cells are no such list.

    An unknown name is refused. But if no name is known and the cells look like a table, the result
    is None, so that another reader can try them.
    """
    if any(_list_number(line) == 1 for line in grid.lines[:SPARE_LINES]):
        grid = _without_list_numbers(grid)
    top = grid.lines[:SPARE_LINES]
    rows_of_numbers = sum(all(map(is_meant_as_number, filled(cells))) for _, cells in top)
    above_any_total = top[:-1]
    if not _has_only_row_numbers(above_any_total) or 2 * rows_of_numbers > len(top):
        return None
    lines, prose = _split_off_prose(grid.lines)
    cells = [(row, cell) for row, row_cells in lines for cell in filled(row_cells)]
    texts = [(row, cell) for row, cell in cells if isinstance(cell, str)]
    if not _has_only_row_numbers(lines) or any(re.search(r"\d", text) for _, text in texts):
        return None
    require_size(name, len(texts), MAX_NAMES)
    entries = [
        _Entry(row, one_name)
        for row, text in texts
        for one_name in _split_into_names(text)
        if not _is_header(one_name)
    ]
    unknown = [entry for entry in entries if entry.text not in shipped_names()]
    looks_like_table = (
        len(cells) > len(lines)
        or any("longitude" in words(text) for _, text in texts)
        or any(len(_NUMBER.findall(text)) > 1 for text in prose)
    )
    if not entries or (len(unknown) == len(entries) and looks_like_table):
        return None
    if unknown:
        row, text = unknown[0]
        raise WrongKind(
            f"{quote(text)}, in row {row} of {name}, is not an ITU symbol, a country or a "
            "territory."
            + (shipped_names().advice(text) or ' Give a symbol such as "F", or an English name.')
        )
    names = [entry.text for entry in entries]
    messages = (
        *_report_names(name, names),
        *(_report_prose(name, text) for text in prose),
        *_warn_of_split_names(name, entries),
    )
    return Reading(territory_area(*names), messages)


def _list_number(line: Line) -> int | None:
    """Return the number of a row whose one cell is an item of a list, such as "2. Germany".

    The result is None for any other row.
    """
    first, *others = filled(line.cells)
    match = None if others else _NUMBERED_ITEM.fullmatch(str(first))
    return int(match["number"]) if match else None


def _without_list_numbers(grid: Grid) -> Grid:
    """Remove the numbers from the items of a numbered list, so that "2. Germany" becomes "Germany".

    An item is a row with one cell, such as "2. Germany" or "2) Germany". A number is removed only
    if it is the next in the series 1, 2, 3 and so on. Any other row is kept as it is, and the
    series continues after it.
    """
    lines = []
    next_number = 1
    for line in grid.lines:
        if _list_number(line) == next_number:
            item = _NUMBERED_ITEM.sub(r"\g<text>", joined_text(line.cells))
            lines.append(Line(line.number, padded([item], len(line.cells))))
            next_number += 1
        else:
            lines.append(line)
    return Grid(lines, grid.height)


def _is_header(text: str) -> bool:
    """Tell whether a text heads a column of countries, in any of the languages of headers."""
    if _HEADER.fullmatch(text):
        return True
    meanings = words(text) - {"filler"}
    is_label = bool(meanings) and meanings <= {"administration", "symbol", "name", "number"}
    may_be_code = re.fullmatch(r"[A-Za-z]{2}", text)  # "ID" may be meant as Indonesia.
    return is_label and is_understood(text) and not may_be_code and text not in shipped_names()


def _has_only_row_numbers(lines: Sequence[Line]) -> bool:
    """Tell whether the rows hold only text, apart from a column that numbers them from 1."""
    rows = ([cell for cell in filled(cells) if not isinstance(cell, str)] for _, cells in lines)
    numbers = [row for row in rows if row]
    return numbers == [[number] for number in range(1, len(numbers) + 1)]


def _split_off_prose(lines: Sequence[Line]) -> tuple[list[Line], list[str]]:
    """Return the rows of names, and the texts of the titles above and the footnotes below them."""
    name_lines, prose = list(lines), []
    for end in (0, -1):
        while len(name_lines) > 1 and _is_prose(name_lines[end]):
            prose.append(joined_text(name_lines.pop(end).cells))
    return name_lines, prose


def _is_prose(line: Line) -> bool:
    """Tell whether a row is a title or a footnote, and could not be a misspelt name."""
    text = joined_text(line.cells)
    if _is_total(text) or (is_remark(line) and not has_data(line)):
        return True
    reads_as_title = len(text.split()) >= _MIN_SENTENCE_WORDS or _TITLE_WORD.search(text)
    is_line_of_table = sum(map(is_meant_as_number, _FIELD_SEPARATOR.split(text))) > 1
    is_number = is_line_of_table or (has_data(line) and not is_phrase(line))
    if len(filled(line.cells)) > 1 or is_number or not reads_as_title:
        return False
    known = shipped_names()
    return not any(name in known or known.advice(name) for name in _split_into_names(text))


def _is_total(text: str) -> bool:
    """Tell whether a text only counts the list, as "Total: 27" does."""
    return bool(_NUMBER.search(text)) and words(text) - {"administration", "filler"} == {"total"}


def _report_names(name: str, names: list[str]) -> Iterator[Message]:
    """Yield a note that lists the names, and a warning for each that has several meanings."""
    yield Message.note(f"{name} is the land of {short_list(list(map(quote, names)), 10)}.")
    for one_name in dict.fromkeys(names):
        if doubt := shipped_names().doubt(one_name):
            yield Message.warning(f"in {name}, {doubt}")


def _report_prose(name: str, text: str) -> Message:
    """Report an ignored text. It is a warning unless it is plainly a title and names no place."""
    long_words = (word for word in re.findall(r"\w+", text) if len(word) > _MAX_SYMBOL_LENGTH)
    names_a_place = any(word in shipped_names() for word in long_words)
    is_plainly_prose = _TITLE_WORD.search(text) or _is_total(text) or is_remark(Line(0, (text,)))
    report = Message.note if is_plainly_prose and not names_a_place else Message.unused_input
    return report(f"in {name}, {quote(text)} was ignored as a title or a footnote.")


def _warn_of_split_names(name: str, entries: list[_Entry]) -> Iterator[Message]:
    """Warn of a territory beside its own state in one row, since the two may be one name."""
    for first, second in itertools.pairwise(entries):
        for part, whole in ((first.text, second.text), (second.text, first.text)):
            if first.row == second.row and shipped_names().is_within(part, whole):
                yield Message.warning(
                    f"in {name}, all of {quote(whole)} was taken, and {quote(part)} is part of it. "
                    f"For that part alone, remove {quote(whole)}."
                )


def _split_into_names(text: str) -> list[str]:
    """Split a cell into symbols and names.

    A semicolon, a tab or a line break always separates them. Any other sign separates them only
    if the text around it is not one known name.
    """
    pieces = re.split(r"[;；\t\n]", text)
    items = [item for piece in pieces for item in _split_at_commas(piece.strip())]
    return [name for item in items for name in _names_in_item(item)]


def _names_in_item(item: str) -> list[str]:
    """Return the names in an item such as "Germany and Italy" or "France (F)".

    An item that is itself a known name, or whose pieces are not all known, is returned whole.
    """
    known = shipped_names()
    if item in known:
        return [item]
    if match := _NAME_WITH_SYMBOL.fullmatch(item):
        name, symbol = match.groups()
        if name in known and symbol in known and known.keys(name) == known.keys(symbol):
            return [name]
    pieces = [piece.strip() for piece in _CONJUNCTION.split(item) if piece.strip()]
    all_are_known = all(piece in known or _is_header(piece) for piece in pieces)
    return pieces if pieces and all_are_known else [item]


def _split_at_commas(text: str) -> list[str]:
    """Split a text at its commas, or a run of symbols at its spaces.

    A known name is never split, so "Hong Kong, China" stays whole.
    """
    known = shipped_names()
    if text in known:
        return [text]
    if _SYMBOLS_WITH_SPACES.fullmatch(text):
        return text.split()
    pieces = [piece.strip() for piece in _COMMA_OUTSIDE_BRACKETS.split(text) if piece.strip()]
    names = []
    while pieces:
        length = min(_MAX_COMMAS_IN_A_NAME + 1, len(pieces))
        while length > 1 and ", ".join(pieces[:length]) not in known:
            length -= 1
        names.append(", ".join(pieces[:length]))
        del pieces[:length]
    return names
