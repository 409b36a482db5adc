"""The sheet Steps of PfdAggS1256: the maximum pfd, recalculated in plain formulas.

It shows the equations for the strongest satellite, and then adds up the terms of all satellites.
"""

from orbstat_xl.geometry.orbits.orbit import GSO_RADIUS_KM
from orbstat_xl.itu.basics import EARTH_RADIUS_KM
from orbstat_xl.templates.kit import Page, Status, Steps, Table, quoted, sentence
from orbstat_xl.templates.pfd_agg_s1256 import equations
from orbstat_xl.templates.pfd_agg_s1256.inputs import PFD_UNIT, number_in_use
from orbstat_xl.templates.pfd_agg_s1256.searches import PfdSearch, PfdSearches
from orbstat_xl.templates.pfd_agg_s1256.terms import MAX_ROWS, write_terms


def write_steps(page: Page, searches: PfdSearches, term_rows: int) -> None:
    """Write the sheet Steps, and the sheet Terms with this number of rows."""
    steps = Steps(
        page,
        "The maximum pfd, step by step",
        "These steps follow S.1256, Annex 1, at the geometry that the search found. They show "
        "the satellite that contributes most. The sheet Terms does the same for every satellite.",
    )
    _write_constants(steps)

    # The geometry and the terms depend on neither the power nor the limit.
    with page.under(searches.status):
        with page.under(_narrowed(page, "steps_of_planes", "NOT(uses_list)")):
            _write_planes(steps, searches.planes)
        too_many = quoted(
            f"Warning: the steps can show at most {MAX_ROWS} satellites. The result on the first "
            "sheet is not affected."
        )
        has_room = _narrowed(
            page, "steps_have_room", f"{searches.satellite_count}<={MAX_ROWS}", too_many
        )
    with page.under(has_room):
        terms = write_terms(page, steps, searches, term_rows)
        _write_strongest_satellite(page, steps, terms)

    with page.under(page.status._replace(ok=f"AND({page.status.ok},{has_room.ok})")):
        has_all_terms = _has_all_terms(page, terms)
    with page.under(has_all_terms):
        _write_total(page, steps, terms)
    for status in (has_room, has_all_terms):
        page.add_to_messages(status.name, label="Sheet Steps")


def _narrowed(page: Page, name: str, test: str, message: str = '"OK"') -> Status:
    """Return a status that has results only if the page has results and `test` is true.

    Where the page has results and the test is false, the named status cell shows `message`.
    """
    cell, page_ok = page.book.data.cell, page.status.ok
    ok = cell(f"{name}: it holds", f"IF({page_ok},{test},1=0)")
    cell(name, f'IF(OR({ok},NOT({page_ok})),"OK",{message})', name)
    return page.status._replace(name=name, ok=ok, trusted=ok)


def _has_all_terms(page: Page, terms: Table) -> Status:
    """Return a status that has results only if the sheet Terms has a row for every satellite."""
    rows = page.working("Rows of the sheet Terms", f"COUNT({terms.cells('term')})")
    advice = (
        f"Warning: the sheet Terms has rows for only {{{rows}}} of the {{system_satellites}} "
        "satellites. To see the sum here, copy its last row down. The result on the first sheet "
        "is not affected."
    )
    return _narrowed(page, "steps_are_whole", f"{rows}=system_satellites", sentence(advice))


def _write_constants(steps: Steps) -> None:
    steps.section("Constants")
    steps.constant("R", "Radius of the Earth", EARTH_RADIUS_KM, "km")
    steps.constant("ag", "Radius of the GSO", GSO_RADIUS_KM, "km", "Step 2")
    steps.constant("μ", "The Earth's gravitational constant", 398_600, "km³/s²", "Equation 2")
    steps.constant("ε", "Allowance for the rounding of φ", equations.ANGLE_ROUNDING_DEG, "deg")


def _write_planes(steps: Steps, planes: PfdSearch) -> None:
    """Write the rows that lead from the inputs of regular planes to one satellite's position."""
    steps.section("Regular planes (empty if there is a list of satellites)")
    steps.given("h", "altitude_km")
    steps.given("I0", "inclination_deg")
    steps.given("Np", "planes")
    steps.given("Ns", "sats_per_plane")
    steps.given("δω", "phasing_deg")
    steps.given("δΩ", "plane_spacing_deg", "360/{Np}")
    steps.step("T", "Orbital period", "2*PI()*SQRT(({R}+{h})^3/{μ})", "s", "Equation 2")
    maximum = planes.at_zero_dbw
    steps.found("t", "Time of the maximum", maximum["time"], "s")
    steps.found("ΔΩ", "Offset of the nodes", maximum["delta_raan"], "deg")
    steps.found("Ig0", "Inclination of the test point", maximum["gso_inclination"], "deg")
    steps.found(
        "no", "Number of the satellite that contributes most", "strongest", "", "0", "Terms"
    )
    steps.step(*equations.NODE)
    steps.step(*equations.ANGLE_FROM_NODE)


def _write_strongest_satellite(page: Page, steps: Steps, terms: Table) -> None:
    """Write the rows that lead from the strongest satellite's position to its term."""
    all_terms = terms.cells("term")
    number = page.guarded(f"MATCH(MAX({all_terms}),{all_terms},0)", otherwise="1")
    page.book.data.cell(
        "The satellite that contributes most", number.removeprefix("="), "strongest"
    )

    steps.section("The satellite that contributes most")
    for equation in equations.POSITION:
        value = f"INDEX({terms.cells(equation.symbol)},strongest)"
        steps.found(equation.symbol, equation.label, value, equation.unit, source="Terms")
    for equation in equations.VIEW_FROM_GSO:
        steps.step(*equation, format="0.000" if equation.unit else "0")
    gain = f"INDEX({terms.cells('G')},strongest)"
    steps.found("G", "Gain at φ, from the sheet Pattern", gain, "dBi", source="Step 4")
    steps.step(*equations.TERM, format=equations.TERM_FORMAT)


def _write_total(page: Page, steps: Steps, terms: Table) -> None:
    """Write the rows that lead from the sum of the terms to the pfd, and compare it with ours."""
    steps.section("The sum over all satellites")
    total = f"SUM({terms.cells('term')})"
    steps.found("Σ", "Sum of the terms", total, "1/m²", equations.TERM_FORMAT, "Terms")
    power = number_in_use(page, "power_dbw_4khz")
    steps.found("P", "Peak power in 4 kHz", power, "dBW", "0.0#####", "Input")
    steps.step("pfd", "Aggregate pfd", "{P}+10*LOG10({Σ}/(4*PI()))", PFD_UNIT, "Equation 12")
    steps.compare("pfd", "system_pfd", "dB", 0.01)
