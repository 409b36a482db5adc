"""Exporting the area and the affected region of an M.1187 form, for GIS programs and GIMS."""

import collections
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import shapely

from orbstat_xl import __version__
from orbstat_xl.errors import CommandError, Refusal, show
from orbstat_xl.exchange import map_shapes
from orbstat_xl.exchange.map_formats import WRITERS, MapLayer, as_gxt
from orbstat_xl.files import require_writable, write_atomically
from orbstat_xl.geometry.areas.area import Area
from orbstat_xl.itu import m1187
from orbstat_xl.itu.m1187.region import EARTH_RADIUS_KM, reach_rad
from orbstat_xl.progress import Progress, counting_formulas, no_progress
from orbstat_xl.recalc import Recalculation, recalculate
from orbstat_xl.recalc.report import doubt_lines
from orbstat_xl.sheet import calling
from orbstat_xl.sheet.reading.messages import WARNING_PREFIX, counted
from orbstat_xl.sheet.registry import FUNCTIONS
from orbstat_xl.xlsx.package import Package
from orbstat_xl.xlsx.workbook import read_workbook

_OUTLINE_POINTS = 3600  # one for each tenth of a degree around a point
_NAMES_OF_THE_FORM = {"altitude_km", "area_given_by", "status"}
_RANGE_OF_EACH_SOURCE = {"size": "corners", "points": "area_points", "countries": "countries"}
_CELLS_READ_FOR_THE_MAP = (
    "area_given_by",
    "area_in_use",
    "altitude_km",
    "service_elevation_deg",
    "contour_db",
    "gxt_beam",
    "network",
    "administration",
)
"""The named cells that a map is made from. A form from an earlier release lacks some of them."""


def export_region(
    book: Path,
    output: Path,
    overwrite: bool = False,
    progress: Progress = no_progress,
    book_name: str = "",
) -> list[str]:
    """Write the map of a form, from its inputs as they now stand, and return a report in lines.

    The ending of `output` sets the format. Messages call the form `book_name`, or else by its path.
    """
    write = WRITERS.get(output.suffix.lower())
    if write is None:
        raise CommandError(f"{output} must end in {', '.join(WRITERS)}: that sets its format.")
    require_writable(output, overwrite)
    require_region_form(book, book_name or str(book))
    calculated = recalculate(book, counting_formulas(progress), ignore_saved=True)
    values = calculated.names()
    status = _require_region(book_name or str(book), calculated)
    progress("Drawing the region…")
    try:
        layers = layers_of(*_inputs(calculated, values), values)
    except Refusal as refusal:
        raise CommandError(f"{book_name or book} has no region yet. {refusal}") from None
    write_atomically(output, write(layers).encode(), overwrite)

    lines = [f"Wrote {output}, for the area that is given by {_source_of_area(values)}."]
    lines += [f"  {layer.properties['name']}: {_count_shapes(layer.shapes)}" for layer in layers]
    if write is as_gxt and any(shape.geom_type == "LineString" for shape in layers[0].shapes):
        lines.append("GXT has no open lines, so each is written as separate points along it.")
    if status != "OK":
        lines += status.splitlines()
    return lines + _doubts_about_inputs(calculated, values)


def require_region_form(book: Path, book_name: str) -> None:
    """Refuse a workbook that is not a copy of AffectedRegionM1187, without calculating it."""
    package = Package(book)
    with package.reading():
        names = {name for name, _ in read_workbook(package).names.values()}
    if not names >= _NAMES_OF_THE_FORM:
        raise CommandError(
            f"{book_name} is not a copy of AffectedRegionM1187: only that form has a map to export."
        )


