"""A gain contour pasted from a GIMS .gxt file: `p1=119.82;31.16` lines under `[C1]`."""

import re
from dataclasses import dataclass, field

import numpy as np

from orbstat_xl.errors import WrongKind
from orbstat_xl.geometry.arrays import Floats
from orbstat_xl.geometry.sphere import angle_between_rad, arccos, from_lat_lon
from orbstat_xl.itu.basics import GSO_HORIZON_RAD
from orbstat_xl.sheet.reading.cells import quote
from orbstat_xl.sheet.reading.grid import Grid
from orbstat_xl.sheet.reading.layout import Record
from orbstat_xl.sheet.reading.numbers import normalise

_DECIMAL = r"[+-]?(?:\d+[.,]?\d*|[.,]\d+)"
_POINT = rf"p(\d+)=({_DECIMAL});({_DECIMAL});?"
_HORIZON_MARGIN_RAD = np.radians(0.3)
_CLOSED_RAD = np.radians(0.02)  # GIMS rounds to hundredths of a degree
_WIDEST_CLOSING_EDGE = 1.5  # times the longest other edge


@dataclass
class _Contour:
    title: str
    stated_count: int | None = None
    indices: list[int] = field(default_factory=list)
    records: list[Record] = field(default_factory=list)


def read_contour(name: str, grid: Grid) -> list[Record] | None:
    """The points of the one closed contour in the cells, or None if they hold no .gxt text."""
    if not any(
        isinstance(cell, str) and "=" in normalise(cell) for _, row in grid.lines for cell in row
    ):
        return None
    lines = _text_lines(grid)
    if not any(re.match(r"p\d+=", text) for _, text in lines):
        return None
    contours = _contours(name, lines)
    if len(contours) > 1:
        titles = ", ".join(contour.title for contour in contours[:5])
        raise WrongKind(
            f"{name} holds {len(contours)} contours ({titles}{', …' * (len(contours) > 5)}): "
            "select the rows of just one."
        )
    [contour] = contours
    count = max(contour.stated_count or 0, contour.indices[-1])
    first = min(contour.indices[0], 1)
    if contour.indices != list(range(first, first + len(contour.indices))) or (
        len(contour.indices) != (contour.stated_count or len(contour.indices))
    ):
        raise WrongKind(
            f"Contour {contour.title} of {name} has {len(contour.indices)} points, but its lines "
            f"announce {contour.stated_count or count}: paste the whole contour, in order."
        )
    lon_deg, lat_deg = np.array([record.cells for record in contour.records], dtype=float).T
    if _is_open(lon_deg, lat_deg):
        raise WrongKind(
            f"Contour {contour.title} of {name} is open, as when it is cut by the horizon: add "
            "points that close it (they may lie beyond the horizon), and end on its first point."
        )
    return contour.records


def _text_lines(grid: Grid) -> list[tuple[int, str]]:
    """The file's lines with their rows. A paste may have been split at the semicolons."""
    lines = []
    for number, cells in grid.lines:
        joined = ";".join(
            cell if isinstance(cell, str) else quote(cell) for cell in cells if cell is not None
        )
        lines += [(number, normalise(line).replace(" ", "")) for line in joined.splitlines()]
    return lines


def _contours(name: str, lines: list[tuple[int, str]]) -> list[_Contour]:
    contours = [_Contour("at the top")]
    for number, text in lines:
        if section := re.fullmatch(r"\[(\w+)\]", text):
            contours.append(_Contour(f"[{section[1].upper()}]"))
        elif stated := re.fullmatch(r"n_point=(\d{1,9})", text):
            contours[-1].stated_count = int(stated[1])
        elif len(text) < 100 and (point := re.fullmatch(_POINT, text)):
            if contours[-1].indices and int(point[1]) <= 1 <= contours[-1].indices[-1]:
                contours.append(_Contour(f"from row {number}"))
            cells = tuple(float(part.replace(",", ".")) for part in point.groups()[1:])
            contours[-1].indices.append(int(point[1]))
            contours[-1].records.append(Record(f"row {number}", number, cells))
        elif re.match(rf"p\d|{_DECIMAL};", text):
            raise WrongKind(
                f"Row {number} of {name} is {quote(text)}: write a point as p1=longitude;latitude."
            )
    return [contour for contour in contours if contour.records]


def _is_open(lon_deg: Floats, lat_deg: Floats) -> bool:
    """Whether joining the last point to the first would invent an edge.

    It would if the gap is much the longest edge, or if both ends lie on the horizon of a GSO
    satellite that sees the whole contour.
    """
    points = from_lat_lon(lat_deg, lon_deg)
    gap_rad = angle_between_rad(points[0], points[-1])
    if gap_rad < _CLOSED_RAD:
        return False
    if gap_rad > _WIDEST_CLOSING_EDGE * angle_between_rad(points[:-1], points[1:]).max():
        return True
    ends = [0, -1]
    cos_lat = np.maximum(np.cos(np.radians(lat_deg[ends])), 1e-9)
    offset_deg = np.degrees(arccos(np.cos(GSO_HORIZON_RAD) / cos_lat))
    satellites = from_lat_lon(
        0.0, np.concatenate([lon_deg[ends] - offset_deg, lon_deg[ends] + offset_deg])
    )
    beyond_rad = angle_between_rad(satellites[:, None], points) - GSO_HORIZON_RAD
    ends_on_horizon = (np.abs(beyond_rad[:, ends]) < _HORIZON_MARGIN_RAD).all(axis=1)
    return bool((ends_on_horizon & (beyond_rad < _HORIZON_MARGIN_RAD).all(axis=1)).any())
