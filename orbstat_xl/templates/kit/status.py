"""The formulas behind a status cell.

A status is "OK", or one or more warnings, or the message for the first error. It is built as a
chain of working cells. Each takes the text so far, and applies one more test unless that text is
already an error. A "check" is formula text that gives "OK", "Warning: …" or an error message.

A limit or a power only changes how the result of a search is scaled or judged. A status can test
such inputs last. The searches then depend on the first part of the chain alone, so a spreadsheet
does not repeat them when one of those inputs is edited.
"""

from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

from orbstat_xl.sheet.reading.messages import UNUSED_INPUT_PREFIX
from orbstat_xl.templates.kit.book import Book
from orbstat_xl.templates.kit.formulas import NEW_LINE, quoted, reworded
from orbstat_xl.templates.kit.inputs import Input
from orbstat_xl.templates.kit.messages import merged_lines
from orbstat_xl.templates.kit.verdict import CHECK_INPUT

NOT_CALCULATED = "This cannot be calculated: check that orbstat_xl is installed and enabled."


class Status(NamedTuple):
    """A status cell, and the cells through which other formulas depend on it."""

    name: str
    """The defined name of the cell that holds the whole text of the status."""
    formula: str
    """The formula text for that cell."""
    ok: str
    """A cell that is true if there is no error, so that there are results to show."""
    trusted: str
    """A cell that is true if there is no error, and no input has a misleading number format.

    No call of our functions may depend on it. It uses CELL, which is volatile, so every edit would
    repeat the call, and opening the file without the add-in would erase the saved result."""
    all_used: str
    """A cell that is true unless there is a warning about input that was not used."""
    notes: str
    """A cell with the notes on how the input was read."""
    search_ok: str = ""
    """A cell like `ok` that ignores the tests made after the searches. It is empty text if the
    status, and every status before it, has no such tests."""

    @property
    def for_searches(self) -> "Status":
        """The status without the tests that are made after the searches. Give it to `under`."""
        return self._replace(ok=self.search_ok or self.ok)

    def only_if(self, book: Book, name: str, condition: str) -> "Status":
        """Return this status with a further condition, as formula text, for showing results.

        Use it for results that need not exist, even when there is no error. The text of the status
        does not change. `name` is added to the status's name, to make a new defined name.
        """

        def and_condition(cell: str, defined_name: str = "") -> str:
            return book.data.cell(f"{self.name}: {name}", f"AND({cell},{condition})", defined_name)

        return self._replace(
            ok=and_condition(self.ok),
            # This one is used in conditional formats, which reach another sheet only by a name.
            trusted=and_condition(self.trusted, f"{self.name}_{name}"),
            search_ok=and_condition(self.search_ok) if self.search_ok else "",
        )

    def passing(self, word: str) -> str:
        """Return formula text for a passing verdict, or CHECK INPUT if input was not used."""
        return f"IF({self.all_used},{quoted(word)},{quoted(CHECK_INPUT)})"


class AfterSearch(NamedTuple):
    """The tests of a status that no search depends on, and which are therefore made last."""

    inputs: Collection[str] = ()
    """The names of the inputs that only scale or judge a search's result, such as a limit."""
    checks: Sequence[str] = ()
    """The checks that depend on those inputs, or on the results of the searches."""


def build_status(
    book: Book,
    name: str,
    checks: Sequence[str],
    inputs: Sequence[Input],
    known: Sequence[Input],
    blanks: str,
    after: Status | None,
    tables: Mapping[str, str],
    after_search: AfterSearch | None = None,
) -> Status:
    """Write the working cells of a status, and return it. The caller writes the named cell itself.

    Parameters
    ----------
    book
        The workbook that gets the working cells.
    name
        The defined name of the status. `NAME_ok` and `NAME_holds` are defined here.
    checks
        The checks to apply, in order, once the inputs and the tables have no error.
    inputs
        The inputs that this status tests.
    known
        All the inputs that a message may mention. Their labels replace the names of arguments.
    blanks
        The defined name for a count of the required inputs that are blank, or empty for no count.
    after
        An earlier status. While that holds an error, this one is empty.
    tables
        For each table that is needed, formula text that is true if it is empty, and the message.
    after_search
        Those of the `inputs`, and further checks, that `search_ok` must not depend on.
    """
    cell = book.data.cell
    if blanks:
        _count_blanks(book, blanks, known, tables)

    late = after_search or AfterSearch()
    early_inputs = [field for field in inputs if field.name not in late.inputs]
    late_inputs = [field for field in inputs if field.name in late.inputs]

    start = f'IF({after.for_searches.ok},"OK","")' if after else '"OK"'
    text = cell(f"{name}: before its inputs", start)
    text = _apply_tests(book, name, text, early_inputs, tables, checks)
    search_ok = ""
    if after_search or (after and after.search_ok):
        search_ok = cell(f"{name}: the searches can run", _is_no_error(text))
        if after:
            text = cell(f"{name}: after the searches", f'IF({after.ok},{text},"")')
        text = _apply_tests(book, name, text, late_inputs, {}, late.checks)
    ok = cell(f"{name}: there are results", _is_no_error(text), f"{name}_ok")

    message = _with_labels(text, known)
    trusted = f"AND({ok},{after.trusted})" if after else ok
    format_warnings = {
        test: warning for field in inputs for test, warning in field.format_warnings().items()
    }
    if format_warnings:
        format_warning = cell(f"{name}: formats", _first_message(format_warnings, '""'))
        message = f'IF({format_warning}="",{message},{format_warning})'
        trusted = f'AND({trusted},{format_warning}="")'
    all_used = f"ISERROR(FIND({quoted(UNUSED_INPUT_PREFIX)},{text}))"
    if after:
        all_used = f"AND({all_used},{after.all_used})"
    note_cells = _ask_for_notes(book, name, checks, search_ok or ok)
    note_cells += _ask_for_notes(book, name, late.checks, ok)
    notes = _with_labels(merged_lines(book, f"{name}: notes so far", note_cells), known)
    return Status(
        name,
        message,
        ok,
        trusted=cell(f"{name}: the results can be trusted", trusted, f"{name}_holds"),
        all_used=cell(f"{name}: all input was used", all_used),
        notes=cell(f"{name}: notes", notes),
        search_ok=search_ok,
    )


