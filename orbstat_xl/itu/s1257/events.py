"""How often satellites pass through a circle of sky, and for how long.

The 1997 text only says that this needs the velocity relative to the turning Earth (after equation
19d). The method is our own: see `geometry.passes`.
"""

from typing import NamedTuple

import numpy as np

from orbstat_xl.errors import NoAnswer, show
from orbstat_xl.geometry.orbits import orbit
from orbstat_xl.geometry.sky.passes import passes
from orbstat_xl.itu.quantities import BEAMWIDTH, Quantity, checked
from orbstat_xl.itu.s1257.probability import (
    AREA_QUANTITIES,
    EARTH_RADIUS_KM,
    exact_area_percent,
    radius_ratio,
    sky_area,
)

DURATION = Quantity("s", 0, 1e9)
DAY_S = 86_400


class Events(NamedTuple):
    """The passes that count. Two satellites in the area at once are two passes."""

    per_day: float
    seconds_per_day: float
    longest_s: float
    """Of all passes, counted or not."""

    @property
    def mean_s(self) -> float:
        """The mean duration."""
        self._require_a_pass()
        return self.seconds_per_day / self.per_day

    @property
    def max_s(self) -> float:
        """The longest duration."""
        self._require_a_pass()
        return self.longest_s

    def _require_a_pass(self) -> None:
        if not self.longest_s:
            raise NoAnswer("No satellite passes through this area, so there is no duration.")
        if not self.per_day:
            longest = show(round(self.longest_s, 3))
            raise NoAnswer(f"No pass lasts longer than longer_than_s: the longest is {longest} s.")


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
) -> Events:
    """Return the long-term rate and duration of passes through a circle of sky.

    Parameters
    ----------
    station_lat_deg
        Latitude of the station.
    elevation_deg, azimuth_deg
        Direction of the circle's centre. Only the part above the horizon counts.
    width_deg
        Diameter of the circle, up to 180°.
    altitude_km, inclination_deg
        The circular orbit.
    satellites
        Number of satellites at that altitude and inclination.
    longer_than_s
        Only the passes that last longer than this are counted.

    Returns
    -------
    Events
        Passes in a day, their total time, and the longest pass of one satellite.

    Raises
    ------
    NoAnswer
        If the orbit is so nearly geostationary that a pass can last over 100 revolutions.
    """
    circle = elevation_deg, azimuth_deg, width_deg
    percent = exact_area_percent(station_lat_deg, *circle, altitude_km, inclination_deg, satellites)
    if not percent:
        return Events(0.0, 0.0, 0.0)
    found = passes(
        sky_area(*circle),
        np.radians(station_lat_deg),
        float(radius_ratio(altitude_km)),
        np.radians(inclination_deg),
        float(orbit.period_s(EARTH_RADIUS_KM + altitude_km)),
    )
    counted = found.longer_than(longer_than_s)
    # The total time comes from the exact integral, so that it agrees with AREA_PROB.
    counted_share = counted.share_of_time / found.share_of_time if found.share_of_time else 0.0
    return Events(
        float(DAY_S * satellites * counted.rate_hz.sum()),
        float(DAY_S * percent / 100 * counted_share),
        float(found.longest_s.max(initial=0)),
    )
