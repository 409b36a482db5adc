"""ΔT/T on MinseparationHEOangle: its maximum with a verdict, and its value by Annex 3."""

from collections.abc import Callable
from typing import NamedTuple

from orbstat_xl.itu.s1713.ground_track import ALL_APOGEES
from orbstat_xl.itu.s1713.system_epfd.results import SATELLITES
from orbstat_xl.templates.heo import answers, apogees
from orbstat_xl.templates.heo.calls import EIRP_CHECK, define_power_factor, search_cells
from orbstat_xl.templates.kit import AfterSearch, Page, Status, call
from orbstat_xl.templates.minseparation_heo_angle.angle import AngleResults
from orbstat_xl.templates.minseparation_heo_angle.inputs import Annex3Inputs

_COVERS = (
    "ΔT/T is for one satellite. For a PASS, it must still be within the limit when multiplied "
    "by the number of satellites that can be active together ({active_at_once}). No satellite "
    "exceeds the given e.i.r.p., and the stations have the given antenna and noise temperature."
)
_SUM_MAY_EXCEED = (
    "AND(delta_t_max_percent<=limit_percent,active_at_once*delta_t_max_percent>limit_percent)",
    "No verdict: one satellite is within your limit, but {active_at_once} together may exceed it.",
)


class DeltaTResults(NamedTuple):
    """The status of ΔT/T, and the working cells that were written with it."""

    status: Status
    cell_of: Callable[[str], str]
    """Takes an output word, and gives its cell for the maximum ΔT/T at the reference e.i.r.p."""
    which_apogees: str
    """The address of the cell that says in words which apogees were examined."""


def add_answer(page: Page, heo: Annex3Inputs, angle: AngleResults) -> DeltaTResults:
    """Add the status `status_delta_t`, and one satellite's maximum ΔT/T with its verdict.

    That status tests all the remaining inputs. The verdict passes only if the sum over all the
    satellites that can be active together is certain to be within the limit.
    """
    search = heo.delta_t_search()
    powers_and_limits = ["eirp_dbw_hz", "limit_percent", "limit_epfd", "own_gain_dbi"]
    status = page.check(
        "status_delta_t",
        search.check("delta_t"),
        blanks="blank_link_inputs",
        after=angle.status,
        after_search=AfterSearch(powers_and_limits, [EIRP_CHECK]),
    )
    with page.under(status.for_searches):
        which_apogees = apogees.describe_apogees(page)
        _define_active_at_once(page)
    cell_of = search_cells(page, "Maximum ΔT/T", search, status)
    scaled = f"{cell_of('delta_t')}*{define_power_factor(page)}"
    answers.add_delta_t_answer(page, scaled, _COVERS, unless=_SUM_MAY_EXCEED)
    return DeltaTResults(status, cell_of, which_apogees)


def add_details(page: Page, angle: AngleResults, delta_t: DeltaTResults) -> None:
    """Add two blocks: the angle and ΔT/T as Annex 3 finds them, and the geometry of the maximum."""
    with page.under(angle.status):
        page.results("Annex 3: minimum angle at the start of the arc", "left")
        answers.add_geometry_results(page, "", angle.at_start)
    with page.under(delta_t.status):
        own_gain = page.number("own_gain_dbi")
        by_pattern = call("GAIN_STATION", "angle", "diameter_m", "freq_ghz", "antenna")
        answers.add_gain_result(page, "gain_dbi", f'IF({own_gain}="",{by_pattern},{own_gain})')
        link = ("eirp_dbw_hz", "range_km", "freq_ghz", "gain_dbi", "noise_temp_k")
        page.result("delta_t_percent", "ΔT/T at this angle", call("DELTA_T", *link), "%", "0.000")
        page.results("Geometry of the maximum ΔT/T", "right")
        answers.add_geometry_results(page, "worst_", delta_t.cell_of)
        answers.add_gain_result(page, "worst_gain_dbi", delta_t.cell_of("gain"))


def _define_active_at_once(page: Page) -> None:
    """Define `active_at_once`, the maximum number of satellites that are active at the same time.

    The satellites are evenly spaced in time, so that maximum is reached when one of them starts its
    arc. Each of the others is then active if its lead is no longer than the arc.
    """
    satellites = page.number("satellites")
    period_h = "ORBIT_PERIOD(apogee_km,perigee_km)/3600"
    arc_revolutions = page.working(
        "Active part of a revolution", f"(arc_last_h-arc_first_h)/({period_h})"
    )
    # The satellites are spread over the track's revolutions, or over one if it does not repeat.
    lead_times_satellites = "({n}-1)*MAX(track_apogees,1)"
    # If every apogee is active, whole revolutions of the lead make no difference.
    within_one_revolution = f"MOD({lead_times_satellites},{satellites})"
    lead = f'IF(apogees="{ALL_APOGEES}",{within_one_revolution},{lead_times_satellites})'
    is_active = f"AND({{n}}<={satellites},{lead}/{satellites}<={arc_revolutions})"
    flags = page.book.data.column(
        "Satellite is active", page.guarded(f"IF({is_active},1,0)"), int(SATELLITES.high)
    )
    page.book.define("active_at_once", page.working("Active at the same time", f"SUM({flags})"))
