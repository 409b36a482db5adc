"""The "Separate" values of the validation report for SA.1156 and M.1187. Shares no product code."""

import math

from tests.oracles import leo

SA1156_EARTH_KM = 6378.0
M1187_EARTH_KM = 6367.0
BIN_DB = 0.25


def sa1156_percent(example):
    """Count the time for one row of published/sa1156.csv: above its level, or per dB around it."""
    radius_km = SA1156_EARTH_KM + example["altitude"]
    is_upward = example["section"] == 3
    is_density = example["output"] == "density"

    def is_counted(position):
        seen = leo.look(position, example["lat"], SA1156_EARTH_KM)
        antenna = example["azimuth"], 0, example["gain"], example["freq"]
        level_dbw = leo.interference_dbw(seen, *antenna, is_upward) + (example["power"] or 0)
        if is_density:
            return abs(level_dbw - example["level"]) < BIN_DB / 2
        return level_dbw > example["level"]

    on_axis = leo.aim_point(example["lat"], example["azimuth"], 0, radius_km, SA1156_EARTH_KM)
    percent = leo.counted_percent(is_counted, radius_km, example["inclination"], on_axis)
    return percent / BIN_DB if is_density else percent


def m1187_horizon(altitude_km):
    """Return the angle in degrees, and the distance in km, at which a satellite sets."""
    overhead = M1187_EARTH_KM + altitude_km, 0.0, 0.0  # over the equator
    visible_lat_deg, hidden_lat_deg = 0.0, 90.0
    while hidden_lat_deg - visible_lat_deg > 1e-9:
        lat_deg = (visible_lat_deg + hidden_lat_deg) / 2
        _, elevation_deg, _ = leo.look(overhead, lat_deg, M1187_EARTH_KM)
        if elevation_deg >= 0:
            visible_lat_deg = lat_deg
        else:
            hidden_lat_deg = lat_deg
    return visible_lat_deg, M1187_EARTH_KM * math.radians(visible_lat_deg)
