"""A HEO satellite's orbit and position: Annex 1, steps 1 and 2, and Annex 5, §§ 1 and 2.

θ (theta) is the satellite's angle from the apogee, at the Earth's centre. It is negative before
the apogee. The Recommendation puts the apogee at the orbit's northernmost point. Any other argument
of perigee shifts θ in its formulas, and mirrors them if the apogee lies in the south.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from orbstat_xl.api import public, python_scalars
from orbstat_xl.errors import WrongKind, require, require_word
from orbstat_xl.geometry import sphere
from orbstat_xl.geometry.arrays import Floats, Values
from orbstat_xl.geometry.orbits import orbit
from orbstat_xl.itu.basics import EARTH_RADIUS_KM
from orbstat_xl.itu.quantities import (
    ALTITUDE,
    ANGLE,
    INCLINATION,
    LONGITUDE,
    Quantity,
    checked,
    require_apogee_above_perigee,
)

ECCENTRICITY = Quantity("", 0, 0.999)
HOURS = Quantity("h", -10_000, 10_000, "if it is in seconds, divide it by 3600")
ACTIVE_HOURS = HOURS._replace(low=0)

ARC_START = {"deg": Quantity("deg", -180, 180), "h": HOURS, "km": ALTITUDE}
"""The range of an end of the active arc, for each of Annex 3's three ways to give it."""

ANY_ARC_START = Quantity("", -np.inf, np.inf)
"""An end of the active arc whose unit is not yet known. `ARC_START` checks it later."""

NORTHERN_APOGEE_DEG = 270.0
"""The argument of perigee that puts the apogee farthest north, as the Recommendation assumes."""

_MAX_ECCENTRICITY_MISMATCH = 0.01
"""A filed eccentricity has two decimals, so it may differ this much from that of the altitudes."""

_ROUNDING = 1e-9
"""A relative allowance, so that rounding cannot refuse a value that lies exactly on a limit."""

_ROUNDING_KM = 1e-6
"""The same allowance for an altitude: one millimetre."""

_SEARCH_STEP_RAD = np.radians(2.0)
"""The spacing of a search's first samples. The view must change smoothly from one to the next."""

_EARTH_RATE_RAD_H = orbit.EARTH_RATE_RAD_S * 3600


class Position(NamedTuple):
    """A satellite's position over the rotating Earth.

    Attributes
    ----------
    lat_deg, lon_deg
        Latitude and longitude of the sub-satellite point, in degrees north and east.
    altitude_km
        Altitude, in km.
    true_anomaly_deg
        True anomaly in degrees. It is 180 at the apogee.
    """

    lat_deg: Values
    lon_deg: Values
    altitude_km: Values
    true_anomaly_deg: Values

    @property
    def vector_km(self) -> Floats:
        """The vector from the Earth's centre in km, in axes that rotate with the Earth."""
        return sphere.from_lat_lon(self.lat_deg, self.lon_deg, EARTH_RADIUS_KM + self.altitude_km)


class _OrbitPlane(NamedTuple):
    """The plane of an orbit, described from its vertex.

    The vertex is the orbit's northernmost or southernmost point, whichever is nearer the apogee.
    """

    vertex_to_apogee_rad: Values
    sin_vertex_lat: Values
    cos_vertex_lat: Values
    direction: Values
    """1 for a prograde orbit, and −1 for a retrograde one."""

    def lon_from_vertex_rad(self, theta_rad: Values) -> Floats:
        """Return the longitude east of the vertex, on an Earth that does not rotate.

        `theta_rad` is the satellite's angle from the apogee.
        """
        from_vertex_rad = theta_rad + self.vertex_to_apogee_rad
        return self.direction * np.arctan2(
            np.sin(from_vertex_rad), np.cos(from_vertex_rad) * self.cos_vertex_lat
        )


