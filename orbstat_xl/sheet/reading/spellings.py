"""Looking up the words and units of headers and titles, in the table `spellings.csv`.

Each row of that table gives a meaning, such as "longitude" or "km", and its spellings in several
languages. Case, accents, punctuation and the Arabic article do not count, and a final * stands for
any ending. A spelling may be both a word and a unit: "s" is south, and also seconds.
"""

import csv
import functools
import re
import unicodedata
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

FREQUENCY_UNITS = ("GHz", "MHz", "kHz", "Hz")

_PLAIN_SIGNS = str.maketrans("º˚′’‘´″”“−–—", "°°''''\"\"\"---")
_HAN = "\u4e00-\u9fff"
_LETTER = rf"[^\W\d_{_HAN}]"
# This is compiled on first use, because its Chinese range would slow the start of the add-in.
_PIECE = rf"""(?x)
    [{_HAN}°%#]                            # one Chinese character, or one sign
    | {_LETTER}+                           # a word
    | \d+(?:[.,]\d+)*(?:e[+-]?\d+)?        # a number
    | (?<!{_LETTER})['"](?!{_LETTER})      # minutes and seconds, but no apostrophe
    | \+(?!\d) | (?<![\w ])-(?!\d) | (?<=[ ])-(?![ \d]) | (?<=\w)-(?!\w)     # a sign, but no hyphen
    """
_ARABIC_ARTICLE = re.compile(r"\b(?:ال|لل|بال)(?=\w\w)")
_POWER_OF_TEN = r"10+|10[1-9]|1[.,]000|0[.,]0*1|1e[+-]?\d+"  # NFKD turns 10³ into 103.
_MAX_TEXT_LENGTH = 400  # Only so many characters are read, so that a long text costs no more.
_MIN_STEM_LENGTH = 3  # No spelling in the table has fewer letters before its *.

# The table cannot hold these spellings, because their case, accents or punctuation do count.
_REWRITE_RULES = (
    (r"&nbsp;", " "),  # The Space Network List has this in a header.
    (r"(?<=[a-z]{2})'s\b", ""),  # The s of "Earth's" is neither south nor seconds.
    (r"\bGrad\b", "deg"),  # This is German for degree, but "grad" may be a gradian.
    (r"(?i)\btracés?\b", "outline"),  # This is French for outline, but "trace" is a track.
    (r"(?i)[(\[]\s*in\.?\s*[)\]]|[,_ ]in\.?$", " inch"),  # Elsewhere, "in" is a preposition.
    (r"[(\[]\s*-*\s*[)\]]|^[-: ]+$", " "),  # A dash alone means that there is no unit.
    (r"(?i)/\s*(?=plan|orbit|órbit|плоскост)", " per "),  # as in "Sat./plane"
    (r"(?i)\bв (?:каждой )?(?=(?:орбитальной )?плоскости)", "per "),  # Elsewhere, "в" is east.
)
_REWRITES = [(re.compile(pattern), replacement) for pattern, replacement in _REWRITE_RULES]


class Token(NamedTuple):
    """A word or a phrase of a text, with its meaning as a word, as a unit, or both."""

    text: str
    word: str = ""
    """Its meaning as a word, such as "longitude", or an empty text."""
    unit: str = ""
    """Its meaning as a unit, such as "km", or an empty text."""

    @property
    def is_known(self) -> bool:
        """Whether the table of spellings gives it any meaning."""
        return bool(self.word or self.unit)


@functools.lru_cache(maxsize=4096)
def tokens(text: str) -> tuple[Token, ...]:
    """Split a text into the longest phrases that the table knows, and the pieces between them."""
    text = unicodedata.normalize("NFC", text[:_MAX_TEXT_LENGTH]).translate(_PLAIN_SIGNS)
    for pattern, replacement in _REWRITES:
        text = pattern.sub(replacement, text)
    remaining = list(_resolve_numbers(_word_pieces(text)))
    found: list[Token] = []
    while remaining:
        length = _phrase_length(remaining)
        phrase, remaining = remaining[:length], remaining[length:]
        found.append(Token(" ".join(phrase), **_look_up(phrase)))
    return tuple(found)


