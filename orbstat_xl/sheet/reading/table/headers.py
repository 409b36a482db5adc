"""What a header says about its column: which quantity, in which unit, and counted which way.

A header is understood whole if it holds the name of a column, an optional unit and filler words,
and nothing else. If unknown words are left over, it names the column only in part. If it holds a
known word that changes the meaning, as "Longitude error" does, it does not name the column at all.
"""

import enum
import functools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from orbstat_xl.sheet.reading.cells import Cell
from orbstat_xl.sheet.reading.numbers import DIRECTIONS, is_meant_as_number
from orbstat_xl.sheet.reading.spellings import FREQUENCY_UNITS, Token, tokens, words
from orbstat_xl.sheet.reading.table.columns import LABEL, Column, TableKind, field_name

COMPASS_WORDS = frozenset({*DIRECTIONS, "positive", "negative", "hemisphere"})

# These words say what a record is, so they may stand in any header: "Satellite altitude".
_NEUTRAL_WORDS = frozenset(
    {"filler", "angle", "antenna", "per", "position"}
    | {"point", "part", "area", "satellite", "plane", "track"}
)
# These words belong to a few columns. In the header of any other, they count as unknown words.
_SPECIALISED_WORDS = frozenset({"between", "shell", "star", "station", "variant"})
# These Russian abbreviations name the coordinate too: "с.ш." is north latitude.
_DIRECTIONS_WITH_COORDINATE = ("сш", "юш", "вд", "зд")
_MAX_SYMBOL_LENGTH = 2  # A longer symbol is a name from a database, in which case does not count.


class Match(enum.Enum):
    """How a column was recognised."""

    WHOLE = enum.auto()
    """Every word of its header is understood."""
    PARTIAL = enum.auto()
    """Its header has words that are not understood, or has only a unit."""
    POSITION = enum.auto()
    """Its header does not name it, but it stands where the default order puts it."""


@dataclass(frozen=True)
class Header:
    """The text over a column, read as the header of one particular column."""

    column: Column
    text: str = ""
    extras: tuple[Token, ...] = ()
    """What the text says besides the name of the column."""
    match: Match = Match.WHOLE
    name_length: int = 0
    """How many words of the text the name accounts for."""

    @property
    def is_whole(self) -> bool:
        """Whether it names the column, and every word of it is understood."""
        return self.match is Match.WHOLE

    @property
    def units(self) -> set[str]:
        """The units that it states. Degrees together with minutes count as "dms"."""
        found = {token.unit for token in self.extras if self._states_unit(token)}
        if "deg" in found and found & {"min", "dms"}:
            return found - {"deg", "min", "s"} | {"dms"}
        return found - {"dB"} or found  # "dB relative to isotropic" is dBi.

    @property
    def has_valid_units(self) -> bool:
        """Whether every unit that it states can be converted to the column's unit."""
        return self.units <= self.column.conversions.keys()

    @property
    def meaning(self) -> tuple[Column, set[str], bool]:
        """All that affects the numbers under it: the column, the units and the direction."""
        return self.column, self.units, self.is_reversed

    @property
    def has_sign_words(self) -> bool:
        """Whether it says which direction is positive, as "west positive" or "E+" does."""
        return any(token.word in ("positive", "negative") for token in self.extras)

    @property
    def is_reversed(self) -> bool:
        """Whether west or south counts as positive: "°W", "west positive" or "E−/W+"."""
        compass = self.column.compass
        all_letters = filter(None, map(self.compass_letter, self.extras))
        letters = [letter for letter in all_letters if letter in compass]
        signs = [token.word for token in self.extras if token.word in ("positive", "negative")]
        if letters and signs:
            return (letters[0] == compass[0]) != (signs[0] == "positive")
        return bool(letters) and compass[0] not in letters

    def compass_letter(self, token: Token) -> str:
        """Return N, S, E or W for a direction. "°O" and "(O)" are ouest or oeste, which is west."""
        has_degrees = any(other.unit == "deg" for other in self.extras)
        if token.text.lower() == "o" and (has_degrees or "(O)" in self.text):
            return "W"
        return DIRECTIONS.get(token.word, "")

    def _states_unit(self, token: Token) -> bool:
        """Tell whether a token is meant as the column's unit. Some spellings have other uses."""
        our_unit = self.column.unit
        is_south = token.word in DIRECTIONS and our_unit == "deg"
        is_bandwidth = token.unit in FREQUENCY_UNITS and our_unit != "GHz"
        return bool(token.unit) and token.word != "filler" and not is_south and not is_bandwidth


@functools.lru_cache(maxsize=4096)
def read_header(text: str, columns: tuple[Column, ...]) -> Header | None:
    """Return the reading of a header that accounts for the most words, or None.

    There is none if two columns fit equally well. A mere label is the last choice.
    """
    readings = [header for column in columns if (header := _best_reading(column, text))]
    if not readings:
        return None
    readings.sort(key=lambda header: (header.column is LABEL, -header.name_length))
    best, *others = readings
    rivals = [other for other in others if other.column is not LABEL]
    return None if rivals and rivals[0].name_length == best.name_length else best


