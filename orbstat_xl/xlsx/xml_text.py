"""Small operations on a workbook's XML as text, which leave all other bytes as they are."""

import functools
import re
from xml.sax.saxutils import escape

_NEEDS_A_CODE = re.compile(
    r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]"  # characters that XML cannot hold
    r"|_(?=x[0-9A-Fa-f]{4}_)"  # an underscore that would be read as the start of a code
)
_CHARACTER_CODE = re.compile(r"_x([0-9A-Fa-f]{4})_")


@functools.lru_cache(maxsize=1024)
def local_name(tag: str) -> str:
    """Return an XML name without its namespace or its prefix."""
    return tag.rpartition("}")[2].rpartition(":")[2]


def escape_text(text: str) -> str:
    """Return text as a workbook's XML holds it. A control character becomes a code like _x000D_."""
    return escape(_NEEDS_A_CODE.sub(lambda found: f"_x{ord(found[0]):04X}_", text))


def decode_character_codes(text: str) -> str:
    """Return text from a workbook's XML, with the character in place of each code like _x000D_."""
    if "_x" not in text:
        return text
    return _CHARACTER_CODE.sub(lambda code: chr(int(code[1], 16)), text)


def remove_elements(xml: bytes, name: str, containing: str = "") -> bytes:
    """Return XML without those elements of a name in which the pattern `containing` is found."""
    element = rf"<((?:\w+:)?{name})\b[^<>]*?(?:/>|>.*?</\1>)".encode()

    def kept(found: re.Match[bytes]) -> bytes:
        return b"" if re.search(containing.encode(), found[0]) else found[0]

    return re.sub(element, kept, xml, flags=re.DOTALL)
