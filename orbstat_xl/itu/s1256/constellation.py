"""The satellites of a non-GSO system, as shells: groups of satellites that share one period.

Time is counted as a phase, which is the mean anomaly that every satellite of a shell has gained
since the time 0. Angles are in radians unless a name says otherwise.
"""

import functools
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from orbstat_xl.api import public
from orbstat_xl.errors import TooLarge, require
from orbstat_xl.geometry import sphere
from orbstat_xl.geometry.arrays import Floats
from orbstat_xl.geometry.orbits import orbit
from orbstat_xl.itu.basics import EARTH_RADIUS_KM
from orbstat_xl.itu.quantities import ALTITUDE, ANGLE, INCLINATION, Quantity, checked
from orbstat_xl.itu.s1256 import equations

MAX_SATELLITES = 200_000
"""The maximum number of satellites in one system, which limits the time and memory of a call."""

COUNT = Quantity("", 1, MAX_SATELLITES, whole=True)
"""The range of a number of planes or of satellites."""

FULL_TURN_RAD = 2 * np.pi

SYMMETRY_TOLERANCE_RAD = 1e-8
"""Angles this close count as equal when a symmetry is tested. It is under 1 m at the GSO."""


class Orbits(NamedTuple):
    """The orbital elements of some satellites. Each array has one entry for each satellite.

    Attributes
    ----------
    eccentricity
        The eccentricity.
    inclination_rad
        The inclination, in radians.
    raan_rad
        The right ascension of the ascending node, in radians.
    arg_perigee_rad
        The argument of perigee, in radians. It is 0 for a circular orbit.
    mean_anomaly_rad
        The mean anomaly at the time 0, in radians.
    semi_major_km
        The semi-major axis, in km.
    """

    eccentricity: Floats
    inclination_rad: Floats
    raan_rad: Floats
    arg_perigee_rad: Floats
    mean_anomaly_rad: Floats
    semi_major_km: Floats


class Planes(NamedTuple):
    """The layout of a constellation whose planes are equally spaced and evenly filled.

    Attributes
    ----------
    plane_count
        The number of planes.
    sats_per_plane
        The number of satellites in each plane.
    spacing_rad
        The angle from the ascending node of one plane to that of the next, in radians.
    phasing_rad
        The angle by which the satellites of one plane lead those of the plane before, in radians.
    inclination_rad
        The inclination of every plane, in radians.
    """

    plane_count: int
    sats_per_plane: int
    spacing_rad: float
    phasing_rad: float
    inclination_rad: float


class PositionError(NamedTuple):
    """How far the real satellites can be from those of an idealised shell that represents them.

    Attributes
    ----------
    along_track_rad
        The maximum error along the orbit, in radians at the Earth's centre.
    cross_track_rad
        The maximum error due to the orientation of the plane, in radians at the Earth's centre.
    radial_km
        The maximum error in the distance from the Earth's centre, in km.
    total_rad
        A rough measure of all three errors as one angle, in radians. No upper bound relies on it.
    """

    along_track_rad: float = 0.0
    cross_track_rad: float = 0.0
    radial_km: float = 0.0
    total_rad: float = 0.0


class Slack(NamedTuple):
    """`PositionError` under its names in release 0.2.0, where it is the default of a `Shell`."""

    along: float = 0.0
    across: float = 0.0
    km: float = 0.0
    blur: float = 0.0


