"""The two sections of the sheet Steps of MinseparationHEOangle that verify the epfd."""

from orbstat_xl.itu.s1713.system_epfd.results import EPFD
from orbstat_xl.templates.heo.steps import add_angle_rows
from orbstat_xl.templates.kit import Steps

_SINGLE_TOLERANCE_DB = 0.001
_SYSTEM_TOLERANCE_DB = 0.02
"""This is wider, because the distribution takes its gains from a table, and rounds its levels."""


def add_single_satellite_section(steps: Steps) -> None:
    """Add the section that verifies one satellite's maximum epfd."""
    steps.section("The maximum epfd of one satellite")
    add_angle_rows(steps, "epfd_")
    steps.found("B", "Reference bandwidth", "bandwidth_khz", "kHz", "0", "RR Table 22-1")
    steps.found("Gmax", "Maximum gain", "peak_gain_dbi", "dBi", source="Antenna pattern")
    _add_epfd_rows(steps, "epfd_gain_dbi")
    steps.compare("epfd", "greatest_epfd", "dB", _SINGLE_TOLERANCE_DB)


def add_system_section(steps: Steps) -> None:
    """Add the section that leads from one instant at the worst station to the system's margin."""
    heading = "The system's epfd: one instant at the worst station, and its strongest satellite"
    steps.section(heading, new_page=True)
    add_angle_rows(steps, "margin_", any_apogee=True)
    _add_epfd_rows(steps, "margin_gain_dbi")
    steps.found("Δ", "Increase from the other satellites in view", "margin_others_db", "dB")
    steps.step("Σ", "epfd of the system", "{epfd}+{Δ}", EPFD.unit, "RR No. 22.5C.1")
    steps.found("p", "Time for which it is not exceeded", "margin_percent", "%")
    steps.found("Lim", "Limit for p at λE", "margin_limit", EPFD.unit, source="The first sheet")
    steps.step("M", "Margin", "{Lim}-{Σ}", "dB", "RR No. 22.5C")
    steps.compare("M", "least_margin", "dB", _SYSTEM_TOLERANCE_DB)


def _add_epfd_rows(steps: Steps, gain: str) -> None:
    """Add the rows for one satellite's epfd. `gain` is the defined name of the station's gain."""
    steps.found("G", "Gain of the station at φ", gain, "dBi", source="Antenna pattern")
    pfd = "{E1}+10*LOG10(1000*{B})-10*LOG10(4*PI()*(1000*{sE})^2)"
    steps.step("pfd", "Power flux-density", pfd, EPFD.unit, "RR No. 22.5C.1")
    steps.step("epfd", "Equivalent pfd", "{pfd}+{G}-{Gmax}", EPFD.unit, "RR No. 22.5C.1")
