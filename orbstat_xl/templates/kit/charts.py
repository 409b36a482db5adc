"""Native scatter charts.

Excel 2016 draws a line straight across #N/A, and breaks it only at a truly empty cell. A curve
whose gaps depend on the inputs has to be drawn with markers.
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
from orbstat_xl.templates.kit.book import Field, Sheet, Table
from orbstat_xl.templates.kit.page import Page, Side

Look = Literal[
    "line",
    "thick",
    "thin",
    "dashed",
    "dots",
    "diamond",
    "square",
    "triangle",
    "circle",
    "tile",
]

_EMU_PER_POINT = 12_700
_LINE_POINTS = {"line": 1.75, "thick": 3.25, "thin": 0.75, "dashed": 1.5}
_MARKERS = {"dots": ("circle", 3), "tile": ("square", 14)}
_INK = "404040"


class Axis(NamedTuple):
    """A titled axis. An end or a step left out follows the data."""

    title: str
    low: float | None = None
    high: float | None = None
    step: float | None = None
    format: str = "General"
    log: bool = False


class Curve(NamedTuple):
    """A series, from two absolute references."""

    name: str
    x: str
    y: str
    look: Look = "line"
    colour: int | str | None = None
    """A place in the palette or six hex digits. By default, the curve's own place."""
    in_legend: bool = True


def curves_of(table: Table, x: str, fields: Sequence[Field], look: Look = "line") -> list[Curve]:
    """Some columns of a table against one, named by their headers."""
    return [Curve(each.header, table.cells(x), table.cells(each.key), look) for each in fields]


def level_line(page: Page, name: str, x: tuple[str, str], y: tuple[str, str]) -> Curve:
    """A dashed line between two points given as formulas: the user's limit, usually."""
    ends = (
        page.book.data.column(name, [page.plotted(f"1*({end})") for end in xy]) for xy in (x, y)
    )
    return Curve(name, next(ends), next(ends), "dashed", 1)


def mark(page: Page, name: str, x: str, y: str, look: Look = "diamond", colour: int = 1) -> Curve:
    """One point, given as formulas."""
    # With no x, a chart would put the point at 1, so then y is left out too.
    xs, ys = page.series(name, f"1*({x})"), page.series(name, f"0*({x})+({y})")
    return Curve(name, xs, ys, look, colour)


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
    """A chart across the sheet at its next free row, or over the columns and from the row given.

    On a `Page`, it may take one `side`. `plot` fixes the plot's left, top, width and height, as
    fractions of the chart.
    """
    if isinstance(sheet, Page):
        top, columns = sheet.place(rows, side)
    else:
        top = top or sheet.row
        sheet.row = max(sheet.row, top + rows + 1)
    chart = ScatterChart(scatterStyle="lineMarker", varyColors=False)
    chart.title = _title(title, 11) if title else None
    chart.graphical_properties = GraphicalProperties(ln=LineProperties(solidFill="C8CDD6"))
    if plot:
        left, above, width, height = plot
        chart.layout = Layout(
            ManualLayout("inner", "edge", "edge", x=left, y=above, w=width, h=height)
        )
    chart.roundedCorners = False
    # Excel draws the last series on top, and Calc the first, so single marks stand at both ends.
    curves = [x._replace(colour=n) if x.colour is None else x for n, x in enumerate(curves)]
    curves = [*(x._replace(in_legend=False) for x in curves if ":" not in x.x), *curves]
    chart.series = [_series(index, curve) for index, curve in enumerate(curves)]
    _set_axis(chart.x_axis, x, "b")
    _set_axis(chart.y_axis, y, "l")
    chart.legend = _legend(curves)
    first, last = columns or (1, len(sheet.widths))
    chart.anchor = TwoCellAnchor(  # type: ignore[assignment]
        _from=AnchorMarker(col=first - 1, row=top - 1),
        to=AnchorMarker(col=last, row=top - 1 + rows),
    )
    sheet.cells.add_chart(chart)
    if new_page:
        sheet.cells.row_breaks.append(Break(id=top - 2))


def _legend(curves: Sequence[Curve]) -> Legend | None:
    if len(curves) == 1:
        return None
    hidden = [
        LegendEntry(idx=n, delete=True) for n, curve in enumerate(curves) if not curve.in_legend
    ]
    return Legend(legendPos="b", legendEntry=hidden, overlay=False, txPr=_small_text())


def _small_text() -> RichText:
    letters = CharacterProperties(sz=900, solidFill=_INK)
    return RichText(p=[Paragraph(ParagraphProperties(defRPr=letters), letters, r=[])])


def _title(text: str, points: int) -> Title:
    letters = CharacterProperties(sz=100 * points, b=points > 10, solidFill=_INK)
    run = RegularTextRun(letters, text)
    return Title(Text(rich=RichText(p=[Paragraph(r=[run])])), overlay=False)


def _set_axis(native: Any, axis: Axis, side: Literal["b", "l"]) -> None:
    native.title, native.txPr = _title(axis.title, 9), _small_text()
    native.delete, native.axPos, native.crosses, native.tickLblPos = False, side, "min", "low"
    native.scaling.min, native.scaling.max, native.majorUnit = axis.low, axis.high, axis.step
    native.scaling.logBase = 10 if axis.log else None
    native.numFmt = NumFmt(axis.format, sourceLinked=False)
    native.majorGridlines = ChartLines(GraphicalProperties(ln=LineProperties(solidFill="E6E8EC")))


def _series(index: int, curve: Curve) -> XYSeries:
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
    if curve.look in _LINE_POINTS:
        series.marker = Marker("none")
        line = LineProperties(
            w=int(_EMU_PER_POINT * _LINE_POINTS[curve.look]),
            solidFill=colour,
            prstDash="dash" if curve.look == "dashed" else "solid",
        )
    else:
        paint = GraphicalProperties(solidFill=colour, ln=LineProperties(solidFill=colour))
        marker: Any = _MARKERS.get(curve.look, (curve.look, 9))
        series.marker = Marker(marker[0], marker[1], paint)
        line = LineProperties(noFill=True)
    series.spPr = GraphicalProperties(ln=line)
    return series
