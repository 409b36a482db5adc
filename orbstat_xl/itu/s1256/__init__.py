"""ITU-R S.1256: the greatest aggregate pfd at the GSO from a non-GSO system's feeder links."""

from orbstat_xl.itu.s1256.aggregate import (
    LIMIT_DBW_M2,
    Peak,
    max_pfd,
    max_pfd_of_shells,
    pfd_at,
    pfd_of_shells_at,
    power_sum_db,
)
from orbstat_xl.itu.s1256.lists import SHELL_COLUMNS, shells_of
from orbstat_xl.itu.s1256.shells import COUNT, MAX_SATELLITES, Shell, planes_shell, require_count

__all__ = [
    "COUNT",
    "LIMIT_DBW_M2",
    "MAX_SATELLITES",
    "SHELL_COLUMNS",
    "Peak",
    "Shell",
    "max_pfd",
    "max_pfd_of_shells",
    "pfd_at",
    "pfd_of_shells_at",
    "planes_shell",
    "power_sum_db",
    "require_count",
    "shells_of",
]
