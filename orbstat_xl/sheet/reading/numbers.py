"""Reading a number that arrives as text, as different locales, PDFs and filings spell it."""

import functools
import math
import re
import unicodedata

from orbstat_xl.errors import WrongKind, show
from orbstat_xl.itu.quantities import Quantity
from orbstat_xl.sheet.reading.cells import Cell, quote
from orbstat_xl.sheet.reading.spellings import only_token, tokens

SECONDS_PER_UNIT = {"h": 3600, "s": 1}
"""The units of duration, each with its length in seconds."""

DIRECTIONS = {"north": "N", "south": "S", "east": "E", "west": "W"}
"""The compass letter of each direction, by its meaning in `spellings.csv`."""

O_IS_WEST = "It was taken as ouest or oeste, which is west. For the German Ost, write E."
"""The end of the warning about a longitude that is written with the letter O."""

_MAX_NUMBER_LENGTH = 100  # characters
_MAX_DIRECTION_LENGTH = 20  # No spelling of a direction has more characters.
_MIN_WORD_LENGTH = 4  # Fewer letters after a number may be a unit that we do not know.

# Unicode's NFKC form would make most of these replacements, but it also turns 10² into 102.
_FULL_WIDTH_TO_ASCII = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
_LOOK_ALIKES = _FULL_WIDTH_TO_ASCII | {
    ord(look_alike): ord(ascii_sign)
    for look_alikes, ascii_sign in (
        ("−–—‐‑‒﹣", "-"),
        ("º˚", "°"),
        ("′’‘´ʹ٬", "'"),
        ("″”“", '"'),
        ("٫", "."),
    )
    for look_alike in look_alikes
}

# The patterns below match text that `normalise` has prepared.
_DECIMAL = r"\d+(?:[.,]\d+)?"
_SIGN = r"(?P<sign>[+-]?) ?"
_NUMBER_WITH_UNIT = re.compile(  # -1 414,5 km
    rf"{_SIGN}(?P<digits>[.,]?\d(?:[\d.,]|[ '](?=\d))*)(?P<exponent>e[+-]?\d+)?"
    r" ?(?P<unit>[^\d.,+-].*)?"
)
_DEGREES_MINUTES_SECONDS = re.compile(  # 4°30'15"
    rf"{_SIGN}(?P<whole>\d+) ?° ?(?P<minutes>{_DECIMAL}) ?(?:'|$)"
    rf"""(?: ?(?P<seconds>{_DECIMAL}) ?(?:"|''|$))?"""
)
_HOURS_MINUTES_SECONDS = re.compile(  # 3:30:15
    rf"{_SIGN}(?P<whole>\d+):(?P<minutes>[0-5]\d)(?::(?P<seconds>[0-5]\d(?:[.,]\d+)?))?"
)
# Beside a compass letter, these separators also mean degrees, minutes and seconds: 4 30 00 W.
_LOOSE_DEGREES_MINUTES_SECONDS = re.compile(
    r"(\d{1,3})[ :d-] ?(\d\d?(?:[.,]\d+$)?)(?:[ :m-] ?(\d\d?(?:[.,]\d+)?))?"
)
# Filings and charts may leave out every separator: 403000N and 0023000E, or 40N3000 and 002E3000.
_PACKED_ANGLES = tuple(
    re.compile(rf"(?P<whole>\d{{{digits}}}){before}(?P<minutes>\d\d)(?P<seconds>\d\d)?{after}")
    for digits, letter in ((2, "(?P<letter>[ns])"), (3, "(?P<letter>[ew])"))
    for before, after in (("", f" ?{letter}"), (letter, ""))
)
# A draft may put a provisional number in brackets. It is still meant as a number.
_START_OF_NUMBER = re.compile(r"[(\[~≈<>≤≥*]* ?(?:[nsew] ?)?[+-]? ?[.,]?\d")
_DIRECTION_AFTER = re.compile(r"(?P<number>.*(?:[\d°'\"]|deg[a-z]*)) ?(?P<word>[^\d°'\"]+)")
_DIRECTION_BEFORE = re.compile(r"(?P<word>[^\W\d]+) ?(?P<number>.*)")
_BANDWIDTH = re.compile(r"(?: in |/)[\d.]+ ?[km]hz", re.IGNORECASE)


def normalise(text: str) -> str:
    """Return a text in lower case, with ASCII digits and signs, and with single spaces."""
    text = " ".join(text.translate(_LOOK_ALIKES).casefold().split())
    if text.isascii():
        return text
    characters = unicodedata.normalize("NFC", text)
    return "".join(str(unicodedata.decimal(char, char)) for char in characters)


def is_unit(text: str, unit: str) -> bool:
    """Tell whether a normalised text spells this unit.

    The text may omit the unit's reference bandwidth, and "dB" may stand for dBi.
    """
    if not unit:
        return False
    stated_unit = only_token(text).unit
    if stated_unit == unit or (stated_unit, unit) == ("dB", "dBi"):
        return True
    without_bandwidth = _BANDWIDTH.sub("", unit).partition(" in ")[0]
    return _without_punctuation(text) in map(_without_punctuation, (unit, without_bandwidth))


