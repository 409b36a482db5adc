"""The sheet Shells of PfdAggS1256: the groups of satellites that share an orbital period."""

from orbstat_xl.sheet.forms import NUMBER_WIDTH
from orbstat_xl.templates.kit import Field, Page, Sheet, call
from orbstat_xl.templates.pfd_agg_s1256.inputs import SATELLITE_LIST
from orbstat_xl.templates.pfd_agg_s1256.searches import PfdSearch

_ROWS = 32
"""The number of shells that are listed. So many fit on one printed page."""
_COLUMN_FORMATS = {
    "Satellites": "0",
    "Mean altitude (km)": "0.0",
    "Spread of altitudes (km)": "0.000",
    "Minimum inclination (deg)": "0.00",
    "Maximum inclination (deg)": "0.00",
    "Maximum eccentricity": "0.00000",
    "Period (s)": "0.0",
}
"""The columns of ORBIT_SHELLS in their order, each with its number format."""


def write_shells(page: Page, listed: PfdSearch) -> str:
    """Write the sheet Shells, and return the address of the period of the largest shell.

    The rows are empty unless there is a list of satellites. One call gives all of them.
    """
    sheet = Sheet(
        page.book,
        "Shells",
        "The shells in the list of satellites",
        "A shell is a group of satellites with nearly the same mean altitude. They are assumed "
        "to keep their relative positions. Different shells drift past each other, so the "
        "maximum pfd of each is found separately, and these are added as powers. Spare "
        "satellites, and satellites that are still raising their orbits, appear here as small "
        "shells. The table is empty if the form uses regular planes.",
        [14] * len(_COLUMN_FORMATS),
    )
    column_count, shell_tolerance = len(_COLUMN_FORMATS), listed.inputs.options[-1]
    shells = call("ORBIT_SHELLS", SATELLITE_LIST, shell_tolerance)
    first_after_header = column_count + 1
    joined = call("ORB_JOIN", shells, NUMBER_WIDTH, first_after_header, _ROWS * column_count)
    with page.under(listed.status):
        text = page.working("Shells, in one text", f'IFERROR({joined},"")')

    fields = []
    for index, (title, format) in enumerate(_COLUMN_FORMATS.items()):
        start = f"({{n}}-1)*{column_count * NUMBER_WIDTH}+{index * NUMBER_WIDTH + 1}"
        number = f"VALUE(TRIM(MID({text},{start},{NUMBER_WIDTH})))"
        fields.append(Field(title, title, f'=IFERROR({number},"")', format))
    table = sheet.table(
        f"Shells with the most satellites first (at most {_ROWS} are shown)", fields, _ROWS
    )
    return table.cell("Period (s)", 0)
