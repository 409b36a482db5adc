"""The sheet Terms of PfdAggS1256: the term of equation 12 for each satellite, at the maximum."""

from orbstat_xl.templates.kit import Field, Page, Sheet, Steps, Table, call
from orbstat_xl.templates.kit.equation_tables import StepEquation
from orbstat_xl.templates.pfd_agg_s1256.equations import POSITION, TERM, TERM_FORMAT, VIEW_FROM_GSO
from orbstat_xl.templates.pfd_agg_s1256.searches import PfdSearch, PfdSearches, of_system

USUAL_ROWS = 80
"""The number of rows of a new form. Each row has 14 formulas, so more rows make a form slower."""

MAX_ROWS = 2000
"""The number of rows to which a user may fill the table down. A column's values come from
ORB_JOIN in one text, and a cell holds little more than this many numbers."""

_SYMBOLS = ("no", *(equation.symbol for equation in (*POSITION, *VIEW_FROM_GSO)), "G", "term")


def write_terms(page: Page, steps: Steps, searches: PfdSearches, rows: int) -> Table:
    """Write the sheet Terms, and return its table with all the rows that a user may fill down."""
    sheet = Sheet(
        page.book,
        "Terms",
        "The terms of equation 12",
        "Each row applies the formulas of the sheet Steps to one satellite. The gain G comes "
        "from the sheet Pattern, and v is 1 if the satellite is visible. For a list of satellites, "
        "the columns a to Ig come from the "
        f"add-in's search. The table has {rows} rows. If you have more satellites, copy the last "
        "row down and extend the print area.",
        [6, *[10] * 12, 12],
    )
    header_row = sheet.row + 1
    columns = {symbol: column for column, symbol in enumerate(_SYMBOLS, 1)}
    full_table = Table(sheet, columns, header_row + 1, header_row + MAX_ROWS)

    number = f"ROW()-{header_row}"
    used_rows = page.book.data.cell(
        "Rows of the sheet Terms that are used",
        f"IF({page.status.ok},{searches.satellite_count},0)",
    )
    fields = [Field("no", "no", f'=IF({number}>{used_rows},"",{number})')]
    listed_positions = _listed_positions(page, searches.listed)
    for equation, of_list in zip(POSITION, listed_positions, strict=True):
        of_planes = equation.formula_in_table(steps, _SYMBOLS)
        fields.append(_column(equation, of_system(of_list, of_planes)))
    for equation in VIEW_FROM_GSO:
        format = "0.00" if equation.unit else "0"
        fields.append(_column(equation, equation.formula_in_table(steps, _SYMBOLS), format))
    written_table = full_table._replace(last_row=header_row + rows)
    gains = _gains(searches.satellite_count, written_table, full_table)
    gain = _number_for_row(page, "G", gains)
    fields.append(Field("G", "G (dBi)", _if_row_is_used(f"IF({{v}}=1,{gain},0)"), "0.00"))
    fields.append(_column(TERM, TERM.formula_in_table(steps, _SYMBOLS), TERM_FORMAT))

    sheet.table("Each satellite at the moment of the maximum", fields, rows)
    if rows <= USUAL_ROWS:
        sheet.cells.page_setup.fitToHeight = 1
    sheet.cells.freeze_panes = f"A{header_row + 1}"
    sheet.cells.print_title_rows = f"{header_row}:{header_row}"
    return full_table


def _column(equation: StepEquation, formula: str, format: str = "0.00") -> Field:
    """Return the table's column for an equation, with this formula in each row that is used."""
    return Field(equation.symbol, equation.header, _if_row_is_used(formula), format)


def _if_row_is_used(formula: str) -> str:
    """Return a cell's formula that is empty in the rows below the last satellite."""
    return f'=IF({{no}}="","",{formula})'


def _gains(satellite_count: str, written_table: Table, full_table: Table) -> str:
    """Return formula text for the gains. It sends the spare rows only if satellites need them."""
    written_rows = written_table.last_row - written_table.first_row + 1
    of_written_rows = call("SAT_GAIN", written_table.cells("φ"), "pattern")
    of_all_rows = call("SAT_GAIN", full_table.cells("φ"), "pattern")
    return f"IF({satellite_count}<={written_rows},{of_written_rows},{of_all_rows})"


def _listed_positions(page: Page, listed: PfdSearch) -> list[str]:
    """Return formula text for each column of ORBITS_AT_MAX, for the satellite in a table's row."""
    arguments = *listed.inputs.orbits, "pattern", *listed.inputs.options
    all_rows = '""'
    with page.under(page.status.only_if(page.book, "has_list", "uses_list")):
        return [
            _number_for_row(
                page, equation.label, call("ORBITS_AT_MAX", *arguments, all_rows, column)
            )
            for column, equation in enumerate(POSITION, 1)
        ]


def _number_for_row(page: Page, label: str, formula: str) -> str:
    """Return formula text for a row's own number, from a call that gives one for each satellite.

    The row's cell `no` picks the number, so that the user can fill the row down.
    """
    return page.joined_number(label, formula).replace("{n}", "{no}")