@dataclass(frozen=True)
class Heo:
    """A highly elliptical orbit, with the longitude of its apogee. Create one with `heo_orbit`.

    Attributes
    ----------
    semi_major_km
        Semi-major axis, in km.
    eccentricity
        Eccentricity.
    inclination_deg
        Inclination, in degrees.
    apogee_lon_deg
        Longitude of the satellite when it is at the apogee, in degrees east.
    arg_perigee_deg
        Argument of perigee in degrees, or None to assume the Recommendation's 270°.
    """

    semi_major_km: Values
    eccentricity: Values
    inclination_deg: Values
    apogee_lon_deg: Values
    arg_perigee_deg: Values | None = None

    @cached_property
    def period_h(self) -> Values:
        """The orbital period, in hours."""
        period_h: Values = python_scalars(orbit.period_s(self.semi_major_km) / 3600)
        return period_h

    @public
    def radius_km(self, theta_rad: Values) -> Values:
        """Return the satellite's distance from the Earth's centre (Annex 1, step 1).

        Parameters
        ----------
        theta_rad
            Angle from the apogee in radians, negative before it.

        Returns
        -------
        float or numpy.ndarray
            The length Os, in km.
        """
        return orbit.radius_km(np.pi + theta_rad, self.semi_major_km, self.eccentricity)

    @public
    def hours(self, theta_rad: Values) -> Values:
        """Return the time at which the satellite has this angle from the apogee (Annex 5, § 1).

        Parameters
        ----------
        theta_rad
            Angle from the apogee in radians, negative before it.

        Returns
        -------
        float or numpy.ndarray
            Hours after the apogee, negative before it.
        """
        # Counted from the apogee, the anomalies obey Kepler's equation with e negated.
        mean_anomaly_rad = orbit.mean_anomaly_rad(theta_rad, -self.eccentricity)
        return mean_anomaly_rad / (2 * np.pi) * self.period_h

    @public
    def theta_rad(self, hours: Values) -> Values:
        """Return the satellite's angle from the apogee at a given time, by Kepler's equation.

        Parameters
        ----------
        hours
            Time after the apogee in hours, negative before it.

        Returns
        -------
        float or numpy.ndarray
            The angle θ in radians, negative before the apogee.
        """
        mean_anomaly_rad = np.pi + 2 * np.pi * hours / self.period_h
        return orbit.true_anomaly_rad(mean_anomaly_rad, self.eccentricity) - np.pi

    @public
    def lat_rad(self, theta_rad: Values) -> Values:
        """Return the satellite's latitude (Annex 1, step 2).

        The Recommendation's formula is 0/0 at the apogee. This form of it is not.

        Parameters
        ----------
        theta_rad
            Angle from the apogee in radians, negative before it.

        Returns
        -------
        float or numpy.ndarray
            The latitude λC, in radians north.
        """
        plane = self._plane
        return sphere.arcsin(np.cos(theta_rad + plane.vertex_to_apogee_rad) * plane.sin_vertex_lat)

    @public
    def lon_deg(self, theta_rad: Values) -> Values:
        """Return the satellite's longitude over the rotating Earth (Annex 5, § 2).

        Parameters
        ----------
        theta_rad
            Angle from the apogee in radians, negative before it.

        Returns
        -------
        float or numpy.ndarray
            The longitude α, in degrees east.
        """
        plane = self._plane
        from_apogee_rad = plane.lon_from_vertex_rad(theta_rad) - plane.lon_from_vertex_rad(0.0)
        earth_rotation_rad = _EARTH_RATE_RAD_H * self.hours(theta_rad)
        east_of_apogee_deg = np.degrees(from_apogee_rad - earth_rotation_rad)
        return sphere.wrap_longitude_deg(self.apogee_lon_deg + east_of_apogee_deg)

    def vector_km(self, theta_rad: Values) -> Floats:
        """Return the vector from the Earth's centre to the satellite.

        Parameters
        ----------
        theta_rad
            Angle from the apogee in radians, negative before it.

        Returns
        -------
        numpy.ndarray
            The vector Os in km, along the last axis, in axes that rotate with the Earth.
        """
        return self.position_at_angle(theta_rad).vector_km

    @public
    def gamma_rad(self, theta_rad: Values, gso_lon_deg: Values) -> Values:
        """Return the angle at the Earth's centre between the satellite and a GSO satellite.

        Parameters
        ----------
        theta_rad
            Angle from the apogee in radians, negative before it.
        gso_lon_deg
            Longitude of the GSO satellite, in degrees east.

        Returns
        -------
        float or numpy.ndarray
            The angle γ, from 0 to π radians.
        """
        plane = self._plane
        earth_rotation_rad = _EARTH_RATE_RAD_H * self.hours(theta_rad)
        gso_from_apogee_rad = np.radians(gso_lon_deg - self.apogee_lon_deg)
        gso_lon_rad = gso_from_apogee_rad + plane.lon_from_vertex_rad(0.0) + earth_rotation_rad

        # Unit vectors to both satellites. The orbit is the xy plane, with its vertex on the x axis.
        cos_gso_lon = np.cos(gso_lon_rad)
        gso_x, gso_z = cos_gso_lon * plane.cos_vertex_lat, cos_gso_lon * plane.sin_vertex_lat
        gso_y = plane.direction * np.sin(gso_lon_rad)
        from_vertex_rad = theta_rad + plane.vertex_to_apogee_rad
        heo_x, heo_y = np.cos(from_vertex_rad), np.sin(from_vertex_rad)

        sin_gamma = np.sqrt(gso_z**2 + (gso_x * heo_y - gso_y * heo_x) ** 2)
        cos_gamma = gso_x * heo_x + gso_y * heo_y
        return np.arctan2(sin_gamma, cos_gamma)

    @public
    def position_at_angle(self, theta_rad: Values) -> Position:
        """Return the satellite's position at a given angle from the apogee.

        Parameters
        ----------
        theta_rad
            Angle from the apogee in radians, negative before it.

        Returns
        -------
        Position
            Its latitude, longitude, altitude and true anomaly.
        """
        return Position(
            lat_deg=np.degrees(self.lat_rad(theta_rad)),
            lon_deg=self.lon_deg(theta_rad),
            altitude_km=self.radius_km(theta_rad) - EARTH_RADIUS_KM,
            true_anomaly_deg=(180 + np.degrees(theta_rad)) % 360,
        )

    @checked(hours=HOURS)
    def position(self, hours: Values) -> Position:
        """Return the satellite's position at a given time (Annex 5, §§ 1 and 2).

        Parameters
        ----------
        hours
            Time after the apogee in hours, negative before it.

        Returns
        -------
        Position
            Its latitude, longitude, altitude and true anomaly.
        """
        return self.position_at_angle(self.theta_rad(hours))

    @public
    def arc_start_rad(self, arc_start: Values, arc_unit: str) -> Values:
        """Return the angle from the apogee at which the active arc starts (Annex 3).

        Parameters
        ----------
        arc_start
            Start of the active arc, in the unit `arc_unit`. Its sign is ignored.
        arc_unit
            "deg" for an angle from the apogee, "h" for hours from it, or "km" for an altitude.

        Returns
        -------
        float or numpy.ndarray
            The angle θ in radians. It is negative, since the arc starts before the apogee.
        """
        return -self._angle_from_apogee_rad("arc_start", arc_start, arc_unit)

    @public
    def arc_rad(self, arc_start: float, arc_unit: str, arc_end: float | None) -> Floats:
        """Return the part of an active arc that must be searched against the whole GSO.

        If the half after the apogee only mirrors the half before it, the result ends at the apogee.

        Parameters
        ----------
        arc_start
            Start of the active arc, before the apogee, in the unit `arc_unit`.
        arc_unit
            "deg" for an angle from the apogee, "h" for hours from it, or "km" for an altitude.
        arc_end
            End of the arc, after the apogee, in the same unit. None makes the arc symmetrical.

        Returns
        -------
        numpy.ndarray
            The angle from the apogee at both ends, in radians.
        """
        self.require_single()
        first_rad = self.arc_start_rad(arc_start, arc_unit)
        end = arc_start if arc_end is None else arc_end
        last_rad = self._angle_from_apogee_rad("arc_end", end, arc_unit)
        return without_mirror_image(self, np.array([first_rad, last_rad]))

    @checked(active_hours=ACTIVE_HOURS, start_hours=HOURS)
    def timed_arc_rad(self, active_hours: float, start_hours: float | None) -> Floats:
        """Return the two ends of an active arc that is given by its duration (Annex 5).

        Parameters
        ----------
        active_hours
            Duration of the arc, in hours.
        start_hours
            Start of the arc in hours after the apogee. None centres the arc on the apogee.

        Returns
        -------
        numpy.ndarray
            The angle from the apogee at both ends, in radians.
        """
        self.require_single()
        require(
            active_hours <= self.period_h * (1 + _ROUNDING),
            "active_hours is {}, but a whole orbit takes {} h: give no more than that.",
            active_hours,
            _round_down_hours(self.period_h),
        )
        if start_hours is None:
            last_rad = np.abs(self.theta_rad(active_hours / 2))
            return np.array([-last_rad, last_rad])
        return np.asarray(self.theta_rad(np.array([start_hours, start_hours + active_hours])))

    @public
    def convert_arc(self, arc_start: Values, arc_unit: str, to_unit: str) -> Values:
        """Convert the start of the active arc between an angle, a time and an altitude (Annex 3).

        Parameters
        ----------
        arc_start
            Start of the active arc, in the unit `arc_unit`.
        arc_unit, to_unit
            The unit given and the unit wanted: "deg" for an angle from the apogee, "h" for hours
            from it, or "km" for an altitude.

        Returns
        -------
        float or numpy.ndarray
            The start of the arc in the unit `to_unit`. Angles and times are positive.
        """
        require_word("to_unit", to_unit, ARC_START)
        theta_rad = np.abs(self.arc_start_rad(arc_start, arc_unit))
        if to_unit == "km":
            return self.radius_km(theta_rad) - EARTH_RADIUS_KM
        return self.hours(theta_rad) if to_unit == "h" else np.degrees(theta_rad)

    def require_single(self) -> None:
        """Raise WrongKind if this is an array of orbits, which a search cannot take."""
        if any(np.ndim(getattr(self, name)) for name in self.__dataclass_fields__):
            raise WrongKind("This search takes one orbit, not an array of them: loop over them.")

    @public
    def grid_rad(self, first_rad: float, last_rad: float, step_rad: float = np.pi / 360) -> Floats:
        """Return points along an arc, so close that neither satellite nor Earth turns over a step.

        Parameters
        ----------
        first_rad, last_rad
            The angle from the apogee at both ends of the arc, in radians.
        step_rad
            The maximum rotation between two points, in radians.

        Returns
        -------
        numpy.ndarray
            The angle from the apogee at each point, in radians. Both ends are included.
        """
        coarse_rad = np.linspace(first_rad, last_rad, 2 + int((last_rad - first_rad) / step_rad))
        # Near the apogee the Earth turns faster than the satellite, so those steps are divided.
        earth_rotation_rad = _EARTH_RATE_RAD_H * np.diff(self.hours(coarse_rad))
        divisions = 1 + (earth_rotation_rad / step_rad).astype(int)
        index_of_coarse = np.append(0, divisions.cumsum())
        every_index = np.arange(index_of_coarse[-1] + 1)
        return np.asarray(np.interp(every_index, index_of_coarse, coarse_rad))

    @public
    def stages_rad(self, arc_rad: Floats, steps: int) -> Floats:
        """Cut an arc into stages, each so short that a search can sample it in a few steps.

        Parameters
        ----------
        arc_rad
            The angle from the apogee at both ends of the arc, in radians. It is the true anomaly
            minus 180°, so it is negative before the apogee. For single instants, give two equal
            rows, with a column for each instant. Those have no length, and are returned unchanged.
        steps
            The number of steps in which each stage will be sampled.

        Returns
        -------
        numpy.ndarray
            The angle from the apogee at each edge of a stage, in radians.
        """
        if arc_rad.ndim > 1:
            return arc_rad
        grid_rad = self.grid_rad(arc_rad[0], arc_rad[1], _SEARCH_STEP_RAD)
        return np.append(grid_rad[:-1:steps], grid_rad[-1])

    @cached_property
    def _plane(self) -> _OrbitPlane:
        """The plane of the orbit, described from the extreme latitude nearer to the apogee."""
        given_deg = NORTHERN_APOGEE_DEG if self.arg_perigee_deg is None else self.arg_perigee_deg
        half_turns, apogee_past_node_deg = divmod(given_deg, 180.0)
        # The apogee is in the north (1) for 180° to 360°, and in the south (−1) for 0° to 180°.
        hemisphere = 2 * (half_turns % 2) - 1
        inclination_rad = np.radians(self.inclination_deg)
        return _OrbitPlane(
            vertex_to_apogee_rad=np.radians(apogee_past_node_deg - 90),
            sin_vertex_lat=hemisphere * np.sin(inclination_rad),
            cos_vertex_lat=np.abs(np.cos(inclination_rad)),
            # A retrograde orbit is the mirror image of the prograde one with the same apogee.
            direction=np.copysign(1.0, 90.0 - self.inclination_deg),
        )

    def _angle_from_apogee_rad(self, name: str, arc_end: Values, arc_unit: str) -> Values:
        """Return the positive angle from the apogee to an end of the arc, given in any unit.

        `name` is the name of that end's argument, for error messages.
        """
        require_word("arc_unit", arc_unit, ARC_START).check(name, arc_end)
        if arc_unit == "deg":
            return np.radians(np.abs(arc_end))
        if arc_unit == "km":
            return self._angle_at_altitude_rad(name, arc_end)
        require(
            np.abs(arc_end) <= self.period_h / 2 * (1 + _ROUNDING),
            f"{name} is {{}} h, but the perigee is only {{}} h from the apogee: give no more than "
            "that, and check arc_unit.",
            arc_end,
            _round_down_hours(self.period_h / 2),
        )
        return np.abs(self.theta_rad(-np.abs(arc_end)))

    def _angle_at_altitude_rad(self, name: str, altitude_km: Values) -> Floats:
        """Return the positive angle from the apogee at which the satellite has this altitude.

        `name` is the name of the altitude's argument, for error messages.
        """
        require(
            self.eccentricity > _ROUNDING,
            f'{name} is {{}} km, but a circular orbit has only one altitude: use "deg" or "h".',
            altitude_km,
        )
        perigee_km = self.radius_km(np.pi) - EARTH_RADIUS_KM
        apogee_km = self.radius_km(0.0) - EARTH_RADIUS_KM
        require(
            (altitude_km >= perigee_km - _ROUNDING_KM) & (altitude_km <= apogee_km + _ROUNDING_KM),
            f"{name} is {{}} km, but with this eccentricity the orbit's altitude is from {{}} to "
            "{} km: give an altitude in that range, and check arc_unit.",
            altitude_km,
            np.round(perigee_km, 3),
            np.round(apogee_km, 3),
        )
        # This is tan(θ/2) in terms of the altitudes. It stays accurate at both ends of the orbit.
        below_apogee_km = np.maximum(apogee_km - altitude_km, 0)
        above_perigee_km = np.maximum(altitude_km - perigee_km, 0)
        return 2 * np.arctan2(
            np.sqrt(below_apogee_km * (1 - self.eccentricity)),
            np.sqrt(above_perigee_km * (1 + self.eccentricity)),
        )


