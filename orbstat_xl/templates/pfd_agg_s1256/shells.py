"""The sheet Shells of PfdAggS1256: the groups of satellites that share an orbital period."""

from orbstat_xl.itu.s1256 import SHELL_COLUMNS
from orbstat_xl.templates.kit import Field, Page, Sheet, call
from orbstat_xl.templates.pfd_agg_s1256.inputs import SATELLITE_LIST

_ROWS = 32
"""The number of shells that are listed. So many fit on one printed page."""
_FORMATS = ("0", "0.0", "0.000", "0.00", "0.00", "0.00000", "0.0")
"""The number format of each column of ORBIT_SHELLS."""


def write_shells(page: Page, shell_tolerance: str) -> None:
    """Write the sheet Shells. Its rows are empty unless there is a list of satellites."""
    sheet = Sheet(
        page.book,
        "Shells",
        "The shells that the list forms",
        "A shell's satellites are taken to keep station. Shells drift past each other, so each is "
        "taken at its own worst, and their powers are added. Spares and climbing satellites show "
        "here as small shells.",
        [14] * len(SHELL_COLUMNS),
    )
    fields = []
    for number, (title, format) in enumerate(zip(SHELL_COLUMNS, _FORMATS, strict=True), 1):
        column = call("ORBIT_SHELLS", SATELLITE_LIST, shell_tolerance, '""', number)
        # The column is fetched as text, because the header that is skipped is wider than a number.
        words = page.listed(title, title, call("IF", "uses_list", column, 0), "text", skip=1)
        text = str(words.content).removeprefix("=")
        fields.append(Field(title, title, f'=IFERROR(VALUE({text}),"")', format))
    sheet.table(f"The fullest first, up to {_ROWS}", fields, _ROWS)
