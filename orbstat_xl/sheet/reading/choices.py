"""Matching what was typed against a few fixed words, such as the names of antenna patterns."""

import re
from collections.abc import Collection

from orbstat_xl.errors import WrongKind, suggestion
from orbstat_xl.sheet.reading.cells import Cell, quote
from orbstat_xl.sheet.reading.numbers import is_unit, normalise

_EDITIONS = {"S465": "6", "S580": "6", "S1428": "1", "F1245": "3"}
"""The edition of each Recommendation that its word stands for."""

_RECOMMENDATION = re.compile(
    r"(?:rec[a-z]*\W*)?(?:itu\W*r\W*)?(?P<series>[a-z]?)\W*(?P<number>\d+)(?:-(?P<edition>\d+))?"
)
_APPENDIX = re.compile(r"(?:rr\W*)?(?:appendix|app)\W*")


def read_choice(name: str, cell: Cell, choices: Collection[str]) -> str:
    """Return the choice that a cell spells. Case, spaces and points do not count.

    A unit may have any of its spellings, and a Recommendation may be cited as in "REC-580-6".

    A cell that spells none of the choices is refused, with a list of them.
    """
    if isinstance(cell, str) and (choice := find_choice(cell, choices)):
        return choice
    raise WrongKind(
        f"{name} is {quote(cell)}, but it must be one of: {', '.join(choices)}."
        + suggestion(str(cell), choices)
    )


def find_choice(text: str, choices: Collection[str]) -> str | None:
    """Return the choice that a text spells, by the rules of `read_choice`, or else None."""
    if text in choices:
        return text
    typed = _APPENDIX.sub("ap", normalise(text))
    for choice in choices:
        is_same_word = _without_punctuation(choice) == _without_punctuation(typed)
        if is_same_word or is_unit(typed, choice) or _cites(typed, choice):
            return choice
    return None


def _without_punctuation(word: str) -> str:
    """Return a word without case and punctuation, so that "ES lat" matches es_lat."""
    return re.sub(r"[ ._-]", "", word.casefold())


def _cites(typed: str, choice: str) -> bool:
    """Tell whether a text such as "rec. s.580-6" cites a choice such as "S580".

    The text may omit the series and the edition, but it must not name different ones.
    """
    series, number = choice[0], choice[1:]
    citation = _RECOMMENDATION.fullmatch(typed)
    if citation is None or typed.isdecimal() or citation["number"] != number:
        return False
    same_series = citation["series"].upper() in ("", series)
    return same_series and citation["edition"] in (None, _EDITIONS.get(choice))
