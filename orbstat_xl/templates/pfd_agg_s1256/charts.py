"""The three charts of PfdAggS1256, which show how the pfd falls away from its maximum."""

from typing import NamedTuple

from orbstat_xl.itu.s1256 import SHELL_COLUMNS
from orbstat_xl.templates.kit import Axis, Curve, Page, Side, add_chart, call, level_line, mark
from orbstat_xl.templates.pfd_agg_s1256.inputs import PFD_UNIT, SATELLITE_LIST, SystemInputs

_POINTS = 61
"""The number of points on each curve. It is odd, so that one point is the maximum itself."""
_TIME_LABEL = "Seconds from the maximum"
_NODE_LABEL = "ΔΩ from the maximum (degrees)"


class _Cut(NamedTuple):
    """A chart of the pfd against the time or against ΔΩ, centred on the maximum."""

    title: str
    x_label: str
    span: str
    """Formula text for the width of the x axis."""
    side: Side | None
    """The column of the page that the chart takes, or None for both."""
    rows: int


def draw_charts(page: Page, planes: SystemInputs, listed: SystemInputs) -> None:
    """Draw the pfd near its maximum: against time on two scales, and against ΔΩ."""
    cuts = _cuts(page, shell_tolerance=listed.options[-1])
    maximum = mark(page, "Maximum", "0", "system_pfd", colour=4)
    for cut in cuts:
        from_centre = f"({{n}}-1)/{_POINTS - 1}-0.5"
        offsets = page.series(cut.x_label, f"{cut.span}*({from_centre})", _POINTS)
        levels = _levels(page, cut, offsets, planes, listed)
        curves = [Curve("pfd", offsets, page.spread(cut.title, levels, _POINTS)), maximum]
        if cut.side is None:  # On the two small charts, a distant limit would flatten the curve.
            ends, limit = (f"-{cut.span}/2", f"{cut.span}/2"), page.number("limit_dbw_m2")
            curves.append(level_line(page, "Your limit", ends, (limit, limit)))
        x_axis, y_axis = Axis(cut.x_label), Axis(f"{PFD_UNIT} in 4 kHz")
        add_chart(page, cut.title, x_axis, y_axis, curves, cut.rows, side=cut.side)


def _cuts(page: Page, shell_tolerance: str) -> list[_Cut]:
    """Return the charts. The first spans the gap between satellites, the last between planes."""
    period_column = len(SHELL_COLUMNS)
    largest_shell_period = call("ORBIT_SHELLS", SATELLITE_LIST, shell_tolerance, 2, period_column)
    period_s = page.working(
        "Period", f"IF(uses_list,{largest_shell_period},ORBIT_PERIOD(altitude_km))"
    )
    # A list is taken to have about as many planes as it has satellites in each plane.
    per_plane = f"IF(uses_list,SQRT(system_satellites),{page.number('sats_per_plane')})"
    plane_count = f"IF(uses_list,SQRT(system_satellites),{page.number('planes')})"
    return [
        _Cut("Through the maximum, against time", _TIME_LABEL, f"{period_s}/{per_plane}", None, 16),
        _Cut("Close-up: ±0.5° of the orbit", _TIME_LABEL, f"{period_s}/360", "left", 14),
        _Cut("Along the GSO", _NODE_LABEL, f"360/{plane_count}", "right", 14),
    ]


def _levels(page: Page, cut: _Cut, offsets: str, planes: SystemInputs, listed: SystemInputs) -> str:
    """Return formula text for the pfd at each of a cut's offsets from the maximum."""
    if cut.x_label == _TIME_LABEL:
        time = page.series(cut.x_label, f"time+INDEX({offsets},{{n}})", _POINTS)
        delta_raan, list_offsets = "delta_raan", (offsets, "0")
    else:
        delta_raan = page.series(cut.x_label, f"delta_raan+INDEX({offsets},{{n}})", _POINTS)
        time, list_offsets = "time", ("0", offsets)
    of_list = call(
        "PFD_NEAR_MAX", *listed.orbits, listed.power, "pattern", *list_offsets, *listed.options
    )
    geometry, plane_spacing = (time, delta_raan, "gso_inclination"), planes.options[0]
    of_planes = call("PFD_AT", *planes.orbits, planes.power, "pattern", *geometry, plane_spacing)
    return call("IF", "uses_list", of_list, of_planes)
