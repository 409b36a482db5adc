"""What a header says of its column: which quantity, in which unit, and counted which way."""

import functools
import math
from collections.abc import Sequence
from typing import NamedTuple

from orbstat_xl.itu.quantities import Quantity
from orbstat_xl.sheet.reading.numbers import DIRECTIONS
from orbstat_xl.sheet.reading.spellings import FREQUENCY_UNITS, Token, tokens

CONVERSIONS: dict[str, dict[str, tuple[float, float]]] = {
    "deg": {
        "rad": (180 / math.pi, 0),
        "mrad": (0.18 / math.pi, 0),
        "gon": (0.9, 0),
        "arcmin": (1 / 60, 0),
        "arcsec": (1 / 3600, 0),
        "dms": (1, 0),
    },
    "km": {"m": (0.001, 0), "mi": (1.609344, 0), "nmi": (1.852, 0), "ft": (0.0003048, 0)},
    "dBi": {"dB": (1, 0), "dBc": (1, 0), "dBd": (1, 2.15)},
    "dB": {"dBc": (1, 0)},
    "dB(W/m²)": {"dB": (1, 0), "dB(mW/m²)": (1, -30)},
    "rev/day": {
        "rad/s": (43_200 / math.pi, 0),
        "rad/min": (720 / math.pi, 0),
        "deg/day": (1 / 360, 0),
    },
    "GHz": {"MHz": (1e-3, 0), "kHz": (1e-6, 0), "Hz": (1e-9, 0)},
}
"""For each of our units: the factor and the offset that bring another unit to it."""

LABEL_WORDS = frozenset({"name", "number", "point", "part", "satellite", "plane", "track"})
_HARMLESS = LABEL_WORDS - {"name", "number"} | {"filler", "angle", "antenna", "per"}
COMPASS_WORDS = {*DIRECTIONS, "positive", "negative", "hemisphere"}


class Column(NamedTuple):
    """A column that a table may have."""

    name: str
    quantity: Quantity | None
    """None for a column that is taken as it comes."""
    words: str = ""
    """The sets of words that name it, as meanings of spellings.csv: "raan | longitude node"."""
    symbols: str = ""
    """Its symbols, in their own case, and its exact names in databases."""
    also: str = ""
    """Words that may stand in its header without changing the meaning."""

    @property
    def unit(self) -> str:
        """Ours."""
        return self.quantity.unit if self.quantity else ""

    @property
    def compass(self) -> str:
        """ "EW" for a longitude, and "NS" for a latitude."""
        return self.quantity.compass if self.quantity else ""

    @property
    def heading(self) -> str:
        """The name with its unit."""
        return f"{self.name} ({self.unit})" if self.unit else self.name


LABEL = Column("name", None, " | ".join(sorted(LABEL_WORDS)), "N n № k", "name number total remark")


class Header(NamedTuple):
    """A header's text, read as that of one column."""

    column: Column
    text: str = ""
    rest: tuple[Token, ...] = ()
    """What it says besides the column's name."""
    rank: int = 0
    """How many of its words the name accounts for."""
    guessed: bool = False

    @property
    def sure(self) -> bool:
        """Whether it names the column, and every word is understood."""
        return not self.guessed and all(x.word or x.unit or len(x.text) == 1 for x in self.rest)

    @property
    def units(self) -> set[str]:
        """The units that it states. Degrees with minutes are "dms"."""
        own = self.column.unit
        found = {
            each.unit
            for each in self.rest
            if each.unit
            and each.word != "filler"
            and not (each.word in DIRECTIONS and own == "deg")
            and (each.unit not in FREQUENCY_UNITS or own == "GHz")
            and not (each.unit == "h" and own == "km")
        }
        if "deg" in found and found & {"min", "dms"}:
            return found - {"deg", "min", "s"} | {"dms"}
        return found - {"dB"} or found

    @property
    def reversed(self) -> bool:
        """Whether west or south counts as positive: "°W", "west positive" or "E−/W+"."""
        compass = self.column.compass
        letters = [letter for letter in map(self.letter, self.rest) if letter and letter in compass]
        signs = [each.word for each in self.rest if each.word in ("positive", "negative")]
        if letters and signs:
            return (letters[0] == compass[0]) != (signs[0] == "positive")
        return bool(letters) and compass[0] not in letters

    def letter(self, token: Token) -> str:
        """N, S, E or W. "O" is west after a degree sign, and may be one itself elsewhere."""
        if token.text.lower() == "o" and any(each.unit == "deg" for each in self.rest):
            return "W"
        return DIRECTIONS.get(token.word, "")


@functools.lru_cache(maxsize=4096)
def read_header(text: str, columns: Sequence[Column]) -> Header | None:
    """The reading that accounts for the most words, unless two columns fit equally well."""
    found = sorted(
        filter(None, (_as_header_of(column, text) for column in columns)),
        key=lambda header: (header.column is LABEL, -header.rank),
    )
    tie = len(found) > 1 and found[1].column is not LABEL and found[0].rank == found[1].rank
    return found[0] if found and not tie else None


def unnamed_header(column: Column, text: str) -> Header | None:
    """A header taken for a column by its place alone, unless it names something else."""
    header = _without(column, text, tokens(text), [])
    return header and header._replace(guessed=not all(each.unit for each in header.rest))


def _as_header_of(column: Column, text: str) -> Header | None:
    symbols, given = column.symbols.split(), tokens(text)
    if any(len(symbol) > 2 and symbol == text.lower() for symbol in symbols):
        return Header(column, text, (), len(given) + 1)
    found = [
        _without(column, text, given, each.split()) for each in column.words.split("|") if each
    ]
    if given and given[0].text in symbols and len(given[0].text) <= 2:
        by_symbol = _without(column, text, given[1:], [])
        silent = {"", "filler", *(COMPASS_WORDS if column.compass else ())}
        if by_symbol and by_symbol.sure and all(x.unit or x.word in silent for x in by_symbol.rest):
            found.append(by_symbol._replace(rank=1))
    return max(filter(None, found), key=lambda header: header.rank, default=None)


def _without(column: Column, text: str, given: Sequence[Token], name: list[str]) -> Header | None:
    """The header, if it holds the words of `name` and no word that changes their meaning."""
    rest = [each for each in given if len(each.text) > 2 or each.text not in column.symbols.split()]
    directions = [each.word for each in rest if each.word in DIRECTIONS]
    if (
        set(name) & set(directions)
        and len(set(directions)) > 1
        and "deg" not in (x.unit for x in rest)
    ):
        return None  # "E/W" heads the hemispheres, whereas "East (°W)" is a box's edge
    for word in name:
        token = next((each for each in rest if each.word == word), None)
        if token is None or (word in DIRECTIONS and word != directions[0]):
            return None
        rest.remove(token)
    allowed = {"", *_HARMLESS, *name, *column.also.split()}
    if column.compass:
        allowed |= COMPASS_WORDS
    for each in rest:
        is_letter = each.word in DIRECTIONS and len(each.text) == 1
        if not (column.quantity if each.unit else each.word in allowed or is_letter):
            return None
    return Header(column, text, tuple(rest), len(name))
