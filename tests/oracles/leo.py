"""A satellite on a circular orbit as a station sees it, by counting. Shares no product code."""

import numpy as np

SPIN, MU = 7.2921159e-5, 398600.4418


def stepped_track(radius_km, inclination_deg, steps=2_000_000, step_s=61.803):
    """Earth-fixed positions at equal steps of time, over about four years."""
    time_s = np.arange(steps) * step_s
    u = np.sqrt(MU / radius_km**3) * time_s
    return on_shell(u, -SPIN * time_s, radius_km, inclination_deg)


def on_shell(u, node, radius_km, inclination_deg):
    """Earth-fixed x, y and z, from the argument of latitude and the node's longitude in radians."""
    i = np.radians(inclination_deg)
    x, y = np.cos(u), np.sin(u) * np.cos(i)
    turned = x * np.cos(node) - y * np.sin(node), x * np.sin(node) + y * np.cos(node)
    return radius_km * np.array(np.broadcast_arrays(*turned, np.sin(u) * np.sin(i)))


def look(position, lat_deg, earth_km):
    """Azimuth and elevation in degrees, and range, from a station on the meridian 0."""
    sin, cos = np.sin(np.radians(lat_deg)), np.cos(np.radians(lat_deg))
    x, east, z = position
    north, up = z * cos - x * sin, x * cos + z * sin - earth_km
    range_km = np.sqrt(east**2 + north**2 + up**2)
    elevation = np.degrees(np.arctan2(up, np.hypot(east, north)))
    return np.degrees(np.arctan2(east, north)), elevation, range_km


def off_axis_deg(azimuth, elevation, axis_azimuth, axis_elevation):
    """The angle between two directions in degrees, by the haversine formula."""
    turn, one, other = (np.radians(x) for x in (azimuth - axis_azimuth, elevation, axis_elevation))
    half = np.sin((one - other) / 2) ** 2 + np.cos(one) * np.cos(other) * np.sin(turn / 2) ** 2
    return np.degrees(2 * np.arcsin(np.sqrt(np.clip(half, 0, 1))))


def in_area(seen, elevation, azimuth, width, height=None):
    """Whether a result of `look` is in a circle, or in a rectangle if there is a height."""
    if height is None:
        return (seen[1] >= 0) & (off_axis_deg(*seen[:2], azimuth, elevation) <= width / 2)
    across = np.abs((seen[0] - azimuth + 180) % 360 - 180) <= width / 2
    return (seen[1] >= 0) & across & (np.abs(seen[1] - elevation) <= height / 2)


def f699(angle, gain):
    """The gain in dBi by F.699, for an antenna whose size follows from its peak gain."""
    r = 10 ** ((gain - 7.7) / 20)
    first = 2 + 15 * np.log10(r)
    log = np.log10(np.maximum(angle, 1e-9))
    if r > 100:
        end, near, far = 15.85 * r**-0.6, 32 - 25 * log, -10
    else:
        end, near, far = 100 / r, 52 - 10 * np.log10(r) - 25 * log, 10 - 10 * np.log10(r)
    limits = [angle < 20 / r * np.sqrt(gain - first), angle < end, angle < 48]
    return np.select(limits, [gain - 2.5e-3 * (r * angle) ** 2, first, near], far)


def f1245(angle, gain):
    """The gain in dBi by F.1245 below 70 GHz, for a size that follows from the peak gain."""
    r = 10 ** ((gain - 7.7) / 20)
    first, log = 2 + 15 * np.log10(r), np.log10(np.maximum(angle, 1e-9))
    if r > 100:
        end, near, far = 12.02 * r**-0.6, 29 - 25 * log, -13
    else:
        end, near, far = 0, 39 - 5 * np.log10(r) - 25 * log, -3 - 5 * np.log10(r)
    limits = [angle < 20 / r * np.sqrt(gain - first), angle < end, angle < 48]
    return np.select(limits, [gain - 2.5e-3 * (r * angle) ** 2, first, near], far)


