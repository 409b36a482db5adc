"""Reading a cell's formula into a tree."""

import functools
import re
from collections.abc import Iterator
from typing import NamedTuple

from orbstat_xl.errors import suggestion
from orbstat_xl.recalc import surroundings
from orbstat_xl.recalc.intersection import intersect, may_need_array_entry
from orbstat_xl.recalc.tree import (
    DEFINED_NAME,
    RANDOM,
    Call,
    Group,
    Nodes,
    Obstacle,
    Translation,
    only,
)
from orbstat_xl.sheet.registry import FUNCTIONS
from orbstat_xl.xlsx.references import (
    TOKEN,
    Area,
    Place,
    Reference,
    is_cells,
    moved,
    quoted,
    unquoted,
)
from orbstat_xl.xlsx.spelling import called_name
from orbstat_xl.xlsx.workbook import Formula, Workbook, Worksheet

_MOST_NAMES = 10_000
_SIGNS = tuple("+-*/^&=<>%:@")


class _Scope(NamedTuple):
    """What surrounds a part of a formula."""

    conditions: tuple[tuple[Nodes, bool], ...] = ()
    bindings: tuple[Nodes, ...] = ()
    """The arguments of LET so far: a variable, its value, and so on."""
    names: tuple[str, ...] = ()
    """The defined names that led here."""
    in_lambda: bool = False

    def closed(self, nodes: Nodes) -> Nodes:
        """The expression with the variables that it may need, so that it can stand alone."""
        for variable, value in zip(self.bindings[-2::-2], self.bindings[::-2], strict=True):
            if nodes == variable and only(value):
                nodes = value
        if self.bindings and nodes and not isinstance(only(nodes), Reference | Call):
            return [Group("LET", [*self.bindings, nodes], "_xlfn.LET(")]
        return nodes


def translate(book: Workbook, sheet: Worksheet, formula: Formula) -> Translation:
    """A formula's tree."""
    translator = _Translator(book, sheet, formula)
    try:
        return translator.finish()
    except (Obstacle, RecursionError) as fault:
        why = str(fault) if isinstance(fault, Obstacle) else "it is nested too deeply"
        called = (_plain_name(token[0]) for token in TOKEN.finditer(formula.text))
        calls_us = translator.made.calls_us or any(name in FUNCTIONS for name in called)
        return Translation(["#NAME?"], calls_us=calls_us, obstacle=why)


