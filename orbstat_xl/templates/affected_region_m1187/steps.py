"""The sheet Steps of AffectedRegionM1187: the region's width and a clearance, in plain formulas."""

from orbstat_xl.itu.m1187.region import EARTH_RADIUS_KM
from orbstat_xl.templates.affected_region_m1187.clearance import GapCells
from orbstat_xl.templates.kit import Page, Steps

_TOLERANCE_KM = 0.001
"""The steps use the same closed forms as the functions, so they must agree to within rounding."""


def write_steps(page: Page, gap: GapCells) -> None:
    """Write the sheet Steps."""
    steps = Steps(
        page, "The region and the clearance, step by step", "These steps follow M.1187-1, Annex 1."
    )
    _write_distance_to_horizon(steps)
    _write_reach(steps)
    status = page.statuses["status_territory"]
    are_apart = page.book.data.cell("The two are apart", f"AND({status.ok},ISNUMBER({gap.lat}))")
    with page.under(status._replace(ok=are_apart, trusted=are_apart)):
        _write_clearance(steps, gap)


def _write_distance_to_horizon(steps: Steps) -> None:
    steps.section("Width of the region")
    steps.constant("Re", "Radius of the Earth", EARTH_RADIUS_KM, "km", "§ 2.2")
    steps.given("h", "altitude_km")
    steps.step("β", "Geocentric angle", "DEGREES(ACOS({Re}/({Re}+{h})))", "deg", "Equation 1")
    steps.step("D", "Distance to the horizon", "{Re}*RADIANS({β})", "km", "Equation 2")
    steps.compare("D", "distance_km", "km", _TOLERANCE_KM)


def _write_reach(steps: Steps) -> None:
    """Write the rows that widen the region for a service area. At 90°, they add nothing."""
    steps.section(
        "For a service area: a satellite is active wherever the area sees it at the minimum "
        "elevation or higher"
    )
    steps.given("α", "service_elevation_deg", "90")
    active_km = "{Re}*(ACOS({Re}/({Re}+{h})*cos({α}))-RADIANS({α}))"
    steps.step("S", "Width of the active zone beyond the area", active_km, "km", "§ 1, Figure 2")
    steps.step("W", "Total distance from the area", "{D}+{S}", "km", "§ 2")
    steps.compare("W", "reach_km", "km", _TOLERANCE_KM)


def _write_clearance(steps: Steps, gap: GapCells) -> None:
    """Write the rows that lead from the two nearest points to the clearance."""
    steps.section("Clearance of the checked administration (empty if it touches the area itself)")
    steps.found("φ1", "Nearest point of the area: latitude", gap.lat, "deg")
    steps.found("λ1", "Nearest point of the area: longitude", gap.lon, "deg")
    steps.found("φ2", "Nearest point of the territory: latitude", gap.other_lat, "deg")
    steps.found("λ2", "Nearest point of the territory: longitude", gap.other_lon, "deg")
    cosine = "sin({φ1})*sin({φ2})+cos({φ1})*cos({φ2})*cos({λ2}-{λ1})"
    steps.step(
        "d", "Great-circle distance between the points", f"{{Re}}*ACOS(MIN(1,{cosine}))", "km"
    )
    steps.step("C", "Clearance (negative inside the region)", "{d}-{W}", "km", "Recommends 2")
    steps.compare("C", "clearance_km", "km", _TOLERANCE_KM)
