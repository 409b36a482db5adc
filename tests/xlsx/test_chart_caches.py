"""Every chart in a saved copy holds its points. They are read back with openpyxl."""

import re

import openpyxl
import pytest
from openpyxl.chart import Reference, ScatterChart, Series
from openpyxl.workbook.defined_name import DefinedName
from openxml_audit import FileFormat, OpenXmlValidator, ValidationSeverity

import generate
from orbstat_xl.recalc import recalculate
from orbstat_xl.templates import shipped
from tests.recalc.books import edit, parts_of, write

CHART = "xl/charts/chart1.xml"
Y_VALUES = "'R&amp;D'!$B$2:$B$7"
POINTS = {0: 100, 1: 200, 5: 0.1 + 0.2}


@pytest.fixture
def path(tmp_path):
    book = openpyxl.Workbook()
    sheet = book.active
    sheet.title = "R&D"
    heights = ["=SLANT_RANGE(90,100*A2)", "=100*A3", "=NA()", '="none"', None, "=0.1+0.2"]
    for row in [("x", '="Δ <"&A2&">"'), *enumerate(heights, 1)]:
        sheet.append(row)
    sheet["B2"].number_format = '0.0" <km>"'
    for name, text in (("fixed", "'R&D'!$B$2:$B$7"), ("moving", "OFFSET('R&D'!$B$2,0,0,6)")):
        book.defined_names[name] = DefinedName(name, attr_text=text)
    chart = ScatterChart(scatterStyle="lineMarker")
    columns = Reference(sheet, 2, 1, 2, 7), Reference(sheet, 1, 2, 1, 7)
    chart.series.append(Series(*columns, title_from_data=True))
    sheet.add_chart(chart)
    book.save(tmp_path / "a.xlsx")
    return tmp_path / "a.xlsx"


def copy_of(path, values_only=False, **options):
    copy = path.with_name(f"copy of {path.name}")
    recalculate(path, **options).save(copy, True, values_only)
    return copy


def series_in(path):
    return openpyxl.load_workbook(path).active._charts[0].series[0]


def points(source):
    return {point.idx: float(point.v) for point in source.numRef.numCache.pt}


def schema_errors(path):
    found = OpenXmlValidator(FileFormat.OFFICE_2016).validate(path).errors
    return [error.description for error in found if error.severity is ValidationSeverity.ERROR]


@pytest.mark.parametrize("values_only", [False, True])
def test_numbers_and_names_are_stored_and_nothing_else_changes(path, values_only):
    copy = copy_of(path, values_only)
    series = series_in(copy)
    assert points(series.xVal) == {index: index + 1 for index in range(6)}
    assert points(series.yVal) == pytest.approx(POINTS, rel=1e-12)
    cache = series.yVal.numRef.numCache
    assert (cache.ptCount, cache.formatCode) == (6, '0.0" <km>"')
    assert [point.v for point in series.tx.strRef.strCache.pt] == ["Δ <1>"]
    assert re.sub(rb"<(\w+Cache)>.*?</\1>", b"", parts_of(copy)[CHART]) == parts_of(path)[CHART]


def test_the_caches_are_valid(path):
    assert schema_errors(copy_of(path)) == schema_errors(path)


def test_a_cache_as_excel_writes_it_follows_a_new_input(path):
    parts = parts_of(copy_of(path))
    prefixed = re.sub(rb"<(/?)(\w+)(?=[ />])", rb"<\1c:\2", parts[CHART])
    write(path, parts | {CHART: prefixed.replace(b"xmlns=", b"xmlns:c=")})
    copy = copy_of(path, settings={"A3": 7})
    assert points(series_in(copy).yVal) == pytest.approx(POINTS | {1: 700})
    assert parts_of(copy)[CHART].count(b"<c:numCache>") == 2
    assert parts_of(copy_of(copy))[CHART] == parts_of(copy)[CHART]


@pytest.mark.parametrize(
    "formula", ["[0]!fixed", "'R&amp;D'!fixed", "('R&amp;D'!$B$2:$B$3,'R&amp;D'!$B$4:$B$7)"]
)
def test_the_cells_may_be_given_by_a_name_or_in_pieces(path, formula):
    copy = copy_of(edit(path, CHART, Y_VALUES, formula))
    assert points(series_in(copy).yVal) == pytest.approx(POINTS)


@pytest.mark.parametrize(
    ("formula", "settings", "is_kept"),
    [("[0]!moving", {}, True), ("[0]!moving", {"A3": 7}, False), ("[1]S!A1:A6", {"A3": 7}, True)],
)
def test_a_cache_that_cannot_be_rebuilt_is_kept_unless_outdated(path, formula, settings, is_kept):
    as_saved_by_excel = edit(copy_of(path), "xl/workbook.xml", 'fullCalcOnLoad="1"', "")
    copy = copy_of(edit(as_saved_by_excel, CHART, Y_VALUES, formula), settings=settings)
    assert (series_in(copy).yVal.numRef.numCache is not None) == is_kept


@pytest.mark.parametrize("only_visible", [True, False])
def test_hidden_cells_are_left_out_if_the_chart_leaves_them_out(path, only_visible):
    sheet = "xl/worksheets/sheet1.xml"
    edit(path, sheet, '<row r="2"', '<row r="2" hidden="1"')
    edit(path, sheet, "<sheetData>", '<cols><col min="1" max="1" hidden="1"/></cols><sheetData>')
    edit(path, CHART, 'plotVisOnly val="1"', f'plotVisOnly val="{only_visible:d}"')
    series = series_in(copy_of(path))
    assert points(series.yVal) == pytest.approx({0: 200, 4: 0.3} if only_visible else POINTS)
    assert len(points(series.xVal)) == (0 if only_visible else 6)


def test_a_workbook_is_stale_if_a_point_differs_by_more_than_its_last_digits(path):
    copy, other = copy_of(path), path.with_name("other.xlsx")
    for digits, is_stale in (("200.00000000001", False), ("201", True)):
        edit(write(other, parts_of(copy)), CHART, "<v>200</v>", f"<v>{digits}</v>")
        assert bool(generate.differences(copy, other)) == is_stale


@pytest.mark.parametrize("name", sorted(set(shipped.names()) - {"SelfTest"}))
def test_each_chart_of_a_template_holds_the_numbers_of_its_cells(name):
    book = openpyxl.load_workbook(shipped.FOLDER / f"{name}.xlsx", data_only=True)
    for chart in (chart for sheet in book for chart in sheet._charts):
        assert any(points(series.yVal) for series in chart.series)
        for source in (source for series in chart.series for source in (series.xVal, series.yVal)):
            sheet, (left, top, right, bottom) = openpyxl.utils.range_to_tuple(source.numRef.f)
            rows = book[sheet].iter_rows(top, bottom, left, right, values_only=True)
            values = enumerate(value for row in rows for value in row)
            assert points(source) == {at: x for at, x in values if isinstance(x, int | float)}
