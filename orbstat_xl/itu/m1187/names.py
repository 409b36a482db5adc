"""The symbols and names of administrations and their territories.

Each territory has a key. It is the territory's code in administrations.csv, a colon, and then the
name of a distant part or nothing: "FRA:" or "FRA:Réunion". The key of some islands within a
territory is the territory's key, a slash, and the islands' ITU symbol.
"""

import csv
import functools
import re
import unicodedata
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple, TypeAlias

from orbstat_xl.errors import WrongKind, suggestion

_Row: TypeAlias = dict[str, str]

_ADMINISTRATIONS_FILE = Path(__file__).with_name("administrations.csv")
_GEOGRAPHICAL_AREAS_FILE = Path(__file__).with_name("geographical_areas.csv")
_QUALIFIED_NAME = re.compile(
    r"(?P<territory>[^,()]+?)\s*(?:,\s*(?P<state>.+)|\((?P<bracketed>.+)\))"
)
"""A territory followed by its state, as in "Guam, USA" or "Guam (USA)"."""
_OFFICIALLY_QUALIFIED = {"HKG:", "MAC:"}  # The ITU writes "Hong Kong, China" and "Macao, China".
_ACCENTS_AND_MARKS = re.compile(r"[\u0300-\u036f'’.]")
_WORD_REPLACEMENTS = {"rep": "republic", "dem": "democratic", "st": "saint", "of": "", "the": ""}
_WORDS_OF_STATE_TITLES = frozenset(
    {"republic", "kingdom", "state", "principality", "sultanate", "commonwealth", "confederation"}
    | {"federal", "federative", "democratic", "peoples", "socialist", "islamic", "arab", "united"}
    | {"hashemite", "independent", "union", "eastern", "oriental", "plurinational", "bolivarian"}
)
_MAX_SUGGESTIONS = 2


class Territory(NamedTuple):
    """A piece of land, and the administration that it is counted under.

    Attributes
    ----------
    symbol
        The administration's ITU symbol. This is empty for a disputed or unassigned area.
    administration
        The administration's name in English.
    name
        The territory's own name. For a state's main territory, it is the administration's name.
    """

    symbol: str
    administration: str
    name: str


def territory(key: str) -> Territory:
    """Return the territory that a key stands for."""
    own_row, state_row, part_name = _rows_for(key.partition("/")[0])
    return Territory(state_row["symbol"], state_row["name"], part_name or own_row["name"])


def islands_box_deg(symbol: str) -> tuple[float, ...]:
    """Return the west, east, south and north edges of the box around an area's islands."""
    area = _geographical_areas()[symbol]
    return tuple(float(area[edge]) for edge in ("west", "east", "south", "north"))


def symbol_of(name: str) -> str:
    """Return the ITU symbol for any spelling of a Member State, or else an empty text."""
    return _symbols_by_spelling().get(_normalize(name), "")


