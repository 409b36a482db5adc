"""The HEO satellite's place: Annex 1, steps 1 and 2, and Annex 5, §§ 1 and 2.

θ is the angle at the Earth's centre from the apogee, negative before it. The Recommendation
puts the apogee at the orbit's northernmost point. Any other argument of perigee shifts θ in its
formulas, and mirrors them if the apogee lies in the south.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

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
ARC_START = {"deg": Quantity("deg", -180, 180), "h": HOURS, "km": ALTITUDE}
ANY_ARC_START = Quantity("", -np.inf, np.inf)  # its range is checked with its unit
ACTIVE_HOURS = HOURS._replace(low=0)
NORTHERN_APOGEE_DEG = 270.0

_ECCENTRICITY_MISMATCH = 0.01
_ROUNDING = 1e-9
_SEARCH_STEP_RAD = np.radians(2.0)


class Position(NamedTuple):
    """A satellite's place over the turning Earth."""

    lat_deg: Values
    lon_deg: Values
    altitude_km: Values
    true_anomaly_deg: Values

    @property
    def vector_km(self) -> Floats:
        """The vector Os, in axes that turn with the Earth."""
        return sphere.from_lat_lon(self.lat_deg, self.lon_deg, EARTH_RADIUS_KM + self.altitude_km)


class _Plane(NamedTuple):
    """The orbit's plane, from that one of its two extreme latitudes which is nearer the apogee."""

    shift_rad: Values
    """From that point to the apogee."""
    sin_tilt: Values
    cos_tilt: Values
    eastward: Values

    def lon_rad(self, theta_rad: Values) -> Floats:
        """The longitude from that point, on an Earth that stands still."""
        along_rad = theta_rad + self.shift_rad
        return self.eastward * np.arctan2(np.sin(along_rad), np.cos(along_rad) * self.cos_tilt)