def compass_letter(text: str) -> str:
    """Return N, S, E or W if a text is that direction, and otherwise an empty text.

    "O" gives none, because it is west in French and Spanish, but east in German.
    """
    if len(text) > _MAX_DIRECTION_LENGTH or re.search(r"\d", text):
        return ""  # This quick test settles most names, dates and links.
    meanings = [token.word for token in tokens(text)]
    if len(meanings) == 2 and meanings[1] in ("longitude", "latitude"):
        meanings.pop()  # as in "west longitude"
    return DIRECTIONS.get(meanings[0], "") if len(meanings) == 1 else ""


def has_letter_o(cell: Cell) -> bool:
    """Tell whether a cell is an angle that ends in the letter O, which may be west or east."""
    return isinstance(cell, str) and bool(re.search(r"[\d°º'\"′″] ?[Oo]$", cell))


def is_meant_as_number(cell: Cell) -> bool:
    """Tell whether a cell is meant as a number, even if it is mistyped.

    Any filled cell that is not text counts. A text counts if it begins as a number does, and has
    no word but a unit or a direction. So "[12 km]" is meant as a number, but "3 dB contour" is not.
    """
    if not isinstance(cell, str):
        return cell is not None
    if len(cell) > 2 and cell[:3].isalpha():
        return False  # This quick test settles most names.
    return _text_is_data(cell)


def rough_number(cell: Cell) -> float:
    """Return a cell's number, or NaN, without regard to units or thousands separators.

    This serves to judge what kind of column a cell belongs to. It must never supply a value.
    """
    if isinstance(cell, float):
        return cell
    text = normalise(str(cell))
    if "e" in text and any(pattern.fullmatch(text) for pattern in _PACKED_ANGLES):
        return math.nan  # The E in 002E3000 is east, and no exponent.
    try:
        return float(text.strip("°'()").replace(",", "."))
    except ValueError:
        return math.nan


def to_number(name: str, cell: Cell, quantity: Quantity) -> float:
    """Return a cell as a number within the quantity's range, or refuse it under this name."""
    if isinstance(cell, str):
        cell = read_number(name, cell, quantity)
    if not isinstance(cell, float):
        raise WrongKind(f"{name} is {quote(cell)}, but it must be a number ({quantity.span}).")
    quantity.check(name, cell)
    return cell


def read_number(name: str, text: str, quantity: Quantity) -> float:
    """Return the one number that a text can mean for this quantity. It may be out of range.

    A text such as "1,414" has two readings, 1.414 and 1414. The one nearer to zero comes first. If
    exactly one is in range, that one is returned. If both are in range, the text is refused. If
    neither is in range, the first is returned, and the caller's range check then refuses it. For an
    angle that may have any size, a reading within ±360° is preferred, and the text is refused if
    both readings or neither are within ±360°.

    Parameters
    ----------
    name
        The name of the argument or cell, for error messages.
    text
        The text, which may include a unit or a compass letter.
    quantity
        The unit, the range and the compass letters that are allowed.

    Raises
    ------
    WrongKind
        If the text is ambiguous, is not a number, or has a wrong unit or compass letter.
    """
    readings = _signed_readings(name, text, quantity)
    # An angle may have any size, but a reading within one turn is the likely one.
    usual_range = quantity._replace(low=-360, high=360) if quantity.any_turn else quantity
    likely = [reading for reading in readings if usual_range.admits(reading)] or readings
    if len(likely) > 1 and quantity.admits(likely[0]):
        raise WrongKind(
            f"{name} is {quote(text)}, which can mean {show(likely[0])} or {show(likely[1])}: "
            "type it as a number, with no thousands separator."
        )
    return likely[0]


def _without_punctuation(unit: str) -> str:
    """Return a unit without case, spaces, brackets and slashes: dB(W/m²) gives "dbwm2"."""
    return re.sub(r"[ ()/·.*^]", "", unit.casefold().replace("²", "2").replace(" in ", ""))


@functools.lru_cache(maxsize=16_384)
def _text_is_data(cell: str) -> bool:
    """Tell whether a text begins as a number does, and has no word but units and directions."""
    text = normalise(cell)
    if not _START_OF_NUMBER.match(text):
        return False
    long_words = re.findall(rf"[^\W\d]{{{_MIN_WORD_LENGTH},}}", text)
    return all(
        len(token.text) < _MIN_WORD_LENGTH or token.unit or token.word in DIRECTIONS
        for word in long_words
        for token in tokens(word)
    )


