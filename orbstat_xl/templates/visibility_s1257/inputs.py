"""The inputs on the first sheet of VisibilityS1257, and the calls of AREA_PROB that take them."""

from orbstat_xl.itu.quantities import PERCENT
from orbstat_xl.itu.s1257.events import DURATION
from orbstat_xl.templates.kit import Page, optional

METHODS = ("itu", "exact")
"""The methods of AREA_PROB: the Recommendation's equation 19, and the integral over the area."""
POINTING = ("station_lat_deg", "elevation_deg", "azimuth_deg")
"""The names of the inputs that say where the station is, and where the area's centre is."""
CONSTELLATION = ("altitude_km", "inclination_deg", "satellites")
"""The names of the inputs that describe the satellites."""
IS_CIRCULAR = 'perigee_km=""'
"""A formula's test of whether the orbit is circular."""
PERCENT_FORMAT = "0.00000"


def write_inputs(page: Page) -> None:
    """Write the input cells, and define the area's width for each method, as `width_METHOD`."""
    page.inputs("Station and area")
    page.arguments("AREA_PROB", station_lat_deg=50, elevation_deg=2, azimuth_deg=103, width_deg=2)

    page.inputs("Constellation")
    page.argument("AREA_PROB", "altitude_km", 1406.8, "Altitude of the orbit, or of its apogee")
    page.arguments("AREA_PROB", inclination_deg=52, satellites=48)

    page.inputs("Your limits", "left")
    page.input("limit_percent", "Limit for the percentage of time", 0.5, PERCENT)
    page.input("limit_s", "Limit for the duration of a pass", 60, DURATION)

    page.rare_inputs(side="right")
    page.argument("AREA_PROB", "height_deg", None)
    page.input(
        "width_along",
        "Rectangle's width is measured along",
        "sky",
        ["sky", "azimuth"],
        help=(
            "For a rectangle only. sky: the width is an angle across the sky, like a beamwidth. "
            "azimuth: the width is a difference between two azimuths."
        ),
    )
    page.argument("AREA_PROB", "perigee_km", None, "Perigee altitude (elliptical orbit)")
    page.argument("AREA_PROB", "arg_perigee_deg", None)

    for method in METHODS:
        width = width_for_method(page, method, page.number("elevation_deg"))
        page.book.data.cell(f"Width for {method}", width, f"width_{method}")


def width_for_method(page: Page, method: str, elevation: str) -> str:
    """Return formula text for the width to pass to a method, for an area at this elevation.

    The method "itu" measures a rectangle's width across the sky, and "exact" measures it in
    azimuth. The user's width is converted where needed, so that both get the same rectangle.
    A blank height means a circle, which needs no conversion. In the formula, `width_deg` is the
    cell as it was typed, and `page.number` gives the number that is read from that cell.
    """
    width, half_height = page.number("width_deg"), f"{page.number('height_deg')}/2"
    lower_edge = f"MAX({elevation}-{half_height},0)"
    upper_edge = f"MIN(MAX({elevation}+{half_height},0),90)"
    cos_centre = f"COS(RADIANS(({lower_edge}+{upper_edge})/2))"
    if method == "itu":
        measured_along, converted = "sky", f"{width}*{cos_centre}"
    else:
        measured_along, converted = "azimuth", f"MIN({width}/{cos_centre},360)"
    # A width that is no number from 0 to 360 is passed as typed, so that the function refuses it.
    is_invalid = f'{width}="",ABS(N({width})-180)>180'
    as_typed = f'OR(height_deg="",width_along="{measured_along}",{is_invalid})'
    return f"IF({as_typed},width_deg,IFERROR({converted},width_deg))"


def area_prob(
    method: str,
    elevation: str = "elevation_deg",
    azimuth: str = "azimuth_deg",
    width: str = "",
) -> tuple[str, ...]:
    """Return the name and the arguments of AREA_PROB for the form's area.

    The elevation, the azimuth and the width may be replaced by other formula text, such as ranges.
    """
    area = "station_lat_deg", elevation, azimuth, width or f"width_{method}"
    options = map(optional, ("height_deg", "perigee_km", "arg_perigee_deg"))
    return "AREA_PROB", *area, *CONSTELLATION, f'"{method}"', *options
