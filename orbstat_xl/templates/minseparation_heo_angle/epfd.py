"""The epfd on MinseparationHEOangle: its searches, its verdict by Article 22, and its results.

In decibels, the e.i.r.p. adds to every epfd, and a limit of the user's own adds to every margin.
Neither moves the worst earth station. So the searches are made for reference values of both, and
the form adds the differences.
"""

from collections.abc import Callable
from typing import NamedTuple

from openpyxl.workbook.defined_name import DefinedName

from orbstat_xl.itu.s1713.system_epfd.results import EPFD
from orbstat_xl.templates.heo import answers, apogees
from orbstat_xl.templates.heo.calls import BLANK, REFERENCE_EIRP, OutputCall, search_cells
from orbstat_xl.templates.kit import Page, Status, Verdict, call
from orbstat_xl.templates.minseparation_heo_angle.inputs import Annex3Inputs

ABOVE_REFERENCE_DB = f"(eirp_dbw-{REFERENCE_EIRP})"
"""Formula text for what must be added to an epfd that was found at the reference e.i.r.p."""

_MARGIN_FUNCTION = "HEO_EPFD_MARGIN"
"""The second name of EPFD_MARGIN. On this form, the defined name `epfd_margin` hides the first."""
_REFERENCE_LIMIT_DB = -160
"""The limit that is searched with, in dB(W/m²), if the user gives one. Any valid value would do."""
_SEARCH_ACCURACY_DB = 0.1
"""The true margin can be this much lower than the one that the search finds."""

_LIMIT_COVERED = '{IF(limit_epfd="","the whole FSS curve","your limit")}'
_PATTERN_USED = '{IF(epfd_pattern="","Article 22’s","your")}'
_COVERS = (
    f"The epfd is compared with {_LIMIT_COVERED} for the {{diameter_m}} m antenna only, with "
    f"{_PATTERN_USED} antenna pattern. Article 22 must be met for every antenna that it lists. "
    "This is not the Bureau’s S.1503 examination, and it covers no uplink, inter-satellite, "
    "operational, aggregate or broadcasting limit. The epfd is the sum over {satellites} "
    "satellite(s), evenly spaced on one ground track, with the same flat e.i.r.p. density towards "
    "every earth station."
)


class EpfdResults(NamedTuple):
    """The statuses of the epfd, and the working cells of its searches at the reference values."""

    status: Status
    """The status `status_epfd`, which one satellite's maximum epfd depends on."""
    with_limit: Status
    """The same status, but it also fails if there is no limit, and therefore no margin."""
    single: Callable[[str], str]
    """Takes an output word, and gives its cell for the maximum epfd of one satellite."""
    system: Callable[[str], str]
    """Takes an output word, and gives its cell for the minimum margin of the whole system."""
    limit_shift_db: str
    """The address of the cell with the user's own limit minus the reference limit, or else 0."""


def system_arguments(heo: Annex3Inputs) -> tuple[str, ...]:
    """Return the orbit, the arc's duration and the number of satellites, as formula text.

    These are the first arguments of EPFD_MARGIN and EPFD_LEVEL.
    """
    return (*heo.orbit, "arc_last_h-arc_first_h", "satellites")


def add_answer(page: Page, heo: Annex3Inputs, which_apogees: str) -> EpfdResults:
    """Add the status `status_epfd`, and the minimum margin to the epfd limit with its verdict.

    A band or an antenna with no limit is not an error. One satellite's epfd is still shown, and a
    warning names the limits that exist. `which_apogees` is the cell that says which were examined.
    """
    with page.under(page.status.for_searches):
        pattern = _define_pattern(page, heo)
        system = _margin_search(page, heo, pattern)
        margin_check = page.working("Check of the margin", system.check("margin"))
    single = heo.epfd_search(pattern)
    is_no_error = f'OR({margin_check}="OK",LEFT({margin_check},8)="Warning:")'
    as_warning = f'IF({is_no_error},{margin_check},"Warning: "&{margin_check})'
    # This asks about the gain, because the check of the output "epfd" advises using this form.
    status = page.check("status_epfd", single.check("gain"), as_warning, after=page.status)

    with page.under(status.for_searches):
        margin_or_text = f'_xlfn.IFNA({system.formula("margin")},"no limit")'
        found_db = page.working("Margin at the reference values", margin_or_text)
    own_limit = page.number("limit_epfd")
    limit_shift_db = page.working(
        "Your limit minus the reference",
        f'IF({own_limit}="",0,{own_limit}-({_REFERENCE_LIMIT_DB}))',
    )
    shifted_db = f"{found_db}+{limit_shift_db}-{ABOVE_REFERENCE_DB}"
    _add_margin_answer(page, f"IF(ISNUMBER({found_db}),{shifted_db},{found_db})", which_apogees)

    with_limit = status.only_if(page.book, "has_limit", f"ISNUMBER({found_db})")
    return EpfdResults(
        status,
        with_limit,
        single=search_cells(page, "Maximum epfd", single, status),
        system=search_cells(page, "Minimum margin", system, with_limit),
        limit_shift_db=limit_shift_db,
    )


def add_worst_station_results(page: Page, epfd: EpfdResults) -> None:
    """Add a block with the place, the percentage and the levels of the minimum margin."""
    found = epfd.system
    with page.under(epfd.with_limit):
        page.results("Where the epfd margin is at its minimum", "right")
        page.result("margin_es_lat", "Earth station: latitude", found("es_lat"), "deg N")
        page.result("margin_es_lon", "Earth station: longitude", found("es_lon"), "deg E")
        page.result("margin_gso_lon", "GSO satellite: longitude", found("gso_lon"), "deg E")
        level = f"{found('epfd')}+{ABOVE_REFERENCE_DB}"
        page.result("margin_epfd", "epfd of the system", level, EPFD.unit)
        label = "Time for which this is not exceeded"
        page.result("margin_percent", label, found("percent"), "%", "0.0000")
        limit = f"{found('limit')}+{epfd.limit_shift_db}"
        page.result("margin_limit", "epfd limit for that time and latitude", limit, EPFD.unit)


