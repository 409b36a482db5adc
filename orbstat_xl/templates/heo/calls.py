"""Formula text for the searches of S.1713, arranged so that a change of power repeats none.

ΔT/T is proportional to the HEO satellite's e.i.r.p. density, so the worst geometry does not depend
on it. The forms therefore search at a fixed reference density, and multiply the result by a factor.
"""

import functools
from collections.abc import Callable
from typing import NamedTuple

from orbstat_xl.templates.heo.inputs import OrbitInputs, RareInputs, StationInputs
from orbstat_xl.templates.kit import Page, Status, call, orb_check

BLANK = '""'
"""Formula text for an optional argument that is left to its default."""

REFERENCE_EIRP = "0"
"""The e.i.r.p. at which every search is made: in dB(W/Hz) for ΔT/T, and in dBW for the epfd."""

EIRP_CHECK = orb_check("DELTA_T", "eirp_dbw_hz", 36_000, 11, 0, 100)
"""A check of the input `eirp_dbw_hz` that starts no search. The other values are any valid ones."""


class OutputCall(NamedTuple):
    """A call of a worksheet function, complete except for the word in its argument `output`."""

    function: str
    before_output: tuple[str, ...]
    after_output: tuple[str, ...]

    def formula(self, output: str) -> str:
        """Return formula text for the call with this output word."""
        return call(self.function, *self.before_output, f'"{output}"', *self.after_output)

    def check(self, output: str) -> str:
        """Return formula text that asks ORB_CHECK about the call with this output word."""
        return orb_check(self.function, *self.before_output, f'"{output}"', *self.after_output)


class TimedArcInputs(NamedTuple):
    """Formula text for a HEO system whose active arc is given in hours, as in Annex 5."""

    orbit: OrbitInputs
    active_hours: str
    start_hours: str
    apogees: str
    rare: RareInputs

    def angle_search(self, gso_lon: str, footprint: str = BLANK) -> OutputCall:
        """Return the search for the minimum separation angle to one GSO satellite."""
        required = (*self.orbit, self.active_hours, gso_lon)
        optional = (footprint, *self.rare, self.start_hours, self.apogees)
        return OutputCall("MINSEP_GSO", required, optional)

    def delta_t_search(
        self, gso_lon: str, station: StationInputs, footprint: str = BLANK
    ) -> OutputCall:
        """Return the search for the maximum ΔT/T of one GSO network, at the reference e.i.r.p."""
        required = (*self.orbit, self.active_hours, gso_lon, *link_arguments(station))
        optional = (footprint, *self._options(station), self.apogees)
        return OutputCall("DELTA_T_GSO", required, optional)

    def screening_arguments(
        self, networks: str, station: StationInputs, row: str = BLANK, column: str = BLANK
    ) -> tuple[str, ...]:
        """Return the arguments of SCREEN_GSO for a list of networks, at the reference e.i.r.p.

        The threshold is left blank, because the form compares the scaled ΔT/T with the user's.
        """
        threshold = BLANK
        required = (*self.orbit, self.active_hours, networks, *link_arguments(station))
        return (*required, threshold, *self._options(station), row, column, self.apogees)

    def _options(self, station: StationInputs) -> tuple[str, ...]:
        """Return the five optional arguments that DELTA_T_GSO and SCREEN_GSO have in common."""
        eccentricity, min_elevation_deg, arg_perigee_deg = self.rare
        return eccentricity, min_elevation_deg, station.antenna, arg_perigee_deg, self.start_hours


def link_arguments(station: StationInputs) -> tuple[str, ...]:
    """Return the reference e.i.r.p. density, the frequency, the diameter and the noise."""
    return REFERENCE_EIRP, station.freq_ghz, station.diameter_m, station.noise_temp_k


def define_power_factor(page: Page) -> str:
    """Write the factor from ΔT/T at the reference e.i.r.p. to ΔT/T at the input `eirp_dbw_hz`.

    Return its defined name. It holds #N/A while the page's status holds an error.
    """
    above_reference_db = f"{page.number('eirp_dbw_hz')}-{REFERENCE_EIRP}"
    formula = page.plotted(f"10^(({above_reference_db})/10)").removeprefix("=")
    label = f"E.i.r.p. density, as a multiple of {REFERENCE_EIRP} dB(W/Hz)"
    return page.book.data.cell(label, formula, "power_factor")


def search_cells(
    page: Page, label: str, search: OutputCall, status: Status
) -> Callable[[str], str]:
    """Return a function that takes an output word of a search, and gives the cell that holds it.

    Each output gets one working cell when it is first asked for. That cell depends only on
    `status.for_searches`, so an edit of a limit or of the power does not repeat the call.
    """

    @functools.cache
    def cell_of(output: str) -> str:
        with page.under(status.for_searches):
            return page.working(f"{label}: {output}", search.formula(output))

    return cell_of
