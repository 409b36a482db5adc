"""What each form takes from imported files."""

import functools
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from orbstat_xl.errors import CommandError, show
from orbstat_xl.exchange import diagrams
from orbstat_xl.exchange.filling import Filling, is_warning
from orbstat_xl.exchange.sources import Kind, Source
from orbstat_xl.geometry.areas.area import Area
from orbstat_xl.itu import s1256
from orbstat_xl.sheet.reading import areas, networks, orbits, profiles
from orbstat_xl.sheet.reading.formats import beams, omm, sns, tle
from orbstat_xl.sheet.reading.grid import filled, require_size
from orbstat_xl.sheet.reading.messages import counted
from orbstat_xl.templates import (
    affected_region_m1187,
    min_sep_annex5,
    pfd_agg_s1256,
    screening_s1713,
)
from orbstat_xl.templates.kit import Book

BookBuilder = Callable[[], Book]
"""Lays out a form, with room for the imported rows."""

_ELEMENTS_OF_AN_ORBIT = 6
_MAX_TERMS = 700
"""The longest list for which the sheet Terms gets a row for each satellite. Each row has 14
formulas, so a longer sheet would slow down the import and every later edit of the form."""


def _fill_pfd_form(filling: Filling) -> BookBuilder:
    """Fill PfdAggS1256 with a list of satellites, its phases, and a pattern."""
    if pattern := filling.only("pattern"):
        profile = pattern.read(profiles.read_pattern)
        peak = show(profile.value.levels_db.max())
        filling.report(pattern, f"its peak is {peak} dBi", profile.messages)
        filling.given["pattern"] = pattern.cells_for_sheet(profile)
    lists = [source for source in filling.sources if source.kind == "satellites"]
    phases = filling.only("phases")
    if not lists:
        if phases:
            raise CommandError(f"{phases.name} is the SNS table phase: give the table orbit too.")
        return pfd_agg_s1256.build

    listed = lists[0] if len(lists) == 1 else _join_lists(filling, lists)
    planes = listed.read(orbits.read_planes)
    filed = phases.read(sns.read_phases) if phases else None
    with listed.refusals_as_errors():
        satellites = orbits.fill_planes(planes.value, filed.value if filed else None)
        shells = counted(len(s1256.shells_of(satellites.value)), "shell")
    count = len(satellites.value.rows)
    messages = planes.messages + satellites.messages
    filling.report(listed, f"{counted(count, 'satellite')} in {shells}", messages)
    if phases and filed:
        filling.report(phases, counted(len(filed.value), "phase"), filed.messages)
        filling.given["phases"] = phases.cells_for_sheet(filed)
    filling.given |= dict.fromkeys(pfd_agg_s1256.PLANES)
    filling.given["satellites"] = listed.cells_for_sheet(planes)
    has_row_for_each = pfd_agg_s1256.USUAL_ROWS < count <= _MAX_TERMS
    terms_rows = count if has_row_for_each else pfd_agg_s1256.USUAL_ROWS
    return functools.partial(pfd_agg_s1256.build, terms_rows)


def _join_lists(filling: Filling, lists: Sequence[Source]) -> Source:
    """Join files of TLEs and OMMs in one table, so that they are moved to one epoch together."""
    records = []
    for source in lists:
        planes = source.read(orbits.read_planes)
        table = planes.split_cells or source.read(lambda _, grid: grid)
        if orbits.holds_tle_lines(table):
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
        warnings = list(filter(is_warning, planes.messages))
        filling.report(
            source, counted(len(planes.value.rows), "satellite"), warnings, in_form=False
        )
    return Source(
        "the joined list",
        omm.table_of_records(records),
        "satellites",
        "one OMM table",
        row_word="record",
    )


def _fill_region_form(filling: Filling) -> BookBuilder:
    """Fill AffectedRegionM1187 with an area, and clear the example's rectangle."""
    filling.given |= dict.fromkeys([*affected_region_m1187.ITALY, "territory"])
    _fill_area(filling, "area_points")
    return affected_region_m1187.build


def _fill_annex_5_form(filling: Filling) -> BookBuilder:
    """Fill MinSepAnnex5 with a footprint. A real network is examined against every apogee."""
    filling.given |= {"beam": "shaped", "apogees": "all"}
    if (lon_deg := _fill_area(filling, "footprint")) is not None:
        filling.given["gso_lon_deg"] = lon_deg
    return min_sep_annex5.build


def _fill_area(filling: Filling, name: str) -> float | None:
    """Put the area in a named range, and return the GSO longitude if the file gives one."""
    source = filling.only("area", "gxt")
    assert source is not None
    if source.kind == "area":
        area = source.read(areas.read_area)
        filling.report(source, _describe_area(area.value), area.messages)
        filling.given[name] = source.cells_for_sheet(area)
        return None

    source, diagram, level_db = diagrams.choose_diagram(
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
    what += f" of {diagram.label}" if diagram.label else ""
    what += "" if lon_deg is None else f", from a satellite at {show(lon_deg)}° east"
    filling.report(source, f"{what}, {_describe_area(area.value)}", area.messages)
    filling.given[name] = source.rows
    return lon_deg


def _describe_area(area: Area) -> str:
    return f"{areas.describe_size(area)} in {areas.describe_parts(area)}"


def _fill_screening_form(filling: Filling) -> BookBuilder:
    """Fill ScreeningS1713 with the networks of every file, in their order."""
    found: list[screening_s1713.NetworkRow] = []
    for source in filling.sources:
        reading = source.read(networks.read_networks)
        with source.refusals_as_errors():
            require_size(source.name, len(found) + len(reading.value), networks.MAX_NETWORKS)
            for fault in filter(None, (network.fault for network in reading.value)):
                raise fault
        if not reading.value:
            raise CommandError(f"{source.name} lists no GSO network: give rows under its header.")
        filling.report(
            source, counted(len(reading.value), "network"), reading.messages, in_form=False
        )
        rows: list[tuple[Any, ...]] = [
            (each.name, each.administration, *each.numbers, each.pattern) for each in reading.value
        ]
        found += [screening_s1713.NetworkRow(*row) for row in rows]
    return functools.partial(screening_s1713.build, found)


class ImportTarget(NamedTuple):
    """A template that files can fill."""

    kinds: set[Kind]
    """The kinds of file that it takes."""
    fill: Callable[[Filling], BookBuilder]
    """Puts the values for its named inputs in `given`, and returns what lays the form out."""
    status: str = "status"
    """The name of the status cell that tells whether it has a result."""


IMPORT_TARGETS = {
    "PfdAggS1256": ImportTarget(
        {"satellites", "phases", "pattern"}, _fill_pfd_form, "system_status"
    ),
    "AffectedRegionM1187": ImportTarget({"area", "gxt"}, _fill_region_form),
    "MinSepAnnex5": ImportTarget({"area", "gxt"}, _fill_annex_5_form),
    "ScreeningS1713": ImportTarget({"networks"}, _fill_screening_form),
}
