"""The schema of an Orbit Mean-Elements Message (OMM) as a table, and the table of its records."""

import datetime
import re
from collections.abc import Iterable, Mapping
from typing import Any

from orbstat_xl.sheet.reading import orbit_columns as columns
from orbstat_xl.sheet.reading.table.columns import Schema

_OTHER_STANDARD_KEYS = """
    ccsds_omm_vers comment classification creation_date originator message_id object_id ref_frame
    ref_frame_epoch time_system mean_element_theory gm mass solar_rad_area solar_rad_coeff drag_area
    drag_coeff ephemeris_type classification_type element_set_no rev_at_epoch bstar bterm
    mean_motion_ddot agom
"""
# CelesTrak and Space-Track add these.
_KEYS_OF_THE_CATALOGUES = """
    rms data_source semimajor_axis period apoapsis periapsis object_type rcs_size country_code
    launch_date site decay_date file gp_id tle_line0 tle_line1 tle_line2
"""

SCHEMA = Schema(
    "a list of mean orbital elements (TLE or OMM)",
    signature=frozenset({"ra_of_asc_node", "arg_of_pericenter", "norad_cat_id", "object_name"}),
    fields={
        "object_name": columns.SATELLITE_NAME,
        "norad_cat_id": columns.CATALOGUE_NUMBER,
        "center_name": columns.CENTRAL_BODY,
        "epoch": columns.EPOCH,
        "mean_motion": columns.MEAN_MOTION,
        "semi_major_axis": columns.SEMI_MAJOR_AXIS,
        "eccentricity": columns.ECCENTRICITY,
        "inclination": columns.INCLINATION_ANGLE,
        "ra_of_asc_node": columns.RAAN,
        "arg_of_pericenter": columns.ARGUMENT_OF_PERIGEE,
        "mean_anomaly": columns.MEAN_ANOMALY,
        "mean_motion_dot": columns.MEAN_MOTION_DOT,
    },
    unused_fields=frozenset(_OTHER_STANDARD_KEYS.split() + _KEYS_OF_THE_CATALOGUES.split()),
)

_STANDARD_UNITS = {"MEAN_MOTION_DOT": "rev/day**2"}


def table_of_records(records: Iterable[Mapping[str, Any]]) -> list[list[Any]]:
    """Return a header, and a row for each record, with the keys that the reader uses."""
    by_upper_key = [
        {str(key).strip().upper(): value for key, value in record.items()} for record in records
    ]
    given_keys = {key for record in by_upper_key for key in record}
    header = [key for key in map(str.upper, SCHEMA.fields) if key in given_keys]
    rows = [[_bare_value(key, record.get(key)) for key in header] for record in by_upper_key]
    return [header, *rows]


def _bare_value(key: str, value: Any) -> Any:
    """Remove the standard unit from a value. Any other unit stays, for the reader to refuse."""
    if value is None or isinstance(value, int | float):
        return value
    unit = _STANDARD_UNITS.get(key) or SCHEMA.fields[key.lower()].unit
    text = re.sub(rf"(?i)\s*\[\s*({re.escape(unit)})?\s*\]$", "", str(value).strip())
    # OMM may give a date as a year and a day of that year: 2026-123T04:05:06.
    if key == "EPOCH" and (ordinal := re.fullmatch(r"([12]\d{3})-([0-3]\d\d)(T.*)", text)):
        day = datetime.date(int(ordinal[1]), 1, 1) + datetime.timedelta(int(ordinal[2]) - 1)
        return f"{day}{ordinal[3]}"
    return text
