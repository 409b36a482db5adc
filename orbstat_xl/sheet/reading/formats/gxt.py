"""Parsing a .gxt file of the ITU's program GIMS, or some of its lines.

The file is a series of sections. Each has a title in brackets, and then lines of `key=value`. A
point is the line `p1=longitude;latitude`. The sections that matter here are [GeoMain] for the
satellite, [COHeader] or [SAHeader] for a beam, [B1] for a boresight, [C1] for a gain contour and
[SR1] for a region of a service area.
"""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np

from orbstat_xl.errors import WrongKind
from orbstat_xl.geometry.arrays import Floats
from orbstat_xl.itu.quantities import LATITUDE
from orbstat_xl.sheet.reading.cells import as_text, quote
from orbstat_xl.sheet.reading.grid import Grid
from orbstat_xl.sheet.reading.numbers import normalise

_DECIMAL = r"[+-]?(?:\d{1,9}(?:[.,]\d*)?|[.,]\d+)(?:e[+-]?\d\d?)?"
_POINT = re.compile(rf"p(\d{{0,9}})=({_DECIMAL});({_DECIMAL});?")
_GXT_LINE = re.compile(r"p\d+ ?= ?[-+.\d]|\[(?:formatinfo|geomain|coheader|saheader)\]")


@dataclass(eq=False)
class Section:
    """A title in brackets, with the `key=value` lines and the points under it."""

    title: str
    """The title in upper case, or where the section begins if it has none. Messages use it."""
    values: dict[str, str] = field(default_factory=dict)
    indices: list[int] = field(default_factory=list)
    """The number that each point has in the file: 7 for `p7`."""
    points: list[tuple[float, float]] = field(default_factory=list)
    places: list[str] = field(default_factory=list)
    """Where each point stands in the range, as messages name it: "row 7"."""

    @property
    def rows_deg(self) -> Floats:
        """The points, as rows of longitude and latitude."""
        return np.array(self.points)

    @property
    def gain_db(self) -> float:
        """The level of a contour or a boresight. It is 0 if the section states none."""
        return self.number("gain") or 0.0

    def number(self, key: str) -> float | None:
        """Return the value of a key as a number, or None if it is missing or is not a number."""
        text = self.values.get(key, "")
        return float(text.replace(",", ".")) if re.fullmatch(_DECIMAL, text) else None


@dataclass(eq=False)
class Diagram:
    """One beam's gain contours, or one service area."""

    header: Section
    satellite_lon_deg: float | None
    boresights: list[Section] = field(default_factory=list)
    contours: list[Section] = field(default_factory=list)
    regions: list[Section] = field(default_factory=list)

    @property
    def label(self) -> str:
        """The beam's name, E or R for its direction, and C or X for its polarisation."""
        words = (self.header.values.get(key) for key in ("beam_id", "emi_rcp", "polar_disc"))
        return " ".join(filter(None, words)).upper()

    def require_whole(self, name: str) -> None:
        """Refuse a paste that ends before all the outlines that the header announces."""
        for key, found in (("n_cont", self.contours), ("n_rgn", self.regions)):
            stated = self.header.number(key) or 0
            if len(found) < stated:
                raise WrongKind(
                    f"{name} has {len(found)} of the {stated:.0f} outlines that its {key} line "
                    "announces: paste the whole file."
                )


def holds_gxt(grid: Grid) -> bool:
    """Tell whether some cell holds a point or a section title of a .gxt file."""
    texts = (cell for _, row in grid.lines for cell in row if isinstance(cell, str))
    return any(_GXT_LINE.search(normalise(text)) for text in texts if re.search(r"[=＝[]", text))


def read_gxt_cells(name: str, grid: Grid) -> list[Diagram] | None:
    """Return the diagrams in a range, or None if it holds no .gxt text.

    The spreadsheet may have split the pasted lines into several cells, at their semicolons.
    """
    if not holds_gxt(grid):
        return None
    lines = []
    for number, cells in grid.lines:
        parts = (as_text(cell) for cell in cells if cell is not None)
        lines += [(number, line) for line in ";".join(parts).splitlines()]
    return _read_diagrams(name, lines)


def _read_diagrams(name: str, lines: Iterable[tuple[int, str]]) -> list[Diagram]:
    """Return the diagrams that have contours or regions, from lines of text with their numbers.

    The text is refused if it has no such diagram, or if a section lacks some of its points.
    """
    diagrams = [Diagram(Section(""), None)]
    for section in _sections(name, lines):
        kind, last = section.title.strip("[]0123456789"), diagrams[-1]
        if kind == "GEOMAIN":
            diagrams.append(Diagram(Section(""), section.number("long_nom")))
        elif kind.endswith("HEADER"):
            diagrams.append(Diagram(section, last.satellite_lon_deg))
        elif section.points and kind == "B":
            last.boresights.append(section)
        elif section.indices or ("n_point" in section.values and not kind.endswith("DIAG")):
            _require_all_points(name, section)
            (last.regions if kind == "SR" else last.contours).append(section)
    found = [diagram for diagram in diagrams if diagram.contours or diagram.regions]
    if not found:
        raise WrongKind(f"{name} holds no contour or service area: paste the whole .gxt file.")
    return found


def _sections(name: str, lines: Iterable[tuple[int, str]]) -> list[Section]:
    """Split lines of text into sections. Points that count from 1 again start a new section.

    A malformed point, or a latitude that is out of range, is refused.
    """
    sections = [Section("at the top")]
    for number, line in lines:
        text, section = normalise(line).strip('"'), sections[-1]
        without_spaces = text.replace(" ", "")
        if title := re.fullmatch(r"(\[\w+\]);*", without_spaces):
            sections.append(Section(title[1].upper()))
        elif section.title.endswith("DIAG]"):  # It lists the gain against an angle, and no area.
            continue
        elif point := _POINT.fullmatch(without_spaces):
            index = int(point[1] or 1)
            counts_again = section.indices and index <= 1 <= section.indices[-1]
            if counts_again:
                section = Section(f"from row {number}")
                sections.append(section)
            lon_deg, lat_deg = (float(part.replace(",", ".")) for part in point.groups()[1:])
            LATITUDE.check(f"The latitude in row {number} of {name}", lat_deg)
            section.indices.append(index)
            section.points.append((lon_deg, lat_deg))
            section.places.append(f"row {number}")
        elif re.match(rf"p\d|p=|{_DECIMAL};", without_spaces):
            raise WrongKind(
                f"Row {number} of {name} is {quote(line)}: write a point as p1=longitude;latitude."
            )
        else:
            key, _, value = text.partition("=")
            section.values[key.strip()] = value.strip(" ;")
    return sections


def _require_all_points(name: str, section: Section) -> None:
    """Refuse a contour whose points are incomplete or out of order. They count from 0 or 1."""
    first, last = min([*section.indices, 1]), max([*section.indices, 1])
    count = len(section.indices)
    stated = section.number("n_point") or last + 1 - first
    if stated != count or section.indices != list(range(first, first + count)):
        raise WrongKind(
            f"Contour {section.title} of {name} has {count} points, but its lines announce "
            f"{stated:.0f}: paste the whole contour, in order."
        )
