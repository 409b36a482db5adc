"""The sheets Steps and Sum of LeoStatisticsSA1156: a rough check of the result in plain formulas.

The sheet Sum has a row for each point of the orbital shell. The sheet Steps prepares the sum, shows
the formulas of the point with the highest level, and adds up the time. The user chooses which of
the two directions is checked.
"""

from orbstat_xl.itu.sa1156 import LEAST_PERCENT
from orbstat_xl.templates.kit import Book, Field, Page, Sheet, Steps, Table, call
from orbstat_xl.templates.kit.equation_tables import StepEquation
from orbstat_xl.templates.leo_statistics_sa1156.directions import FS_TO_LEO, LEO_TO_FS
from orbstat_xl.templates.leo_statistics_sa1156.equations import (
    AT_POINT,
    LEVEL_AT_POINT,
    POINT_COUNT,
    SETUP,
)

_PRINTED_POINTS = 60
"""The number of rows of the sheet Sum that are printed. So many fit on one page."""
_SHARED_INPUTS = (
    ("φp", "station_lat_deg", "deg"),
    ("θaz", "azimuth_deg", "deg"),
    ("ε", "elevation_deg", "deg"),
    ("Gm", "gain_dbi", "dBi"),
    ("f", "freq_ghz", "GHz"),
    ("h", "altitude_km", "km"),
    ("i", "inclination_deg", "deg"),
)
"""The symbol, the name without its prefix, and the unit of each input that both directions have."""


def write_steps(up: Page, down: Page) -> None:
    """Write the sheets Steps and Sum, from the pages FS to LEO (`up`) and LEO to FS (`down`)."""
    steps = Steps(
        up,
        "The time above your level, step by step",
        f"The sheet Sum follows Annex 2, § 3, with only {POINT_COUNT} points, so this is a rough "
        "check. It typically differs from the result by 5%, and by more for small percentages of "
        "time. It can miss a narrow beam of the satellite. The “phase” is the angle θs of "
        "equation 2.",
    )
    _write_choice_of_direction(steps)
    geometry_ok = _chosen(up.status.search_ok, down.status.search_ok)
    chosen_status = up.status._replace(
        name=_define_chosen(up.book, "checked_status", up.status.name, down.status.name),
        ok=_define_chosen(up.book, "checked_ok", up.status.ok, down.status.ok),
        trusted=_define_chosen(up.book, "checked_holds", up.status.trusted, down.status.trusted),
        search_ok=up.book.data.cell("The geometry is valid", geometry_ok),
    )
    with up.under(chosen_status):
        _write_power_and_limit(steps, up, down)
        with up.under(chosen_status.for_searches):
            _write_setup(steps, up, down)
        points = _write_sum_sheet(steps, up)
        _write_highest_point(steps, points)
        _write_total(steps, points)


def _write_choice_of_direction(steps: Steps) -> None:
    """Write the input cell `direction`, in which the user chooses the page to check."""
    steps.put(steps.row, 1, "Direction to check", "status", span=2)
    cell = steps.put(steps.row, 3, FS_TO_LEO.sheet, "input")
    steps.validate(cell.coordinate, [FS_TO_LEO.sheet, LEO_TO_FS.sheet])
    steps.book.define("direction", steps.address(steps.row, 3))
    steps.row += 1


def _chosen(if_up: str, if_down: str) -> str:
    """Return formula text for one of two values, according to the direction that is checked."""
    return f'IF(direction="{LEO_TO_FS.sheet}",{if_down},{if_up})'


def _define_chosen(book: Book, name: str, if_up: str, if_down: str) -> str:
    """Define a working cell with the value for the direction that is checked. Return its name."""
    return book.data.cell(f"{name}, in the direction checked", _chosen(if_up, if_down), name)


def _write_power_and_limit(steps: Steps, up: Page, down: Page) -> None:
    """Write the two inputs of the chosen direction that do not change the geometry."""
    steps.section("The power and your limit")
    power = _chosen(up.number("up_power_dbw"), "0")
    steps.found("PT", "Power into the antenna", power, "dBW", "0.0#####", "Input")
    level = _chosen(up.number("up_level_dbw"), down.number("down_level_dbw"))
    steps.found("I0", up.fields["up_level_dbw"].label, level, "dBW", "0.0#####", "Input")


