"""The last sheet of VisibilityS1257: the Recommendation's Tables 1 to 4 and its Figure 5."""

from orbstat_xl.itu.published import read_columns
from orbstat_xl.templates.kit import Axis, Book, Field, Sheet, add_chart, call, computed, curves_of
from orbstat_xl.templates.visibility_s1257.inputs import PERCENT_FORMAT

_ARGUMENT_HEADERS = {
    "lat": "Station latitude",
    "elevation": "Elevation",
    "azimuth": "Azimuth",
    "width": "Diameter",
    "altitude": "Altitude (km)",
    "inclination": "Inclination",
    "satellites": "Satellites",
}
"""The columns of the published table that go to AREA_PROB, in the order of its arguments."""
_PUBLISHED_COLUMN_OF_METHOD = {"itu": "calculated", "exact": "simulated"}

_FIGURE_5_INCLINATIONS_DEG = (30, 45, 52, 70, 90)
_FIGURE_5_POINTS = 30
_FIGURE_5_REACH = 0.998
"""Each curve ends at this fraction of the inclination, because the factor is infinite there."""


def write_published_tables(book: Book) -> None:
    """Write the published results beside ours. The sheet depends on none of the form's inputs."""
    sheet = Sheet(
        book,
        "Tables 1 to 4",
        "Tables 1 to 4 of S.1257: published and calculated",
        "In the Recommendation, the first latitude of Table 2 is misprinted as 50°. Its Table 4 "
        "is for one satellite, and is printed in thousandths of a percent. Where the area is "
        "near the orbit's highest latitude (azimuth 83°), only the exact method agrees with the "
        "published simulation.",
        [7, *[10.5] * 13],
    )
    published = read_columns("s1257")
    fields = [Field("table", "Table", published["table"])]
    fields += [Field(key, header, published[key]) for key, header in _ARGUMENT_HEADERS.items()]
    arguments = [f"{{{key}}}" for key in _ARGUMENT_HEADERS]
    for method, column in _PUBLISHED_COLUMN_OF_METHOD.items():
        ours = call("AREA_PROB", *arguments, f'"{method}"')
        fields += [
            Field(column, f"Published, {column}", published[column]),
            Field(method, f"orbstat_xl, {method}", f"={ours}", PERCENT_FORMAT),
            Field(f"{method}_gap", "Difference", f"={{{method}}}/{{{column}}}-1", "+0.0%;-0.0%"),
        ]
    sheet.table("Angles in degrees, and probabilities in % of time", fields)
    _draw_figure_5(sheet)


def _draw_figure_5(sheet: Sheet) -> None:
    """Draw the conversion factor against latitude, for several inclinations."""
    # The points are closest together near the highest latitude, where the curve is steep.
    fractions = [1 - (index / (_FIGURE_5_POINTS - 1)) ** 2 for index in range(_FIGURE_5_POINTS)]
    curves = []
    for inclination_deg in _FIGURE_5_INCLINATIONS_DEG:
        highest_deg = inclination_deg * _FIGURE_5_REACH
        latitudes_deg = [round(highest_deg * fraction, 3) for fraction in fractions]
        factors = computed("LAT_FACTOR", latitudes_deg, inclination_deg)
        factor = Field("factor", f"i = {inclination_deg}°", factors)
        points = sheet.book.data.block(
            "Figure 5", [Field("lat", "Latitude", latitudes_deg), factor]
        )
        curves += curves_of(points, "lat", [factor])
    add_chart(
        sheet,
        "Figure 5: the conversion factor of equation 19c",
        Axis("Latitude of the area (degrees)", 0, 90, 10),
        Axis("Factor", 0, 10, 1),
        curves,
        rows=28,
    )
