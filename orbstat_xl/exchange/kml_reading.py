"""Reading the placemarks of a KML file as GeoJSON features."""

import re
from collections.abc import Iterator
from typing import Any
from xml.etree.ElementTree import Element

import numpy as np

from orbstat_xl.errors import WrongKind
from orbstat_xl.exchange.features import is_wanted
from orbstat_xl.sheet.reading.cells import quote
from orbstat_xl.sheet.reading.grid import Reading
from orbstat_xl.sheet.reading.messages import Message

_PICTURES = ("Model", "GroundOverlay")
_MAX_MESSAGES = 5

Feature = dict[str, Any]


def read_features(name: str, root: Element, wanted: str | None) -> Reading[list[Feature]]:
    """Return a feature for each placemark, from a tree whose tags have lost their namespace.

    Only the wanted placemarks get their geometry, so that a fault in another does no harm.
    """
    features, messages = [], []
    for number, mark in enumerate(root.iter("Placemark"), 1):
        own_name = (mark.findtext("name") or "").strip()
        place = f"placemark {number} ({quote(own_name)}) of {name}"
        shapes = list(_geometries(place, mark)) if is_wanted([own_name], wanted) else []
        geometry = {"type": "GeometryCollection", "geometries": shapes}
        features.append({"type": "Feature", "properties": {"name": own_name}, "geometry": geometry})
        if is_wanted([own_name], wanted) and mark.find(".//Track") is not None:
            messages.append(Message.unused_input(f"the Track in {place} was ignored."))
    if wanted is None and root.find(".//NetworkLink") is not None:
        messages.append(Message.unused_input(f"the network links of {name} were not followed."))
    pictures = [tag for tag in _PICTURES if root.find(f".//{tag}") is not None]
    messages += [Message.note(f"every {tag} was ignored.") for tag in pictures]
    return Reading(features, tuple(messages[:_MAX_MESSAGES]))


def _geometries(place: str, parent: Element) -> Iterator[dict[str, Any]]:
    """Yield the GeoJSON geometry of each shape in an element. `place` names it in messages."""
    for shape in parent:
        # Google Earth saves a pin that was never placed with no coordinates.
        texts = (element.text or "" for element in shape.iterfind("coordinates"))
        chains = [_positions(place, text) for text in texts if text.strip() or shape.tag != "Point"]
        if shape.tag == "MultiGeometry":
            yield from _geometries(place, shape)
        elif shape.tag == "Polygon":
            outer = shape.iterfind("outerBoundaryIs//coordinates")
            inner = shape.iterfind("innerBoundaryIs//coordinates")
            rings = [_positions(place, element.text or "") for element in (*outer, *inner)]
            yield {"type": "Polygon", "coordinates": [_closed_ring(ring) for ring in rings]}
        elif shape.tag == "LinearRing":
            yield {"type": "Polygon", "coordinates": [_closed_ring(ring) for ring in chains]}
        elif shape.tag == "LineString":
            yield {"type": "MultiLineString", "coordinates": [_unwrapped(line) for line in chains]}
        elif shape.tag == "Point":
            points = [point for chain in chains for point in chain]
            yield {"type": "MultiPoint", "coordinates": points}


def _positions(place: str, text: str) -> list[list[float]]:
    """Read the longitude and the latitude of each point in KML's text. Any altitude is dropped."""
    number = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d\d?)?"
    points = re.sub(r"\s*,\s*", ",", text).split() or [""]
    for point in points:
        if not re.fullmatch(rf"{number}(?:,{number}){{1,2}}", point):
            raise WrongKind(f"In {place}, {quote(point)} is no point: write longitude,latitude.")
    return [[float(part) for part in point.split(",")[:2]] for point in points]


def _unwrapped(points: list[list[float]]) -> list[list[float]]:
    """Let the longitudes run on past 180°, so that each edge takes the short way.

    KML is drawn on a globe, so an edge may cross 180°. But an edge stays as it is where the shape
    was cut at 180°, or where it runs along a pole's side of the map.
    """
    lon_deg, lat_deg = np.array(points).T
    steps_deg = np.diff(lon_deg)
    next_to_meridian = (np.roll(steps_deg, 1) == 0) | (np.roll(steps_deg, -1) == 0)
    is_cut = (np.abs(steps_deg) == 360) & next_to_meridian
    stays = is_cut | (np.abs(lat_deg[1:]) == 90)
    turns = np.cumsum(np.where(stays, 0, np.round(steps_deg / 360)))
    unwrapped_deg = lon_deg - 360 * np.append(0, turns)
    rows: list[list[float]] = np.column_stack([unwrapped_deg, lat_deg]).tolist()
    return rows


def _closed_ring(points: list[list[float]]) -> list[list[float]]:
    """Close a ring on a flat map. One that circles the Earth is closed over the nearer pole."""
    rows = _unwrapped(points if points[0] == points[-1] else [*points, points[0]])
    if abs(rows[-1][0] - rows[0][0]) < 180:
        return rows
    pole_deg = 90.0 if sum(lat_deg for _, lat_deg in rows) > 0 else -90.0
    return [*rows, [rows[-1][0], pole_deg], [rows[0][0], pole_deg], rows[0]]
