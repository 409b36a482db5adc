"""The columns with which the forms print the HEO systems of S.1713's own tables."""

from typing import Any

from orbstat_xl.templates.kit import Field


def orbit_fields(published: dict[str, list[Any]]) -> list[Field]:
    """Return the number and the orbit of each system, from the columns of Table 1, 2 or 4."""
    return [
        Field("system", "System", published["system"]),
        Field("apogee", "Apogee (km)", published["apogee_km"]),
        Field("perigee", "Perigee (km)", published["perigee_km"]),
        Field("inclination", "Inclination (deg)", published["inclination_deg"]),
        Field("lon", "Apogee longitude", published["apogee_lon_deg"]),
    ]
