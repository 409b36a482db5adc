"""Numbers that arrive as text, in the spellings of many locales, PDFs and filings."""

import functools
import math
import re
import unicodedata

from orbstat_xl.errors import WrongKind, show
from orbstat_xl.itu.quantities import Quantity
from orbstat_xl.sheet.reading.cells import Cell, quote
from orbstat_xl.sheet.reading.spellings import only_token, tokens

_LONGEST_NUMBER = 100

# NFKC would do most of this, but it also turns 10² into 102.
_LOOK_ALIKES = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)} | {
    ord(source): ord(target)
    for sources, target in (
        ("−–—‐‑‒﹣", "-"),
        ("º˚", "°"),
        ("′’‘´ʹ٬", "'"),
        ("″”“", '"'),
        ("٫", "."),
    )
    for source in sources
}

DURATION_UNITS = {"h": 3600, "s": 1}
"""The seconds in each."""
DIRECTIONS = {"north": "N", "south": "S", "east": "E", "west": "W"}
O_IS_WEST = "It was taken as ouest or oeste, which is west. For the German Ost, write E."

_NUMBER = r"(?P<sign>[+-]?) ?(?P<digits>[.,]?\d(?:[\d.,]|[ '](?=\d))*)(?P<power>e[+-]?\d+)?"
# A draft may put a provisional number in brackets. It is still meant as a number.
_NUMBER_START = r"[(\[~≈<>≤≥*]* ?(?:[nsew] ?)?[+-]? ?[.,]?\d"
_WITH_UNIT = rf"{_NUMBER} ?(?P<unit>[^\d.,+-].*)?"
_PART = r"\d+(?:[.,]\d+)?"
_SEXAGESIMAL = rf"""([+-]?) ?(\d+) ?° ?({_PART}) ?(?:'|$)(?: ?({_PART}) ?(?:"|''|$))?"""
# With a compass letter, these separators also mean degrees, minutes and seconds: 4 30 00 W.
_LOOSE_SEXAGESIMAL = r"(\d{1,3})[ :d-] ?(\d\d?)(?:[ :m-] ?(\d\d?(?:[.,]\d+)?))?"
_BANDWIDTH = r"(?: in |/)[\d.]+ ?[km]hz"
_CLOCK = r"([+-]?) ?(\d+):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?"


def normalise(text: str) -> str:
    """Text in lower case, with plain digits, signs and single spaces."""
    text = " ".join(text.translate(_LOOK_ALIKES).casefold().split())
    if text.isascii():
        return text
    return "".join(
        str(unicodedata.decimal(char, char)) for char in unicodedata.normalize("NFC", text)
    )


def is_unit(text: str, unit: str) -> bool:
    """Whether normalised text spells the unit. Brackets, slashes and spaces do not count."""

    def bare(spelling: str) -> str:
        return re.sub(r"[ ()/·.*^]", "", spelling.casefold().replace("²", "2").replace(" in ", ""))

    spelt = only_token(text).unit
    without_bandwidth = re.sub(_BANDWIDTH, "", unit, flags=re.IGNORECASE).partition(" in ")[0]
    return bool(unit) and (
        unit in (spelt, {"dB": "dBi"}.get(spelt))
        or bare(text) in (bare(unit), bare(without_bandwidth))
    )


def compass_letter(text: str) -> str:
    """Return N, S, E or W if a text is that direction. "O" is not one: in German it is east."""
    return DIRECTIONS.get(only_token(text).word, "")


def is_data(cell: Cell) -> bool:
    """Whether a cell is meant as a number, even a mistyped one. "3 dB contour" is a title."""
    if not isinstance(cell, str):
        return cell is not None
    if cell[:3].isalpha() and len(cell) > 2:
        return False  # This quick test settles most names.
    return _text_is_data(cell)


@functools.lru_cache(maxsize=16_384)
def _text_is_data(cell: str) -> bool:
    text = normalise(cell)
    return bool(re.match(_NUMBER_START, text)) and all(
        len(each.text) < 4 or each.unit or each.word in DIRECTIONS
        for word in re.findall(r"[^\W\d]{4,}", text)
        for each in tokens(word)
    )


def rough_number(cell: Cell) -> float:
    """Return a cell's number well enough to judge the look of a column, or else NaN."""
    if isinstance(cell, float):
        return cell
    try:
        return float(normalise(str(cell)).strip("°'()").replace(",", "."))
    except ValueError:
        return math.nan


def has_letter_o(cell: Cell) -> bool:
    """Tell whether a cell is an angle that ends in the letter O, which is west or east."""
    return isinstance(cell, str) and bool(re.search(r"[\d°º'\"′″] ?[Oo]$", cell))


