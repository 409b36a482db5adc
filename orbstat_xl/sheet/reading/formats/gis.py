"""WKT and GeoJSON text. Edges are straight on a flat map of longitude and latitude."""

import json
import re
from collections.abc import Iterator
from typing import Any, TypeAlias

import numpy as np

from orbstat_xl.errors import OutOfRange, Refusal, WrongKind, show
from orbstat_xl.geometry.areas.area import Area, Ring
from orbstat_xl.geometry.areas.flat import subdivided
from orbstat_xl.geometry.arrays import Floats
from orbstat_xl.geometry.polygon import BadOutline, is_sound, simple_ring
from orbstat_xl.itu.quantities import LATITUDE, LONGITUDE
from orbstat_xl.sheet.reading.cells import quote
from orbstat_xl.sheet.reading.grid import Reading
from orbstat_xl.sheet.reading.messages import Message

MAX_POINTS = 200_000

_Geometry: TypeAlias = tuple[str, Any]
"""A GeoJSON type in lower case, and its coordinates."""

_KINDS = "(?:multi)?(?:point|linestring|polygon)"
WKT_WORD = rf"(?:srid=\d+;\s*)?(?:{_KINDS}|geometrycollection)\s*(?:zm|z|m)?\s*"
_PASTE = "Paste all of it: a cell holds 32 767 characters, and the rest may go below."
_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?"
_IN_DEGREES = r"(?:\D|^)(?:4[1-7]\d\d|4979|0|crs:?84h?)$"  # EPSG's geographic systems


def read_gis(name: str, text: str) -> Reading[Area]:
    """The union of all the points, lines and polygons in WKT or GeoJSON text."""
    text = text.strip()
    try:
        found = _json(name, text) if text.startswith(("{", "[")) else _wkt(name, text)
        singles = [
            (kind.removeprefix("multi"), each)
            for kind, coordinates in found
            for each in (coordinates if kind.startswith("multi") else [coordinates])
            if each != []
        ]
        chains = [[_rows(name, rows) for rows in _chains(*single)] for single in singles]
    except Refusal:
        raise
    except (TypeError, ValueError, KeyError, AttributeError, RecursionError, OverflowError):
        raise WrongKind(
            f"{name} has a geometry whose type or coordinates are not as WKT and GeoJSON lay them "
            "out: paste the whole text again, with a point as the decimal sign."
        ) from None
    every = [rows for chain in chains for rows in chain]
    if not every:
        raise WrongKind(f"{name} holds no point, line or polygon: paste one that is not empty.")
    if sum(map(len, every)) > MAX_POINTS:
        raise OutOfRange(f"{name} has more than {MAX_POINTS} points: simplify it.")
    kinds = list(zip(chains, (kind == "polygon" for kind, _ in singles), strict=True))
    area = Area(
        [_part(name, chain) for chain, is_polygon in kinds if is_polygon],
        [subdivided(chain[0])[0] for chain, is_polygon in kinds if not is_polygon],
    )
    return Reading(area, tuple(map(Message.warning, _long_way_round(name, every)))[:1])


def _json(name: str, text: str) -> list[_Geometry]:
    # A spreadsheet takes the quotes off a key that begins a pasted line.
    text = re.sub(r"^(\w+)(?=\s*:)", r'"\1"', text, flags=re.MULTILINE)
    found: list[_Geometry] = []
    pending = []
    while text:  # there may be one feature to a line
        try:
            value, end = json.JSONDecoder().raw_decode(text)
        except json.JSONDecodeError as fault:
            place = quote(text[fault.pos :]) if text[fault.pos :] else "its end"
            raise WrongKind(f"{name} is not whole GeoJSON: it fails at {place}. {_PASTE}") from None
        pending.append(value)
        text = text[end:].lstrip(", \r\n\t")
    for item in pending:
        if isinstance(item, list):
            pending += item
        elif item is not None:
            if crs := item.get("crs"):
                _require_degrees(name, str(crs["properties"]["name"]))
            inner = [item[key] for key in ("features", "geometries", "geometry") if key in item]
            pending += inner
            found += [] if inner else [(item["type"].lower(), item["coordinates"])]
    return found


