"""The look of the templates."""

from typing import Any

from openpyxl.cell.cell import Cell
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.styles.differential import DifferentialStyle
from openpyxl.styles.numbers import NumberFormat

_NAVY, _GREY, _BLUE = "1F3864", "595959", "0000C0"
_YELLOW, _PANEL = "FFF6CC", "EAF0F9"
_LINE = Side(style="thin", color="C8CDD6")
_BOX = Border(left=_LINE, right=_LINE, top=_LINE, bottom=_LINE)
_RULE = Border(bottom=Side(style="hair", color="C8CDD6"))
_PANEL_EDGES = Border(top=Side(style="thin", color="FFFFFF"))

LINE_POINTS = 15
CURVE_COLOURS = ("0072B2", "D55E00", "009E73", "CC79A7", "E69F00", "56B4E9")  # colour-blind safe


def _tint(fill: str, ink: str | None = None, border: Border | None = None) -> DifferentialStyle:
    paint = PatternFill(bgColor=fill, fill_type="solid")
    return DifferentialStyle(font=Font(color=ink) if ink else None, fill=paint, border=border)


# For conditional formats.
GOOD = _tint("CDEBD0", "14532D")
DOUBTFUL = _tint("FFE2A8", "5C3A00")
BAD = _tint("F8CBC4", "8B1A10")
SPARE = _tint(_YELLOW, border=_BOX)
CHECKED = DifferentialStyle(numFmt=NumberFormat(200, '"Check of the inputs: "@'))
VOID = DifferentialStyle(font=Font(strike=True, color="A6A6A6"))


def _look(
    size: int,
    ink: str = "000000",
    fill: str | None = None,
    border: Border | None = None,
    bold: bool = False,
    vertical: Any = "center",
    **alignment: Any,
) -> tuple[Font, PatternFill, Border, Alignment]:
    return (
        Font(name="Calibri", size=size, bold=bold, color=ink),
        PatternFill(fgColor=fill, fill_type="solid") if fill else PatternFill(),
        border or Border(),
        Alignment(vertical=vertical, **alignment),
    )


_LEFT: dict[str, Any] = {"horizontal": "left", "indent": 1}
_RIGHT: dict[str, Any] = {"horizontal": "right", "shrink_to_fit": True}
_LOOKS = {
    "title": _look(18, _NAVY, bold=True),
    "note": _look(10, _GREY, vertical="top", wrap_text=True),
    "heading": _look(11, "FFFFFF", _NAVY, bold=True, **_LEFT),
    "rare heading": _look(11, _GREY, "E4E6EA", bold=True, **_LEFT),
    "header": _look(10, fill="D9E1F2", border=_BOX, bold=True, horizontal="center", wrap_text=True),
    "label": _look(11, border=_RULE, **_LEFT),
    "unit": _look(10, _GREY, border=_RULE, **_LEFT),
    "input": _look(11, _BLUE, _YELLOW, _BOX, **_RIGHT),
    "rare input": _look(11, _BLUE, "FFFCEB", _BOX, **_RIGHT),
    "free text": _look(11, _BLUE, _YELLOW, _BOX, **_LEFT),
    "pasted": _look(11, _BLUE),
    "result": _look(11, border=_RULE, bold=True, **_RIGHT),
    "value": _look(11, border=_BOX, **_RIGHT),
    "text": _look(11, border=_BOX, **_LEFT),
    "status": _look(10, border=_BOX, wrap_text=True, **_LEFT),
    "answer label": _look(12, _NAVY, _PANEL, _PANEL_EDGES, bold=True, wrap_text=True, **_LEFT),
    "answer": _look(22, _NAVY, _PANEL, _PANEL_EDGES, bold=True, **_RIGHT),
    "sentence": _look(11, _NAVY, _PANEL, _PANEL_EDGES, wrap_text=True, **_LEFT),
    "verdict": _look(12, _NAVY, _PANEL, _PANEL_EDGES, True, horizontal="center", wrap_text=True),
    "message": _look(10, _GREY, "F6F8FC", _PANEL_EDGES, wrap_text=True, **_LEFT),
    "message list": _look(10, border=_BOX, vertical="top", wrap_text=True, **_LEFT),
    "imported messages": _look(10, _BLUE, _YELLOW, _BOX, vertical="top", wrap_text=True, **_LEFT),
    "status line": _look(10, wrap_text=True, **_LEFT),
    "stamp": _look(9, _GREY, border=Border(top=Side(style="thin", color=_NAVY))),
}


def apply(cell: Cell, look: str) -> None:
    """Give a cell one of the named looks."""
    cell.font, cell.fill, cell.border, cell.alignment = _LOOKS[look]
