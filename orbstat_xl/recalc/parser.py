"""Parsing a cell's formula into an expression, by recursive descent over its parentheses."""

import functools
import re
from typing import NamedTuple

from orbstat_xl.errors import suggestion
from orbstat_xl.recalc import info_functions
from orbstat_xl.recalc.expression import (
    DEFINED_NAME,
    PARENTHESES,
    RANDOM_FUNCTIONS,
    AddinCall,
    BranchCondition,
    Expression,
    Group,
    NotCalculable,
    ParsedFormula,
    RelativeReference,
    excel_call,
    moves_with_row,
    references_in,
    single_node,
    walk,
)
from orbstat_xl.recalc.implicit_intersection import apply_intersection, may_need_array_entry
from orbstat_xl.sheet.registry import FUNCTIONS
from orbstat_xl.xlsx.formula_tokens import (
    OPERATORS,
    FormulaToken,
    copy_formula,
    has_relative_row,
    tokenise,
)
from orbstat_xl.xlsx.references import CellBlock, Reference, quote_sheet
from orbstat_xl.xlsx.spelling import called_name
from orbstat_xl.xlsx.workbook import Formula, Workbook, Worksheet

_MAX_NAME_EXPANSIONS = 10_000
"""The limit for one formula. Names that each use another twice would expand exponentially."""

# The prefixes that a file puts before the words of LET and LAMBDA.
_VARIABLE_PREFIX = "_xlpm."
_OPTIONAL_PARAMETER_PREFIX = "_xlop."
_FUNCTION_VALUE_PREFIX = "_xleta."  # A function that is passed by name, as in BYROW(A1:B2, SUM).

_UNMATCHED_PARENTHESES = "its brackets do not match"


class _Scope(NamedTuple):
    """The IFs, LETs, LAMBDAs and defined names that enclose a part of a formula."""

    conditions: tuple[BranchCondition, ...] = ()
    bindings: tuple[tuple[Expression, Expression], ...] = ()
    """The variables that LET has declared so far, each with its value."""
    open_definitions: tuple[str, ...] = ()
    """The definitions of the defined names that are being expanded."""
    in_lambda: bool = False

    def standalone(self, expression: Expression) -> Expression:
        """Return an expression in a form that can be calculated outside its enclosing LETs."""
        for variable, value in reversed(self.bindings):
            if expression == variable and single_node(value):
                expression = value
        is_self_contained = isinstance(single_node(expression), Reference | AddinCall)
        if not self.bindings or not expression or is_self_contained:
            return expression
        declarations = [part for binding in self.bindings for part in binding]
        return [Group("LET", [*declarations, expression], "_xlfn.LET(")]


def parse_formula(book: Workbook, sheet: Worksheet, formula: Formula) -> ParsedFormula:
    """Parse the formula of a cell. If it cannot be calculated here, the result says why."""
    parser = _FormulaParser(book, sheet, formula)
    try:
        return parser.parse()
    except NotCalculable as obstacle:
        reason = str(obstacle)
    except RecursionError:
        reason = "it is nested too deeply"
    called = (_function_name(token.text) for token in tokenise(formula.text))
    needs_addin = parser.parsed.needs_addin or any(name in FUNCTIONS for name in called)
    return ParsedFormula(
        formula.block.top, ["#NAME?"], needs_addin=needs_addin, why_not_calculable=reason
    )


