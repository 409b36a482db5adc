"""The working cells of ScreeningS1713 that pass the whole list of networks to SCREEN_GSO.

Every such call sends the list to Python, so there are as few as possible, and none depends on the
e.i.r.p. or on the threshold. Each gets the whole list, because a header in its first row applies to
all the other rows. ORB_JOIN packs a column of results into texts, and each row of the list takes
its own result out of those.
"""

from typing import NamedTuple

from orbstat_xl.itu.s1713.screening import NOT_AFFECTED
from orbstat_xl.sheet.forms import LONGEST_TEXT, NUMBER_WIDTH
from orbstat_xl.sheet.wording.s1713 import MAX_NOTE_LENGTH
from orbstat_xl.templates.heo.calls import BLANK, TimedArcInputs
from orbstat_xl.templates.heo.inputs import StationInputs
from orbstat_xl.templates.kit import Field, Page, Table, call, orb_check, quoted, sentence
from orbstat_xl.templates.kit.formulas import TRUE
from orbstat_xl.templates.kit.status import NOT_CALCULATED

RESULTS_CHECK = "list_results_check"
"""The defined name of a check that every column of results could be calculated."""

_COLUMNS = (
    "angle_deg",
    "delta_t_percent",
    "verdict",
    "note",
    "lon_deg",
    "freq_ghz",
    "diameter_m",
    "noise_temp_k",
    "antenna",
    "apogee_lon_deg",
)
"""The columns of SCREEN_GSO's result, in their order."""

_TEXT_WIDTHS = {"verdict": len(NOT_AFFECTED), "note": MAX_NOTE_LENGTH}
"""The length of the longest result, for the columns that hold text."""


class JoinedColumn(NamedTuple):
    """One column of results, packed into texts of `width` characters for each row of the list."""

    table: Table
    """The cells with the texts, under the key "text". A long list needs several cells."""
    width: int

    @property
    def texts(self) -> list[str]:
        """The address of each cell with a text."""
        count = self.table.last_row - self.table.first_row + 1
        return [self.table.cell("text", index) for index in range(count)]

    def item(self, index: str) -> str:
        """Return formula text for the result of one row. `index` counts the list's rows from 0."""
        rows_per_text = _rows_per_text(self.width)
        text, *further_texts = self.texts
        if further_texts:
            text = f"INDEX({self.table.cells('text')},1+INT({index}/{rows_per_text}))"
            index = f"MOD({index},{rows_per_text})"
        return f"TRIM(MID({text},{self.width}*{index}+1,{self.width}))"

    def first_row_with(self, item: str) -> str:
        """Return formula text for the first row, counted from 1, whose result is the text `item`.

        It gives empty text if there is no such row.
        """
        formula = BLANK
        for index, text in reversed(list(enumerate(self.texts))):
            # The spaces prevent a match with a part of a longer number.
            position = f'FIND(" "&{item}&" "," "&{text}&" ")'
            first_row = 1 + index * _rows_per_text(self.width)
            formula = f"IFERROR({first_row}+({position}-1)/{self.width},{formula})"
        return formula


class ListCalls(NamedTuple):
    """The calls of SCREEN_GSO on the range `networks`, with the inputs of the first sheet."""

    heo: TimedArcInputs
    station: StationInputs

    def check(self, page: Page) -> str:
        """Return the check of the list and of the inputs that it is screened with.

        Excel and `recalc` pass a cell that holds an error, and only its row is not assessed. Calc
        refuses the whole call, so the check then names the row.
        """
        last_error_row = "SUMPRODUCT(MAX(ISERROR(networks)*ROW(networks)))"
        error_row = page.book.data.cell("Row of the list with an error, or 0", last_error_row)
        advice = sentence(
            f"A cell in row {{{error_row}}} of the sheet Networks contains an error, so "
            "LibreOffice cannot read the list. Correct or clear that cell."
        )
        check = orb_check("SCREEN_GSO", *self.heo.screening_arguments("networks", self.station))
        return f"IFERROR({check},IF({error_row}>0,{advice},NA()))"

    def write_columns(self, page: Page, keys: list[str], rows: int) -> dict[str, JoinedColumn]:
        """Write the columns of results with these keys, for a list of up to so many rows.

        This also defines `RESULTS_CHECK`. Without it, a call that failed would leave empty rows,
        which look like those of a header, and the form could pass without those networks.
        """
        columns = {key: self._write_column(page, key, rows) for key in keys}
        ranges = [column.table.cells("text") for column in columns.values()]
        errors = "+".join(f"SUMPRODUCT(1*ISERROR({cells}))" for cells in ranges)
        check = f'IF({errors}>0,{quoted(NOT_CALCULATED)},"OK")'
        page.book.data.cell("Every column of results was calculated", check, RESULTS_CHECK)
        return columns

    def write_most_affected_row(self, page: Page, delta_t: JoinedColumn) -> str:
        """Write the number of the list's row with the maximum ΔT/T, and return its address.

        Rows are counted from 1. The cell is empty if no network has a ΔT/T. Many longitudes often
        share the maximum. The joined texts are rounded, so the first such row is chosen, and not
        one that wins by a rounding error.
        """
        joined_maximum = f"ORB_JOIN(MAX({self._screen('delta_t_percent')}))"
        maximum = page.working("Maximum of the list", f"IFERROR({joined_maximum},NA())")
        return page.working("Most affected row", delta_t.first_row_with(maximum))

    def result_of_row(self, key: str, row: str) -> str:
        """Return formula text for one result, unrounded, of the row whose number is in a cell."""
        return f'IF({row}="","",IFERROR({self._screen(key, row)},""))'

    def _screen(self, key: str, row: str = BLANK) -> str:
        """Return formula text for the column of results with this key, or for one `row` of it."""
        column = str(_COLUMNS.index(key) + 1)
        arguments = self.heo.screening_arguments("networks", self.station, row, column)
        return call("SCREEN_GSO", *arguments)

    def _write_column(self, page: Page, key: str, rows: int) -> JoinedColumn:
        """Write one column of results, in as many joined texts as a list of so many rows needs."""
        width = _TEXT_WIDTHS.get(key, NUMBER_WIDTH)
        rows_per_text = _rows_per_text(width)
        formulas = [
            f"IFERROR({call('ORB_JOIN', self._screen(key), width, first_row, rows_per_text)},NA())"
            for first_row in range(1, rows + 1, rows_per_text)
        ]
        if key == "note":
            # Notes are long, so they need many calls. Most lists have none, which one call shows:
            # with a width of 1, ORB_JOIN gives empty text if there is no note, and else an error.
            all_notes = call("ORB_JOIN", self._screen(key), 1)
            has_notes = page.working("Some row has a note", f'IFERROR({all_notes}<>"",{TRUE})')
            formulas = [f'IF({has_notes},{formula},"")' for formula in formulas]
        field = Field("text", key, [page.guarded(formula) for formula in formulas])
        return JoinedColumn(page.book.data.block(f"List: {key}", [field]), width)


def _rows_per_text(width: int) -> int:
    """Return how many results of this width fit in the text of one cell."""
    return LONGEST_TEXT // width
