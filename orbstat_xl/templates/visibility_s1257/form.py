"""The first sheet of VisibilityS1257, and the order in which the workbook is built."""

from orbstat_xl.sheet.reading.messages import WARNING_PREFIX
from orbstat_xl.templates.kit import AfterSearch, Book, Page, Verdict, call, orb_check, quoted
from orbstat_xl.templates.kit.formulas import NEW_LINE
from orbstat_xl.templates.visibility_s1257.inputs import (
    CONSTELLATION,
    IS_CIRCULAR,
    POINTING,
    area_prob,
    write_inputs,
)
from orbstat_xl.templates.visibility_s1257.links import write_links
from orbstat_xl.templates.visibility_s1257.published import write_published_tables
from orbstat_xl.templates.visibility_s1257.sky_map import (
    WORST_AZIMUTHS,
    draw_sky_map,
    write_sky_map_sheet,
)
from orbstat_xl.templates.visibility_s1257.steps import write_steps

NAME = "VisibilityS1257"

_TIME_COVERS = (
    "The time is a long-term average for this one direction. The horizon is at 0°, and refraction "
    "is ignored. The ground track is assumed not to repeat. With a repeating track, or on a single "
    "day, the time can be many times greater. "
    '{IF(perigee_km="","",IF(arg_perigee_deg="","It is also the average over all arguments of '
    'perigee.","The argument of perigee is fixed at your value."))}'
)
_PASS_COVERS = (
    "The longest pass is that of one satellite. Passes of several satellites can overlap or "
    "follow each other, so the area can be occupied for longer."
)


def build() -> Book:
    """Build the workbook, filled in with the first row of the Recommendation's Table 1."""
    book = Book("How much, how often and how long non-GSO satellites are in an area of sky")
    page = Page(
        book,
        "Area",
        "Non-GSO satellites in an area of sky",
        "A new form contains the first row of the Recommendation's Table 1, with made-up limits. "
        "To find the size of the area from the parameters of a link, use the sheet Links.",
        "ITU-R S.1257 (1997), with the add-in's own method for passes",
        answers=2,
        has_remark=True,
    )
    write_inputs(page)
    _check_inputs(page)
    _write_time_in_area(page)
    _write_longest_pass(page)
    _write_further_results(page)
    _write_azimuths(page)
    map_percents = draw_sky_map(page)

    write_sky_map_sheet(page, map_percents)
    cases = write_links(page)
    write_steps(page, cases)
    write_published_tables(book)
    return book


def _check_inputs(page: Page) -> None:
    """Write the status of the form. It tests the limits last, so that they repeat no slow call.

    The check of equation 19 gives every warning that the check of the exact method gives. Where
    equation 19 refuses the area, the exact method is checked instead, and its result is shown.
    """
    cell = page.book.data.cell
    itu_check = cell("Check of the formula", orb_check(*area_prob("itu")))
    has_itu_result = f'OR({itu_check}="OK",LEFT({itu_check},8)="Warning:")'
    # The form always shows the exact result, so the function's advice to use it is removed.
    advice = quoted(': use the method "exact".')
    itu_warnings = f'SUBSTITUTE({itu_check},{advice},".")'
    function, *arguments = area_prob("exact")
    exact_check = orb_check(function, *arguments)
    area_check = cell("Check of the area", f"IF({has_itu_result},{itu_warnings},{exact_check})")
    only_exact = (
        "Warning: equation 19 is not valid for this area, so only the exact result is given."
    )
    notes = cell("Notes on the area", call("ORB_NOTES", quoted(function), *arguments))
    page.check(
        "status",
        _without_width_warning(area_check),
        f'IF(AND({IS_CIRCULAR},NOT({has_itu_result})),"{only_exact}","OK")',
        blanks="blank_inputs",
        notes=f'IF(status_ok,IFERROR({notes},""),"")',
        after_search=AfterSearch({"limit_percent", "limit_s"}),
    )


