"""Telling which kind of table a file holds: by its header, or else by the reader that takes it."""

from collections.abc import Callable, Collection, Iterator
from dataclasses import replace
from typing import Any, NamedTuple

from orbstat_xl.errors import CommandError
from orbstat_xl.exchange.choices import ChoiceNeeded
from orbstat_xl.exchange.features import in_pieces
from orbstat_xl.exchange.sources import Kind, Source
from orbstat_xl.sheet.reading import areas, networks, orbits, profiles, shapes
from orbstat_xl.sheet.reading import orbit_columns as columns
from orbstat_xl.sheet.reading.formats import sns
from orbstat_xl.sheet.reading.formats.gis_cells import holds_gis_text
from orbstat_xl.sheet.reading.formats.gxt import holds_gxt
from orbstat_xl.sheet.reading.grid import Grid, Reading
from orbstat_xl.sheet.reading.messages import warning_lines
from orbstat_xl.sheet.reading.numbers import is_meant_as_number
from orbstat_xl.sheet.reading.table.columns import Column, TableKind
from orbstat_xl.sheet.reading.table.parsed import header_names_columns


class _HeaderSign(NamedTuple):
    """A header shows this kind of file if it names these columns, or alternatives to them."""

    kind: Kind
    format: str
    table: TableKind
    columns: tuple[Column, ...]


_HEADER_SIGNS = (
    _HeaderSign(
        "satellites",
        "the SNS table orbit",
        orbits.SATELLITES,
        (columns.INCLINATION_ANGLE, sns.PLANE_ID),
    ),
    _HeaderSign(
        "satellites",
        "a table of orbits",
        orbits.SATELLITES,
        (columns.INCLINATION_ANGLE, columns.PERIGEE),
    ),
    _HeaderSign(
        "satellites",
        "a table of orbits",
        orbits.SATELLITES,
        (columns.INCLINATION_ANGLE, columns.RAAN),
    ),
    _HeaderSign("phases", "the SNS table phase", sns.PHASES, (sns.PLANE_ID, columns.PHASE_ANGLE)),
    _HeaderSign("area", "a table of points", shapes.POINTS, shapes.POINTS.default_order),
    _HeaderSign("area", "a table of boxes", shapes.BOXES, shapes.BOXES.default_order),
    _HeaderSign("networks", "a list of GSO networks", networks.NETWORKS, (networks.LONGITUDE,)),
    _HeaderSign("pattern", "an antenna pattern", profiles.PATTERN, profiles.PATTERN.default_order),
)
"""The first sign that fits counts."""

_READERS: dict[Kind, tuple[str, Callable[[str, Grid], Reading[Any]]]] = {
    "satellites": ("a table of orbits", orbits.read_planes),
    "area": ("an area", areas.read_area),
    "networks": ("a list of GSO networks", networks.read_networks),
    "pattern": ("an antenna pattern", profiles.read_pattern),
}
"""The kinds that a file with no header may hold."""

_TEMPLATE_OF_KIND: dict[Kind, str] = {
    "satellites": "PfdAggS1256",
    "area": "AffectedRegionM1187",
    "networks": "ScreeningS1713",
    "pattern": "PfdAggS1256",
}


def by_content(source: Source) -> Iterator[Source]:
    """Yield the source as each kind that its format or its header shows, the likeliest first."""
    sample = source.sample
    if source.kind:
        yield source
    elif sample.read(lambda _, grid: holds_gxt(grid)):
        yield replace(source, kind="gxt", format="a GIMS file")
    elif sample.read(lambda _, grid: orbits.holds_tle_lines(grid)):
        yield replace(source, kind="satellites", format="TLE lines")
    elif sample.read(lambda _, grid: holds_gis_text(grid)):
        source.read(areas.read_area)  # This refuses bad text by its line.
        pieces = [piece for [line] in source.rows for piece in in_pieces(line)]
        yield replace(source, kind="area", format="WKT", rows=pieces)
    else:
        cells = sample.read(lambda _, grid: grid)
        for sign in _HEADER_SIGNS:
            if header_names_columns(cells, sign.table, sign.columns):
                yield replace(source, kind=sign.kind, format=sign.format)


def by_trial(source: Source, kinds: Collection[Kind]) -> Source:
    """Return the source as the one kind, among these, whose reader takes it."""
    kinds = [kind for kind in _READERS if kind in kinds]
    readings: dict[Kind, Reading[Any]] = {}
    errors: dict[Kind, CommandError] = {}
    for kind in kinds:
        try:
            if kind == "satellites":  # This limit is high, so first see if the top reads at all.
                source.sample.read(orbits.read_planes)
            readings[kind] = replace(source, kind=kind).read(_READERS[kind][1])
        except CommandError as error:
            errors[kind] = error
    if len(kinds) > 1 and "networks" in readings and not _is_like_networks(readings["networks"]):
        del readings["networks"]
    if not readings:
        raise _unreadable(source, errors)

    # Six columns of orbits may also pass for three pairs of coordinates, but hardly the reverse.
    clean = [kind for kind, reading in readings.items() if not warning_lines(reading.messages)]
    fitting = ["satellites"] if "satellites" in clean else list(readings)
    if len(fitting) > 1:
        options = {_READERS[kind][0]: _TEMPLATE_OF_KIND[kind] for kind in readings}
        raise ChoiceNeeded(
            f"{source.name} has no header that names its columns, and may be "
            f"{' or '.join(options)}: add a header, or choose with --template.",
            "template",
            f"{source.name} has no header that names its columns. What does it hold?",
            options,
        )
    kind = next(kind for kind in readings if kind in fitting)
    return replace(source, kind=kind, format=_READERS[kind][0])


def _is_like_networks(reading: Reading[list[networks.ListedNetwork]]) -> bool:
    """Tell whether most rows have a longitude, and none has a number for its administration."""
    read = [network for network in reading.value if isinstance(network.numbers[0], float)]
    has_numbers = any(is_meant_as_number(network.administration) for network in reading.value)
    return 2 * len(read) > len(reading.value) and not has_numbers


def _unreadable(source: Source, errors: dict[Kind, CommandError]) -> CommandError:
    """Make the error for a file that no reader takes. A reason that names a cell is passed on."""
    reasons = [
        f" Read as {_READERS[kind][0]}: {error}"
        for kind, error in errors.items()
        if len(errors) == 1 or f" in {source.row_word} " in str(error) or "limit" in str(error)
    ]
    return CommandError(
        f"{source.name} is not TLE, OMM, GXT, GeoJSON, KML or WKT, and cannot be read as a table: "
        f"add a header that names its columns.{reasons[0] if reasons else ''}"
    )
