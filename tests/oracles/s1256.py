"""S.1256 in metres, written from the Recommendation alone: it imports nothing from the package."""

import numpy as np

R, GSO, MU = 6378e3, 42164e3, 3.986e14


def listed(altitude, inclination, planes, size, phasing, spacing=None):
    spacing = 360 / planes if spacing is None else spacing
    return [
        [altitude, altitude, inclination, j * spacing, 0, 360 * i / size + j * phasing]
        for j in range(planes)
        for i in range(size)
    ]


def period_s(satellites):
    return 2 * np.pi * np.sqrt((R + 1000 * np.mean(np.asarray(satellites)[:, :2])) ** 3 / MU)


def _terms(satellites, pattern, time_s, delta_raan, gso_inclination):
    """Each satellite's share of the pfd, and the degrees by which it is behind the limb."""
    apogee, perigee, *angles = np.transpose(satellites)
    i, node, argument, start = np.radians(angles)
    a = R + 500 * (apogee + perigee)
    e = 500 * (apogee - perigee) / a
    time_s, omega, tilt = (np.asarray(x)[..., None] for x in (time_s, delta_raan, gso_inclination))
    r, theta = a, (start + 2 * np.pi * time_s / period_s(satellites)) % (2 * np.pi)
    if e.any():
        eccentric, step = np.where(e > 0.3, np.pi, theta), 1
        while np.abs(step).max() > 1e-8:
            step = (eccentric - e * np.sin(eccentric) - theta) / (1 - e * np.cos(eccentric))
            eccentric = eccentric - step
        r = a * (1 - e * np.cos(eccentric))
        theta = 2 * np.arctan(np.sqrt((1 + e) / (1 - e)) * np.tan(eccentric / 2))
    cos, sin = np.cos(theta + argument), np.sin(theta + argument)
    omega, tilt = node + np.radians(omega), np.radians(tilt)
    cos_omega, sin_omega = np.cos(omega), np.sin(omega)
    x = r * (cos_omega * cos - np.cos(i) * sin_omega * sin)
    y = r * (sin_omega * cos + np.cos(i) * cos_omega * sin)
    z = r * np.sin(i) * sin
    d = np.sqrt((GSO * np.cos(tilt) - x) ** 2 + y**2 + (GSO * np.sin(tilt) - z) ** 2)
    phi = np.arccos(np.clip((r**2 + d**2 - GSO**2) / (2 * r * d), -1, 1))
    behind = np.maximum(np.arcsin(R / r) - phi, 0) * (d > r * np.cos(phi))  # or it stops short
    gain = 10 ** (np.interp(np.degrees(phi + behind), *np.transpose(pattern)) / 10)
    return gain / (4 * np.pi * d**2), np.degrees(behind)


def _in_db(terms):
    return 10 * np.log10(np.maximum(terms.sum(axis=-1), 1e-300))


def literal_pfd(satellites, pattern, time_s, delta_raan, gso_inclination):
    """Equations 1 to 12 for one shell at 0 dBW. Takes arrays of geometries."""
    terms, behind = _terms(satellites, pattern, time_s, delta_raan, gso_inclination)
    return _in_db(terms * (behind == 0))


def annealed_maximum(satellites, pattern, rng, tries, tilt_deg=5):
    """The best real geometry met by random climbers, with ever shorter steps and fewer climbers.

    A spike is too thin to hit, so a climber counts satellites that are up to half a step behind the
    limb. That widens each spike into a hill, which narrows back as the steps do.
    """
    degree = np.array([period_s(satellites) / 360, 1, 1])
    points, most = rng.uniform([0, 0, -tilt_deg], [360, 360, tilt_deg], (tries // 3, 3)), -np.inf
    climbers, points = tries // 150, points[None]
    for step in np.geomspace(1, 1e-4, 45):
        flat, scores = points.reshape(-1, 3), []
        for block in np.array_split(flat * degree, 1 + len(flat) * len(satellites) // 30_000):
            terms, behind = _terms(satellites, pattern, *block.T)
            most = max(most, _in_db(terms * (behind == 0)).max(initial=-np.inf))
            scores.append(_in_db(terms * np.clip(1 - 2 * behind / step, 0, 1)))
        scores = np.concatenate(scores).reshape(len(points), -1)
        ahead = np.argsort(-scores.max(axis=0))[: max(int(climbers), 2)]
        leaders = points[scores.argmax(axis=0)[ahead], ahead]
        points = (
            leaders
            + step * rng.normal(size=(12, *leaders.shape)) * (np.arange(12) > 0)[:, None, None]
        )
        points[..., 2] = np.clip(points[..., 2], -tilt_deg, tilt_deg)
        climbers *= 0.88
    return most
