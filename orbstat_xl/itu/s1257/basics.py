"""The Earth's radius as S.1257 takes it, and the quantities that several of its modules share."""

from orbstat_xl.geometry.arrays import Values
from orbstat_xl.itu.quantities import Quantity

EARTH_RADIUS_KM = 6376.0
SATELLITES = Quantity("", 1, 10_000_000, whole=True)
MEAN_PERCENT = Quantity("%", 0, 100 * SATELLITES.high)
"""The probability N·P for N satellites. It is a mean number of them, so it can exceed 100%."""


def radius_ratio(altitude_km: Values) -> Values:
    """Return k, the Earth's radius divided by that of a circular orbit (equation 21)."""
    return EARTH_RADIUS_KM / (EARTH_RADIUS_KM + altitude_km)
