"""The inputs of MinseparationHEOangle, and the calls that they are passed to."""

from typing import NamedTuple

from orbstat_xl.itu.quantities import GAIN
from orbstat_xl.itu.s1713.ground_track import ALL_APOGEES
from orbstat_xl.itu.s1713.system_epfd.results import EPFD, SATELLITES
from orbstat_xl.templates.heo import apogees, inputs
from orbstat_xl.templates.heo.calls import REFERENCE_EIRP, OutputCall, link_arguments
from orbstat_xl.templates.kit import Page, call

INPUTS_BEYOND_THE_ANGLE = {
    *inputs.EXAMPLE_LINK,
    "antenna",
    "satellites",
    "apogees",
    "limit_percent",
    "limit_epfd",
    "own_gain_dbi",
}
"""The names of the inputs that are needed only for ΔT/T and for the epfd."""

_MIRRORED_END = 'IF(arc_end="",arc_start,arc_end)'
"""The end of the arc. If it is blank, the arc ends as far after the apogee as it starts before."""


class Annex3Inputs(NamedTuple):
    """Formula text for a HEO system whose active arc is given by its start, as in Annex 3."""

    orbit: inputs.OrbitInputs
    arc_start: str
    arc_unit: str
    arc_end: str
    rare: inputs.RareInputs
    station: inputs.StationInputs

    def angle_at_start(self) -> OutputCall:
        """Return Annex 3's search for the minimum angle, which is made at the start of the arc."""
        return self._angle_search(self.arc_end)

    def angle_over_arc(self) -> OutputCall:
        """Return the search for the minimum angle over the whole arc, for which it needs an end."""
        return self._angle_search(_MIRRORED_END)

    def delta_t_search(self) -> OutputCall:
        """Return the search for the maximum ΔT/T, at the reference e.i.r.p."""
        required = (*self._arc(), *link_arguments(self.station))
        return OutputCall("DELTA_T_MAX", required, self._link_options(self.station.antenna))

    def epfd_search(self, pattern: str) -> OutputCall:
        """Return the search for one satellite's maximum epfd, at the reference e.i.r.p."""
        required = (*self._arc(), REFERENCE_EIRP, self.station.freq_ghz, self.station.diameter_m)
        return OutputCall("EPFD_MAX", required, self._link_options(pattern))

    def start_in(self, unit: str) -> str:
        """Return formula text for the start of the arc in "deg", "h" or "km"."""
        return self._converted(self.arc_start, unit)

    def end_in_hours(self) -> str:
        """Return formula text for the time from the apogee to the end of the arc, in hours."""
        return self._converted(_MIRRORED_END, "h")

    def _converted(self, place_on_arc: str, unit: str) -> str:
        altitudes = (self.orbit.apogee_km, self.orbit.perigee_km)
        units = (self.arc_unit, f'"{unit}"')
        return call("HEO_ARC", *altitudes, place_on_arc, *units, self.rare.eccentricity)

    def _angle_search(self, arc_end: str) -> OutputCall:
        return OutputCall(
            "MINSEP_HEO", self._arc(), (self.orbit.apogee_lon_deg, *self.rare, arc_end)
        )

    def _arc(self) -> tuple[str, ...]:
        """Return the five arguments with which every search against the whole GSO begins."""
        apogee_km, perigee_km, inclination_deg, _ = self.orbit
        return apogee_km, perigee_km, inclination_deg, self.arc_start, self.arc_unit

    def _link_options(self, pattern: str) -> tuple[str, ...]:
        """Return the optional arguments of DELTA_T_MAX and EPFD_MAX, with this antenna pattern."""
        eccentricity, min_elevation_deg, arg_perigee_deg = self.rare
        geometry = (self.orbit.apogee_lon_deg, eccentricity, min_elevation_deg)
        return (*geometry, pattern, arg_perigee_deg, self.arc_end)


def add_inputs(page: Page) -> Annex3Inputs:
    """Add the blocks of inputs, with system 1 of Table 1 as the example."""
    orbit = inputs.add_orbit_inputs(page, 35970, 4500, 50, -150)
    start = page.argument("MINSEP_HEO", "arc_start", 35, "Start of the active arc, before apogee")
    unit = page.argument("MINSEP_HEO", "arc_unit", "deg", "Unit of that start: deg, h or km")
    help = "The satellites follow one ground track, evenly spaced in time."
    page.input("satellites", "Number of satellites", 1, SATELLITES, help=help)
    apogees.add_apogees_input(page, ALL_APOGEES)
    station = inputs.add_link_inputs(page)

    inputs.add_limit_inputs(page)
    help = (
        "Your own limit for 100% of the time, in the reference bandwidth. If it is blank, the "
        "whole curve of Article 22 is used."
    )
    label = "epfd limit, if not that of Article 22"
    page.input("limit_epfd", label, None, EPFD, required=False, help=help)

    rare = inputs.add_rare_inputs(page)
    end = page.argument("MINSEP_HEO", "arc_end", None, "End of the arc, if not symmetrical")
    help = "The gain at the minimum angle. It is used only for ΔT/T by Annex 3, on sheet Details."
    label = "Station's gain for Annex 3, if known"
    page.input("own_gain_dbi", label, None, GAIN, required=False, help=help)
    return Annex3Inputs(orbit, start, unit, end, rare, station)
