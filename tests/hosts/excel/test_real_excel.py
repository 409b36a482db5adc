"""The installed add-in in a real, hidden Excel, on a PC that has both."""

import pytest

from orbstat_xl.hosts.excel import doctor, paths, xlam
from orbstat_xl.hosts.excel.settings import read_settings
from orbstat_xl.sheet.reading.cells import plain
from orbstat_xl.sheet.registry import FUNCTIONS
from tests.hosts import cases

pytestmark = pytest.mark.xdist_group("excel")


@pytest.fixture(scope="module")
def sheet():
    if not doctor.has_excel():
        pytest.skip("needs Excel on Windows")
    if not (xlam.is_current(paths.add_in_file()) and read_settings()):
        pytest.skip("needs this checkout's add-in in Excel: double-click install.cmd")
    from win32com.client import DispatchEx

    excel = DispatchEx("Excel.Application")
    try:
        excel.DisplayAlerts = False
        excel.Workbooks.Open(str(paths.add_in_file()))
        yield excel.Workbooks.Add().ActiveSheet
    finally:
        excel.Quit()


def content(cell):
    return ("error", plain(cell.Value)) if type(cell.Value) is int else cell.Value


def test_excel_gives_what_the_direct_call_does(sheet):
    def put(row, column, value):
        sheet.Cells(row, column).Value = value

    for function, arguments in ((f, x) for f in FUNCTIONS.values() for x in cases.calls(f)):
        sheet.Cells.Clear()
        expected = cases.direct(function, arguments)
        rows = expected if isinstance(expected, list) else [[expected]]
        target = sheet.Range(sheet.Cells(1, 27), sheet.Cells(len(rows), 26 + len(rows[0])))
        target.FormulaArray = f"={function.name}({','.join(cases.lay_out(arguments, put, str))})"
        sheet.Calculate()
        found = [content(cell) for cell in target]
        assert found == [cell for row in rows for cell in row], (function.name, arguments)
