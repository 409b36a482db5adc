"""Extracting the small part of xlwings' VBA that the add-in needs.

The add-in keeps xlwings' licence, the declaration of its DLL, and the function XLPy, which starts
the server. The rest of xlwings' VBA takes the interpreter and the import path from the active
workbook and its folder. Administrations open each other's workbooks, so that code is left out.
"""

import re
from importlib.metadata import distribution
from pathlib import Path

from orbstat_xl.errors import CommandError

# xlwings is not imported here, because that has a side effect which only `udfs` undoes.
_XLWINGS = distribution("xlwings")
_SOURCE_FILE = Path(str(_XLWINGS.locate_file("xlwings/xlwings_custom_addin.bas")))

DLL_NAMES = tuple(f"xlwings{bits}-{_XLWINGS.version}.dll" for bits in (32, 64))
"""The file names of xlwings' DLLs, for a 32-bit Excel and for a 64-bit Excel."""

_LICENCE_PATTERN = r"^'xlwings is distributed under.*\n(?:'.*\n)+"
_XLPY_PATTERN = r"^Function XLPy\(\)\n(?:.*\n)*?End Function\n"

# These are all the words in the function XLPy. Any other word means that it does something new.
_XLPY_IDENTIFIERS = {"XLPy", "XLPyLoadDLL", "XLPyDLLActivateAuto", "XLPyCommand"}
_XLPY_KEYWORDS = {"Function", "End", "If", "Then", "Err", "Raise", "Description"}


def trimmed_module(source: str | None = None) -> str:
    """Return the add-in's VBA module `xlwings`, cut from the installed xlwings or from `source`.

    Raises CommandError if the parts that are kept differ from those that we have reviewed.
    """
    if source is None:
        source = _SOURCE_FILE.read_text("cp1252")
    licence = _find_once(source, _LICENCE_PATTERN, "licence")
    xlpy_function = _find_once(source, _XLPY_PATTERN, "function XLPy")
    if set(re.findall(r"[A-Za-z_]\w*", xlpy_function)) != _XLPY_IDENTIFIERS | _XLPY_KEYWORDS:
        raise _unexpected_source("function XLPy")
    for_32_bits, for_64_bits = (_dll_declarations(source, name) for name in DLL_NAMES)
    return (
        f'Attribute VB_Name = "xlwings"\n{licence}Option Explicit\nOption Private Module\n\n'
        f"#If Win64 Then\n{for_64_bits}#Else\n{for_32_bits}#End If\n\n{xlpy_function}"
    )


def _dll_declarations(source: str, dll_name: str) -> str:
    """Return the VBA lines that declare one DLL's name and its function."""
    pattern = rf'Declare PtrSafe Function XLPyDLLActivateAuto Lib "{re.escape(dll_name)}" .*'
    declaration = _find_once(source, pattern, f"declaration of {dll_name}")
    return f'Public Const XLPyDLLName As String = "{dll_name}"\nPrivate {declaration}\n'


def _find_once(source: str, pattern: str, part_name: str) -> str:
    """Return the only match of `pattern` in xlwings' VBA, or refuse if there is not exactly one."""
    matches: list[str] = re.findall(pattern, source, re.MULTILINE)
    if len(matches) != 1:
        raise _unexpected_source(part_name)
    return matches[0]


def _unexpected_source(part_name: str) -> CommandError:
    """Make the error for a part of xlwings' VBA that differs from the version that we checked."""
    return CommandError(
        f"The {part_name} in the VBA of xlwings {_XLWINGS.version} is not as expected, so a "
        "workbook might be able to choose the interpreter: reinstall orbstat_xl, with the version "
        "of xlwings that it requires."
    )
