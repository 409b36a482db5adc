"""An area or a footprint, in any of the forms that it can be given in."""

import re
from collections.abc import Iterator, Sequence

from orbstat_xl.errors import OutOfRange, WrongKind, show
from orbstat_xl.geometry.area import SPHERE_SR, Area, enclosing
from orbstat_xl.geometry.flat import box
from orbstat_xl.geometry.polygon import BadOutline, Polygon, is_sound, track
from orbstat_xl.itu import m1187
from orbstat_xl.sheet.reading.beams import only_area
from orbstat_xl.sheet.reading.countries import read_countries
from orbstat_xl.sheet.reading.gis import read_gis_cells
from orbstat_xl.sheet.reading.grid import SPARE_LINES, Grid, Reading, require_size
from orbstat_xl.sheet.reading.gxt import read_gxt_cells
from orbstat_xl.sheet.reading.shapes import Shape, read_named_outlines, read_shapes

MAX_ROWS = 200_000
"""Of pasted text. Rows of coordinates are held to MAX_VERTICES."""
MAX_VERTICES = 10_000
MAX_BOUNDARY_POINTS = 200_000
OTHER_FORMS = "boxes, countries, WKT, GeoJSON or .gxt text"

_HOLE = re.compile(r"\bhole\W*\d*\W*$", re.IGNORECASE)


def read_area(name: str, grid: Grid) -> Reading[Area]:
    """The area that the cells give."""
    if found := read_gis_cells(name, grid):
        return Reading(found.value, tuple(_sized(note, found.value) for note in found.notes))
    if diagrams := read_gxt_cells(name, grid):
        return only_area(name, diagrams)
    if found := read_countries(name, grid):
        return found
    require_size(name, len(grid.lines) - SPARE_LINES, MAX_VERTICES)
    shapes, notes = read_shapes(name, grid)
    require_size(name, sum(len(shape.places) for shape in shapes), MAX_VERTICES)
    labelled, doubts = _areas(name, shapes)
    doubts += tuple(_swallowed(name, labelled))[:1]
    return Reading(Area.union([area for _, area in labelled]), notes + doubts)


def read_boundaries(name: str, grid: Grid) -> Reading[m1187.Boundaries]:
    """The user's own territories."""
    shapes, notes = read_named_outlines(name, grid)
    labelled, doubts = _areas(name, shapes)
    named = [(shape.label, area) for shape, area in labelled]
    return Reading(m1187.own_boundaries(named), notes + doubts)


def _areas(name: str, shapes: Sequence[Shape]) -> Reading[list[tuple[Shape, Area]]]:
    """Each shape that is no hole, with its area less the holes that follow it."""
    found: list[tuple[Shape, Area]] = []
    notes = []
    for shape in shapes:
        area, doubt = _area(name, shape)
        if doubt:
            notes.append(
                _sized(f"in {name}, the {shape.kind} from {shape.places[0]} {doubt}.", area)
            )
        if _HOLE.search(shape.label):
            shell, whole = found.pop() if found else (shape, Area())
            rings = [ring for each in (whole, area) for part in each.parts for ring in part]
            if not (whole.parts and area.parts and is_sound(rings)):
                raise OutOfRange(
                    f"In {name}, the hole from {shape.places[0]} must lie within the part before "
                    "it, and clear of its other holes: move it, or give it another name."
                )
            shape, area = shell, Area([rings])
        found.append((shape, area))
    return Reading(found, tuple(notes[:3]))


def _area(name: str, shape: Shape) -> tuple[Area, str]:
    """With what was taken, if the shape could mean two things."""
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


def _swallowed(name: str, labelled: Sequence[tuple[Shape, Area]]) -> Iterator[str]:
    """An unnamed outline within another may have been meant as a hole."""
    plain = [
        (x, area) for x, area in labelled if x.kind == "outline" and not x.label and area.parts
    ]
    if len(plain) > 1:
        for inner, outer in zip(*enclosing([area.parts[0][0] for _, area in plain]), strict=True):
            yield _sized(
                f"in {name}, the outline from {plain[inner][0].places[0]} lies in another, and is "
                'not taken as a hole (for that, name it "hole" in a first column).',
                plain[outer][1],
            )


def _sized(note: str, area: Area) -> str:
    size_km2 = f"{m1187.area_size_km2(area):,.0f}".replace(",", " ")
    return f"{note[:-1]}: {size_km2} km², or {100 * area.area_sr / SPHERE_SR:.3g}% of the Earth."
