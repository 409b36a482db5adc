"""A HEO system's epfd by time-stepped simulation, and its margin by random search.

This shares no product code, and takes its limits from the second transcription of Article 22.
"""

from typing import NamedTuple

import numpy as np

from tests.oracles import article22
from tests.oracles import heo as oracle

DAY_H = 86164.0905 / 3600
GOLDEN = (np.sqrt(5) - 1) / 2


def turned(vectors, lon_deg):
    xy = (vectors[..., 0] + 1j * vectors[..., 1]) * np.exp(1j * np.radians(lon_deg))
    return np.stack(np.broadcast_arrays(xy.real, xy.imag, vectors[..., 2]), -1)


class System(NamedTuple):
    """The arguments of EPFD_LEVEL and EPFD_MARGIN, for 0 dBW."""

    orbit: tuple
    """The apogee, the perigee, the inclination and the apogee's longitude."""
    active_h: float
    satellites: int
    freq: float = 11
    dish: float = 3
    apogees: str = "all"
    arg_perigee: float = 270
    start_h: float | None = None
    elevation: float = 5

    @property
    def period_h(self):
        return oracle.period_h(*self.orbit[:2])

    @property
    def first_h(self):
        return -self.active_h / 2 if self.start_h is None else self.start_h

    @property
    def cycle(self):
        """N and M, or None if the track drifts."""
        for days in (1, 2, 3):
            for revolutions in range(1, 60):
                if abs(revolutions * self.period_h / (days * DAY_H) - 1) <= 0.005:
                    return revolutions, days
        return None if self.apogees == "all" else (1, 0)

    def fly(self, steps):
        """The active satellites at evenly spread moments: each one's moment and position.

        A repeating system is followed until each satellite has taken the place of the next. On a
        drifting track, each moment also has a longitude of its own, from a Fibonacci lattice.
        """
        revolutions, days = self.cycle or (1, self.period_h / DAY_H)
        spacing_h = revolutions * self.period_h / self.satellites
        times_h = (np.arange(steps) + 0.5) / steps * (spacing_h if self.cycle else self.period_h)
        lons = 0 * times_h if self.cycle else 360 * (np.arange(steps) * GOLDEN % 1)
        moments, positions = [], []
        for satellite in range(self.satellites):
            revolution, in_arc_h = np.divmod(times_h + satellite * spacing_h, self.period_h)
            active = (in_arc_h < self.active_h) & ((revolution == 0) | (self.apogees == "all"))
            place = oracle.satellite(*self.orbit, self.first_h + in_arc_h[active], self.arg_perigee)
            moments.append(np.flatnonzero(active))
            positions.append(turned(place, (lons - 360 * revolution * days / revolutions)[active]))
        return Flight(self, steps, np.concatenate(moments), np.concatenate(positions))


class Flight(NamedTuple):
    system: System
    steps: int
    moments: np.ndarray
    positions: np.ndarray

    def levels(self, lat, lon, gso_lon):
        """The epfd at every moment, in ascending order: −inf with no active satellite in view."""
        system, station = self.system, oracle.xyz(lat, lon, oracle.R)
        seen = self.positions @ station >= oracle.R**2
        to_heo, to_gso = (
            self.positions[seen] - station,
            oracle.xyz(0, gso_lon, oracle.GSO) - station,
        )
        range_km = np.sqrt(np.einsum("ij,ij->i", to_heo, to_heo))
        cosine = to_heo @ to_gso / (range_km * np.linalg.norm(to_gso))
        antenna = "22-1E" if system.freq < 5 else "S1428"
        angles = np.degrees(np.arccos(np.clip(np.append(cosine, 1), -1, 1)))
        gains = oracle.gain(antenna, angles, system.dish, system.freq)
        powers = 10 ** ((gains[:-1] - gains[-1]) / 10) / (4e6 * np.pi * range_km**2)
        with np.errstate(divide="ignore"):
            return 10 * np.log10(np.sort(np.bincount(self.moments[seen], powers, self.steps)))

    def margin(self, lat, lon, gso_lon):
        """A level counts for one moment less than it lasts, so that a lucky step cannot win."""
        levels = self.levels(lat, lon, gso_lon)
        [ranks] = np.nonzero(np.isfinite(levels))
        percents = 100 * (ranks + 1) / self.steps
        limits = article22.limit(self.system.freq, self.system.dish, percents, lat)
        return (limits - levels[ranks]).min(initial=np.inf)


def search(system, rng, draws=1500, steps=3000, keep=8, moves=250):
    """The places that a random search finds worst, from the worst down.

    It draws stations anywhere, and stations in line with a satellite. Each of the best then makes
    random moves of every size, and keeps those that lower its margin.
    """
    lowest = np.radians(system.elevation)
    reach = np.arccos(oracle.R / oracle.GSO * np.cos(lowest)) - lowest
    steps = max(steps // (system.satellites if system.cycle else 1), steps // 4)
    flight = system.fly(steps)

    def allowed(place):
        """The station is drawn in to the rim of the GSO satellite's coverage, if it is beyond."""
        x, y, z = oracle.xyz(place[0], place[1] - place[2], 1.0)
        central = min(np.arccos(x), reach)
        y, z = np.sin(central) * np.array([y, z]) / np.hypot(y, z)
        lat, east = np.degrees([np.arcsin(z), np.arctan2(y, np.cos(central))])
        return np.array([lat, place[2] + east, place[2]])

    gso_lons = rng.uniform(-180, 180, draws)
    places = [
        *np.transpose(
            [rng.uniform(-85, 85, draws), gso_lons + rng.uniform(-90, 90, draws), gso_lons]
        )
    ]
    places += [*in_line(flight.positions, rng, draws)]
    places = [allowed(place) for place in places]
    margins = np.array([flight.margin(*place) for place in places])
    flight, found = system.fly(4 * steps), []
    for index in np.argsort(margins)[:keep]:
        place, margin = places[index], flight.margin(*places[index])
        for _ in range(moves):
            move = rng.normal(size=3) * 10 ** rng.uniform(-1.7, 1.2)
            move[1] += move[2] * rng.integers(2)
            trial = allowed(place + move)
            if (trial_margin := flight.margin(*trial)) < margin:
                place, margin = trial, trial_margin
        found.append((margin, *place))
    return [place for _, *place in sorted(found)]


def in_line(positions, rng, count):
    """Up to so many places at which the line from a GSO satellite through a position hits Earth."""
    heo = positions[rng.integers(len(positions), size=60 * count)]
    aside = rng.uniform(-1, 1, len(heo)) * 10 ** rng.uniform(0, 1.95, len(heo))
    gso_lons = np.degrees(np.arctan2(heo[:, 1], heo[:, 0])) + aside
    gso = oracle.xyz(0, gso_lons, oracle.GSO)
    line = (heo - gso) / np.linalg.norm(heo - gso, axis=1, keepdims=True)
    nearest = -(gso * line).sum(axis=1)
    room = oracle.R**2 - oracle.GSO**2 + nearest**2
    along = nearest - np.sign(nearest) * np.sqrt(np.maximum(room, 0))
    x, y, z = (gso + along[:, None] * line)[room > 0].T
    lats, lons = np.degrees([np.arctan2(z, np.hypot(x, y)), np.arctan2(y, x)])
    return np.transpose([lats, lons, gso_lons[room > 0]])[:count]