def _wkt(name: str, text: str) -> list[_Geometry]:
    """By rewriting it as GeoJSON's nested lists."""
    text = text.lower().replace('"', " ").replace("−", "-")
    for srid in re.findall(r"srid=(\d+);", text):
        _require_degrees(name, srid)
    text = re.sub(r"srid=\d+;", " ", text)
    text = re.sub(r"geometrycollection\s*(?:zm|z|m)?\s*(?:empty)?", " ", text)
    before, *pieces = re.split(rf"({_KINDS})\s*(?:zm|z|m)?", text)
    if before.strip("(, \r\n\t") or text.count("(") != text.count(")"):
        raise WrongKind(f"{name} is not whole WKT, or has other text in it. {_PASTE}")
    found = []
    for kind, body in zip(pieces[::2], pieces[1::2], strict=True):
        body = re.sub(rf"{_NUMBER}(?:\s+{_NUMBER})*", _position, body.replace("empty", "()"))
        body = body.translate(str.maketrans("()", "[]")).strip()
        lists, end = json.JSONDecoder().raw_decode(body)
        if body[end:].strip("[],; \r\n\t"):
            raise ValueError(body)
        if kind == "point" and lists:
            [lists] = lists
        elif kind == "multipoint":  # each point may have brackets of its own
            lists = [np.ravel(point).tolist() for point in lists]
        found.append((kind, lists))
    return found


def _position(numbers: re.Match[str]) -> str:
    return str([float(number) for number in numbers[0].split()])


def _require_degrees(name: str, system: str) -> None:
    if not re.search(_IN_DEGREES, system.lower()):
        raise OutOfRange(
            f"{name} is in the coordinate system {quote(system)}: export it in longitude and "
            "latitude (WGS 84, EPSG:4326)."
        )


def _chains(kind: str, coordinates: Any) -> Any:
    return {"point": [[coordinates]], "linestring": [coordinates], "polygon": coordinates}[kind]


def _rows(name: str, positions: Any) -> Floats:
    """Longitude and latitude, without any height."""
    given = np.array(positions)
    if given.dtype.kind not in "if" or given.ndim != 2 or not 2 <= given.shape[1] <= 4:
        raise ValueError(positions)
    rows = given[:, :2].astype(float)
    rows[:, 1] = np.round(rows[:, 1], 12)  # projections leave a pole at 90.00000000000001
    LATITUDE.check(f"A latitude in {name}", rows[:, 1])
    LONGITUDE.check(f"A longitude in {name}", rows[:, 0])
    if np.ptp(rows[:, 0]) > 360.001:
        raise OutOfRange(
            f"{name} spans more than 360° of longitude: give it in degrees, once round."
        )
    return rows


def _part(name: str, outlines: list[Floats]) -> list[Ring]:
    rings = []
    for rows in outlines:
        dense, origins = subdivided(np.vstack([rows, rows[:1]]))
        try:
            rings.append(simple_ring(dense, origins % len(rows)))
        except BadOutline as fault:
            raise fault.located(name, [_place(row) for row in rows]) from None
    if len(rings) > 1 and not is_sound(rings):
        raise OutOfRange(
            f"In {name}, the polygon from {_place(outlines[0][0])} has a hole that leaves it or "
            "overlaps another: give separate islands as a MultiPolygon."
        )
    return rings


def _long_way_round(name: str, chains: list[Floats]) -> Iterator[str]:
    for rows in chains:
        spans = np.abs(np.diff(rows[:, 0]))
        for edge in np.flatnonzero((spans > 180) & (spans < 360) & (np.abs(rows[1:, 1]) < 90)):
            yield (
                f"in {name}, the edge from {_place(rows[edge])} to {_place(rows[edge + 1])} is "
                "straight on a flat map, so it goes the long way round, and not across 180°."
            )


def _place(row: Floats) -> str:
    return f"({show(row[0])} {show(row[1])})"
