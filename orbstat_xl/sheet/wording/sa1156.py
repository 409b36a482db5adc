"""ORB_CHECK's warnings about the results of SA.1156."""

from collections.abc import Callable
from typing import Any

from orbstat_xl.errors import together
from orbstat_xl.itu.sa1156 import LEAST_PERCENT, Interference
from orbstat_xl.sheet.wiring import ignore_extra_kwargs
from orbstat_xl.sheet.wording.long_term import repeating_track_warning


def link_warnings(link: Callable[..., Interference], table_name: str) -> Callable[..., str | None]:
    """Return the function that gives the warnings about one cell's probability or level.

    `link` calculates the distribution from the cell's arguments. `table_name` is its argument that
    holds a table against an angle, which is named if it is too detailed for the stated accuracy.
    """
    distribution_of = ignore_extra_kwargs(link)

    def warnings(**arguments: Any) -> str | None:
        too_detailed = too_rare = None
        if not distribution_of(**arguments).is_accurate:
            too_detailed = (
                f"{table_name} has too many peaks or steps, so the percentage of time can be more "
                "than 1% out: give a smoother envelope, with fewer rows."
            )
        if 0 < arguments.get("percent", 0) < LEAST_PERCENT:
            too_rare = f"the distribution is held to 1% only down to {LEAST_PERCENT}% of the time."
        return together([too_detailed, too_rare, repeating_track_warning(arguments["altitude_km"])])

    return warnings
