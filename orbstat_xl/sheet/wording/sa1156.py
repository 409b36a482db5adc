"""ORB_CHECK's warnings about the results of SA.1156."""

from orbstat_xl.errors import together
from orbstat_xl.itu.sa1156 import LEAST_PERCENT
from orbstat_xl.sheet.wording.long_term import repeating_track_warning


def level_warnings(percent: float, altitude_km: float) -> str | None:
    """Return warnings for a percentage too small to be accurate, and for a track that repeats."""
    too_rare = None
    if 0 < percent < LEAST_PERCENT:
        too_rare = f"the distribution is held to 1% only down to {LEAST_PERCENT}% of the time."
    return together([too_rare, repeating_track_warning(altitude_km)])