@dataclass(frozen=True)
class Heo:
    """An orbit and the longitude of its apogee. Make one with `heo_orbit`."""

    semi_major_km: Values
    eccentricity: Values
    inclination_deg: Values
    apogee_lon_deg: Values
    arg_perigee_deg: Values | None = None
    """None where the Recommendation's 270° is taken for granted."""

    @cached_property
    def period_h(self) -> Floats:
        """The orbital period."""
        return orbit.period_s(self.semi_major_km) / 3600

    def radius_km(self, theta_rad: Values) -> Floats:
        """The length Os (Annex 1, step 1)."""
        return orbit.radius_km(np.pi + theta_rad, self.semi_major_km, self.eccentricity)

    def hours(self, theta_rad: Values) -> Floats:
        """The time since apogee (Annex 5, § 1)."""
        # Counted from the apogee, the anomalies obey Kepler's equation with e negated.
        return orbit.mean_anomaly_rad(theta_rad, -self.eccentricity) / (2 * np.pi) * self.period_h

    def theta_rad(self, hours: Values) -> Floats:
        """The inverse of `hours`."""
        mean_rad = np.pi + 2 * np.pi * hours / self.period_h
        return orbit.true_anomaly_rad(mean_rad, self.eccentricity) - np.pi

    def lat_rad(self, theta_rad: Values) -> Floats:
        """The latitude λC (Annex 1, step 2), in a form that is not 0/0 at the apogee."""
        return sphere.arcsin(np.cos(theta_rad + self._plane.shift_rad) * self._plane.sin_tilt)

    def lon_deg(self, theta_rad: Values) -> Values:
        """The longitude α over the turning Earth (Annex 1, step 2, and Annex 5, § 2)."""
        offset_rad = self._plane.lon_rad(theta_rad) - self._plane.lon_rad(0.0)
        turned_rad = orbit.EARTH_RATE_RAD_S * 3600 * self.hours(theta_rad)
        return sphere.wrap_longitude_deg(self.apogee_lon_deg + np.degrees(offset_rad - turned_rad))

    def vector_km(self, theta_rad: Values) -> Floats:
        """The vector Os, in axes that turn with the Earth."""
        return self.position_at_angle(theta_rad).vector_km

    def gamma_rad(self, theta_rad: Values, gso_lon_deg: Values) -> Floats:
        """The angle at the Earth's centre between the satellite and a GSO satellite."""
        plane = self._plane
        turned_rad = orbit.EARTH_RATE_RAD_S * 3600 * self.hours(theta_rad)
        gso_rad = np.radians(gso_lon_deg - self.apogee_lon_deg) + plane.lon_rad(0.0) + turned_rad
        # In the orbit's axes, G lies at (x, y, z) and the satellite in the xy plane.
        x, y = np.cos(gso_rad), plane.eastward * np.sin(gso_rad)
        x, z = x * plane.cos_tilt, x * plane.sin_tilt
        cos, sin = np.cos(theta_rad + plane.shift_rad), np.sin(theta_rad + plane.shift_rad)
        return np.arctan2(np.sqrt(z**2 + (x * sin - y * cos) ** 2), x * cos + y * sin)

    def position_at_angle(self, theta_rad: Values) -> Position:
        """The place at θ."""
        return Position(
            np.degrees(self.lat_rad(theta_rad)),
            self.lon_deg(theta_rad),
            self.radius_km(theta_rad) - EARTH_RADIUS_KM,
            (180 + np.degrees(theta_rad)) % 360,
        )

    @checked(hours=HOURS)
    def position(self, hours: Values) -> Position:
        """The place at a time after the apogee."""
        return self.position_at_angle(self.theta_rad(hours))

    def arc_start_rad(self, arc_start: Values, arc_unit: str) -> Values:
        """The negative θ at the start of the active arc, from any of Annex 3's three forms."""
        return -self._from_apogee_rad("arc_start", arc_start, arc_unit)

    def arc_rad(self, arc_start: float, arc_unit: str, arc_end: float | None) -> Floats:
        """θ at both ends of the arc to search. Of two halves that mirror each other, the first."""
        self.require_single()
        first_rad = self.arc_start_rad(arc_start, arc_unit)
        end = arc_start if arc_end is None else arc_end
        last_rad = self._from_apogee_rad("arc_end", end, arc_unit)
        mirrored = self._plane.shift_rad == 0 and last_rad <= -first_rad
        return np.array([first_rad, 0.0 if mirrored else last_rad])

    @checked(active_hours=ACTIVE_HOURS, start_hours=HOURS)
    def timed_arc_rad(self, active_hours: float, start_hours: float | None) -> Floats:
        """θ at both ends of an arc of this duration. With no start, it is centred on the apogee."""
        self.require_single()
        require(
            active_hours <= self.period_h * (1 + _ROUNDING),
            "active_hours is {}, but a whole orbit takes {} h: give no more than that.",
            active_hours,
            np.floor(self.period_h * 1e4) / 1e4,
        )
        if start_hours is None:
            last_rad = abs(self.theta_rad(active_hours / 2))
            return np.array([-last_rad, last_rad])
        return self.theta_rad(np.array([start_hours, start_hours + active_hours]))

    def convert_arc(self, arc_start: Values, arc_unit: str, to_unit: str) -> Values:
        """One form of the arc's start from another. Angles and times come out positive."""
        require_word("to_unit", to_unit, ARC_START)
        theta_rad = np.abs(self.arc_start_rad(arc_start, arc_unit))
        if to_unit == "km":
            return self.radius_km(theta_rad) - EARTH_RADIUS_KM
        return self.hours(theta_rad) if to_unit == "h" else np.degrees(theta_rad)

    def require_single(self) -> None:
        """Refuse arrays of orbits, which a search along the arc cannot take."""
        if any(np.ndim(getattr(self, name)) for name in self.__dataclass_fields__):
            raise WrongKind("This search takes one orbit, not an array of them: loop over them.")

    def grid_rad(self, first_rad: float, last_rad: float, step_rad: float = np.pi / 360) -> Floats:
        """Values of θ so close that neither the satellite nor the Earth turns more than a step."""
        coarse = np.linspace(first_rad, last_rad, 2 + int((last_rad - first_rad) / step_rad))
        hours = self.hours(coarse)
        turned_rad = orbit.EARTH_RATE_RAD_S * 3600 * (hours[1:] - hours[:-1])
        steps = np.append(0, (1 + (turned_rad / step_rad).astype(int)).cumsum())
        return np.asarray(np.interp(np.arange(steps[-1] + 1), steps, coarse))

    def stages_rad(self, arc_rad: Floats, steps: int) -> Floats:
        """The arc cut into stages, each so short that a search can sample it in so many steps.

        Instants, which come as a column each, need no cutting.
        """
        if arc_rad.ndim > 1:
            return arc_rad
        grid = self.grid_rad(arc_rad[0], arc_rad[1], _SEARCH_STEP_RAD)
        return np.append(grid[:-1:steps], grid[-1])

    @cached_property
    def _plane(self) -> _Plane:
        given_deg = NORTHERN_APOGEE_DEG if self.arg_perigee_deg is None else self.arg_perigee_deg
        half_turns, past_node_deg = divmod(given_deg, 180.0)
        inclination_rad = np.radians(self.inclination_deg)
        return _Plane(
            np.radians(past_node_deg - 90),
            (2 * (half_turns % 2) - 1) * np.sin(inclination_rad),
            np.abs(np.cos(inclination_rad)),
            # A retrograde orbit is the mirror image of the prograde one with the same apogee.
            1.0 - 2.0 * (self.inclination_deg > 90),
        )

    def _from_apogee_rad(self, name: str, end: Values, arc_unit: str) -> Values:
        """The size of θ at an end of the arc. `name` is that end's argument."""
        require_word("arc_unit", arc_unit, ARC_START).check(name, end)
        if arc_unit == "deg":
            return np.radians(np.abs(end))
        if arc_unit == "km":
            return self._theta_at_height_rad(name, end)
        require(
            np.abs(end) <= self.period_h / 2 * (1 + _ROUNDING),
            f"{name} is {{}} h, but the perigee is only {{}} h from the apogee: give no more than "
            "that, and check arc_unit.",
            end,
            np.floor(self.period_h / 2 * 1e4) / 1e4,
        )
        return np.abs(self.theta_rad(-np.abs(end)))

    def _theta_at_height_rad(self, name: str, height_km: Values) -> Floats:
        require(
            self.eccentricity > _ROUNDING,
            f'{name} is {{}} km, but a circular orbit has only one height: use "deg" or "h".',
            height_km,
        )
        lowest_km, highest_km = (self.radius_km(end) - EARTH_RADIUS_KM for end in (np.pi, 0.0))
        require(
            (height_km >= lowest_km - 1e-6) & (height_km <= highest_km + 1e-6),
            f"{name} is {{}} km, but with this eccentricity the orbit's heights run from {{}} to "
            "{} km: give one of those, and check arc_unit.",
            height_km,
            np.round(lowest_km, 3),
            np.round(highest_km, 3),
        )
        # tan²(θ/2) in terms of the heights, which stays accurate at both ends of the orbit.
        return 2 * np.arctan2(
            np.sqrt(np.maximum(highest_km - height_km, 0) * (1 - self.eccentricity)),
            np.sqrt(np.maximum(height_km - lowest_km, 0) * (1 + self.eccentricity)),
        )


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
    """An orbit from its filed values. The eccentricity follows from the heights unless given."""
    require_apogee_above_perigee(apogee_km, perigee_km)
    semi_major_km, derived = orbit.ellipse(apogee_km, perigee_km, EARTH_RADIUS_KM)
    if eccentricity is None:
        return Heo(semi_major_km, derived, inclination_deg, apogee_lon_deg, arg_perigee_deg)
    require(
        np.abs(eccentricity - derived) <= _ECCENTRICITY_MISMATCH + _ROUNDING,
        "eccentricity is {}, but the two heights give {}: correct one of them, or leave it blank.",
        eccentricity,
        np.round(derived, 4),
    )
    require(
        semi_major_km * (1 - eccentricity) - EARTH_RADIUS_KM >= ALTITUDE.low,
        "eccentricity is {}, which puts the perigee in the ground: leave it blank to use {}.",
        eccentricity,
        np.round(derived, 4),
    )
    return Heo(semi_major_km, eccentricity, inclination_deg, apogee_lon_deg, arg_perigee_deg)
