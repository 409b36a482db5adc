"""The order in which LeoStatisticsSA1156 is built, and its sheets for the satellite's tables."""

from orbstat_xl.itu.quantities import VISIBLE_ELEVATION
from orbstat_xl.itu.sa1156 import EQUATION_22, PFD
from orbstat_xl.templates.kit import Book, Field, PasteSheet, Sheet
from orbstat_xl.templates.leo_statistics_sa1156.directions import FS_TO_LEO, LEO_TO_FS
from orbstat_xl.templates.leo_statistics_sa1156.interference import write_interference_page
from orbstat_xl.templates.leo_statistics_sa1156.steps import write_steps
from orbstat_xl.templates.leo_statistics_sa1156.visibility import write_visibility_page

NAME = "LeoStatisticsSA1156"


def build() -> Book:
    """Build the workbook, filled in with the examples of the Recommendation."""
    book = Book("Interference between a LEO satellite and a fixed station, and its visibility")
    up = write_interference_page(book, FS_TO_LEO)
    down = write_interference_page(book, LEO_TO_FS)
    write_visibility_page(book)
    _write_pattern_sheet(book)
    _write_mask_sheet(book)
    write_steps(up, down)
    return book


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
