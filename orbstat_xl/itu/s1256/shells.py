"""Step 1: satellites that share a period, their places, and the symmetries that they really have.

Time is counted as a phase, the mean anomaly gained since the start. Angles are in radians.
"""

import functools
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from orbstat_xl.errors import TooLarge, require
from orbstat_xl.geometry import sphere
from orbstat_xl.geometry.arrays import Floats
from orbstat_xl.geometry.orbits import orbit
from orbstat_xl.itu.basics import EARTH_RADIUS_KM
from orbstat_xl.itu.quantities import (
    ALTITUDE,
    ANGLE,
    INCLINATION,
    Quantity,
    checked,
)

MAX_SATELLITES = 200_000
COUNT = Quantity("", 1, MAX_SATELLITES, whole=True)

_MU_KM3_S2 = 398_600.0  # as equation 2 rounds it
TURN = 2 * np.pi
SAME_RAD = 1e-8


class Orbits(NamedTuple):
    """One entry for each satellite."""

    eccentricity: Floats
    inclination: Floats
    node: Floats
    perigee: Floats
    anomaly: Floats
    semi_major_km: Floats


class Planes(NamedTuple):
    """Evenly filled planes at equal steps."""

    number: int
    size: int
    spacing: float
    phasing: float
    inclination: float

    def orbits(self, radius_km: float) -> Orbits:
        """Plane after plane."""
        plane, place = np.divmod(np.arange(self.number * self.size), self.size)
        zeros = np.zeros(len(plane))
        anomaly = place * TURN / self.size + plane * self.phasing
        node = plane * self.spacing
        return Orbits(zeros, zeros + self.inclination, node, zeros, anomaly, zeros + radius_km)


class Slack(NamedTuple):
    """How far the real satellites may be from those of a shell that stands for them."""

    along: float = 0.0
    across: float = 0.0
    km: float = 0.0
    blur: float = 0.0
    """Roughly, all three as one angle."""


@dataclass(frozen=True, eq=False)
class Shell:
    """Satellites with one period."""

    semi_major_km: float
    orbits: Orbits
    phase_span: float = TURN
    """After this phase, the satellites have taken each other's places."""
    node_span: float = TURN
    """The same holds for this ΔΩ, together with some phase."""
    planes: Planes | None = None
    slack: Slack = Slack()  # noqa: RUF009

    @property
    def count(self) -> int:
        """The number of satellites."""
        return len(self.orbits.node)

    @functools.cached_property
    def spread_km(self) -> float:
        """How much their own semi-major axes differ. The shell's sets only the period."""
        return float(np.ptp(self.orbits.semi_major_km))

    @property
    def unrepeated(self) -> float:
        """The number of satellites of which the others are copies."""
        return self.count * self.phase_span * self.node_span / TURN**2

    @property
    def period_s(self) -> float:
        """T (equation 2)."""
        return float(orbit.period_s(self.semi_major_km, _MU_KM3_S2))

    @functools.cached_property
    def circular(self) -> bool:
        """Whether every orbit is."""
        return not self.orbits.eccentricity.any()

    @functools.cached_property
    def radii_km(self) -> tuple[float, float]:
        """The least and the greatest distance from the Earth's centre."""
        size_km = self.orbits.semi_major_km
        swing_km = size_km * self.orbits.eccentricity + self.slack.km
        return float((size_km - swing_km).min()), float((size_km + swing_km).max())

    @functools.cached_property
    def start(self) -> Floats:
        """A column for each satellite on a circle: its unit vector at first, and 90° later."""
        cos, sin = (turn(self.orbits.anomaly)[:, None] for turn in (np.cos, np.sin))
        first, second = self.axes
        return np.hstack([cos * first + sin * second, cos * second - sin * first]).T.copy()

    @functools.cached_property
    def axes(self) -> tuple[Floats, Floats]:
        """Unit vectors to the perigee, and 90° beyond it (equations 3 to 5)."""
        orbits = self.orbits
        node = sphere.vector(np.cos(orbits.node), np.sin(orbits.node), 0.0)
        tilt = np.cos(orbits.inclination)
        ahead = sphere.vector(-node[:, 1] * tilt, node[:, 0] * tilt, np.sin(orbits.inclination))
        cos, sin = np.cos(orbits.perigee)[:, None], np.sin(orbits.perigee)[:, None]
        return cos * node + sin * ahead, cos * ahead - sin * node

    def true_anomaly(self, phase: Floats) -> Floats:
        """θ (equation 1, or Kepler's), with a row for each phase."""
        mean = self.orbits.anomaly + phase[:, None]
        return mean if self.circular else orbit.true_anomaly_rad(mean, self.orbits.eccentricity)

    def radius_km(self, true_anomaly: Floats) -> Floats:
        """The distance from the Earth's centre."""
        return orbit.radius_km(true_anomaly, self.orbits.semi_major_km, self.orbits.eccentricity)


@checked(
    altitude_km=ALTITUDE,
    inclination_deg=INCLINATION,
    planes=COUNT,
    sats_per_plane=COUNT,
    phasing_deg=ANGLE,
    plane_spacing_deg=ANGLE,
)
def planes_shell(
    altitude_km: float,
    inclination_deg: float,
    planes: float,
    sats_per_plane: float,
    phasing_deg: float,
    plane_spacing_deg: float | None = None,
) -> Shell:
    """Circular orbits in evenly filled planes."""
    require_count(planes * sats_per_plane)
    spacing_deg = 360 / planes if plane_spacing_deg is None else plane_spacing_deg
    spacing, phasing = np.radians(sphere.wrap_longitude_deg(np.array([spacing_deg, phasing_deg])))
    layout = Planes(int(planes), int(sats_per_plane), spacing, phasing, np.radians(inclination_deg))
    # The Recommendation's shortcut holds only if a plane after the last would be the first again.
    closes = _is_whole_turns(planes * spacing) and _is_whole_turns(
        planes * sats_per_plane * phasing
    )
    node_span = abs(spacing) if closes and abs(spacing) > SAME_RAD else TURN
    radius_km = EARTH_RADIUS_KM + altitude_km
    return Shell(radius_km, layout.orbits(radius_km), TURN / sats_per_plane, node_span, layout)


def require_count(count: float) -> None:
    """Refuse more satellites than a cell has room for."""
    require(
        count <= MAX_SATELLITES,
        "There are {} satellites, and the limit is {}: work out parts, and add their powers.",
        count,
        MAX_SATELLITES,
        error=TooLarge,
    )


def _is_whole_turns(angle: float) -> bool:
    return bool(abs(angle / TURN - round(angle / TURN)) < SAME_RAD)