def _write_setup(steps: Steps, up: Page, down: Page) -> None:
    """Write the inputs of the chosen direction, and the values that are the same for all points."""
    steps.section("The station, its antenna and the orbit")
    steps.found("up", "1 for FS to LEO, 0 for LEO to FS", _chosen("1", "0"), "", "0", "Input")
    for symbol, name, unit in _SHARED_INPUTS:
        value = _chosen(up.number(f"up_{name}"), down.number(f"down_{name}"))
        steps.found(symbol, up.fields[f"up_{name}"].label, value, unit, "0.0#####", "Input")
    is_f1245 = f'IF(RIGHT(TRIM({_chosen("up_antenna", "down_antenna")}),4)="1245",1,0)'
    steps.found("av", "1 for F.1245, 0 for F.699", is_f1245, "", "0", "Input")
    for equation in SETUP:
        steps.step(*equation)


def _write_sum_sheet(steps: Steps, up: Page) -> Table:
    """Write the sheet Sum, with a row for each point, and return its table."""
    sheet = Sheet(
        up.book,
        "Sum",
        "The sum over the visible part of the orbital shell",
        f"There are {POINT_COUNT} points, of which the first {_PRINTED_POINTS} are printed. The "
        "sheet Steps explains the symbols. Only the column S needs the add-in, which reads it "
        "from the sheet Pattern or Mask.",
        [8.5] * (len(AT_POINT) + 2),
    )
    # The column S needs the addresses of other columns before the table is written.
    columns = {equation.symbol: column for column, equation in enumerate(AT_POINT, 1)}
    header_row = sheet.row + 1
    planned = Table(sheet, columns, header_row + 1, header_row + POINT_COUNT)
    sheet.last_printed_row = header_row + _PRINTED_POINTS

    def column_for(equation: StepEquation) -> Field:
        formula = equation.formula_in_table(steps, {*columns, "n", "S"})
        return Field(equation.symbol, equation.header, up.guarded(formula), "0.000")

    # Only the last column depends on the power, and none depends on the limit.
    with up.under(up.status.for_searches):
        fields = [*map(column_for, AT_POINT), _satellite_column(steps, up, planned)]
    return sheet.table("Points", [*fields, column_for(LEVEL_AT_POINT)], POINT_COUNT)


def _satellite_column(steps: Steps, up: Page, points: Table) -> Field:
    """Return the column S: the satellite's gain towards the station, or its pfd at the station."""
    gains = call("SAT_GAIN", points.cells("γ"), "sat_pattern")
    from_pattern = up.joined_number("S", gains)
    gain = f"IF(COUNTA(sat_pattern)=0,N({up.number('up_sat_gain_dbi')}),{from_pattern})"
    pfd = up.joined_number("S", call("PFD_MASK", points.cells("δ"), "mask"))
    gain_or_pfd = f'IFERROR(IF({steps.cell("up")}=1,{gain},{pfd}),"")'
    return Field("S", "S (dB)", up.guarded(gain_or_pfd), "0.000")


def _write_highest_point(steps: Steps, points: Table) -> None:
    """Write the formulas of one row of the sheet Sum: that of the point with the highest level."""
    levels = points.cells("I")
    steps.section("The point of the sum with the highest level", new_page=True)
    steps.found(
        "n", "Number of the point", f"MATCH(MAX({levels}),{levels},0)", "", "0", "Sheet Sum"
    )
    for equation in AT_POINT:
        steps.step(*equation)
    gain_or_pfd = f"INDEX({points.cells('S')},{steps.cell('n')})"
    steps.found(
        "S", "The satellite's gain, or its pfd", gain_or_pfd, "dB", source="Pattern or Mask"
    )
    steps.step(*LEVEL_AT_POINT)
    peak = _chosen("up_peak", "down_peak")
    steps.found(
        "", "For comparison: the maximum level on the form", peak, "dBW", source="orbstat_xl"
    )


def _write_total(steps: Steps, points: Table) -> None:
    """Write the total time of the points above the level, and compare it with the form's."""
    times = points.cells("p")
    times_above = f"({points.cells('I')}>{steps.cell('I0')})*{times}"
    steps.section("The sum")
    total = f"SUMPRODUCT({times_above})"
    steps.found("P", "Sum of p over the points with I > I0", total, "%", source="Eq. 11")
    # The tolerance is the standard error that the sum would have if its points were random.
    tolerance = f"SQRT(SUMPRODUCT({times_above}*{times}))+{LEAST_PERCENT}"
    steps.found(
        "e", "Tolerance for a sum of so few points: √Σp²", tolerance, "%", source="Sheet Sum"
    )
    exceeded = _define_chosen(steps.book, "exceeded", "up_exceeded", "down_exceeded")
    steps.compare("P", exceeded, "%", "{e}")
