"""AffectedRegionM1187.xlsx: the region that an MSS network affects, and its administrations."""

from orbstat_xl.templates.affected_region_m1187.form import NAME, build
from orbstat_xl.templates.affected_region_m1187.inputs import ITALY

__all__ = ["ITALY", "NAME", "build"]
