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
from orbstat_xl.itu.s1256.lists import shells_of
from orbstat_xl.itu.s1256.shells import Shell, planes_shell

__all__ = [
    "LIMIT_DBW_M2",
    "Peak",
    "Shell",
    "max_pfd",
    "max_pfd_of_shells",
    "pfd_at",
    "pfd_of_shells_at",
    "planes_shell",
    "power_sum_db",
    "shells_of",
]