def off_nadir_deg(seen, radius_km, earth_km):
    """The station's angle from the satellite's nadir, from the range by the law of cosines."""
    cosine = (radius_km**2 + seen[2] ** 2 - earth_km**2) / (2 * radius_km * seen[2])
    return np.degrees(np.arccos(np.minimum(cosine, 1)))


def interference_dbw(seen, azimuth, elevation, gain, freq_ghz, upward, pattern=f699):
    """Equation 20 of SA.1156 for 0 dBW and 0 dBi if `upward`, and else equations 21 and 22."""
    wavelength = 0.299792458 / freq_ghz
    level = pattern(off_axis_deg(*seen[:2], azimuth, elevation), gain)
    if upward:
        level = level + 20 * np.log10(wavelength / (4 * np.pi * seen[2] * 1000))
    else:
        pfd = -154 + 0.5 * np.clip(seen[1] - 5, 0, 20)
        level = level + pfd + 10 * np.log10(wavelength**2 / (4 * np.pi))
    return np.where(seen[1] >= 0, level, -np.inf)


def counted_percent(holds, radius_km, inclination_deg, around, count=5_702_887):
    """The time for which `holds(position)`, on a Fibonacci lattice in u and longitude.

    The lattice is drawn together around one latitude and longitude, so that a tiny area is seen.
    """
    sin_i, total = np.sin(np.radians(inclination_deg)), 0.0
    centre = np.arcsin(np.clip(np.sin(np.radians(around[0])) / max(sin_i, 1e-12), -1, 1))
    for index in np.array_split(np.arange(count), count // 20_000):
        a, b = 2 * (index + 0.5) / count - 1, 2 * (index * (5**0.5 - 1) / 2 % 1) - 1
        room = np.pi / 2 - np.sign(a) * centre
        u, lon = centre + room * a * a * a, np.radians(around[1]) + np.pi * b * b * b
        sin_lat = sin_i * np.sin(u)
        cos_lat = np.sqrt(1 - sin_lat**2)
        position = radius_km * np.array([cos_lat * np.cos(lon), cos_lat * np.sin(lon), sin_lat])
        total += (holds(position) * (18 * room * (a * b) ** 2 / np.pi)).sum(axis=-1)
    return 100 * total / count


def counted_on_ellipse(holds, apogee_km, perigee_km, inclination_deg, arg_perigee_deg, count):
    """The time for which `holds(position)`, on a lattice in anomaly, node and perigee.

    The two radii are from the Earth's centre. Time runs as 1 − e·cos E in the eccentric anomaly E.
    """
    a, e = (apogee_km + perigee_km) / 2, (apogee_km - perigee_km) / (apogee_km + perigee_km)
    total = 0.0
    for index in np.array_split(np.arange(count), count // 20_000):
        anomaly, node = 2 * np.pi * (index + 0.5) / count, np.pi * (5**0.5 - 1) * index
        perigee = np.pi * 8**0.5 * index if arg_perigee_deg is None else np.radians(arg_perigee_deg)
        x, y = a * (np.cos(anomaly) - e), a * np.sqrt(1 - e * e) * np.sin(anomaly)
        position = on_shell(np.arctan2(y, x) + perigee, node, np.hypot(x, y), inclination_deg)
        total += holds(position) @ (1 - e * np.cos(anomaly))
    return 100 * total / count


def aim_point(lat_deg, azimuth, elevation, radius_km, earth_km):
    """The latitude and longitude at which a line of sight meets the shell."""
    lat, az, el = np.radians([lat_deg, azimuth, max(elevation, 0)])
    reach = np.sqrt(radius_km**2 - (earth_km * np.cos(el)) ** 2) - earth_km * np.sin(el)
    east, north = reach * np.cos(el) * np.sin(az), reach * np.cos(el) * np.cos(az)
    up = earth_km + reach * np.sin(el)
    x, z = up * np.cos(lat) - north * np.sin(lat), up * np.sin(lat) + north * np.cos(lat)
    return np.degrees([np.arctan2(z, np.hypot(x, east)), np.arctan2(east, x)])
