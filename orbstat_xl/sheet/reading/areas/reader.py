"""Reading an area or a footprint, in any of the forms that it can be given in."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from orbstat_xl.errors import OutOfRange, WrongKind, show
from orbstat_xl.geometry.areas.area import SPHERE_SR, Area, enclosing
from orbstat_xl.geometry.areas.flat import box
from orbstat_xl.geometry.polygon import BadOutline, Polygon, is_sound, track
from orbstat_xl.itu import m1187
from orbstat_xl.sheet.reading.areas.coordinates import Shape, read_named_outlines, read_shapes
from orbstat_xl.sheet.reading.areas.countries import read_countries
from orbstat_xl.sheet.reading.formats.beams import only_area
from orbstat_xl.sheet.reading.formats.gis_cells import read_gis_cells
from orbstat_xl.sheet.reading.formats.gxt import read_gxt_cells
from orbstat_xl.sheet.reading.grid import Grid, Reading
from orbstat_xl.sheet.reading.messages import Message, Severity, counted

MAX_ROWS = 200_000
"""The maximum number of rows of pasted text. Rows of coordinates have a lower limit."""

OTHER_FORMS = "boxes, countries, WKT, GeoJSON or .gxt text"
"""The forms of an area other than rows of coordinates, for help texts."""

_HOLE_LABEL = re.compile(r"\bhole\W*\d*\W*$", re.IGNORECASE)
_MAX_WARNINGS = 3  # More warnings of one kind would hide the others on a form.


def read_area(name: str, grid: Grid) -> Reading[Area]:
    """Read an area from WKT, GeoJSON, .gxt text, names of countries, or rows of coordinates."""
    if reading := read_gis_cells(name, grid):
        messages = tuple(_with_size(message, reading.value) for message in reading.messages)
        return Reading(reading.value, messages)
    if diagrams := read_gxt_cells(name, grid):
        return only_area(name, diagrams)
    if reading := read_countries(name, grid):
        return reading
    shapes = read_shapes(name, grid)
    parts, warnings = _build_parts(name, shapes.value)
    warnings += _warn_of_nested_outline(name, parts)
    area = Area.union([part.area for part in parts])
    rows = counted(sum(len(shape.places) for shape in shapes.value), "row")
    note = Message.note(f"{name} has {rows} of coordinates, which form {describe_parts(area)}.")
    return Reading(area, (note, *shapes.messages, *warnings), shapes.split_cells)


def read_boundaries(name: str, grid: Grid) -> Reading[m1187.Boundaries]:
    """Read the user's own territories from rows of a name, a longitude and a latitude."""
    shapes = read_named_outlines(name, grid)
    parts, warnings = _build_parts(name, shapes.value)
    named_areas = [(part.shape.label, part.area) for part in parts]
    return Reading(m1187.own_boundaries(named_areas), (*shapes.messages, *warnings))


def describe_parts(area: Area) -> str:
    """Count the parts, holes, lines and points of an area, in words: "2 parts, 1 hole"."""
    points = sum(len(line) == 1 for line in area.lines)
    counts = {
        "part": len(area.parts),
        "hole": sum(len(part) - 1 for part in area.parts),
        "line": len(area.lines) - points,
        "point": points,
    }
    return ", ".join(counted(count, noun) for noun, count in counts.items() if count)


def describe_size(area: Area) -> str:
    """Give the size of an area in km², with spaces between the thousands."""
    return f"{m1187.area_size_km2(area):,.0f} km²".replace(",", " ")


class _BuiltShape(NamedTuple):
    """A shape as it was typed, and the area that it stands for, less any holes."""

    shape: Shape
    area: Area


def _build_parts(name: str, shapes: Sequence[Shape]) -> tuple[list[_BuiltShape], list[Message]]:
    """Build the area of each shape, and return the areas with the warnings about them.

    A shape whose label ends in "hole" is cut out of the shape before it.
    """
    parts: list[_BuiltShape] = []
    warnings = []
    for shape in shapes:
        area, assumption = _area_of(name, shape)
        if assumption:
            text = f"in {name}, the {shape.kind} from {shape.places[0]} {assumption}."
            warnings.append(_with_size(Message.warning(text), area))
        if _HOLE_LABEL.search(shape.label):
            outer = parts.pop() if parts else _BuiltShape(shape, Area())
            parts.append(_with_hole(name, outer, _BuiltShape(shape, area)))
        else:
            parts.append(_BuiltShape(shape, area))
    return parts, warnings[:_MAX_WARNINGS]


def _with_hole(name: str, outer: _BuiltShape, hole: _BuiltShape) -> _BuiltShape:
    """Return a part with one more hole. A hole that does not lie within the part is refused."""
    rings = [ring for part in (*outer.area.parts, *hole.area.parts) for ring in part]
    if not (outer.area.parts and hole.area.parts and is_sound(rings)):
        raise OutOfRange(
            f"In {name}, the hole from {hole.shape.places[0]} must lie within the part before "
            "it, and clear of its other holes: move it, or give it another name."
        )
    return _BuiltShape(outer.shape, Area([rings]))


def _area_of(name: str, shape: Shape) -> tuple[Area, str]:
    """Return the area of one shape, and what was assumed if the shape could mean two things.

    The assumption is empty if there is none. An invalid outline or track is refused, and so is a
    box whose south edge is north of its north edge.
    """
    try:
        if shape.kind == "outline":
            polygon = Polygon(*shape.rows_deg.T)
            return polygon, polygon.doubt
        if shape.kind == "track":
            return track(shape.rows_deg), ""
    except BadOutline as fault:
        raise fault.located(name, shape.places) from None
    [[west, east, south, north]] = shape.rows_deg.tolist()
    if south > north:
        raise WrongKind(
            f"In {shape.places[0]} of {name}, South is {show(south)}, which is north of North "
            f"({show(north)}): swap them, and count south as negative."
        )
    may_be_swapped = 0 <= west - east < 180
    assumption = "runs eastward from West to East" if may_be_swapped else ""
    return box(west, east, south, north), assumption


def _warn_of_nested_outline(name: str, parts: Sequence[_BuiltShape]) -> list[Message]:
    """Warn of the first outline or box that lies within another, and so may be meant as a hole."""
    outlines = [part for part in parts if part.area.parts]
    if len(outlines) < 2:
        return []
    outer_rings = [outline.area.parts[0][0] for outline in outlines]
    for inner_index, outer_index in zip(*enclosing(outer_rings), strict=True):
        inner, outer = outlines[inner_index], outlines[outer_index]
        is_island_in_hole = not outer.area.contains(inner.area.paths.points).any()
        if not is_island_in_hole:
            text = (
                f"in {name}, the {inner.shape.kind} from {inner.shape.places[0]} lies in another, "
                "and was not taken as a hole (for that, give outlines, and end its name with "
                '"hole" '
                "in a first column)."
            )
            return [_with_size(Message.warning(text), outer.area)]
    return []


def _with_size(message: Message, area: Area) -> Message:
    """Add the size of the area to a warning about its geometry. Other messages are unchanged."""
    if message.severity is not Severity.WARNING:
        return message
    share_percent = 100 * area.area_sr / SPHERE_SR
    size = f"{describe_size(area)}, or {share_percent:.3g}% of the Earth"
    return Message.warning(f"{message.text.removesuffix('.')}: {size}.")
