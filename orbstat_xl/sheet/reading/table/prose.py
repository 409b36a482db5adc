"""Reporting the titles and footnotes of a table. They are ignored, and never change a number.

A text that seems meant to change a number is a warning. Any other is a note.
"""

import itertools
import math
import re
from collections.abc import Collection, Iterable, Sequence
from typing import NamedTuple

from orbstat_xl.sheet.reading.cells import Cell, quote
from orbstat_xl.sheet.reading.grid import Line, filled
from orbstat_xl.sheet.reading.messages import Message, Severity, short_list
from orbstat_xl.sheet.reading.numbers import DIRECTIONS, rough_number
from orbstat_xl.sheet.reading.spellings import Token, is_understood, tokens
from orbstat_xl.sheet.reading.table.columns import Column, TableKind
from orbstat_xl.sheet.reading.table.headers import Header, named_columns
from orbstat_xl.sheet.reading.table.row_types import has_data, is_remark, joined_text

# These words are part of the names of columns, but say nothing by themselves.
_COMMON_WORDS = {"min", "max", "mean", "true", "per", "number", "point", "between", "shell"}
_ENDS_IN_TWO_NUMBERS = re.compile(r"\d[ ,;|]+[-+]?\d[\d.,]*\W*$")
# The first number must stand by itself, unlike the one in "S.1713, 2007 edition".
_TWO_NUMBERS = re.compile(r"(?:^|[ (\[])[-+−]?\d[\d.,]*[ ,;|/]+[-+−]?\d")
# This finds "125 E", "25.5°S", "10°30'N", "−3 dBi" and "E125".
_VALUE = re.compile(
    r"""\d *(?P<suffix>°?(?:[\d .,]+['′"″])* *[^\W\d]+|°)|\b(?P<prefix>[NSEW]) ?\d{1,3}\b"""
)
# In the table of spellings, "coordinates" is only a filler word, so it needs its own pattern here.
_COORDINATES = re.compile(r"coord|координат|坐标", re.IGNORECASE)
_NUMBER_WITH_UNIT = re.compile(r"\d[\d.,]* ?(?:°|deg\w*)? ?\w*")
# The number in "Table 4", "Annex 2" or "Note 1" only names a part of a document.
_REFERENCE_NUMBER = re.compile(
    r"\b(?:tabl(?:e|eau|a)|cuadro|fig(?:ure|ura)?|annexe?|anexo|appendi(?:x|ce)|apéndice|article"
    r"|artículo|таблица|табл|рисунок|рис|приложение|статья)"
    r"\.? ?(?:n[o°º]\.? ?|№ ?)?[a-z]?\d+(?:[-.]\d+)*"
    r"|^(?:not[ea]|примечание) ?\d+ ?[-–—:.)](?!\d)",
    re.IGNORECASE,
)
_MAX_WARNINGS = 4  # More warnings of one kind would hide the others on a form.


class ReadColumn(NamedTuple):
    """A column of a table whose numbers were used."""

    header: Header
    cells: Sequence[Cell]


def prose_messages(
    name: str,
    kind: TableKind,
    prose: Iterable[Line],
    columns: Collection[ReadColumn] = (),
    has_header: bool = True,
    first_record_row: float = math.inf,
) -> list[Message]:
    """Return the warnings about a table's titles and footnotes, and one note for all the others.

    `columns` are those whose units and directions a title can cast doubt on. A known format has
    none, because its specification fixes them. A text below `first_record_row` is a footnote, and
    any other is a title.
    """
    warnings, harmless = [], []
    for line in sorted(prose, key=lambda line: line.number):
        text = joined_text(line.cells)
        advice = (
            _advice_on_number(kind, line, is_footnote=line.number > first_record_row)
            or _advice_on_unit(text, [column.header for column in columns])
            or _advice_on_direction(text, columns)
            or ("" if has_header else _advice_on_order(kind, text))
        )
        if advice:
            warnings.append(f"in {name}, {quote(text)} (row {line.number}) was ignored. {advice}")
        else:
            harmless.append(quote(text))
    if len(warnings) > _MAX_WARNINGS:
        more = len(warnings) - _MAX_WARNINGS
        warnings[_MAX_WARNINGS:] = [f"in {name}, {more} more rows of this kind were ignored."]
    messages = [Message(Severity.UNUSED_INPUT, text) for text in warnings]
    if harmless:
        listed = short_list(harmless, 3)
        messages.append(Message.note(f"in {name}, titles and footnotes were ignored: {listed}."))
    return messages


def vocabulary(kind: TableKind) -> set[str]:
    """Return the words that name the quantities of a kind of table."""
    names = " ".join(column.names for column in kind.columns if column.quantity)
    return set(names.replace("|", " ").split()) - _COMMON_WORDS