class TerritoryIndex:
    """An index from names and ITU symbols to the keys of territories.

    A state's name stands for all of its territories, and a name such as "F mainland" for its main
    territory alone.
    """

    def __init__(self, keys: Sequence[str]) -> None:
        self._keys_by_name: dict[str, set[str]] = {}
        self._spellings: list[str] = []
        for key in keys:
            for spelling in _spellings_that_include(key):
                self._spellings.append(spelling)
                self._keys_by_name.setdefault(_normalize(spelling), set()).add(key)
        for symbol, area in _geographical_areas().items():
            is_group_of_islands = bool(area["west"])
            key = f"{area['key']}/{symbol}" if is_group_of_islands else area["key"]
            for spelling in filter(None, (symbol, area["name"])):
                self._spellings.append(spelling)
                self._keys_by_name[_normalize(spelling)] = {key}

    def __contains__(self, name: str) -> bool:
        return bool(self._look_up(name))

    def keys(self, name: str) -> set[str]:
        """Return the keys of the territories that a name stands for, or raise WrongKind."""
        if name not in self:
            raise WrongKind(
                f'"{name}" is not an ITU symbol, a country or a territory.{self.advice(name)}'
            )
        return self._look_up(name)

    def is_within(self, name: str, other: str) -> bool:
        """Return whether the land of one known name is a part, but not all, of another's."""
        own_keys, other_keys = self.keys(name), self.keys(other)
        whole_territories = {key.partition("/")[0] for key in own_keys}
        return own_keys != other_keys and whole_territories <= other_keys

    def doubt(self, name: str) -> str:
        """Return a warning if a known name may have been meant otherwise, or else an empty text."""
        keys = self.keys(name)
        # A few ITU symbols of geographical areas are also the ISO codes of other countries.
        iso_country = _administrations().get(name.upper())
        if iso_country and iso_country["symbol"] and name.upper() in _geographical_areas():
            return (
                f'"{name}" is the ITU symbol of {territory(min(keys)).name}. '
                f"For {iso_country['name']}, give {iso_country['symbol']}."
            )
        is_qualified_by_comma = _normalize(name) not in self._keys_by_name and "(" not in name
        if is_qualified_by_comma and not keys <= _OFFICIALLY_QUALIFIED:
            return f'"{name}" was read as one territory. For two, separate them by a semicolon.'
        return ""

    def advice(self, name: str) -> str:
        """Return a question that offers what an unknown name may mean, or else an empty text."""
        if iso_country := _administrations().get(name.upper()):
            symbol = iso_country["symbol"]
            with_symbol = f", whose ITU symbol is {symbol}" if symbol else ""
            return f" Did you mean {iso_country['name']}{with_symbol}?"
        choices = [spelling for spelling in self._spellings if not spelling.endswith(" mainland")]
        words = set(_normalize(name).split())
        longer_names = {choice for choice in choices if words < set(_normalize(choice).split())}
        if words and longer_names:
            shortest = sorted(longer_names, key=lambda choice: (len(choice), choice))
            return f" Did you mean {' or '.join(shortest[:_MAX_SUGGESTIONS])}?"
        return suggestion(name.partition("(")[0], choices)

    def _look_up(self, name: str) -> set[str]:
        """Return the keys for a name, or an empty set if it is unknown.

        It may be a territory followed by its state, or a state followed by its official title.
        """
        if keys := self._keys_by_name.get(_normalize(name)):
            return keys
        match = _QUALIFIED_NAME.fullmatch(name)
        if not match:
            return set()
        part, state = match["territory"], match["state"] or match["bracketed"]
        are_known = {_normalize(part), _normalize(state)} <= self._keys_by_name.keys()
        if (are_known and self.is_within(part, state)) or self._is_official_name(part, state):
            return self._keys_by_name[_normalize(part)]
        return set()

    def _is_official_name(self, country: str, title: str) -> bool:
        """Tell whether a title only completes a state's name: "Germany (Federal Republic of)".

        It does not if it may tell two states apart, as in "China (Republic of)". The sign of that
        is a known spelling which has both the country's name and a word of the title.
        """
        country_words, title_words = (set(_normalize(text).split()) for text in (country, title))
        if not (symbol_of(country) and title_words and title_words <= _WORDS_OF_STATE_TITLES):
            return False
        known_names = (set(name.split()) for name in self._keys_by_name)
        return not any(country_words < known and title_words & known for known in known_names)


def _rows_for(key: str) -> tuple[_Row, _Row, str]:
    """Return a territory's row of administrations.csv, its state's row, and its part's name."""
    code, _, part_name = key.partition(":")
    own_row = _administrations()[code]
    return own_row, _administrations()[own_row["under"] or code], part_name


def _spellings_that_include(key: str) -> list[str]:
    """Return every name that includes a territory: those of its state, and then its own."""
    own_row, state_row, part_name = _rows_for(key)
    of_state = _spellings(state_row)
    if part_name:
        return [*of_state, part_name]
    if own_row is not state_row:
        return [*of_state, *_spellings(own_row)]
    return [*of_state, *(f"{spelling} mainland" for spelling in of_state)]


def _spellings(row: _Row) -> list[str]:
    """Return the name, the symbol and the other spellings in a row of administrations.csv."""
    return list(filter(None, (row["name"], row["symbol"], *row["also"].split(";"))))


def _normalize(name: str) -> str:
    """Return a name's words in lower case and sorted, without accents and small words.

    So "Korea (Rep. of)" and "Republic of Korea" give the same result.
    """
    plain = _ACCENTS_AND_MARKS.sub("", unicodedata.normalize("NFKD", name).casefold())
    words = re.findall(r"\w+", plain.replace(" and ", " "))  # AND by itself is Andorra.
    return " ".join(sorted(_WORD_REPLACEMENTS.get(word, word) for word in words)).strip()


@functools.cache
def _symbols_by_spelling() -> dict[str, str]:
    """Return the ITU symbol for each normalized spelling in administrations.csv."""
    rows = _administrations().values()
    return {_normalize(spelling): row["symbol"] for row in rows for spelling in _spellings(row)}


@functools.cache
def _administrations() -> dict[str, _Row]:
    """Return the rows of administrations.csv by their codes, most of which are ISO's."""
    return _rows_by(_ADMINISTRATIONS_FILE, "code")


@functools.cache
def _geographical_areas() -> dict[str, _Row]:
    """Return the rows of geographical_areas.csv by their ITU symbols."""
    return _rows_by(_GEOGRAPHICAL_AREAS_FILE, "symbol")


def _rows_by(path: Path, column: str) -> dict[str, _Row]:
    """Read a CSV file that has comment lines, and index its rows by one column."""
    lines = (line for line in path.read_text("utf-8").splitlines() if line[0] != "#")
    return {row[column]: row for row in csv.DictReader(lines)}
