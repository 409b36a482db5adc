"""The columns that a list of satellites may have."""

from orbstat_xl.itu.basics import EARTH_RADIUS_KM
from orbstat_xl.itu.quantities import ALTITUDE, ANGLE, INCLINATION, Quantity
from orbstat_xl.itu.s1256 import COUNT
from orbstat_xl.sheet.reading.table.columns import Column

_RADIUS = Quantity("km", EARTH_RADIUS_KM, EARTH_RADIUS_KM + ALTITUDE.high, ALTITUDE.slip)

# The size and the shape of an orbit.
APOGEE = Column("apogee altitude", ALTITUDE, "apogee | apogee height", "h_a", "max")
PERIGEE = Column("perigee altitude", ALTITUDE, "perigee | perigee height", "h_p", "min")
SINGLE_ALTITUDE = Column("altitude", ALTITUDE, "height", "h H", "mean shell")
APOGEE_RADIUS = Column(
    "apogee radius", _RADIUS, "apogee radius | apogee geocentric", qualifiers="geocentric"
)
PERIGEE_RADIUS = Column(
    "perigee radius", _RADIUS, "perigee radius | perigee geocentric", qualifiers="geocentric"
)
SEMI_MAJOR_AXIS = Column("semi-major axis", _RADIUS, "axis", "a", "mean")
MEAN_MOTION = Column("mean motion", Quantity("rev/day", 0.02, 17.1), "mean motion")
PERIOD = Column("period", Quantity("min", 80, 100_000), "period", qualifiers="mean")
ECCENTRICITY = Column("eccentricity", Quantity("", 0, 0.99), "eccentricity", "e", "mean")

# The older SNS tables give an altitude as a number and a power of ten.
_DIGITS = Quantity("km", 0, ALTITUDE.high)
_EXPONENT = Quantity("", 0, 6, whole=True)
APOGEE_DIGITS = Column("apogee altitude", _DIGITS)
PERIGEE_DIGITS = Column("perigee altitude", _DIGITS)
APOGEE_EXPONENT = Column("apogee's exponent", _EXPONENT)
PERIGEE_EXPONENT = Column("perigee's exponent", _EXPONENT)

# The plane of an orbit.
INCLINATION_ANGLE = Column("inclination", INCLINATION, "inclination", "i I", "mean")
RAAN = Column("RAAN", ANGLE, "raan | node | raan node", "Ω right_asc")
NODE_LONGITUDE = Column(
    "longitude of the node", ANGLE._replace(compass="EW"), "longitude node", "lan"
)
ARGUMENT_OF_PERIGEE = Column(
    "argument of perigee", ANGLE, "argument perigee | angle perigee | aop | argument", "ω w"
)

# The place of a satellite in its orbit.
MEAN_ANOMALY = Column("mean anomaly", ANGLE, "mean anomaly", "M m MA ma")
TRUE_ANOMALY = Column("true anomaly", ANGLE, "true anomaly", "ν v TA ta")
ANY_ANOMALY = Column("anomaly", ANGLE, "anomaly")
PHASE_ANGLE = Column(
    "phase angle", ANGLE, "phase | argument latitude | phase argument latitude", "u"
)
ANOMALIES = (MEAN_ANOMALY, TRUE_ANOMALY, PHASE_ANGLE, ANY_ANOMALY)
EPOCH = Column("epoch", None, "epoch", qualifiers="other")
MEAN_MOTION_DOT = Column("change of mean motion", Quantity("", -10, 10))
CATALOGUE_NUMBER = Column("catalogue number", None, symbols="norad_cat_id")
SATELLITE_NAME = Column("name of the satellite", None)
CENTRAL_BODY = Column("central body", None)

# A row that stands for a plane, or for a whole shell.
SATELLITES_PER_PLANE = Column(
    "number of satellites",
    COUNT,
    "satellites | count | count satellite | satellite per plane | satellites number"
    " | number per plane",
    qualifiers="count number",
)
PLANES = Column(
    "number of planes", COUNT, "planes | count plane | count planes", qualifiers="number shell"
)
TOTAL_SATELLITES = Column(
    "total number of satellites",
    COUNT,
    "total satellites | total number satellites | total count satellites | total count"
    " | satellites per shell",
    qualifiers="count number shell",
)
PHASING = Column(
    "phasing",
    ANGLE,
    "phasing | phase between planes",
    qualifiers="between planes",
    conflicts="plane satellite",
)
WALKER_PHASING = Column(
    "Walker phasing factor", Quantity("", 0, COUNT.high, whole=True), "walker | walker phasing", "F"
)
PLANE_SPACING = Column("angle between planes", ANGLE, "spacing | angle between planes")
