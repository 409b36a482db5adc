"""Splitting Orbit Mean-Elements Messages in XML or KVN into their records."""

from collections.abc import Iterable
from xml.etree.ElementTree import Element

from orbstat_xl.errors import WrongKind
from orbstat_xl.sheet.reading.cells import quote


def records_of_xml(root: Element) -> list[dict[str, str]]:
    """Return the keys and values of each segment. A value is followed by its unit in brackets."""
    return [
        {x.tag: f"{x.text or ''} [{x.get('units', '')}]" for x in segment.iter() if not len(x)}
        for segment in root.iter("segment")
    ]


def records_of_kvn(name: str, lines: Iterable[str]) -> list[dict[str, str]]:
    """Return a record for each CCSDS_OMM_VERS line. What stands before the first is a title."""
    records: list[dict[str, str]] = []
    for number, line in enumerate(map(str.strip, lines), 1):
        key, equals, value = (part.strip() for part in line.partition("="))
        if key.upper() == "CCSDS_OMM_VERS":
            records.append({})
        elif records and line and not line.upper().startswith(("COMMENT", "#")):
            place = f"Line {number} of {name}, {quote(line)},"
            if not equals:
                raise WrongKind(f"{place} is not KEY = value: correct it.")
            if key in records[-1]:
                raise WrongKind(f"{place} repeats a key: start each message with CCSDS_OMM_VERS.")
            records[-1][key] = value
    return records