@dataclass(frozen=True, eq=False)
class Shell:
    """Satellites that share one orbital period. `planes_shell` and `shells_of` make shells.

    Attributes
    ----------
    semi_major_km
        The semi-major axis that sets the period, in km. Each satellite keeps its own altitudes.
    orbits
        The elements of each satellite.
    phase_span
        The phase after which the satellites have taken each other's places, in radians.
    node_span
        The ΔΩ after which the satellites have taken each other's places, at some other phase, in
        radians.
    planes
        The layout, if the shell was given as evenly filled planes.
    slack
        The position error of an idealised shell. Read it as `position_error`.
    """

    semi_major_km: float
    orbits: Orbits
    phase_span: float = FULL_TURN_RAD
    node_span: float = FULL_TURN_RAD
    planes: Planes | None = None
    slack: PositionError | Slack = Slack()  # noqa: RUF009

    @property
    def count(self) -> int:
        """The number of satellites."""
        return len(self.orbits.raan_rad)

    @property
    def unrepeated(self) -> float:
        """The number of satellites that remain when those which repeat by symmetry are left out."""
        return self.count * self.phase_span * self.node_span / FULL_TURN_RAD**2

    @property
    def period_s(self) -> float:
        """The orbital period T in seconds (equation 2)."""
        return equations.orbit_period_s(self.semi_major_km)

    @functools.cached_property
    def position_error(self) -> PositionError:
        """How far the real satellites can be from these. It is zero for a real shell."""
        return PositionError(*self.slack)

    @functools.cached_property
    def spread_km(self) -> float:
        """The difference between the satellites' largest and smallest semi-major axes, in km."""
        return float(np.ptp(self.orbits.semi_major_km))

    @functools.cached_property
    def circular(self) -> bool:
        """Whether every orbit is circular."""
        return not self.orbits.eccentricity.any()

    @functools.cached_property
    def radii_km(self) -> tuple[float, float]:
        """The minimum and the maximum distance of any satellite from the Earth's centre, in km."""
        mean_km = self.orbits.semi_major_km
        variation_km = mean_km * self.orbits.eccentricity + self.position_error.radial_km
        return float((mean_km - variation_km).min()), float((mean_km + variation_km).max())

    @functools.cached_property
    def axes(self) -> tuple[Floats, Floats]:
        """The unit vectors to each perigee, and those 90° further along each orbit, as rows."""
        return directions_in_orbits(self.orbits, self.orbits.arg_perigee_rad)

    @functools.cached_property
    def initial_directions(self) -> Floats:
        """The unit vectors to the satellites of a circular shell at the phases 0° and 90°.

        There is a column for each satellite. Its six rows are x, y and z at 0°, and then at 90°.
        """
        theta_rad = self.orbits.arg_perigee_rad + self.orbits.mean_anomaly_rad
        return np.hstack(directions_in_orbits(self.orbits, theta_rad)).T.copy()

    @property
    def start(self) -> Floats:
        """The name that `initial_directions` had in release 0.2.0."""
        return self.initial_directions

    def true_anomaly(self, phase: Floats) -> Floats:
        """Return the true anomaly of each satellite, by equation 1 and Kepler's equation.

        Parameters
        ----------
        phase
            A 1-D array of phases, 2π·t/T, in radians.

        Returns
        -------
        Floats
            The true anomalies in radians, with a row for each phase and a column for each
            satellite.
        """
        mean_rad = equations.mean_anomaly_rad(phase[:, None], self.orbits.mean_anomaly_rad)
        if self.circular:
            return mean_rad
        return orbit.true_anomaly_rad(mean_rad, self.orbits.eccentricity)

    def radius_km(self, true_anomaly: Floats) -> Floats:
        """Return the distance of each satellite from the Earth's centre.

        Parameters
        ----------
        true_anomaly
            True anomalies in radians, with a column for each satellite.

        Returns
        -------
        Floats
            The distances in km, in an array of the same shape.
        """
        return orbit.radius_km(true_anomaly, self.orbits.semi_major_km, self.orbits.eccentricity)


@public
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
    """Return a shell of circular orbits in equally spaced, evenly filled planes.

    Parameters
    ----------
    altitude_km
        The altitude of every satellite, in km.
    inclination_deg
        The inclination of every plane, in degrees.
    planes
        The number of planes.
    sats_per_plane
        The number of satellites in each plane.
    phasing_deg
        The angle by which the satellites of one plane lead those of the plane before, in degrees.
    plane_spacing_deg
        The angle from the ascending node of one plane to that of the next, in degrees. The default
        is 360°/`planes`.

    Returns
    -------
    Shell
        The satellites, plane after plane.

    Raises
    ------
    WrongKind
        If an argument is not one number.
    OutOfRange
        If an argument is out of range, or there are more than `MAX_SATELLITES` satellites.

    Notes
    -----
    This is step 1 of Annex 1, § 2. Satellite i of plane j, both counted from 0, starts at
    360°·i/`sats_per_plane` + j·`phasing_deg` from its node, which is at j·`plane_spacing_deg`.
    """
    require_count(planes * sats_per_plane)
    spacing_deg = 360 / planes if plane_spacing_deg is None else plane_spacing_deg
    layout = Planes(
        plane_count=int(planes),
        sats_per_plane=int(sats_per_plane),
        spacing_rad=float(np.radians(sphere.wrap_longitude_deg(spacing_deg))),
        phasing_rad=float(np.radians(sphere.wrap_longitude_deg(phasing_deg))),
        inclination_rad=float(np.radians(inclination_deg)),
    )
    radius_km = EARTH_RADIUS_KM + altitude_km
    return Shell(
        radius_km,
        orbits_in_planes(layout, radius_km),
        phase_span=FULL_TURN_RAD / sats_per_plane,
        node_span=_node_span_rad(layout),
        planes=layout,
    )


