"""The built VBA, run by an interpreter against xlwings' real CallUDF and converters. Not Excel."""

import sys

import pytest
import xlwings as xw

from orbstat_xl import __version__
from orbstat_xl.hosts.excel import doctor, places
from orbstat_xl.hosts.excel.wrappers import string_literal
from orbstat_xl.sheet.reading.cells import ERROR_NUMBERS
from tests.hosts import cases
from tests.hosts.excel import fake_windows
from tests.hosts.excel.vba_runner import LinkedBook, Machine, as_cells, start_excel

pytestmark = pytest.mark.xdist_group("vba")
VALUE_ERROR = ("error", "#VALUE!")


@pytest.fixture(scope="module")
def server():
    if sys.platform == "win32":
        yield xw.com_server.XLPython()
    else:
        with fake_windows.com_server() as faked:
            yield faked


@pytest.fixture
def machine(server):
    return Machine(server)


@pytest.fixture
def excel(add_in, machine):
    return start_excel(add_in, machine)


def run(excel, *statements):
    """The value of the last statement, which is an expression."""
    name = f"Trial{len(excel.interpreter.modules)}"
    body = "\n".join([*statements[:-1], f"{name} = {statements[-1]}"])
    excel.add_module(f"Function {name}()\n{body}\nEnd Function\n", name=f"Of{name}")
    return as_cells(excel.interpreter.run(name, []))


@cases.every_function
def test_the_wrapper_gives_what_the_direct_call_does(function, excel):
    for arguments in cases.calls(function):
        statements = ["Cells.Clear"]

        def put(row, column, value, statements=statements):
            if value in ERROR_NUMBERS:
                statements.append(f"Cells({row}, {column}).Value = CVErr({ERROR_NUMBERS[value]})")
            elif value is not None:
                text = string_literal(value) if isinstance(value, str) else value
                statements.append(f"Cells({row}, {column}).Value = {text}")

        texts = cases.lay_out(arguments, put, 'Range("{}")'.format)
        found = run(excel, *statements, f"{function.name}({', '.join(texts)})")
        assert found == cases.direct(function, arguments), arguments


@pytest.mark.skipif(not doctor.has_excel(), reason="needs Excel, with the add-in installed")
@cases.every_function
def test_real_excel_gives_what_the_direct_call_does(function):
    with xw.App(visible=False, add_book=False) as app:
        app.books.open(str(places.add_in()))
        sheet = app.books.add().sheets[0]

        def put(row, column, value):
            sheet[row - 1, column - 1].value = value

        for arguments in cases.calls(function):
            sheet.clear()
            expected = cases.direct(function, arguments)
            rows = expected if isinstance(expected, list) else [[expected]]
            target = sheet[: len(rows), 20 : 20 + len(rows[0])]
            target.formula_array = (
                f"={function.name}({','.join(cases.lay_out(arguments, put, str))})"
            )
            app.calculate()
            found = target.options(ndim=2, err_to_str=True, empty="").value
            assert found == [[x[1] if isinstance(x, tuple) else x for x in row] for row in rows]


def test_the_functions_are_registered_with_xlwings(server):
    server.CallUDF("orbstat_xl.udfs", "ORB_VERSION", ())
    registered = sys.modules["orbstat_xl.udfs"].ORBIT_PERIOD.__xlfunc__
    assert registered["category"] == "ITU-R (orbstat_xl)"
    assert "km" in registered["argmap"]["apogee_km"]["doc"]


@pytest.mark.parametrize("code", ERROR_NUMBERS)
def test_every_error_passes_through(excel, code):
    assert run(excel, f"ORBIT_PERIOD(CVErr({ERROR_NUMBERS[code]}))") == ("error", code)


