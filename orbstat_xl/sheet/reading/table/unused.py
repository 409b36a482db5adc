"""Reporting the columns of a table that its reader did not use.

An unused column of numbers is a warning, because it may have been meant to change the result. A
column of text, a label and a field of a known format are only notes.
"""

import itertools
import math
import re
from collections.abc import Sequence

from orbstat_xl.sheet.reading.cells import Cell, UnusableValue, quote
from orbstat_xl.sheet.reading.grid import filled
from orbstat_xl.sheet.reading.messages import Severity, short_list
from orbstat_xl.sheet.reading.numbers import is_meant_as_number, rough_number
from orbstat_xl.sheet.reading.spellings import only_token, words
from orbstat_xl.sheet.reading.table.assignment import SAMPLE_ROWS, Assignment, is_index
from orbstat_xl.sheet.reading.table.columns import LABEL, LABEL_WORDS
from orbstat_xl.sheet.reading.table.prose import vocabulary

_DATE = re.compile(r"\d{1,4}([-./])\d\d?\1\d{1,4}\b.*")
# This finds the word in "6 satellites", but not the second word in "Plane 1 Satellite 2".
_NUMBER_AND_WORD = re.compile(r"\d ([^\W\d]{3,})\b(?! ?\d)")
_MAX_WARNINGS = 4  # More warnings of one kind would hide the others on a form.
_MAX_UNIT_LENGTH = 20  # A text of so many characters is no unit.


def report_unused_columns(assignment: Assignment, positions: Sequence[int]) -> None:
    """Add a warning for each unused column that may matter, and one note for the others."""
    layout = assignment.layout
    positions = [position for position in positions if filled(assignment.cells[position])]
    doubtful = [position for position in positions if _may_matter(assignment, position)]
    for position in doubtful[:_MAX_WARNINGS]:
        layout.report(Severity.UNUSED_INPUT, f"{assignment.title(position)} was ignored.")
    if more := doubtful[_MAX_WARNINGS:]:
        listed = short_list([_name(assignment, position) for position in more])
        layout.report(Severity.UNUSED_INPUT, f"more {layout.column_word}s were ignored: {listed}.")
    harmless = [_name(assignment, position) for position in positions if position not in doubtful]
    if harmless:
        what = "fields" if layout.schema else f"{layout.column_word}s"
        layout.report(Severity.NOTE, f"these {what} are not needed: {short_list(harmless, 12)}.")
    for position, text in enumerate(layout.headers):
        if (
            is_meant_as_number(text)
            and position not in positions
            and not filled(assignment.cells[position])
        ):
            layout.report(Severity.UNUSED_INPUT, f"{quote(text)} in the header was ignored.")


def _name(assignment: Assignment, position: int) -> str:
    """Return the header of a column in quotation marks, or its number if it has no header."""
    text = assignment.texts[position]
    return quote(text) if text else str(position + 1)


def _may_matter(assignment: Assignment, position: int) -> bool:
    """Tell whether an unused column may have been meant to change the result."""
    schema, text = assignment.layout.schema, assignment.texts[position]
    if schema and (schema.knows(text) or schema.has_free_attributes):
        return False
    header = assignment.header_at(position)
    if header and header.column is not LABEL:
        return header.column.quantity is not None or not words(text) & LABEL_WORDS
    cells = filled(assignment.cells[position][:SAMPLE_ROWS])
    # A status or an option may mean that only some of the rows count.
    if "variant" in words(text) and len(set(cells)) > 1 and not assignment.kind.independent_rows:
        return True
    if 2 * sum(map(_is_number, cells)) < len(cells):
        return _holds_units(assignment, cells) or _states_values(assignment, cells)
    if not text:
        return not is_index(assignment.cells[position]) or not assignment.is_label(position)
    return not (header and header.is_whole and _is_numbering(text, cells))


def _is_number(cell: Cell) -> bool:
    """Tell whether a cell is meant as a number, and is not a date."""
    is_date = isinstance(cell, UnusableValue) or (isinstance(cell, str) and _DATE.fullmatch(cell))
    return is_meant_as_number(cell) and not is_date


def _holds_units(assignment: Assignment, cells: Sequence[Cell]) -> bool:
    """Tell whether a column of text names a unit that would change one of the quantities."""
    other_units = {unit for found in assignment.found for unit in found.column.other_units}
    texts = {cell for cell in cells if isinstance(cell, str) and len(cell) < _MAX_UNIT_LENGTH}
    texts.discard("M")  # A capital M is a code, and not metres.
    return any(only_token(text).unit in other_units for text in texts)


def _states_values(assignment: Assignment, cells: Sequence[Cell]) -> bool:
    """Tell whether a column of text gives a number of one of the quantities: "6 satellites"."""
    texts = {cell for cell in cells if isinstance(cell, str)}
    counted_words = {word for text in texts for word in _NUMBER_AND_WORD.findall(text)}
    quantities = vocabulary(assignment.kind)
    return any(words(word) & quantities for word in counted_words)


def _is_numbering(header: str, cells: Sequence[Cell]) -> bool:
    """Tell whether a column under a header such as "No." or "Plane" only numbers the records.

    "N" or "Number" alone may also head a count, so it must count from 1, in any order.
    """
    if words(header) & (LABEL_WORDS - {"number"}) or "id" in header.lower():
        return True
    numbers = [number for number in map(rough_number, cells) if not math.isnan(number)]
    counts_in_groups = all(
        after in (1, before + 1) for before, after in itertools.pairwise([0, *numbers])
    )
    return counts_in_groups or is_index(sorted(numbers))
