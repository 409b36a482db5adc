"""The page Visibility of LeoStatisticsSA1156 (Annex 1), with the published figures and examples."""

from orbstat_xl.itu.published import read_table
from orbstat_xl.templates.kit import (
    Axis,
    Book,
    Field,
    Page,
    Side,
    add_chart,
    call,
    computed,
    curves_of,
    orb_check,
)
from orbstat_xl.templates.leo_statistics_sa1156.directions import EDITION, FS_TO_LEO, LEO_TO_FS

_FIGURE_ALTITUDES_KM = (200, 500, 800, 1500)
_FIGURE_BEAMWIDTHS_DEG = [0.1, *range(1, 11)]
_EXAMPLE_ARGUMENTS = ("level", "lat", "azimuth", "gain", "freq", "power", "altitude", "inclination")
"""The columns of the published examples, in the order of the functions' arguments."""


def write_visibility_page(book: Book) -> Page:
    """Write the page with the time over a region and the time in a beam, and return it."""
    page = Page(
        book,
        "Visibility",
        "Visibility of a LEO satellite",
        "This sheet follows Annex 1. The table under the figures compares the examples of Annex 2 "
        "with our results. The published values are rough readings from the Recommendation's "
        "figures. We do not know why the published value of § 4 is half of ours.",
        f"{EDITION}, Annex 1",
        answers=2,
        message_lines=4,
    )
    page.inputs("Region on the orbital shell")
    region = page.arguments(
        "REGION_PROB", lat1_deg=30, lat2_deg=45, lon_span_deg=20, inclination_deg=90
    )
    page.inputs("Beam of a station on the equator")
    beam = page.arguments("MAX_BEAM_TIME", altitude_km=800, beamwidth_deg=2, elevation_deg=0)

    page.check("status_region", orb_check("REGION_PROB", *region), only=region)
    page.answer(
        "region_percent",
        "Time over the region",
        call("REGION_PROB", *region),
        "%",
        "0.0000",
        "This is the long-term average for one satellite whose ground track does not repeat "
        "(equation 1).",
    )
    page.check("status_beam", orb_check("MAX_BEAM_TIME", *beam), blanks="blank_inputs")
    page.answer(
        "beam_minutes",
        "Maximum time in the beam",
        call("MAX_BEAM_TIME", *beam),
        "minutes",
        "0.000",
        "This is for an eastward pass over the equator (§ 3). If the horizon cuts the beam, other "
        "passes can be longer: use AREA_EVENTS.",
    )
    _draw_figure(page, number=2, elevation_deg=0, side="left")
    _draw_figure(page, number=3, elevation_deg=90, side="right")
    _write_published_examples(page)
    return page


def _draw_figure(page: Page, number: int, elevation_deg: int, side: Side) -> None:
    """Draw one of the Recommendation's figures of the time in a beam against the beamwidth."""
    times = []
    for altitude_km in _FIGURE_ALTITUDES_KM:
        arguments = altitude_km, _FIGURE_BEAMWIDTHS_DEG, elevation_deg
        minutes = computed("MAX_BEAM_TIME", *arguments, decimals=4)
        times.append(Field(f"km{altitude_km}", f"{altitude_km} km", minutes))
    beamwidths = Field("width", "Beamwidth", _FIGURE_BEAMWIDTHS_DEG)
    points = page.book.data.block(f"Figure {number}", [beamwidths, *times])
    add_chart(
        page,
        f"Figure {number}: time in a beam at {elevation_deg}° elevation",
        Axis("Beamwidth (degrees)", 0, 10, 1),
        Axis("Time (minutes)", 0),
        curves_of(points, "width", times),
        side=side,
    )


def _write_published_examples(page: Page) -> None:
    """Write a table of the examples of Annex 2, with the published result beside ours."""
    examples = read_table("sa1156")
    output_labels = {"exceed": "% of time above", "density": "% per dB at"}
    labels, formulas = [], []
    for example in examples:
        section, output = example["section"], example["output"]
        labels.append(f"§ {section:g}: {output_labels[output]} {example['level']:g} dBW")
        direction = FS_TO_LEO if section == 3 else LEO_TO_FS
        # The examples of § 4 have no power, and their function has no such argument.
        values = [example[name] for name in _EXAMPLE_ARGUMENTS if example[name] is not None]
        arguments = [f"{value:g}" for value in values]
        formulas.append("=" + call(direction.percent_function, *arguments, f'"{output}"'))
    page.table(
        "The examples of Annex 2",
        [
            Field("case", "Case", labels, "text"),
            Field("published", "Published", [example["published"] for example in examples]),
            Field("ours", "Calculated", formulas, "0.0000"),
            Field("gap", "", []),  # This is the narrow column in the middle of the page.
            Field("difference", "Difference", "={ours}/{published}-1", "+0%;-0%"),
        ],
    )
