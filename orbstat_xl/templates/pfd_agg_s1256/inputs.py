"""The inputs of PfdAggS1256: the cells of the first sheet, and the sheets for pasted tables."""

from typing import NamedTuple

from orbstat_xl.itu.quantities import Quantity
from orbstat_xl.itu.s1256 import LIMIT_DBW_M2
from orbstat_xl.templates.kit import Axis, Curve, Page, PasteSheet, add_chart, call, optional

PLANES = {
    "altitude_km": 1414,
    "inclination_deg": 52,
    "planes": 8,
    "sats_per_plane": 6,
    "phasing_deg": 7.5,
}
"""The constellation of the example, by the name of each input."""

PATTERN = {0: 0, 30: 3, 50: 6, 55: 6, 60: 2, 70: -8, 90: -15, 180: -20}
"""The gain in dBi of the example's antenna, by off-nadir angle in degrees.

It is made up, and resembles an antenna that gives an even pfd on the ground."""

PFD_UNIT = "dB(W/m²)"

PLANE_INPUTS = (*PLANES, "plane_spacing_deg")
"""The names of the inputs that a list of satellites replaces."""

LIST_OVERRIDES = {
    "power_dbw_4khz": "List only: a different power",
    "max_gso_inclination_deg": "List only: a different GSO inclination",
    "step_deg": "List only: a different grid step",
}
"""The inputs for which a list may have a value of its own, with the label of that second cell.

The name of the second cell begins with `list_`."""

SATELLITE_LIST = "IF(COUNTA(phases)=0,satellites,ORBIT_LIST(satellites,phases))"
"""Formula text for the pasted list, completed by the SNS table phase if there is one."""


class SystemInputs(NamedTuple):
    """The inputs of the regular planes, or those of the list, as formula text."""

    prefix: str
    """The start of the names of this system's results: empty text, or `list_`."""
    function: str
    """The function that searches for the maximum: PFD_AGG or PFD_AGG_ORBITS."""
    orbits: tuple[str, ...]
    """The arguments that come before the power."""
    power: str
    options: tuple[str, ...]
    """The arguments that come after `output`."""

    def search(self, output: str, power: str) -> tuple[str, ...]:
        """Return the name and the arguments of the call that gives one output at this power."""
        return self.function, *self.orbits, power, "pattern", f'"{output}"', *self.options


def write_inputs(page: Page) -> tuple[SystemInputs, SystemInputs]:
    """Write the input cells, and return the inputs of the planes and those of the list."""
    page.inputs("Regular planes (ignored if there is a list of satellites)", "left")
    orbits = page.arguments("PFD_AGG", **PLANES)
    plane_spacing = page.argument("PFD_AGG", "plane_spacing_deg", None)
    page.strike(PLANE_INPUTS, "uses_list")

    page.inputs("Emission (the antenna is on the sheet Pattern)", "right")
    power = page.argument("PFD_AGG", "power_dbw_4khz", -18, "Peak power in 4 kHz")

    page.inputs("Your limit", "left")
    page.input(
        "limit_dbw_m2", "Limit of the pfd in any 4 kHz", LIMIT_DBW_M2, Quantity(PFD_UNIT, -300, 0)
    )

    page.rare_inputs(side="right")
    search_options = (
        page.argument("PFD_AGG", "max_gso_inclination_deg", 5, "Maximum inclination of the GSO"),
        page.argument("PFD_AGG", "step_deg", None, "Step of a grid search (optional)"),
    )
    shell_tolerance = page.argument(
        "PFD_AGG_ORBITS", "shell_tolerance_km", 1, "Altitude tolerance within a shell"
    )
    list_power, *list_options = (_list_override(page, name) for name in LIST_OVERRIDES)

    planes = SystemInputs("", "PFD_AGG", tuple(orbits), power, (plane_spacing, *search_options))
    listed = SystemInputs(
        "list_", "PFD_AGG_ORBITS", (SATELLITE_LIST,), list_power, (*list_options, shell_tolerance)
    )
    return planes, listed


def _list_override(page: Page, name: str) -> str:
    """Write the list's own cell for an input, and return formula text for the value to use."""
    page.input(
        f"list_{name}",
        LIST_OVERRIDES[name],
        None,
        page.fields[name].accepts,
        required=False,
        help=(
            "This applies only to a list of satellites. If it is blank, the list uses the same "
            "value as the regular planes."
        ),
    )
    return f'IF(list_{name}="",{optional(name)},list_{name})'


def number_for_list(page: Page, name: str) -> str:
    """Return formula text for the list's own value of an input, or else for the common value."""
    own, common = page.number(f"list_{name}"), page.number(name)
    return f'IF({own}="",{common},{own})'


def number_in_use(page: Page, name: str) -> str:
    """Return formula text for the value of an input that applies to the system that is shown."""
    return f"IF(uses_list,{number_for_list(page, name)},{page.number(name)})"


def write_pattern_sheet(page: Page) -> None:
    """Write the sheet for the satellite's antenna, with a chart of the pattern as it was read."""
    angles_deg = range(181)
    angles = page.book.data.column("Off-nadir angle", angles_deg)
    gains = page.spread("Gain", call("SAT_GAIN", angles, "pattern"), len(angles_deg))
    sheet = PasteSheet(
        page.book,
        "Pattern",
        "The satellite's antenna pattern",
        "A new form contains a MADE-UP pattern: replace it with yours. The gain in dB is "
        "interpolated linearly between rows. For a step in the gain, give the same angle twice. "
        "The rows must cover all angles from the Earth's edge (the limb) to 180°.",
        "pattern",
        [["Off-nadir angle (degrees)", "Gain (dBi)"], *PATTERN.items()],
        widths=(24, 14, 14, 14),
    )
    add_chart(
        sheet,
        "The pattern, as it was read",
        Axis("Off-nadir angle (degrees)", 0, 180, 30),
        Axis("Gain (dBi)"),
        [Curve("Gain", angles, gains)],
        columns=(6, 13),
        top=sheet.row,
    )


def write_list_sheets(page: Page) -> None:
    """Write the empty sheets for a list of satellites and for the SNS table phase."""
    PasteSheet(
        page.book,
        "Satellites",
        "A list of satellites",
        "A list on this sheet replaces the regular planes. It may be TLE lines, an OMM table, or "
        "the SNS table “orbit” with its field names. It may also have one row for each "
        "satellite: apogee altitude (km), perigee altitude (km), inclination, RAAN, argument of "
        "perigee and mean anomaly (degrees). The menu ITU-R > Import… fills a new form from a "
        "file.",
        "satellites",
        [],
        room=2500,
        widths=(12,) * 10,
        columns=48,
    )
    PasteSheet(
        page.book,
        "Phases",
        "The SNS table “phase”",
        "Use this sheet only if the sheet Satellites contains a filing's SNS table “orbit”. Give "
        "the columns orb_id, orb_sat_id and phase_ang, with these headers. If this sheet is "
        "empty, the satellites are spaced evenly in each plane.",
        "phases",
        [],
        room=2500,
        columns=12,
    )
