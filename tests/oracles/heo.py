"""S.1713 by brute force, with rotation matrices and the cosine rule. Shares no product code."""

import numpy as np

R, GSO, MU, SPIN = 6378.0, 42164.0, 398600.4418, 2 * np.pi / 86164.0905


def xyz(lat_deg, lon_deg, radius):
    lat, lon = np.broadcast_arrays(np.radians(lat_deg), np.radians(lon_deg))
    return radius * np.stack(
        [np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)], -1
    )


def period_h(apogee, perigee):
    return 2 * np.pi * np.sqrt((R + (apogee + perigee) / 2) ** 3 / MU) / 3600


def satellite(apogee, perigee, inclination, apogee_lon, hours, arg_perigee=270):
    """The Earth-fixed position."""
    a = R + (apogee + perigee) / 2
    e = (apogee - perigee) / (2 * a)
    mean = (np.pi + 2 * np.pi * np.asarray(hours, float) / period_h(apogee, perigee)) % (2 * np.pi)
    anomaly = np.pi + 0 * mean
    for _ in range(9):
        anomaly = anomaly - (anomaly - e * np.sin(anomaly) - mean) / (1 - e * np.cos(anomaly))
    turn, i = np.exp(1j * np.radians(arg_perigee)), np.radians(inclination)
    in_plane = a * (np.cos(anomaly) - e + 1j * np.sqrt(1 - e * e) * np.sin(anomaly)) * turn
    from_node = in_plane.real + 1j * in_plane.imag * np.cos(i)
    apogee_from_node = np.angle(-turn.real.round(12) - 1j * turn.imag.round(12) * np.cos(i))
    node = np.radians(apogee_lon) - apogee_from_node - SPIN * 3600 * np.asarray(hours)
    fixed = from_node * np.exp(1j * node)
    return np.stack([fixed.real, fixed.imag, in_plane.imag * np.sin(i)], -1)


def gain(antenna, angle, diameter, freq):
    """In dBi, straight from the tables of the patterns."""
    r, phi = diameter * freq / 0.299792458, np.maximum(angle, 1e-9)
    lr, fall = np.log10(r), 25 * np.log10(phi)
    peak, first, end = 20 * lr + 7.7, 2 + 15 * lr, 15.85 * r**-0.6 if r >= 100 else 100 / r
    objective = [(20, 29 - fall), (26.3, -3.5), (48, 32 - fall), (181, -10)]
    small = [(48, 52 - 10 * lr - fall), (181, 10 - 10 * lr)]
    plain = [(48, 32 - fall), (181, -10)]
    if antenna == "S1428" and r > 100:
        peak, first = peak + 0.7, first - 3
        lobes = [(10, 29 - fall), (34.1, 34 - 1.2 * fall), (80, -12), (120, -7), (181, -12)]
    elif antenna == "S1428":
        first, end = 29 - 25 * np.log10(95 / r), 95 / r
        lobes = [(33.1, 29 - fall), (80 + 1e-10, -9)]
        lobes += [(120 + 1e-10, -4), (181, -9)] if r > 25 else [(181, -5)]
    elif antenna == "AP8":
        lobes = plain if r >= 100 else small
    elif antenna == "22-1E":
        lobes = objective if r >= 42 else plain
    elif antenna == "S580":
        peak, lobes = peak + 0.6939, objective if r >= 50 else small
        first = first - 3 if r >= 100 else 25 * lr - 21 if r >= 50 else first
    else:
        peak, lobes = peak + 0.6939, [(181, np.maximum(32 - fall, -10))]
        end = 15.85 * r**-0.6 if r > 54.5 else max(2, 114 * r**-1.09)
        first = 32 - (25 * np.log10(end) if r > 54.5 else np.where(phi < 0.9 * end, 99, fall))
    main = np.maximum(peak - 0.0025 * (r * phi) ** 2, first)
    return np.select([phi < end, *(phi < to for to, _ in lobes)], [main, *(g for _, g in lobes)])


def look(station, heo, gso):
    """The separation, the two elevations (degrees) and the range to the HEO satellite."""
    to_heo, to_gso, apart = (
        np.linalg.norm(v, axis=-1) for v in (heo - station, gso - station, heo - gso)
    )
    cosine = (to_heo**2 + to_gso**2 - apart**2) / (2 * to_heo * to_gso)
    elevations = (
        np.degrees(np.arcsin(np.clip(((target - station) * station).sum(-1) / (R * d), -1, 1)))
        for target, d in ((heo, to_heo), (gso, to_gso))
    )
    return np.degrees(np.arccos(np.clip(cosine, -1, 1))), *elevations, to_heo


def inside(outline, lat_deg, lon_deg):
    """Ray casting in the gnomonic projection, where great circles are straight."""
    corners = xyz(*np.transpose(outline)[::-1], 1.0)
    centre = corners.mean(axis=0)
    east = np.cross([0.01, 0.02, 1.0], centre)
    north = np.cross(centre, east)
    points = xyz(lat_deg, lon_deg, 1.0)
    (x, y), (xs, ys) = (
        (v @ east / (v @ centre), v @ north / (v @ centre)) for v in (points, corners)
    )
    odd = np.zeros(x.shape, bool)
    for x1, y1, x2, y2 in zip(xs, ys, np.roll(xs, 1), np.roll(ys, 1), strict=True):
        odd ^= ((y1 > y) != (y2 > y)) & (((x - x1) * (y2 - y1) < (x2 - x1) * (y - y1)) == (y2 > y1))
    return odd & (points @ centre > 0)


def minimise(cost, lows, highs, rng, **effort):
    """Return the minimum of `cost` that a random search finds."""
    return random_search(cost, lows, highs, rng, **effort)[0]


def random_search(cost, lows, highs, rng, samples=40_000, keep=40, rounds=45):
    """Return the minimum and its point: a wide draw, then ever smaller clouds around the best."""
    lows, highs = np.array(lows, float), np.array(highs, float)
    points = rng.uniform(lows, highs, (samples, len(lows)))
    values = cost(*points.T)
    for step in range(rounds):
        best = np.argsort(values)[:keep]
        spread = (highs - lows) * 0.03 * 0.84**step
        cloud = (
            np.repeat(points[best], 25, axis=0) + rng.normal(size=(25 * keep, len(lows))) * spread
        )
        cloud = np.clip(cloud, lows, highs)
        points, values = np.vstack([points[best], cloud]), np.append(values[best], cost(*cloud.T))
    return values.min(), points[values.argmin()]
