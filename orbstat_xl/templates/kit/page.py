"""A form on one A4 page: its answers and verdicts, its inputs, further results and charts."""

import contextlib
import re
import textwrap
from collections.abc import Collection, Iterator, Mapping
from typing import Any

from orbstat_xl.errors import show
from orbstat_xl.itu.quantities import Quantity
from orbstat_xl.sheet.arguments import Measure, Number, Word
from orbstat_xl.sheet.forms import NUMBER_WIDTH
from orbstat_xl.sheet.registry import FUNCTIONS
from orbstat_xl.templates.kit import style
from orbstat_xl.templates.kit.book import Book
from orbstat_xl.templates.kit.formulas import NEW_LINE, call, longest_reading, quoted, sentence
from orbstat_xl.templates.kit.inputs import Input
from orbstat_xl.templates.kit.layout import (
    COLUMN_WIDTHS,
    COLUMNS_PER_SIDE,
    FIRST_COLUMN,
    Side,
    TwoColumns,
)
from orbstat_xl.templates.kit.messages import (
    CHARACTERS_PER_LINE,
    IMPORT_CHECK,
    TEXT_LINE_POINTS,
    MessagesSheet,
    merged_lines,
    write_message_list,
)
from orbstat_xl.templates.kit.result_panel import ResultPanel
from orbstat_xl.templates.kit.sheet import Sheet
from orbstat_xl.templates.kit.status import AfterSearch, Status, build_status
from orbstat_xl.templates.kit.tables import Accepts, Field
from orbstat_xl.templates.kit.verdict import Verdict

_LAST_COLUMN = len(COLUMN_WIDTHS)
_SENTENCE_COLUMN = FIRST_COLUMN["right"]

# The heights of rows, in points.
_GAP_POINTS = 7
_FREE_TEXT_POINTS = 19

_JOINED_TEXT_WIDTH = 80
"""The room for each text of a joined column, in characters."""
_INPUT_NOT_USED = "No verdict: some of the input was not used. Read the warnings."