def test_a_date_is_refused_and_a_currency_format_rounds_nothing(excel):
    found = run(
        excel,
        'Range("A1:A2").Value = 60.123456',
        'Range("A1").NumberFormat = "d-mmm"',
        'Range("A2").NumberFormat = "$0.00"',
        'GEOCENTRIC_ANGLE(0, Range("A1:A2"))',
    )
    assert found == [[VALUE_ERROR], [cases.udfs.GEOCENTRIC_ANGLE(0, 60.123456)]]
    assert run(excel, 'ORBIT_PERIOD(Range("A1"))') == VALUE_ERROR


def test_whole_columns_are_trimmed_and_several_areas_are_refused(excel):
    found = run(excel, 'Range("A2:A3").Value = 780', 'SLANT_RANGE(90, Range("A:A"))')
    assert found == [[VALUE_ERROR], [pytest.approx(780)], [pytest.approx(780)]]
    assert run(excel, 'SLANT_RANGE(90, Range("A2,A3"))') == VALUE_ERROR


def test_python_starts_once_from_the_users_settings_alone(excel, machine):
    hostile = ['ActiveSheet.Name = "orbstat_xl.conf"', 'Range("A1").Value = "INTERPRETER_WIN"']
    assert run(excel, *hostile, 'Range("B1").Value = "D:\\x.exe"', "ORB_VERSION()") == __version__
    assert run(excel, "ORB_VERSION()") == __version__
    command = '".\\pythonw.exe" -E -P -m orbstat_xl.hosts.excel.server $(CLSID)'
    assert machine.starts == [(f"{machine.HOME}\\env\\Scripts\\", command)]
    assert machine.dll == f"{machine.HOME}\\env\\xlwings64-{xw.__version__}.dll"
    assert machine.folder == "D:\\from another administration"


@pytest.mark.parametrize(
    ("fault", "reason"),
    [
        ({"files": {}}, "orbstat_xl.conf is missing"),
        ({"dll_loads": False}, "cannot be loaded"),
        ({"start_fault": "Python process exited"}, "Python process exited"),
        ({"crashes": 99}, "Python failed in ORB_VERSION"),
    ],
)
def test_the_user_is_told_once_why_python_does_not_answer(excel, machine, fault, reason):
    vars(machine).update(fault)
    assert [run(excel, "ORB_VERSION()") for _ in range(3)] == [VALUE_ERROR] * 3
    [dialog] = excel.dialogs
    assert reason in str(dialog)
    assert "orbstat-xl doctor" in str(dialog)
    assert len(machine.starts) <= 1 or "crashes" in fault


def test_a_server_that_has_died_is_replaced(excel, machine):
    machine.crashes = 1
    assert run(excel, "ORB_VERSION()") == __version__
    assert (len(machine.starts), excel.dialogs) == (2, [])


def test_help_text_survives_as_a_vba_literal(excel):
    text = 'ΔT/T, "°" & \' : End\nSub'
    assert string_literal(text).isascii()
    assert run(excel, string_literal(text)) == text


def test_opening_a_workbook_enters_unknown_calls_again_and_nothing_else(excel):
    """The interpreter's sheet knows no add-in function, so each call there stays #NAME?."""
    watcher = (
        "Private Sub Worksheet_Change(ByVal Target As Range)\nDebug.Print Target.Address\nEnd Sub"
    )
    run(
        excel,
        'Range("A1").Formula = "=ORBIT_PERIOD(780)"',
        'Range("A2").Formula = "=IFERROR(orbit_period(780),0)"',
        'Range("A3").Formula = "=1/0"',
        'Range("B1:B2").FormulaArray = "=ORBIT_PERIOD({1;2})"',
        "0",
    )
    excel.add_module(watcher, name="Sheet1", kind="document")
    book = LinkedBook(excel.workbook)
    excel.run("BindWorkbook", book)
    assert book.saved
    assert book.repointed == ["D:\\old\\ORBSTAT_XL.xlam"]
    assert sorted(excel.console) == ["$A$1", "$A$2", "$B$1:$B$2"]
    assert run(excel, "Application.Calculation = xlCalculationAutomatic")
