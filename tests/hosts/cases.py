"""Calls that every host must answer as the direct call does, made from each declaration."""

import pytest

from orbstat_xl import udfs
from orbstat_xl.sheet.declaration import literal
from orbstat_xl.sheet.reading.cells import error_code
from orbstat_xl.sheet.registry import FUNCTIONS
from orbstat_xl.sheet.tables import TableArgument

SKIPPED = object()
every_function = pytest.mark.parametrize("function", FUNCTIONS.values(), ids=FUNCTIONS)


def calls(function):
    """Lists of arguments. None is a blank cell, and a list of rows is a range."""
    given = [SKIPPED if value is None else value for value in function.example.arguments]
    yield given
    yield given + [[[None]]] * (len(function.arguments) - len(given))
    if given:
        yield [[["#N/A"]], *given[1:]]
        yield [*given[:-1], [["#DIV/0!"]]]
        yield [[[None]], *given[1:]]
    kinds = function.arguments
    singles = [at for at, x in enumerate(given) if not isinstance(x, list) and x is not SKIPPED]
    for at in [at for at in singles if not isinstance(kinds[at], TableArgument)][:1]:
        good = given[at]
        for block in ([[good, good]], [[good], ["?"]], [[good, None], ["#REF!", good]]):
            yield [*given[:at], block, *given[at + 1 :]]


def _batches():
    """The default run takes each example, and every call of the first function of each mode."""
    modes, rest = set(), []
    for name, function in FUNCTIONS.items():
        example, *others = ((function, arguments) for arguments in calls(function))
        is_first = function.mode not in modes
        modes.add(function.mode)
        rest += [] if is_first else others
        yield pytest.param([example, *others] if is_first else [example], id=name)
    yield pytest.param(rest, id="the rest", marks=pytest.mark.slow)


every_batch = pytest.mark.parametrize("batch", list(_batches()))


def direct(function, arguments):
    """The direct call's result, with each refusal as ("error", code)."""

    def cell(value):
        return ("error", code) if (code := error_code(value)) else value

    result = getattr(udfs, function.name)(*(None if x is SKIPPED else x for x in arguments))
    return [list(map(cell, row)) for row in result] if isinstance(result, list) else cell(result)


def lay_out(arguments, put, spell, quote=literal):
    """Write each range with `put(row, column, value)`, and give the text of the arguments."""
    texts, top = [], 1
    for value in arguments:
        if isinstance(value, list):
            for row, cells in enumerate(value, top):
                for column, cell in enumerate(cells, 1):
                    put(row, column, cell)
            texts.append(spell(f"A{top}:{chr(64 + len(value[0]))}{top + len(value) - 1}"))
            top += len(value)
        elif isinstance(value, str):
            texts.append(quote(value))
        else:
            texts.append("" if value is SKIPPED else repr(value))
    return texts
