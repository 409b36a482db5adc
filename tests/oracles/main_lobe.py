"""One satellite's margin to the 100% limit in the main lobe, beyond 57.5°. Shares no product code.

A random search over stations and times almost never hits a beam that is 0.2° wide. So each trial
here fixes the station and its GSO satellite, turns the orbit until the satellite is on the beam's
meridian, and follows the arc to the time at which it is nearest to the beam's axis.
"""

import itertools

import numpy as np

from tests.oracles import heo as oracle
from tests.oracles.article22 import polar_limit


def least_margin(orbit, first_h, last_h, arg_perigee, elevation, dish, rng):
    """For 30 dBW at 11 GHz. `orbit` is the apogee, the perigee and the inclination."""
    lowest = np.radians(elevation)
    reach = np.arccos(oracle.R / oracle.GSO * np.cos(lowest)) - lowest
    peak = oracle.gain("S1428", 0, dish, 11)

    def margin(lat, aside, hours):
        widest = np.arccos(np.minimum(np.cos(reach) / np.cos(np.radians(lat)), 1))
        station = oracle.xyz(lat, 0, oracle.R)
        gso = oracle.xyz(0, aside * np.degrees(widest), oracle.GSO)
        axis = (gso - station) / np.linalg.norm(gso - station, axis=-1, keepdims=True)
        place = oracle.satellite(*orbit, 0, hours, arg_perigee)
        rise = (axis * station).sum(-1)
        along = np.sqrt(rise**2 + (place**2).sum(-1) - oracle.R**2) - rise
        on_axis = station + along[..., None] * axis
        lon, from_axis = np.arctan2(on_axis[..., 1], on_axis[..., 0]), np.hypot(*place.T[:2]).T
        heo = np.stack(
            np.broadcast_arrays(from_axis * np.cos(lon), from_axis * np.sin(lon), place[..., 2]), -1
        )
        angle, heo_elevation, _, range_km = oracle.look(station, heo, gso)
        gain = oracle.gain("S1428", angle, dish, 11) - peak
        epfd = 30 - 10 * np.log10(4e6 * np.pi * range_km**2) + gain
        return np.where(heo_elevation >= 0, polar_limit(lat) - epfd, np.inf), angle

    def at_nearest_pass(lat, aside, low, high):
        for _ in range(8):
            hours = np.linspace(low, high, 9)
            margins, angles = margin(lat, aside, hours)
            nearest, step = hours[angles.argmin(0), np.arange(len(lat))], (high - low) / 8
            low, high = np.maximum(nearest - step, first_h), np.minimum(nearest + step, last_h)
        return margins.min(0)

    top = np.degrees(reach)
    count = 400
    lats = np.clip(rng.choice([top, 63.75, *rng.uniform(57.5, top + 1, 6)], count), 57.5, top)
    lats = (lats - rng.choice([0, 0, 0.003, 0.1], count)) * rng.choice([-1, 1], count)
    asides = rng.choice([0, 1, *rng.uniform(0, 1, 4)], count)
    ends = np.linspace(first_h, last_h, 7)
    pieces = itertools.pairwise(ends)
    return min(at_nearest_pass(lats, asides, a + 0 * lats, b + 0 * lats).min() for a, b in pieces)
