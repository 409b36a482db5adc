"""Generating the two VBA modules that depend on the registry of functions.

`orbstat_functions` has one wrapper for each worksheet function. `orbstat_registry` has the help for
the Function Wizard, and the look-up tables that the handwritten modules in vba/ use.
"""

import re
from collections.abc import Callable, Sequence

from orbstat_xl.manual.index_page import function_page_name
from orbstat_xl.sheet.arguments import Argument
from orbstat_xl.sheet.declaration import Function
from orbstat_xl.sheet.reading.cells import ERROR_NUMBERS
from orbstat_xl.sheet.registry import DIAGNOSTICS, FUNCTIONS
from orbstat_xl.sheet.tables import TableArgument, trimmable_positions
from orbstat_xl.udfs import CATEGORY
from orbstat_xl.xlsx.renames import NEW_CHECK, OLD_CHECK, RENAMED

_VBA_KEYWORDS = {"case"}
"""Our argument names that VBA reserves for itself."""


def string_literal(text: str) -> str:
    """Return a VBA expression for `text`, in ASCII so that it is the same in every code page."""
    pieces = []
    for printable_ascii, other_character in re.findall(r"([ -~]+)|([^ -~])", text):
        if printable_ascii:
            pieces.append('"' + printable_ascii.replace('"', '""') + '"')
        else:
            pieces.append(f"ChrW({ord(other_character)})")
    return " & ".join(pieces) or '""'


def functions_module() -> str:
    """Return the source of the VBA module that has a wrapper for each worksheet function.

    It is the add-in's only public module, so the Function Wizard lists nothing else.
    """
    header = ['Attribute VB_Name = "orbstat_functions"', "Option Explicit"]
    return _join_blocks([header, *map(_wrapper, FUNCTIONS.values())])


def registry_module() -> str:
    """Return the source of the VBA module that has the look-up tables and the functions' help."""
    header = ['Attribute VB_Name = "orbstat_registry"', "Option Explicit", "Option Private Module"]
    self_test_formulas = [
        f"Public Const OLD_CHECK As String = {string_literal('=' + OLD_CHECK)}",
        f"Public Const NEW_CHECK As String = {string_literal('=' + NEW_CHECK)}",
    ]
    return _join_blocks(
        [
            header,
            self_test_formulas,
            _error_number_lookup(),
            _function_names_list(),
            _renamed_names_list(),
            _positions_lookup("TimeArguments", _duration_positions),
            _positions_lookup("TableArguments", trimmable_positions),
            _describe_all_functions(),
            *map(_describe_function, FUNCTIONS.values()),
        ]
    )


def _join_blocks(blocks: list[list[str]]) -> str:
    """Return the text of a module, given its blocks of lines. An empty line separates blocks."""
    return "\n\n".join("\n".join(lines) for lines in blocks) + "\n"


def may_be_slow(function: Function) -> bool:
    """Return whether one call of a function can take so long that it would disturb typing.

    That is so for a search, which is declared with its own limit on the number of cells. It is
    also so for a function that takes a table, which can have thousands of rows, and for ORB_CHECK
    and ORB_NOTES, which can run any other function.
    """
    is_search = function.max_cells is not None
    takes_table = any(isinstance(argument, TableArgument) for argument in function.arguments)
    return is_search or takes_table or function.name in DIAGNOSTICS


def _wrapper(function: Function) -> list[str]:
    """Return the lines of the VBA function that passes one worksheet function's call to Python."""
    parameters = ", ".join(map(_parameter_declaration, function.arguments))
    lines = [f"Public Function {function.name}({parameters}) As Variant"]
    if may_be_slow(function):
        # An empty result would count as 0, and #N/A means "no answer". Neither may reach a verdict.
        lines.append("    If IsWizardPreview() Then")
        lines.append(f"        {function.name} = CVErr(xlErrValue)")
        lines.append("        Exit Function")
        lines.append("    End If")
    if function.name in DIAGNOSTICS:
        # The first argument names a function, which decides what the other arguments are.
        name_parameter = _parameter_name(function.arguments[0])
        lines.append("    Dim times As String, tables As String")
        lines.append(f"    times = TimePositions(ToPython({name_parameter}))")
        lines.append(f"    tables = TablePositions(ToPython({name_parameter}))")
    values = ", ".join(
        _argument_value(function, position) for position in range(len(function.arguments))
    )
    lines.append(f'    {function.name} = ToCells(CallPython("{function.name}", Array({values})))')
    lines.append("End Function")
    return lines


