"""Excel's implicit intersection, applied to the expression of an ordinary formula.

Where an ordinary formula needs one value but has a range, Excel takes the cell of that range in
the formula's own row or column. The built-in engine wrongly applies this rule to arrays too, and
gives 2 for SUM({1,2,3}*2). So the rule is applied here, and the engine gets only array formulas.
"""

from orbstat_xl.recalc.expression import (
    IMPLICIT_INTERSECTION,
    AddinCall,
    Expression,
    Group,
    single_node,
    walk,
)
from orbstat_xl.recalc.signatures import (
    ARRAY,
    ONE_VALUE,
    PASSED_ON,
    WHOLE_RANGE,
    arguments_with_letters,
)
from orbstat_xl.xlsx.references import Reference, RowColumn

_RANGE_OPERATORS = (":", " ")
"""The operators that make one range out of two."""
_ALWAYS_MAY_RETURN_A_RANGE = ("INDIRECT", "OFFSET", "XLOOKUP")


def apply_intersection(
    expression: Expression, position: RowColumn, wanted: str = ONE_VALUE
) -> None:
    """Replace each range that stands where one value is needed by its cell in line with `position`.

    The expression is changed in place. `wanted` is the letter of a signature that says what is
    needed of the whole expression.
    """
    if wanted == ARRAY:
        return
    has_range_operator = False
    for node in expression:
        if isinstance(node, str) and node in _RANGE_OPERATORS:
            has_range_operator = True
        elif isinstance(node, str):
            wanted = ONE_VALUE  # Any other operator takes single values.
    for index, node in enumerate(expression):
        if isinstance(node, str) or (isinstance(node, Reference) and node.block.size == 1):
            continue
        is_joined = has_range_operator and _is_beside_range_operator(expression, index)
        wanted_here = WHOLE_RANGE if is_joined else wanted
        if not isinstance(node, Reference):
            expression[index] = _intersected_call(node, position, wanted_here)
        elif wanted_here != WHOLE_RANGE:
            in_line_with = position if wanted_here == ONE_VALUE else node.block.top_left
            expression[index] = cell_in_line(node, in_line_with)
    is_one_joined_range = len(expression) == 3 and expression[1] in _RANGE_OPERATORS
    if wanted == ONE_VALUE and is_one_joined_range:
        expression[:] = [_with_at_sign(list(expression))]


def cell_in_line(cells: Reference, position: RowColumn) -> Reference | str:
    """Return the cell of a range in the row or the column of `position`, or else "#VALUE!"."""
    top, left, bottom, right = cells.block
    row = top if top == bottom else position[0]
    column = left if left == right else position[1]
    if top <= row <= bottom and left <= column <= right:
        return Reference.to_cell((cells.sheet, (row, column)))
    return "#VALUE!"


def may_need_array_entry(sumproduct: Group) -> bool:
    """Return whether a call of SUMPRODUCT holds an IF or an IFERROR that tests a range.

    In an ordinary formula such as SUMPRODUCT(IF(A1:A9>0,1,0)), Excel intersects the range, but
    Calc does not. So it is not known which result the author meant.
    """
    return any(
        _has_range_for_one_value(node.arguments[0])
        for node in walk([sumproduct])
        if isinstance(node, Group) and node.name in ("IF", "IFERROR")
    )


def _is_beside_range_operator(expression: Expression, index: int) -> bool:
    neighbours = expression[max(index - 1, 0) : index + 2]
    return any(node in _RANGE_OPERATORS for node in neighbours)


def _intersected_call(
    call: Group | AddinCall, position: RowColumn, wanted: str
) -> Group | AddinCall:
    """Apply implicit intersection to a call's arguments, and to its result if that is a range."""
    for letter, argument in arguments_with_letters(call):
        apply_intersection(argument, position, wanted if letter == PASSED_ON else letter)
    if wanted == ONE_VALUE and _may_return_range(call):
        return _with_at_sign([call])
    return call


def _with_at_sign(expression: Expression) -> Group:
    """Return an expression under the operator @, for a range that is known only when it is run."""
    return Group(IMPLICIT_INTERSECTION, [expression], "_xlfn.SINGLE(")


def _may_return_range(call: Group | AddinCall) -> bool:
    node = single_node([call])
    if not isinstance(node, Group):
        return False
    if node.name == "INDEX":
        return isinstance(single_node(node.arguments[0]), Reference)
    return node.name in _ALWAYS_MAY_RETURN_A_RANGE


def _has_range_for_one_value(expression: Expression) -> bool:
    """Return whether an expression has a range that no function inside it takes as a whole."""
    for node in expression:
        if isinstance(node, Reference) and node.block.size > 1:
            return True
        if isinstance(node, Group) and any(
            letter in (ONE_VALUE, PASSED_ON) and _has_range_for_one_value(argument)
            for letter, argument in arguments_with_letters(node)
        ):
            return True
    return False
