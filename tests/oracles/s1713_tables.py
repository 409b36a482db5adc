"""The independent values that the validation report gives beside S.1713's Tables 1, 2 and 4.

They come from a random search over stations, which shares no code with the product.
"""

import numpy as np

from tests.oracles import heo

MIN_ELEVATION_DEG = 5
BOLTZMANN = 10**-22.86  # Annex 2 rounds it to −228.6 dB.
OUT_OF_VIEW = 1000  # This cost is above any angle.
EFFORT = {"samples": 20_000, "rounds": 70}


def start_of_arc(row):
    """Return the satellite's position at the start of Table 1's active arc, at longitude 0."""
    semi_major, e = heo.R + (row["apogee_km"] + row["perigee_km"]) / 2, row["eccentricity"]
    start = abs(row[f"start_{row['arc_unit']}"])
    # Tabulate the half orbit before the apogee, by the eccentric anomaly from the apogee.
    anomaly = np.linspace(0, np.pi, 200_001)
    x, y = semi_major * (np.cos(anomaly) + e), semi_major * np.sqrt(1 - e * e) * np.sin(anomaly)
    period_h = heo.period_h(row["apogee_km"], row["perigee_km"])
    increasing = {
        "deg": (start, np.degrees(np.arctan2(y, x))),
        "h": (start, (anomaly + e * np.sin(anomaly)) / (2 * np.pi) * period_h),
        "km": (-start, heo.R - np.hypot(x, y)),
    }
    x, y = (np.interp(*increasing[row["arc_unit"]], values) for values in (x, y))
    radius = np.hypot(x, y)
    lat_deg = np.degrees(np.arcsin(x * np.sin(np.radians(row["inclination_deg"])) / radius))
    return heo.xyz(lat_deg, 0, radius)


def table_1_minimum(row):
    """Return the minimum angle over all stations and GSO longitudes, and the range there in km."""
    satellite = start_of_arc(row)

    def look(lat, lon, gso_lon):
        return heo.look(heo.xyz(lat, lon, heo.R), satellite, heo.xyz(0, gso_lon, heo.GSO))

    def cost(*point):
        angle, heo_up, gso_up, _ = look(*point)
        return np.where((heo_up >= 0) & (gso_up >= MIN_ELEVATION_DEG), angle, OUT_OF_VIEW)

    rng = np.random.default_rng(1)
    angle, point = heo.random_search(cost, [-90, -180, -90], [90, 180, 90], rng, **EFFORT)
    return angle, look(*point)[3]


def table_1_delta_t_percent(row, eirp_dbw_hz, freq_ghz, diameter_m, noise_temp_k):
    """Return ΔT/T at Table 1's minimum angle, from powers in watts."""
    angle, range_km = table_1_minimum(row)
    gain = 10 ** (heo.gain("S1428", angle, diameter_m, freq_ghz) / 10)
    path_gain = (0.3 / freq_ghz / (4000 * np.pi * range_km)) ** 2
    return 100 * 10 ** (eirp_dbw_hz / 10) * path_gain * gain / (BOLTZMANN * noise_temp_k)


def annex_5_minimum(row, outline=None):
    """Return the minimum angle to one GSO satellite, for a row of Table 2 or Table 4."""
    orbit = row["apogee_km"], row["perigee_km"], row["inclination_deg"], row["apogee_lon_deg"]
    gso, half_h = heo.xyz(0, row["gso_lon"], heo.GSO), row["active_hours"] / 2

    def cost(lat, lon, hours):
        satellite = heo.satellite(*orbit, hours)
        angle, heo_up, gso_up, _ = heo.look(heo.xyz(lat, lon, heo.R), satellite, gso)
        counts = (heo_up >= 0) & (gso_up >= MIN_ELEVATION_DEG)
        if outline is not None:
            counts &= heo.inside(outline, lat, lon)
        return np.where(counts, angle, OUT_OF_VIEW)

    lows, highs = [-90, row["gso_lon"] - 90, -half_h], [90, row["gso_lon"] + 90, half_h]
    return heo.minimise(cost, lows, highs, np.random.default_rng(1), **EFFORT)
