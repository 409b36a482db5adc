"""Reading an area or a footprint, in any of the forms that it can be given in."""

import re
from collections.abc import Iterator, Sequence

from orbstat_xl.errors import OutOfRange, WrongKind, show
from orbstat_xl.geometry.areas.area import SPHERE_SR, Area, enclosing
from orbstat_xl.geometry.areas.flat import box
from orbstat_xl.geometry.polygon import BadOutline, Polygon, is_sound, track
from orbstat_xl.itu import m1187
from orbstat_xl.sheet.reading.countries import read_countries
from orbstat_xl.sheet.reading.formats.beams import only_area
from orbstat_xl.sheet.reading.formats.gis_cells import read_gis_cells
from orbstat_xl.sheet.reading.formats.gxt import read_gxt_cells
from orbstat_xl.sheet.reading.grid import Grid, Reading
from orbstat_xl.sheet.reading.messages import Message, Severity, counted
from orbstat_xl.sheet.reading.shapes import Shape, read_named_outlines, read_shapes

MAX_ROWS = 200_000
"""The limit for pasted text. Rows of coordinates have a lower one."""

OTHER_FORMS = "boxes, countries, WKT, GeoJSON or .gxt text"

_HOLE = re.compile(r"\bhole\W*\d*\W*$", re.IGNORECASE)
_MAX_WARNINGS = 3


def read_area(name: str, grid: Grid) -> Reading[Area]:
    """Read the area that the cells give."""
    if found := read_gis_cells(name, grid):
        return Reading(found.value, tuple(_with_size(each, found.value) for each in found.messages))
    if diagrams := read_gxt_cells(name, grid):
        return only_area(name, diagrams)
    if found := read_countries(name, grid):
        return found
    shapes = read_shapes(name, grid)
    labelled, warnings = _areas(name, shapes.value)
    warnings += list(_nested_outlines(name, labelled))[:1]
    area = Area.union([area for _, area in labelled])
    points = counted(sum(len(shape.places) for shape in shapes.value), "row")
    note = Message.note(f"{name} has {points} of coordinates, which form {describe_parts(area)}.")
    return Reading(area, (note, *shapes.messages, *warnings), shapes.split_cells)


def read_boundaries(name: str, grid: Grid) -> Reading[m1187.Boundaries]:
    """Read the user's own territories."""
    shapes = read_named_outlines(name, grid)
    labelled, warnings = _areas(name, shapes.value)
    named = [(shape.label, area) for shape, area in labelled]
    return Reading(m1187.own_boundaries(named), (*shapes.messages, *warnings))


def describe_parts(area: Area) -> str:
    """Count the parts, holes, lines and points of an area, in words."""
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


def _areas(name: str, shapes: Sequence[Shape]) -> tuple[list[tuple[Shape, Area]], list[Message]]:
    """Return each shape that is no hole, with its area less the holes after it, and warnings."""
    found: list[tuple[Shape, Area]] = []
    warnings = []
    for shape in shapes:
        area, doubt = _area(name, shape)
        if doubt:
            warning = Message.warning(
                f"in {name}, the {shape.kind} from {shape.places[0]} {doubt}."
            )
            warnings.append(_with_size(warning, area))
        if _HOLE.search(shape.label):
            outer_shape, outer = found.pop() if found else (shape, Area())
            rings = [ring for each in (outer, area) for part in each.parts for ring in part]
            if not (outer.parts and area.parts and is_sound(rings)):
                raise OutOfRange(
                    f"In {name}, the hole from {shape.places[0]} must lie within the part before "
                    "it, and clear of its other holes: move it, or give it another name."
                )
            shape, area = outer_shape, Area([rings])
        found.append((shape, area))
    return found, warnings[:_MAX_WARNINGS]


def _area(name: str, shape: Shape) -> tuple[Area, str]:
    """Return the area of one shape, and what was assumed if it could mean two things."""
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
    doubtful = west == east or 0 < west - east < 180
    return box(west, east, south, north), "runs eastward from West to East" * doubtful


def _nested_outlines(name: str, labelled: Sequence[tuple[Shape, Area]]) -> Iterator[Message]:
    """Warn of each outline that lies within another, since it may have been meant as a hole."""
    outlines = [(shape, area) for shape, area in labelled if shape.kind == "outline" and area.parts]
    if len(outlines) < 2:
        return
    for inner, outer in zip(*enclosing([area.parts[0][0] for _, area in outlines]), strict=True):
        (shape, inner_area), (_, outer_area) = outlines[inner], outlines[outer]
        is_island_in_hole = not outer_area.contains(inner_area.paths.points).any()
        if not is_island_in_hole:
            text = (
                f"in {name}, the outline from {shape.places[0]} lies in another, and was not taken "
                'as a hole (for that, end its name with "hole" in a first column).'
            )
            yield _with_size(Message.warning(text), outer_area)


def _with_size(message: Message, area: Area) -> Message:
    """Add the size of the area to a warning about its geometry."""
    if message.severity is not Severity.WARNING:
        return message
    share_percent = 100 * area.area_sr / SPHERE_SR
    size = f"{describe_size(area)}, or {share_percent:.3g}% of the Earth"
    return Message.warning(f"{message.text[:-1]}: {size}.")
