"""The verdict on one administration: how far its territory lies outside the affected region."""

from typing import NamedTuple

from orbstat_xl.templates.kit import Page, Verdict, call
from orbstat_xl.templates.kit.formulas import NEW_LINE

_COVERS = (
    "The clearance is the distance from the edge of the region. An area with no ITU symbol is not "
    "counted under any administration, even one that administers or claims it: look for such "
    "areas on the sheet Administrations. If you give the name of a territory, only that "
    "territory is checked, and not the rest of its administration."
)
_TERRITORY_LABEL = '"“Administration to check”"'
"""Formula text for the label that replaces the name of AREA_GAP's argument in a message."""


class GapCells(NamedTuple):
    """The working cells with the shortest path from the area to the territory that is checked.

    Each field is named after the output of AREA_GAP that its cell holds. The four coordinates are
    empty if the two meet.
    """

    km: str
    lat: str
    lon: str
    other_lat: str
    other_lon: str


def write_clearance(page: Page, area: str) -> GapCells:
    """Write the status, the clearance and the verdict of the administration to check."""
    # These working cells come before the status that tests the limit, so they do not depend on it.
    check, notes = _check_territory(page, area)
    gap = GapCells(*(_gap_cell(page, area, output) for output in GapCells._fields))
    page.check("status_territory", check, after=page.status, notes=notes)
    where = (
        '{IF(clearance_km<0,"inside the region, so the clearance is negative.",'
        '"within your limit of "&limit_km&" km from the region.")}'
    )
    verdict = Verdict(
        "verdict",
        "clearance_km>limit_km",
        "{territory} is outside the region by more than your limit of {limit_km} km.",
        "{territory} has territory " + where,
        words=("CLEAR", "AFFECTED"),
        unless=('territory=""', "No verdict: fill in “Administration to check”."),
        covers=_COVERS,
    )
    clearance = f'IF(territory="","",{gap.km}-reach_km)'
    page.answer(
        "clearance_km",
        "Clearance of the checked administration",
        clearance,
        "km",
        "0",
        verdict,
    )
    return gap


def _check_territory(page: Page, area: str) -> tuple[str, str]:
    """Return formula text for the check of the administration, and for the notes on it.

    Each leaves out a text that is about the area alone, because the region's status has shown it.
    """

    def of_territory(ask: str, if_nothing_new: str) -> str:
        of_both = call(ask, '"AREA_GAP"', area, "territory")
        labelled = f'SUBSTITUTE({of_both},"row 1 of other",{_TERRITORY_LABEL})'
        labelled = f'SUBSTITUTE({labelled},"other is the land",{_TERRITORY_LABEL}&" is the land")'
        text = page.working(f"{ask} of the territory", f'IF(territory="","",{labelled})')
        of_area = page.working(f"{ask} of the area alone", call(ask, '"AREA_SIZE"', area))
        new_lines = f'IF({of_area}="",{text},SUBSTITUTE({text},{of_area}&{NEW_LINE},""))'
        return f'IF(OR({text}="",{text}={of_area}),{if_nothing_new},{new_lines})'

    check, notes = of_territory("ORB_CHECK", '"OK"'), of_territory("ORB_NOTES", '""')
    return check, f'IF(status_territory_ok,IFERROR({notes},""),"")'


def _gap_cell(page: Page, area: str, output: str) -> str:
    """Write a working cell with one output of AREA_GAP, and return its address."""
    value = call("AREA_GAP", area, "territory", f'"{output}"')
    formula = f'IFERROR(IF(territory="","",{value}),"")'
    return page.working(f"Gap to the territory: {output}", formula)
