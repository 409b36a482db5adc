"""The VBA that is written from the registry: one wrapper for each function, and its help."""

import re

from orbstat_xl.sheet.arguments import Argument
from orbstat_xl.sheet.declaration import Function
from orbstat_xl.sheet.reading.cells import ERROR_NUMBERS
from orbstat_xl.sheet.registry import DIAGNOSTICS, FUNCTIONS
from orbstat_xl.udfs import CATEGORY
from orbstat_xl.xlsx.renames import NEW_CHECK, OLD_CHECK, RENAMED

_RESERVED = {"case"}


def string_literal(text: str) -> str:
    """Text as a VBA expression in ASCII, which reads the same in every code page."""
    pieces = [
        '"' + piece.replace('"', '""') + '"' if " " <= piece[0] <= "~" else f"ChrW({ord(piece)})"
        for piece in re.findall(r"[ -~]+|[^ -~]", text)
    ]
    return " & ".join(pieces) or '""'


def functions_module() -> str:
    """The only public module: what it holds is what the function wizard lists."""
    lines = ['Attribute VB_Name = "orbstat_functions"', "Option Explicit"]
    for function in FUNCTIONS.values():
        declared = ", ".join(
            f"{'Optional ' * each.optional}{_parameter(each)} As Variant"
            for each in function.arguments
        )
        lines += ["", f"Public Function {function.name}({declared}) As Variant"]
        if function.name in DIAGNOSTICS:
            checked = _parameter(function.arguments[0])
            lines += ["    Dim times As String", f"    times = TimePositions(ToPython({checked}))"]
        passed = ", ".join(_passed(function, at) for at in range(len(function.arguments)))
        lines += [
            f'    {function.name} = ToCells(AskPython("{function.name}", Array({passed})))',
            "End Function",
        ]
    return "\n".join(lines) + "\n"


def registry_module() -> str:
    """The functions' names and help, the numbers of the cell errors, and what `renames` lists."""
    pairs = ", ".join(f'Array("{old.upper()}", "{new}")' for old, new in RENAMED.items())
    times = {
        name: " ".join(str(at) for at, each in enumerate(function.arguments, 1) if each.takes_time)
        for name, function in FUNCTIONS.items()
    }
    lines = [
        'Attribute VB_Name = "orbstat_registry"',
        "Option Explicit",
        "Option Private Module",
        "",
        f"Public Const OLD_CHECK As String = {string_literal('=' + OLD_CHECK)}",
        f"Public Const NEW_CHECK As String = {string_literal('=' + NEW_CHECK)}",
        "",
        "Public Function ErrorNumber(ByVal code As String) As Long",
        "    Select Case code",
        *(f'        Case "{code}": ErrorNumber = {n}' for code, n in ERROR_NUMBERS.items()),
        "    End Select",
        "End Function",
        "",
        "Public Function FunctionNames() As Variant",
        "    Dim listed As String",
        *(f'    listed = listed & " {name}"' for name in FUNCTIONS),
        "    FunctionNames = Split(Trim$(listed))",
        "End Function",
        "",
        "Public Function RenamedNames() As Variant",
        f"    RenamedNames = Array({pairs})",
        "End Function",
        "",
        "Public Function TimeArguments(ByVal checked As String) As String",
        "    Select Case checked",
        *(f'        Case "{name}": TimeArguments = " {at} "' for name, at in times.items() if at),
        "    End Select",
        "End Function",
        "",
        "Public Sub DescribeFunctions()",
        "    On Error Resume Next",
        *(f"    Describe_{name}" for name in FUNCTIONS),
        "End Sub",
    ]
    for function in FUNCTIONS.values():
        lines += ["", *_description(function)]
    return "\n".join(lines) + "\n"


def _parameter(argument: Argument) -> str:
    return argument.name + "_" * (argument.name in _RESERVED)


def _passed(function: Function, at: int) -> str:
    """The expression for one argument's value, with a look at time formats where they matter."""
    argument = function.arguments[at]
    if function.name in DIAGNOSTICS and at:
        return f'ToPython({_parameter(argument)}, InStr(times, " {at} ") > 0)'
    return f"ToPython({_parameter(argument)}{', True' * argument.takes_time})"


def _description(function: Function) -> list[str]:
    """A procedure each, because VBA limits the size of one."""
    helps = [string_literal(each.full_help) for each in function.arguments]
    options = (
        f'Macro:="\'" & ThisWorkbook.Name & "\'!{function.name}", '
        f"Description:={string_literal(function.help)}, Category:={string_literal(CATEGORY)}"
    )
    return [
        f"Private Sub Describe_{function.name}()",
        *([f"    Dim helps(1 To {len(helps)}) As String"] if helps else []),
        *(f"    helps({number}) = {text}" for number, text in enumerate(helps, 1)),
        f"    Application.MacroOptions {options}{', ArgumentDescriptions:=helps' * bool(helps)}",
        "End Sub",
    ]
