"""The uses of Excel's functions for which the built-in engine has been verified.

Any other use is still calculated, but its cell is reported as unchecked, unless a result saved in
the file confirms it. So a fault of the engine that nobody has found yet cannot pass unmarked.

The list holds what the templates need. To add a function, first add its cases to
`tests/recalc/test_verified.py`, with expected values that do not come from the engine.
"""

import functools

from orbstat_xl.recalc.argument_rules import ArgumentKind, ArgumentRule
from orbstat_xl.recalc.expression import (
    IMPLICIT_INTERSECTION,
    Expression,
    Group,
    moves_with_row,
    single_node,
)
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

_PLAIN_NUMBER = f"^ *{NUMBER.pattern} *$"
_LAST_ASCII_CODE = 126


def _is_one_value(argument: Expression, state: CalculationState) -> bool:
    return is_single_value(argument)


def _is_ascii_code(argument: Expression, state: CalculationState) -> bool:
    """Return whether an argument is a whole number that is the code of an ASCII character."""
    node = single_node(argument)
    if not isinstance(node, str) or moves_with_row(node):
        return False
    return node.isdecimal() and int(node) <= _LAST_ASCII_CODE


def _is_cut_from_plain_numbers(argument: Expression, state: CalculationState) -> bool:
    """Return whether an argument is TRIM(MID(x, …)), where x is a cell with only plain numbers.

    The templates unpack thousands of numbers in this way, and a test of each would be slow.
    """
    match single_node(argument):
        case Group("TRIM", [[Group("MID", [source, *_])]]) if cells := _source_range(source):
            covering = state.values.cells_covering([cells])
            return all(_has_only_plain_numbers(state.values[cell]) for cell in covering)
    return False


def _source_range(expression: Expression) -> Reference | None:
    """Return the range that an expression is, or that it picks a cell from with INDEX.

    The result is None for any other expression, and for a range that moves when it is filled down.
    """
    node = single_node(expression)
    if isinstance(node, Group) and node.name in ("INDEX", IMPLICIT_INTERSECTION):
        return _source_range(node.arguments[0])
    return node if isinstance(node, Reference) and not moves_with_row(node) else None


@functools.lru_cache(maxsize=64)  # The same few long texts are asked about again and again.
def _has_only_plain_numbers(value: CellValue) -> bool:
    """Return whether a value has no digits in a text, other than in a list of plain numbers.

    In such a list, ORB_JOIN writes an error in parentheses, as in "1.5 (#N/A) 2".
    """
    if not isinstance(value, str) or not any(map(str.isdigit, value)):
        return True
    return all(NUMBER.fullmatch(word) or word.startswith("(#") for word in value.split())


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
_NOT_ASCII = ArgumentKind(
    f"of a code above {_LAST_ASCII_CODE}", f"1*({{0}})>{_LAST_ASCII_CODE}", _is_ascii_code
)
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
