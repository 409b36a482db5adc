"""The uses of Excel's functions for which the built-in engine has been verified.

Any other use is still calculated, but its cell is reported as unchecked, unless a result saved in
the file confirms it. So a fault of the engine that nobody has found yet cannot pass unmarked.

The list holds what the templates need. To add a function, first add its cases to
`tests/recalc/test_verified.py`, with expected values that do not come from the engine.
"""

import functools
import re

from orbstat_xl.recalc.argument_rules import ArgumentKind, ArgumentRule
from orbstat_xl.recalc.expression import Expression, Group, single_node
from orbstat_xl.recalc.signatures import is_single_value
from orbstat_xl.recalc.state import CalculationState
from orbstat_xl.xlsx.cell_values import CellValue
from orbstat_xl.xlsx.formula_tokens import NUMBER
from orbstat_xl.xlsx.references import Reference

_MATHEMATICS = """ABS ACOS ASIN ATAN ATAN2 COS DEGREES EXP INT LN LOG10 MOD PI POWER RADIANS ROUND
    ROUNDDOWN ROUNDUP SIGN SIN SQRT TAN"""
_LOGIC = "AND CHOOSE FALSE IF IFERROR IFNA NOT OR TRUE"
_INFORMATION = "CELL ISBLANK ISERR ISERROR ISNA ISNUMBER ISTEXT N NA"
_TEXT = "CHAR FIND LEFT LEN LOWER MID RIGHT SEARCH SUBSTITUTE TRIM UPPER VALUE"
_STATISTICS = """AVERAGE COUNT COUNTA COUNTBLANK COUNTIF COUNTIFS LARGE MAX MIN SMALL SUM SUMIF
    SUMPRODUCT SUMSQ"""
_LOOKUP = "COLUMN COLUMNS INDEX LOOKUP MATCH ROW ROWS VLOOKUP"

VERIFIED_FUNCTIONS = frozenset(
    " ".join((_MATHEMATICS, _LOGIC, _INFORMATION, _TEXT, _STATISTICS, _LOOKUP)).split()
)
"""The functions that are verified, with any arguments but those in UNVERIFIED_ARGUMENTS."""

_PLAIN_NUMBER = rf"^ *{NUMBER.pattern} *$"
_ONLY_PLAIN_NUMBERS = re.compile(rf" *(?:{NUMBER.pattern}(?: +|$))*+")
"""A text that holds nothing but plain numbers, separated by spaces."""


def _is_one_value(argument: Expression, state: CalculationState) -> bool:
    return is_single_value(argument)


def _is_cut_from_plain_numbers(argument: Expression, state: CalculationState) -> bool:
    """Return whether an argument is TRIM(MID(x, …)), where x reads only texts of plain numbers.

    The templates unpack thousands of numbers in this way, and a test of each would be slow.
    """
    match single_node(argument):
        case Group("TRIM", [[Group("MID", [source, *_])]]):
            if isinstance(index := single_node(source), Group) and index.name == "INDEX":
                source = index.arguments[0]
            cells = single_node(source)
            if isinstance(cells, Reference):
                covering = state.values.cells_covering([cells])
                return all(_holds_plain_numbers(state.values[cell]) for cell in covering)
    return False


@functools.lru_cache(maxsize=64)  # The same few long texts are asked about again and again.
def _holds_plain_numbers(value: CellValue) -> bool:
    return not isinstance(value, str) or bool(_ONLY_PLAIN_NUMBERS.fullmatch(value))


_SEVERAL_VALUES = ArgumentKind(
    "with several values in place of one", "ROWS({0})*COLUMNS({0})>1", _is_one_value
)
_FORMATTED_NUMBER = ArgumentKind(
    "of a date, a time or a formatted number",
    rf'ISTEXT({{0}})*REGEXTEST({{0}},"\d")*NOT(REGEXTEST({{0}},"{_PLAIN_NUMBER}"))>0',
    _is_cut_from_plain_numbers,
)
_ERROR_CRITERION = ArgumentKind(
    "with an error as its criterion", 'IF(ISERROR({0}),TRUE,REGEXTEST({0}&"","^[<=>]*#"))'
)
_NOT_ASCII = ArgumentKind("of a code above 126", "1*({0})>126")
_NOT_FORMAT = ArgumentKind('for anything but "format"', '{0}<>"format"')

_EVERY_SECOND_ARGUMENT = range(1, 255, 2)

UNVERIFIED_ARGUMENTS = (
    ArgumentRule("CHOOSE LOOKUP MATCH N VLOOKUP", [0], _SEVERAL_VALUES),
    ArgumentRule("INDEX", [1, 2, 3], _SEVERAL_VALUES),
    ArgumentRule("LARGE SMALL", [1], _SEVERAL_VALUES),
    ArgumentRule("MATCH VLOOKUP", [2, 3], _SEVERAL_VALUES),
    ArgumentRule("COUNTIF COUNTIFS SUMIF", _EVERY_SECOND_ARGUMENT, _SEVERAL_VALUES),
    ArgumentRule("COUNTIF COUNTIFS SUMIF", _EVERY_SECOND_ARGUMENT, _ERROR_CRITERION),
    ArgumentRule("VALUE", [0], _FORMATTED_NUMBER),
    ArgumentRule("CHAR", [0], _NOT_ASCII),
    ArgumentRule("CELL", [0], _NOT_FORMAT),
)
"""The limits of the verification: arguments for which a verified function is not verified."""