class Page(Sheet):
    """A sheet of a form that is printed on one A4 page.

    Write the inputs first, then a `check` with its answers, and then further results and charts.
    Every formula that is written after a `check` is empty while that status holds an error. A
    block of inputs or results goes in the shorter of two columns, unless it is given a side.
    The answers appear together above the inputs. Their assumptions, and all the warnings and
    notes, appear at the bottom of the page.

    Parameters
    ----------
    book, name, title, note
        The workbook, the name of the sheet, its title, and the paragraph under the title.
    edition
        The Recommendation that the stamp at the foot of the page names.
    answers
        The number of times that `answer` will be called.
    has_remark
        Whether `remark` will be called.
    message_lines
        The height of the list of warnings and notes, in lines. A longer list is continued on the
        sheet Messages, and a higher one makes the printed type smaller.
    """

    def __init__(
        self,
        book: Book,
        name: str,
        title: str,
        note: str,
        edition: str,
        answers: int = 0,
        has_remark: bool = False,
        message_lines: int = 7,
    ) -> None:
        self._is_first = not book.sheets
        if self._is_first:
            note += " Fill in the yellow cells."
        super().__init__(book, name, title, note, COLUMN_WIDTHS)
        self.cells.page_setup.fitToHeight = 1
        self.cells.print_options.horizontalCentered = True
        self.edition = edition
        self.fields: dict[str, Input] = {}
        """The inputs of the form, by their defined names."""
        self.status: Status
        """The status that new formulas depend on: that of the latest `check`, or of `under`."""
        self.statuses: dict[str, Status] = {}
        """The statuses that `check` has made, by their defined names."""
        self.rewordings: dict[str, str] = {}
        """Words in the functions' messages, with the words that this page shows in their place."""
        self._other_statuses: list[str] = []
        self._other_notes: list[str] = []
        self._unchecked: list[Input] = []
        self._assumptions: list[tuple[str, int]] = []
        self._message_lines = message_lines
        self._messages = MessagesSheet(book) if self._is_first else None
        self._side: Side = "left"
        self._input_look = "input"
        self.set_height(self.row - 1, _GAP_POINTS)
        self._write_free_text("left", "network")
        self._write_free_text("right", "administration")
        self._start_columns_below(self.row + 2)
        self._panel = ResultPanel(self, self.row, answers, has_remark) if answers else None
        if self._panel:
            self._start_columns_below(self._panel.last_row + 1)

    def continued(self, name: str, title: str, note: str) -> "Page":
        """Add a further page, which shares this page's inputs and statuses, and return it."""
        page = Page(self.book, name, title, note, self.edition)
        page.fields, page.statuses, page.status = self.fields, self.statuses, self.status
        page._other_statuses, page._other_notes = self._other_statuses, self._other_notes
        return page

    # Inputs

    def inputs(self, heading: str, side: Side | None = None) -> None:
        """Start a block of inputs that every user fills in."""
        self._start_block(heading, side, "heading")
        self._input_look = "input"

    def rare_inputs(self, heading: str = "Rarely changed", side: Side | None = None) -> None:
        """Start a paler block, for inputs that most users leave as they are."""
        self._start_block(heading, side, "rare heading")
        self._input_look = "rare input"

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
        """Add a named input that the form itself checks, such as a limit, with an example value.

        Return the formula text that passes it to one of our functions.
        """
        field = Input(self.book, name, label, accepts, required)
        return self._write_input(field, value, unit, help)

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
        """Add an input for an argument of a worksheet function, with an example value.

        The name, the label, the unit, the range and the help come from the function's declaration,
        unless they are given. With `needed=False`, the form accepts a blank, and it is for the
        function to refuse that. Return the formula text that passes the input to the function.
        """
        declared = FUNCTIONS[function].argument(argument)
        accepts: Accepts = ()
        if isinstance(declared, Number):
            accepts = declared.quantity
        elif isinstance(declared, Word):
            accepts = list(declared.words)
        required = needed and not declared.if_blank
        field = Input(
            self.book, name or argument, label or declared.help, accepts, required, declared
        )
        if isinstance(declared, Measure) and unit is None:
            unit = ", ".join(declared.quantities)
        help = f"{declared.help}: {declared.accepts}." if required else declared.full_help
        return self._write_input(field, value, unit, help)

    def arguments(self, function: str, prefix: str = "", /, **values: Any) -> list[str]:
        """Add an input for each of several arguments of a function, as `argument` does.

        The keywords name the arguments, and give example values. `prefix` begins each defined name.
        """
        return [
            self.argument(function, argument, value, name=prefix + argument)
            for argument, value in values.items()
        ]

    def number(self, name: str) -> str:
        """Return the address of a cell with the named input as a number, even if it is text.

        Plain formulas need this. Our own functions can take the input itself.
        """
        return self.fields[name].number

    def strike(self, names: Collection[str], test: str) -> None:
        """Strike out the named inputs while the formula text `test` says that they are not used."""
        for name in names:
            [(_, cell)] = self.book.workbook.defined_names[name].destinations
            self.highlight(cell.replace("$", ""), test, style.VOID)

    # Statuses

    def check(
        self,
        name: str,
        *checks: str,
        only: Collection[str] = (),
        blanks: str = "",
        after: Status | None = None,
        tables: dict[str, str] | None = None,
        notes: str = "",
        after_search: AfterSearch | None = None,
    ) -> Status:
        """Add a status, on which the answers that follow it depend, and return it.

        Parameters
        ----------
        name
            The defined name of the status cell.
        *checks
            Formula texts that each give "OK", "Warning: …" or an error message.
        only
            The names of the inputs to test. By default, it is all that no status tests yet.
        blanks
            The defined name for a count of the required inputs that are blank.
        after
            An earlier status. While that holds an error, this one is empty.
        tables
            For each table that is needed, formula text that is true if it is empty, and a message.
        notes
            Formula text for the notes. By default, they are those on the calls in the checks.
        after_search
            Inputs and checks that no search depends on. Write the searches in working cells, inside
            `with page.under(status.for_searches)`. An edit of those inputs then repeats none.
        """
        inputs = [field for field in self._unchecked if not only or field.name in only]
        self._unchecked = [field for field in self._unchecked if field not in inputs]
        checked = [field for field in self.fields.values() if field not in self._unchecked]
        if not self.statuses:
            checks += (IMPORT_CHECK,)
        status = build_status(
            self.book, name, checks, inputs, checked, blanks, after, tables or {}, after_search
        )
        if notes:
            status = status._replace(notes=self.book.data.cell(f"{name}: notes", notes))
        self.status = self.statuses[name] = status
        self._start_columns_below(self.row - 1)
        return status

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

    def name_table(self, argument: str, words: str) -> None:
        """Show these words in a message that begins with the name of a table's argument.

        For example, "Note: pattern has 8 rows" can become "Note: the sheet Pattern has 8 rows".
        """
        for phrase in (": in {}, ", ": {} is ", ": {} has ", ": {} gives "):
            self.rewordings[phrase.format(argument)] = phrase.format(words)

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

    # Answers and further results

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
        """Add a named result in large type, with a verdict or a plain sentence. Return its name.

        `covers` is a paragraph for the bottom of the page: what the answer covers and assumes.
        """
        assert self._panel, "the page was made with no room for answers"
        row = self._panel.take_answer_row()
        self.put(row, 1, label, "answer label")
        self._write_result(row, 2, name, formula, "answer", format)
        self.put(row, 3, unit or None, "sentence")
        self.put(row, 4, None, "sentence")
        if isinstance(verdict, Verdict):
            self._write_verdict(row, verdict)
            covers = covers or verdict.covers
        else:
            words = self.guarded(self._sentence(verdict))
            self.put(row, _SENTENCE_COLUMN, words, "sentence", span=COLUMNS_PER_SIDE)
        if covers:
            self.assume(covers)
        return name

    def remark(self, text: str, is_doubtful: str = "") -> None:
        """Write the one line under the answers. Its text may hold `{formulas}`.

        The line is amber while the formula text `is_doubtful` is true.
        """
        assert self._panel, "the page was made with no room for answers"
        self._panel.write_remark(self.guarded(self._sentence(text)), is_doubtful)

    def remark_on_other_verdicts(
        self, sheet_name: str, is_example: str, verdicts: Mapping[str, str]
    ) -> None:
        """Repeat the verdicts of another sheet under the answers, in amber unless all are PASS.

        `verdicts` has the defined name of each verdict, by the words that introduce it. They are
        not shown while the formula text `is_example` says that the user has not used that sheet.
        """
        cell = self.book.data.cell
        is_unused = cell(f"The sheet {sheet_name} holds its example", is_example)
        words = [f'{label}: {{IF({name}="","none",{name})}}' for label, name in verdicts.items()]
        if_used = sentence(f"Verdicts on the sheet {sheet_name}. {'. '.join(words)}.")
        if_unused = quoted(
            f"The sheet {sheet_name} has its own inputs and verdicts. It still holds its example."
        )
        text = cell(f"Verdicts of the sheet {sheet_name}", f"IF({is_unused},{if_unused},{if_used})")
        all_pass = call("AND", *(f'{name}="PASS"' for name in verdicts.values()))
        is_doubtful = f"AND({self.status.ok},NOT({is_unused}),NOT({all_pass}))"
        # A conditional format can reach another sheet only through a defined name.
        name = f"{self.status.name}_elsewhere_not_passed"
        self.remark(f"{{{text}}}", cell(f"The sheet {sheet_name} does not pass", is_doubtful, name))

    def assume(self, text: str) -> None:
        """Add a paragraph, which may hold `{formulas}`, to the assumptions on the page."""
        lines = len(textwrap.wrap(longest_reading(text), CHARACTERS_PER_LINE))
        self._assumptions.append((self.guarded(self._sentence(text)), lines))

    def results(self, heading: str, side: Side | None = None) -> None:
        """Start a block of further results, in ordinary type."""
        self._start_block(heading, side, "heading")

    def result(self, name: str, label: str, formula: str, unit: str, format: str = "0.00") -> str:
        """Add a named result to the current block, and return its name."""
        row, column = self._add_labelled_row(label, unit)
        self._write_result(row, column, name, formula, "result", format)
        return name

    # Formulas that depend on the current status

    def guarded(self, formula: str, otherwise: str = '""') -> str:
        """Return a cell's formula that is calculated only while the status holds no error."""
        return f"=IF({self.status.ok},{formula},{otherwise})"

    def plotted(self, formula: str) -> str:
        """Return a cell's formula for a chart. With no result it gives #N/A, which is not drawn."""
        return self.guarded(f"IFERROR({formula},NA())", "NA()")

    def working(self, label: str, formula: str) -> str:
        """Write a working cell, which is empty while there is an error. Return its address."""
        return self.book.data.cell(label, self.guarded(formula).removeprefix("="))

    def series(self, header: str, formula: str, rows: int = 1) -> str:
        """Write a column of chart points, and return its address. `{n}` counts the rows from 1."""
        return self.book.data.column(header, self.plotted(formula), rows)

    def spread(self, header: str, formula: str, rows: int) -> str:
        """Write a column of chart points from one call that gives them all. Return its address."""
        # While the status holds an error, the joined text is empty, and each point becomes #N/A.
        point = f"=IFERROR({self.joined_number(header, formula)},NA())"
        return self.book.data.column(header, point, rows)

    def joined_number(self, header: str, formula: str) -> str:
        """Return formula text for number `{n}`, counted from 1, of a call that gives many numbers.

        The call is made once, in a working cell with this header, however many rows use it. The
        formula gives an error where the call has no number.
        """
        return f"VALUE({self._joined_item(header, formula)})"

    def listed(self, key: str, header: str, formula: str, format: str, skip: int = 0) -> Field:
        """Return a column for a printed table, from one call that gives all of its rows.

        The first `skip` rows of the result are left out, and the cells beyond its end are empty.
        With the format "text", the column holds words. Otherwise it holds numbers.
        """
        if format == "text":
            content = f"={self._joined_item(header, formula, _JOINED_TEXT_WIDTH, skip)}"
        else:
            content = f'=IFERROR(VALUE({self._joined_item(header, formula, skip=skip)}),"")'
        return Field(key, header, content, format)

    # Layout

    def place(self, rows: int, side: Side | None) -> tuple[int, tuple[int, int]]:
        """Reserve rows for a chart, on one side of the page or, with None, across the page.

        Return the first row, and the first and the last column.
        """
        if side is None:
            top = self.row
            self._start_columns_below(top + rows)
            return top, (1, _LAST_COLUMN)
        top = self._columns.start_block(side, rows)
        self._move_below_columns()
        return top, (FIRST_COLUMN[side], FIRST_COLUMN[side] + COLUMNS_PER_SIDE - 1)

    def complete(self) -> None:
        """Show the statuses, the assumptions and the messages, and fill the sheet Messages."""
        notes = [status.notes for status in self.statuses.values()]
        if self._panel:
            all_notes = merged_lines(self.book, "Notes so far", notes)
            self._panel.show_statuses(list(self.statuses.values()), all_notes, self.rewordings)
            self._write_assumptions()
            names = list(self.statuses)
            write_message_list(self, names, all_notes, self._message_lines, self.rewordings)
        if self._messages:
            self._messages.list_messages(
                [*self.statuses, *self._other_statuses], [*notes, *self._other_notes]
            )

    def finish(self) -> None:
        """Write the stamp at the foot of the page, and set the print area."""
        self.stamp(f"Recommendation {self.edition}. ")
        super().finish()

    def _write_free_text(self, side: Side, name: str) -> None:
        """Write a labelled line that the user types on the first page. Other pages repeat it."""
        column, text_row = FIRST_COLUMN[side], self.row + 1
        self.put(self.row, column, name.capitalize(), "note")
        self.set_height(text_row, _FREE_TEXT_POINTS)
        if self._is_first:
            self.put(text_row, column, None, "free text", span=COLUMNS_PER_SIDE)
            self.book.define(name, self.address(text_row, column))
        else:
            self.put(text_row, column, f'={name}&""', "text", span=COLUMNS_PER_SIDE)

    def _write_input(self, field: Input, value: Any, unit: str | None, help: str) -> str:
        """Add an input's row to the current block, and return the formula text that passes it."""
        if unit is None:
            unit = field.accepts.unit if isinstance(field.accepts, Quantity) else ""
        if not help and isinstance(field.accepts, Quantity):
            help = f"From {show(field.accepts.low)} to {show(field.accepts.high)}."
        row, column = self._add_labelled_row(field.label, unit)
        cell = self.put(row, column, value, self._input_look)
        self.validate(cell.coordinate, field.accepts, help)
        self.book.define(field.name, self.address(row, column))
        self.fields[field.name] = field
        self._unchecked.append(field)
        return field.as_argument

    def _write_result(
        self, row: int, column: int, name: str, formula: str, look: str, format: str
    ) -> None:
        """Write a named result, which is struck out while an input has a misleading format."""
        cell = self.put(row, column, self.guarded(formula), look, format)
        self.book.define(name, self.address(row, column))
        self.highlight(cell.coordinate, f"NOT({self.status.trusted})", style.VOID)

    def _write_verdict(self, row: int, verdict: Verdict) -> None:
        """Write a verdict's sentence and its named word on the right of an answer's row."""
        status = self.status
        passes = self._with_inputs_as_numbers(verdict.passes)
        good_word, bad_word = verdict.words
        word = call("IF", passes, status.passing(good_word), quoted(bad_word))
        if_good = call("IF", status.all_used, self._sentence(verdict.good), quoted(_INPUT_NOT_USED))
        explanation = call("IF", passes, if_good, self._sentence(verdict.bad))
        if verdict.unless:
            condition, reason = verdict.unless
            is_withheld = self._with_inputs_as_numbers(condition)
            word = f'IF({is_withheld},"",{word})'
            explanation = f"IF({is_withheld},{self._sentence(reason)},{explanation})"
        shown_explanation = f'=IF({status.trusted},{explanation},"")'
        self.put(row, _SENTENCE_COLUMN, shown_explanation, "sentence", span=2)
        cell = self.put(row, _LAST_COLUMN, f'=IF({status.trusted},{word},"")', "verdict")
        self.colour_verdict(cell.coordinate, good_word)
        self.book.define(verdict.name, self.address(row, _LAST_COLUMN))

    def _write_assumptions(self) -> None:
        """Write the paragraphs that `assume` has collected, under a heading in the next row."""
        if not self._assumptions:
            return
        heading = "What the results cover and assume"
        self.heading(self.row, 1, heading, _LAST_COLUMN, "rare heading")
        self.row += 1
        for formula, lines in self._assumptions:
            self.put(self.row, 1, formula, "assumptions", span=_LAST_COLUMN)
            self.set_height(self.row, TEXT_LINE_POINTS * lines)
            self.row += 1

    def _sentence(self, text: str) -> str:
        """Return formula text for a sentence whose `{formulas}` may use the page's inputs."""
        return sentence(text, self._with_inputs_as_numbers)

    def _with_inputs_as_numbers(self, formula: str) -> str:
        """Replace each numeric input in formula text by the cell that holds it as a number.

        An input may be text such as "0,1", and a spreadsheet takes any text for greater than 5.
        """

        def replacement(token: re.Match[str]) -> str:
            field = self.fields.get(token[0])
            return field.number if field and isinstance(field.accepts, Quantity) else token[0]

        # A quoted text is matched whole, so that the words inside it are not replaced.
        return re.sub(r'"[^"]*"|\w+', replacement, formula)

    def _joined_item(
        self, header: str, formula: str, width: int = NUMBER_WIDTH, skip: int = 0
    ) -> str:
        """Return formula text for result number `{n}` + `skip` of a call that gives many results.

        The call is made once, in a working cell. ORB_JOIN packs its results there into one text,
        with `width` characters for each, from which MID takes one.
        """
        joined = call("ORB_JOIN", formula, width)
        # Calc refuses to pass an array that holds an error, so a second attempt blanks the errors.
        joined_without_errors = call("ORB_JOIN", f'IFERROR({formula},"")', width)
        attempts = f'IFERROR({joined},IFERROR({joined_without_errors},""))'
        text = self.working(f"{header}, in one text", attempts)
        return f"TRIM(MID({text},{width}*{{n}}{(skip - 1) * width + 1:+},{width}))"

    def _start_columns_below(self, gap_row: int) -> None:
        """Make this row a narrow gap, and start a new pair of columns under it."""
        self.set_height(gap_row, _GAP_POINTS)
        self.row = gap_row + 1
        self._columns = TwoColumns(self.row)

    def _start_block(self, heading: str, side: Side | None, look: str) -> None:
        """Write a block's heading on the given side of the page, or else on the shorter side."""
        self._side = side or self._columns.shorter_side
        row = self._columns.start_block(self._side, 1)
        self.heading(row, FIRST_COLUMN[self._side], heading, COLUMNS_PER_SIDE, look)
        self._move_below_columns()

    def _add_labelled_row(self, label: str, unit: str) -> tuple[int, int]:
        """Add a label and a unit to the current block. Return the row and column for the value."""
        row = self._columns.take_rows(self._side, 1)
        label_column = FIRST_COLUMN[self._side]
        self.put(row, label_column, label, "label")
        self.put(row, label_column + 2, unit or None, "unit")
        self._move_below_columns()
        return row, label_column + 1

    def _move_below_columns(self) -> None:
        """Set the next free row of the page, leaving a blank row under the longer column."""
        self.row = self._columns.first_row_below + 1
