"""The four tables of S.1257, beside our results."""

from orbstat_xl import udfs
from orbstat_xl.itu.published import read_table
from tests.validation import Comparison, Section

TITLE = "S.1257"
ABOUT = """We follow the first edition (1997), from its French text. Later revisions add further
annexes, which we do not cover. Our copy has lost its equations, so **all are reconstructed**. The
tables below confirm equations 19 to 27. Nothing published confirms equations 1 to 11 (Appendix 1),
the exact form of the factor in 19c, or equations 28 and 29, which follow from 27."""

ROWS = read_table("s1257")
ARGUMENTS = ("lat", "elevation", "azimuth", "width", "altitude", "inclination", "satellites")


def _rows(method, published, tolerance):
    """Compare one of our methods with the column of the tables that is named by `published`."""
    return [
        Comparison(
            "Table {table:g}: latitude {lat:g}, elevation {elevation:g}, azimuth {azimuth:g}, "
            "width {width:g}".format(**row),
            row[published],
            udfs.AREA_PROB(*(row[name] for name in ARGUMENTS), method),
            tolerance,
        )
        for row in ROWS
    ]


def sections():
    return [
        Section(
            'Tables 1 to 4: "calculated" against the method `itu` (% of time)',
            "Three readings are needed. The leading dashes in the tables align the digits, and are "
            "not minus signs. Table 2 misprints its first latitude as 50°, which would give 0.230. "
            "Table 4 is for one satellite, in thousandths of a percent.",
            _rows("itu", "calculated", 0.005),
            "#.4g",
            relative=True,
        ),
        Section(
            'Tables 1 to 4: "simulation" against the method `exact` (% of time)',
            "The ITU's simulation had as few as 20 passes through an area, which may explain "
            "differences of this size. At azimuth 83° in Table 4 the area nears the orbit's "
            "highest latitude: there the Recommendation's own formula is 20% low.",
            _rows("exact", "simulated", 0.03),
            "#.4g",
            relative=True,
        ),
    ]
