"""Whether a HEO satellite's ground track repeats, and the longitudes of its apogees.

The Earth turns under the orbit, so each apogee lies west of the one before it. If N revolutions
last M sidereal days, the satellite returns to its first apogee after N of them, and the track
repeats. Otherwise the apogees come to every longitude in time.
"""

from typing import NamedTuple

import numpy as np

from orbstat_xl.api import public
from orbstat_xl.errors import NoAnswer
from orbstat_xl.geometry import sphere
from orbstat_xl.geometry.arrays import Floats
from orbstat_xl.geometry.orbits import orbit
from orbstat_xl.itu.s1713.heo import Heo

SIDEREAL_DAY_H = 2 * np.pi / orbit.EARTH_RATE_RAD_S / 3600

REPEAT_TOLERANCE = 0.005
"""The fraction by which N revolutions may differ from M sidereal days on a repeating track.

Filed altitudes are rounded, and allow for the Earth's oblateness, so the Keplerian period of a
repeating orbit is never exact. A larger value would take more drifting tracks for repeating ones.
"""

MAX_REPEAT_DAYS = 3
"""The longest cycle that counts as a repeat. It is safe to treat a longer one as drifting."""

ONE_APOGEE, ALL_APOGEES = "one", "all"
APOGEE_CHOICES = {
    ONE_APOGEE: "Only the active arc at apogee_lon_deg, as in Annex 5",
    ALL_APOGEES: "Every apogee of the ground track, or every longitude if it does not repeat",
}
"""The words that the argument `apogees` takes, with their meanings."""


class RepeatCycle(NamedTuple):
    """A ground track that repeats after `revolutions` (N), which last `days` (M) sidereal days.

    Attributes
    ----------
    revolutions
        The number N of revolutions in one cycle, which is also the number of apogees.
    days
        The number M of sidereal days in one cycle.
    """

    revolutions: int
    days: int

    @property
    def apogee_offsets_deg(self) -> Floats:
        """The longitude in degrees of each apogee k = 0 to N − 1 from the first one: −360·k·M/N."""
        return np.asarray(-360.0 * np.arange(self.revolutions) * self.days / self.revolutions)


@public
def repeat_cycle(heo: Heo) -> RepeatCycle | None:
    """Return the cycle after which the ground track repeats.

    The track repeats if N revolutions last M sidereal days within 0.5%, for the smallest M of
    1, 2 or 3.

    Parameters
    ----------
    heo
        One orbit, from `heo_orbit`.

    Returns
    -------
    RepeatCycle or None
        N and M, or None if the track does not repeat.

    Raises
    ------
    WrongKind
        If `heo` holds an array of orbits.

    Notes
    -----
    S.1713-1, Annex 5, § 2 gives the ground track. The tolerance of 0.5% is our own choice.
    """
    heo.require_single()
    period_days = float(heo.period_h) / SIDEREAL_DAY_H
    for days in range(1, MAX_REPEAT_DAYS + 1):
        revolutions = round(days / period_days)
        if abs(revolutions * period_days - days) <= REPEAT_TOLERANCE * days:
            return RepeatCycle(revolutions, days)
    return None


@public
def apogee_longitudes_deg(heo: Heo) -> Floats:
    """Return the longitudes of a repeating ground track's apogees, in the order they are flown.

    Apogee k, counted from 0, lies at `apogee_lon_deg` − 360·k·M/N, where N revolutions last M
    sidereal days.

    Parameters
    ----------
    heo
        One orbit, from `heo_orbit`. Its `apogee_lon_deg` is the first apogee.

    Returns
    -------
    numpy.ndarray
        N longitudes in degrees east, between −180 and 180.

    Raises
    ------
    NoAnswer
        If the track does not repeat.

    Notes
    -----
    This extends S.1713-1, Annex 5, which examines one apogee.
    """
    cycle = repeat_cycle(heo)
    if cycle is None:
        raise NoAnswer(
            f"The ground track does not repeat within {MAX_REPEAT_DAYS} days, because a revolution "
            f"takes {float(heo.period_h):.4f} h. Its apogees come to every longitude. If the track "
            "should repeat, check apogee_km and perigee_km."
        )
    return np.asarray(sphere.wrap_longitude_deg(heo.apogee_lon_deg + cycle.apogee_offsets_deg))
