"""Finding the calls of our functions in a formula, and explaining each with ORB_CHECK."""

from collections.abc import Sequence
from typing import NamedTuple

from orbstat_xl.hosts.actions.dialogue import Dialogue, SelectedCell
from orbstat_xl.sheet.reading.cells import error_code
from orbstat_xl.sheet.reading.messages import short_list
from orbstat_xl.sheet.registry import FUNCTIONS
from orbstat_xl.xlsx.spelling import called_name, tokens

_MAX_DIFFERENT_RESULTS = 5


class FormulaCall(NamedTuple):
    """A call of one of our functions, within a formula."""

    name: str
    arguments: tuple[str, ...]
    """The formula of each argument. One that is left out is empty."""


def calls_in(cell: SelectedCell) -> list[FormulaCall]:
    """Return each different call of our functions in a cell's formula, from left to right."""
    if not cell.formula.lstrip("{").startswith("="):
        return []
    pieces = _with_own_position(tokens(cell.formula), cell)
    calls = []
    for index, piece in enumerate(pieces):
        name = called_name(piece)
        if name and name in FUNCTIONS:
            calls.append(FormulaCall(name, _split_arguments(pieces[index + 1 :], cell.separator)))
    return list(dict.fromkeys(calls))


def explain(calls: Sequence[FormulaCall], dialogue: Dialogue) -> str:
    """Return a paragraph for each call: the reason for its error, or its warnings and notes."""
    paragraphs = []
    for call in calls:
        checks = dialogue.diagnose("ORB_CHECK", call.name, call.arguments)
        lines = [f"{call.name}:", *_check_lines(checks)]
        has_result = any(text == "OK" or text.startswith("Warning:") for text in checks)
        notes = dialogue.diagnose("ORB_NOTES", call.name, call.arguments) if has_result else []
        lines += [f"Note: {line}" for text in notes[:1] for line in text.splitlines()]
        paragraphs.append("\n".join(lines))
    return "\n\n".join(paragraphs)


def _with_own_position(pieces: Sequence[str], cell: SelectedCell) -> list[str]:
    """Return the tokens of a cell's formula, with ROW() and COLUMN() replaced by their values.

    The host evaluates the arguments outside the cell, where those two would mean something else.
    """
    values = {"ROW": cell.row, "COLUMN": cell.column}
    replaced = list(pieces)
    for index, piece in enumerate(pieces[:-1]):
        name = called_name(piece)
        if name and name in values and pieces[index + 1] == ")":
            replaced[index], replaced[index + 1] = values[name], ""
    return replaced


def _split_arguments(pieces: Sequence[str], separator: str) -> tuple[str, ...]:
    """Return the text of each argument of a call in a formula.

    `pieces` are the formula's tokens, from the one after the call's opening bracket. `separator` is
    the sign between arguments, a comma or a semicolon. It does not count inside a nested call or an
    array constant.
    """
    arguments, depth = [""], 0
    for piece in pieces:
        if depth == 0 and piece == ")":
            break
        if depth == 0 and piece == separator:
            arguments.append("")
            continue
        if piece.endswith("(") or piece == "{":
            depth += 1
        elif piece in (")", "}"):
            depth -= 1
        arguments[-1] += piece
    stripped = tuple(argument.strip() for argument in arguments)
    return () if stripped == ("",) else stripped


def _check_lines(results: Sequence[str]) -> list[str]:
    """Word ORB_CHECK's results. A call on a range has a result for each cell."""
    if not results or any(map(error_code, results)):
        return ["An input holds an error, or cannot be read: correct the cell that it comes from."]
    numbers_of: dict[str, list[str]] = {}
    for number, text in enumerate(results, 1):
        if text != "OK":
            numbers_of.setdefault(text, []).append(str(number))
    if not numbers_of:
        return ["The input is valid, and there is no warning."]
    if len(results) == 1:
        return results[0].splitlines()
    lines = [f"Result {short_list(numbers)}: {text}" for text, numbers in numbers_of.items()]
    if len(lines) > _MAX_DIFFERENT_RESULTS:
        more = len(lines) - _MAX_DIFFERENT_RESULTS
        lines[_MAX_DIFFERENT_RESULTS:] = [f"There are {more} more messages."]
    return lines
