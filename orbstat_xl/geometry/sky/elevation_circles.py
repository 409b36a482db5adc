"""How a satellite's time is distributed along the circles of constant elevation around a station.

On the shell of a circular orbit, such a circle is at a constant central angle θ from the station.
With z for the sine of the latitude, the satellite's probability density is 1/(2π²·√(sin²i − z²))
for each unit of solid angle. Along the circle, z runs between two extremes z₁ and z₂, and a step in
azimuth is dz/√((z − z₁)·(z₂ − z)). The time along the circle is therefore the integral of dz over
the square root of a quartic, whose roots are z₁, z₂ and ±sin i.

That is an elliptic integral of the first kind, and Jacobi's function sn inverts it. So the azimuth
can be given as a function of the fraction of the time, in which the density is uniform.
"""

import numpy as np

from orbstat_xl.geometry.arrays import Floats
from orbstat_xl.geometry.sphere import TINY

_MIN_GAP = 1e-15
"""Two roots of the quartic are kept this far apart, which is about their rounding error. They meet
where a circle touches the orbit's highest latitude, and the density is infinite there."""
_NEGLIGIBLE_MODULUS = 1e-4
"""For a modulus k below this, sn is taken as a sine. The error is about k²/4."""


class ElevationCircles:
    """The eastern halves of some circles around a station. The western halves mirror them.

    Only the arc within the orbit's latitudes counts, and every circle must have such an arc.

    Parameters
    ----------
    cos_central
        The cosine of each circle's central angle θ from the station.
    station_lat_rad
        Latitude of the station, in radians.
    sin_inclination
        The sine of the orbit's inclination.

    Attributes
    ----------
    sin_central
        The sine of each circle's central angle.
    density
        The satellite's probability on each half circle, for each unit of cos θ.
    """

    def __init__(self, cos_central: Floats, station_lat_rad: float, sin_inclination: float) -> None:
        self.sin_central = np.sqrt(1 - cos_central * cos_central)
        # Along a circle, z = middle_z + swing_z·cos(azimuth).
        middle_z = cos_central * np.sin(station_lat_rad)
        swing_z = self.sin_central * np.cos(station_lat_rad) + TINY
        self._south_cos_azimuth = np.clip((-sin_inclination - middle_z) / swing_z, -1, 1)
        self._north_cos_azimuth = np.clip((sin_inclination - middle_z) / swing_z, -1, 1)

        # The arc lies between the two middle roots, and each gap leads from there to an outer root.
        arc_z = swing_z * (self._north_cos_azimuth - self._south_cos_azimuth)
        south_gap = np.abs(middle_z - swing_z + sin_inclination) + _MIN_GAP
        north_gap = np.abs(middle_z + swing_z - sin_inclination) + _MIN_GAP
        self._south_gap_ratio = south_gap / (south_gap + arc_z)
        mean, self._moduli = _arithmetic_geometric_mean(
            np.sqrt((south_gap + arc_z) * (north_gap + arc_z)), np.sqrt(south_gap * north_gap)
        )
        # The complete elliptic integral is π divided by that mean, and the density has 1/2π².
        self.density: Floats = 1 / (2 * np.pi * mean)

    def cos_azimuth(self, time_fraction: Floats) -> Floats:
        """Return the cosine of the azimuth that has this fraction of an arc's time to its south."""
        sn = np.sin(np.pi / 2 * time_fraction)
        for modulus in reversed(self._moduli):  # This is Gauss's transformation of sn.
            sn = (1 + modulus) * sn / (1 + modulus * sn * sn)
        sn_squared = np.minimum(sn * sn, 1)
        weighted = self._south_gap_ratio * sn_squared
        fraction_of_arc = weighted / (weighted + (1 - sn_squared))
        south, north = self._south_cos_azimuth, self._north_cos_azimuth
        return np.asarray(south + (north - south) * fraction_of_arc)


def central_angle_breaks_rad(
    station_lat_rad: float, sin_inclination: float, horizon_rad: float
) -> Floats:
    """Return the central angles, in ascending order, between which the circles change smoothly.

    The first and the last are the nearest and the farthest at which the satellite is in view. At
    any other, a circle touches the orbit's highest latitude in the north or in the south. There are
    fewer than two if the satellite is never within `horizon_rad` of the station.
    """
    lat_rad, highest_rad = abs(station_lat_rad), np.arcsin(sin_inclination)
    across_pole_rad = np.pi - lat_rad - highest_rad
    touching_rad = [abs(lat_rad - highest_rad), lat_rad + highest_rad, across_pole_rad]
    nearest_rad = max(lat_rad - highest_rad, 0.0)
    angles_rad = np.unique([nearest_rad, *touching_rad, horizon_rad])
    return angles_rad[(angles_rad >= nearest_rad) & (angles_rad <= horizon_rad)]


def _arithmetic_geometric_mean(larger: Floats, smaller: Floats) -> tuple[Floats, list[Floats]]:
    """Return the arithmetic-geometric mean of two positive numbers, and the modulus of each step.

    The moduli are those of Landen's descending sequence, without the last, negligible one.
    """
    moduli: list[Floats] = []
    while True:
        total = larger + smaller
        modulus = (larger - smaller) / total
        if not modulus.max() > _NEGLIGIBLE_MODULUS:
            return total / 2, moduli
        moduli.append(modulus)
        larger, smaller = total / 2, np.sqrt(larger * smaller)
