"""Reading a pfd mask: a table of the pfd against the elevation."""

import re

from orbstat_xl.itu.profiles import Profile
from orbstat_xl.sheet.reading.cells import quote
from orbstat_xl.sheet.reading.grid import Grid, Reading
from orbstat_xl.sheet.reading.profiles.columns import ELEVATION, MASK, MAX_ROWS, PFD
from orbstat_xl.sheet.reading.profiles.doubts import warn_of_mixed_curves, warn_of_other_angle
from orbstat_xl.sheet.reading.table.parsed import ParsedTable, read_table

# This finds the bandwidth in "/MHz", "per Hz" and "in any 40 kHz". A number of four digits, as in
# "2025-2110 MHz", is a frequency and no bandwidth.
_BANDWIDTH = re.compile(
    r"(?:(?<![\d.,-])(?<!\d )\d{1,3} ?|(?<=[/·*])|(?<=per ))(?:[km]?hz|[км]?гц)\b", re.IGNORECASE
)


def read_mask(name: str, grid: Grid) -> Reading[Profile]:
    """Read a table of the pfd, in dB(W/m²), against the elevation in degrees."""
    return read_table(name, grid, MASK, _mask, MAX_ROWS)


def _mask(table: ParsedTable) -> Profile:
    """Build the mask from the two columns of a table."""
    elevations_deg, levels_db = table.numbers(ELEVATION), table.numbers(PFD)
    warn_of_mixed_curves(table, elevations_deg)
    warn_of_other_angle(table, ELEVATION, "offaxis")
    _warn_of_other_bandwidth(table)
    return Profile(elevations_deg, levels_db)


def _warn_of_other_bandwidth(table: ParsedTable) -> None:
    """Warn if the header or a title states a reference bandwidth other than the usual 4 kHz."""
    for text in (table.header(PFD).text, *table.ignored_texts()):
        bandwidths = {"".join(found.lower().split()) for found in _BANDWIDTH.findall(text)}
        if bandwidths - {"4khz", "4кгц"}:
            table.warn(
                f"the pfd was not converted to 4 kHz from the bandwidth in {quote(text)}. The "
                "results are in the mask's bandwidth, and any level that you give must be too."
            )
            return