def _count_blanks(
    book: Book, name: str, inputs: Sequence[Input], tables: Mapping[str, str]
) -> None:
    """Write a named cell that counts the required inputs that are blank, and the empty tables."""
    tests = [*(field.is_blank for field in inputs if field.required), *tables]
    count = "+".join(f"IF({test},1,0)" for test in tests) or "0"
    book.data.cell("Required inputs left blank", count, name)


def _apply_tests(
    book: Book,
    name: str,
    text: str,
    inputs: Sequence[Input],
    tables: Mapping[str, str],
    checks: Sequence[str],
) -> str:
    """Test inputs and tables, and then apply checks, starting from the status text in a cell.

    Return the address of the cell with the resulting text.
    """
    for errors in [*(field.value_errors() for field in inputs), tables]:
        if errors:
            formula = f"IF({_is_no_error(text)},{_first_message(errors, text)},{text})"
            text = book.data.cell(f"{name}: inputs", formula)
    time_checks = [check for field in inputs for check in field.time_checks()]
    for check in [*checks, *time_checks]:
        text = _apply_check(book, name, text, check)
    return text


def _apply_check(book: Book, name: str, text: str, check: str) -> str:
    """Add one check to the status text in the cell `text`, and return the cell with the new text.

    The check is not calculated if the text is already an error. A warning is added on a new line
    under the earlier warnings, and an error replaces them.
    """
    guarded = f'IF({_is_no_error(text)},IFERROR({check},{quoted(NOT_CALCULATED)}),"OK")'
    outcome = book.data.cell(f"{name}: check", guarded)
    is_further_warning = f'AND({text}<>"OK",{_is_no_error(outcome)})'
    changed = f"IF({is_further_warning},{text}&{NEW_LINE}&{outcome},{outcome})"
    adds_nothing = f'OR({outcome}="OK",{outcome}={text})'
    return book.data.cell(f"{name}: so far", f"IF({adds_nothing},{text},{changed})")


def _ask_for_notes(book: Book, name: str, checks: Sequence[str], ok: str) -> list[str]:
    """Ask ORB_NOTES about each call that the checks pass to ORB_CHECK, while the cell `ok` is true.

    Return the addresses of the cells that hold the answers.
    """
    formulas = [
        check.replace("ORB_CHECK(", "ORB_NOTES(") for check in checks if "ORB_CHECK(" in check
    ]
    return [
        book.data.cell(f"{name}: notes of a check", f'IF({ok},IFERROR({formula},""),"")')
        for formula in formulas
    ]


def _is_no_error(text: str) -> str:
    """Return formula text that is true if the cell `text` holds "OK" or warnings."""
    return f'OR({text}="OK",LEFT({text},8)="Warning:")'


def _first_message(messages: Mapping[str, str], otherwise: str) -> str:
    """Return formula text for the message of the first test that is true.

    If none is true, it gives the value of the formula text `otherwise`.
    """
    formula = otherwise
    for test, message in reversed(list(messages.items())):
        formula = f"IF({test},{quoted(message)},{formula})"
    return formula


def _with_labels(text: str, inputs: Sequence[Input]) -> str:
    """Return formula text for a message, with the form's labels in place of names like apogee_km.

    A name with no underscore is left as it is, because it may also be an ordinary word.
    """
    labels = {
        field.declared.name: field.label
        for field in inputs
        if field.declared and "_" in field.declared.name
    }
    # The longest names go first, because a short name may be part of a longer one.
    names = sorted(labels, key=len, reverse=True)
    return reworded(text, {name: f"“{labels[name]}”" for name in names})
