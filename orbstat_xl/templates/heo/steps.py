"""The sheet Steps of the forms of S.1713. Its symbols are those of the Recommendation."""

from orbstat_xl.geometry.orbits.orbit import EARTH_MU_KM3_S2, EARTH_RATE_RAD_S, GSO_RADIUS_KM
from orbstat_xl.itu.basics import EARTH_RADIUS_KM
from orbstat_xl.templates.kit import Page, Steps

_NOTE = (
    "S.1713-1 numbers its steps, but not its equations. Each section starts from the geometry that "
    "our search found. It verifies the value there, but it does not prove that no other geometry "
    "is worse. Angles are in degrees, except for E. The function atan2 takes x first, and then y."
)
_ANGLE_TOLERANCE_DEG = 0.001
_DELTA_T_RELATIVE_TOLERANCE = 1e-6


def start_steps(page: Page, title: str = "", any_apogee: bool = False) -> Steps:
    """Add the sheet Steps with its first section, which describes the orbit, and return it.

    With `any_apogee`, the apogee's longitude is left for each later section to give. The symbols
    are those of S.1713's figures: AB and PL are the altitudes of the apogee and the perigee.

    θ0 is the angle along the orbit from its highest latitude to the apogee. α0 is the difference in
    longitude between those two points, without the Earth's rotation. Both are 0 in the
    Recommendation.
    """
    steps = Steps(page, title or "The results, step by step", _NOTE)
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
    given("e", "eccentricity", if_blank="({AB}-{PL})/(2*{a})")
    given("i", "inclination_deg")
    if not any_apogee:
        given("αA", "apogee_lon_deg")

    # The Recommendation puts the apogee at the northernmost point. We allow any place for it.
    given("ω", "arg_perigee_deg", if_blank="270")
    source = "Not in S.1713"
    hemisphere = "IF(MOD({ω},360)<180,-1,1)"
    step("h", "Apogee in the north (1) or south (−1)", hemisphere, "", source, "0")
    step("θ0", "Apogee's angle from the highest latitude", "MOD({ω},180)-90", "deg", source)
    step("α0", "The same angle, in longitude", _longitude_offset("{θ0}"), "deg", source)
    return steps


def add_minimum_angle_section(
    steps: Steps, prefix: str, answer: str, any_apogee: bool = False
) -> None:
    """Add the section that verifies the minimum angle, whose defined name is `answer`.

    `prefix` begins the defined names of its geometry. With `any_apogee`, the longitude of the
    apogee is one of those.
    """
    steps.section("The minimum angle")
    add_angle_rows(steps, prefix, any_apogee)
    steps.compare("φ", answer, "deg", _ANGLE_TOLERANCE_DEG)


def add_delta_t_section(steps: Steps, any_apogee: bool = False, from_list: bool = False) -> None:
    """Add the section that verifies the maximum ΔT/T by Annex 2, at the geometry named `worst_…`.

    With `any_apogee`, the longitude of the apogee is part of that geometry. With `from_list`, so
    are the frequency and the noise temperature, because each listed network may have its own.
    """
    step = steps.step
    steps.section("The maximum ΔT/T", new_page=True)
    add_angle_rows(steps, "worst_", any_apogee)
    steps.found("G", "Gain of the station at φ", "worst_gain_dbi", "dBi", source="Antenna pattern")
    steps.given("E1", "eirp_dbw_hz")
    if from_list:
        source = "This network"
        steps.found("f", "Frequency", "worst_freq_ghz", "GHz", "0.0#####", source)
        steps.found("Tn", "Noise temperature", "worst_noise_temp_k", "K", "0.0#####", source)
    else:
        steps.given("f", "freq_ghz")
        steps.given("Tn", "noise_temp_k")
    step("L", "Path loss", "20*LOG10(4*PI()*1000*{sE}/(0.3/{f}))", "dB", "Annex 2")
    step("N", "Noise density, 10 log kT", "-228.6+10*LOG10({Tn})", "dB(W/Hz)", "Annex 2")
    increase = "100*10^(({E1}-{L}+{G}-{N})/10)"
    step("ΔT/T", "Increase in noise temperature", increase, "%", "Annex 2")
    steps.compare("ΔT/T", "delta_t_max_percent", "%", _DELTA_T_RELATIVE_TOLERANCE, relative=True)


