"""The results of S.1256 as cells show them: outputs, tables, refusals and ORB_CHECK's warnings."""

import functools
import math
from collections.abc import Callable, Sequence
from typing import ParamSpec, TypeVar

from orbstat_xl.errors import NoAnswer, TooLarge, show, together
from orbstat_xl.itu.s1256 import LIMIT_DBW_M2, SHELL_COLUMNS, Peak, Shell
from orbstat_xl.itu.s1256.grouping import summarize_shell
from orbstat_xl.itu.s1256.results import REGULATED_INCLINATION_DEG, AggregatePfdResult
from orbstat_xl.itu.s1256.search.grid import GridTooLarge
from orbstat_xl.itu.s1256.search.tuning import ACCEPTED_GAP_DB

_P = ParamSpec("_P")
_R = TypeVar("_R")

_NOTABLE_DRIFT_DEG_PER_YEAR = 2.0
"""A drift above this gets a warning. It adds up to 30° in a life of 15 years, and is more than the
scatter of the measured inclinations in a working shell causes."""


class PfdReport:
    """The maximum pfd of a system at a given power, with the wording for outputs that it lacks."""

    def __init__(self, result: AggregatePfdResult, power_dbw_4khz: float) -> None:
        self.result = result.at_power(power_dbw_4khz)

    @property
    def upper_bound(self) -> float:
        """A pfd that no geometry exceeds. It is refused for a grid, which proves none."""
        upper_bound = self.result.upper_bound
        if upper_bound is None:
            raise NoAnswer("A grid gives no upper bound: leave step_deg blank.")
        return upper_bound

    @property
    def only_peak(self) -> Peak:
        """The geometry of the maximum. It is refused if the system has several shells."""
        peaks = self.result.peaks
        if len(peaks) > 1:
            raise NoAnswer(
                f"The satellites form {len(peaks)} shells with different periods, so the result is "
                "an upper bound, and has no single geometry: to get a geometry, list only one "
                "shell."
            )
        return peaks[0]

    @property
    def warnings(self) -> str | None:
        """A line for each reason why the true maximum may be higher, or None if there is none."""
        kinds = _search_warning, _node_warning, _perigee_warning, _gso_inclination_warning
        return together(warning(self.result) for warning in kinds)


def shell_table(shells: Sequence[Shell]) -> list[Sequence[str | float]]:
    """Return a header row, and then a row for each shell, with the most satellites first."""
    fullest_first = sorted(shells, key=lambda shell: -shell.count)
    return [SHELL_COLUMNS, *map(summarize_shell, fullest_first)]


def with_grid_advice(search: Callable[_P, _R]) -> Callable[_P, _R]:
    """Wrap a search, so that the refusal of too fine a grid says what to enter in the cell."""

    @functools.wraps(search)
    def wrapper(*args: _P.args, **kwargs: _P.kwargs) -> _R:
        try:
            return search(*args, **kwargs)
        except GridTooLarge as refusal:
            raise TooLarge(
                f"step_deg is {show(refusal.step_deg)}, which makes a grid too large for a cell: "
                f"give {show(refusal.affordable_step_deg)} or more, or leave it blank for the true "
                "maximum."
            ) from None

    return wrapper


def _search_warning(result: AggregatePfdResult) -> str | None:
    """Return a warning if the search has not proved the maximum, or has not proved compliance."""
    pfd, upper_bound = result.pfd, result.upper_bound
    if upper_bound is None:
        return "a grid can miss the true maximum: leave step_deg blank to judge compliance."
    rounded_up = math.ceil(upper_bound * 100) / 100
    bound = f"The true maximum may be as high as the ceiling of {rounded_up:.2f} (rounded up)."
    if pfd <= LIMIT_DBW_M2 < upper_bound:
        return f"the maximum found meets −168, but compliance is not proved. {bound}"
    if upper_bound - pfd > ACCEPTED_GAP_DB:
        return f"the maximum found is not proved to {ACCEPTED_GAP_DB} dB. {bound}"
    return None


def _node_warning(result: AggregatePfdResult) -> str | None:
    """Return a warning if the planes of a shell drift apart. The search turns them all together."""
    rate_deg_per_year = result.drift.relative_node_deg_per_year
    if rate_deg_per_year <= _NOTABLE_DRIFT_DEG_PER_YEAR:
        return None
    return (
        "the planes of a shell were kept as listed, but in reality they drift apart by up to "
        f"{rate_deg_per_year:.0f}° a year, so the pfd may become higher. For an upper bound, "
        "calculate each inclination separately, and add the powers."
    )


def _perigee_warning(result: AggregatePfdResult) -> str | None:
    """Return a warning if a perigee turns. The search keeps each argument of perigee fixed."""
    rate_deg_per_year = result.drift.perigee_deg_per_year
    if rate_deg_per_year <= _NOTABLE_DRIFT_DEG_PER_YEAR:
        return None
    return (
        "each perigee was kept as listed, but in reality it rotates by up to "
        f"{rate_deg_per_year:.0f}° a year, so the pfd may become higher: try other arguments of "
        "perigee."
    )


def _gso_inclination_warning(result: AggregatePfdResult) -> str | None:
    """Return a warning if the search covered less than the Radio Regulations protect."""
    if result.max_gso_inclination_deg >= REGULATED_INCLINATION_DEG:
        return None
    return (
        f"only ±{result.max_gso_inclination_deg:g}° around the GSO was searched, but RR No. 22.5A "
        "covers ±5°: set max_gso_inclination_deg to 5 to judge compliance."
    )