def add_bandwidth_results(page: Page) -> None:
    """Add Article 22's reference bandwidth, and the e.i.r.p. in it, to the current block."""
    bandwidth_khz = f"IF({page.number('freq_ghz')}<10,4,40)"
    page.result("bandwidth_khz", "Reference bandwidth", bandwidth_khz, "kHz", "0")
    eirp_dbw = f"{page.number('eirp_dbw_hz')}+10*LOG10(1000*bandwidth_khz)"
    page.result("eirp_dbw", "E.i.r.p. in that bandwidth", eirp_dbw, "dBW")


def add_details(page: Page, epfd: EpfdResults) -> None:
    """Add two blocks: one satellite's maximum epfd, and one instant at the worst station."""
    with page.under(epfd.status):
        page.results("Maximum epfd of one satellite", "left")
        level = f"{epfd.single('epfd')}+{ABOVE_REFERENCE_DB}"
        page.result("greatest_epfd", "epfd", level, EPFD.unit)
        answers.add_geometry_results(page, "epfd_", epfd.single)
        answers.add_gain_result(page, "epfd_gain_dbi", epfd.single("gain"))
        on_axis = call("GAIN_STATION", 0, "diameter_m", "freq_ghz", "epfd_pattern")
        page.result("peak_gain_dbi", "Station's maximum gain", on_axis, "dBi")
    with page.under(epfd.with_limit):
        page.results("An instant at which the margin is at its minimum", "right")
        for name, label, output, unit, number_format in (
            ("in_view", "Active satellites in view", "in_view", "", "0"),
            ("angle", "Strongest satellite: separation angle", "angle", "deg", "0.000"),
            ("apogee_lon", "Longitude of its apogee", "apogee_lon", "deg E", "0.00"),
            ("heo_lat", "Its latitude", "heo_lat", "deg N", "0.00"),
            ("heo_lon", "Its longitude", "heo_lon", "deg E", "0.00"),
            ("hours", "Its time after apogee", "hours", "h", "0.000"),
            ("true_anomaly", "Its true anomaly", "true_anomaly", "deg", "0.00"),
            ("range_km", "Its range from the station", "range", "km", "0"),
            ("gain_dbi", "Station's gain towards it", "gain", "dBi", "0.00"),
            ("others_db", "Increase from the other satellites", "others", "dB", "0.00"),
        ):
            page.result(f"margin_{name}", label, epfd.system(output), unit, number_format)


def _define_pattern(page: Page, heo: Annex3Inputs) -> str:
    """Define `epfd_pattern`, the antenna pattern for the epfd, and return that name.

    Article 22's limits are for its own patterns, which the functions use if the argument is blank.
    The user's pattern is used only for an antenna or a band that those do not cover.
    """
    default_gain = call("GAIN_STATION", 0, heo.station.diameter_m, heo.station.freq_ghz)
    formula = f'IF(ISERROR({default_gain}),{heo.station.antenna},"")'
    return page.book.define("epfd_pattern", page.working("Pattern for the epfd", formula))


def _margin_search(page: Page, heo: Annex3Inputs, pattern: str) -> OutputCall:
    """Return the search for the system's minimum margin, at the reference e.i.r.p. and limit."""
    is_blank = page.fields["limit_epfd"].is_blank
    limit_db = page.working("Limit for the search", f'IF({is_blank},"",{_REFERENCE_LIMIT_DB})')
    link = (REFERENCE_EIRP, heo.station.freq_ghz, heo.station.diameter_m)
    eccentricity, min_elevation_deg, arg_perigee_deg = heo.rare
    geometry = ("apogees", eccentricity, min_elevation_deg, pattern, arg_perigee_deg, "arc_first_h")
    bandwidth_khz = BLANK
    return OutputCall(
        _MARGIN_FUNCTION, (*system_arguments(heo), *link), (*geometry, bandwidth_khz, limit_db)
    )


def _add_margin_answer(page: Page, margin: str, which_apogees: str) -> None:
    """Show the margin with its verdict. With no limit, the formula text `margin` gives text."""
    has_no_limit = "ISTEXT(least_margin)"
    is_too_close = f"AND(least_margin>=0,least_margin<{_SEARCH_ACCURACY_DB})"
    if_no_limit = '"No verdict: read the warning. You may type your own limit."'
    if_too_close = f'"No verdict: the search is accurate only to "&{_SEARCH_ACCURACY_DB}&" dB."'
    verdict = Verdict(
        "verdict_epfd",
        passes="least_margin>=0",
        good="The epfd is below the limit for every percentage of the time.",
        bad="The epfd that is not exceeded for {margin_percent:4}% of the time is "
        "{-least_margin:2} dB above its limit.",
        words=("NO BREACH", "BREACH"),
        unless=(
            f"OR({has_no_limit},{is_too_close})",
            f"{{IF({has_no_limit},{if_no_limit},{if_too_close})}}",
        ),
        covers=_COVERS,
    )
    page.answer("least_margin", "Minimum margin to the epfd limit", margin, "dB", "0.00", verdict)
    apogees.remark_on_apogees(page, which_apogees)
    # `Book.define` refuses the name of a function, but this name was released before the function.
    names = page.book.workbook.defined_names
    names["epfd_margin"] = DefinedName("epfd_margin", attr_text=names["least_margin"].attr_text)
