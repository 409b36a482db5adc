"""Reading WKT and GeoJSON text. Their edges are straight on a map of longitude and latitude."""

import json
import re
from typing import Any, NamedTuple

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
"""The maximum number of points in the text."""

_KINDS = "(?:multi)?(?:point|linestring|polygon)"
WKT_WORD = rf"(?:srid=\d+;\s*)?(?:{_KINDS}|geometrycollection)\s*(?:zm|z|m)?\s*"
"""A regular expression for the words that begin a WKT geometry."""

_PASTE = "Paste all of it: a cell holds 32 767 characters, and the rest may go below."
_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?"
_IN_DEGREES = r"(?:\D|^)(?:4[1-7]\d\d|4979|0|crs:?84h?)$"  # EPSG's geographic systems
_MAX_SPAN_DEG = 360.001  # One turn of longitude, with room for rounding.


class _Geometry(NamedTuple):
    """A geometry as GeoJSON lays it out."""

    kind: str
    """Its GeoJSON type in lower case, such as "multipolygon"."""
    coordinates: Any
    """Its positions, in nested lists."""


def read_gis(name: str, text: str) -> Reading[Area]:
    """Return the union of all the points, lines and polygons in WKT or GeoJSON text.

    Text that is malformed, has no geometry, or has more than MAX_POINTS points is refused.
    """
    polygons: list[list[Floats]] = []
    lines: list[Floats] = []
    all_paths: list[Floats] = []
    try:
        for geometry in _single_geometries(name, text.strip()):
            paths = [_rows_deg(name, positions) for positions in _paths(geometry)]
            all_paths += paths
            if geometry.kind == "polygon":
                polygons.append(paths)
            else:
                lines += paths
    except Refusal:
        raise
    except (TypeError, ValueError, KeyError, AttributeError, RecursionError, OverflowError):
        raise WrongKind(
            f"{name} has a geometry whose type or coordinates are not valid in WKT or GeoJSON: "
            "paste the whole text again, with a point as the decimal sign."
        ) from None
    if not all_paths:
        raise WrongKind(f"{name} holds no point, line or polygon: paste one that is not empty.")
    if sum(map(len, all_paths)) > MAX_POINTS:
        raise OutOfRange(f"{name} has more than {MAX_POINTS} points: simplify it.")
    area = Area(
        [_polygon_rings(name, outlines) for outlines in polygons],
        [subdivided(line)[0] for line in lines],
    )
    return Reading(area, _warn_of_long_way_round(name, all_paths))


def _single_geometries(name: str, text: str) -> list[_Geometry]:
    """Parse a text into points, lines and polygons. Multiple ones are split, empty ones dropped."""
    parse = _parse_geojson if text.startswith(("{", "[")) else _parse_wkt
    singles = []
    for kind, coordinates in parse(name, text):
        members = coordinates if kind.startswith("multi") else [coordinates]
        single_kind = kind.removeprefix("multi")
        singles += [_Geometry(single_kind, member) for member in members if member != []]
    return singles


def _parse_geojson(name: str, text: str) -> list[_Geometry]:
    """Return the geometries in GeoJSON text, from however many features and collections.

    Text that is not valid JSON, or whose coordinate system is not in degrees, is refused.
    """
    # A spreadsheet takes the quotes off a key that begins a pasted line.
    text = re.sub(r"^(\w+)(?=\s*:)", r'"\1"', text, flags=re.MULTILINE)
    found: list[_Geometry] = []
    pending = []
    while text:  # The text may be several JSON values, one on each line.
        try:
            value, end = json.JSONDecoder().raw_decode(text)
        except json.JSONDecodeError as fault:
            place = quote(text[fault.pos :]) if text[fault.pos :] else "its end"
            raise WrongKind(
                f"{name} is not complete GeoJSON: the error is at {place}. {_PASTE}"
            ) from None
        pending.append(value)
        text = text[end:].lstrip(", \r\n\t")
    for item in pending:  # The list grows as collections are opened.
        if isinstance(item, list):
            pending += item
        elif item is not None:
            if crs := item.get("crs"):
                _require_degrees(name, str(crs["properties"]["name"]))
            inner = [item[key] for key in ("features", "geometries", "geometry") if key in item]
            pending += inner
            if not inner:
                found.append(_Geometry(item["type"].lower(), item["coordinates"]))
    return found


