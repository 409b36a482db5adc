"""`orbstat-xl export`: the area and the region of an M.1187 workbook, for GIS programs and GIMS."""

import collections
import json
from collections.abc import Callable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import shapely

from orbstat_xl import __version__
from orbstat_xl.errors import CommandError, Refusal, show
from orbstat_xl.exchange import flat, kml
from orbstat_xl.files import require_writable, write_atomically
from orbstat_xl.geometry.areas.area import Area
from orbstat_xl.itu import m1187
from orbstat_xl.itu.m1187.region import EARTH_RADIUS_KM, reach_rad
from orbstat_xl.recalc import Recalculation, recalculate
from orbstat_xl.sheet import calling
from orbstat_xl.sheet.registry import FUNCTIONS

_OUTLINE_POINTS = 3600
_NEEDED = {"altitude_km", "area_given_by", "status"}


class Layer(NamedTuple):
    """The area or the region."""

    key: str
    shapes: Sequence[shapely.Geometry]
    properties: dict[str, Any]


def export_region(book: Path, output: Path, overwrite: bool = False) -> list[str]:
    """Write the file, from the inputs as they now stand. Gives the lines that say what it holds."""
    write = WRITERS.get(output.suffix.lower())
    if write is None:
        raise CommandError(f"{output} must end in {', '.join(WRITERS)}: that sets its format.")
    require_writable(output, overwrite)
    done = recalculate(book, ignore_saved=True)
    named = done.names()
    if not named.keys() >= _NEEDED:
        raise CommandError(
            f"{book} is not a copy of AffectedRegionM1187: make one with `orbstat-xl new`."
        )
    status = str(named["status"])
    if status != "OK" and not status.startswith("Warning:"):
        raise CommandError(f"{book} has no region yet. {status}")
    try:
        layers = layers_of(*_inputs(done, named), named)
    except Refusal as refusal:
        raise CommandError(f"{book} has no region yet. {refusal}") from None
    write_atomically(output, write(layers).encode(), overwrite)

    lines = [f"Wrote {output}, for the area that is given by {_way(named)}."]
    lines += [f"  {x.properties['name']}: {_in_words(x.shapes)}" for x in layers]
    if write is _gxt and any(x.geom_type == "LineString" for x in layers[0].shapes):
        lines.append("GXT has no open lines, so each is written as separate points along it.")
    return lines + [status] * (status != "OK")


def _way(named: Mapping[str, Any]) -> str:
    return str(named.get("area_in_use") or named["area_given_by"]).lower()


def _inputs(done: Recalculation, named: dict[str, Any]) -> tuple[Area, float, float | None]:
    """A copy from release 0.1.0 has only a rectangle or points, and no service area."""
    way = _way(named)
    cells: Any = done.rows({"size": "corners", "points": "area_points"}.get(way, way))
    if way == "points" and named.get("contour_db") is not None:
        contour = [cells, named["contour_db"], named["gxt_beam"]]
        cells = calling.call(FUNCTIONS["GXT_CONTOUR"], contour)
    given = named | {"area": cells}
    area, altitude_km, service_deg = (
        FUNCTIONS["AFFECTED_REGION"].argument(name).read(given.get(name), given)
        for name in ("area", "altitude_km", "service_elevation_deg")
    )
    return area, altitude_km, service_deg


def layers_of(
    area: Area, altitude_km: float, service_deg: float | None, named: Mapping[str, Any]
) -> list[Layer]:
    """The area and its region. `named` may give the network and the administration."""
    outlines = m1187.region_outlines(area, altitude_km, _OUTLINE_POINTS, service_deg)
    facts = {
        "network": _one_line(named.get("network")),
        "administration": _one_line(named.get("administration")),
        "altitude_km": altitude_km,
        "service_elevation_deg": service_deg,
        "reach_km": round(EARTH_RADIUS_KM * float(reach_rad(altitude_km, service_deg)), 3),
        "source": f"ITU-R M.1187-1, by orbstat_xl {__version__}",
    }
    facts = {key: value for key, value in facts.items() if value not in (None, "")}
    name = "Sub-satellite area" if service_deg is None else "Service area"
    region = flat.of_outlines(outlines, area.vertices[0])
    return [
        Layer("AREA", flat.of_area(area), {"name": name} | facts),
        Layer("REGION", region, {"name": "Affected region"} | facts),
    ]


def _one_line(value: object) -> str:
    text = show(value) if isinstance(value, float) else str(value or "")
    return "".join(filter(str.isprintable, " ".join(text.split())))


def _in_words(shapes: Sequence[shapely.Geometry]) -> str:
    kinds = collections.Counter(x.geom_type.lower().removesuffix("string") for x in shapes)
    return ", ".join(f"{count} {kind}{'s' * (count > 1)}" for kind, count in kinds.items())


def _feature(layer: Layer, geometry: shapely.Geometry) -> kml.Feature:
    return {
        "type": "Feature",
        "properties": layer.properties,
        "geometry": geometry.__geo_interface__,
    }


def _geojson(layers: Sequence[Layer]) -> str:
    """Shapes of one kind make a MultiPolygon or the like: fewer programs read a mixture."""

    def gathered(shapes: Sequence[shapely.Geometry]) -> shapely.Geometry:
        kind, *others = {shape.geom_type for shape in shapes}
        return getattr(shapely, "GeometryCollection" if others else f"Multi{kind}")(shapes)

    features = [_feature(layer, gathered(layer.shapes)) for layer in layers]
    whole = {"type": "FeatureCollection", "features": features}
    return json.dumps(whole, ensure_ascii=False, separators=(",", ":")) + "\n"


def _kml(layers: Sequence[Layer]) -> str:
    features = [_feature(layer, shapely.GeometryCollection(layer.shapes)) for layer in layers]
    return kml.document(layers[0].properties.get("network", "M.1187"), features)


def _gxt(layers: Sequence[Layer]) -> str:
    """Each layer as a service area. There is no long_nom, as the satellites are not on the GSO."""
    facts = layers[0].properties
    lines = ["[FormatInfo]", "format_ver=1", "[GeoMain]", f"adm={facts.get('administration', '')}"]
    lines += [f"sat_name={facts.get('network', '')}", f"n_diag={len(layers)}"]
    for number, layer in enumerate(layers, 1):
        regions = [*_regions(layer.shapes)]
        lines += ["[SAHeader]", f"beam_id={layer.key}", "emi_rcp=E", f"srv_area={layer.key}"]
        lines += [f"area_no={number}", f"n_rgn={len(regions)}"]
        for index, (discrete, points) in enumerate(regions, 1):
            lines += [f"[SR{index}]", f"rgn_name={layer.key}{index}", f"discrete={discrete}"]
            lines += [f"n_point={len(points)}"]
            lines += [f"P{n}={lon:.6f};{lat:.6f}" for n, (lon, lat) in enumerate(points, 1)]
    return "\r\n".join([*lines, ""])


def _regions(shapes: Sequence[shapely.Geometry]) -> Iterator[tuple[str, Any]]:
    """N with an outline, which can have no hole, or Y with separate points."""
    for shape in shapes:
        if shape.geom_type == "Polygon":
            yield from (("N", piece.exterior.coords) for piece in flat.without_holes(shape))
        else:
            yield "Y", shape.coords


WRITERS: dict[str, Callable[[Sequence[Layer]], str]] = {
    ".geojson": _geojson,
    ".kml": _kml,
    ".gxt": _gxt,
}
