"""Reading what the styles of a workbook say about its cells: number format and font size."""

from typing import NamedTuple
from xml.etree.ElementTree import Element

from orbstat_xl.xlsx.package import Package
from orbstat_xl.xlsx.xml_text import local_name

_EAST_ASIAN_FORMATS = {
    **dict.fromkeys([*range(27, 37), *range(50, 59)], "yyyy-mm-dd"),
    32: "h:mm",
    33: "h:mm:ss",
}
"""Built-in formats that differ by language. Each has a format of the same kind in its place."""


class CellStyle(NamedTuple):
    """The parts of a cell's style that matter here."""

    number_format: str
    """The format's code, or "" for General."""
    font_points: float
    """The size of the font, or 0 if the file states none."""


def read_styles(package: Package) -> list[CellStyle]:
    """Return the styles of a workbook, in the order of the indices that its cells use."""
    parts = package.related_parts(package.workbook_part, "styles")
    if not parts:
        return []
    from openpyxl.styles.numbers import BUILTIN_FORMATS  # Slow to import.

    def children_of(tag: str) -> list[Element]:
        return [child for element in package.elements(parts[0], tag) for child in element]

    formats = _EAST_ASIAN_FORMATS | BUILTIN_FORMATS
    for custom in children_of("numFmts"):
        formats[int(custom.attrib["numFmtId"])] = custom.attrib["formatCode"]
    formats[0] = ""
    font_points = dict(enumerate(map(_font_points, children_of("fonts"))))
    return [
        CellStyle(
            formats.get(int(style.get("numFmtId", 0)), ""),
            font_points.get(int(style.get("fontId", 0)), 0.0),
        )
        for style in children_of("cellXfs")
    ]


def _font_points(font: Element) -> float:
    sizes = (child.get("val", 0) for child in font if local_name(child.tag) == "sz")
    return float(next(sizes, 0))
