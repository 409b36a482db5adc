"""A form on one A4 page: inputs, the answer with its verdict and status, details, a picture."""

import contextlib
import re
import textwrap
from collections.abc import Collection, Iterator
from typing import Any, Literal, NamedTuple

from orbstat_xl.errors import show
from orbstat_xl.itu.quantities import Quantity
from orbstat_xl.sheet.arguments import Measure, Number, Word
from orbstat_xl.sheet.forms import NUMBER_WIDTH
from orbstat_xl.sheet.registry import FUNCTIONS
from orbstat_xl.templates.kit import style
from orbstat_xl.templates.kit.book import Accepts, Book, Field, Sheet
from orbstat_xl.templates.kit.formulas import NEW_LINE, call, optional, quoted, sentence
from orbstat_xl.templates.kit.messages import (
    IMPORT_CHECK,
    TEXT_LINE_POINTS,
    MessagesSheet,
    show_status,
    text_for_band,
)
from orbstat_xl.templates.kit.status import Input, Status, build_status

Side = Literal["left", "right"]

_WIDTHS = (35, 14, 11, 1.5, 35, 14, 11)
_FIRST_COLUMN = {"left": 1, "right": 5}
_GAP_POINTS = 7
_COVERS_CHARACTERS_PER_LINE = 135
_INPUT_NOT_USED = "No verdict: some of the input was not used. Read the warnings."


class Verdict(NamedTuple):
    """A judgement of an answer. A sentence may hold `{formula}`, or `{formula:2}` to round it."""

    name: str
    passes: str
    good: str
    bad: str
    words: tuple[str, str] = ("PASS", "FAIL")
    unless: tuple[str, str] | None = None
    """A condition under which there is no verdict, and the sentence that says why."""
    covers: str = ""
    """A sentence printed under the verdict: what it covers, and what it assumes."""


