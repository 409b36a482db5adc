"""What the two S.1713 templates share."""

from collections.abc import Callable
from typing import Any

from orbstat_xl.geometry.orbit import EARTH_MU_KM3_S2, EARTH_RATE_RAD_S, GSO_RADIUS_KM
from orbstat_xl.itu.basics import EARTH_RADIUS_KM
from orbstat_xl.templates.kit import Curve, Field, Form, Page, Steps, mark, track

_ORBIT_POINTS, _ARC_POINTS = 121, 41


def _sin(angle: str) -> str:
    return f"SIN(RADIANS({angle}))"


def _cos(angle: str) -> str:
    return f"COS(RADIANS({angle}))"


def _side(one: str, other: str, cosine: str) -> str:
    return f"SQRT({one}^2+{other}^2-2*{one}*{other}*{cosine})"


_POSITION_STEPS = (
    (
        "Os",
        "Distance from the Earth's centre",
        f"{{a}}*(1-{{e}}^2)/(1-{{e}}*{_cos('{θ}')})",
        "km",
        "Annex 1, step 1",
    ),
    (
        "E",
        "Eccentric anomaly, from the apogee",
        "2*ATAN(SQRT((1+{e})/(1-{e}))*TAN(RADIANS({θ}/2)))",
        "rad",
        "Annex 5, § 1",
    ),
    ("t", "Time after the apogee", "{T}*({E}+{e}*SIN({E}))/(2*PI())", "s", "Annex 5, § 1"),
    ("λC", "Latitude", f"DEGREES(ASIN({_sin('{i}')}*{_cos('{θ}')}))", "deg", "Annex 1, step 2"),
    (
        "αC",
        "Longitude, from that of the apogee",
        f"DEGREES(ATAN2({_cos('{i}')}^2*{_cos('{θ}')},{_cos('{i}')}*{_sin('{θ}')}))",
        "deg",
        "Annex 1, step 2",
    ),
    ("α", "Longitude, on the turning Earth", "{αC}+{αA}-DEGREES({ωE}*{t})", "deg", "Annex 5, § 2"),
)
_ANGLE_STEPS = (
    (
        "cCE",
        "Cosine of the arc CE",
        f"{_sin('{λC}')}*{_sin('{λE}')}+{_cos('{λC}')}*{_cos('{λE}')}*{_cos('{αE}-{α}')}",
        "",
    ),
    ("sE", "From the HEO satellite to the station", _side("{Os}", "{R}", "{cCE}"), "km"),
    ("cCJ", "Cosine of the arc CJ", f"{_cos('{λC}')}*{_cos('{α}-{αG}')}", ""),
    ("sG", "From the HEO to the GSO satellite", _side("{Os}", "{OG}", "{cCJ}"), "km"),
    ("cEJ", "Cosine of the arc EJ", f"{_cos('{λE}')}*{_cos('{αE}-{αG}')}", ""),
    ("EG", "From the station to the GSO satellite", _side("{R}", "{OG}", "{cEJ}"), "km"),
    ("φ", "Separation angle", "DEGREES(ACOS(MIN(1,({sE}^2+{EG}^2-{sG}^2)/(2*{sE}*{EG}))))", "deg"),
)
_GEOMETRY = (
    ("angle", "angle", "Separation angle", "deg", "0.000"),
    ("es_lat", "es_lat", "Earth station: latitude", "deg N", "0.00"),
    ("es_lon", "es_lon", "Earth station: longitude", "deg E", "0.00"),
    ("gso_lon", "gso_lon", "GSO satellite: longitude", "deg E", "0.00"),
    ("heo_lat", "heo_lat", "HEO satellite: latitude", "deg N", "0.00"),
    ("heo_lon", "heo_lon", "HEO satellite: longitude", "deg E", "0.00"),
    ("hours", "hours", "HEO satellite: time after apogee", "h", "0.000"),
    ("range_km", "range", "Range from station to HEO satellite", "km", "0"),
)


def orbit_inputs(
    form: Form | Page, values: tuple[Any, ...] = (35970, 4500, 50, -150)
) -> tuple[list[str], str, str]:
    """The orbit's inputs: the two heights with the inclination, the longitude, the eccentricity."""
    form.inputs("HEO system")
    names = ("apogee_km", "perigee_km", "inclination_deg", "apogee_lon_deg")
    *orbit, apogee_lon = form.arguments("MINSEP_GSO", **dict(zip(names, values, strict=True)))
    return orbit, apogee_lon, form.argument("MINSEP_GSO", "eccentricity", None)