def layers_of(
    area: Area, altitude_km: float, service_elevation_deg: float | None, values: Mapping[str, Any]
) -> list[MapLayer]:
    """Return the layers of an area and of its affected region.

    `values` are the form's named cells, which may give the network and the administration.
    """
    outlines = m1187.region_outlines(area, altitude_km, _OUTLINE_POINTS, service_elevation_deg)
    reach_km = EARTH_RADIUS_KM * float(reach_rad(altitude_km, service_elevation_deg))
    facts = {
        "network": _one_line(values.get("network")),
        "administration": _one_line(values.get("administration")),
        "altitude_km": altitude_km,
        "service_elevation_deg": service_elevation_deg,
        "reach_km": round(reach_km, 3),
        "source": f"ITU-R M.1187-1, by orbstat_xl {__version__}",
    }
    facts = {key: value for key, value in facts.items() if value not in (None, "")}
    area_name = "Sub-satellite area" if service_elevation_deg is None else "Service area"
    region_shapes = map_shapes.shapes_within_outlines(outlines, area.vertices[0])
    return [
        MapLayer("AREA", map_shapes.shapes_of_area(area), {"name": area_name} | facts),
        MapLayer("REGION", region_shapes, {"name": "Affected region"} | facts),
    ]


def _require_region(book_name: str, calculated: Recalculation) -> str:
    """Return the text of the form's status cell. Refuse a form that has no result."""
    status = calculated.value("status")
    if not isinstance(status, str):
        causes = doubt_lines("Correct these cells:", calculated.doubts_about("status"))
        raise CommandError("\n".join([f"{book_name} has no region yet.", *causes]))
    if status != "OK" and not status.startswith(WARNING_PREFIX):
        raise CommandError(f"{book_name} has no region yet. {status}")
    return status


def _doubts_about_inputs(calculated: Recalculation, values: Mapping[str, Any]) -> list[str]:
    """Return lines that name each problem and each unchecked cell on which the map depends.

    `values` are the form's named cells. The list is empty if there is no such cell.
    """
    names = [name for name in _CELLS_READ_FOR_THE_MAP if name in values]
    names.append(_RANGE_OF_EACH_SOURCE[_source_of_area(values)])
    doubts = [doubt for name in names for doubt in calculated.doubts_about(name)]
    heading = (
        "The map may be wrong, because it depends on these cells. "
        "Type values in place of your own formulas, and export it again:"
    )
    return doubt_lines(heading, doubts)


def _source_of_area(values: Mapping[str, Any]) -> str:
    """Return "size", "points" or "countries": the input from which the form takes its area."""
    return str(values.get("area_in_use") or values["area_given_by"]).lower()


def _inputs(calculated: Recalculation, values: dict[str, Any]) -> tuple[Area, float, float | None]:
    """Read the area, the altitude and the service elevation, as AFFECTED_REGION reads them.

    The altitude is in km. The elevation is in degrees, or None for a sub-satellite area. `values`
    are the form's named cells.

    A form from release 0.1.0 has only a rectangle or points, and no service elevation.
    """
    source = _source_of_area(values)
    cells: Any = calculated.rows(_RANGE_OF_EACH_SOURCE[source])
    if source == "points" and values.get("contour_db") is not None:
        arguments = [cells, values["contour_db"], values["gxt_beam"]]
        cells = calling.call(FUNCTIONS["GXT_CONTOUR"], arguments)
    given = values | {"area": cells}
    area, altitude_km, service_elevation_deg = (
        FUNCTIONS["AFFECTED_REGION"].argument(name).read(given.get(name), given)
        for name in ("area", "altitude_km", "service_elevation_deg")
    )
    return area, altitude_km, service_elevation_deg


def _one_line(value: object) -> str:
    """Return a cell's value as printable text with no line break."""
    text = show(value) if isinstance(value, float) else str(value or "")
    return "".join(filter(str.isprintable, " ".join(text.split())))


def _count_shapes(shapes: Sequence[shapely.Geometry]) -> str:
    """Count the polygons, lines and points among some shapes, in words."""
    kinds = collections.Counter(shape.geom_type.lower().removesuffix("string") for shape in shapes)
    return ", ".join(counted(count, kind) for kind, count in kinds.items())
