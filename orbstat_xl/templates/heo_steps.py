"""The Steps sheet of the two forms of S.1713. Its symbols are those of the Recommendation."""

from orbstat_xl.geometry.orbits.orbit import EARTH_MU_KM3_S2, EARTH_RATE_RAD_S, GSO_RADIUS_KM
from orbstat_xl.itu.basics import EARTH_RADIUS_KM
from orbstat_xl.templates.kit import Page, Steps

_STATION_TO_HEO = "sin({λC})*sin({λE})+cos({λC})*cos({λE})*cos({αE}-{α})"
_NOTE = (
    "S.1713-1 numbers its steps, not its equations. Each chain starts from the geometry that our "
    "search found: it checks the value there, but not that no other place is worse. Sines and "
    "cosines are of degrees, but for E, and atan2 takes x and then y."
)


def least_angle_steps(page: Page, prefix: str, answer: str, any_apogee: bool = False) -> Steps:
    """Return the sheet, with what every chain needs, and the chain for the minimum angle.

    `any_apogee` is as for `angle_steps`.
    """
    steps = Steps(page, "The results, step by step", _NOTE)
    given, step = steps.given, steps.step
    steps.section("The orbit")
    steps.constant("R", "Radius of the Earth", EARTH_RADIUS_KM, "km", "Annex 1, Fig. 2")
    steps.constant("OG", "Radius of the GSO", GSO_RADIUS_KM, "km", "Annex 1, Fig. 2")
    steps.constant("μ", "The Earth's gravitational constant", EARTH_MU_KM3_S2, "km³/s²")
    steps.constant("ωE", "The Earth's rate of rotation", EARTH_RATE_RAD_S, "rad/s")
    given("AB", "apogee_km")
    given("PL", "perigee_km")
    step("a", "Semi-major axis", "{R}+({AB}+{PL})/2", "km", "Annex 5, Fig. 9", "0.00")
    step("T", "Period", "2*PI()*SQRT({a}^3/{μ})", "s", "Kepler's third law", "0.00")
    given("e", "eccentricity", "({AB}-{PL})/(2*{a})")
    given("i", "inclination_deg")
    if not any_apogee:
        given("αA", "apogee_lon_deg")
    given("ω", "arg_perigee_deg", "270")
    wider = "Beyond S.1713"
    step("h", "Apogee in the north (1) or south (−1)", "IF(MOD({ω},360)<180,-1,1)", "", wider, "0")
    step("θ0", "From the top of the orbit to the apogee", "MOD({ω},180)-90", "deg", wider)
    step("α0", "The same, in longitude", _longitude("{θ0}"), "deg", wider)
    steps.section("The least angle")
    angle_steps(steps, prefix, any_apogee)
    steps.compare("φ", answer, "deg", 0.001)
    return steps


def angle_steps(steps: Steps, prefix: str, any_apogee: bool = False) -> None:
    """Add Annex 1's three steps, as far as φ, at the geometry whose names have this prefix.

    With `any_apogee`, the apogee's longitude is part of that geometry, and not the form's input.
    """
    found, step = steps.found, steps.step
    if any_apogee:
        found("αA", "Longitude of the worst apogee", f"{prefix}apogee_lon", "deg")
    found("θ", "HEO satellite: angle from the apogee", f"{prefix}true_anomaly-180", "deg")
    found("λE", "Earth station: latitude", f"{prefix}es_lat", "deg")
    found("αE", "Earth station: longitude", f"{prefix}es_lon", "deg")
    found("αG", "GSO satellite: longitude", f"{prefix}gso_lon", "deg")

    radius = "{a}*(1-{e}^2)/(1-{e}*cos({θ}))"
    step("Os", "HEO satellite: distance from the centre", radius, "km", "Annex 1, step 1")
    anomaly = "2*ATAN(SQRT((1+{e})/(1-{e}))*tan({θ}/2))"
    step("E", "Eccentric anomaly, from the apogee", anomaly, "rad", "Annex 5, § 1", "0.000000")
    time = "{T}*({E}+{e}*SIN({E}))/(2*PI())"
    step("t", "Time after the apogee", time, "s", "Annex 5, § 1", "0.00")
    latitude = "{h}*DEGREES(ASIN(sin({i})*cos({θ}+{θ0})))"
    step("λC", "HEO satellite: latitude", latitude, "deg", "Annex 1, step 2")
    offset = _longitude("{θ}+{θ0}") + "-{α0}"
    step("αC", "Its longitude from the apogee's", offset, "deg", "Annex 1, step 2")
    longitude = "{αC}+{αA}-DEGREES({ωE}*{t})"
    step("α", "Its longitude on the turning Earth", longitude, "deg", "Annex 5, § 2")

    source = "Annex 1, step 3"
    for side, ends, radii, arc, cosine in (
        ("sE", "HEO satellite to station", "Os R", "CE", _STATION_TO_HEO),
        ("sG", "HEO satellite to GSO satellite", "Os OG", "CJ", "cos({λC})*cos({α}-{αG})"),
        ("EG", "Station to GSO satellite", "R OG", "EJ", "cos({λE})*cos({αE}-{αG})"),
    ):
        one, other = (f"{{{radius}}}" for radius in radii.split())
        step(f"c{arc}", f"Cosine of the arc {arc}", cosine, "", source, "0.0000000")
        step(side, ends, f"SQRT({one}^2+{other}^2-2*{one}*{other}*{{c{arc}}})", "km", source)
    angle = "DEGREES(ACOS(MIN(1,({sE}^2+{EG}^2-{sG}^2)/(2*{sE}*{EG}))))"
    step("φ", "Separation angle", angle, "deg", source)


def noise_steps(steps: Steps, new_page: bool = False, any_apogee: bool = False) -> None:
    """Add Annex 2's steps, where ΔT/T is greatest. `any_apogee` is as for `angle_steps`."""
    given, step = steps.given, steps.step
    steps.section("The greatest ΔT/T", new_page)
    angle_steps(steps, "worst_", any_apogee)
    steps.found("G", "Gain of the station at φ", "worst_gain_dbi", "dBi", source="Its pattern")
    given("E1", "eirp_dbw_hz")
    given("f", "freq_ghz")
    given("Tn", "noise_temp_k")
    step("L", "Path loss", "20*LOG10(4*PI()*1000*{sE}/(0.3/{f}))", "dB", "Annex 2")
    step("N", "Noise density, 10 log kT", "-228.6+10*LOG10({Tn})", "dB(W/Hz)", "Annex 2")
    step("ΔT/T", "Rise in noise", "100*10^(({E1}-{L}+{G}-{N})/10)", "%", "Annex 2")
    steps.compare("ΔT/T", "delta_t_max_percent", "%", 1e-6, relative=True)


def _longitude(angle: str) -> str:
    """The Recommendation's arctangent of tan θ / cos i, in all four quadrants."""
    return f"DEGREES(ATAN2(cos({{i}})*cos({angle}),sin({angle})))"
