"""Orbit Mean-Elements Messages in JSON, XML or KVN, as the table that their CSV form has."""

import datetime
import re
from collections.abc import Iterable, Mapping
from typing import Any
from xml.etree.ElementTree import Element

from orbstat_xl.errors import WrongKind
from orbstat_xl.sheet.reading.cells import quote

KEYS = {
    "OBJECT_NAME": "",
    "NORAD_CAT_ID": "",
    "CENTER_NAME": "",
    "EPOCH": "",
    "MEAN_MOTION": "rev/day",
    "SEMI_MAJOR_AXIS": "km",
    "ECCENTRICITY": "",
    "INCLINATION": "deg",
    "RA_OF_ASC_NODE": "deg",
    "ARG_OF_PERICENTER": "deg",
    "MEAN_ANOMALY": "deg",
    "MEAN_MOTION_DOT": "rev/day**2",
}
"""Those that are used, with the units that the standard gives them."""

Record = Mapping[str, Any]


def of_xml(root: Element) -> list[Record]:
    """One record for each segment."""
    return [
        {x.tag: f"{x.text or ''} [{x.get('units', '')}]" for x in segment.iter() if not len(x)}
        for segment in root.iter("segment")
    ]


def of_kvn(name: str, lines: Iterable[str]) -> list[Record]:
    """One record for each CCSDS_OMM_VERS line. What stands before the first is a title."""
    records: list[dict[str, str]] = []
    for number, line in enumerate(map(str.strip, lines), 1):
        key, equals, value = (part.strip() for part in line.partition("="))
        if key.upper() == "CCSDS_OMM_VERS":
            records.append({})
        elif records and line and not line.upper().startswith(("COMMENT", "#")):
            if not equals or key in records[-1]:
                fault = "repeats a key: start each message with CCSDS_OMM_VERS"
                raise WrongKind(
                    f"Line {number} of {name}, {quote(line)}, "
                    f"{fault if equals else 'is not KEY = value: correct it'}."
                )
            records[-1][key] = value
    return [*records]


def table(records: Iterable[Record]) -> list[list[Any]]:
    """A header, and a row for each record."""
    known = [{str(key).strip().upper(): x for key, x in each.items()} for each in records]
    keys = [key for key in KEYS if any(key in each for each in known)]
    return [keys, *([_value(key, each.get(key)) for key in keys] for each in known)]


def _value(key: str, value: Any) -> Any:
    """Without the standard unit. Any other stays, for the reader to refuse."""
    if value is None or isinstance(value, int | float):
        return value
    text = re.sub(rf"(?i)\s*\[\s*({re.escape(KEYS[key])})?\s*\]$", "", str(value).strip())
    if key == "EPOCH" and (ordinal := re.fullmatch(r"([12]\d{3})-([0-3]\d\d)(T.*)", text)):
        day = datetime.date(int(ordinal[1]), 1, 1) + datetime.timedelta(int(ordinal[2]) - 1)
        return f"{day}{ordinal[3]}"
    return text