def words(text: str) -> set[str]:
    """Return the meanings of the words in a text."""
    return {token.word for token in tokens(text)} - {""}


def is_understood(text: str) -> bool:
    """Tell whether the table knows every word and unit of a text."""
    return all(token.is_known for token in tokens(text))


def only_token(text: str) -> Token:
    """Return the meaning of a text that is one known phrase. Any other gives an unknown token."""
    found = () if re.match(r"\W*\d", text) else tokens(text)
    return found[0] if len(found) == 1 else Token(text)


def _phrase_length(pieces: list[str]) -> int:
    """Return how many of these pieces, from the first on, form the longest known phrase, or 1."""
    length = 1
    while length < len(pieces) and " ".join(pieces[:length]).casefold() in _phrase_beginnings():
        length += 1
    while length > 1 and not _look_up(pieces[:length]):
        length -= 1
    return length


def _pieces(text: str) -> list[str]:
    """Split a text into words, numbers and signs, without accents and punctuation."""
    text = text.translate(_PLAIN_SIGNS).replace("''", '"')
    if not text.isascii():
        decomposed = unicodedata.normalize("NFKD", text)
        without_accents = "".join(char for char in decomposed if not unicodedata.combining(char))
        text = _ARABIC_ARTICLE.sub("", without_accents)
    return re.findall(_PIECE, text)


def _word_pieces(text: str) -> list[str]:
    """Split a text into pieces, and also split "MeanAnomaly" into two words, but not "dBi"."""
    found: list[str] = []
    for piece in _pieces(text):
        if piece.casefold() in _meanings_by_spelling():
            found.append(piece)
        else:
            found += re.split(r"(?<=[a-z]{2})(?=[A-Z])", piece)
    return found


def _resolve_numbers(text_pieces: list[str]) -> Iterator[str]:
    """Drop the number of a frequency or a bandwidth, and turn a power of ten into "scale".

    "pfd in 4 kHz" is still a pfd. But "1000 km" may scale a column, so it must not pass for km.
    """
    for piece, following in zip(text_pieces, [*text_pieces[1:], ""], strict=False):
        if not piece[0].isdigit():
            yield piece
        elif not following or _look_up([following]).get("unit") not in FREQUENCY_UNITS:
            yield "scale" if re.fullmatch(_POWER_OF_TEN, piece) else piece


@functools.cache
def _meanings_by_spelling() -> dict[str, dict[str, str]]:
    """Return, for each spelling, its meaning as a "word", as a "unit", or both."""
    table: dict[str, dict[str, str]] = {}
    with Path(__file__).with_suffix(".csv").open(encoding="utf-8", newline="") as file:
        for kind, meaning, *languages in list(csv.reader(file))[1:]:
            for spelling in filter(None, ";".join(languages).split(";")):
                ending = "*" if spelling.endswith("*") else ""
                key = " ".join(_pieces(spelling)).casefold() + ending
                table.setdefault(key, {})[kind] = meaning
    return table


@functools.cache
def _phrase_beginnings() -> set[str]:
    """Return each run of words with which a longer spelling begins, such as "power flux"."""
    spellings = [spelling.split() for spelling in _meanings_by_spelling()]
    return {" ".join(pieces[:length]) for pieces in spellings for length in range(1, len(pieces))}


def _look_up(phrase_pieces: list[str]) -> dict[str, str]:
    """Return the meanings of a phrase, whose last word may match a spelling that ends in *."""
    return _meanings_of(" ".join(phrase_pieces).casefold())


@functools.lru_cache(maxsize=4096)
def _meanings_of(phrase: str) -> dict[str, str]:
    """Return the meanings of a phrase in lower case, by its whole spelling or its longest stem."""
    table = _meanings_by_spelling()
    start_of_last_word = phrase.rfind(" ") + 1
    min_length = max(start_of_last_word + 1, _MIN_STEM_LENGTH)
    stems = (phrase[:length] + "*" for length in range(len(phrase), min_length - 1, -1))
    return next((table[key] for key in (phrase, *stems) if key in table), {})
