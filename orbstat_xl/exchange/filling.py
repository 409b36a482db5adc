"""What each template takes from the files, and what is said of it."""

import functools
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from orbstat_xl.errors import CommandError, Refusal, show
from orbstat_xl.exchange import omm
from orbstat_xl.exchange.sources import Kind, Source
from orbstat_xl.geometry.area import Area
from orbstat_xl.itu import m1187, s1256
from orbstat_xl.itu.quantities import Quantity
from orbstat_xl.sheet.reading import areas, beams, orbits, profiles, sns
from orbstat_xl.sheet.reading.beams import chosen_diagram
from orbstat_xl.sheet.reading.gxt import Diagram, read_gxt_cells
from orbstat_xl.sheet.reading.numbers import to_number
from orbstat_xl.sheet.reading.tle import tle_table
from orbstat_xl.templates import (
    affected_region_m1187,
    min_sep_annex5,
    pfd_agg_s1256,
    pfd_steps,
)
from orbstat_xl.templates.kit import Book

Layout = Callable[[], Book]

_MOST_TERMS = 700  # rows of the sheet Terms, beyond which an import would take minutes
_LEVEL = Quantity("dB", -1000, 1000)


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

    def tell(self, source: Source, found: str, notes: Sequence[str] = ()) -> None:
        """Say what a file held, with every guess, and all that was set aside."""
        self.said.append(f"Read {source.name} as {source.format}: {found}.")
        for note in (*source.notes, *notes):
            words = (
                source.reworded(note).removeprefix(f"in {source.name}, ").removeprefix("in gxt, ")
            )
            self.said.append(f"  Note: {words}")


def _counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'s' * (count != 1)}"


def _pfd(filling: Filling) -> Layout:
    if pattern := filling.only("pattern"):
        profile, notes = pattern.read(profiles.read_pattern)
        filling.tell(pattern, f"its peak is {show(profile.levels_db.max())} dBi", notes)
        filling.given["pattern"] = pattern.cells
    lists = [source for source in filling.sources if source.kind == "satellites"]
    phases = filling.only("phases")
    if not lists:
        if phases:
            raise CommandError(f"{phases.name} is the SNS table phase: give the table orbit too.")
        return pfd_agg_s1256.build

    listed = lists[0] if len(lists) == 1 else _joined(filling, lists)
    planes, notes = listed.read(orbits.read_planes)
    filed = phases.read(sns.read_phases) if phases else None
    with listed.in_its_words():
        rows, more = orbits.satellites_of(planes, filed and filed.value)
        shells = _counted(len(s1256.shells_of(rows)), "shell")
    filling.tell(listed, f"{_counted(len(rows), 'satellite')} in {shells}", notes + more)
    if phases and filed:
        filling.tell(phases, _counted(len(filed.value), "phase"), filed.notes)
        filling.given["phases"] = phases.cells
    filling.given |= dict.fromkeys(pfd_agg_s1256.PLANES) | {"satellites": listed.cells}
    fits = pfd_steps.USUAL_ROWS < len(rows) <= _MOST_TERMS
    return functools.partial(pfd_agg_s1256.build, len(rows) if fits else pfd_steps.USUAL_ROWS)


