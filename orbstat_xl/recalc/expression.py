"""A parsed formula: a tree in which defined names are expanded, and each reference has its sheet.

The tree records only the parentheses of a formula. Operators stay in a flat list with their
operands, because the engine, which gets the formula back as text, applies their precedence.

The cells of a formula that is filled down may share one tree. That tree is written for the first
of those cells, and its `RelativeReference` and `OwnRow` nodes must be moved for each of the others.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from orbstat_xl.sheet.declaration import Function
from orbstat_xl.xlsx.references import CellBlock, CellKey, Reference

Node: TypeAlias = "str | Reference | Group | AddinCall"
"""A part of a formula. A string is a constant, an operator, or a variable of LET or LAMBDA."""
Expression: TypeAlias = "list[Node]"
"""A whole formula, or one argument of a function: operands and operators, from left to right."""

RANDOM_FUNCTIONS = ("RAND", "RANDBETWEEN", "RANDARRAY")

PARENTHESES = ""
"""The name of a Group that is only a pair of parentheses."""
DEFINED_NAME = "NAME"
"""The name of a Group that encloses the formula of a defined name."""
IMPLICIT_INTERSECTION = "@"
"""The name of a Group that stands for Excel's operator @, which picks one cell of a range."""
_ENCLOSURES = (PARENTHESES, DEFINED_NAME)


class NotCalculable(Exception):
    """A formula cannot be calculated without a spreadsheet program. The message says why."""


class RelativeReference(Reference):
    """A reference whose rows have no $, so that it moves when its formula is filled down."""

    __slots__ = ()

    def moved(self, rows_down: int) -> Reference:
        """Return the range that this reference names in a copy so many rows further down."""
        top, left, bottom, right = self.block
        return Reference(self.sheet, CellBlock(top + rows_down, left, bottom + rows_down, right))


class OwnRow(str):
    """The number of a formula's own row, which stands in place of a call of ROW()."""

    __slots__ = ()


@dataclass(eq=False, slots=True)
class Group:
    """A call of one of Excel's own functions, or another part of a formula in parentheses."""

    name: str
    """The function in capitals, or PARENTHESES, DEFINED_NAME or IMPLICIT_INTERSECTION."""
    arguments: list[Expression]
    opening: str = "("
    """The text up to the opening parenthesis, with any prefix, such as "_xlfn.LET("."""


class BranchCondition(NamedTuple):
    """The condition under which Excel calculates one branch of an IF or of an IFERROR."""

    test: Expression
    outcome: bool
    """The value of the test that leads to this branch."""


@dataclass(eq=False, slots=True)
class AddinCall:
    """A call of one of our functions, which the engine cannot calculate."""

    function: Function
    cell: CellKey
    """The cell whose formula holds the call."""
    arguments: list[Expression]
    conditions: tuple[BranchCondition, ...] = ()
    """The call is needed only if all these hold."""


@dataclass(eq=False, slots=True)
class ParsedFormula:
    """The expression of a cell's formula, and the facts that were noted while it was parsed."""

    row: int
    """The row of the cell for which the expression is written."""
    expression: Expression = field(default_factory=list)
    addin_calls: list[AddinCall] = field(default_factory=list)
    needs_addin: bool = False
    """Whether it calls our functions. It may, with no `addin_calls`, if it is not calculable."""
    excel_calls: dict[str, list[Group]] = field(default_factory=dict)
    """Its calls of Excel's own functions, by the function's name."""
    is_indirect: bool = False
    """Whether it may read cells that its text does not name, as INDIRECT and OFFSET do."""
    may_need_array_entry: bool = False
    """Whether its result in Excel depends on its being entered as an array formula."""
    undefined_name_message: str = ""
    """If it uses a name that is not defined: "name x is not defined.", with any suggestion."""
    why_not_calculable: str = ""
    is_tied_to_its_cell: bool = False
    """Whether a copy in another row may differ in more than its nodes that move with the row."""

    def rows_down_to(self, cell: CellKey) -> int:
        """Return by how many rows the expression must be moved for a cell that shares it."""
        _, (row, _) = cell
        return row - self.row

    def uses(self, *functions: str) -> bool:
        """Return whether the formula calls any of these functions of Excel."""
        return not self.excel_calls.keys().isdisjoint(functions)


def excel_call(name: str, *arguments: Expression) -> Group:
    """Return a call of one of Excel's functions, to be put into an expression."""
    return Group(name, list(arguments), f"{name}(")


def single_node(expression: Expression) -> "Node | None":
    """Return the node that makes up a whole expression, or None if there are several or none.

    Parentheses round the node, and a defined name that stands for it, are ignored.
    """
    if len(expression) != 1:
        return None
    [node] = expression
    if isinstance(node, Group) and node.name in _ENCLOSURES and len(node.arguments) == 1:
        return single_node(node.arguments[0]) or node
    return node


def walk(expression: Expression) -> Iterator[Node]:
    """Yield every node of an expression, except those inside the arguments of add-in calls."""
    for node in expression:
        yield node
        if isinstance(node, Group):
            for argument in node.arguments:
                yield from walk(argument)


def references_in(expression: Expression) -> Iterator[Reference]:
    """Yield the references of an expression, except those inside the arguments of add-in calls."""
    return (node for node in walk(expression) if isinstance(node, Reference))


def moves_with_row(node: Node) -> bool:
    """Return whether a node changes when its formula is filled down. Its arguments are ignored."""
    return isinstance(node, RelativeReference | OwnRow)