def to_number(name: str, cell: Cell, quantity: Quantity) -> float:
    """A cell as a number within the quantity's range."""
    if isinstance(cell, str):
        cell = read_number(name, cell, quantity)
    if not isinstance(cell, float):
        raise WrongKind(f"{name} is {quote(cell)}, but it must be a number ({quantity.span}).")
    quantity.check(name, cell)
    return cell


def read_number(name: str, text: str, quantity: Quantity) -> float:
    """The one number that the text can mean for this quantity. Its range is not enforced."""
    body, direction = _split_compass(normalise(text[: _LONGEST_NUMBER + 1]), quantity)
    if direction and (match := re.fullmatch(_LOOSE_SEXAGESIMAL, body)):
        body = f"{match[1]}°{match[2]}'{match[3] or 0}"
    readings = _readings(name, text, body, quantity) if len(text) <= _LONGEST_NUMBER else []
    if not readings:
        unit = f" in {quantity.unit}" if quantity.unit else ""
        raise WrongKind(f"{name} is {quote(text)}, which is not a number: type a number{unit}.")
    if direction and (direction not in quantity.compass or body.startswith("-")):
        raise WrongKind(
            f"{name} is {quote(text)}: give either a sign or one of the letters "
            f"{' and '.join(quantity.compass)}, "
            "and check that latitude and longitude are not swapped."
        )
    if direction in ("S", "W"):
        readings = [-reading for reading in readings]
    usual = quantity._replace(low=-360, high=360) if quantity.any_turn else quantity
    possible = [reading for reading in readings if usual.admits(reading)] or readings
    if len(possible) > 1 and quantity.admits(possible[0]):
        raise WrongKind(
            f"{name} is {quote(text)}, which can mean {show(possible[0])} or {show(possible[1])}: "
            "type it as a number, with no thousands separator."
        )
    return possible[0]


def _split_compass(text: str, quantity: Quantity) -> tuple[str, str]:
    """The text without a leading or trailing compass direction, and that direction's letter."""
    if "W" in quantity.compass and has_letter_o(text):
        return text[:-1].rstrip(), "W"
    if quantity.compass:
        for pattern in (
            r"(?P<body>.*(?:[\d°'\"]|deg[a-z]*)) ?(?P<word>[^\d°'\"]+)",
            r"(?P<word>[^\W\d]+) ?(?P<body>.*)",
        ):
            match = re.fullmatch(pattern, text)
            if match and (letter := compass_letter(match["word"])):
                return match["body"], letter
    return text, ""


def _readings(name: str, text: str, body: str, quantity: Quantity) -> list[float]:
    """Every number that `body`, the normalised form of `text`, can mean."""
    if quantity.unit == "deg" and (match := re.fullmatch(_SEXAGESIMAL, body)):
        degrees, minutes, seconds = (
            float((part or "0").replace(",", ".")) for part in match.groups()[1:]
        )
        if minutes >= 60 or seconds >= 60:
            return []
        return [(degrees + minutes / 60 + seconds / 3600) * (-1 if match[1] == "-" else 1)]
    if quantity.unit in DURATION_UNITS and (match := re.fullmatch(_CLOCK, body)):
        hours, minutes, seconds = (float((x or "0").replace(",", ".")) for x in match.groups()[1:])
        total_s = (3600 * hours + 60 * minutes + seconds) * (-1 if match[1] == "-" else 1)
        return [total_s / DURATION_UNITS[quantity.unit]]
    match = re.fullmatch(_WITH_UNIT, body)
    if not match:
        return []
    if (unit := match["unit"]) and not is_unit(unit, quantity.unit):
        if re.match(r"[/:]| ?\d", unit) or unit[-1].isdigit():
            return []
        wanted = (
            f"in {quantity.unit}: convert it" if quantity.unit else "a plain number: drop the unit"
        )
        raise WrongKind(f"{name} is {quote(text)}, but it must be {wanted}.")
    power = match["power"] or ""
    found = _without_separators(match["digits"])
    return [float(match["sign"] + digits + power) for digits in (found[:1] if power else found)]


def _without_separators(digits: str) -> list[str]:
    """The digits with a point as the only separator: two ways, if "1,234" leaves it open."""
    found = []
    for point, other in (".,", ",."):
        whole, _, fraction = digits.partition(point)
        grouped = rf"\d*|[1-9]\d{{0,2}}([ '{other}])\d{{3}}(?:\1\d{{3}})*"
        if re.fullmatch(grouped, whole) and re.fullmatch(r"\d*|(?:\d{3} )+\d{1,3}", fraction):
            found.append(re.sub(r"\D", "", whole) + "." + fraction.replace(" ", ""))
    return sorted(set(found), key=float)