def _joined(filling: Filling, lists: Sequence[Source]) -> Source:
    """Files of TLEs and OMMs as one table, so that they are brought to one epoch together."""
    records: list[omm.Record] = []
    for source in lists:
        planes = source.read(orbits.read_planes).value
        table = source.read(lambda name, grid: tle_table(name, grid) or grid)
        header, *rows = [cells for _, cells in table.lines if sum(x is not None for x in cells) > 5]
        keys = [str(cell).upper() for cell in header]
        if not {"EPOCH", "MEAN_MOTION", "NORAD_CAT_ID"} <= {*keys}:
            raise CommandError(
                f"{source.name} cannot be joined to another list, as it has no EPOCH, MEAN_MOTION "
                "and NORAD_CAT_ID: import it alone."
            )
        for row in rows:
            record = dict(zip(keys, row, strict=True))
            records.append(
                record
                | {
                    "NORAD_CAT_ID": str(record["NORAD_CAT_ID"])
                    .removeprefix("no. ")
                    .removesuffix(".0")
                }
            )
        filling.tell(source, _counted(len(planes.rows), "satellite"))
    return Source("them all", "satellites", "one OMM table", omm.table(records), (), "record")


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
        area, notes = source.read(areas.read_area)
        filling.tell(source, _in_words(area), notes)
        filling.given[name] = source.cells
        return None

    source, diagram, level_db = _diagram(source, filling.choices)
    with source.in_its_words():
        if level_db is None:
            what, (area, notes) = "the service area", source.read(areas.read_area)
        else:
            what, (area, notes) = (
                f"the {show(level_db)} dB contour",
                beams.contour_area([diagram], level_db),
            )
            filling.given |= {"contour_db": level_db, "gxt_beam": filling.choices.beam}
            if others := [x for x in _levels(diagram) if x != level_db]:
                notes += (f"the other levels ({', '.join(map(show, others))}) are set aside.",)
    lon_deg = diagram.satellite_lon_deg
    of = f" of {diagram.label}" * bool(diagram.label)
    at = "" if lon_deg is None else f", from a satellite at {show(lon_deg)}° east"
    filling.tell(source, f"{what}{of}{at}, {_in_words(area)}", notes)
    filling.given[name] = source.rows
    return lon_deg


def _diagram(source: Source, choices: Choices) -> tuple[Source, Diagram, float | None]:
    """The file as it is to be pasted, the diagram meant, and its level unless it is served."""
    diagrams = source.read(read_gxt_cells) or []
    served = [each for each in diagrams if each.regions and choices.level_db is None]
    candidates = served or [each for each in diagrams if each.contours]
    if not candidates:
        raise CommandError(f"{source.name} has a service area, and no contour: leave --level out.")
    try:
        diagram = chosen_diagram(candidates, choices.beam)
        level = choices.level_db and to_number("--level", choices.level_db, _LEVEL)
    except Refusal as refusal:
        raise CommandError(f"In {source.name}, {re.sub('^beam', '--beam', str(refusal))}") from None
    if served:
        return _without(source, [x for x in served if x is not diagram]), diagram, None
    levels = _levels(diagram)
    if level is None and len(levels) == 1:
        level = levels[0]
    if level not in levels:
        raise CommandError(
            f"{source.name} has contours at {', '.join(map(show, levels))} dB: give one of these "
            "with --level."
        )
    if len(candidates) > 1:
        note = f"its other beams ({len(candidates) - 1}) are set aside."
        source = replace(source, notes=(*source.notes, note))
    return source, diagram, level


def _without(source: Source, served: Sequence[Diagram]) -> Source:
    """With the lines of these service areas left blank, since a template takes only one."""
    rows = list(source.rows)
    starts = [at for at, [x] in enumerate(rows) if re.match(r'(?i)[\s"]*\[\w*(header|main)\]', x)]
    for diagram in served:
        point = int(diagram.regions[0].places[0].split()[-1])
        start = max((at for at in starts if at < point), default=0)
        end = min((at for at in starts if at >= point), default=len(rows))
        rows[start:end] = [[""]] * (end - start)
    notes = [f"the service area {each.label} is left out." for each in served]
    return replace(source, rows=rows, notes=(*source.notes, *notes))


def _levels(diagram: Diagram) -> list[float]:
    return sorted({each.number("gain") or 0.0 for each in diagram.contours}, reverse=True)


def _in_words(area: Area) -> str:
    points = sum(len(line) == 1 for line in area.lines)
    counts = {
        "part": len(area.parts),
        "hole": sum(len(part) - 1 for part in area.parts),
        "line": len(area.lines) - points,
        "point": points,
    }
    size = f"{m1187.area_size_km2(area):,.0f} km²".replace(",", " ")
    return f"{size} in {', '.join(_counted(n, noun) for noun, n in counts.items() if n)}"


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
}
