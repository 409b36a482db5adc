"""What each template takes from the files, and what is said of it."""

import functools
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from orbstat_xl.errors import CommandError, show
from orbstat_xl.exchange import diagrams, networks, omm
from orbstat_xl.exchange.sources import Kind, Source
from orbstat_xl.geometry.area import Area
from orbstat_xl.itu import m1187, s1256
from orbstat_xl.sheet.reading import areas, beams, orbits, profiles, sns
from orbstat_xl.sheet.reading.tle import tle_table
from orbstat_xl.templates import (
    affected_region_m1187,
    min_sep_annex5,
    pfd_agg_s1256,
    pfd_steps,
    screening_s1713,
)
from orbstat_xl.templates.kit import Book

Layout = Callable[[], Book]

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

    def tell(self, source: Source, found: str, notes: Sequence[str] = ()) -> None:
        """Say what a file held, with every guess, and all that was set aside."""
        self.said.append(f"Read {source.name} as {source.format}: {found}.")
        for note in (*source.notes, *notes):
            words = re.sub(rf"^in ({re.escape(source.name)}|gxt), ", "", source.reworded(note))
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
            # A TLE's "no. 07276" and an OMM's 7276 are one satellite.
            number = re.sub(r"^no\. |\.0$", "", str(record["NORAD_CAT_ID"]))
            records.append(record | {"NORAD_CAT_ID": number})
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

    source, diagram, level_db = diagrams.choose(
        source, filling.choices.beam, filling.choices.level_db
    )
    if level_db is None:
        what, (area, notes) = "the service area", source.read(areas.read_area)
    else:
        what = f"the {show(level_db)} dB contour"
        with source.in_its_words():
            area, notes = beams.contour_area([diagram], level_db)
        filling.given |= {"contour_db": level_db, "gxt_beam": filling.choices.beam}
    lon_deg = diagram.satellite_lon_deg
    of = f" of {diagram.label}" * bool(diagram.label)
    at = "" if lon_deg is None else f", from a satellite at {show(lon_deg)}° east"
    filling.tell(source, f"{what}{of}{at}, {_in_words(area)}", notes)
    filling.given[name] = source.rows
    return lon_deg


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


def _screening(filling: Filling) -> Layout:
    found = []
    for source in filling.sources:
        rows, notes = source.read(networks.read_networks)
        longitudes = _counted(len({row[2] for row in rows}), "longitude")
        filling.tell(source, f"{_counted(len(rows), 'network')} at {longitudes}", notes)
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