def _round_down_hours(hours: Values) -> Floats:
    """Round a limit down to four decimals, so that a user who types it in is not refused again."""
    return np.floor(hours * 1e4) / 1e4


@public
@checked(
    apogee_km=ALTITUDE,
    perigee_km=ALTITUDE,
    inclination_deg=INCLINATION,
    apogee_lon_deg=LONGITUDE,
    eccentricity=ECCENTRICITY,
    arg_perigee_deg=ANGLE,
)
def heo_orbit(
    apogee_km: Values,
    perigee_km: Values,
    inclination_deg: Values,
    apogee_lon_deg: Values = 0.0,
    eccentricity: Values | None = None,
    arg_perigee_deg: Values | None = None,
) -> Heo:
    """Return a highly elliptical orbit, from the values in a filing.

    Parameters
    ----------
    apogee_km, perigee_km
        Altitudes of the apogee and of the perigee, in km.
    inclination_deg
        Inclination, in degrees. An orbit above 90 is retrograde.
    apogee_lon_deg
        Longitude of the satellite when it is at the apogee, in degrees east.
    eccentricity
        The filed eccentricity, or None to calculate it from the two altitudes.
    arg_perigee_deg
        Argument of perigee in degrees, or None for 270°, which puts the apogee farthest north.

    Returns
    -------
    Heo
        The orbit. If any argument is an array, it holds an array of orbits.

    Raises
    ------
    OutOfRange
        If the perigee is above the apogee, or the eccentricity differs by more than 0.01 from
        that of the altitudes.

    Notes
    -----
    S.1713-1, Annex 1, step 1. The semi-major axis always comes from the two altitudes.
    """
    require_apogee_above_perigee(apogee_km, perigee_km)
    semi_major_km, from_altitudes = orbit.ellipse(apogee_km, perigee_km, EARTH_RADIUS_KM)
    if eccentricity is None:
        return Heo(semi_major_km, from_altitudes, inclination_deg, apogee_lon_deg, arg_perigee_deg)
    require(
        np.abs(eccentricity - from_altitudes) <= _MAX_ECCENTRICITY_MISMATCH + _ROUNDING,
        "eccentricity is {}, but the two altitudes give {}: correct the altitudes, or correct or "
        "omit the eccentricity.",
        eccentricity,
        np.round(from_altitudes, 4),
    )
    require(
        semi_major_km * (1 - eccentricity) - EARTH_RADIUS_KM >= ALTITUDE.low,
        "eccentricity is {}, which puts the perigee below the Earth's surface: omit it to use {}.",
        eccentricity,
        np.round(from_altitudes, 4),
    )
    return Heo(semi_major_km, eccentricity, inclination_deg, apogee_lon_deg, arg_perigee_deg)


def without_mirror_image(heo: Heo, arc_rad: Floats) -> Floats:
    """Return an arc without its part after the apogee, if that only mirrors the part before it.

    The two parts are mirror images if the apogee is at the orbit's highest latitude, which is
    called its vertex. They then have the same altitudes and latitudes. So a search in which the
    satellite may have any longitude needs only one of them.

    `arc_rad` is the true anomaly minus 180° at both ends of the arc, in radians.
    """
    first_rad, last_rad = arc_rad
    is_mirrored = heo._plane.vertex_to_apogee_rad == 0 and 0 <= last_rad <= -first_rad
    return np.array([first_rad, 0.0 if is_mirrored else last_rad])
