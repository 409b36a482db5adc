"""Scatter charts that the spreadsheet program itself draws from cells.

Excel 2016 draws a line straight across #N/A, and breaks it only at a truly empty cell. A curve
whose gaps depend on the inputs must therefore be drawn with markers.
"""

from collections.abc import Sequence
from typing import Any, Literal, NamedTuple

from openpyxl.chart import ScatterChart
from openpyxl.chart.axis import ChartLines
from openpyxl.chart.data_source import AxDataSource, NumDataSource, NumFmt, NumRef
from openpyxl.chart.layout import Layout, ManualLayout
from openpyxl.chart.legend import Legend, LegendEntry
from openpyxl.chart.marker import Marker
from openpyxl.chart.series import SeriesLabel, XYSeries
from openpyxl.chart.shapes import GraphicalProperties
from openpyxl.chart.text import RichText, Text
from openpyxl.chart.title import Title
from openpyxl.drawing.line import LineProperties
from openpyxl.drawing.spreadsheet_drawing import AnchorMarker, TwoCellAnchor
from openpyxl.drawing.text import (
    CharacterProperties,
    Paragraph,
    ParagraphProperties,
    RegularTextRun,
)
from openpyxl.worksheet.pagebreak import Break

from orbstat_xl.templates.kit import style
from orbstat_xl.templates.kit.layout import Side
from orbstat_xl.templates.kit.page import Page
from orbstat_xl.templates.kit.sheet import Sheet
from orbstat_xl.templates.kit.tables import Field, Table

Look = Literal[
    "line",
    "thick",
    "thin",
    "dashed",
    "dots",
    "large dots",
    "diamond",
    "square",
    "triangle",
    "circle",
    "tile",
]
"""How a curve is drawn. The first four are lines, and the others are markers with no line."""

_LINE_WIDTH_POINTS = {"line": 1.75, "thick": 3.25, "thin": 0.75, "dashed": 1.5}
_MARKER_SHAPE_AND_POINTS: dict[str, tuple[Any, int]] = {
    "dots": ("circle", 3),
    "large dots": ("circle", 5),
    "diamond": ("diamond", 9),
    "square": ("square", 9),
    "triangle": ("triangle", 9),
    "circle": ("circle", 9),
    "tile": ("square", 14),
}
_TITLE_POINTS, _SMALL_TEXT_POINTS = 11, 9
_TEXT_COLOUR, _FRAME_COLOUR, _GRID_COLOUR = "404040", "C8CDD6", "E6E8EC"

# The file gives line widths in English Metric Units, and font sizes in hundredths of a point.
_EMU_PER_POINT = 12_700
_FONT_UNITS_PER_POINT = 100


class Axis(NamedTuple):
    """A chart's axis with its title. An end or a step that is None is chosen from the data."""

    title: str
    low: float | None = None
    high: float | None = None
    step: float | None = None
    format: str = "General"
    log: bool = False


class Curve(NamedTuple):
    """One series of a chart. `x` and `y` are the absolute addresses of its coordinates."""

    name: str
    x: str
    y: str
    look: Look = "line"
    colour: int | str | None = None
    """An index into `style.CURVE_COLOURS`, or six hexadecimal digits. By default, the index is
    the curve's position among those of its chart."""
    in_legend: bool = True


def curves_of(table: Table, x: str, fields: Sequence[Field], look: Look = "line") -> list[Curve]:
    """Return a curve for each of these columns of a table, against the column with the key `x`."""
    return [Curve(field.header, table.cells(x), table.cells(field.key), look) for field in fields]


def level_line(page: Page, name: str, x: tuple[str, str], y: tuple[str, str]) -> Curve:
    """Return a dashed red line, usually for a limit. `x` and `y` are formula text for its ends."""

    def write_ends(ends: tuple[str, str]) -> str:
        # Multiplying by 1 turns empty text into an error, so that the point is not drawn at 0.
        return page.book.data.column(name, [page.plotted(f"1*({end})") for end in ends])

    return Curve(name, write_ends(x), write_ends(y), "dashed", style.RED)


def mark(
    page: Page, name: str, x: str, y: str, look: Look = "diamond", colour: int = style.RED
) -> Curve:
    """Return a curve of one point, whose coordinates are given as formula text."""
    x_cell = page.series(name, f"1*({x})")
    # A chart would draw a point with no x at x = 1. Adding 0·x removes y too in that case.
    y_cell = page.series(name, f"0*({x})+({y})")
    return Curve(name, x_cell, y_cell, look, colour)


def add_chart(
    sheet: Sheet,
    title: str,
    x: Axis,
    y: Axis,
    curves: Sequence[Curve],
    rows: int = 20,
    *,
    columns: tuple[int, int] | None = None,
    top: int | None = None,
    new_page: bool = False,
    side: Side | None = None,
    plot: tuple[float, float, float, float] | None = None,
) -> None:
    """Add a scatter chart to a sheet. By default, it goes across the sheet at the next free row.

    Parameters
    ----------
    sheet, title, x, y, curves
        The sheet, the chart's title, its two axes, and what is drawn.
    rows
        The height of the chart, in rows of the sheet.
    columns, top
        The first and the last column, and the first row. A `Page` chooses these itself.
    new_page
        Whether a printed page begins with this chart.
    side
        On a `Page`, the one column that the chart goes in.
    plot
        The left edge, the top edge, the width and the height of the plot area, as fractions of the
        chart. By default, the spreadsheet program chooses them.
    """
    if isinstance(sheet, Page):
        top, columns = sheet.place(rows, side)
    else:
        top = top or sheet.row
        sheet.row = max(sheet.row, top + rows + 1)
    chart = _scatter_chart(title, x, y, _in_drawing_order(curves))
    if plot:
        left, upper, width, height = plot
        chart.layout = Layout(
            ManualLayout("inner", "edge", "edge", x=left, y=upper, w=width, h=height)
        )
    first_column, last_column = columns or (1, len(sheet.widths))
    # An anchor counts rows and columns from 0, and its end is the first cell outside the chart.
    chart.anchor = TwoCellAnchor(  # type: ignore[assignment]
        _from=AnchorMarker(col=first_column - 1, row=top - 1),
        to=AnchorMarker(col=last_column, row=top - 1 + rows),
    )
    sheet.cells.add_chart(chart)
    if new_page:
        sheet.cells.row_breaks.append(Break(id=top - 2))


