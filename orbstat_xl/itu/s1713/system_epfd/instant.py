"""One moment of a system's epfd, satellite by satellite, so that it can be checked by hand."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from orbstat_xl.geometry import sphere
from orbstat_xl.geometry.arrays import Floats
from orbstat_xl.itu.antennas import Pattern
from orbstat_xl.itu.s1713.epfd import spreading_loss_db
from orbstat_xl.itu.s1713.separation import Separation, describe, gso_vector_km, view_from
from orbstat_xl.itu.s1713.system_epfd.schedule import System


class Instant(NamedTuple):
    """The strongest satellite at one moment, and what the others add to it."""

    geometry: Separation
    apogee_lon_deg: float
    """The longitude of the apogee of that satellite's arc."""
    gain_dbi: float
    in_view: int
    """The number of active satellites above the station's horizon."""
    others_db: float
    """How much higher the system's epfd is than that of the strongest satellite alone."""


def instant(
    system: System, pattern: Pattern, place_deg: tuple[float, float, float], moment: Floats
) -> Instant:
    """Return one of a distribution's moments, worked out afresh from Kepler's equation.

    `place_deg` is the station's latitude and longitude, and the GSO longitude.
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
    gains_dbi, seen = pattern(view.angle_deg), view.hidden <= 0
    levels_db = np.where(seen, gains_dbi - spreading_loss_db(view.range_km), -np.inf)
    strongest = levels_db.round(6).argmax()
    others_db = 10 * np.log10(np.sum(10 ** ((levels_db - levels_db[strongest]) / 10)))
    own_lon_deg = float(np.take(apogee_lon_deg, strongest))
    heo = replace(system.heo, apogee_lon_deg=own_lon_deg)
    return Instant(
        describe(heo, theta_rad[strongest], gso_lon_deg, station),
        own_lon_deg,
        float(gains_dbi[strongest]),
        int(seen.sum()),
        float(others_db),
    )
