"""Reading tables of an angle and a level in dB: antenna patterns and pfd masks."""

from orbstat_xl.sheet.reading.profiles.columns import MASK, MAX_ROWS, PATTERN
from orbstat_xl.sheet.reading.profiles.mask import read_mask
from orbstat_xl.sheet.reading.profiles.pattern import read_pattern

__all__ = ["MASK", "MAX_ROWS", "PATTERN", "read_mask", "read_pattern"]