def _in_drawing_order(curves: Sequence[Curve]) -> list[Curve]:
    """Return the curves with their default colours, and with a copy of each single point first.

    Excel draws the last series on top, and Calc the first, so a point needs both to be visible.
    """
    coloured = [
        curve._replace(colour=index) if curve.colour is None else curve
        for index, curve in enumerate(curves)
    ]
    single_points = [curve._replace(in_legend=False) for curve in coloured if ":" not in curve.x]
    return [*single_points, *coloured]


def _scatter_chart(title: str, x: Axis, y: Axis, curves: Sequence[Curve]) -> ScatterChart:
    """Return openpyxl's chart of these curves, in the style of the templates."""
    chart = ScatterChart(scatterStyle="lineMarker", varyColors=False)
    chart.title = _title(title, _TITLE_POINTS, bold=True) if title else None
    chart.graphical_properties = GraphicalProperties(ln=LineProperties(solidFill=_FRAME_COLOUR))
    chart.roundedCorners = False
    chart.series = [_series(index, curve) for index, curve in enumerate(curves)]
    _set_axis(chart.x_axis, x, "b")
    _set_axis(chart.y_axis, y, "l")
    chart.legend = _legend(curves)
    return chart


def _legend(curves: Sequence[Curve]) -> Legend | None:
    """Return a legend for the foot of a chart, or None if the chart has only one curve."""
    if len(curves) == 1:
        return None
    hidden = [
        LegendEntry(idx=index, delete=True)
        for index, curve in enumerate(curves)
        if not curve.in_legend
    ]
    return Legend(legendPos="b", legendEntry=hidden, overlay=False, txPr=_small_text())


def _small_text() -> RichText:
    """Return the text properties of a legend, and of the numbers along an axis."""
    size = _FONT_UNITS_PER_POINT * _SMALL_TEXT_POINTS
    font = CharacterProperties(sz=size, solidFill=_TEXT_COLOUR)
    return RichText(p=[Paragraph(ParagraphProperties(defRPr=font), font, r=[])])


def _title(text: str, points: int, bold: bool) -> Title:
    """Return the title of a chart or of an axis, in type of this size."""
    font = CharacterProperties(sz=_FONT_UNITS_PER_POINT * points, b=bold, solidFill=_TEXT_COLOUR)
    paragraph = Paragraph(r=[RegularTextRun(font, text)])
    return Title(Text(rich=RichText(p=[paragraph])), overlay=False)


def _set_axis(chart_axis: Any, axis: Axis, position: Literal["b", "l"]) -> None:
    """Set up one of openpyxl's axes, at the bottom ("b") or the left ("l") edge of the plot."""
    chart_axis.title = _title(axis.title, _SMALL_TEXT_POINTS, bold=False)
    chart_axis.txPr = _small_text()
    chart_axis.delete = False
    chart_axis.axPos = position
    # These two keep the axis and its numbers at the edge, even if the other axis passes through 0.
    chart_axis.crosses = "min"
    chart_axis.tickLblPos = "low"
    chart_axis.scaling.min = axis.low
    chart_axis.scaling.max = axis.high
    chart_axis.scaling.logBase = 10 if axis.log else None
    chart_axis.majorUnit = axis.step
    chart_axis.numFmt = NumFmt(axis.format, sourceLinked=False)
    grid_line = LineProperties(solidFill=_GRID_COLOUR)
    chart_axis.majorGridlines = ChartLines(GraphicalProperties(ln=grid_line))


def _series(index: int, curve: Curve) -> XYSeries:
    """Return openpyxl's series for a curve, which has this position among those of its chart."""
    colour = curve.colour or 0
    if isinstance(colour, int):
        colour = style.CURVE_COLOURS[colour % len(style.CURVE_COLOURS)]
    series = XYSeries(
        idx=index,
        order=index,
        tx=SeriesLabel(v=curve.name),
        xVal=AxDataSource(numRef=NumRef(f=curve.x)),
        yVal=NumDataSource(numRef=NumRef(f=curve.y)),
        smooth=False,
    )
    if curve.look in _LINE_WIDTH_POINTS:
        series.marker = Marker("none")
        line = LineProperties(
            w=int(_EMU_PER_POINT * _LINE_WIDTH_POINTS[curve.look]),
            solidFill=colour,
            prstDash="dash" if curve.look == "dashed" else "solid",
        )
    else:
        shape, size_points = _MARKER_SHAPE_AND_POINTS[curve.look]
        paint = GraphicalProperties(solidFill=colour, ln=LineProperties(solidFill=colour))
        series.marker = Marker(shape, size_points, paint)
        line = LineProperties(noFill=True)
    series.spPr = GraphicalProperties(ln=line)
    return series
