"""The minimum separation angle on MinseparationHEOangle, and the ends of the active arc."""

from collections.abc import Callable
from typing import NamedTuple

from orbstat_xl.templates.heo import answers, apogees
from orbstat_xl.templates.heo.calls import search_cells
from orbstat_xl.templates.kit import AfterSearch, Page, Status, call, quoted
from orbstat_xl.templates.minseparation_heo_angle.inputs import (
    INPUTS_BEYOND_THE_ANGLE,
    Annex3Inputs,
)

_COVERS = f"{apogees.GEOMETRY_ASSUMPTIONS} The angle and ΔT/T are the same for every apogee."
_FORMS_OF_THE_START = (
    ("deg", "Angle from the apogee", "0.00"),
    ("h", "Time to the apogee", "0.000"),
    ("km", "Altitude", "0"),
)
"""The unit, the label and the number format of each way to give the start of the arc."""


class AngleResults(NamedTuple):
    """The status of the angle, and the working cells of its searches."""

    status: Status
    over_arc: Callable[[str], str]
    """Takes an output word, and gives its cell for the minimum over the whole active arc."""
    at_start: Callable[[str], str]
    """Takes an output word, and gives its cell for Annex 3's minimum, at the start of the arc."""
    start_cells: dict[str, str]
    """The cell with the start of the arc in each unit."""


def add_answer(page: Page, heo: Annex3Inputs) -> AngleResults:
    """Add the status `status` and the minimum angle with its verdict.

    This also defines `arc_first_h` and `arc_last_h`, the ends of the arc in hours after the apogee.
    """
    # The function's warning advises an output word, which a user of the form cannot choose.
    check = call(
        "SUBSTITUTE",
        heo.angle_at_start().check("angle"),
        quoted('use the output "arc_angle"'),
        quoted("this form uses that angle, and not the one of Annex 3"),
    )
    status = page.check(
        "status",
        check,
        only=page.fields.keys() - INPUTS_BEYOND_THE_ANGLE,
        blanks="blank_inputs",
        after_search=AfterSearch(["limit_deg"]),
    )
    with page.under(status.for_searches):
        start_cells = {
            unit: page.working(f"Start of the arc, in {unit}", heo.start_in(unit))
            for unit, _, _ in _FORMS_OF_THE_START
        }
        page.book.define("arc_first_h", page.working("Start of the arc", f"-{start_cells['h']}"))
        page.book.define("arc_last_h", page.working("End of the arc", heo.end_in_hours()))
    over_arc = search_cells(page, "Minimum angle", heo.angle_over_arc(), status)
    at_start = search_cells(page, "Angle by Annex 3", heo.angle_at_start(), status)
    answers.add_angle_answer(page, "arc_angle", over_arc("angle"), _COVERS)
    return AngleResults(status, over_arc, at_start, start_cells)


def add_start_results(page: Page, angle: AngleResults) -> None:
    """Add a block that shows the start of the arc as an angle, a time and an altitude."""
    with page.under(angle.status):
        page.results("Start of the active arc, as an angle, a time and an altitude", "right")
        for unit, label, number_format in _FORMS_OF_THE_START:
            page.result(f"start_{unit}", label, angle.start_cells[unit], unit, number_format)
