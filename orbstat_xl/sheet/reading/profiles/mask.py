"""Reading a pfd mask: a table of the pfd against the elevation."""

from orbstat_xl.itu.profiles import Profile
from orbstat_xl.sheet.reading.grid import Grid, Reading
from orbstat_xl.sheet.reading.profiles.columns import ELEVATION, MASK, MAX_ROWS, PFD
from orbstat_xl.sheet.reading.table.parsed import ParsedTable, read_table


def read_mask(name: str, grid: Grid) -> Reading[Profile]:
    """Read a table of the pfd, in dB(W/m²), against the elevation in degrees."""
    return read_table(name, grid, MASK, _mask, MAX_ROWS)


def _mask(table: ParsedTable) -> Profile:
    """Build the mask from the two columns of a table."""
    return Profile(table.numbers(ELEVATION), table.numbers(PFD))
