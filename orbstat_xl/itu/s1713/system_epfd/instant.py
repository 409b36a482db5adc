"""One moment of a system's epfd, satellite by satellite, so that it can be checked by hand."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from orbstat_xl.geometry import sphere
from orbstat_xl.geometry.arrays import Floats
from orbstat_xl.itu.antennas import Pattern
from orbstat_xl.itu.s1713.epfd import spreading_loss_db
from orbstat_xl.itu.s1713.separation import Separation, separation_at
from orbstat_xl.itu.s1713.system_epfd.schedule import System
from orbstat_xl.itu.s1713.view import gso_vector_km, view_from


class Instant(NamedTuple):
    """The satellite with the highest epfd at one moment, and what the other satellites add to it.

    Attributes
    ----------
    geometry
        The earth station, its GSO satellite and that strongest satellite.
    apogee_lon_deg
        Longitude of the apogee of that satellite's arc, in degrees east.
    gain_dbi
        Gain of the earth station towards that satellite, in dBi.
    in_view
        The number of active satellites above the station's horizon.
    others_db
        How much the system's epfd exceeds that of the strongest satellite alone, in dB.
    """

    geometry: Separation
    apogee_lon_deg: float
    gain_dbi: float
    in_view: int
    others_db: float


def instant(
    system: System, pattern: Pattern, place_deg: tuple[float, float, float], moment: Floats
) -> Instant:
    """Return the strongest satellite at one moment, calculated again from Kepler's equation.

    Parameters
    ----------
    system
        The satellites and their active arc.
    pattern
        The antenna pattern of the earth station.
    place_deg
        The station's latitude and longitude, and the GSO longitude, in degrees.
    moment
        A row of `Distribution.instants`: the index of a stage, the hours since that stage began,
        and the eastward rotation of a drifting track in radians.
    """
    stage, stage_h, lon_rad = int(moment[0]), moment[1], moment[2]
    stages = system.stages()
    used = stages.used[:, stage]
    in_arc_h = stages.start_h[used, stage] + stage_h
    turn_rad = np.angle(stages.turn[used, stage]) + lon_rad - system.arc.spin_rad_h * in_arc_h
    apogee_lon_deg = sphere.wrap_longitude_deg(system.heo.apogee_lon_deg + np.degrees(turn_rad))
    theta_rad = system.heo.theta_rad(system.start_hours + in_arc_h)

    station, gso_lon_deg = sphere.from_lat_lon(*place_deg[:2]), place_deg[2]
    heo_km = replace(system.heo, apogee_lon_deg=apogee_lon_deg).vector_km(theta_rad)
    view = view_from(station, heo_km, gso_vector_km(gso_lon_deg))
    gains_dbi, seen = pattern(view.angle_deg), view.violation <= 0
    levels_db = np.where(seen, gains_dbi - spreading_loss_db(view.range_km), -np.inf)
    # The levels are rounded, so that rounding errors do not choose between equal satellites.
    strongest = levels_db.round(6).argmax()
    others_db = 10 * np.log10(np.sum(10 ** ((levels_db - levels_db[strongest]) / 10)))
    own_lon_deg = float(np.take(apogee_lon_deg, strongest))
    heo = replace(system.heo, apogee_lon_deg=own_lon_deg)
    return Instant(
        separation_at(heo, np.take(theta_rad, strongest), gso_lon_deg, station),
        own_lon_deg,
        float(gains_dbi[strongest]),
        int(seen.sum()),
        float(others_db),
    )
