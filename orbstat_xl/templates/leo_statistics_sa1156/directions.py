"""What differs between the two directions of interference: up to the satellite, and down."""

from typing import NamedTuple

EDITION = "ITU-R SA.1156 (1995)"


class InterferenceDirection(NamedTuple):
    """The texts, the functions and the example of the page for one direction."""

    sheet: str
    title: str
    note: str
    covers: str
    """What the page's verdict covers, beyond what it covers in both directions."""
    prefix: str
    """The start of the names of the page's cells."""
    percent_function: str
    """The function that gives the percentage of time above a level."""
    level_function: str
    """The function that gives the level that is exceeded for a percentage of time."""
    station: dict[str, float]
    """The fixed station of the example, by the name of each argument."""
    limit_dbw: float
    limit_percent: float


FS_TO_LEO = InterferenceDirection(
    sheet="FS to LEO",
    title="Interference from a fixed station into a LEO satellite",
    note="A new form contains the example of § 3, with a made-up limit. Levels are in the same "
    "bandwidth as the power. You may give the satellite's antenna pattern on the sheet "
    "Pattern.",
    covers="The result is for one station with the given pointing, and one satellite. Other "
    "stations add to the interference. Your level must be in the same bandwidth as the "
    "power.",
    prefix="up_",
    percent_function="FS_TO_LEO_PROB",
    level_function="FS_TO_LEO_LEVEL",
    station={"station_lat_deg": 38, "azimuth_deg": 90, "gain_dbi": 50, "freq_ghz": 2.05},
    limit_dbw=-170,
    limit_percent=1,
)
LEO_TO_FS = InterferenceDirection(
    sheet="LEO to FS",
    title="Interference from a LEO satellite into a fixed station",
    note="A new form contains the example of § 4, with a made-up limit. The satellite's pfd is "
    "on the sheet Mask. Levels are in the same bandwidth as the mask.",
    covers="The result is for one satellite that transmits at its pfd mask, and one station with "
    "the given pointing. N satellites give about N times the percentage of time, and "
    "their powers add up. Your level must be in the mask's bandwidth, which is 4 kHz for "
    "equation 22.",
    prefix="down_",
    percent_function="LEO_TO_FS_PROB",
    level_function="LEO_TO_FS_LEVEL",
    station={"station_lat_deg": 38, "azimuth_deg": 90, "gain_dbi": 35, "freq_ghz": 2.25},
    limit_dbw=-167,
    limit_percent=0.1,
)
