"""The two searches of MinSepAnnex5 and their statuses, also when no station sees both satellites.

The functions give #N/A in that case. For the form it is a result: there is no interference in what
was examined. The form then passes, with a warning, and leaves the worst geometry empty.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from orbstat_xl.templates.heo.calls import EIRP_CHECK, OutputCall, TimedArcInputs, search_cells
from orbstat_xl.templates.heo.inputs import EXAMPLE_LINK, StationInputs
from orbstat_xl.templates.kit import AfterSearch, Page, Status, orb_check, quoted
from orbstat_xl.templates.kit.formulas import FALSE
from orbstat_xl.templates.min_sep_annex5.footprint import IS_GLOBAL, MISSING_INPUT

_NEVER_IN_VIEW = (
    "Warning: no earth station sees both satellites, so the arcs examined cause no interference. "
    "If you expected some, check the signs of the longitudes of the apogee, the GSO satellite and "
    "the footprint: east is positive."
)
_ANY_NETWORK = '"GSO;ITU;0"'
_ANY_STATION = StationInputs("11", "3", "100", '"S1428"')


class CheckedSearch(NamedTuple):
    """A search of the form, with the statuses under which its results are written."""

    status: Status
    """The status that is shown on the page. The answer and its verdict depend on it."""
    in_view: Status
    """The same status, but it also fails if no station sees both satellites."""
    never_in_view: str
    """The address of a cell that is true if no station sees both satellites."""
    cell_of: Callable[[str], str]
    """Takes an output word, and gives the address of its cell, which is empty if never in view."""


def check_angle_search(
    page: Page, heo: TimedArcInputs, area: str, area_checks: Sequence[str]
) -> CheckedSearch:
    """Add the status `status`, which tests every input except those for ΔT/T, and its search.

    `area` is the formula text for the footprint, and `area_checks` are its checks.
    """
    search = heo.angle_search("gso_lon_deg", area)
    never_in_view = page.book.data.cell("No angle exists", f"ISNA({search.formula('angle')})")
    # With no result, ORB_CHECK reports none of the search's warnings, so other calls ask for them.
    area_warnings = orb_check("AREA_OUTLINE", area)
    status = page.check(
        "status",
        *area_checks,
        *_search_checks(page, search.check("angle"), never_in_view, heo, _ANY_STATION),
        f'IF(AND({never_in_view},NOT({IS_GLOBAL})),{area_warnings},"OK")',
        only=page.fields.keys() - {*EXAMPLE_LINK, "antenna", "limit_percent"},
        blanks="blank_inputs",
        tables=MISSING_INPUT,
        after_search=AfterSearch(["limit_deg"]),
    )
    return _with_cells(page, "Minimum angle", search, status, never_in_view)


def check_delta_t_search(
    page: Page, heo: TimedArcInputs, station: StationInputs, area: str, angle: CheckedSearch
) -> CheckedSearch:
    """Add the status `status_delta_t`, which follows that of the `angle`, and the search for ΔT/T.

    The search is made at the reference e.i.r.p. `area` is the formula text for the footprint.
    """
    search = heo.delta_t_search("gso_lon_deg", station, area)
    has_no_result = f"IF({angle.never_in_view},ISNA({search.formula('delta_t')}),{FALSE})"
    never_in_view = page.book.data.cell("No ΔT/T exists", has_no_result)
    status = page.check(
        "status_delta_t",
        *_search_checks(page, search.check("delta_t"), never_in_view, heo, station),
        after=angle.status,
        after_search=AfterSearch(["eirp_dbw_hz", "limit_percent"], [EIRP_CHECK]),
    )
    return _with_cells(page, "Maximum ΔT/T", search, status, never_in_view)


def _search_checks(
    page: Page, own_check: str, never_in_view: str, heo: TimedArcInputs, station: StationInputs
) -> list[str]:
    """Return the checks of a search: its own, or others if no station sees both satellites.

    In that case, SCREEN_GSO checks the orbit, the arc and the station. It has the same errors and
    warnings, but it always has a result, whichever network it is given.
    """
    screening = orb_check("SCREEN_GSO", *heo.screening_arguments(_ANY_NETWORK, station))
    # It has a cell of its own, so that the status does not collect notes on the made-up network.
    of_inputs = page.book.data.cell(
        "Check of the inputs, if never in view", f'IF({never_in_view},{screening},"OK")'
    )
    return [
        f'IF({never_in_view},"OK",{own_check})',
        f'IF({never_in_view},{quoted(_NEVER_IN_VIEW)},"OK")',
        of_inputs,
    ]


def _with_cells(
    page: Page, label: str, search: OutputCall, status: Status, never_in_view: str
) -> CheckedSearch:
    """Return a search with its status, and with cells that are filled only if it has a result."""
    in_view = status.only_if(page.book, "in_view", f"NOT({never_in_view})")
    return CheckedSearch(status, in_view, never_in_view, search_cells(page, label, search, in_view))
