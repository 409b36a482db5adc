"""The curves and the marks on the maps of the forms of S.1713."""

from orbstat_xl.itu.basics import EARTH_RADIUS_KM
from orbstat_xl.templates.heo.calls import OutputCall
from orbstat_xl.templates.heo.inputs import OrbitInputs, RareInputs
from orbstat_xl.templates.kit import Curve, Look, Page, mark, style, track

# More points draw a smoother curve, but each costs four formulas. With these, a ground track looks
# smooth on a printed map. Both are odd, so that the middle of the curve is one of the points.
ARC_POINTS = 41
_ORBIT_POINTS = 73


def write_arc_times(page: Page, first_h: str, duration_h: str, points: int = ARC_POINTS) -> str:
    """Write this number of evenly spaced times along the active arc, and return their address.

    `first_h` and `duration_h` are formula text. The times are in hours after the apogee.
    """
    time_h = f"{first_h}+({duration_h})*({{n}}-1)/{points - 1}"
    return page.series("Active arc: hours", time_h, points)


def position_call(orbit: OrbitInputs, rare: RareInputs, times_h: str) -> OutputCall:
    """Return the call for the satellite's position at each time in the column `times_h`."""
    return OutputCall("HEO_POSITION", (*orbit, times_h), (rare.eccentricity, rare.arg_perigee_deg))


def ground_track_curves(
    page: Page, orbit: OrbitInputs, rare: RareInputs, arc_times_h: str, arc_name: str = "Active arc"
) -> list[Curve]:
    """Return the ground track as a thin line over one orbit, and a thick line over the active arc.

    `arc_times_h` comes from `write_arc_times`. `arc_name` names the arc in the legend.
    """

    def curves(name: str, times_h: str, points: int, look: Look) -> list[Curve]:
        position = position_call(orbit, rare, times_h)
        longitude = page.joined_number(f"{name}: longitude", position.formula("lon"))
        latitudes = page.spread(f"{name}: latitude", position.formula("lat"), points)
        return track(page, name, longitude, latitudes, points, look, style.BLUE)

    return [
        *curves("Ground track", _write_orbit_times(page), _ORBIT_POINTS, "thin"),
        *curves(arc_name, arc_times_h, ARC_POINTS, "thick"),
    ]


def geometry_marks(page: Page, prefix: str) -> list[Curve]:
    """Return marks for both satellites and the station, from the results that have this prefix."""
    return [gso_mark(page, f"{prefix}gso_lon"), *heo_and_station_marks(page, prefix)]


def gso_mark(page: Page, lon_deg: str) -> Curve:
    """Return the mark of a GSO satellite, whose longitude is given as formula text."""
    return mark(page, "GSO satellite", f"MOD({lon_deg}+180,360)-180", "0", "square", style.PURPLE)


def heo_and_station_marks(page: Page, prefix: str) -> list[Curve]:
    """Return marks for the HEO satellite and the station, from the results with this prefix."""
    return [
        mark(page, "HEO satellite", f"{prefix}heo_lon", f"{prefix}heo_lat", "circle", style.ORANGE),
        mark(page, "Earth station", f"{prefix}es_lon", f"{prefix}es_lat", "triangle", style.RED),
    ]


def _write_orbit_times(page: Page) -> str:
    """Write times from one perigee to the next, in hours after the apogee. Return their address.

    The steps are even in the eccentric anomaly, so that the fast pass through the perigee gets
    enough points. Kepler's equation, counted from the apogee, turns them into times.
    """
    apogee_km, perigee_km = page.number("apogee_km"), page.number("perigee_km")
    major_axis_km = f"{apogee_km}+{perigee_km}+{2 * EARTH_RADIUS_KM:g}"
    eccentricity = page.working("Eccentricity", f"({apogee_km}-{perigee_km})/({major_axis_km})")
    period_h = page.working("Period", "ORBIT_PERIOD(apogee_km,perigee_km)/3600")
    eccentric_anomaly_rad = f"PI()*({{n}}-{(_ORBIT_POINTS + 1) // 2})/{_ORBIT_POINTS // 2}"
    mean_anomaly_rad = f"{eccentric_anomaly_rad}+{eccentricity}*SIN({eccentric_anomaly_rad})"
    time_h = f"{period_h}*({mean_anomaly_rad})/(2*PI())"
    return page.series("Ground track: hours", time_h, _ORBIT_POINTS)
