"""LeoStatisticsSA1156.xlsx: interference between a LEO satellite and a fixed station.

It has a page for each direction of the interference, and one for the satellite's visibility.
"""

from orbstat_xl.templates.leo_statistics_sa1156.form import NAME, build

__all__ = ["NAME", "build"]