def _parameter_name(argument: Argument) -> str:
    """Return an argument's name in VBA, which has an underscore added if it is a keyword."""
    return f"{argument.name}_" if argument.name in _VBA_KEYWORDS else argument.name


def _parameter_declaration(argument: Argument) -> str:
    declaration = f"{_parameter_name(argument)} As Variant"
    return f"Optional {declaration}" if argument.optional else declaration


def _argument_value(function: Function, position: int) -> str:
    """Return the VBA expression that converts the argument at `position` (from 0) for Python.

    The second argument of ToPython makes it read a cell that is formatted as a time as a duration.
    """
    argument = function.arguments[position]
    name = _parameter_name(argument)
    if function.name in DIAGNOSTICS and position > 0:
        return f"CheckedToPython({position}, times, tables, {name})"
    if position + 1 in trimmable_positions(function.arguments):
        return f"TableToPython({name})"
    return f"ToPython({name}, True)" if argument.takes_time else f"ToPython({name})"


def _error_number_lookup() -> list[str]:
    """Return the VBA function that gives Excel's number for an error code such as #N/A, or 0."""
    cases = [
        f'        Case "{code}": ErrorNumber = {number}' for code, number in ERROR_NUMBERS.items()
    ]
    return [
        "Public Function ErrorNumber(ByVal code As String) As Long",
        "    Select Case code",
        *cases,
        "    End Select",
        "End Function",
    ]


def _function_names_list() -> list[str]:
    """Return the VBA function that lists our functions' names. One line could not hold them all."""
    return [
        "Public Function FunctionNames() As Variant",
        "    Dim listed As String",
        *(f'    listed = listed & " {name}"' for name in FUNCTIONS),
        "    FunctionNames = Split(Trim$(listed))",
        "End Function",
    ]


def _renamed_names_list() -> list[str]:
    """Return the VBA function that pairs each defined name that hid a function with a new name."""
    pairs = ", ".join(f'Array("{old.upper()}", "{new}")' for old, new in RENAMED.items())
    return [
        "Public Function RenamedNames() As Variant",
        f"    RenamedNames = Array({pairs})",
        "End Function",
    ]


def _duration_positions(arguments: Sequence[Argument]) -> list[int]:
    """Return the positions, from 1, of the arguments that take a duration."""
    return [position for position, argument in enumerate(arguments, start=1) if argument.takes_time]


def _positions_lookup(
    lookup_name: str, find_positions: Callable[[Sequence[Argument]], list[int]]
) -> list[str]:
    """Return a VBA function that gives the positions of some of a function's arguments.

    Its result is a text such as " 4 9 ". `find_positions` chooses the arguments.
    """
    cases = []
    for name, function in FUNCTIONS.items():
        positions = " ".join(map(str, find_positions(function.arguments)))
        if positions:
            cases.append(f'        Case "{name}": {lookup_name} = " {positions} "')
    return [
        f"Public Function {lookup_name}(ByVal functionName As String) As String",
        "    Select Case functionName",
        *cases,
        "    End Select",
        "End Function",
    ]


def _describe_all_functions() -> list[str]:
    """Return the VBA function that registers every function's help, and tells if Excel took any."""
    return [
        "Public Function DescribeFunctions() As Boolean",
        "    On Error Resume Next",
        *(f"    DescribeFunctions = Describe_{name}()" for name in FUNCTIONS),
        "End Function",
    ]


def _describe_function(function: Function) -> list[str]:
    """Return the VBA function that registers one worksheet function's help and returns True.

    Each worksheet function has its own, because VBA limits the size of a procedure.
    """
    lines = [f"Private Function Describe_{function.name}() As Boolean"]
    options = [
        f'Macro:="\'" & ThisWorkbook.Name & "\'!{function.name}"',
        f"Description:={string_literal(function.help)}",
        f"Category:={string_literal(CATEGORY)}",
        f'HelpFile:=ManualAddress("{function_page_name(function)}")',
    ]
    if function.arguments:
        lines.append(f"    Dim helps(1 To {len(function.arguments)}) As String")
        for number, argument in enumerate(function.arguments, start=1):
            lines.append(f"    helps({number}) = {string_literal(argument.full_help)}")
        options.append("ArgumentDescriptions:=helps")
    lines.append(f"    Application.MacroOptions {', '.join(options)}")
    lines.append(f"    Describe_{function.name} = True")
    lines.append("End Function")
    return lines