def add_angle_rows(steps: Steps, prefix: str, any_apogee: bool = False) -> None:
    """Add the three steps of Annex 1, which lead from a geometry to the separation angle φ.

    `prefix` begins the defined names of the geometry. With `any_apogee`, the longitude of the
    apogee is one of those.
    """
    if any_apogee:
        steps.found("αA", "Longitude of the worst apogee", f"{prefix}apogee_lon", "deg")
    steps.found("θ", "HEO satellite: angle from the apogee", f"{prefix}true_anomaly-180", "deg")
    steps.found("λE", "Earth station: latitude", f"{prefix}es_lat", "deg")
    steps.found("αE", "Earth station: longitude", f"{prefix}es_lon", "deg")
    steps.found("αG", "GSO satellite: longitude", f"{prefix}gso_lon", "deg")
    _add_satellite_position(steps)
    _add_triangle(steps)


def _add_satellite_position(steps: Steps) -> None:
    """Add steps 1 and 2 of Annex 1: the HEO satellite's position at the angle θ from its apogee."""
    step = steps.step
    radius = "{a}*(1-{e}^2)/(1-{e}*cos({θ}))"
    step("Os", "HEO satellite: orbital radius", radius, "km", "Annex 1, step 1")
    anomaly = "2*ATAN(SQRT((1+{e})/(1-{e}))*tan({θ}/2))"
    step("E", "Eccentric anomaly, from the apogee", anomaly, "rad", "Annex 5, § 1", "0.000000")
    time = "{T}*({E}+{e}*SIN({E}))/(2*PI())"
    step("t", "Time after the apogee", time, "s", "Annex 5, § 1", "0.00")
    latitude = "{h}*DEGREES(ASIN(sin({i})*cos({θ}+{θ0})))"
    step("λC", "HEO satellite: latitude", latitude, "deg", "Annex 1, step 2")
    offset = _longitude_offset("{θ}+{θ0}") + "-{α0}"
    step("αC", "Its longitude relative to the apogee", offset, "deg", "Annex 1, step 2")
    longitude = "{αC}+{αA}-DEGREES({ωE}*{t})"
    step("α", "Its longitude on the rotating Earth", longitude, "deg", "Annex 5, § 2")


def _add_triangle(steps: Steps) -> None:
    """Add step 3 of Annex 1: the triangle of the station and both satellites, and its angle φ."""
    source = "Annex 1, step 3"

    def add_side(symbol: str, label: str, radii: tuple[str, str], arc: str, cosine: str) -> None:
        """Add the distance between two points, from their radii and the arc between them."""
        first, second = (f"{{{radius}}}" for radius in radii)
        steps.step(f"c{arc}", f"Cosine of the arc {arc}", cosine, "", source, "0.0000000")
        law_of_cosines = f"SQRT({first}^2+{second}^2-2*{first}*{second}*{{c{arc}}})"
        steps.step(symbol, label, law_of_cosines, "km", source)

    heo_to_station = "sin({λC})*sin({λE})+cos({λC})*cos({λE})*cos({αE}-{α})"
    add_side("sE", "HEO satellite to earth station", ("Os", "R"), "CE", heo_to_station)
    add_side("sG", "HEO satellite to GSO satellite", ("Os", "OG"), "CJ", "cos({λC})*cos({α}-{αG})")
    add_side("EG", "Earth station to GSO satellite", ("R", "OG"), "EJ", "cos({λE})*cos({αE}-{αG})")
    angle = "DEGREES(ACOS(MIN(1,({sE}^2+{EG}^2-{sG}^2)/(2*{sE}*{EG}))))"
    steps.step("φ", "Separation angle", angle, "deg", source)


def _longitude_offset(angle: str) -> str:
    """Return the formula for the longitude that an angle along the orbit covers from its top.

    This is the Recommendation's arctan(tan θ / cos i), written so that it holds in all quadrants.
    """
    return f"DEGREES(ATAN2(cos({{i}})*cos({angle}),sin({angle})))"
