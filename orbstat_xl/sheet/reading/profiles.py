"""Antenna patterns and pfd masks: an angle and a level in dB."""

from orbstat_xl.itu.profiles import Profile
from orbstat_xl.itu.quantities import GAIN, VISIBLE_ELEVATION
from orbstat_xl.itu.s1256.aggregate import OFF_NADIR
from orbstat_xl.itu.sa1156 import PFD
from orbstat_xl.sheet.reading.grid import Grid, Reading
from orbstat_xl.sheet.reading.layout import Column, Record, find_records
from orbstat_xl.sheet.reading.tables import table_data

MAX_ROWS = 20_000
PATTERN = (
    Column("off-nadir angle", OFF_NADIR, r"angle|nadir|deg|°|φ|phi|угол|角"),
    Column("gain", GAIN, r"gain|dbi|ganancia|усил|增益"),
)
MASK = (
    Column("elevation", VISIBLE_ELEVATION, r"[eé]l[eé]v|angle|site|δ|угол|仰角"),
    Column("pfd", PFD, r"pfd|flux|puissance|dfp|ρ|ппм|通量|db"),
)


def read_pattern(name: str, grid: Grid) -> Reading[Profile]:
    """A lone cell is the gain in every direction."""
    [(line, cells), *others] = grid.lines
    if others or len(cells) > 1:
        records = find_records(name, PATTERN, grid)
    else:
        records = [Record(f"row {line}", line, (angle, cells[0])) for angle in (0.0, 180.0)]
    return Reading(Profile(*table_data(name, PATTERN, records).numbers.T))


def read_mask(name: str, grid: Grid) -> Reading[Profile]:
    """The pfd against the elevation."""
    return Reading(Profile(*table_data(name, MASK, find_records(name, MASK, grid)).numbers.T))
