"""How often satellites pass through a circle of sky, and for how long.

The 1997 text only says that this needs the velocity relative to the turning Earth (after equation
19d). The method is our own: see `geometry.passes`.
"""

from typing import NamedTuple

import numpy as np

from orbstat_xl.errors import NoAnswer, show
from orbstat_xl.geometry import orbit
from orbstat_xl.geometry.passes import passes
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
    """The passes through a circle of diameter `width_deg`, in the long term."""
    circle = elevation_deg, azimuth_deg, width_deg
    percent = exact_area_percent(station_lat_deg, *circle, altitude_km, inclination_deg, satellites)
    if not percent:
        return Events(0.0, 0.0, 0.0)
    rate_hz, duration_s = passes(
        sky_area(*circle),
        np.radians(station_lat_deg),
        float(radius_ratio(altitude_km)),
        np.radians(inclination_deg),
        float(orbit.period_s(EARTH_RADIUS_KM + altitude_km)),
    )
    counts, shares = duration_s >= longer_than_s, rate_hz * duration_s
    return Events(
        float(DAY_S * satellites * rate_hz[counts].sum()),
        float(DAY_S * percent / 100 * shares[counts].sum() / max(shares.sum(), 1e-300)),
        float(duration_s.max(initial=0)),
    )
