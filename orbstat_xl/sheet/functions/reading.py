"""The declaration of ORBIT_LIST, which shows how a list of satellites was read."""

from orbstat_xl.itu.s1256 import MAX_SATELLITES
from orbstat_xl.sheet import satellite_lists, tables
from orbstat_xl.sheet.cache import cached
from orbstat_xl.sheet.declaration import ROW_AND_COLUMN, Example, Function, Mode
from orbstat_xl.sheet.reading import orbits
from orbstat_xl.sheet.reading.formats import sns
from orbstat_xl.sheet.reading.messages import Message

TITLE = "Checking how a list was read"

_fill_planes = cached(orbits.fill_planes, size=8)


def _list_messages(
    satellites: orbits.PlaneList, phases: tuple[sns.Phase, ...] | None
) -> list[Message]:
    """Return notes on the list's shells, and the messages from placing satellites in its planes."""
    reading = _fill_planes(satellites, phases)
    return [*satellite_lists.describe_shells(reading.value), *reading.messages]


FUNCTIONS = (
    Function(
        "ORBIT_LIST",
        "A list of satellites as it was read, with one row for each satellite: apogee (km), "
        "perigee (km), inclination, RAAN, argument of perigee, mean anomaly (degrees).",
        "orbstat_xl",
        (
            tables.satellites("satellites", "The list", reader=orbits.read_planes),
            tables.TableArgument(
                "phases",
                "For an SNS table orbit",
                reader=sns.read_phases,
                max_rows=MAX_SATELLITES,
                other_forms="the SNS table phase, under its field names",
                if_blank="evenly spread",
            ),
            *ROW_AND_COLUMN,
        ),
        lambda satellites, phases: _fill_planes(satellites, phases).value.rows,
        Example(
            ([["a (km)", "e", "i", "RAAN", "AoP", "M"], [10_000, 0.1, 50, 0, 0, 0]],),
            4622.0,
            1e-9,
            "closed form: a(1 + e) − 6378",
            (1, 1),
        ),
        Mode.ROWS,
        messages=_list_messages,
    ),
)
