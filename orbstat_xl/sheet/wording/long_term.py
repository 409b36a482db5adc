"""ORB_CHECK's warning about an orbit for which a long-term mean can mislead."""

from orbstat_xl.itu.long_term import has_daily_track


def repeating_track_warning(altitude_km: float, perigee_km: float | None = None) -> str | None:
    """Return a warning if an orbit's ground track repeats every day.

    With `perigee_km`, `altitude_km` is the altitude of the apogee.
    """
    if not has_daily_track(altitude_km, perigee_km):
        return None
    return (
        "this orbit's ground track repeats daily. The result is the mean over all longitudes, "
        "and one station may see much more or much less."
    )
