"""A formula as a tree, in which every name has been followed and every reference has its sheet."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import TypeAlias

from orbstat_xl.sheet.declaration import Function
from orbstat_xl.xlsx.references import Key, Reference

Nodes: TypeAlias = "list[str | Reference | Group | Call]"
"""An expression. Its strings are constants, signs and the variables of LET and LAMBDA."""

RANDOM = ("RAND", "RANDBETWEEN", "RANDARRAY")
DEFINED_NAME = "NAME"
"""The name of the brackets that stand round a defined name's formula."""


class Obstacle(Exception):
    """The formula cannot be calculated here. The message says why."""


@dataclass(eq=False, slots=True)
class Group:
    """A call of one of Excel's functions, or mere brackets if it has no name."""

    name: str
    arguments: list[Nodes]
    opening: str = "("
    """As the file spells it, with any prefix."""


@dataclass(eq=False, slots=True)
class Call:
    """A call of one of our functions."""

    function: Function
    cell: Key
    arguments: list[Nodes]
    conditions: tuple[tuple[Nodes, bool], ...] = ()
    """The tests of the IFs that it stands in, each with the outcome that leads here."""


@dataclass(slots=True)
class Translation:
    """A cell's formula, and what was noticed about it."""

    nodes: Nodes = field(default_factory=list)
    calls: list[Call] = field(default_factory=list)
    calls_us: bool = False
    """Whether it calls our functions, even if an obstacle has left it with no `calls`."""
    groups: list[Group] = field(default_factory=list)
    """Its calls of Excel's functions."""
    is_opaque: bool = False
    """Whether it may read cells that its text does not name, as INDIRECT does."""
    may_need_array_entry: bool = False
    undefined: str = ""
    """What to say of a name in it that is not defined."""
    obstacle: str = ""
    """Why it cannot be calculated."""

    def uses(self, *names: str) -> bool:
        """Whether it calls any of these functions of Excel's."""
        return any(group.name in names for group in self.groups)


def only(nodes: Nodes) -> "str | Reference | Group | Call | None":
    """The one thing that an expression consists of, whatever brackets stand round it."""
    if len(nodes) != 1:
        return None
    node = nodes[0]
    if isinstance(node, Group) and node.name in ("", DEFINED_NAME) and len(node.arguments) == 1:
        return only(node.arguments[0]) or node
    return node


def walk(nodes: Nodes) -> Iterator["str | Reference | Group | Call"]:
    """Every node, but for those inside our calls."""
    for node in nodes:
        yield node
        if isinstance(node, Group):
            for argument in node.arguments:
                yield from walk(argument)


def spelt(nodes: Nodes, result_of: Callable[[Call], str], singles: bool = False) -> str:
    """The text for the engine. Excel's @, or SINGLE, is left out unless `singles` is set."""
    pieces = []
    for node in nodes:
        if isinstance(node, Group):
            inside = ",".join([spelt(each, result_of, singles) for each in node.arguments])
            pieces.append(f"{node.opening if singles or node.name != '@' else '('}{inside})")
        else:
            pieces.append(result_of(node) if isinstance(node, Call) else str(node))
    return "".join(pieces)
