"""The built file, read back by oletools and checked by two VBA analysers."""

import re
import zipfile

import pytest
import pyvbaanalysis
from oletools.olevba import VBA_Parser
from pyopenvba.interpreter._parse import parse_module

from orbstat_xl.errors import CommandError
from orbstat_xl.hosts.excel import xlam, xlwings_vba
from orbstat_xl.sheet.registry import FUNCTIONS

LONGEST_VBA_LINE = 1023


@pytest.fixture(scope="module")
def code(add_in):
    reader = VBA_Parser(str(add_in))
    found = {name.rpartition(".")[0]: text for *_, name, text in reader.extract_macros()}
    reader.close()
    return found


def test_the_file_is_an_add_in_that_holds_the_modules(add_in, code):
    with zipfile.ZipFile(add_in) as parts:
        assert b"ms-excel.addin.macroEnabled" in parts.read("[Content_Types].xml")
    for name, source in xlam.vba_modules().items():
        assert code[name].replace("\r\n", "\n").endswith(source)
    assert xlam.is_current(add_in)


def test_only_the_functions_are_public(code):
    public = [text for name, text in code.items() if "Option Private Module" not in text]
    assert re.findall(r"(?m)^(?:Public )?(?:Function|Sub) (\w+)", "\n".join(public)) == [*FUNCTIONS]


def test_every_function_and_argument_has_its_help(code):
    text = re.sub(
        r'"? ?&? ?ChrW\((\d+)\) ?&? ?"?', lambda m: chr(int(m[1])), code["orbstat_registry"]
    )
    text = text.replace('""', '"')
    for function in FUNCTIONS.values():
        [own] = re.findall(rf"(?s)Function Describe_{function.name}\(.*?End Function", text)
        for help in [function.help, "ITU-R", *(each.full_help for each in function.arguments)]:
            assert help in own


def test_the_add_in_is_never_shown_and_registers_its_help_when_a_workbook_is_activated(code):
    assert not [name for name, text in code.items() if "IsAddin" in text]
    [handler] = re.findall(r"(?s)Sub \w+_WorkbookActivate.*?End Sub", code["ThisWorkbook"])
    assert "RegisterHelpOnce" in handler


def test_the_code_is_ascii_in_lines_that_vba_takes_and_parses(code):
    for name, text in code.items():
        assert text.isascii()
        assert max(map(len, text.splitlines())) <= LONGEST_VBA_LINE
        parse_module(text.replace("WithEvents ", ""), name=name)  # a word that it lacks


@pytest.mark.parametrize(
    "wide", [True, pytest.param(False, marks=pytest.mark.slow)], ids=["64", "32"]
)
def test_static_analysis_finds_no_error(add_in, wide):
    constants = {"VBA7": True, "Win64": wide, "Win32": True, "Mac": False}
    found = pyvbaanalysis.analyze_office_file(
        add_in, conditional_compilation=pyvbaanalysis.ConditionalCompilationEnvironment(constants)
    )
    assert set(xlam.vba_modules()) <= set(found)
    faults = [
        f"{name}: {each.message}"
        for name, diagnostics in found.items()
        for each in diagnostics
        if each.severity.value in ("error", "warning")
    ]
    assert faults == []


def test_the_code_that_starts_python_cannot_reach_a_workbook(code):
    starting = "\n".join(code[name] for name in ("xlwings", "orbstat_server", "orbstat_windows"))
    starting = re.sub(r"(?m)^\s*'.*|Application\.(Visible|Hwnd)", "", starting)
    assert not re.search(r"(?i)workbook|sheet|application|range|cmd\.exe|sys_path", starting)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("XLPy, XLPyCommand, 1", 'XLPy, GetConfig("COMMAND"), 1'),
        ("Function XLPy()\n", "Function XLPy()\n    ChDir ActiveWorkbook.Path\n"),
        ("Function XLPy()", "Function XLPy(mode)"),
        ("xlwings64-", "xlwings-x64-"),
    ],
)
def test_a_change_in_xlwings_stops_the_build(old, new):
    source = xlwings_vba._SOURCE_FILE.read_text("cp1252")
    assert old in source
    with pytest.raises(CommandError, match="not as expected"):
        xlwings_vba.trimmed_module(source.replace(old, new))
