"""The sheet Networks of ScreeningS1713: the user's list, with the results beside each row."""

from collections.abc import Mapping
from typing import NamedTuple

from openpyxl.utils import get_column_letter

from orbstat_xl.itu.s1713.screening import AFFECTED, NOT_AFFECTED, NOT_ASSESSED
from orbstat_xl.sheet.functions.antennas import STATION_ANTENNA
from orbstat_xl.templates.kit import Field, Page, Sheet, Table, quoted, style
from orbstat_xl.templates.kit.formulas import FALSE
from orbstat_xl.templates.screening_s1713.list_calls import JoinedColumn

MIN_ROWS = 500
"""A new form has room for this many networks. Each row costs six formulas."""
INSERTABLE_ROWS = 40
"""The results are calculated for this many more rows, which the user may insert in the list."""
FITS_CHECK = "networks_fits"
"""The defined name of a check that the list does not run beyond its yellow cells."""
FIRST_SHEET_ROW = "list_first_row"
"""The defined name of a cell with the number of the sheet's row in which the list begins."""

_COVERS_ROW, _HEADING_ROW, _HEADER_ROW, _FIRST_ROW = 4, 5, 6, 7
_PRINTED_WIDTHS = (25, 8, 10, 10, 9, 8, 9, 10, 10, 14, 38, 9)
_HIDDEN_INDEX_WIDTH = 8
_ROWS_ON_FIRST_PAGE = 60
"""The print area has at least this many rows. They fit on one page, even with some long notes."""
_MARGIN_ROWS = 50
"""So many rows under the yellow cells are searched for the rest of a paste that was too long."""

_TypedValue = float | str | None


class NetworkRow(NamedTuple):
    """One row of the list, as it was typed or filed. The form checks each of its cells."""

    name: _TypedValue
    administration: _TypedValue
    longitude: _TypedValue
    freq_ghz: _TypedValue = None
    diameter_m: _TypedValue = None
    noise_temp_k: _TypedValue = None
    antenna: _TypedValue = None


EXAMPLES = (
    NetworkRow("EXAMPLESAT-1", "AAA", -172),
    NetworkRow("EXAMPLESAT-2", "AAA", -139, None, 1.2),
    NetworkRow("EXAMPLESAT-2", "AAA", -139, None, 0.6, 150),
    NetworkRow("DEMOSTAR-101W", "BBB", -101),
    NetworkRow("DEMOSTAR-76W", "BBB", "76 W", "n/a", "n/a"),
    NetworkRow("SAMPLECOM-A", "CCC", -34.5, 12.5, 2.4, 120, "S580"),
    NetworkRow("SAMPLECOM-B", "CCC", 9),
    NetworkRow("MODELSAT-42E", "DDD", "42 E", 11.7, 0.9),
    NetworkRow("MODELSAT-83E", "DDD", 83),
    NetworkRow("TRIALSAT-1", "EEE", 110.5, None, 4.5, 200, "AP8"),
    NetworkRow("TRIALSAT-2", "EEE", 135),
    NetworkRow("TRIALSAT-3", "EEE", 164, None, None, 140),
)
"""The made-up networks of a new form."""


def add_sheet(
    page: Page, results: Mapping[str, JoinedColumn], rows: int, used_rows: int, which_apogees: str
) -> Table:
    """Add the sheet with the range `networks` and its results, and return its table.

    The table has `rows` rows, of which the first `used_rows` will be filled. `which_apogees` is the
    address of the cell that says which apogees were examined.
    """
    book = page.book
    sheet = Sheet(
        book,
        "Networks",
        "The GSO networks",
        f"Paste up to {rows} rows into the yellow columns, as values, with or without a header. "
        "East longitudes are positive, and you may also write 76 W. If one of the four cells after "
        "the longitude is blank or n/a, the value on the first sheet is used. To print fewer rows, "
        "filter the column Verdict.",
        (*_PRINTED_WIDTHS, _HIDDEN_INDEX_WIDTH),
    )
    sheet.row -= 1
    sheet.stamp(f"Recommendation {page.edition}. ")
    fields = [*_input_fields(), *_result_fields(page, results)]
    table = sheet.table("Networks and results", fields, rows, (_HEADING_ROW, 1))
    book.define("networks", table.cells("name", "antenna"))
    book.define("network_results", table.cells("angle", "note"))
    book.define("network_apogees", table.cells("apogee"))
    _define_fits_check(table, rows)
    _set_up_view(table)
    print_warning = _set_up_printing(table, used_rows)

    # This sheet may be sent on alone, so it says what its verdicts cover.
    downlink = quoted(" The verdicts are for the downlink, with the first sheet's assumptions.")
    covers = page.guarded(f"{print_warning}&{which_apogees}&{downlink}")
    cell = sheet.put(_COVERS_ROW, 1, covers, "note", span=len(_PRINTED_WIDTHS))
    sheet.highlight(cell.coordinate, f'LEFT({cell.coordinate},8)="Warning:"', style.DOUBTFUL)
    sheet.set_height(_COVERS_ROW, 3 * style.LINE_POINTS)
    return table


def count_rows_without_formulas(table: Table) -> str:
    """Return formula text that counts the networks in rows that the user inserted.

    Such a row has no formulas, so its verdict cell is truly blank. The verdict cell of a header or
    a total holds a formula that gives empty text, so that row is not counted.
    """
    is_empty = "*".join(f"ISBLANK({table.cells(key)})" for key in ("name", "administration", "lon"))
    return f"SUMPRODUCT(ISBLANK({table.cells('verdict')})*(1-{is_empty}))"


