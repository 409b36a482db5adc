"""An area or a footprint, in any of the forms that it can be given in."""

import numpy as np

from orbstat_xl.errors import OutOfRange
from orbstat_xl.geometry.polygon import BadOutline, Polygon
from orbstat_xl.itu import m1187
from orbstat_xl.sheet.reading.grid import Grid, Reading, require_size
from orbstat_xl.sheet.reading.gxt import read_contour
from orbstat_xl.sheet.reading.shapes import Shape, read_named_outlines, read_shapes

MAX_VERTICES = 10_000
MAX_BOUNDARY_POINTS = 200_000


def read_area(name: str, grid: Grid) -> Reading[Polygon]:
    """The area that the cells give."""
    if records := read_contour(name, grid):
        rows_deg = np.array([record.cells for record in records], float)
        return Reading(_polygon(name, Shape("outline", "", rows_deg, [r.place for r in records])))
    [shape], notes = read_shapes(name, grid)
    require_size(name, len(shape.places), MAX_VERTICES)
    return Reading(_polygon(name, shape), notes)


def read_boundaries(name: str, grid: Grid) -> Reading[m1187.Boundaries]:
    """The user's own territories."""
    shapes, notes = read_named_outlines(name, grid)
    return Reading(m1187.own_boundaries([(s.label, _polygon(name, s)) for s in shapes]), notes)


def _polygon(name: str, shape: Shape) -> Polygon:
    """A refusal names rows, not points."""
    try:
        return Polygon(*shape.rows_deg.T)
    except BadOutline as fault:
        places = (shape.places[point] for point in fault.points)
        raise OutOfRange(f"In {name}, {fault.template.format(*places)}") from None
