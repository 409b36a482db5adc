"""What each template takes from the files, and what is said of it."""

import functools
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from orbstat_xl.errors import CommandError, show
from orbstat_xl.exchange import diagrams
from orbstat_xl.exchange.sources import Kind, Source
from orbstat_xl.geometry.areas.area import Area
from orbstat_xl.itu import s1256
from orbstat_xl.sheet.reading import areas, networks, orbits, profiles
from orbstat_xl.sheet.reading.formats import beams, omm, sns, tle
from orbstat_xl.sheet.reading.grid import filled, require_size
from orbstat_xl.sheet.reading.messages import Message, Severity, counted, warning_lines
from orbstat_xl.templates import (
    affected_region_m1187,
    min_sep_annex5,
    pfd_agg_s1256,
    pfd_steps,
    screening_s1713,
)
from orbstat_xl.templates.kit import Book
from orbstat_xl.templates.kit.messages import IMPORT_WARNINGS

Layout = Callable[[], Book]

_ELEMENTS_OF_AN_ORBIT = 6
_MOST_TERMS = 700  # rows of the sheet Terms, beyond which an import would take minutes


class Choices(NamedTuple):
    """What the user says of the files, as it was typed."""

    template: str | None = None
    level_db: str | None = None
    beam: str | None = None
    feature: str | None = None
    encoding: str | None = None


@dataclass
class Filling:
    """The files, the inputs that they give, and the account of it."""

    sources: Sequence[Source]
    choices: Choices
    given: dict[str, Any] = field(default_factory=dict)
    said: list[str] = field(default_factory=list)

    def only(self, *kinds: Kind) -> Source | None:
        """The file of this kind, if there is one."""
        found = [source for source in self.sources if source.kind in kinds]
        if len(found) > 1:
            raise CommandError(
                f"A workbook takes one of {found[0].name} and {found[1].name}: import them one by "
                "one, or join them in one file."
            )
        return found[0] if found else None

    def tell(
        self, source: Source, found: str, messages: Sequence[Message] = (), in_form: bool = True
    ) -> None:
        """Say what a file held, with its notes and warnings.

        `in_form` tells whether the form gets the same cells, and so finds the same warnings. All
        other warnings are written into the form, so that its verdict heeds them.
        """
        self.said.append(f"Read {source.name} as {source.format}: {found}.")
        own_prefix = re.compile(rf"^in ({re.escape(source.name)}|gxt), ")
        for severity, text in sorted((*source.messages, *messages), key=_is_warning):
            line = Message(severity, own_prefix.sub("", source.reworded(text))).line
            self.said.append(f"  Note: {line}" if severity is Severity.NOTE else f"  {line}")
        lost = warning_lines([*source.messages, *(() if in_form else messages)])
        if lost:
            earlier = self.given.get(IMPORT_WARNINGS, "").splitlines()
            self.given[IMPORT_WARNINGS] = "\n".join([*earlier, *map(source.reworded, lost)])


def _is_warning(message: Message) -> bool:
    return message.severity is not Severity.NOTE


def _pfd(filling: Filling) -> Layout:
    if pattern := filling.only("pattern"):
        profile = pattern.read(profiles.read_pattern)
        peak = show(profile.value.levels_db.max())
        filling.tell(pattern, f"its peak is {peak} dBi", profile.messages)
        filling.given["pattern"] = pattern.cells_for_sheet(profile)
    lists = [source for source in filling.sources if source.kind == "satellites"]
    phases = filling.only("phases")
    if not lists:
        if phases:
            raise CommandError(f"{phases.name} is the SNS table phase: give the table orbit too.")
        return pfd_agg_s1256.build

    listed = lists[0] if len(lists) == 1 else _joined(filling, lists)
    planes = listed.read(orbits.read_planes)
    filed = phases.read(sns.read_phases) if phases else None
    with listed.refusals_as_errors():
        satellites = orbits.fill_planes(planes.value, filed.value if filed else None)
        shells = counted(len(s1256.shells_of(satellites.value)), "shell")
    count = len(satellites.value.rows)
    messages = planes.messages + satellites.messages
    filling.tell(listed, f"{counted(count, 'satellite')} in {shells}", messages)
    if phases and filed:
        filling.tell(phases, counted(len(filed.value), "phase"), filed.messages)
        filling.given["phases"] = phases.cells_for_sheet(filed)
    filling.given |= dict.fromkeys(pfd_agg_s1256.PLANES)
    filling.given["satellites"] = listed.cells_for_sheet(planes)
    fits = pfd_steps.USUAL_ROWS < count <= _MOST_TERMS
    return functools.partial(pfd_agg_s1256.build, count if fits else pfd_steps.USUAL_ROWS)


