"""The blocks of inputs that the forms of S.1713 share."""

from typing import NamedTuple

from orbstat_xl.itu.quantities import PERCENT, Quantity
from orbstat_xl.templates.kit import Page

EXAMPLE_LINK = {"eirp_dbw_hz": -21, "freq_ghz": 11, "diameter_m": 3, "noise_temp_k": 100}
"""The emission and the earth station for which row 15 of S.1713's Table 1 gives ΔT/T."""


class OrbitInputs(NamedTuple):
    """Formula text for a HEO orbit, in the order of the first arguments of our functions."""

    apogee_km: str
    perigee_km: str
    inclination_deg: str
    apogee_lon_deg: str


class StationInputs(NamedTuple):
    """Formula text for the GSO earth station."""

    freq_ghz: str
    diameter_m: str
    noise_temp_k: str
    antenna: str


class RareInputs(NamedTuple):
    """Formula text for the optional arguments that most users leave as they are."""

    eccentricity: str
    min_elevation_deg: str
    arg_perigee_deg: str


def add_orbit_inputs(
    page: Page, apogee_km: float, perigee_km: float, inclination_deg: float, apogee_lon_deg: float
) -> OrbitInputs:
    """Start the block "HEO system" with the inputs of the orbit, which get these example values."""
    page.inputs("HEO system")
    cells = page.arguments(
        "MINSEP_GSO",
        apogee_km=apogee_km,
        perigee_km=perigee_km,
        inclination_deg=inclination_deg,
        apogee_lon_deg=apogee_lon_deg,
    )
    return OrbitInputs(*cells)


def add_link_inputs(page: Page) -> StationInputs:
    """Add the block with the input `eirp_dbw_hz` and the earth station, and return the station."""
    page.inputs("Emission and GSO earth station", "right")
    _, freq_ghz, diameter_m, noise_temp_k = page.arguments("DELTA_T_MAX", **EXAMPLE_LINK)
    antenna = page.argument("DELTA_T_MAX", "antenna", "S1428", "Antenna pattern")
    return StationInputs(freq_ghz, diameter_m, noise_temp_k, antenna)


def add_limit_inputs(page: Page) -> None:
    """Add the block with `limit_deg` and `limit_percent`, the limits for the angle and for ΔT/T."""
    page.inputs("Your limits", "left")
    help = "The Recommendation sets no limit. The value in a new form is only an example."
    label = "Lower limit for the separation angle"
    page.input("limit_deg", label, 30, Quantity("deg", 0, 180), help=help)
    add_delta_t_limit(page, "Upper limit for ΔT/T")


def add_delta_t_limit(page: Page, label: str) -> None:
    """Add the input `limit_percent`, the limit for ΔT/T, to the current block."""
    help = "6% is the coordination threshold in Appendix 8 of the Radio Regulations."
    page.input("limit_percent", label, 6, PERCENT, help=help)


def add_rare_inputs(page: Page) -> RareInputs:
    """Start the block of rarely changed inputs, on the right of the page."""
    page.rare_inputs(side="right")
    return RareInputs(
        page.argument("MINSEP_HEO", "eccentricity", None, "Eccentricity, if filed"),
        page.argument("MINSEP_HEO", "min_elevation_deg", 5),
        page.argument("MINSEP_HEO", "arg_perigee_deg", None, "Argument of perigee, if not 270°"),
    )


def add_arc_start_input(page: Page) -> str:
    """Add the optional input `start_hours` to the current block, and return its formula text."""
    return page.argument(
        "MINSEP_GSO", "start_hours", None, "Arc start after apogee, if not centred"
    )