@public
def require_count(count: float) -> None:
    """Refuse a system that has too many satellites.

    Parameters
    ----------
    count
        The number of satellites.

    Raises
    ------
    TooLarge
        If there are more than `MAX_SATELLITES`.

    Notes
    -----
    The limit is this package's own. Annex 1 sets none.
    """
    require(
        count <= MAX_SATELLITES,
        "There are {} satellites, and the limit is {}: calculate the system in parts, and add "
        "their powers.",
        count,
        MAX_SATELLITES,
        error=TooLarge,
    )


def orbits_in_planes(layout: Planes, radius_km: float) -> Orbits:
    """Return the circular orbits of all the satellites in a layout, plane after plane."""
    count = layout.plane_count * layout.sats_per_plane
    plane, slot = np.divmod(np.arange(count), layout.sats_per_plane)
    return circular_orbits(
        inclination_rad=np.full(count, layout.inclination_rad),
        raan_rad=plane * layout.spacing_rad,
        theta_rad=slot * FULL_TURN_RAD / layout.sats_per_plane + plane * layout.phasing_rad,
        radius_km=radius_km,
    )


def circular_orbits(
    inclination_rad: Floats, raan_rad: Floats, theta_rad: Floats, radius_km: float
) -> Orbits:
    """Return the elements of circular orbits that all have one radius.

    Parameters
    ----------
    inclination_rad, raan_rad
        Each satellite's inclination and right ascension of the ascending node, in radians.
    theta_rad
        Each satellite's angle from its ascending node at the time 0, in radians.
    radius_km
        The radius of the orbits, in km.
    """
    zeros = np.zeros(len(raan_rad))
    return Orbits(zeros, inclination_rad, raan_rad, zeros, theta_rad, zeros + radius_km)


def all_orbits(shells: Sequence[Shell]) -> Orbits:
    """Return the orbits of all the satellites of some shells, one shell after another."""
    return Orbits(*np.hstack([shell.orbits for shell in shells]))


def directions_in_orbits(orbits: Orbits, theta_rad: Floats) -> tuple[Floats, Floats]:
    """Return the unit vectors at the angle θ from each ascending node, and at θ + 90°, as rows."""
    plane = orbits.inclination_rad, orbits.raan_rad
    return (
        equations.satellite_direction(*plane, theta_rad),
        equations.satellite_direction(*plane, theta_rad + np.pi / 2),
    )


def _node_span_rad(layout: Planes) -> float:
    """Return the ΔΩ after which the geometries of a layout repeat.

    Annex 1, § 1 searches ΔΩ over one spacing of the planes. That is enough only if one more plane
    after the last would be the first plane again, with its satellites in the same places.
    """
    satellite_count = layout.plane_count * layout.sats_per_plane
    nodes_repeat = _is_whole_turns(layout.plane_count * layout.spacing_rad)
    satellites_repeat = _is_whole_turns(satellite_count * layout.phasing_rad)
    spacing_rad = abs(layout.spacing_rad)
    if nodes_repeat and satellites_repeat and spacing_rad > SYMMETRY_TOLERANCE_RAD:
        return spacing_rad
    return FULL_TURN_RAD


def _is_whole_turns(angle_rad: float) -> bool:
    """Return whether an angle is a multiple of 360°."""
    turns = angle_rad / FULL_TURN_RAD
    return abs(turns - round(turns)) < SYMMETRY_TOLERANCE_RAD