class _FormulaParser:
    """The parser of one formula.

    Its methods take the remaining tokens as a stack: a list whose last item is the next token.
    """

    def __init__(self, book: Workbook, sheet: Worksheet, formula: Formula) -> None:
        self.parsed = ParsedFormula(formula.block.top)
        self._book, self._sheet, self._formula = book, sheet, formula
        self._position = formula.block.top_left
        self._variables: set[str] = set()
        """The variables of LET and LAMBDA that were typed without the file's prefix."""
        self._name_expansions = 0
        self._has_range = False

    def parse(self) -> ParsedFormula:
        """Return the parsed formula, or raise NotCalculable."""
        parsed = self.parsed
        if self._formula.kind == "data table":
            raise NotCalculable("it is a what-if data table")
        parsed.expression = self._parse_text(self._formula.text, _Scope())
        if self._formula.kind == "ordinary" and (self._has_range or parsed.is_indirect):
            as_written = list(references_in(parsed.expression))
            apply_intersection(parsed.expression, self._position)
            parsed.is_tied_to_its_cell |= as_written != list(references_in(parsed.expression))
            sumproducts = parsed.excel_calls.get("SUMPRODUCT", ())
            parsed.may_need_array_entry = any(map(may_need_array_entry, sumproducts))
        if not self._book.options.get("fullPrecision", True):
            raise NotCalculable("the workbook rounds its results to the digits displayed")
        return parsed

    def _parse_text(self, text: str, scope: _Scope) -> Expression:
        """Parse a whole formula, or the definition of a name, as if it stood in parentheses."""
        tokens = tokenise(f"{text})")[::-1]
        arguments = self._parse_arguments(tokens, PARENTHESES, scope)
        if tokens:
            raise NotCalculable(_UNMATCHED_PARENTHESES)
        return arguments[0] if len(arguments) == 1 else [Group(PARENTHESES, arguments)]

    def _parse_arguments(
        self, tokens: list[FormulaToken], function: str, outer_scope: _Scope
    ) -> list[Expression]:
        """Parse the comma-separated arguments of a function, and its closing parenthesis."""
        scope = outer_scope._replace(in_lambda=True) if function == "LAMBDA" else outer_scope
        argument: Expression = []
        arguments = [argument]
        while tokens:
            token = tokens.pop()
            text = token.text
            if token.kind == "space":
                if _is_intersection_operator(argument, tokens):
                    argument.append(" ")
            elif token.kind != "plain":
                starts_declaration = not argument and function in ("LET", "LAMBDA")
                argument += self._parse_operand(token, tokens, scope, starts_declaration)
            elif text == ")":
                return arguments
            elif text == ",":
                scope = self._scope_of_next_argument(function, arguments, outer_scope) or scope
                argument = []
                arguments.append(argument)
            elif text == "(":
                inside = self._parse_arguments(tokens, PARENTHESES, scope)
                argument.append(Group(PARENTHESES, inside))
            else:
                argument.append(text)
                if text == ":":  # It joins two calculated ends, as in A1:INDEX(A:A,5).
                    self.parsed.is_indirect = True
        raise NotCalculable(_UNMATCHED_PARENTHESES)

    def _scope_of_next_argument(
        self, function: str, arguments: list[Expression], outer_scope: _Scope
    ) -> _Scope | None:
        """Return the scope that follows these arguments of a call, or None if it is unchanged."""
        # A test with random numbers would have another outcome when it is calculated again.
        if function == "IF" and not self.parsed.uses(*RANDOM_FUNCTIONS):
            condition = BranchCondition(outer_scope.standalone(arguments[0]), len(arguments) == 1)
            return outer_scope._replace(conditions=(*outer_scope.conditions, condition))
        # The templates repeat a call with cleaned arguments, for a host that refuses the first.
        if function == "IFERROR" and isinstance(first := single_node(arguments[0]), AddinCall):
            condition = BranchCondition([excel_call("ISERROR", [first])], True)
            return outer_scope._replace(conditions=(*outer_scope.conditions, condition))
        if function == "LET" and len(arguments) % 2 == 0:
            declared = zip(arguments[::2], arguments[1::2], strict=True)
            return outer_scope._replace(bindings=(*outer_scope.bindings, *declared))
        return None

    def _parse_operand(
        self, token: FormulaToken, tokens: list[FormulaToken], scope: _Scope, may_declare: bool
    ) -> Expression:
        """Parse a call, a reference, a name or an error value, which begins with `token`.

        `may_declare` says that the token stands where LET or LAMBDA can declare a variable.
        """
        if token.kind == "function":
            return self._parse_call(token, tokens, scope)
        if token.is_in_other_workbook:
            raise NotCalculable("it refers to another workbook")
        if token.kind == "error":
            return [token.body.upper()]
        if token.kind == "name":
            return self._resolve_name(token, scope, may_declare and _comma_follows(tokens))
        if token.kind == "table":
            return self._resolve_table(token.body, token.suffix)
        cells = self._resolve_cells(token.sheet, token.body)
        is_spill = token.suffix == "#"
        return self._excel_call(Group("ANCHORARRAY", [cells])) if is_spill else cells

    def _resolve_name(self, token: FormulaToken, scope: _Scope, is_declaration: bool) -> Expression:
        """Return what a name stands for: a logical value, a variable, a formula or a table."""
        name, lower_name = token.body, token.body.lower()
        if lower_name in ("true", "false") or self._is_variable(name):
            return [lower_name]
        if lower_name.startswith(_OPTIONAL_PARAMETER_PREFIX):
            return [f"[{_VARIABLE_PREFIX}{lower_name.removeprefix(_OPTIONAL_PARAMETER_PREFIX)}]"]
        if definition := self._definition(token):
            return self._expand_name(name, definition, scope)
        if lower_name in self._book.tables:
            return self._resolve_table(name, "[]")
        if is_declaration:
            self._variables.add(lower_name)
            return [lower_name]
        if lower_name.startswith(_FUNCTION_VALUE_PREFIX):
            return [name]
        advice = suggestion(name, (defined.name for defined in self._book.names.values()))
        self.parsed.undefined_name_message = f"name {name} is not defined.{advice}"
        return ["#NAME?"]

    def _is_variable(self, name: str) -> bool:
        return name.lower() in self._variables or name.lower().startswith(_VARIABLE_PREFIX)

    def _definition(self, token: FormulaToken) -> str:
        """Return the formula of the defined name that a token spells, or "" if there is none."""
        return self._book.definition(token.sheet or self._sheet.name, token.body)

    def _expand_name(self, name: str, definition: str, scope: _Scope) -> Expression:
        """Return the parsed definition of a defined name, as seen from this formula's cell."""
        is_relative = _has_relative_references(definition)
        if not is_relative and (cells := self._book.reference(definition)):
            return self._noted(cells)
        self._name_expansions += 1
        is_recursive = definition in scope.open_definitions
        if is_recursive and scope.in_lambda:
            # The engine then gets all names, and does the recursion.
            self.parsed.is_indirect = True
            return [name]
        if is_recursive or self._name_expansions > _MAX_NAME_EXPANSIONS:
            raise NotCalculable(f"the name {name} cannot be followed")
        self.parsed.is_tied_to_its_cell |= is_relative
        # A file stores the relative references of a name as they are seen from A1.
        text = copy_formula(definition, (1, 1), self._position) if is_relative else definition
        inner = _Scope(scope.conditions, open_definitions=(*scope.open_definitions, definition))
        expression = self._parse_text(text, inner)
        if isinstance(single_node(expression), Reference):
            return expression
        return [Group(DEFINED_NAME, [expression])]

    def _resolve_cells(self, sheets: str, address: str) -> Expression:
        """Return the reference to an address on a sheet, or its text if `sheets` is First:Last."""
        block = CellBlock.parse(address)
        if sheets and any(name not in self._book.sheets for name in sheets.lower().split(":")):
            raise NotCalculable(f"there is no sheet {sheets}")
        if ":" in sheets:
            self.parsed.is_indirect = True
            return [f"{quote_sheet(sheets)}!{block}"]
        sheet = self._book.sheet(sheets) if sheets else self._sheet
        ends_move = list(map(has_relative_row, address.split(":")))
        if all(ends_move):
            return self._noted(RelativeReference(sheet.name, block))
        self.parsed.is_tied_to_its_cell |= any(ends_move)  # A$1:A5 grows as it is filled down.
        return self._noted(Reference(sheet.name, block))

    def _resolve_table(self, name: str, brackets: str) -> Expression:
        """Return the cells of a structured reference. With no name, it is to the cell's table."""
        self.parsed.is_tied_to_its_cell = True
        if name:
            table = self._book.tables.get(name.lower())
        else:
            here = Reference.to_cell((self._sheet.name, self._position))
            tables = self._book.tables.values()
            table = next((t for t in tables if here.overlaps(Reference(t.sheet, t.block))), None)
        if table is None:
            raise NotCalculable(f"there is no table {name}".strip())
        if cells := table.resolve(brackets, self._formula.block.top):
            return self._noted(cells)
        return ["#VALUE!" if re.search("(?i)@|#this row", brackets) else "#REF!"]

    def _noted(self, cells: Reference) -> Expression:
        """Return a reference as an expression, and note whether the formula now has a range."""
        if cells.block.size > 1:
            self._has_range = True
        return [cells]

    def _parse_call(
        self, token: FormulaToken, tokens: list[FormulaToken], scope: _Scope
    ) -> Expression:
        """Parse a call of one of our functions, of a LAMBDA, or of one of Excel's functions."""
        name = _function_name(token.text)
        arguments = self._parse_arguments(tokens, name, scope)
        if name in FUNCTIONS:
            return [self._addin_call(name, arguments, scope)]
        if self._is_variable(token.body):
            return [token.body.lower(), Group(DEFINED_NAME, arguments)]
        definition = self._definition(token)
        if "LAMBDA(" in definition.upper():
            return [
                *self._expand_name(token.body, definition, scope),
                Group(DEFINED_NAME, arguments),
            ]
        if token.sheet:
            raise NotCalculable(f"it calls {name}, a macro of another file")
        return self._excel_call(Group(name, arguments, token.text))

    def _excel_call(self, call: Group) -> Expression:
        """Return a call of Excel's function as the engine needs it, or its known result."""
        if result := info_functions.known_result(self._book, self._sheet, self._formula, call):
            reads_position = call.name == "SINGLE" or any(map(moves_with_row, walk([call])))
            self.parsed.is_tied_to_its_cell |= reads_position
            return self._noted(result) if isinstance(result, Reference) else [result]
        if info_functions.reads_unnamed_cells(call):
            self.parsed.is_indirect = True
        call.arguments = info_functions.arguments_for_engine(self._book, self._sheet, call)
        self.parsed.excel_calls.setdefault(call.name, []).append(call)
        return [call]

    def _addin_call(self, name: str, arguments: list[Expression], scope: _Scope) -> AddinCall:
        """Record a call of one of our functions, with arguments that can be calculated alone."""
        self.parsed.needs_addin = True
        if scope.in_lambda:
            raise NotCalculable(f"it calls {name} inside a LAMBDA")
        # Each argument gets its own copy of the LET, and so would draw other random numbers.
        if scope.bindings and self.parsed.uses(*RANDOM_FUNCTIONS):
            raise NotCalculable(f"it calls {name} inside a LET that has random numbers")
        standalone = [] if arguments == [[]] else list(map(scope.standalone, arguments))
        cell = self._sheet.name, self._position
        call = AddinCall(FUNCTIONS[name], cell, standalone, scope.conditions)
        self.parsed.addin_calls.append(call)
        return call


def _is_intersection_operator(before: Expression, tokens: list[FormulaToken]) -> bool:
    """Return whether a space stands between two operands, where it gives their common cells."""
    if not before or not tokens:
        return False
    follows_operator = isinstance(before[-1], str) and before[-1] in OPERATORS
    next_text = tokens[-1].text
    return not follows_operator and next_text not in OPERATORS and next_text not in (",", ")")


def _comma_follows(tokens: list[FormulaToken]) -> bool:
    """Return whether the next token on the stack, apart from white space, is a comma."""
    return next((token.text for token in reversed(tokens) if token.kind != "space"), "") == ","


@functools.cache
def _function_name(token_text: str) -> str:
    """Return the function that a token calls, in capitals and with no prefix, or else ""."""
    return (called_name(token_text) or "").removeprefix("_XLWS.")


@functools.lru_cache(maxsize=4096)
def _has_relative_references(formula: str) -> bool:
    return copy_formula(formula, (1, 1), (2, 2)) != formula
