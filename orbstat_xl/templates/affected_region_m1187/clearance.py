"""The verdict on one administration: how far its territory lies outside the affected region."""

from typing import NamedTuple

from orbstat_xl.templates.kit import Page, Verdict, call, orb_check

_COVERS = (
    "This assumes the same as the list above. An area with no ITU symbol counts under no "
    "administration, even one that administers or claims it: look for such areas on the sheet "
    "Administrations. The name of a territory covers only that territory, not its administration."
)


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
    gap_check = call(
        "SUBSTITUTE",
        orb_check("AREA_GAP", area, "territory"),
        '"row 1 of other"',
        '"“Administration to check”"',
    )
    # The status of the region already shows the warnings that are about the area alone.
    area_check = orb_check("AREA_SIZE", area)
    page.check(
        "status_territory",
        f'IF(territory="","OK",IF({gap_check}={area_check},"OK",{gap_check}))',
        after=page.status,
        lines=2,
    )

    def gap_cell(output: str) -> str:
        value = call("AREA_GAP", area, "territory", f'"{output}"')
        return page.working(f"Gap to the territory: {output}", f'IFERROR({value},"")')

    gap = GapCells(*map(gap_cell, GapCells._fields))
    verdict = Verdict(
        "verdict",
        "clearance_km>limit_km",
        "{territory} lies outside the region, by more than your limit of {limit_km} km.",
        "{territory} has territory in the region, or within your limit of {limit_km} km of it.",
        words=("CLEAR", "AFFECTED"),
        unless=('territory=""', "Name an administration to check."),
        covers=_COVERS,
    )
    clearance = f'IF(territory="","",{gap.km}-reach_km)'
    page.answer("clearance_km", "Clearance of the one to check", clearance, "km", "0", verdict)
    return gap
