"""KML's placemarks, to and from GeoJSON's features."""

import re
from collections.abc import Iterator, Sequence
from typing import Any
from xml.etree.ElementTree import Element, SubElement, indent, tostring

import numpy as np

from orbstat_xl.errors import WrongKind
from orbstat_xl.exchange.features import is_wanted
from orbstat_xl.sheet.reading.cells import quote
from orbstat_xl.sheet.reading.grid import Reading
from orbstat_xl.sheet.reading.messages import Message

_PICTURES = ("Model", "GroundOverlay")
_MAX_MESSAGES = 5
_COLOURS = ("b27200", "005ed5")  # blue, green, red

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
    for shape in parent:
        # Google Earth saves a pin that was never placed with no coordinates.
        given = (element.text or "" for element in shape.iterfind("coordinates"))
        lists = [_positions(place, text) for text in given if text.strip() or shape.tag != "Point"]
        if shape.tag == "MultiGeometry":
            yield from _geometries(place, shape)
        elif shape.tag == "Polygon":
            sides = ("outerBoundaryIs", "innerBoundaryIs")
            texts = [x.text or "" for side in sides for x in shape.iterfind(f"{side}//coordinates")]
            rings = [_ring(_positions(place, text)) for text in texts]
            yield {"type": "Polygon", "coordinates": rings}
        elif shape.tag == "LinearRing":
            yield {"type": "Polygon", "coordinates": [*map(_ring, lists)]}
        elif shape.tag == "LineString":
            yield {"type": "MultiLineString", "coordinates": [*map(_the_short_way, lists)]}
        elif shape.tag == "Point":
            yield {"type": "MultiPoint", "coordinates": [x for each in lists for x in each]}


def _positions(place: str, text: str) -> list[list[float]]:
    number = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d\d?)?"
    points = re.sub(r"\s*,\s*", ",", text).split() or [""]
    for point in points:
        if not re.fullmatch(rf"{number}(?:,{number}){{1,2}}", point):
            raise WrongKind(f"In {place}, {quote(point)} is no point: write longitude,latitude.")
    return [[float(x) for x in point.split(",")[:2]] for point in points]


def _the_short_way(points: list[list[float]]) -> list[list[float]]:
    """KML is drawn on a globe, so an edge may cross 180°, unless the shape was cut there."""
    lon, lat = np.array(points).T
    steps = np.diff(lon)
    by_the_cut = (np.abs(steps) == 360) & ((np.roll(steps, 1) == 0) | (np.roll(steps, -1) == 0))
    stays = by_the_cut | (np.abs(lat[1:]) == 90)
    turns = np.cumsum(np.where(stays, 0, np.round(steps / 360)))
    rows: list[list[float]] = np.column_stack([lon - 360 * np.append(0, turns), lat]).tolist()
    return rows


def _ring(points: list[list[float]]) -> list[list[float]]:
    """One that circles the Earth is closed over the nearer pole."""
    rows = _the_short_way(points if points[0] == points[-1] else [*points, points[0]])
    if abs(rows[-1][0] - rows[0][0]) < 180:
        return rows
    pole = 90.0 if sum(lat for _, lat in rows) > 0 else -90.0
    return [*rows, [rows[-1][0], pole], [rows[0][0], pole], rows[0]]


def document(title: str, features: Sequence[Feature]) -> str:
    """A placemark for each feature, whose geometry is a collection of single shapes."""
    root = Element("kml", xmlns="http://www.opengis.net/kml/2.2")
    folder = _add(root, "Document")
    _add(folder, "name", title)
    for feature, colour in zip(features, _COLOURS, strict=True):
        mark, properties = _add(folder, "Placemark"), dict(feature["properties"])
        _add(mark, "name", properties.pop("name"))
        style, data = _add(mark, "Style"), _add(mark, "ExtendedData")
        _add(style, "LineStyle/color", f"ff{colour}")
        _add(style, "PolyStyle/color", f"50{colour}")
        for key, value in properties.items():
            _add(SubElement(data, "Data", name=key), "value", str(value))
        several = _add(mark, "MultiGeometry")
        for shape in feature["geometry"]["geometries"]:
            _add_shape(_add(several, shape["type"]), shape["coordinates"])
    indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(root, "unicode")}\n'


def _add_shape(shape: Element, coordinates: Any) -> None:
    def spelt(points: Sequence[Sequence[float]]) -> str:
        return " ".join(f"{lon:.6f},{lat:.6f}" for lon, lat in points)

    if shape.tag == "Point":
        _add(shape, "coordinates", spelt([coordinates]))
        return
    _add(shape, "tessellate", "1")
    if shape.tag == "LineString":
        _add(shape, "coordinates", spelt(coordinates))
        return
    for index, ring in enumerate(coordinates):
        _add(
            shape, f"{'inner' if index else 'outer'}BoundaryIs/LinearRing/coordinates", spelt(ring)
        )


def _add(parent: Element, path: str, text: str | None = None) -> Element:
    for tag in path.split("/"):
        parent = SubElement(parent, tag)
    parent.text = text
    return parent
