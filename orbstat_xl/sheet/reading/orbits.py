"""Lists of satellites."""

from typing import TypeAlias

from orbstat_xl.errors import OutOfRange, show
from orbstat_xl.itu.quantities import ALTITUDE, ANGLE, INCLINATION
from orbstat_xl.sheet.reading.grid import Grid, Reading
from orbstat_xl.sheet.reading.layout import Column, find_records
from orbstat_xl.sheet.reading.tables import table_data

OrbitRows: TypeAlias = tuple[tuple[float, ...], ...]
"""Apogee km, perigee km, inclination, RAAN, argument of perigee and mean anomaly."""

_RADIUS = r"radi[uo]|rayon|радиус|半径"
ORBIT = (
    Column("apogee height", ALTITUDE, r"apog|апог|远地", _RADIUS),
    Column("perigee height", ALTITUDE, r"^(?!.*(arg|аргум|ω)).*(p[eé]rig|периг|近地点高)", _RADIUS),
    Column("inclination", INCLINATION, r"incl|^i$|накл|倾角"),
    Column("RAAN", ANGLE, r"raan|node|n(œ|oe)ud|nodo|ascen|узл|赤经"),
    Column("argument of perigee", ANGLE, r"arg|aop|аргум|幅角"),
    Column("mean anomaly", ANGLE, r"anomal|^ma?$|аномал|近点角", r"true|vrai|verdad|истин|真"),
)


def read_orbits(name: str, grid: Grid) -> Reading[OrbitRows]:
    """One row for each satellite."""
    table = table_data(name, ORBIT, find_records(name, ORBIT, grid))
    for place, (apogee, perigee) in zip(table.places, table.numbers[:, :2].tolist(), strict=True):
        if perigee > apogee:
            raise OutOfRange(
                f"In {place} of {name}, the perigee ({show(perigee)}) is above the apogee "
                f"({show(apogee)}): they look swapped, so put the greater one first."
            )
    return Reading(tuple(map(tuple, table.numbers.tolist())))
