"""The columns that an antenna pattern or a pfd mask may have."""

from orbstat_xl.itu import quantities, sa1156
from orbstat_xl.itu.antennas import OFF_AXIS
from orbstat_xl.sheet.reading.table.columns import Column, TableKind

MAX_ROWS = 20_000
"""The maximum number of rows in a pattern or a mask."""

OFF_NADIR_RANGE = OFF_AXIS._replace(low=-180, high=360)
"""A pattern may cover both sides of its axis, from −180° to 180° or from 0° to 360°."""

_LEVEL_QUALIFIERS = "max copolar transmit downlink offaxis theta phi"
_RELATIVE_LEVEL = quantities.Quantity("dB", -300, 300)

OFF_NADIR = Column(
    "off-nadir angle",
    OFF_NADIR_RANGE,
    "offaxis | angle | theta | offaxis angle | offaxis phi | offaxis angle phi",
    symbols="α",
    qualifiers="offaxis theta",
)
AROUND_AXIS = Column(
    "angle around the axis",
    quantities.ANGLE,
    "phi | azimuth | angle phi | angle azimuth | angle plane",
    qualifiers="phi azimuth",
)
GAIN = Column("gain", quantities.GAIN, "gain | copolar", "G g dbi", _LEVEL_QUALIFIERS)
RELATIVE_GAIN = Column(
    "relative gain",
    _RELATIVE_LEVEL,
    "relative | relative gain | gain gmax | gmax",
    qualifiers=f"peak gmax {_LEVEL_QUALIFIERS}",
)
ATTENUATION = Column(
    "attenuation",
    _RELATIVE_LEVEL,
    "attenuation | attenuation gain | attenuation relative",
    qualifiers=RELATIVE_GAIN.qualifiers,
)
PATTERN = TableKind(
    (OFF_NADIR, GAIN),
    (AROUND_AXIS, RELATIVE_GAIN, ATTENUATION),
    alternatives={OFF_NADIR: (AROUND_AXIS,), GAIN: (RELATIVE_GAIN, ATTENUATION)},
)
"""The gain of a satellite's antenna against the angle from its axis."""

ELEVATION = Column(
    "elevation",
    quantities.VISIBLE_ELEVATION,
    "elevation | angle | elevation angle",
    symbols="θ ε El EL el",
    qualifiers="theta station",
)
PFD = Column("pfd", sa1156.PFD, "pfd", qualifiers="max elevation downlink")
MASK = TableKind((ELEVATION, PFD), further_advice="For a range of angles, give a row for each end.")
"""The pfd at the Earth's surface against the elevation."""
