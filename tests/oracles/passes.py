"""Passes through a circle of sky, by flying satellites in steps of time. Shares no product code.

Satellites with evenly spaced nodes are flown for one revolution. Each step at which one comes into
the circle is an entry, and that satellite is flown on until it leaves. Both times are bisected.

A narrow circle would need billions of steps. So the plane of node and time is first cut into cells,
and only the cells in which a satellite can be near the circle are stepped through. That saves
little where every satellite meets a narrow circle: on the equator for an equatorial orbit, and at
the pole for a polar one. Test those against closed forms.
"""

from typing import NamedTuple

import numpy as np

from tests.oracles.leo import MU, SPIN, aim_point, in_area, look, on_shell

EARTH_KM = 6376.0


class Simulated(NamedTuple):
    durations_s: np.ndarray
    per_day_each: float
    """The passes in a day that each of the durations stands for."""
    longest_s: float


def simulate_passes(lat, elevation, azimuth, width, altitude, inclination, nodes_per_cell=40):
    """Simulate one satellite's passes. The arguments are those of AREA_EVENTS."""
    flight = _Flight(lat, elevation, azimuth, width, altitude, inclination)
    cell_nodes, cell_times, cell_rad, cell_s = flight.cells_near_the_circle()
    spacing_rad, steps = cell_rad / nodes_per_cell, 12
    step_s = cell_s / steps

    nodes = (cell_nodes[:, None] + spacing_rad * (np.arange(nodes_per_cell) + 0.5)).ravel()
    times = cell_times.repeat(nodes_per_cell)[:, None] + step_s * np.arange(steps + 1)
    inside = flight.is_inside(nodes[:, None], times)
    satellite, step = np.nonzero(inside[:, 1:] & ~inside[:, :-1])
    nodes, times = nodes[satellite], times[satellite, step + 1]
    entries, exits = flight.ends_of_pass(nodes, times, step_s)
    durations_s = exits - entries

    # The longest pass can lie between two of the nodes, so try closer nodes around the best.
    longest_s = durations_s.max(initial=0)
    if longest_s:
        best = durations_s.argmax()
        closer = nodes[best] + spacing_rad * np.linspace(-1, 1, 101)
        middle = np.full(len(closer), (entries[best] + exits[best]) / 2)
        inside = flight.is_inside(closer, middle)
        entries, exits = flight.ends_of_pass(closer[inside], middle[inside], step_s)
        longest_s = (exits - entries).max(initial=longest_s)
    return Simulated(durations_s, spacing_rad / (2 * np.pi) * 86400 / flight.period_s, longest_s)


class _Flight:
    def __init__(self, lat, elevation, azimuth, width, altitude, inclination):
        self.lat, self.circle = lat, (elevation, azimuth, width)
        self.radius_km, self.inclination = EARTH_KM + altitude, inclination
        self.motion = np.sqrt(MU / self.radius_km**3)
        self.period_s = 2 * np.pi / self.motion

    def position(self, node, time_s):
        return on_shell(
            self.motion * time_s, node - SPIN * time_s, self.radius_km, self.inclination
        )

    def is_inside(self, node, time_s):
        return in_area(look(self.position(node, time_s), self.lat, EARTH_KM), *self.circle)

    def ends_of_pass(self, nodes, times, step_s):
        """The times of entry and exit, for satellites that are inside the circle at `times`."""
        return [self._leave(nodes, times.copy(), sign * step_s) for sign in (-1, 1)]

    def _leave(self, nodes, last_inside, step_s):
        flying, ahead = np.arange(len(nodes)), step_s * np.arange(1, 33)
        while len(flying):
            inside = self.is_inside(nodes[flying, None], last_inside[flying, None] + ahead)
            last_inside[flying] += step_s * inside.cumprod(axis=1).sum(axis=1)
            flying = flying[inside.all(axis=1)]
        for _ in range(16):
            step_s /= 2
            last_inside += step_s * self.is_inside(nodes, last_inside + step_s)
        return last_inside

    def cells_near_the_circle(self):
        """The first node and time of each cell that is kept, and the size of a cell in both."""
        centre, radius_km = self._enclosing_ball()
        # In one cell, the time moves a satellite no farther than the node does.
        count = int(np.ceil(4 * (1 + SPIN / self.motion)))
        cell_rad, cell_s = np.pi / 2, self.period_s / count
        nodes, times = (x.ravel() for x in np.mgrid[:4, :count] * [[[cell_rad]], [[cell_s]]])
        while cell_rad * self.radius_km > radius_km / 5:
            cell_rad, cell_s = cell_rad / 2, cell_s / 2
            nodes = (nodes[:, None] + cell_rad * np.array([0, 0, 1, 1])).ravel()
            times = (times[:, None] + cell_s * np.array([0, 1, 0, 1])).ravel()
            middle = self.position(nodes + cell_rad / 2, times + cell_s / 2)
            near = np.linalg.norm(middle - centre, axis=0) < radius_km + cell_rad * self.radius_km
            nodes, times = nodes[near], times[near]
        return nodes, times, cell_rad, cell_s

    def _enclosing_ball(self):
        """The centre and radius of a ball that holds the circle's part of the orbital shell."""
        elevation, azimuth, width = np.radians(self.circle)
        around = np.linspace(0, 2 * np.pi, 90, endpoint=False)
        above, aside = np.sin(width / 2) * np.array([np.cos(around), np.sin(around)])
        up = np.cos(width / 2) * np.sin(elevation) + above * np.cos(elevation)
        forward = np.cos(width / 2) * np.cos(elevation) - above * np.sin(elevation)
        rim = np.degrees(
            [azimuth + np.arctan2(aside, forward), np.arctan2(up, np.hypot(aside, forward))]
        )
        # aim_point lifts the part of the rim that is below the horizon up to the horizon.
        places = [aim_point(self.lat, *each, self.radius_km, EARTH_KM) for each in rim.T]
        lat, lon = np.radians(places).T
        points = self.radius_km * np.array(
            [np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)]
        )
        centre = points.mean(axis=1, keepdims=True)
        return centre, 1.1 * np.linalg.norm(points - centre, axis=0).max()
