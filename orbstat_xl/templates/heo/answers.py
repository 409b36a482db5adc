"""The answers, the verdicts and the rows of geometry that the forms of S.1713 share."""

from collections.abc import Callable
from typing import NamedTuple

from orbstat_xl.templates.kit import Page, Verdict

NO_ANGLE = "none"
"""What is shown in place of the angle if no earth station sees both satellites."""


class _GeometryRow(NamedTuple):
    output: str
    name: str
    label: str
    unit: str
    number_format: str


_GEOMETRY_ROWS = (
    _GeometryRow("es_lat", "es_lat", "Earth station: latitude", "deg N", "0.00"),
    _GeometryRow("es_lon", "es_lon", "Earth station: longitude", "deg E", "0.00"),
    _GeometryRow("gso_lon", "gso_lon", "GSO satellite: longitude", "deg E", "0.00"),
    _GeometryRow("heo_lat", "heo_lat", "HEO satellite: latitude", "deg N", "0.00"),
    _GeometryRow("heo_lon", "heo_lon", "HEO satellite: longitude", "deg E", "0.00"),
    _GeometryRow("hours", "hours", "HEO satellite: time after apogee", "h", "0.000"),
    _GeometryRow("true_anomaly", "true_anomaly", "HEO satellite: true anomaly", "deg", "0.00"),
    _GeometryRow("range", "range_km", "Range from station to HEO satellite", "km", "0"),
)


def add_angle_answer(page: Page, name: str, formula: str, covers: str) -> None:
    """Show the minimum separation angle under this defined name, with a verdict on `limit_deg`.

    The formula text may give `NO_ANGLE`, which passes. `covers` says what the verdict assumes.
    """
    is_none = f'{name}="{NO_ANGLE}"'
    if_none = '"No earth station sees both satellites."'
    if_above = '"The angle is never below your limit of "&limit_deg&"°."'
    verdict = Verdict(
        "verdict",
        passes=f"OR({is_none},{name}>=limit_deg)",
        good=f"{{IF({is_none},{if_none},{if_above})}}",
        bad=f"The angle is {{limit_deg-{name}:3}}° below your limit of {{limit_deg}}°.",
        covers=covers,
    )
    page.answer(name, "Minimum separation angle", formula, "deg", verdict=verdict)


def add_delta_t_answer(
    page: Page, formula: str, covers: str, unless: tuple[str, str] | None = None
) -> None:
    """Show the maximum ΔT/T as `delta_t_max_percent`, with a verdict on `limit_percent`.

    `covers` says what the verdict assumes. `unless` is a condition under which there is no verdict,
    and the sentence that says why.
    """
    verdict = Verdict(
        "verdict_delta_t",
        passes="delta_t_max_percent<=limit_percent",
        good="ΔT/T is within your limit of {limit_percent}% at every earth station.",
        bad="ΔT/T exceeds your limit of {limit_percent}%.",
        unless=unless,
        covers=covers,
    )
    page.answer("delta_t_max_percent", "Maximum ΔT/T", formula, "%", "0.000", verdict)


def add_geometry_results(
    page: Page, prefix: str, formula_of: Callable[[str], str], with_angle: bool = True
) -> None:
    """Add the separation angle and the positions of the station and both satellites as results.

    `formula_of` gives the formula text for an output word. `prefix` begins each defined name.
    """
    if with_angle:
        page.result(f"{prefix}angle", "Separation angle", formula_of("angle"), "deg", "0.000")
    for row in _GEOMETRY_ROWS:
        formula = formula_of(row.output)
        page.result(prefix + row.name, row.label, formula, row.unit, row.number_format)


def add_gain_result(page: Page, name: str, formula: str) -> None:
    """Add the earth station's gain towards the HEO satellite as a result with this defined name."""
    page.result(name, "Station's gain towards HEO satellite", formula, "dBi")
