"""The symbols and names of administrations and their territories.

A territory's key is its code in administrations.csv, a colon, and the name of a distant part.
The key of some islands in a territory is the territory's key, a slash, and their ITU symbol.
"""

import csv
import functools
import re
import unicodedata
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from orbstat_xl.errors import WrongKind, suggestion

_TABLE = Path(__file__).with_name("administrations.csv")
_AREAS = Path(__file__).with_name("geographical_areas.csv")
_QUALIFIED_NAME = re.compile(
    r"(?P<territory>[^,()]+?)\s*(?:,\s*(?P<state>.+)|\((?P<bracketed>.+)\))"
)
_OFFICIALLY_QUALIFIED = {"HKG:", "MAC:"}  # The ITU writes "Hong Kong, China" and "Macao, China".
_SHORT_FORMS = {
    "rep": "republic",
    "dem": "democratic",
    "st": "saint",
    "of": "",
    "the": "",
}


class Territory(NamedTuple):
    """A piece of land, and whom it is counted under."""

    symbol: str
    """Empty for a disputed or unassigned area."""
    administration: str
    name: str


def territory(key: str) -> Territory:
    """The territory that a key stands for."""
    code, _, part = key.partition("/")[0].partition(":")
    own = _table()[code]
    state = _table()[own["under"] or code]
    return Territory(state["symbol"], state["name"], part or own["name"])


def islands_box_deg(symbol: str) -> tuple[float, ...]:
    """Return the west, east, south and north edges of the box around an area's islands."""
    area = _geographical_areas()[symbol]
    return tuple(float(area[edge]) for edge in ("west", "east", "south", "north"))


def symbol_of(name: str) -> str:
    """The ITU symbol for any spelling of a Member State, or nothing."""
    return _symbols().get(_folded(name), "")


class Names:
    """Finds territories by name. A state's name means all of its own, and "F mainland" just one."""

    def __init__(self, keys: Sequence[str]) -> None:
        self._keys: dict[str, set[str]] = {}
        self._spellings: list[str] = []
        for key in keys:
            code, _, part = key.partition(":")
            own = _table()[code]
            state = _table()[own["under"] or code]
            spellings = _spellings(state)
            if part or own is not state:
                spellings += [part] if part else _spellings(own)
            else:
                spellings += [f"{spelling} mainland" for spelling in spellings]
            self._spellings += spellings
            for spelling in spellings:
                self._keys.setdefault(_folded(spelling), set()).add(key)
        for symbol, area in _geographical_areas().items():
            key = f"{area['key']}/{symbol}" if area["west"] else area["key"]
            for spelling in filter(None, (symbol, area["name"])):
                self._spellings.append(spelling)
                self._keys[_folded(spelling)] = {key}

    def __contains__(self, name: str) -> bool:
        return bool(self._look_up(name))

    def is_within(self, name: str, other: str) -> bool:
        """Tell whether the land of one known name is a part, but not all, of another's."""
        own, others = self.keys(name), self.keys(other)
        return own != others and {key.partition("/")[0] for key in own} <= others

    def doubt(self, name: str) -> str:
        """Return a warning if a known name may have been meant otherwise, or else nothing."""
        keys = self.keys(name)
        coded = _table().get(name.upper())
        if coded and name.upper() in _geographical_areas() and coded["symbol"]:
            taken, other, symbol = territory(min(keys)).name, coded["name"], coded["symbol"]
            return f'"{name}" is the ITU symbol of {taken}. For {other}, give {symbol}.'
        is_qualified = _folded(name) not in self._keys and "(" not in name
        if is_qualified and not keys <= _OFFICIALLY_QUALIFIED:
            return f'"{name}" was read as one territory. For two, separate them by a semicolon.'
        return ""

    def _look_up(self, name: str) -> set[str]:
        """Return the keys for a name, or for a territory followed by its state. None may fit."""
        if found := self._keys.get(_folded(name)):
            return found
        match = _QUALIFIED_NAME.fullmatch(name)
        names = (match["territory"], match["state"] or match["bracketed"]) if match else ()
        if names and all(_folded(each) in self._keys for each in names) and self.is_within(*names):
            return self._keys[_folded(names[0])]
        return set()

    def keys(self, name: str) -> set[str]:
        """The keys of the territories that a name stands for."""
        if name not in self:
            raise WrongKind(f'"{name}" is no ITU symbol, country or territory.{self.advice(name)}')
        return self._look_up(name)

    def advice(self, name: str) -> str:
        """A question that offers what an unknown name may have meant, or nothing."""
        if row := _table().get(name.upper()):  # most of these codes are ISO's
            symbol = row["symbol"] and f", whose ITU symbol is {row['symbol']}"
            return f" Did you mean {row['name']}{symbol}?"
        choices = [each for each in self._spellings if not each.endswith(" mainland")]
        words = set(_folded(name).split())
        alike = sorted({each for each in choices if words < set(_folded(each).split())}, key=len)
        if words and alike:
            return f" Did you mean {' or '.join(alike[:2])}?"
        return suggestion(name.partition("(")[0], choices)


def _spellings(row: dict[str, str]) -> list[str]:
    return [each for each in (row["name"], row["symbol"], *row["also"].split(";")) if each]


def _folded(name: str) -> str:
    """The words alone, sorted, so that "Korea (Rep. of)" is "Republic of Korea"."""
    plain = re.sub(r"[\u0300-\u036f'’.]", "", unicodedata.normalize("NFKD", name).casefold())
    words = re.findall(r"\w+", plain.replace(" and ", " "))  # but AND is Andorra
    return " ".join(sorted(_SHORT_FORMS.get(word, word) for word in words)).strip()


@functools.cache
def _symbols() -> dict[str, str]:
    return {_folded(each): row["symbol"] for row in _table().values() for each in _spellings(row)}


@functools.cache
def _table() -> dict[str, dict[str, str]]:
    return _rows_by(_TABLE, "code")


@functools.cache
def _geographical_areas() -> dict[str, dict[str, str]]:
    return _rows_by(_AREAS, "symbol")


def _rows_by(path: Path, column: str) -> dict[str, dict[str, str]]:
    """Read a CSV file that has comment lines, and index its rows by one column."""
    lines = (line for line in path.read_text("utf-8").splitlines() if line[0] != "#")
    return {row[column]: row for row in csv.DictReader(lines)}