def _parse_wkt(name: str, text: str) -> list[_Geometry]:
    """Return the geometries in WKT text. Each is rewritten as JSON lists, and parsed as such.

    Incomplete text is refused, and so is a coordinate system that is not in degrees. Other faults
    raise an error such as ValueError, which `read_gis` turns into a message.
    """
    text = text.lower().replace('"', " ").replace("−", "-")
    for srid in re.findall(r"srid=(\d+);", text):
        _require_degrees(name, srid)
    text = re.sub(r"srid=\d+;", " ", text)
    text = re.sub(r"geometrycollection\s*(?:zm|z|m)?\s*(?:empty)?", " ", text)
    before, *pieces = re.split(rf"({_KINDS})\s*(?:zm|z|m)?", text)
    if before.strip("(, \r\n\t") or text.count("(") != text.count(")"):
        raise WrongKind(f"{name} is not complete WKT, or contains other text. {_PASTE}")
    found = []
    for kind, body in zip(pieces[::2], pieces[1::2], strict=True):
        body = re.sub(rf"{_NUMBER}(?:\s+{_NUMBER})*", _as_json_list, body.replace("empty", "()"))
        body = body.translate(str.maketrans("()", "[]")).strip()
        lists, end = json.JSONDecoder().raw_decode(body)
        if body[end:].strip("[],; \r\n\t"):
            raise ValueError(body)
        if kind == "point" and lists:
            [lists] = lists
        elif kind == "multipoint":  # Each point may have brackets of its own.
            lists = [np.ravel(point).tolist() for point in lists]
        found.append(_Geometry(kind, lists))
    return found


def _as_json_list(numbers: re.Match[str]) -> str:
    """Rewrite a WKT position such as "10 40" as the JSON list "[10.0, 40.0]"."""
    return str([float(number) for number in numbers[0].split()])


def _require_degrees(name: str, system: str) -> None:
    """Refuse a coordinate system that is not longitude and latitude in degrees."""
    if not re.search(_IN_DEGREES, system.lower()):
        raise OutOfRange(
            f"{name} is in the coordinate system {quote(system)}: export it in longitude and "
            "latitude (WGS 84, EPSG:4326)."
        )


def _paths(geometry: _Geometry) -> Any:
    """Return a geometry as a list of paths, each a list of positions. A point is one short path."""
    kind, coordinates = geometry
    return {"point": [[coordinates]], "linestring": [coordinates], "polygon": coordinates}[kind]


def _rows_deg(name: str, positions: Any) -> Floats:
    """Return a list of positions as checked rows of longitude and latitude, without altitudes."""
    given = np.array(positions)
    if given.dtype.kind not in "if" or given.ndim != 2 or not 2 <= given.shape[1] <= 4:
        raise ValueError(positions)
    rows = given[:, :2].astype(float)
    rows[:, 1] = np.round(rows[:, 1], 12)  # Projections leave a pole at 90.00000000000001
    LATITUDE.check(f"A latitude in {name}", rows[:, 1])
    LONGITUDE.check(f"A longitude in {name}", rows[:, 0])
    if np.ptp(rows[:, 0]) > _MAX_SPAN_DEG:
        raise OutOfRange(
            f"{name} spans more than 360° of longitude: give it in degrees, within one turn of the "
            "Earth."
        )
    return rows


def _polygon_rings(name: str, outlines: list[Floats]) -> list[Ring]:
    """Build a polygon's outer ring and its holes, with extra points along each straight edge.

    A ring that crosses itself is refused. So is a hole that leaves the polygon or overlaps another.
    """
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


def _warn_of_long_way_round(name: str, paths: list[Floats]) -> tuple[Message, ...]:
    """Warn of the first edge that spans over 180° of longitude: it may be meant to cross 180°."""
    for rows in paths:
        spans_deg = np.abs(np.diff(rows[:, 0]))
        ends_at_pole = np.abs(rows[1:, 1]) >= 90
        is_doubtful = (spans_deg > 180) & (spans_deg < 360) & ~ends_at_pole
        if is_doubtful.any():
            edge = is_doubtful.argmax()
            text = (
                f"in {name}, the edge from {_place(rows[edge])} to {_place(rows[edge + 1])} is "
                "straight on a flat map, so it goes the long way round, and not across 180°."
            )
            return (Message.warning(text),)
    return ()


def _place(row: Floats) -> str:
    """Describe a point for a message, as WKT writes it."""
    return f"({show(row[0])} {show(row[1])})"
