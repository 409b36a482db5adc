"""The panel at the top of a form, which shows all its answers and verdicts together.

The panel has a heading, a row for each answer, an optional remark, and a band with the statuses.
It stands above the inputs, so that a user sees every verdict without scrolling.
"""

from collections.abc import Mapping, Sequence

from orbstat_xl.templates.kit import style
from orbstat_xl.templates.kit.formulas import NEW_LINE, quoted, reworded
from orbstat_xl.templates.kit.messages import (
    INPUTS_ARE_OK,
    band_points,
    define_hidden_status,
    first_error_or_warnings,
    show_status,
)
from orbstat_xl.templates.kit.sheet import Sheet
from orbstat_xl.templates.kit.status import Status

_ANSWER_POINTS = 33
_HAS_NOTES = "There are notes at the bottom of this sheet."


class ResultPanel:
    """The rows of the panel on a sheet, which are reserved from the row `top` down.

    The inputs under the panel are written before its answers, so the number of `answers` must be
    known in advance. `has_remark` reserves one more line under them.
    """

    def __init__(self, sheet: Sheet, top: int, answers: int, has_remark: bool) -> None:
        self._sheet = sheet
        self._first_answer_row = top + 1
        self._free_answer_rows = list(range(top + 1, top + 1 + answers))
        self._remark_row = top + 1 + answers if has_remark else None
        self.last_row = top + 1 + answers + has_remark
        """The row of the status band."""
        sheet.heading(top, 1, "Results", len(sheet.widths))

    def take_answer_row(self) -> int:
        """Return the next row for an answer. Raises IndexError if too few were reserved."""
        row = self._free_answer_rows.pop(0)
        self._sheet.set_height(row, _ANSWER_POINTS)
        return row

    def write_remark(self, formula: str, is_doubtful: str) -> None:
        """Write one line under the answers. It is amber while the test `is_doubtful` is true."""
        sheet, row = self._sheet, self._remark_row
        assert row is not None, "the page was made with no room for a remark"
        cell = sheet.put(row, 1, formula, "message", span=len(sheet.widths))
        sheet.set_height(row, band_points(1))
        if is_doubtful:
            sheet.highlight(cell.coordinate, is_doubtful, style.DOUBTFUL)

    def show_statuses(
        self, statuses: Sequence[Status], notes: str, rewordings: Mapping[str, str]
    ) -> None:
        """Define the named cell of each status, and show all of them in the panel's last row.

        `notes` is the address of the cell with the page's notes. The band says if there are any.
        `rewordings` is as for `reworded`.
        """
        sheet = self._sheet
        assert not self._free_answer_rows, "the page has fewer answers than it reserved rows for"
        for row, status in enumerate(statuses, self._first_answer_row):
            define_hidden_status(sheet, row, status.name, f"={status.formula}")
        as_given = first_error_or_warnings(sheet.book, [status.name for status in statuses])
        messages = sheet.book.data.cell("The same, reworded", reworded(as_given, rewordings))
        about_notes = f'IF({notes}="","",{NEW_LINE}&{quoted(_HAS_NOTES)})'
        if_ok = f"{quoted(INPUTS_ARE_OK)}&{about_notes}"
        show_status(sheet, self.last_row, messages, "at the bottom of this sheet", "message", if_ok)
