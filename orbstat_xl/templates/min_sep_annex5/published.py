"""The sheet of MinSepAnnex5 that reproduces Tables 2 and 4 and Figures 13 to 16 of S.1713-1."""

from typing import Any, NamedTuple

import numpy as np

from orbstat_xl.itu.published import read_columns, read_table
from orbstat_xl.templates.heo.maps import ARC_POINTS
from orbstat_xl.templates.heo.published import orbit_fields
from orbstat_xl.templates.kit import Axis, Book, Field, Sheet, add_chart, computed, curves_of
from orbstat_xl.templates.min_sep_annex5.footprint import table_3_points

ANGLE_AXIS = Axis("Minimum separation angle (degrees)", format="0")

_GLOBAL_BEAM_TABLE, _SHAPED_BEAM_TABLE = 2, 4
_ORBIT_KEYS = ("apogee_km", "perigee_km", "inclination_deg", "apogee_lon_deg")
_FIGURE_ROWS = 22
_LEFT_COLUMNS, _RIGHT_COLUMNS = (1, 7), (8, 14)


class _Figure(NamedTuple):
    title: str
    table_number: int
    system_index: int
    """The system's row in that table, counted from 0."""
    gso_longitudes_deg: tuple[int, ...]


# Our copy of the Recommendation has no figures, so the longitudes other than 135° are our choice.
_FIGURES = (
    _Figure("Figure 13: system 1", _GLOBAL_BEAM_TABLE, 0, (135, -150, -90)),
    _Figure("Figure 14: system 4", _GLOBAL_BEAM_TABLE, 3, (135, -45, 45)),
    _Figure("Figure 15: system 8", _GLOBAL_BEAM_TABLE, 7, (135, -85, 0)),
    _Figure("Figure 16: system 4, shaped beam at 135°", _SHAPED_BEAM_TABLE, 0, (135,)),
)


def add_tables_and_figures(book: Book) -> None:
    """Add the sheet with the published tables beside our results, and the four figures."""
    sheet = Sheet(
        book,
        "Tables 2 and 4",
        "Tables 2 and 4 of S.1713-1, published and computed",
        "The published earth stations lie at whole degrees, so the true minimum is always a little "
        "lower. The angle often changes very slowly near its minimum, so a station far from the "
        "published one may give almost the same angle. The computed angles are formulas. The "
        "computed stations and the figures are constants, calculated when this file was made.",
        [8, *[11] * 13],
    )
    corners = read_columns("s1713_table3")
    table_3 = book.data.block("Table 3", [Field(key, key, corners[key]) for key in ("lon", "lat")])
    book.define("table_3", table_3.cells("lon", "lat"))
    _add_table(sheet, _GLOBAL_BEAM_TABLE, "global beam", '""')
    _add_table(sheet, _SHAPED_BEAM_TABLE, "shaped beam", "table_3")

    first_row = sheet.row
    for index, figure in enumerate(_FIGURES):
        pair, is_on_right = divmod(index, 2)
        columns = _RIGHT_COLUMNS if is_on_right else _LEFT_COLUMNS
        _add_figure(sheet, figure, first_row + (_FIGURE_ROWS + 1) * pair, columns)


def _footprint_of(table_number: int) -> list[list[float]] | None:
    """Return the corners of the footprint that a table is for, or None for a global beam."""
    return table_3_points() if table_number == _SHAPED_BEAM_TABLE else None


def _add_table(sheet: Sheet, number: int, beam_name: str, footprint: str) -> None:
    """Add Table 2 or 4 with our results. `footprint` is the formula text for its footprint."""
    published = read_columns(f"s1713_table{number}")
    systems = [published[key] for key in (*_ORBIT_KEYS, "active_hours", "gso_lon")]

    def our_stations(output: str) -> list[Any]:
        return computed("MINSEP_GSO", *systems, output, _footprint_of(number), decimals=0)

    system_cells = "{apogee},{perigee},{inclination},{lon},{hours},{gso}"
    fields = [
        *orbit_fields(published),
        Field("hours", "Active arc (h)", published["active_hours"]),
        Field("gso", "GSO longitude", published["gso_lon"]),
        Field("published", "Published angle", published["angle"], "0.0"),
        Field("ours", "Computed angle", f'=MINSEP_GSO({system_cells},"angle",{footprint})', "0.00"),
        Field("difference", "Difference", "={ours}-{published}", "+0.00;-0.00"),
        Field("their_lon", "Published station longitude", published["es_lon"]),
        Field("their_lat", "Published station latitude", published["es_lat"]),
        Field("our_lon", "Computed station longitude", our_stations("es_lon")),
        Field("our_lat", "Computed station latitude", our_stations("es_lat")),
    ]
    sheet.table(f"Table {number}: {beam_name}, in degrees", fields)


def _add_figure(sheet: Sheet, figure: _Figure, top: int, columns: tuple[int, int]) -> None:
    """Add a chart of the minimum angle along the active arc, from the row `top` down."""
    system = read_table(f"s1713_table{figure.table_number}")[figure.system_index]
    orbit = [system[key] for key in _ORBIT_KEYS]
    times_h = (system["active_hours"] * np.linspace(-0.5, 0.5, ARC_POINTS)).tolist()
    footprint = _footprint_of(figure.table_number)
    anomalies = computed("HEO_POSITION", *orbit, times_h, "true_anomaly")
    angle_fields = [
        Field(
            f"gso_{index}",
            f"GSO at {lon_deg}°",
            computed("MINSEP_GSO_AT", *orbit, times_h, lon_deg, "angle", footprint, decimals=1),
        )
        for index, lon_deg in enumerate(figure.gso_longitudes_deg)
    ]
    fields = [Field("anomaly", "True anomaly", anomalies), *angle_fields]
    curves = curves_of(sheet.book.data.block(figure.title, fields), "anomaly", angle_fields)
    x_axis = Axis("True anomaly (degrees)", 120, 240, 20)
    add_chart(
        sheet, figure.title, x_axis, ANGLE_AXIS, curves, _FIGURE_ROWS, columns=columns, top=top
    )
