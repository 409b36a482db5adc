"""The words of headers, titles and units, looked up in the one table of their spellings.

In `spellings.csv`, case, accents, punctuation and the Arabic article do not count, and a final *
stands for any ending. A spelling may be both a word and a unit: "s" is south, and seconds.
"""

import csv
import functools
import re
import unicodedata
from pathlib import Path
from typing import NamedTuple

_SIGNS = str.maketrans("º˚′’‘´″”“−–—", "°°''''\"\"\"---")
_HAN = "\u4e00-\u9fff"
_LETTER = rf"[^\W\d_{_HAN}]"
_PIECE = rf"""(?x)
    [{_HAN}°%#] | {_LETTER}+ | \d[\d.,]*(?:e[+-]?\d+)?
    | (?<!{_LETTER})['"](?!{_LETTER})      # minutes and seconds, but no apostrophe
    | \+(?!\d) | (?<![\w ])-(?!\d) | (?<=[ ])-(?![ \d]) | (?<=\w)-(?!\w)     # a sign, but no hyphen
    """
_POWER_OF_TEN = r"10+|10[1-9]|1[.,]000|0[.,]0*1|1e[+-]?\d+"  # NFKC turns 10³ into 103
_LONGEST_PHRASE = 6
_LONGEST_TEXT = 400
_SHORTEST_STEM = 3
FREQUENCY_UNITS = ("GHz", "MHz", "kHz", "Hz")


class Token(NamedTuple):
    """A piece of text. If it is neither a word nor a unit, the table does not know it."""

    text: str
    word: str = ""
    unit: str = ""


def _pieces(text: str) -> list[str]:
    text = unicodedata.normalize("NFKD", text.translate(_SIGNS).replace("''", '"'))
    text = "".join(char for char in text if not unicodedata.combining(char))
    return re.findall(_PIECE, re.sub(r"\b(?:ال|لل|بال)(?=\w\w)", "", text))


@functools.cache
def _table() -> dict[str, dict[str, str]]:
    """For each spelling, its meaning as a word, as a unit or both."""
    table: dict[str, dict[str, str]] = {}
    with Path(__file__).with_suffix(".csv").open(encoding="utf-8", newline="") as file:
        for kind, meaning, *languages in list(csv.reader(file))[1:]:
            for spelling in filter(None, ";".join(languages).split(";")):
                key = " ".join(_pieces(spelling)).casefold() + "*" * spelling.endswith("*")
                table.setdefault(key, {})[kind] = meaning
    return table


def _look_up(pieces: list[str]) -> dict[str, str]:
    phrase, table = " ".join(pieces).casefold(), _table()
    shortest = max(len(phrase) - len(pieces[-1]) + 1, _SHORTEST_STEM)
    stems = (phrase[:end] + "*" for end in range(len(phrase), shortest - 1, -1))
    return next((table[key] for key in (phrase, *stems) if key in table), {})


def _parted(piece: str) -> list[str]:
    """The words of "MeanAnomaly", but not of "dBi"."""
    parts = re.split(r"(?<=[a-z]{2})(?=[A-Z])", piece)
    return [piece] if piece.casefold() in _table() else parts


@functools.lru_cache(maxsize=4096)
def tokens(text: str) -> tuple[Token, ...]:
    """The text as the longest phrases that the table knows. Numbers are left out.

    But a power of ten may scale a column, as in "1000 km", so it counts as the word "other".
    """
    text = re.sub(r"\bGrad\b", "deg", text[:_LONGEST_TEXT])  # German; "grad" may be a gradian
    pieces = [part for piece in _pieces(text) for part in _parted(piece)]
    pieces = [
        "scale" if piece[0].isdigit() else piece
        for piece, after in zip(pieces, [*pieces[1:], ""], strict=False)
        if not piece[0].isdigit()
        or (re.fullmatch(_POWER_OF_TEN, piece) and not after.lower().endswith("hz"))
    ]
    found = []
    while pieces:
        lengths = range(min(_LONGEST_PHRASE, len(pieces)), 0, -1)
        length = next((n for n in lengths if _look_up(pieces[:n])), 1)
        found.append(Token(" ".join(pieces[:length]), **_look_up(pieces[:length])))
        del pieces[:length]
    return tuple(found)


def words(text: str) -> set[str]:
    """The meanings of the words in a text."""
    return {token.word for token in tokens(text)} - {""}


def only_token(text: str) -> Token:
    """What a text means if it is one phrase with no digit, and otherwise an unknown token."""
    found = () if re.search(r"\d", text) else tokens(text)
    return found[0] if len(found) == 1 else Token(text)
