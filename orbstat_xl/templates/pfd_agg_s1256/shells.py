"""The sheet Shells of PfdAggS1256: the groups of satellites that share an orbital period."""

from orbstat_xl.itu.s1256 import SHELL_COLUMNS
from orbstat_xl.sheet.forms import NUMBER_WIDTH
from orbstat_xl.templates.kit import Field, Page, Sheet, call
from orbstat_xl.templates.pfd_agg_s1256.inputs import SATELLITE_LIST
from orbstat_xl.templates.pfd_agg_s1256.searches import PfdSearch

_ROWS = 32
"""The number of shells that are listed. So many fit on one printed page."""
_FORMATS = ("0", "0.0", "0.000", "0.00", "0.00", "0.00000", "0.0")
"""The number format of each column of ORBIT_SHELLS."""


def write_shells(page: Page, listed: PfdSearch) -> str:
    """Write the sheet Shells, and return the address of the period of the largest shell.

    The rows are empty unless there is a list of satellites. One call gives all of them.
    """
    sheet = Sheet(
        page.book,
        "Shells",
        "The shells that the list forms",
        "A shell's satellites are taken to keep station. Shells drift past each other, so each is "
        "taken at its own worst, and their powers are added. Spares and climbing satellites show "
        "here as small shells.",
        [14] * len(SHELL_COLUMNS),
    )
    column_count, shell_tolerance = len(SHELL_COLUMNS), listed.inputs.options[-1]
    shells = call("ORBIT_SHELLS", SATELLITE_LIST, shell_tolerance)
    first_after_header = column_count + 1
    joined = call("ORB_JOIN", shells, NUMBER_WIDTH, first_after_header, _ROWS * column_count)
    with page.under(listed.status):
        text = page.working("Shells, in one text", f'IFERROR({joined},"")')

    fields = []
    for index, (title, format) in enumerate(zip(SHELL_COLUMNS, _FORMATS, strict=True)):
        start = f"({{n}}-1)*{column_count * NUMBER_WIDTH}+{index * NUMBER_WIDTH + 1}"
        number = f"VALUE(TRIM(MID({text},{start},{NUMBER_WIDTH})))"
        fields.append(Field(title, title, f'=IFERROR({number},"")', format))
    table = sheet.table(f"The fullest first, up to {_ROWS}", fields, _ROWS)
    period_column = SHELL_COLUMNS[-1]
    return table.cell(period_column, 0)