def _advice_on_number(kind: TableKind, line: Line, is_footnote: bool) -> str:
    """Return advice if an ignored row seems to give a value, and otherwise an empty text.

    It does if it has a number in a cell of its own, or beside a word of the table's vocabulary,
    or if it may be a record that was typed as a sentence.
    """
    text = _REFERENCE_NUMBER.sub(" ", joined_text(line.cells), count=1)
    text_tokens = tokens(text)
    has_number = re.search(r"\d", text) or any(token.word == "numeral" for token in text_tokens)
    # A single Latin letter is more often part of a name, as in "M.1184", than a word.
    meanings = {
        token.word for token in text_tokens if len(token.text) > 1 or not token.text.isascii()
    }
    is_value = has_number and (meanings & vocabulary(kind) or _is_symbol_and_value(kind, text))
    has_pair = _ENDS_IN_TWO_NUMBERS.search(text) or (is_footnote and _TWO_NUMBERS.search(text))
    may_be_record = (has_pair and not is_remark(line)) or _has_values(kind, text, is_footnote)
    if is_value or may_be_record or has_data(line):
        return "If it gives a value, put that in a column of the table."
    return ""


def _has_values(kind: TableKind, text: str, is_footnote: bool) -> bool:
    """Tell whether a text has numbers with the units or directions of a table's columns.

    In a footnote, one such number counts: "and NEWSAT at 25 E". A title often has one only to
    describe the table, as in "Beam of the satellite at 76°W". So a title counts only if its numbers
    could fill two of the required columns.
    """
    columns = kind.columns if is_footnote else kind.required_columns
    marks = [match["suffix"] or match["prefix"] for match in _VALUE.finditer(text)]
    fitting = [found for mark in marks if (found := _columns_that_fit(mark, columns))]
    if is_footnote:
        return bool(fitting)
    return len(fitting) > 1 and len(set().union(*fitting)) > 1


def _columns_that_fit(mark: str, columns: Sequence[Column]) -> set[Column]:
    """Return the columns that could hold a number with this unit or direction, such as "°S"."""
    mark_tokens = tokens(mark)
    letters = {DIRECTIONS[token.word] for token in mark_tokens if token.word in DIRECTIONS}
    units = {token.unit for token in mark_tokens} - {""}
    by_direction = {column for column in columns if letters & set(column.compass)}
    return by_direction or {column for column in columns if units & column.conversions.keys()}


def _is_symbol_and_value(kind: TableKind, text: str) -> bool:
    """Tell whether a text gives a value to the symbol of a column, as "e = 0.7" does."""
    return bool(named_columns(kind, re.findall(r"(\w+)\s*[=:]\s*[-+−.]?\d", text)))


def _advice_on_unit(text: str, headers: Collection[Header]) -> str:
    """Return advice if a title names a unit that would change a column whose header has none."""
    units = {token.unit for token in _tokens_without_values(text) if _is_meant_as_unit(token, text)}
    for header in headers:
        if not header.units and units & header.column.other_units:
            column = header.column
            return (
                f"The {column.name} was read in {column.unit}: state any other unit in its header."
            )
    return ""


def _is_meant_as_unit(token: Token, text: str) -> bool:
    """Tell whether a token of a title is meant as a unit.

    A single Latin letter is so meant only in brackets, after "in", or at the end after a comma.
    """
    if len(token.text) > 1 or not token.text.isascii():
        return True
    letter = re.escape(token.text.lower())
    return bool(re.search(rf"[(\[]{letter}[)\]]|\b(?:in|en) {letter}\b|, {letter}$", text))


def _advice_on_direction(text: str, columns: Collection[ReadColumn]) -> str:
    """Return advice if a title makes west or south positive, and the column's header does not.

    "West is positive" and "°W" always do. Other texts count only if no number is negative. These
    are "Western hemisphere", "All coordinates are west", and a text of known words only, such as
    "West". A title such as "West Africa" does not count.
    """
    text_tokens = _tokens_without_values(text)
    states_sign = any(
        token.word in ("positive", "negative") or token.unit == "deg" for token in text_tokens
    )
    hemispheres = tuple(
        token
        for pair in itertools.pairwise(text_tokens)
        for token, neighbour in (pair, pair[::-1])
        if token.word in DIRECTIONS and neighbour.word in ("hemisphere", "longitude", "latitude")
    )
    if is_understood(text) or _COORDINATES.search(text):
        hemispheres = tuple(token for token in text_tokens if token.word in DIRECTIONS)
    for header, cells in columns:
        has_no_signs = bool(hemispheres) and all(rough_number(cell) >= 0 for cell in filled(cells))
        if not (states_sign or has_no_signs):
            continue
        title = Header(header.column, text, text_tokens if states_sign else hemispheres)
        names_direction = any(map(header.compass_letter, header.extras))
        if not names_direction and title.is_reversed:
            column = header.column
            return (
                f"The {column.name} was read with {column.compass[0]} positive: for the other "
                f'direction, write "°{column.compass[1]}" in its header.'
            )
    return ""


def _advice_on_order(kind: TableKind, text: str) -> str:
    """Return advice if a title names the columns in another order than the default one."""
    order: Sequence[int] = [
        position
        for token in _tokens_without_values(text)
        for position, column in enumerate(kind.default_order)
        if column in named_columns(kind, [token.text])
    ]
    if len(order) != len(kind.default_order) or order == sorted(order):
        return ""
    names = ", ".join(column.name for column in kind.default_order)
    return f"The columns were read as {names}: for another order, give each one a header."


def _tokens_without_values(text: str) -> tuple[Token, ...]:
    """Return the tokens of a text, without "3 m", "76°W" and other units that have a number."""
    return tokens(_NUMBER_WITH_UNIT.sub(" ", text))
