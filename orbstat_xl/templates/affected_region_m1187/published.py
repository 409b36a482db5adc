"""The sheet Example of AffectedRegionM1187: the Recommendation's own example, beside ours."""

from orbstat_xl.itu.published import read_columns
from orbstat_xl.templates.affected_region_m1187.inputs import ITALY
from orbstat_xl.templates.kit import Book, Field, Sheet, call


def write_example_sheet(book: Book) -> None:
    """Write the sheet Example. It depends on none of the form's inputs."""
    sheet = Sheet(
        book,
        "Example",
        "The example of M.1187-1, § 2.2: published and calculated",
        "The satellite is at an altitude of 780 km. The Recommendation gives rounded values for "
        "β and D. We did not have its figure, so we assumed an area centred on 42° N, 12.5° E. "
        "We also chose one point in each place that its text names.",
        [48, 14, 14, 14],
    )
    sheet.table(
        "Width of the region",
        [
            Field("what", "Quantity", ["β (degrees)", "D (km)"], "text"),
            Field("published", "Published", [27, 3000]),
            Field(
                "ours", "Calculated", ['=AFFECTED_DIST(780,"deg")', "=AFFECTED_DIST(780)"], "0.00"
            ),
            Field("difference", "Difference", "={ours}-{published}", "+0.00;-0.00"),
        ],
    )
    places = read_columns("m1187")
    is_inside = call("IN_AFFECTED", "{lat}", "{lon}", call("SUBSAT_RECT", *ITALY.values()), 780)
    sheet.table(
        "Places that the Recommendation says are in the region",
        [
            Field("place", "Place", places["place"], "text"),
            Field("lat", "Latitude", places["lat"], "0.00"),
            Field("lon", "Longitude", places["lon"], "0.00"),
            Field("inside", "In the region", f'=IF({is_inside},"yes","no")'),
        ],
    )