def named_columns(kind: TableKind, cells: Sequence[Cell]) -> set[Column]:
    """Return the columns that a row would name if it were the header. Labels do not count."""
    texts = [cell for cell in cells if isinstance(cell, str) and not is_meant_as_number(cell)]
    if schema := kind.schema_of(texts):
        fields = {schema.fields[name] for name in map(field_name, texts) if name in schema.fields}
        texts = [text for text in texts if not schema.knows(text)]
    else:
        fields = set()
    headers = (read_header(text, kind.columns) for text in texts)
    return (fields | {header.column for header in headers if header}) - {LABEL}


def header_by_position(column: Column, text: str) -> Header | None:
    """Take a text as a column's header because of its place.

    The result is None if the text names something else.
    """
    header = _reading(column, text, tokens(text), [])
    return header and replace(header, match=Match.POSITION)


def header_by_unit(text: str, columns: Sequence[Column]) -> Header | None:
    """Read a header that has only a unit, if exactly one of the columns can have that unit.

    Otherwise the result is None.
    """
    given = tokens(text)
    if not given or not all(token.unit for token in given):
        return None
    readings = (Header(column, text, given, Match.PARTIAL) for column in columns if column.unit)
    fitting = [header for header in readings if header.units and header.has_valid_units]
    return fitting[0] if len(fitting) == 1 else None


def _best_reading(column: Column, text: str) -> Header | None:
    """Return the reading of a text as this column's header that accounts for the most words.

    The result is None if the text cannot be a header of this column.
    """
    found = filter(None, _readings(column, text))
    return max(found, key=lambda header: (header.name_length, header.is_whole), default=None)


def _readings(column: Column, text: str) -> Iterator[Header | None]:
    """Yield the reading of a text by each of a column's names and symbols, or None if it fails."""
    symbols, given = column.symbols.split(), tokens(text)
    if len(text) > _MAX_SYMBOL_LENGTH and text.lower() in symbols:
        yield Header(column, text, name_length=len(given) + 1)
    for name in _names_within(text, column.names):
        yield _reading(column, text, given, name)
    for name in _names_within(text, column.names_with_unit):
        yield _reading_with_unit(column, text, name)
    if given and given[0].text in symbols and len(given[0].text) <= _MAX_SYMBOL_LENGTH:
        # A symbol is so short that nothing but a unit and a direction may follow it.
        header = _reading(column, text, given[1:], [])
        allowed = {"filler", *(COMPASS_WORDS if column.compass else ())}
        if header and all(token.unit or token.word in allowed for token in header.extras):
            yield replace(header, name_length=1)


def _names_within(text: str, names: str) -> list[list[str]]:
    """Return the words of each name that a text has in full. `names` are separated by bars."""
    text_words = words(text)
    if not text_words:
        return []
    word_lists = (name.split() for name in names.split("|") if name)
    return [name for name in word_lists if text_words.issuperset(name)]


def _reading_with_unit(column: Column, text: str, name: list[str]) -> Header | None:
    """Read a header such as "°N" or "Antenna (m)". "North" alone names a latitude only in part.

    The result is None if the text has neither a unit nor a direction that fits the column.
    """
    given = tokens(text)
    header = _reading(column, text, given, name)
    if header is None:
        return None
    if column.compass:  # The direction also says which way the numbers count.
        header = replace(header, extras=given)
    if header.units:
        return header if header.has_valid_units else None
    if len(given) == 1 and given[0].text.replace(" ", "").lower() in _DIRECTIONS_WITH_COORDINATE:
        return header
    is_direction_in_full = column.compass and len(given) == 1 and len(given[0].text) > 1
    return replace(header, match=Match.PARTIAL) if is_direction_in_full else None


def _reading(column: Column, text: str, given: Sequence[Token], name: list[str]) -> Header | None:
    """Read a text as a column's header, given the text's tokens and one of the column's names.

    Returns None if a word of `name` is missing, or if another known word changes the meaning.
    """
    symbols = column.symbols.replace("_", " ").split()
    extras = [
        token
        for token in given
        if len(token.text) > _MAX_SYMBOL_LENGTH or token.text not in symbols
    ]
    directions = [token.word for token in extras if token.word in DIRECTIONS]
    has_degrees = any(token.unit == "deg" for token in extras)
    if set(name) & set(directions) and len(set(directions)) > 1 and not has_degrees:
        return None  # "E/W" heads a column of hemispheres, whereas "East (°W)" is a box's edge.
    for word in name:
        token = next((token for token in extras if token.word == word), None)
        if token is None or (word in DIRECTIONS and word != directions[0]):
            return None
        extras.remove(token)
    return _judge_extras(Header(column, text, tuple(extras), name_length=len(name)), name)


def _judge_extras(header: Header, name: list[str]) -> Header | None:
    """Judge the words of a header other than its name.

    Returns the header if all are harmless, a partial match if some are unknown, and None if a known
    word changes the meaning.
    """
    column = header.column
    allowed = {*_NEUTRAL_WORDS, *name, *column.qualifiers.split()} - set(column.conflicts.split())
    if column.compass:
        allowed |= COMPASS_WORDS
    has_unknown_word = False
    for token in header.extras:
        is_direction = bool(column.compass and header.compass_letter(token))
        if token.word in allowed or is_direction or (token.unit and column.quantity):
            continue
        may_be_symbol = token.word in DIRECTIONS and len(token.text) == 1  # the e of "Gain e"
        if token.is_known and not may_be_symbol and token.word not in _SPECIALISED_WORDS:
            return None
        has_unknown_word = True
    return replace(header, match=Match.PARTIAL) if has_unknown_word else header
