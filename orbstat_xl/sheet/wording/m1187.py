"""The results of M.1187 as cells show them: the administrations, and ORB_CHECK's warning."""

from collections.abc import Sequence

from orbstat_xl.itu.m1187 import Affected
from orbstat_xl.itu.m1187.region import RegionChart

_HEADER = ("ITU symbol", "Name", "Distance (km)", "Margin (km)", "Nearest territory")
_ADVICE = "use IN_AFFECTED for a place."


def administration_rows(affected: Sequence[Affected]) -> list[tuple[str | float, ...]]:
    """Return the affected administrations as the rows of a table, under a header row."""
    return [_HEADER, *affected]


def outline_warning(chart: RegionChart) -> str | None:
    """Return a warning that says which outlines the rows show, if the region has several."""
    if chart.omits_gaps:
        return f"the region encloses a gap, which its outline leaves out: {_ADVICE}"
    if chart.outline_count == 1:
        return None
    shows_all = chart.shown_count == chart.outline_count
    shown = "each in turn" if shows_all else f"only the longest {chart.shown_count}"
    return (
        f"the region has {chart.outline_count} outlines, because it is in parts or encloses a gap, "
        f"and the rows give {shown}, back to its first point: {_ADVICE}"
    )