def _without_width_warning(check: str) -> str:
    """Return formula text for the text in the cell `check`, without the warning about the width.

    AREA_PROB warns first of all that its two methods measure a rectangle's width differently. The
    form converts the width for each method, so that warning does not apply to it.
    """
    start = quoted(f"{WARNING_PREFIX}a rectangle's width")
    other_lines = f'IFERROR(MID({check},FIND({NEW_LINE},{check})+1,LEN({check})),"OK")'
    return f"IF(LEFT({check},LEN({start}))={start},{other_lines},{check})"


def _write_time_in_area(page: Page) -> None:
    """Write the exact percentage of time with its verdict."""
    verdict = Verdict(
        "verdict",
        "percent_exact<=limit_percent",
        "This is within your limit of {limit_percent}% of the time.",
        "This exceeds your limit of {limit_percent}% of the time.",
        covers=_TIME_COVERS,
    )
    label = "Time with a satellite in the area"
    page.answer("percent_exact", label, call(*area_prob("exact")), "%", "0.0000", verdict)


def _write_longest_pass(page: Page) -> None:
    """Write the duration of the longest pass with its verdict."""
    verdict = Verdict(
        "verdict_pass",
        "longest_pass_s<=limit_s",
        "No pass lasts longer than your limit of {limit_s} s.",
        "Some passes last longer than your limit of {limit_s} s.",
        unless=(
            "ISTEXT(longest_pass_s)",
            "No verdict: the area must be a circle (up to 180°), and the orbit circular and "
            "non-GSO.",
        ),
        covers=_PASS_COVERS,
    )
    longest_s = f"IF(percent_exact=0,0,{_pass_statistic('max_s')})"
    page.answer("longest_pass_s", "Longest pass through the area", longest_s, "s", "0.0", verdict)


def _write_further_results(page: Page) -> None:
    """Write the result of equation 19, the other statistics of passes, and the area's latitude."""
    page.results("Other results", "left")
    percent_itu = f'IFERROR({call(*area_prob("itu"))},"n/a")'
    page.result("percent_itu", "Time by equation 19", percent_itu, "%", "0.0000")
    page.result("passes_per_day", "Number of passes", _pass_statistic("per_day"), "per day")
    page.result("mean_pass_s", "Mean duration of a pass", _pass_statistic("mean_s"), "s", "0.0")
    long_passes = _pass_statistic("per_day", page.number("limit_s"))
    page.result("long_passes_per_day", "Passes longer than your limit", long_passes, "per day")
    latitude = _if_circular(call("AREA_LAT", *POINTING, "altitude_km"))
    page.result("area_lat_deg", "Latitude of the area (equation 27)", latitude, "deg")


def _write_azimuths(page: Page) -> None:
    """Write in which azimuths satellites appear at the area's elevation, and where most often."""
    arguments = "station_lat_deg", "elevation_deg", "altitude_km", "inclination_deg"
    page.results("Azimuths at this elevation (§ 5)", "right")
    visible = _if_circular(call("VISIBLE_AZIMUTHS", *arguments))
    page.result("visible", "Azimuths where satellites appear", visible, "")
    for number, name in enumerate(WORST_AZIMUTHS, 1):
        azimuth = _if_circular(call("WORST_AZIMUTH", *arguments, number))
        page.result(name, f"Worst azimuth {number}", azimuth, "deg")


def _pass_statistic(output: str, *longer_than_s: str) -> str:
    """Return formula text for an output of AREA_EVENTS, or for "n/a" where it does not apply."""
    applies = f'AND({IS_CIRCULAR},height_deg="")'
    area = *POINTING, "width_deg", *CONSTELLATION
    statistic = call("AREA_EVENTS", *area, f'"{output}"', *longer_than_s)
    return f'IF({applies},IFERROR({statistic},"n/a"),"n/a")'


def _if_circular(formula: str) -> str:
    """Return formula text that gives "n/a" for an elliptical orbit, and "none" for no answer."""
    return f'IF({IS_CIRCULAR},IFERROR({formula},"none"),"n/a")'
