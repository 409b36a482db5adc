"""A parsed formula: a tree in which defined names are expanded, and each reference has its sheet.

The tree records only the parentheses of a formula. Operators stay in a flat list with their
operands, because the engine, which gets the formula back as text, applies their precedence.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from orbstat_xl.sheet.declaration import Function
from orbstat_xl.xlsx.references import CellKey, Reference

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


@dataclass(slots=True)
class ParsedFormula:
    """The expression of a cell's formula, and the facts that were noted while it was parsed."""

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


def expression_text(
    expression: Expression,
    text_of_call: Callable[[AddinCall], str],
    own_sheet: str = "",
    with_at_signs: bool = False,
) -> str:
    """Return an expression as the text of a formula, with `text_of_call` for each add-in call.

    References to `own_sheet` are written without its name, which the engine reads faster. The
    operator of implicit intersection is written only if `with_at_signs` is set.
    """
    pieces: list[str] = []

    def add(nodes: Expression) -> None:
        for node in nodes:
            if isinstance(node, str):
                pieces.append(node)
            elif isinstance(node, Group):
                is_left_out = node.name == IMPLICIT_INTERSECTION and not with_at_signs
                pieces.append("(" if is_left_out else node.opening)
                for index, argument in enumerate(node.arguments):
                    if index:
                        pieces.append(",")
                    add(argument)
                pieces.append(")")
            elif isinstance(node, Reference):
                pieces.append(str(node.block if node.sheet == own_sheet else node))
            else:
                pieces.append(text_of_call(node))

    add(expression)
    return "".join(pieces)
