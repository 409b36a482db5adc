"""Writing the layers of a map as GeoJSON, KML or GXT text."""

import json
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element, SubElement, indent, tostring

import shapely

from orbstat_xl.exchange.map_shapes import pieces_without_holes

_KML_COLOURS = ("b27200", "005ed5")  # KML gives the blue, the green and then the red.


class MapLayer(NamedTuple):
    """One feature of an exported map: the area, or the affected region."""

    key: str
    """Its short name in a .gxt file."""
    shapes: Sequence[shapely.Geometry]
    properties: dict[str, Any]
    """Its `name`, and the facts about the network."""


def as_geojson(layers: Sequence[MapLayer]) -> str:
    """Return a FeatureCollection with a feature for each layer."""
    features = [
        {
            "type": "Feature",
            "properties": layer.properties,
            "geometry": _one_geometry(layer.shapes).__geo_interface__,
        }
        for layer in layers
    ]
    collection = {"type": "FeatureCollection", "features": features}
    return json.dumps(collection, ensure_ascii=False, separators=(",", ":")) + "\n"


def as_kml(layers: Sequence[MapLayer]) -> str:
    """Return a KML document with a placemark for each layer."""
    root = Element("kml", xmlns="http://www.opengis.net/kml/2.2")
    document = _add(root, "Document")
    _add(document, "name", layers[0].properties.get("network", "M.1187"))
    for layer, colour in zip(layers, _KML_COLOURS, strict=True):
        placemark, properties = _add(document, "Placemark"), dict(layer.properties)
        _add(placemark, "name", properties.pop("name"))
        style, data = _add(placemark, "Style"), _add(placemark, "ExtendedData")
        _add(style, "LineStyle/color", f"ff{colour}")
        _add(style, "PolyStyle/color", f"50{colour}")
        for key, value in properties.items():
            _add(SubElement(data, "Data", name=key), "value", str(value))
        collection = _add(placemark, "MultiGeometry")
        for shape in layer.shapes:
            _add_shape(collection, shape)
    indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(root, "unicode")}\n'


def as_gxt(layers: Sequence[MapLayer]) -> str:
    """Return a GIMS file with each layer as a service area.

    It has no long_nom, because the satellites are not on the GSO.
    """
    facts = layers[0].properties
    lines = ["[FormatInfo]", "format_ver=1", "[GeoMain]", f"adm={facts.get('administration', '')}"]
    lines += [f"sat_name={facts.get('network', '')}", f"n_diag={len(layers)}"]
    for area_number, layer in enumerate(layers, 1):
        regions = list(_gxt_regions(layer.shapes))
        lines += ["[SAHeader]", f"beam_id={layer.key}", "emi_rcp=E", f"srv_area={layer.key}"]
        lines += [f"area_no={area_number}", f"n_rgn={len(regions)}"]
        for number, (discrete, points) in enumerate(regions, 1):
            lines += [f"[SR{number}]", f"rgn_name={layer.key}{number}", f"discrete={discrete}"]
            lines += [f"n_point={len(points)}"]
            lines += [f"P{n}={lon:.6f};{lat:.6f}" for n, (lon, lat) in enumerate(points, 1)]
    return "\r\n".join([*lines, ""])


WRITERS: dict[str, Callable[[Sequence[MapLayer]], str]] = {
    ".geojson": as_geojson,
    ".kml": as_kml,
    ".gxt": as_gxt,
}
"""The writer for each ending of a file's name."""


def _one_geometry(shapes: Sequence[shapely.Geometry]) -> shapely.Geometry:
    """Return shapes as one geometry: a MultiPolygon, for example, if all are polygons.

    Only shapes of several kinds become a GeometryCollection, because fewer programs read that.
    """
    kind, *other_kinds = {shape.geom_type for shape in shapes}
    return getattr(shapely, "GeometryCollection" if other_kinds else f"Multi{kind}")(shapes)


def _gxt_regions(shapes: Sequence[shapely.Geometry]) -> Iterator[tuple[str, Any]]:
    """Yield each region of a .gxt file, as the value of its key `discrete` and its points.

    That value is "N" for an outline, which can have no hole, and "Y" for separate points.
    """
    for shape in shapes:
        if shape.geom_type == "Polygon":
            yield from (("N", piece.exterior.coords) for piece in pieces_without_holes(shape))
        else:
            yield "Y", shape.coords


def _add_shape(parent: Element, shape: shapely.Geometry) -> None:
    """Add a point, a line or a polygon to a KML element."""
    element = _add(parent, shape.geom_type)
    if shape.geom_type != "Point":
        _add(element, "tessellate", "1")
    if shape.geom_type != "Polygon":
        _add(element, "coordinates", _kml_coordinates(shape))
        return
    _add(element, "outerBoundaryIs/LinearRing/coordinates", _kml_coordinates(shape.exterior))
    for hole in shape.interiors:
        _add(element, "innerBoundaryIs/LinearRing/coordinates", _kml_coordinates(hole))


def _kml_coordinates(shape: shapely.Geometry) -> str:
    return " ".join(f"{lon:.6f},{lat:.6f}" for lon, lat in shape.coords)


def _add(parent: Element, path: str, text: str | None = None) -> Element:
    """Add nested elements whose tags a path gives, and return the innermost, with its text."""
    for tag in path.split("/"):
        parent = SubElement(parent, tag)
    parent.text = text
    return parent
