"""The results of S.1713 as cells show them, and the warnings that ORB_CHECK gives about them.

Each `warn_about_…` function returns the text of its warnings, or None if it has none.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from orbstat_xl.errors import together
from orbstat_xl.geometry import sphere
from orbstat_xl.geometry.arrays import Floats
from orbstat_xl.itu import s1713
from orbstat_xl.itu.antennas.earth import scope_caution
from orbstat_xl.itu.basics import EARTH_RADIUS_KM
from orbstat_xl.itu.s1713.view import gso_vector_km

MAX_NOTE_LENGTH = 240
"""A screening note is cut to this length, since Excel limits a text in an array to 255."""

_NOTABLE_DIFFERENCE_DEG = 0.001
"""Two angles that differ by less than this look the same in a form, so they need no warning."""

_HORIZON_TOLERANCE_KM = 0.001
"""A station that a search puts exactly on the horizon must get no warning from rounding errors."""


@dataclass(frozen=True)
class MinSeparationReport:
    """The two results of MINSEP_HEO for one active arc. Each is calculated when first needed."""

    heo: s1713.Heo
    arc_start: float
    arc_unit: str
    min_elevation_deg: float
    arc_end: float | None

    @cached_property
    def over_arc(self) -> s1713.Separation:
        """The minimum separation anywhere on the active arc."""
        return s1713.min_separation_over_arc(
            self.heo, self.arc_start, self.arc_unit, self.min_elevation_deg, self.arc_end
        )

    @cached_property
    def reported(self) -> s1713.Separation:
        """The separation that the cell shows by default.

        It is at the start of the arc, as in Annex 1. If the user gave the end of the arc or the
        argument of perigee, Annex 1 does not apply, and it is the minimum over the whole arc.
        """
        if self.arc_end is not None or self.heo.arg_perigee_deg is not None:
            return self.over_arc
        return s1713.min_separation(self.heo, self.arc_start, self.arc_unit, self.min_elevation_deg)


def screening_rows(results: Sequence[s1713.ScreeningResult]) -> list[list[float | str]]:
    """Return the results of a screening as rows of cells, with empty text for a missing value."""
    rows = []
    for result in results:
        if result.note is not None:
            result = result._replace(note=result.note[:MAX_NOTE_LENGTH])
        rows.append(["" if value is None else value for value in result])
    return rows


def warn_about_min_separation(report: MinSeparationReport, output: str) -> str | None:
    """Warn if MINSEP_HEO shows the angle at the start of the arc, but the minimum is elsewhere."""
    minimum = report.over_arc
    is_elsewhere = (
        output != "arc_angle"
        and minimum.angle_deg <= report.reported.angle_deg - _NOTABLE_DIFFERENCE_DEG
    )
    if not is_elsewhere:
        return _warn_about_arc_end(report.arc_end)
    return (
        f"the minimum angle is not at the start of the active arc. It is {minimum.angle_deg:.3f}°, "
        f'at {180 - minimum.true_anomaly_deg:.1f}° from the apogee: use the output "arc_angle".'
    )


def warn_about_link(
    antenna: str | None,
    diameter_m: float,
    freq_ghz: float,
    arc_end: float | None = None,
    active_hours: float = 0.0,
    start_hours: float | None = None,
) -> str | None:
    """Warn about an antenna outside its pattern's scope, and about a wrong sign in the active arc.

    The arc is given either by `arc_end`, or by `active_hours` and `start_hours`.
    """
    return together(
        [
            scope_caution(antenna, diameter_m, freq_ghz),
            _warn_about_arc_end(arc_end),
            _warn_about_start_hours(active_hours, start_hours),
        ]
    )


def warn_about_angle_to_gso(
    apogee_km: float,
    perigee_km: float,
    active_hours: float,
    start_hours: float | None,
    apogees: str | None,
) -> str | None:
    """Warn about the active arcs that were searched for the angle to one GSO satellite."""
    return together(
        [
            _warn_about_start_hours(active_hours, start_hours),
            _warn_about_other_apogees(apogee_km, perigee_km, apogees),
        ]
    )


def warn_about_noise_to_gso(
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
    return together(
        [
            scope_caution(antenna, diameter_m, freq_ghz),
            warn_about_angle_to_gso(apogee_km, perigee_km, active_hours, start_hours, apogees),
        ]
    )


def warn_about_horizon(
    es_lat_deg: float,
    es_lon_deg: float,
    gso_lon_deg: float,
    sat_lat_deg: float,
    sat_lon_deg: float,
    sat_altitude_km: float,
) -> str | None:
    """Warn if the GSO satellite or the other satellite is below an earth station's horizon."""
    other_km = sphere.from_lat_lon(sat_lat_deg, sat_lon_deg, EARTH_RADIUS_KM + sat_altitude_km)
    gso_warning = warn_if_below_horizon(es_lat_deg, es_lon_deg, "GSO", gso_vector_km(gso_lon_deg))
    return gso_warning or warn_if_below_horizon(es_lat_deg, es_lon_deg, "non-GSO", other_km)


def warn_if_below_horizon(
    es_lat_deg: float, es_lon_deg: float, kind: str, satellite_km: Floats
) -> str | None:
    """Warn if a satellite is below an earth station's horizon. `kind` names the satellite."""
    station = sphere.from_lat_lon(es_lat_deg, es_lon_deg)
    if sphere.dot(station, satellite_km) >= EARTH_RADIUS_KM - _HORIZON_TOLERANCE_KM:
        return None
    return f"the {kind} satellite is below this station's horizon: check the coordinates."


def _warn_about_arc_end(arc_end: float | None) -> str | None:
    """Warn if the end of the active arc has a minus sign, which is ignored."""
    if arc_end is None or arc_end >= 0:
        return None
    return "arc_end is negative, but it was used as a point after the apogee: remove its sign."


def _warn_about_start_hours(active_hours: float, start_hours: float | None) -> str | None:
    """Warn if the active arc does not include the apogee, which usually means a wrong sign."""
    if start_hours is None or -active_hours <= start_hours <= 0:
        return None
    return "the active arc does not include the apogee: start_hours is negative before the apogee."


def _warn_about_other_apogees(
    apogee_km: float, perigee_km: float, apogees: str | None
) -> str | None:
    """Warn if `apogees` is blank, and the ground track has apogees that were not examined."""
    cycle = s1713.repeat_cycle(s1713.heo_orbit(apogee_km, perigee_km, inclination_deg=0.0))
    if apogees is not None or (cycle is not None and cycle.revolutions == 1):
        return None
    track = "drifts through every longitude" if cycle is None else f"has {cycle.revolutions}"
    return (
        f"only one apogee was examined, but the ground track {track}, and another may be worse: "
        'set apogees to "all", or to "one" if no other is active.'
    )
