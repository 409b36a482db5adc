"""The worked examples of SA.1156, beside our results."""

from orbstat_xl import udfs
from orbstat_xl.itu.published import read_table
from tests.validation import Comparison, Section

TITLE = "SA.1156"
ABOUT = """We follow the first edition (1995), from its French text, without its figures. It has
four slips: "S.699" means F.699; equation 14b loses the sign of a westward azimuth, so we use
vectors; the conditions around equation 15 are garbled, so we clip the latitudes to ±i; and equation
22 leaves out 90°."""


def _comparison(row):
    names = ("level", "lat", "azimuth", "gain", "freq", "power", "altitude", "inclination")
    function = udfs.FS_TO_LEO_PROB if row["section"] == 3 else udfs.LEO_TO_FS_PROB
    ours = function(*(row[name] for name in names if row[name] is not None), row["output"])
    what = "% above" if row["output"] == "exceed" else "% per dB at"
    case = f"§ {row['section']:g}: {what} {row['level']:g} dBW"
    tolerance = max(0.01, row["last_digit"] / 2 / row["separate"])
    return Comparison(case, row["published"], ours, tolerance, row["separate"])


def sections():
    return [
        Section(
            "Annex 2: the worked examples",
            'The text reads these from its figures, as "about" or "of the order of". The two for '
            "§ 3 fit that. The one for § 4 is half of ours, and we do not know why. "
            '"Separate" is a count of 5.7 million positions of the satellite, by '
            "`tests/oracles/worked_examples.py`.",
            [_comparison(row) for row in read_table("sa1156")],
            "#.3g",
            relative=True,
        )
    ]