class _Translator:
    def __init__(self, book: Workbook, sheet: Worksheet, formula: Formula) -> None:
        self.book, self.sheet, self.formula = book, sheet, formula
        self.place: Place = formula.area[:2]
        self.made = Translation()
        self.variables: set[str] = set()
        self.names_followed, self.has_range = 0, False

    def finish(self) -> Translation:
        if self.formula.kind == "dataTable":
            raise Obstacle("it is a what-if data table")
        self.made.nodes = self._expression(self.formula.text, _Scope())
        if not self.formula.kind and (self.has_range or self.made.is_opaque):
            intersect(self.made.nodes, self.place)
            self.made.may_need_array_entry = any(map(may_need_array_entry, self.made.groups))
        if not self.book.settings.get("fullPrecision", True):
            raise Obstacle("the workbook rounds its results to the digits displayed")
        return self.made

    def _expression(self, text: str, scope: _Scope) -> Nodes:
        stream = TOKEN.finditer(f"{text})")
        arguments = self._arguments(stream, "", scope)
        if next(stream, None):
            raise Obstacle("its brackets do not match")
        return arguments[0] if len(arguments) == 1 else [Group("", arguments)]

    def _arguments(self, stream: Iterator[re.Match[str]], name: str, scope: _Scope) -> list[Nodes]:
        """The expressions between the commas, as far as the closing bracket."""
        arguments: list[Nodes] = [[]]
        inner, after_space = scope._replace(in_lambda=True) if name == "LAMBDA" else scope, False
        for token in stream:
            text, nodes = token[0], arguments[-1]
            if text == ")":
                return arguments
            if text == ",":
                inner = self._next_scope(name, arguments, scope, inner)
                arguments.append([])
            elif text in _SIGNS:
                nodes.append(text)
                self.made.is_opaque |= text == ":"
            elif not text.isspace():
                declares = not nodes and name in ("LET", "LAMBDA")
                new = self._nodes(token, stream, inner, declares)
                if after_space and nodes and nodes[-1] not in _SIGNS:
                    nodes.append(" ")  # which gives the cells that two ranges share
                nodes += new
                self.has_range |= isinstance(new[0], Reference) and new[0].area.size > 1
            after_space = text.isspace()
        raise Obstacle("its brackets do not match")

    def _next_scope(self, name: str, done: list[Nodes], outer: _Scope, last: _Scope) -> _Scope:
        if name == "IF" and not self.made.uses(*RANDOM):
            condition = outer.closed(done[0]), len(done) == 1
            return outer._replace(conditions=(*outer.conditions, condition))
        if name == "LET" and len(done) % 2 == 0:
            return outer._replace(bindings=(*outer.bindings, *done))
        return last

    def _nodes(
        self, token: re.Match[str], stream: Iterator[re.Match[str]], scope: _Scope, declares: bool
    ) -> Nodes:
        if token[0] == "(":
            return [Group("", self._arguments(stream, "", scope))]
        if token.lastgroup is None:
            return [token[0]]
        if token["opens"]:
            return self._call(token, stream, scope)
        owner = unquoted(token["sheet"] or "")
        if "[" in owner and owner != "[0]":
            raise Obstacle("it refers to another workbook")
        if token["error"]:
            return [token["error"].upper()]
        if is_cells(token):
            found = self._references(owner, Area.parse(token["cells"]))
            return self._built_in(Group("ANCHORARRAY", [found])) if token["spill"] else found
        if token["columns"]:
            return self._table(token["table"], token["columns"])
        return self._word(owner, token["word"] or token["cells"], scope, declares, token)

    def _word(
        self, owner: str, word: str, scope: _Scope, declares: bool, token: re.Match[str]
    ) -> Nodes:
        lower = word.lower()
        if lower in ("true", "false") or lower in self.variables or lower.startswith("_xlpm."):
            return [lower]
        if lower.startswith("_xlop."):  # an optional parameter
            return [f"[_xlpm.{lower[6:]}]"]
        if named := self._named(owner, word, scope):
            return named
        if lower in self.book.tables:
            return self._table(word, "[]")
        if declares and token.string[token.end() :].lstrip().startswith(","):
            self.variables.add(lower)
            return [lower]
        if lower.startswith("_xleta."):  # a function given by name, as in BYROW(A1:B2, SUM)
            return [word]
        defined = (name.spelling for name in self.book.names.values())
        self.made.undefined = f"name {word} is not defined.{suggestion(word, defined)}"
        return ["#NAME?"]

    def _named(self, owner: str, word: str, scope: _Scope) -> Nodes:
        """A defined name's formula, or nothing if there is no such name."""
        if not (definition := self.book.definition(owner or self.sheet.name, word)):
            return []
        if not _is_relative(definition) and (cells := self.book.reference(definition)):
            return [cells]
        self.names_followed += 1
        if definition in scope.names and scope.in_lambda:
            self.made.is_opaque = True  # which gives the engine all the names
            return [word]
        if definition in scope.names or self.names_followed > _MOST_NAMES:
            raise Obstacle(f"the name {word} cannot be followed")
        inner = _Scope(scope.conditions, names=(*scope.names, definition))
        nodes = self._expression(_seen_from(definition, self.place), inner)
        return nodes if isinstance(only(nodes), Reference) else [Group(DEFINED_NAME, [nodes])]

    def _references(self, owner: str, area: Area) -> Nodes:
        ends = (owner or self.sheet.name).lower().split(":")
        if not all(end in self.book.sheets for end in ends):
            raise Obstacle(f"there is no sheet {owner}")
        if len(ends) == 1:
            return [Reference(self.book.sheets[ends[0]].name, area)]
        self.made.is_opaque = True
        return [f"{quoted(owner)}!{area}"]

    def _table(self, name: str, columns: str) -> Nodes:
        here = Reference(self.sheet.name, Area.at(self.place))
        around = (x for x in self.book.tables.values() if here.meets(Reference(x.sheet, x.area)))
        table = self.book.tables.get(name.lower()) if name else next(around, None)
        if table is None:
            raise Obstacle(f"there is no table {name}".strip())
        missing = "#VALUE!" if re.search("(?i)@|#this row", columns) else "#REF!"
        return [table.part(columns, self.place[0]) or missing]

    def _call(self, token: re.Match[str], stream: Iterator[re.Match[str]], scope: _Scope) -> Nodes:
        name, word = _plain_name(token[0]), token["word"]
        arguments = self._arguments(stream, name, scope)
        if name in FUNCTIONS:
            return self._own_call(name, arguments, scope)
        if word.lower() in self.variables or word.lower().startswith("_xlpm."):
            return [word.lower(), Group(DEFINED_NAME, arguments)]
        owner = unquoted(token["sheet"] or "")
        if "LAMBDA(" in self.book.definition(owner or self.sheet.name, word).upper():
            return [*self._named(owner, word, scope), Group(DEFINED_NAME, arguments)]
        if owner:
            raise Obstacle(f"it calls {name}, a macro of another file")
        return self._built_in(Group(name, arguments, f"{word}("))

    def _built_in(self, group: Group) -> Nodes:
        if known := surroundings.answer(self.book, self.sheet, self.formula, group):
            return known
        self.made.is_opaque |= surroundings.reads_unnamed_cells(group)
        group.arguments = surroundings.reworded(self.book, self.sheet, group)
        self.made.groups.append(group)
        return [group]

    def _own_call(self, name: str, arguments: list[Nodes], scope: _Scope) -> Nodes:
        self.made.calls_us = True
        if scope.in_lambda:
            raise Obstacle(f"it calls {name} inside a LAMBDA")
        if scope.bindings and self.made.uses(*RANDOM):  # its arguments would draw other numbers
            raise Obstacle(f"it calls {name} inside a LET that has random numbers")
        given = [] if arguments == [[]] else [scope.closed(each) for each in arguments]
        call = Call(FUNCTIONS[name], (self.sheet.name, self.place), given, scope.conditions)
        self.made.calls.append(call)
        return [call]


@functools.cache
def _plain_name(opening: str) -> str:
    return (called_name(opening) or "").removeprefix("_XLWS.")


def _seen_from(definition: str, place: Place) -> str:
    """A relative reference in a name is stored as seen from A1."""
    return moved(definition, (1, 1), place) if _is_relative(definition) else definition


@functools.lru_cache(maxsize=4096)
def _is_relative(definition: str) -> bool:
    return moved(definition, (1, 1), (2, 2)) != definition