def geometry_results(
    form: Form | Page, prefix: str, formula: Callable[[str], str], skip: int = 0
) -> None:
    """An angle and its geometry. `formula` gives the call for a quoted output word."""
    for name, word, label, unit, format in _GEOMETRY[skip:]:
        form.result(prefix + name, label, formula(f'"{word}"'), unit, format)


def orbit_fields(published: dict[str, list[Any]]) -> list[Field]:
    """The columns that describe the systems of Tables 1, 2 and 4."""
    return [
        Field("system", "System", published["system"]),
        Field("apogee", "Apogee (km)", published["apogee_km"]),
        Field("perigee", "Perigee (km)", published["perigee_km"]),
        Field("inclination", "Inclination (deg)", published["inclination_deg"]),
        Field("lon", "Apogee longitude", published["apogee_lon_deg"]),
    ]


def tracks(page: Page, place: Callable[[str, str], str], first_h: str, last_h: str) -> list[Curve]:
    """The ground track over one orbit and over the active arc, with the worst geometry.

    `place` gives the call of HEO_POSITION for some hours and a quoted output word.
    """
    apogee, perigee = page.number("apogee_km"), page.number("perigee_km")
    period_h = page.series("Period", "ORBIT_PERIOD(apogee_km,perigee_km)/3600")
    # Even steps of the eccentric anomaly, so that the quick pass by the perigee is drawn smoothly.
    turn = f"(({{n}}-1)/{_ORBIT_POINTS - 1}-0.5)"
    eccentricity = f"({apogee}-{perigee})/({apogee}+{perigee}+{2 * EARTH_RADIUS_KM:g})"
    orbit_h = f"INDEX({period_h},1)*({turn}+{eccentricity}*SIN(2*PI()*{turn})/(2*PI()))"
    arc_h = f"{first_h}+({last_h}-({first_h}))*({{n}}-1)/{_ARC_POINTS - 1}"
    curves = []
    lines: tuple[tuple[str, str, int, Any, int], ...] = (
        ("Ground track", orbit_h, _ORBIT_POINTS, "dashed", 5),
        ("Active arc", arc_h, _ARC_POINTS, "thick", 0),
    )
    for name, formula, rows, look, colour in lines:
        hours = page.series(f"{name}: hours", formula, rows)
        lon, lat = (
            page.spread(f"{name}: {x}", place(hours, f'"{x}"'), rows) for x in ("lon", "lat")
        )
        curves += track(page, name, lon, lat, rows, look, colour)
    return [
        *curves,
        mark(page, "HEO satellite", "heo_lon", "heo_lat", "circle", 4),
        mark(page, "Worst station", "es_lon", "es_lat", "triangle", 1),
        mark(page, "GSO satellite", "gso_lon", "0", "square", 3),
    ]


def angle_steps(steps: Steps, true_anomaly: str) -> None:
    """Annex 1's three steps, with Annex 5's times, up to the angle φ."""
    steps.section("The orbit")
    steps.constant("R", "Radius of the Earth", EARTH_RADIUS_KM, "km", "Annex 1, Fig. 2")
    steps.constant("OG", "Radius of the GSO", GSO_RADIUS_KM, "km", "Annex 1, Fig. 2")
    steps.constant("μ", "The Earth's gravity constant", EARTH_MU_KM3_S2, "km³/s²")
    steps.constant("ωE", "The Earth's rate of rotation", EARTH_RATE_RAD_S, "rad/s")
    steps.given("AB", "apogee_km")
    steps.given("PL", "perigee_km")
    steps.step("a", "Semi-major axis", "{R}+({AB}+{PL})/2", "km", "Annex 5, Fig. 9", "0.0")
    steps.given("e", "eccentricity", "({AB}-{PL})/(2*{a})")
    steps.given("i", "inclination_deg")
    steps.given("αA", "apogee_lon_deg")
    steps.step("T", "Period", "2*PI()*SQRT({a}^3/{μ})", "s", "Kepler's third law", "0.0")

    steps.section("The geometry of the least angle")
    steps.found("θ", "HEO satellite: angle from the apogee", f"{true_anomaly}-180", "deg")
    steps.found("λE", "Earth station: latitude", "es_lat", "deg")
    steps.found("αE", "Earth station: longitude", "es_lon", "deg")
    steps.found("αG", "GSO satellite: longitude", "gso_lon", "deg")

    steps.section("Where the HEO satellite is")
    for symbol, label, formula, unit, source in _POSITION_STEPS:
        steps.step(symbol, label, formula, unit, source)
    steps.section("The angle at the station")
    for symbol, label, formula, unit in _ANGLE_STEPS:
        steps.step(symbol, label, formula, unit, "Annex 1, step 3")
    steps.compare("φ", "angle", "deg", 0.001)
