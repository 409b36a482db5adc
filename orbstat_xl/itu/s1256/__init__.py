"""ITU-R S.1256: the maximum aggregate pfd at the GSO from a non-GSO system's feeder links.

Make the satellites with `planes_shell` or `shells_of`, then call `max_pfd` or `pfd_at`. The
Recommendation's equations 1 to 12 are in the module `equations`.
"""

from orbstat_xl.itu.s1256.aggregate import max_pfd, max_pfd_of_shells, pfd_at, pfd_of_shells_at
from orbstat_xl.itu.s1256.constellation import (
    COUNT,
    MAX_SATELLITES,
    Orbits,
    Planes,
    PositionError,
    Shell,
    planes_shell,
    require_count,
)
from orbstat_xl.itu.s1256.grouping import SHELL_COLUMNS, shells_of
from orbstat_xl.itu.s1256.results import LIMIT_DBW_M2, Peak, power_sum_db

__all__ = [
    "COUNT",
    "LIMIT_DBW_M2",
    "MAX_SATELLITES",
    "SHELL_COLUMNS",
    "Orbits",
    "Peak",
    "Planes",
    "PositionError",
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
