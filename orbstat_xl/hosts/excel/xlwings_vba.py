"""The part of xlwings' VBA that the add-in keeps: its licence, its DLL's declarations, and XLPy.

The rest of it reads the interpreter and the import path from the active workbook and its folder.
Administrations open each other's workbooks, so that code is left out, not switched off.
"""

import re
from importlib.metadata import distribution
from pathlib import Path

from orbstat_xl.errors import CommandError

_XLWINGS = distribution("xlwings")  # not imported: `udfs` says why
DLL_NAMES = tuple(f"xlwings{bits}-{_XLWINGS.version}.dll" for bits in (32, 64))

_SOURCE = Path(str(_XLWINGS.locate_file("xlwings/xlwings_custom_addin.bas")))
_XLPY_WORDS = {"XLPy", "XLPyLoadDLL", "XLPyDLLActivateAuto", "XLPyCommand"}
_VBA_WORDS = {"Function", "End", "If", "Then", "Err", "Raise", "Description"}


def trimmed_module(source: str | None = None) -> str:
    """The module, from the installed xlwings. Anything unforeseen in it stops the build."""
    source = _SOURCE.read_text("cp1252") if source is None else source
    [licence] = _find(source, r"^'xlwings is distributed under.*\n(?:'.*\n)+", "licence")
    [entry] = _find(source, r"^Function XLPy\(\)\n(?:.*\n)*?End Function\n", "function XLPy")
    if set(re.findall(r"[A-Za-z_]\w*", entry)) != _XLPY_WORDS | _VBA_WORDS:
        raise _changed("function XLPy")
    branches = []
    for name in DLL_NAMES:
        pattern = rf'Declare PtrSafe Function XLPyDLLActivateAuto Lib "{re.escape(name)}" .*'
        [declaration] = _find(source, pattern, f"declaration of {name}")
        branches.append(f'Public Const XLPyDLLName As String = "{name}"\nPrivate {declaration}\n')
    narrow, wide = branches
    return (
        f'Attribute VB_Name = "xlwings"\n{licence}Option Explicit\nOption Private Module\n\n'
        f"#If Win64 Then\n{wide}#Else\n{narrow}#End If\n\n{entry}"
    )


def _find(source: str, pattern: str, what: str) -> list[str]:
    found = re.findall(pattern, source, re.MULTILINE)
    if len(found) != 1:
        raise _changed(what)
    return found


def _changed(what: str) -> CommandError:
    return CommandError(
        f"The {what} in the VBA of xlwings {_XLWINGS.version} is not as expected, so a workbook "
        "might be able to choose the interpreter: reinstall orbstat_xl, with the xlwings it asks "
        "for."
    )
