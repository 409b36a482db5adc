"""The first sheet of PfdAggS1256, and the order in which the workbook is built."""

from orbstat_xl.templates.kit import Book, Page, Verdict, sentence
from orbstat_xl.templates.kit.formulas import append_lines
from orbstat_xl.templates.pfd_agg_s1256.charts import draw_charts
from orbstat_xl.templates.pfd_agg_s1256.inputs import (
    PFD_UNIT,
    number_in_use,
    write_inputs,
    write_list_sheets,
    write_pattern_sheet,
)
from orbstat_xl.templates.pfd_agg_s1256.searches import PfdSearches, of_system, write_searches
from orbstat_xl.templates.pfd_agg_s1256.shells import write_shells
from orbstat_xl.templates.pfd_agg_s1256.steps import write_steps
from orbstat_xl.templates.pfd_agg_s1256.terms import USUAL_ROWS

NAME = "PfdAggS1256"

_COVERS = (
    "The result is for this system alone, and covers ±{searched_deg}° around the GSO. Every "
    "satellite transmits the given power with the same antenna pattern around nadir. The power and "
    "the pattern must therefore include the sum of all beams that share a 4 kHz band, wherever "
    "they are steered. The planes, phases and perigees within a shell are fixed as given: a "
    "different phasing can give several dB more. The Earth hides a satellite at its geometric edge "
    "(the limb), and refraction is ignored."
)


def build(satellites: int = USUAL_ROWS) -> Book:
    """Build the workbook, with rows for this number of satellites on its sheet Terms."""
    book = Book("The aggregate pfd at the GSO from a non-GSO system, compared with RR No. 22.5A")
    page = Page(
        book,
        "Constellation",
        "Aggregate pfd at the GSO",
        "This form compares the maximum pfd in any 4 kHz with the limit of RR No. 22.5A. It "
        "starts with a made-up system. A list on the sheet Satellites (TLE, OMM, SNS or orbital "
        "elements) replaces the regular planes. The menu ITU-R > Import… fills a new form from a "
        "file.",
        "ITU-R S.1256 (1997), Annex 1",
        answers=2,
        message_lines=13,
    )
    for argument in ("satellites", "phases", "pattern"):
        page.name_table(argument, f"the sheet {argument.capitalize()}")
    page.rewordings["ORBIT_SHELLS lists"] = "The sheet Shells lists"
    searches = write_searches(page, *write_inputs(page))
    page.check(
        "system_status",
        _shown("status"),
        only={"limit_dbw_m2"},
        notes=_notes(page, searches),
    )
    _write_answers(page)
    _write_system_summary(page, searches)
    _write_geometry(page)

    with page.under(searches.status):
        write_pattern_sheet(page)
    write_list_sheets(page)
    list_period_s = write_shells(page, searches.listed)
    draw_charts(page, searches, list_period_s)
    write_steps(page, searches, satellites)
    return book


def _shown(name: str) -> str:
    """Return formula text for the list's result with this name, or else for that of the planes."""
    return of_system(f"list_{name}", name)


def _notes(page: Page, searches: PfdSearches) -> str:
    """Return formula text for the notes of the search, and for one on a power typed as text."""
    typed = of_system(searches.listed.inputs.power, searches.planes.inputs.power)
    number = number_in_use(page, "power_dbw_4khz")
    note = sentence(f"The power is “{{{typed}}}”, read as {{{number}}}.")
    is_text = f"AND({_shown('status_ok')},ISTEXT({typed}))"
    power_note = page.book.data.cell("Note on the power", f'IF({is_text},{note},"")')
    return append_lines(searches.status.notes, power_note)


def _write_answers(page: Page) -> None:
    """Write the maximum pfd with its verdict, and the upper bound that the search proves."""
    searched_deg = number_in_use(page, "max_gso_inclination_deg")
    page.book.data.cell("GSO inclination that was searched", searched_deg, "searched_deg")
    verdict = Verdict(
        "system_verdict",
        "system_pfd<=limit_dbw_m2",
        "The pfd is within your limit, with a margin of {system_margin:2} dB.",
        "The pfd exceeds your limit by {-system_margin:2} dB.",
        # A grid's upper bound is the text "none", which compares as greater than every number.
        unless=(
            "AND(system_pfd<=limit_dbw_m2,system_ceiling>limit_dbw_m2)",
            "No verdict: for a PASS, the upper bound must also be within your limit.",
        ),
        covers=_COVERS,
    )
    page.answer("system_pfd", "Maximum pfd in 4 kHz", _shown("pfd"), PFD_UNIT, verdict=verdict)
    if_bound = '"With the orbits as given, the pfd is never higher than this."'
    if_grid = '"A grid search gives no upper bound. To get one, leave its step blank."'
    explanation = f"{{IF(ISNUMBER(system_ceiling),{if_bound},{if_grid})}}"
    label = "Upper bound of the pfd"
    page.answer("system_ceiling", label, _shown("ceiling"), PFD_UNIT, verdict=explanation)


def _write_system_summary(page: Page, searches: PfdSearches) -> None:
    """Write where the system came from, its numbers of satellites and shells, and its margin."""
    page.results("The system that was calculated", "left")
    page.result(
        "system_source", "Source of the orbits", 'IF(uses_list,"the list","the planes")', ""
    )
    page.result("system_satellites", "Number of satellites", searches.satellite_count, "", "0")
    shell_count = of_system(searches.listed.shell_count, searches.planes.shell_count)
    page.result("system_shells", "Number of shells (see sheet Shells)", shell_count, "", "0")
    margin = f"{page.number('limit_dbw_m2')}-system_pfd"
    page.result("system_margin", "Margin to your limit", margin, "dB")


def _write_geometry(page: Page) -> None:
    """Write when and where the maximum occurs."""
    page.results("Geometry of the maximum (only for a single shell)", "right")
    for output, label, unit, format in (
        ("time", "Time since the start", "s", "0.00"),
        ("delta_raan", "Offset of the nodes, ΔΩ", "deg", "0.000"),
        ("gso_inclination", "Inclination of the GSO test point", "deg", "0.000"),
        ("visible", "Number of visible satellites", "", "0"),
    ):
        page.result(f"system_{output}", label, _shown(output), unit, format)