def _joined(filling: Filling, lists: Sequence[Source]) -> Source:
    """Join files of TLEs and OMMs in one table, so that they are moved to one epoch together."""
    records = []
    for source in lists:
        planes = source.read(orbits.read_planes)
        table = planes.split_cells or source.read(lambda _, grid: grid)
        if orbits.holds_element_sets(table):
            table = source.read(tle.read_element_sets).table
        rows = [cells for _, cells in table.lines if len(filled(cells)) >= _ELEMENTS_OF_AN_ORBIT]
        header = next(filter(omm.SCHEMA.is_identified_by, rows), ())
        if not {"EPOCH", "MEAN_MOTION"} <= {str(key).upper() for key in header}:
            raise CommandError(
                f"{source.name} cannot be joined to another list, because it is not TLE or OMM "
                "with an EPOCH and a MEAN_MOTION: import it alone."
            )
        body = (cells for cells in rows[rows.index(header) :] if cells != header)
        records += [dict(zip(map(str, header), cells, strict=True)) for cells in body]
        warnings = list(filter(_is_warning, planes.messages))
        filling.tell(source, counted(len(planes.value.rows), "satellite"), warnings, in_form=False)
    return Source(
        "the joined list",
        omm.table_of_records(records),
        "satellites",
        "one OMM table",
        row_word="record",
    )


def _region(filling: Filling) -> Layout:
    filling.given |= dict.fromkeys([*affected_region_m1187.ITALY, "territory"])
    _area(filling, "area_points")
    return affected_region_m1187.build


def _footprint(filling: Filling) -> Layout:
    filling.given["beam"] = "shaped"
    if (lon_deg := _area(filling, "footprint")) is not None:
        filling.given["gso_lon_deg"] = lon_deg
    return min_sep_annex5.build


def _area(filling: Filling, name: str) -> float | None:
    """Fill the named range. Gives the longitude of the satellite, if the file has one."""
    source = filling.only("area", "gxt")
    assert source is not None
    if source.kind == "area":
        area = source.read(areas.read_area)
        filling.tell(source, _in_words(area.value), area.messages)
        filling.given[name] = source.cells_for_sheet(area)
        return None

    source, diagram, level_db = diagrams.choose(
        source, filling.choices.beam, filling.choices.level_db
    )
    if level_db is None:
        what, area = "the service area", source.read(areas.read_area)
    else:
        what = f"the {show(level_db)} dB contour"
        with source.refusals_as_errors():
            area = beams.contour_area([diagram], level_db)
        filling.given |= {"contour_db": level_db, "gxt_beam": filling.choices.beam}
    lon_deg = diagram.satellite_lon_deg
    of = f" of {diagram.label}" * bool(diagram.label)
    at = "" if lon_deg is None else f", from a satellite at {show(lon_deg)}° east"
    filling.tell(source, f"{what}{of}{at}, {_in_words(area.value)}", area.messages)
    filling.given[name] = source.rows
    return lon_deg


def _in_words(area: Area) -> str:
    return f"{areas.describe_size(area)} in {areas.describe_parts(area)}"


def _screening(filling: Filling) -> Layout:
    found: list[screening_s1713.Network] = []
    for source in filling.sources:
        reading = source.read(networks.read_networks)
        with source.refusals_as_errors():
            require_size(source.name, len(found) + len(reading.value), networks.MAX_NETWORKS)
            for fault in filter(None, (network.fault for network in reading.value)):
                raise fault
        if not reading.value:
            raise CommandError(f"{source.name} lists no GSO network: give rows under its header.")
        filling.tell(
            source, counted(len(reading.value), "network"), reading.messages, in_form=False
        )
        rows: list[tuple[Any, ...]] = [
            (each.name, each.administration, *each.numbers, each.pattern) for each in reading.value
        ]
        found += [screening_s1713.Network(*row) for row in rows]
    return functools.partial(screening_s1713.build, found)


class Template(NamedTuple):
    """A template that files can fill."""

    kinds: set[Kind]
    fill: Callable[[Filling], Layout]
    """Puts the values for its named inputs in `given`, and gives what lays the workbook out."""
    status: str = "status"


TEMPLATES = {
    "PfdAggS1256": Template({"satellites", "phases", "pattern"}, _pfd, "system_status"),
    "AffectedRegionM1187": Template({"area", "gxt"}, _region),
    "MinSepAnnex5": Template({"area", "gxt"}, _footprint),
    "ScreeningS1713": Template({"networks"}, _screening),
}
