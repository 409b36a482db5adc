"""The symbols and names of administrations and their territories.

A territory's key is its code in administrations.csv, a colon, and the name of a distant part.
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
    code, _, part = key.partition(":")
    own = _table()[code]
    state = _table()[own["under"] or code]
    return Territory(state["symbol"], state["name"], part or own["name"])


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

    def __contains__(self, name: str) -> bool:
        return _folded(name) in self._keys

    def keys(self, name: str) -> set[str]:
        """The keys of the territories that a name stands for."""
        if name not in self:
            raise WrongKind(f'"{name}" is no ITU symbol, country or territory.{self.advice(name)}')
        return self._keys[_folded(name)]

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
    lines = (line for line in _TABLE.read_text("utf-8").splitlines() if line[0] != "#")
    return {row["code"]: row for row in csv.DictReader(lines)}