def _signed_readings(name: str, text: str, quantity: Quantity) -> list[float]:
    """Return every number that a text can mean, with south and west as negative. Refuse if none."""
    readings: list[float] = []
    number_text = direction = ""
    if len(text) <= _MAX_NUMBER_LENGTH:
        number_text, direction = _split_direction(normalise(text), quantity)
        if direction and re.match(r"\d{4}", number_text):
            raise WrongKind(
                f"{name} is {quote(text)}, which may be packed degrees and minutes: write it as "
                "2°30', or in decimal degrees."
            )
        if direction and (match := _LOOSE_DEGREES_MINUTES_SECONDS.fullmatch(number_text)):
            number_text = f"{match[1]}°{match[2]}'{match[3] or 0}"
        readings = _readings(name, text, number_text, quantity)
    if not readings:
        in_unit = f" in {quantity.unit}" if quantity.unit else ""
        raise WrongKind(f"{name} is {quote(text)}, which is not a number: type a number{in_unit}.")
    if direction and (direction not in quantity.compass or number_text.startswith("-")):
        raise WrongKind(
            f"{name} is {quote(text)}: give either a sign or one of the letters "
            f"{' and '.join(quantity.compass)}, "
            "and check that latitude and longitude are not swapped."
        )
    return [-reading for reading in readings] if direction in ("S", "W") else readings


def _split_direction(text: str, quantity: Quantity) -> tuple[str, str]:
    """Split a normalised text into its number and its compass letter, which may be empty."""
    if "W" in quantity.compass and has_letter_o(text):
        return text[:-1].rstrip(), "W"
    if quantity.compass:
        for pattern in _PACKED_ANGLES:
            if match := pattern.fullmatch(text):
                angle = f"{match['whole']}°{match['minutes']}'{match['seconds'] or 0}"
                return angle, match["letter"].upper()
        for pattern in (_DIRECTION_AFTER, _DIRECTION_BEFORE):
            match = pattern.fullmatch(text)
            if match and (letter := compass_letter(match["word"])):
                return match["number"], letter
    return text, ""


def _readings(name: str, text: str, number_text: str, quantity: Quantity) -> list[float]:
    """Return every number that `number_text` can mean. A wrong unit is refused.

    `number_text` is normalised and has no compass letter. `text` is the cell, for the message.
    """
    if quantity.unit == "deg" and (match := _DEGREES_MINUTES_SECONDS.fullmatch(number_text)):
        sign, degrees, minutes, seconds = _sexagesimal_parts(match)
        is_valid = minutes < 60 and seconds < 60
        return [sign * (degrees + minutes / 60 + seconds / 3600)] if is_valid else []
    is_duration = quantity.unit in SECONDS_PER_UNIT
    if is_duration and (match := _HOURS_MINUTES_SECONDS.fullmatch(number_text)):
        sign, hours, minutes, seconds = _sexagesimal_parts(match)
        total_s = sign * (3600 * hours + 60 * minutes + seconds)
        return [total_s / SECONDS_PER_UNIT[quantity.unit]]

    match = _NUMBER_WITH_UNIT.fullmatch(number_text)
    if not match:
        return []
    if (unit := match["unit"]) and not is_unit(unit, quantity.unit):
        is_more_digits = re.match(r"[/:]| ?\d", unit) or unit[-1].isdigit()  # as in a date
        if is_more_digits:
            return []
        wanted = (
            f"in {quantity.unit}: convert it" if quantity.unit else "a plain number: drop the unit"
        )
        raise WrongKind(f"{name} is {quote(text)}, but it must be {wanted}.")
    exponent = match["exponent"] or ""
    mantissas = _with_decimal_point(match["digits"])
    if exponent:  # In 1,234E3 the comma can only be a decimal sign.
        mantissas = mantissas[:1]
    return [float(match["sign"] + mantissa + exponent) for mantissa in mantissas]


def _sexagesimal_parts(match: re.Match[str]) -> tuple[int, float, float, float]:
    """Return the sign (1 or −1), the degrees or hours, the minutes and the seconds of a match."""
    texts = (text or "0" for text in match.group("whole", "minutes", "seconds"))
    whole, minutes, seconds = (float(text.replace(",", ".")) for text in texts)
    return -1 if match["sign"] == "-" else 1, whole, minutes, seconds


def _with_decimal_point(digits: str) -> list[str]:
    """Return each valid reading of some digits, with a decimal point and no thousands separator.

    The smaller reading comes first. For example, "1,234" gives "1.234" and "1234.".
    """
    readings = set()
    for decimal_sign, thousands_sign in (".,", ",."):
        whole, _, fraction = digits.partition(decimal_sign)
        in_groups_of_three = rf"[1-9]\d{{0,2}}([ '{thousands_sign}])\d{{3}}(?:\1\d{{3}})*"
        is_valid_whole = re.fullmatch(rf"\d*|{in_groups_of_three}", whole)
        is_valid_fraction = re.fullmatch(r"\d*|(?:\d{3} )+\d{1,3}", fraction)
        if is_valid_whole and is_valid_fraction:
            readings.add(re.sub(r"\D", "", whole) + "." + fraction.replace(" ", ""))
    return sorted(readings, key=float)
