"""The order in which LeoStatisticsSA1156 is built, and its sheets for the satellite's tables."""

from orbstat_xl.itu.quantities import VISIBLE_ELEVATION
from orbstat_xl.itu.sa1156 import EQUATION_22, PFD
from orbstat_xl.templates.kit import Book, Field, Page, PasteSheet, Sheet
from orbstat_xl.templates.kit.formulas import FALSE
from orbstat_xl.templates.leo_statistics_sa1156.directions import FS_TO_LEO, LEO_TO_FS
from orbstat_xl.templates.leo_statistics_sa1156.interference import write_interference_page
from orbstat_xl.templates.leo_statistics_sa1156.steps import write_steps
from orbstat_xl.templates.leo_statistics_sa1156.visibility import write_visibility_page

NAME = "LeoStatisticsSA1156"

_EXAMPLE_MASK_SUM = EQUATION_22.angles_deg.sum() + EQUATION_22.levels_db.sum()
"""The sum of all the numbers on the sheet Mask of a new form. Another sum shows a change."""


def build() -> Book:
    """Build the workbook, filled in with the examples of the Recommendation."""
    book = Book("Interference between a LEO satellite and a fixed station, and its visibility")
    up = write_interference_page(book, FS_TO_LEO)
    down = write_interference_page(book, LEO_TO_FS)
    visibility = write_visibility_page(book)
    for page in (down, visibility):
        for status in page.statuses.values():
            up.add_to_messages(status.name, status.notes, label=f"Sheet {page.cells.title}")
    _write_pattern_sheet(book)
    _write_mask_sheet(book)
    write_steps(up, down)
    has_example_mask = f"IFERROR(SUM(mask)={_EXAMPLE_MASK_SUM:g},{FALSE})"
    _remark_on_opposite_direction(up, down, "down_verdict", has_example_mask)
    _remark_on_opposite_direction(down, up, "up_verdict", "COUNTA(sat_pattern)=0")
    return book


def _remark_on_opposite_direction(
    page: Page, opposite: Page, verdict: str, has_example_table: str
) -> None:
    """Repeat the named verdict of the `opposite` page on this one, once the user has changed it.

    `has_example_table` is formula text that is true while that page's table is unchanged.
    """
    is_example = f"AND({page.book.still_holds_example(opposite.fields)},{has_example_table})"
    page.remark_on_other_verdicts(opposite.cells.title, is_example, {"Opposite direction": verdict})


def _write_pattern_sheet(book: Book) -> None:
    """Write the empty sheet on which a user may paste the pattern of the satellite's antenna."""
    PasteSheet(
        book,
        "Pattern",
        "The satellite's antenna pattern",
        "This table is optional, and is used by the sheet FS to LEO. Give two columns: the "
        "off-nadir angle in degrees, and the gain in dBi. The rows must cover all angles from 0° "
        "to the Earth's edge (the limb). The gain is interpolated linearly between rows.",
        "sat_pattern",
        [],
        room=1000,
        widths=(22,) * 4,
    )


def _write_mask_sheet(book: Book) -> None:
    """Write the sheet with the satellite's pfd mask, filled in with equation 22."""
    sheet = Sheet(
        book,
        "Mask",
        "The satellite's pfd against the angle of arrival",
        "This table is used by the sheet LEO to FS. A new form contains equation 22, which is "
        "also used if the table is empty. The rows must cover 0° to 90°. The pfd is interpolated "
        "linearly between rows. For a step in the pfd, give the same angle twice.",
        [22, 26, 50],
    )
    angles_deg, levels_db = EQUATION_22.angles_deg.tolist(), EQUATION_22.levels_db.tolist()
    fields = [
        Field("elevation", "Elevation (degrees)", angles_deg, accepts=VISIBLE_ELEVATION),
        Field("pfd", "pfd (dB(W/m²) in 4 kHz)", levels_db, accepts=PFD),
    ]
    sheet.input_table("mask", "Mask", fields, room=30)
