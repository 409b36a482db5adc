"""How often satellites pass through a circle of sky, and for how long.

The 1997 text only says that this needs the velocity relative to the turning Earth (after equation
19d). The method is our own: see `geometry.sky.passes`.
"""

from typing import NamedTuple

import numpy as np

from orbstat_xl.api import public
from orbstat_xl.errors import NoAnswer, show
from orbstat_xl.geometry.orbits import orbit
from orbstat_xl.geometry.sky.passes import passes
from orbstat_xl.itu.quantities import BEAMWIDTH, Quantity, checked
from orbstat_xl.itu.s1257.basics import EARTH_RADIUS_KM, radius_ratio
from orbstat_xl.itu.s1257.exact import exact_area_percent
from orbstat_xl.itu.s1257.formula import AREA_QUANTITIES, sky_area

DURATION = Quantity("s", 0, 1e9)
DAY_S = 86_400


class PassStatistics(NamedTuple):
    """The rate and the duration of the passes of satellites through an area of sky.

    Attributes
    ----------
    per_day
        The mean number of counted passes in a day. Two satellites in the area are two passes.
    seconds_per_day
        The total duration of those passes, in seconds.
    longest_s
        The duration of the longest pass in seconds, even if it is too short to be counted. It is 0
        if no satellite enters the area.
    """

    per_day: float
    seconds_per_day: float
    longest_s: float

    @property
    def mean_s(self) -> float:
        """The mean duration of the counted passes in seconds. With none, it raises NoAnswer."""
        self._require_a_pass()
        return self.seconds_per_day / self.per_day

    @property
    def max_s(self) -> float:
        """The duration of the longest pass in seconds. It raises NoAnswer if none is counted."""
        self._require_a_pass()
        return self.longest_s

    def _require_a_pass(self) -> None:
        """Raise NoAnswer, with the reason, if no pass is counted."""
        if not self.longest_s:
            raise NoAnswer("No satellite passes through this area, so there is no duration.")
        if not self.per_day:
            longest = show(round(self.longest_s, 3))
            raise NoAnswer(f"No pass lasts longer than longer_than_s: the longest is {longest} s.")


Events = PassStatistics
"""An older name for `PassStatistics`."""


@public
@checked(**AREA_QUANTITIES | {"width_deg": BEAMWIDTH}, longer_than_s=DURATION)
def area_events(
    station_lat_deg: float,
    elevation_deg: float,
    azimuth_deg: float,
    width_deg: float,
    altitude_km: float,
    inclination_deg: float,
    satellites: float = 1.0,
    longer_than_s: float = 0.0,
) -> PassStatistics:
    """Return the long-term rate and duration of passes through a circle of sky.

    Parameters
    ----------
    station_lat_deg
        Latitude L0 of the station, in degrees.
    elevation_deg, azimuth_deg
        Direction of the area's centre, in degrees. Only the sky above the horizon counts.
    width_deg
        Diameter of the circle, up to 180 degrees.
    altitude_km
        Altitude of the circular orbit, in km.
    inclination_deg
        Inclination i of the orbit, in degrees.
    satellites
        Number of satellites that have such an orbit.
    longer_than_s
        Only the passes that last longer than this many seconds are counted.

    Returns
    -------
    PassStatistics
        Passes in a day, their total time, and the longest pass of one satellite.

    Raises
    ------
    OutOfRange
        If an argument is outside its range.
    NoAnswer
        If the orbit is so nearly geostationary that a pass can last over 100 revolutions.

    Notes
    -----
    Appendix 3, § 1 mentions these statistics, but gives no equation. The manual describes our own
    method. With all passes counted, their total time is the result of `exact_area_percent`.
    """
    circle = elevation_deg, azimuth_deg, width_deg
    percent = exact_area_percent(station_lat_deg, *circle, altitude_km, inclination_deg, satellites)
    if not percent:
        return PassStatistics(0.0, 0.0, 0.0)
    all_passes = passes(
        sky_area(*circle),
        np.radians(station_lat_deg),
        float(radius_ratio(altitude_km)),
        np.radians(inclination_deg),
        float(orbit.period_s(EARTH_RADIUS_KM + altitude_km)),
    )
    counted = all_passes.longer_than(longer_than_s)
    # The total time is scaled from the exact integral, so that the two results always agree.
    total_fraction = all_passes.fraction_of_time
    counted_fraction = counted.fraction_of_time / total_fraction if total_fraction else 0.0
    return PassStatistics(
        per_day=float(DAY_S * satellites * counted.rate_hz.sum()),
        seconds_per_day=float(DAY_S * percent / 100 * counted_fraction),
        longest_s=float(all_passes.longest_s.max(initial=0)),
    )
