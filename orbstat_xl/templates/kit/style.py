"""The colours, fonts and borders of the templates."""

import copy
from typing import Any, NamedTuple

from openpyxl.cell.cell import Cell
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.styles.cell_style import StyleArray
from openpyxl.styles.differential import DifferentialStyle

LINE_POINTS = 15
"""The height of an ordinary row, in points."""

CURVE_COLOURS = ("0072B2", "D55E00", "009E73", "CC79A7", "E69F00", "56B4E9")
"""Blue, red, green, purple, orange and light blue, which colour-blind readers can tell apart."""
BLUE, RED, GREEN, PURPLE, ORANGE, LIGHT_BLUE = range(len(CURVE_COLOURS))

_NAVY_TEXT, _GREY_TEXT, _INPUT_TEXT = "1F3864", "595959", "0000C0"
_INPUT_FILL, _ANSWER_FILL = "FFF6CC", "EAF0F9"
_THIN_LINE = Side(style="thin", color="C8CDD6")
_BOX = Border(left=_THIN_LINE, right=_THIN_LINE, top=_THIN_LINE, bottom=_THIN_LINE)
_LINE_BELOW = Border(bottom=Side(style="hair", color="C8CDD6"))
_WHITE_LINE_ABOVE = Border(top=Side(style="thin", color="FFFFFF"))
_NAVY_LINE_ABOVE = Border(top=Side(style="thin", color=_NAVY_TEXT))


def _conditional_style(
    fill: str, text_colour: str | None = None, border: Border | None = None
) -> DifferentialStyle:
    """Return a style for a conditional format. Colours are six hexadecimal digits."""
    font = Font(color=text_colour) if text_colour else None
    background = PatternFill(bgColor=fill, fill_type="solid")
    return DifferentialStyle(font=font, fill=background, border=border)


GOOD = _conditional_style("CDEBD0", "14532D")
"""Green, for a verdict that passes."""
DOUBTFUL = _conditional_style("FFE2A8", "5C3A00")
"""Amber, for a warning."""
BAD = _conditional_style("F8CBC4", "8B1A10")
"""Red, for an error or a verdict that fails."""
SPARE = _conditional_style(_INPUT_FILL, border=_BOX)
"""Yellow, for the cells in which a table may be pasted."""
VOID = DifferentialStyle(font=Font(strike=True, color="A6A6A6"))
"""Grey and struck out, for an input that is not used or a result that cannot be trusted."""


class _CellStyle(NamedTuple):
    font: Font
    fill: PatternFill
    border: Border
    alignment: Alignment


def _cell_style(
    font_points: int,
    text_colour: str = "000000",
    fill: str | None = None,
    border: Border | None = None,
    bold: bool = False,
    vertical: Any = "center",
    **alignment: Any,
) -> _CellStyle:
    """Return a cell style in Calibri. Further keywords go to openpyxl's `Alignment`."""
    return _CellStyle(
        Font(name="Calibri", size=font_points, bold=bold, color=text_colour),
        PatternFill(fgColor=fill, fill_type="solid") if fill else PatternFill(),
        border or Border(),
        Alignment(vertical=vertical, **alignment),
    )


_LEFT: dict[str, Any] = {"horizontal": "left", "indent": 1}
_RIGHT: dict[str, Any] = {"horizontal": "right", "shrink_to_fit": True}
_LEFT_WRAPPED: dict[str, Any] = _LEFT | {"wrap_text": True}
_CENTRE_WRAPPED: dict[str, Any] = {"horizontal": "center", "wrap_text": True}
_INPUT = (_INPUT_TEXT, _INPUT_FILL, _BOX)
_ANSWER_PANEL = (_NAVY_TEXT, _ANSWER_FILL, _WHITE_LINE_ABOVE)

_LOOKS = {
    "title": _cell_style(18, _NAVY_TEXT, bold=True),
    "note": _cell_style(10, _GREY_TEXT, vertical="top", wrap_text=True),
    "heading": _cell_style(11, "FFFFFF", _NAVY_TEXT, bold=True, **_LEFT),
    "rare heading": _cell_style(11, _GREY_TEXT, "E4E6EA", bold=True, **_LEFT),
    "header": _cell_style(10, fill="D9E1F2", border=_BOX, bold=True, **_CENTRE_WRAPPED),
    "label": _cell_style(11, border=_LINE_BELOW, **_LEFT),
    "unit": _cell_style(10, _GREY_TEXT, border=_LINE_BELOW, **_LEFT),
    "input": _cell_style(11, *_INPUT, **_RIGHT),
    "rare input": _cell_style(11, _INPUT_TEXT, "FFFCEB", _BOX, **_RIGHT),
    "free text": _cell_style(11, *_INPUT, **_LEFT),
    "pasted": _cell_style(11, _INPUT_TEXT),
    "result": _cell_style(11, border=_LINE_BELOW, bold=True, **_RIGHT),
    "value": _cell_style(11, border=_BOX, **_RIGHT),
    "text": _cell_style(11, border=_BOX, **_LEFT),
    "status": _cell_style(10, border=_BOX, **_LEFT_WRAPPED),
    "answer label": _cell_style(12, *_ANSWER_PANEL, bold=True, **_LEFT_WRAPPED),
    "answer": _cell_style(22, *_ANSWER_PANEL, bold=True, **_RIGHT),
    "sentence": _cell_style(11, *_ANSWER_PANEL, **_LEFT_WRAPPED),
    "verdict": _cell_style(12, *_ANSWER_PANEL, bold=True, **_CENTRE_WRAPPED),
    "message": _cell_style(10, _GREY_TEXT, "F6F8FC", _WHITE_LINE_ABOVE, **_LEFT_WRAPPED),
    "message list": _cell_style(10, vertical="top", **_LEFT_WRAPPED),
    "assumptions": _cell_style(10, _GREY_TEXT, vertical="top", **_LEFT_WRAPPED),
    "imported messages": _cell_style(10, *_INPUT, vertical="top", **_LEFT_WRAPPED),
    "status line": _cell_style(10, **_LEFT_WRAPPED),
    "stamp": _cell_style(9, _GREY_TEXT, border=_NAVY_LINE_ABOVE),
}
"""The cell styles, by the names that a sheet's `put` takes as its `look`."""


class Styler:
    """Gives the cells of one workbook their styles.

    openpyxl looks up each font, fill and border in the workbook whenever it is assigned, which is
    slow for a long list. So each style is assigned once, and later cells copy its indices.
    """

    def __init__(self) -> None:
        self._indices: dict[tuple[str, str], StyleArray] = {}

    def apply(self, cell: Cell, look: str, number_format: str) -> None:
        """Give a cell the named look and a number format."""
        key = look, number_format
        if key in self._indices:
            cell._style = copy.copy(self._indices[key])  # type: ignore[attr-defined]
            return
        cell.font, cell.fill, cell.border, cell.alignment = _LOOKS[look]
        cell.number_format = number_format
        self._indices[key] = copy.copy(cell._style)  # type: ignore[attr-defined]
