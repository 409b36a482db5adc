"""Tests on a single row of a table: is it a record, a total, a remark, or part of the header?"""

import re
from collections.abc import Iterator, Sequence

from orbstat_xl.sheet.reading.cells import Cell, as_text
from orbstat_xl.sheet.reading.grid import Line, filled
from orbstat_xl.sheet.reading.numbers import is_meant_as_number, rough_number
from orbstat_xl.sheet.reading.spellings import is_understood, tokens
from orbstat_xl.sheet.reading.table.headers import COMPASS_WORDS

_SUMMARY_WORDS = ("total", "min", "max", "mean", "count", "centre")


def joined_text(cells: Sequence[Cell]) -> str:
    """Return the filled cells as one text."""
    return " ".join(as_text(cell) for cell in cells if cell is not None)


def has_data(line: Line) -> bool:
    """Tell whether any cell of a row is meant as a number."""
    return any(map(is_meant_as_number, line.cells))


def is_lone_text(line: Line) -> bool:
    """Tell whether a row has one filled cell, which is not meant as a number."""
    return len(filled(line.cells)) == 1 and not has_data(line)


def is_sentence(line: Line) -> bool:
    """Tell whether a row begins with what reads as prose, rather than as a name or a value."""
    first = filled(line.cells)[0]
    # It has a colon, or a word in lower case after another word. "Hot Bird" is a name.
    return isinstance(first, str) and bool(re.search(r"[^\W\d]: |\w\W* \W*[^\W\dA-Z]{2}", first))


def is_phrase(line: Line) -> bool:
    """Tell whether a row is one text of several words, even if it begins as a number does."""
    first, *others = filled(line.cells)
    return not others and isinstance(first, str) and len(re.findall(r"[^\W\d]{2,}", first)) > 1


def is_units(line: Line) -> bool:
    """Tell whether a row holds units, and nothing else but directions and filler words."""
    if has_data(line):
        return False
    row_tokens = [token for cell in filled(line.cells) for token in tokens(as_text(cell))]
    other_words = {token.word for token in row_tokens if not token.unit}
    return any(token.unit for token in row_tokens) and other_words <= {"filler", *COMPASS_WORDS}


def may_continue_header(line: Line) -> bool:
    """Tell whether a row can be part of a header: it has no number, and every word is known."""
    if has_data(line) or is_remark(line):
        return False
    return all(is_understood(as_text(cell)) for cell in filled(line.cells))


def is_summary(line: Line) -> bool:
    """Tell whether a row is labelled as a total, a mean, a minimum or the like."""
    texts = _texts(line)
    label = next(texts, None)
    if label is None:
        return False
    meanings = [token.word for token in tokens(label)] or [""]
    if label is filled(line.cells)[0]:
        is_just_the_word = len(meanings) == 1 and meanings[0] in _SUMMARY_WORDS
        return is_just_the_word or meanings[0] == "total"
    return meanings == ["total"] and next(texts, None) is None


def is_remark(line: Line) -> bool:
    """Tell whether a row opens as a remark does: "Note 1", "Source", or a label with a colon."""
    label, *rest = filled(line.cells)
    if not isinstance(label, str) or is_meant_as_number(label):
        return False
    opens_as_remark = any(token.word == "remark" for token in tokens(label)[:1])
    return opens_as_remark or (label.endswith(":") and sum(map(is_meant_as_number, rest)) < 2)


def has_other_names(line: Line) -> bool:
    """Tell whether a row has a name besides its first text, as "TOTAL-1, F, 13" has."""
    later_texts = list(_texts(line))[1:]
    return any(len(text) == 1 or not is_understood(text) for text in later_texts)


def numbers_the_columns(line: Line) -> bool:
    """Tell whether a row reads 1, 2, 3 and so on. Excel turns "(1)" into −1."""
    numbers = [abs(rough_number(cell)) for cell in filled(line.cells)]
    return len(numbers) > 1 and numbers == list(range(1, len(numbers) + 1))


def _texts(line: Line) -> Iterator[str]:
    """Yield the cells of a row that have letters, and are not meant as numbers."""
    texts = (cell for cell in line.cells if isinstance(cell, str))
    return (text for text in texts if re.search(r"[^\W\d]", text) and not is_meant_as_number(text))