class Page(Sheet):
    """Write the inputs, then a `check` with its answers, then results and charts.

    Whatever follows a `check` is empty while that check finds fault. Blocks of inputs or results
    go in whichever of the two columns is shorter, unless they are given a side.
    """

    def __init__(self, book: Book, name: str, title: str, note: str, edition: str) -> None:
        first = not book.sheets
        super().__init__(book, name, title, note + " Fill in the yellow cells." * first, _WIDTHS)
        self.cells.page_setup.fitToHeight = 1
        self.edition = edition
        self.fields: dict[str, Input] = {}
        self.status: Status
        """That of the latest check. Set it back to an earlier one to write more under that."""
        self.statuses: dict[str, Status] = {}
        self._other_statuses: list[str] = []
        self._other_notes: list[str] = []
        self._unchecked: list[Input] = []
        self._owed: tuple[Status, int, int] | None = None
        """The status that is still to be shown, with the lines for it and for its notes."""
        self._messages = MessagesSheet(book) if first else None
        self._side: Side = "left"
        self._look = "input"
        self._in_answers = False
        self.set_height(3, _GAP_POINTS)
        for side, key in (("left", "network"), ("right", "administration")):
            self._free_line(_FIRST_COLUMN[side], key, first)
        self._next = dict.fromkeys(_FIRST_COLUMN, 0)
        self._close(self.row + 2)

    def continued(self, name: str, title: str, note: str) -> "Page":
        """A further page for results of the same inputs."""
        page = Page(self.book, name, title, note, self.edition)
        page.fields, page.statuses, page.status = self.fields, self.statuses, self.status
        page._other_statuses, page._other_notes = self._other_statuses, self._other_notes
        return page

    @contextlib.contextmanager
    def under(self, status: Status) -> Iterator[None]:
        """Make the formulas that are written inside a `with` block depend on this status.

        They are empty while the status holds an error. After the block, the page has the status
        that it had before.
        """
        previous, self.status = self.status, status
        try:
            yield
        finally:
            self.status = previous

    def add_to_messages(self, status: str, notes: str = "", label: str = "") -> None:
        """Print a status that `check` did not make on the sheet Messages too.

        `status` is the name or the address of a cell that holds "OK", empty text or messages.
        `notes` is that of a cell with notes. A `label` is printed on a line above each text.
        """
        for cell, listed in ((status, self._other_statuses), (notes, self._other_notes)):
            if cell and label:
                labelled = f"{quoted(f'{label}:')}&{NEW_LINE}&{cell}"
                formula = f'IF(OR({cell}="",{cell}="OK"),"",{labelled})'
                listed.append(self.book.data.cell(f"{label}: messages", formula))
            elif cell:
                listed.append(cell)

    def inputs(self, heading: str, side: Side | None = None) -> None:
        """Start a block of the usual inputs."""
        self._block(heading, side, "heading")
        self._look = "input"

    def rare_inputs(self, heading: str = "Rarely changed", side: Side | None = None) -> None:
        """Start a paler block, of inputs that most people leave as they are."""
        self._block(heading, side, "rare heading")
        self._look = "rare input"

    def input(
        self,
        name: str,
        label: str,
        value: Any,
        accepts: Accepts,
        *,
        unit: str | None = None,
        required: bool = True,
        help: str = "",
    ) -> str:
        """An input of the form's own, such as a limit. Gives the text by which to pass it."""
        return self._input(Input(self.book, name, label, accepts, required), value, unit, help)

    def argument(
        self,
        function: str,
        argument: str,
        value: Any,
        label: str = "",
        name: str = "",
        needed: bool = True,
        unit: str | None = None,
    ) -> str:
        """An input that takes its label, unit, range and help from a declaration.

        One that is `needed` only for some choices is left for the function to miss.
        """
        declared = FUNCTIONS[function].argument(argument)
        accepts: Accepts = ()
        if isinstance(declared, Number | Word):
            accepts = declared.quantity if isinstance(declared, Number) else list(declared.words)
        required = needed and not declared.if_blank
        field = Input(
            self.book, name or argument, label or declared.help, accepts, required, declared
        )
        if isinstance(declared, Measure) and unit is None:
            unit = ", ".join(declared.quantities)
        help = declared.full_help if not required else f"{declared.help}: {declared.accepts}."
        return self._input(field, value, unit, help)

    def arguments(self, function: str, prefix: str = "", /, **values: Any) -> list[str]:
        """Several `argument` cells in a row, with a prefix to their names."""
        return [
            self.argument(function, key, value, name=prefix + key) for key, value in values.items()
        ]

    def number(self, name: str) -> str:
        """An input as a number, even if it was typed as text: for anything but our functions."""
        return self.fields[name].number

    def strike(self, names: Collection[str], test: str) -> None:
        """Strike these inputs out while a test says that they are not in use."""
        for name in names:
            [(_, cell)] = self.book.workbook.defined_names[name].destinations
            self.highlight(cell.replace("$", ""), test, style.VOID)

    def check(
        self,
        name: str,
        *checks: str,
        only: Collection[str] = (),
        blanks: str = "",
        after: Status | None = None,
        tables: dict[str, str] | None = None,
        lines: int = 2,
        notes: str = "",
        note_lines: int = 0,
    ) -> Status:
        """A named status cell, shown under the answers that follow.

        It covers the inputs that no status covers yet, or `only` those named, and then the checks:
        formulas that give "OK", "Warning: …" or a refusal. `blanks` names the count of blank
        inputs. With `after`, it is silent while that status finds fault. `tables` has a test for
        each table that is empty though needed, with its message.

        The status gets a band of `lines` lines, and its notes one of `note_lines`. Whatever does
        not fit there is still printed on the sheet Messages. The notes are those of the calls in
        the checks, unless `notes` gives another formula for them.
        """
        inputs = [each for each in self._unchecked if not only or each.name in only]
        self._unchecked = [each for each in self._unchecked if each not in inputs]
        known = [each for each in self.fields.values() if each not in self._unchecked]
        self._flush()
        if not self.statuses:
            checks += (IMPORT_CHECK,)
        self.status = build_status(
            self.book, name, checks, inputs, known, blanks, after, tables or {}
        )
        if notes:
            self.status = self.status._replace(notes=self.book.data.cell(f"{name}: notes", notes))
        self.statuses[name] = self.status
        self._owed = self.status, lines, note_lines
        if not self._in_answers:
            self.set_height(self.row - 1, _GAP_POINTS)
            self.heading(self.row, 1, "Result", len(_WIDTHS))
            self.row += 1
            self._in_answers = True
        return self.status

    def answer(
        self,
        name: str,
        label: str,
        formula: str,
        unit: str,
        format: str = "0.00",
        verdict: Verdict | str = "",
        covers: str = "",
    ) -> str:
        """A named result in large type, with a verdict or a plain sentence beside it.

        `covers` is a sentence printed under the row: what the answer covers, and what it assumes.
        """
        row, self.row = self.row, self.row + 1
        self.set_height(row, 33)
        self.put(row, 1, label, "answer label")
        self._result(row, 2, name, formula, "answer", format)
        self.put(row, 3, unit or None, "sentence")
        self.put(row, 4, None, "sentence")
        if isinstance(verdict, Verdict):
            self._verdict(row, verdict)
            covers = covers or verdict.covers
        else:
            self.put(row, 5, self.guarded(self._sentence(verdict)), "sentence", span=3)
        if covers:
            lines = len(textwrap.wrap(covers, _COVERS_CHARACTERS_PER_LINE))
            self._band(self.guarded(self._sentence(covers)), lines)
        return name

    def results(self, heading: str, side: Side | None = None) -> None:
        """Start a block of further results."""
        self._block(heading, side, "heading")

    def result(self, name: str, label: str, formula: str, unit: str, format: str = "0.00") -> str:
        """A named result."""
        self._result(*self._line(label, unit), name, formula, "result", format)
        return name

    def guarded(self, formula: str, otherwise: str = '""') -> str:
        """A cell's formula that is worked out only when the latest check finds no fault."""
        return f"=IF({self.status.ok},{formula},{otherwise})"

    def plotted(self, formula: str) -> str:
        """A cell's formula for a chart, which leaves the point out where there is no number."""
        return self.guarded(f"IFERROR({formula},NA())", "NA()")

    def working(self, label: str, formula: str) -> str:
        """The address of a guarded cell that is not shown."""
        return self.book.data.cell(label, self.guarded(formula)[1:])

    def series(self, header: str, formula: str, rows: int = 1) -> str:
        """The address of a column of chart points, from a formula in `{n}` for each."""
        return self.book.data.column(header, self.plotted(formula), rows)

    def spread(self, header: str, formula: str, rows: int) -> str:
        """The address of a column of chart points, from one call that gives them all."""
        return self.series(header, f"VALUE({self._item(header, formula, NUMBER_WIDTH)})", rows)

    def listed(self, key: str, header: str, formula: str, format: str, skip: int = 0) -> Field:
        """A column for a printed table, from one call that gives all of it, less `skip` rows.

        With the format "text", it holds words. It is empty beyond the end of the result.
        """
        item = self._item(header, formula, 80 if format == "text" else NUMBER_WIDTH, skip)
        content = f"={item}" if format == "text" else f'=IFERROR(VALUE({item}),"")'
        return Field(key, header, content, format)

    def place(self, rows: int, side: Side | None) -> tuple[int, tuple[int, int]]:
        """Room for a chart, in one column or across both: its first row, and its columns."""
        self._end_answers()
        if side is None:
            top = self.row
            self._close(top + rows)
            return top, (1, len(_WIDTHS))
        top = self._next[side] + (self._next[side] > self._top)
        self._advance(side, top + rows)
        return top, (_FIRST_COLUMN[side], _FIRST_COLUMN[side] + 2)

    def complete(self) -> None:
        """Show the last status. The first page also fills the sheet of all the messages."""
        self._end_answers()
        if self._messages:
            notes = [status.notes for status in self.statuses.values()]
            self._messages.list_messages(
                [*self.statuses, *self._other_statuses], [*notes, *self._other_notes]
            )

    def finish(self) -> None:
        """Stamp the page."""
        self.stamp(f"Recommendation {self.edition}. ")
        super().finish()

    def _free_line(self, column: int, name: str, first: bool) -> None:
        """Typed on the first page, and repeated on any other."""
        self.put(self.row, column, name.capitalize(), "note")
        value, look = (None, "free text") if first else (f'={name}&""', "text")
        self.put(self.row + 1, column, value, look, span=3)
        self.set_height(self.row + 1, 19)
        if first:
            self.book.define(name, self.address(self.row + 1, column))

    def _input(self, field: Input, value: Any, unit: str | None, help: str) -> str:
        if unit is None:
            unit = field.accepts.unit if isinstance(field.accepts, Quantity) else ""
        row, column = self._line(field.label, unit)
        cell = self.put(row, column, value, self._look)
        self.validate(cell.coordinate, field.accepts, help or _range_in_words(field.accepts))
        self.book.define(field.name, self.address(row, column))
        self.fields[field.name] = field
        self._unchecked.append(field)
        return field.name if field.required else optional(field.name)

    def _result(
        self, row: int, column: int, name: str, formula: str, look: str, format: str
    ) -> None:
        cell = self.put(row, column, self.guarded(formula), look, format)
        self.book.define(name, self.address(row, column))
        self.highlight(cell.coordinate, f"NOT({self.status.trusted})", style.VOID)

    def _sentence(self, text: str) -> str:
        return sentence(text, self._with_numbers)

    def _with_numbers(self, formula: str) -> str:
        """The formula with each numeric input as it was read. To a spreadsheet, "0,1" > 5."""
        numeric = {name for name, each in self.fields.items() if isinstance(each.accepts, Quantity)}
        return re.sub(
            r'"[^"]*"|\w+', lambda x: self.number(x[0]) if x[0] in numeric else x[0], formula
        )

    def _verdict(self, row: int, verdict: Verdict) -> None:
        passes = self._with_numbers(verdict.passes)
        good_word, bad_word = verdict.words
        word = call("IF", passes, self.status.passing(good_word), quoted(bad_word))
        good = call(
            "IF", self.status.all_used, self._sentence(verdict.good), quoted(_INPUT_NOT_USED)
        )
        words = call("IF", passes, good, self._sentence(verdict.bad))
        if verdict.unless:
            test, reason = self._with_numbers(verdict.unless[0]), self._sentence(verdict.unless[1])
            word, words = f'IF({test},"",{word})', f"IF({test},{reason},{words})"
        self.put(row, 5, f'=IF({self.status.trusted},{words},"")', "sentence", span=2)
        cell = self.put(row, 7, f'=IF({self.status.trusted},{word},"")', "verdict")
        self.colour_verdict(cell.coordinate, verdict.words[0])
        self.book.define(verdict.name, self.address(row, 7))

    def _band(self, formula: str, lines: int) -> None:
        """Write a text in small type across the next row."""
        self.put(self.row, 1, formula, "message", span=len(_WIDTHS))
        self.set_height(self.row, TEXT_LINE_POINTS * lines + 2)
        self.row += 1

    def _item(self, header: str, formula: str, width: int, skip: int = 0) -> str:
        """Formula text for result `{n}` of a call, which is made once."""
        # Calc refuses to pass on an array that holds an error, so it gets a second try without.
        plain, cleared = (call("ORB_JOIN", x, width) for x in (formula, f'IFERROR({formula},"")'))
        joined = f'IFERROR({plain},IFERROR({cleared},""))'
        text = self.working(f"{header}, in one text", joined)
        return f"TRIM(MID({text},({{n}}{skip - 1:+})*{width}+1,{width}))"

    def _flush(self) -> None:
        """Show the status of the answers above."""
        if self._owed:
            status, lines, note_lines = self._owed
            # The band may shorten the text, so the named cell with all of it is in a hidden column.
            hidden = self.put(self.row, len(_WIDTHS) + 1, f"={status.formula}", "text")
            self.cells.column_dimensions[hidden.column_letter].hidden = True
            self.book.define(status.name, self.address(self.row, hidden.column))
            show_status(self, self.row, status.name, lines, "message")
            self.row += 1
            if note_lines:
                labelled = f'IF({status.notes}="","","Notes:"&{NEW_LINE}&{status.notes})'
                notes = self.book.data.cell(f"{status.name}: notes under a label", labelled)
                self._band(f"={text_for_band(notes, note_lines)}", note_lines)
        self._owed = None

    def _end_answers(self) -> None:
        if self._in_answers:
            self._flush()
            self._close(self.row)
            self._in_answers = False

    def _close(self, row: int) -> None:
        """Leave a narrow gap at this row, and start both columns afresh under it."""
        self.set_height(row, _GAP_POINTS)
        self.row = self._top = row + 1
        self._next = dict.fromkeys(self._next, self.row)

    def _block(self, heading: str, side: Side | None, look: str) -> None:
        self._end_answers()
        self._side = side or ("right" if self._next["right"] < self._next["left"] else "left")
        row = self._next[self._side] + (self._next[self._side] > self._top)
        self.heading(row, _FIRST_COLUMN[self._side], heading, 3, look)
        self._advance(self._side, row + 1)

    def _line(self, label: str, unit: str) -> tuple[int, int]:
        """A labelled row in the current block: where its value goes."""
        row, column = self._next[self._side], _FIRST_COLUMN[self._side]
        self.put(row, column, label, "label")
        self.put(row, column + 2, unit or None, "unit")
        self._advance(self._side, row + 1)
        return row, column + 1

    def _advance(self, side: Side, row: int) -> None:
        self._next[side] = row
        self.row = max(self._next.values()) + 1


def _range_in_words(accepts: Accepts) -> str:
    return (
        f"From {show(accepts.low)} to {show(accepts.high)}."
        if isinstance(accepts, Quantity)
        else ""
    )
