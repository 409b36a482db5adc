"""What the two forms of S.1713 share: inputs, verdicts, the geometry and its map."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from orbstat_xl.itu.basics import EARTH_RADIUS_KM
from orbstat_xl.itu.quantities import PERCENT, Quantity
from orbstat_xl.templates.kit import Curve, Field, Page, Verdict, call, mark, orb_check, track

LINK = {"eirp_dbw_hz": -21, "freq_ghz": 11, "diameter_m": 3, "noise_temp_k": 100}
"""That of Table 1's row 15."""

ARC_POINTS = 41
_ORBIT_POINTS = 121
_GEOMETRY = {
    "angle": ("Separation angle", "deg", "0.000"),
    "es_lat": ("Earth station: latitude", "deg N", "0.00"),
    "es_lon": ("Earth station: longitude", "deg E", "0.00"),
    "gso_lon": ("GSO satellite: longitude", "deg E", "0.00"),
    "heo_lat": ("HEO satellite: latitude", "deg N", "0.00"),
    "heo_lon": ("HEO satellite: longitude", "deg E", "0.00"),
    "hours": ("HEO satellite: time after apogee", "h", "0.000"),
    "true_anomaly": ("HEO satellite: true anomaly", "deg", "0.00"),
    "range": ("From the station to the HEO satellite", "km", "0"),
}


@dataclass(frozen=True)
class Search:
    """A call, with the arguments that come before its `output` word and those that follow it."""

    function: str
    before: tuple[str, ...]
    after: tuple[str, ...]

    def __call__(self, word: str) -> str:
        """Return the formula that calls the search for one of its outputs."""
        return call(self.function, *self.before, f'"{word}"', *self.after)

    def check(self, word: str) -> str:
        """ORB_CHECK on the same call."""
        return orb_check(self.function, *self.before, f'"{word}"', *self.after)


def orbit_inputs(page: Page, *values: float) -> list[str]:
    """The two heights, the inclination and the apogee's longitude."""
    page.inputs("HEO system")
    names = ("apogee_km", "perigee_km", "inclination_deg", "apogee_lon_deg")
    return page.arguments("MINSEP_GSO", **dict(zip(names, values, strict=True)))


def link_inputs(page: Page) -> list[str]:
    """The arguments in LINK, and then the antenna's pattern."""
    page.inputs("Emission and GSO earth station", "right")
    return [
        *page.arguments("DELTA_T_MAX", **LINK),
        page.argument("DELTA_T_MAX", "antenna", "S1428", "Pattern of the antenna"),
    ]


def limit_inputs(page: Page) -> None:
    """What the two verdicts compare with."""
    page.inputs("Your limits", "left")
    help = "The Recommendation sets no limit: the value given is only an example."
    page.input("limit_deg", "Least separation angle", 30, Quantity("deg", 0, 180), help=help)
    help = "6% is the threshold for coordination in RR Appendix 8."
    page.input("limit_percent", "Greatest ΔT/T", 6, PERCENT, help=help)


def rare_inputs(page: Page) -> list[str]:
    """The eccentricity, the least elevation and the argument of perigee."""
    page.rare_inputs(side="right")
    return [
        *page.arguments("MINSEP_HEO", eccentricity=None, min_elevation_deg=5),
        page.argument("MINSEP_HEO", "arg_perigee_deg", None, "Argument of perigee, if not 270°"),
    ]


def angle_answer(page: Page, name: str, formula: str, covers: str = "") -> None:
    """Show the minimum angle against the user's limit, with `covers` printed under the verdict."""
    verdict = Verdict(
        "verdict",
        f"{name}>=limit_deg",
        "The angle never falls below your limit of {limit_deg}°.",
        f"The angle falls {{limit_deg-{name}:3}}° short of your limit of {{limit_deg}}°.",
        covers=covers,
    )
    page.answer(name, "Least separation angle", formula, "deg", verdict=verdict)


def noise_answer(page: Page, formula: str, covers: str = "") -> None:
    """Show the maximum ΔT/T against the user's limit, with `covers` printed under the verdict."""
    verdict = Verdict(
        "verdict_delta_t",
        "delta_t_max_percent<=limit_percent",
        "ΔT/T stays within your limit of {limit_percent}% at every station.",
        "ΔT/T exceeds your limit of {limit_percent}%.",
        covers=covers,
    )
    page.answer("delta_t_max_percent", "Greatest ΔT/T", formula, "%", "0.000", verdict)


def geometry_results(page: Page, prefix: str, ask: Callable[[str], str], skip: int = 0) -> None:
    """An angle and its geometry, less the first `skip` rows."""
    for word, (label, unit, format) in list(_GEOMETRY.items())[skip:]:
        page.result(prefix + word + "_km" * (unit == "km"), label, ask(word), unit, format)


def arc_hours(page: Page, first_h: str, duration_h: str) -> str:
    """A column of times along the active arc."""
    along = f"{first_h}+({duration_h})*({{n}}-1)/{ARC_POINTS - 1}"
    return page.series("Active arc: hours", along, ARC_POINTS)


def tracks(
    page: Page, orbit: list[str], options: tuple[str, ...], arc_h: str, arc_name: str = "Active arc"
) -> list[Curve]:
    """Return the ground track over one orbit, and over its active arc.

    `options` are the last arguments of HEO_POSITION. `arc_name` names the arc in the legend.
    """
    apogee, perigee = page.number("apogee_km"), page.number("perigee_km")
    eccentricity = f"({apogee}-{perigee})/({apogee}+{perigee}+{2 * EARTH_RADIUS_KM:g})"
    period_h = page.working("Period", "ORBIT_PERIOD(apogee_km,perigee_km)/3600")
    # Even steps of the eccentric anomaly, so that the quick pass by the perigee is drawn smoothly.
    turn = f"(({{n}}-1)/{_ORBIT_POINTS - 1}-0.5)"
    along = f"{period_h}*({turn}+{eccentricity}*SIN(2*PI()*{turn})/(2*PI()))"
    orbit_h = page.series("Ground track: hours", along, _ORBIT_POINTS)

    def places(name: str, hours: str, rows: int) -> tuple[str, str, str, int]:
        position = Search("HEO_POSITION", (*orbit, hours), options)
        lon, lat = (page.spread(f"{name}: {x}", position(x), rows) for x in ("lon", "lat"))
        return name, lon, lat, rows

    return [
        *track(page, *places("Ground track", orbit_h, _ORBIT_POINTS), "thin", 0),
        *track(page, *places(arc_name, arc_h, ARC_POINTS), "thick", 0),
    ]


def marks(page: Page, prefix: str) -> list[Curve]:
    """The station and the two satellites of one geometry."""
    return [
        mark(page, "HEO satellite", f"{prefix}heo_lon", f"{prefix}heo_lat", "circle", 4),
        mark(page, "GSO satellite", f"{prefix}gso_lon", "0", "square", 3),
        mark(page, "Worst station", f"{prefix}es_lon", f"{prefix}es_lat", "triangle", 1),
    ]


def orbit_fields(published: dict[str, list[Any]]) -> list[Field]:
    """The columns that describe the systems of Tables 1, 2 and 4."""
    return [
        Field("system", "System", published["system"]),
        Field("apogee", "Apogee (km)", published["apogee_km"]),
        Field("perigee", "Perigee (km)", published["perigee_km"]),
        Field("inclination", "Inclination (deg)", published["inclination_deg"]),
        Field("lon", "Apogee longitude", published["apogee_lon_deg"]),
    ]
