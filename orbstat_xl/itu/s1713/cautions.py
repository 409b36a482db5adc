"""What ORB_CHECK says of a valid result that may not be the one meant."""

from orbstat_xl.errors import together
from orbstat_xl.geometry import sphere
from orbstat_xl.itu.antennas.earth import scope_caution
from orbstat_xl.itu.basics import EARTH_RADIUS_KM
from orbstat_xl.itu.s1713 import ground_track
from orbstat_xl.itu.s1713.annex1 import ActiveArc
from orbstat_xl.itu.s1713.heo import heo_orbit
from orbstat_xl.itu.s1713.separation import gso_vector_km

_NOTABLE_DEG = 0.001


def _of_end(arc_end: float | None) -> str | None:
    if arc_end is None or arc_end >= 0:
        return None
    return "arc_end is negative, but is taken as after the apogee: drop its sign."


def of_timing(active_hours: float, start_hours: float | None) -> str | None:
    """An arc that leaves out the apogee usually has a wrong sign."""
    if start_hours is None or -active_hours <= start_hours <= 0:
        return None
    return "the active arc leaves out the apogee: start_hours is negative before the apogee."


def _of_apogees(apogee_km: float, perigee_km: float, apogees: str | None) -> str | None:
    """Warn if `apogees` is blank, and the ground track has apogees that were not examined."""
    cycle = ground_track.repeat_cycle(heo_orbit(apogee_km, perigee_km, inclination_deg=0.0))
    if apogees is not None or (cycle is not None and cycle.revolutions == 1):
        return None
    track = "drifts through every longitude" if cycle is None else f"has {cycle.revolutions}"
    return (
        f"only one apogee was examined, but the ground track {track}, and another may be worse: "
        'set apogees to "all", or to "one" if no other is active.'
    )


def of_least_angle(arc: ActiveArc, output: str) -> str | None:
    """The start of the arc may not be its worst place."""
    least = arc.anywhere
    if output == "arc_angle" or least.angle_deg > arc.reported.angle_deg - _NOTABLE_DEG:
        return _of_end(arc.arc_end)
    return (
        f"the least angle of the active arc is not at its start, but {least.angle_deg:.3f}° at "
        f'{180 - least.true_anomaly_deg:.1f}° from the apogee: use the output "arc_angle".'
    )


def of_link(
    antenna: str | None,
    diameter_m: float,
    freq_ghz: float,
    arc_end: float | None = None,
    active_hours: float = 0.0,
    start_hours: float | None = None,
) -> str | None:
    """Of the antenna, and of the arc in either of its forms."""
    return together(
        [
            scope_caution(antenna, diameter_m, freq_ghz),
            _of_end(arc_end),
            of_timing(active_hours, start_hours),
        ]
    )


def of_angle_to_gso(
    apogee_km: float,
    perigee_km: float,
    active_hours: float,
    start_hours: float | None,
    apogees: str | None,
) -> str | None:
    """Warn about the active arcs that were searched for the angle to one GSO satellite."""
    return together(
        [of_timing(active_hours, start_hours), _of_apogees(apogee_km, perigee_km, apogees)]
    )


def of_noise_to_gso(
    apogee_km: float,
    perigee_km: float,
    active_hours: float,
    start_hours: float | None,
    apogees: str | None,
    antenna: str,
    diameter_m: float,
    freq_ghz: float,
) -> str | None:
    """Warn about the antenna and the active arcs that were used for ΔT/T into a GSO network."""
    of_arcs = of_angle_to_gso(apogee_km, perigee_km, active_hours, start_hours, apogees)
    return together([scope_caution(antenna, diameter_m, freq_ghz), of_arcs])


def of_sight(
    es_lat_deg: float,
    es_lon_deg: float,
    gso_lon_deg: float,
    sat_lat_deg: float,
    sat_lon_deg: float,
    sat_altitude_km: float,
) -> str | None:
    """The Earth may hide either satellite."""
    station = sphere.from_lat_lon(es_lat_deg, es_lon_deg)
    other_km = sphere.from_lat_lon(sat_lat_deg, sat_lon_deg, EARTH_RADIUS_KM + sat_altitude_km)
    for name, vector_km in (("GSO", gso_vector_km(gso_lon_deg)), ("non-GSO", other_km)):
        if sphere.dot(station, vector_km) < EARTH_RADIUS_KM - 0.001:
            return f"the {name} satellite is below this station's horizon: check the coordinates."
    return None