def _input_fields() -> list[Field]:
    return [
        Field("name", "Network", (), "text", accepts=()),
        Field("administration", "Adm.", (), "text", accepts=()),
        Field("lon", "Longitude", (), accepts=()),
        Field("freq", "Frequency (GHz)", (), accepts=()),
        Field("diameter", "Antenna (m)", (), accepts=()),
        Field("noise", "Noise (K)", (), accepts=()),
        Field("antenna", "Pattern", (), accepts=list(STATION_ANTENNA.words)),
    ]


def _result_fields(page: Page, results: Mapping[str, JoinedColumn]) -> list[Field]:
    """Return the columns of formulas. The last one, which is hidden, holds the row's index.

    A row finds its results by its present position, so the user may sort and delete rows.
    """

    def item(key: str) -> str:
        return results[key].item("{index}")

    # Thousands of formulas use these cells, and short names keep them quick to parse.
    cell = page.book.data.cell
    first_row = cell("First row of the list", "ROW(INDEX(networks,1,1))", FIRST_SHEET_ROW)
    threshold = cell("Threshold for ΔT/T", page.number("limit_percent"), "list_threshold")
    cleared = cell("Verdict if not affected", page.status.passing(NOT_AFFECTED), "list_cleared")
    by_delta_t = f'IF({{delta_t}}>{threshold},"{AFFECTED}",{cleared})'
    # A row with no ΔT/T is never in view, or could not be read, or holds no network.
    without_delta_t = f'SUBSTITUTE({item("verdict")},"{NOT_AFFECTED}",{cleared})'
    verdict = f'=IF({page.status.trusted},IF({{delta_t}}="",{without_delta_t},{by_delta_t}),"")'
    delta_t = f'=IFERROR(VALUE({item("delta_t_percent")})*power_factor,"")'
    apogee = f'=IFERROR(VALUE({item("apogee_lon_deg")}),"")'
    return [
        Field("angle", "Minimum angle (deg)", f'=IFERROR(VALUE({item("angle_deg")}),"")', "0.00"),
        Field("delta_t", "Maximum ΔT/T (%)", delta_t, "0.000"),
        Field("verdict", "Verdict", verdict, "text"),
        Field("note", "Note", f'=IFERROR({item("note")},"")', "status"),
        Field("apogee", "Worst apogee (deg E)", apogee, "0.0"),
        Field("index", "Index", f"=ROW()-{first_row}"),
    ]


def _define_fits_check(table: Table, rows: int) -> None:
    """Define the check that every network lies in the range `networks`, and in a calculated row.

    A row that is inserted directly under the headers lies outside that range, like one below it.
    """
    with_margin = _first_columns(table, _HEADER_ROW, table.last_row + _MARGIN_ROWS)
    headers = _first_columns(table, _HEADER_ROW, _HEADER_ROW)
    inside = _first_columns(table, table.first_row, table.last_row)
    none_outside = f"COUNTA({with_margin})=COUNTA({headers})+COUNTA({inside})"
    fits = f"AND({none_outside},ROWS(networks)<={rows + INSERTABLE_ROWS})"
    advice = quoted(
        "On the sheet Networks, some rows lie above or below the list's own cells. Move them into "
        "its spare yellow rows. For a longer list, use ITU-R > Import… with a CSV file."
    )
    table.sheet.book.data.cell("The list fits", f'IF({fits},"OK",{advice})', FITS_CHECK)


def _set_up_view(table: Table) -> None:
    """Colour the verdicts, hide the index, and give the table a filter and frozen headers."""
    sheet = table.sheet
    letters = {key: get_column_letter(column) for key, column in table.columns.items()}
    first_verdict = f"{letters['verdict']}{table.first_row}"
    verdicts = f"{first_verdict}:{letters['verdict']}{table.last_row}"
    sheet.highlight(verdicts, f'{first_verdict}="{NOT_ASSESSED}"', style.DOUBTFUL)
    sheet.colour_verdict(verdicts, NOT_AFFECTED)
    sheet.cells.column_dimensions.group(letters["index"], hidden=True)
    sheet.cells.auto_filter.ref = f"A{_HEADER_ROW}:{letters['apogee']}{table.last_row}"
    sheet.cells.freeze_panes = f"B{_FIRST_ROW}"


def _set_up_printing(table: Table, used_rows: int) -> str:
    """Print only the rows in use, or one page. Return formula text for a warning, or empty text.

    A spreadsheet would print all the spare rows too, because they hold formulas. The print area
    cannot follow a later paste, so the warning appears when the list runs beyond it.
    """
    sheet = table.sheet
    sheet.widths = _PRINTED_WIDTHS
    sheet.last_printed_row = _HEADER_ROW + max(used_rows, _ROWS_ON_FIRST_PAGE)
    sheet.cells.print_title_rows = f"{_HEADER_ROW}:{_HEADER_ROW}"
    sheet.cells.page_setup.orientation = "portrait"
    unprinted = _first_columns(table, sheet.last_printed_row + 1, table.last_row + 1)
    warning = quoted(
        "Warning: the list is longer than the print area that this form came with. Before you "
        "print, extend the print area to the last network. "
    )
    return f'IF(IFERROR(COUNTA({unprinted})>0,{FALSE}),{warning},"")'


def _first_columns(table: Table, first_row: int, last_row: int) -> str:
    """Return the address of the name, the administration and the longitude in these sheet rows."""
    return table._replace(first_row=first_row, last_row=last_row).cells("name", "lon")
