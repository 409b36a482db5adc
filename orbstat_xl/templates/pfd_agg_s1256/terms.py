"""The sheet Terms of PfdAggS1256: the term of equation 12 for each satellite, at the maximum."""

from orbstat_xl.templates.kit import Field, Page, Sheet, Steps, Table, call
from orbstat_xl.templates.kit.equation_tables import StepEquation, number_from_one_call
from orbstat_xl.templates.pfd_agg_s1256.equations import POSITION, TERM, TERM_FORMAT, VIEW_FROM_GSO
from orbstat_xl.templates.pfd_agg_s1256.inputs import SystemInputs

USUAL_ROWS = 80
"""The number of rows of a new form. Each row has 14 formulas, so more rows make a form slower."""

MAX_ROWS = 2000
"""The number of rows to which a user may fill the table down. The gains of all the rows come from
ORB_JOIN in one text, and a cell holds little more than this many numbers."""

_SYMBOLS = ("no", *(equation.symbol for equation in (*POSITION, *VIEW_FROM_GSO)), "G", "term")


def write_terms(page: Page, steps: Steps, listed: SystemInputs, rows: int) -> Table:
    """Write the sheet Terms, and return its table with all the rows that a user may fill down."""
    sheet = Sheet(
        page.book,
        "Terms",
        "The terms of equation 12",
        "One row for each satellite, by the formulas of the sheet Steps. G is looked up in the "
        f"pattern, and a list's a to Ig come from our search. There are {rows} rows: for more, "
        "fill the last one down, and widen the print area.",
        [6, *[10] * 12, 12],
    )
    header_row = sheet.row + 1
    columns = {symbol: column for column, symbol in enumerate(_SYMBOLS, 1)}
    full_table = Table(sheet, columns, header_row + 1, header_row + MAX_ROWS)

    number = f"ROW()-{header_row}"
    fields = [Field("no", "no", page.guarded(f'IF({number}>system_satellites,"",{number})'))]
    for column, equation in enumerate(POSITION, 1):
        positions = call("ORBITS_AT_MAX", *listed.orbits, "pattern", *listed.options, '""', column)
        of_list = _of_this_satellite(page, equation.symbol, f'IF(uses_list,{positions},"")')
        of_planes = equation.formula_in_table(steps, _SYMBOLS)
        fields.append(_column(equation, call("IF", "uses_list", of_list, of_planes)))
    for equation in VIEW_FROM_GSO:
        format = "0.00" if equation.unit else "0"
        fields.append(_column(equation, equation.formula_in_table(steps, _SYMBOLS), format))
    gain = _of_this_satellite(page, "G", call("SAT_GAIN", full_table.cells("φ"), "pattern"))
    fields.append(Field("G", "G (dBi)", _if_row_is_used(f"IF({{v}}=1,{gain},0)"), "0.00"))
    fields.append(_column(TERM, TERM.formula_in_table(steps, _SYMBOLS), TERM_FORMAT))

    sheet.table("At the maximum", fields, rows)
    sheet.cells.freeze_panes = f"A{header_row + 1}"
    sheet.cells.print_title_rows = f"{header_row}:{header_row}"
    return full_table


def _column(equation: StepEquation, formula: str, format: str = "0.00") -> Field:
    """Return the table's column for an equation, with this formula in each row that is used."""
    return Field(equation.symbol, equation.header, _if_row_is_used(formula), format)


def _if_row_is_used(formula: str) -> str:
    """Return a cell's formula that is empty in the rows below the last satellite."""
    return f'=IF({{no}}="","",{formula})'


def _of_this_satellite(page: Page, label: str, column: str) -> str:
    """Return formula text for this row's number, from a call that gives one for each satellite.

    It uses the row's cell `no` and not a fixed number, so that the row can be filled down.
    """
    return number_from_one_call(page, label, column).replace("{n}", "{no}")
