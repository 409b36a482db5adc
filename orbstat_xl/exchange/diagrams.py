"""Choosing the one service area or contour that a form takes from a .gxt file."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from orbstat_xl.errors import CommandError, Refusal, show
from orbstat_xl.exchange.choices import ChoiceNeeded
from orbstat_xl.exchange.sources import Source
from orbstat_xl.itu.quantities import Quantity
from orbstat_xl.sheet.reading.formats.beams import chosen_diagram
from orbstat_xl.sheet.reading.formats.gxt import Diagram, read_gxt_cells
from orbstat_xl.sheet.reading.messages import Message
from orbstat_xl.sheet.reading.numbers import to_number

_LEVEL = Quantity("dB", -1000, 1000)
_DIAGRAM_START = re.compile(r'(?i)[\s"]*\[\w*(header|main)\]')


class ChosenDiagram(NamedTuple):
    """The part of a .gxt file that is to be used."""

    source: Source
    """The file as it is to be pasted, with notes on what is left out."""
    diagram: Diagram
    level_db: float | None
    """The level of the contour, or None for a service area."""


def choose_diagram(source: Source, beam: str | None, level: str | None) -> ChosenDiagram:
    """Choose the contour at the level given, or else the service area, or else the only level."""
    diagrams = source.read(read_gxt_cells) or []
    service_areas = [diagram for diagram in diagrams if diagram.regions and level is None]
    candidates = service_areas or [diagram for diagram in diagrams if diagram.contours]
    if not candidates:
        raise CommandError(f"{source.name} has a service area, and no contour: leave --level out.")
    chosen = _choose_beam(source.name, candidates, beam)
    if service_areas:
        others = [diagram for diagram in service_areas if diagram is not chosen]
        return ChosenDiagram(_without_service_areas(source, others), chosen, None)

    levels_db = _levels_db(chosen)
    level_db = _choose_level(source, levels_db, level)
    left_out = {
        "levels": [show(other) for other in levels_db if other != level_db],
        "diagrams": [diagram.label or "unnamed" for diagram in diagrams if diagram is not chosen],
    }
    notes = [
        f"the other {what} ({', '.join(names)}) were left out."
        for what, names in left_out.items()
        if names
    ]
    return ChosenDiagram(_with_notes(source, notes), chosen, level_db)


def contours_beside_service_area(source: Source) -> list[str]:
    """Return the levels of a .gxt file that has a service area too. Any other file has none."""
    diagrams = (source.read(read_gxt_cells) if source.kind == "gxt" else None) or []
    if not any(diagram.regions for diagram in diagrams):
        return []
    levels_db = {level_db for diagram in diagrams for level_db in _levels_db(diagram)}
    return [show(level_db) for level_db in sorted(levels_db, reverse=True)]


def places_satellite(source: Source) -> bool:
    """Tell whether a file is a .gxt file that gives the longitude of a GSO satellite."""
    diagrams = source.read(read_gxt_cells) if source.kind == "gxt" else None
    return any(diagram.satellite_lon_deg is not None for diagram in diagrams or ())


def _choose_beam(file_name: str, diagrams: Sequence[Diagram], beam: str | None) -> Diagram:
    """Return the diagram that `beam` names, or the only one. Otherwise raise ChoiceNeeded."""
    try:
        return chosen_diagram(diagrams, beam)
    except Refusal as refusal:
        message = f"In {file_name}, {re.sub('^beam', '--beam', str(refusal))}"
    options = {
        f"{diagram.label or 'Unnamed'} (no. {number})": f"no. {number}"
        for number, diagram in enumerate(diagrams, 1)
    }
    raise ChoiceNeeded(message, "beam", f"Which beam of {file_name} do you want?", options)


def _choose_level(source: Source, levels_db: list[float], level: str | None) -> float:
    """Return the contour level in dB that the user typed as `level`, or the file's only level.

    `levels_db` are the levels that the file has. Raises ChoiceNeeded if none of them is chosen.
    """
    with source.refusals_as_errors():
        asked_db = levels_db if level is None else [to_number("--level", level, _LEVEL)]
    if len(asked_db) == 1 and asked_db[0] in levels_db:
        return asked_db[0]
    levels = [show(level_db) for level_db in levels_db]
    raise ChoiceNeeded(
        f"{source.name} has contours at {', '.join(levels)} dB: give one of these with --level.",
        "level_db",
        f"Which contour of {source.name} do you want?",
        {f"{text} dB": text for text in levels},
    )


def _levels_db(diagram: Diagram) -> list[float]:
    """Return the different levels of a diagram's contours, highest first."""
    return sorted({contour.number("gain") or 0.0 for contour in diagram.contours}, reverse=True)


def _with_notes(source: Source, notes: Sequence[str]) -> Source:
    return replace(source, messages=(*source.messages, *map(Message.note, notes)))


def _without_service_areas(source: Source, service_areas: Sequence[Diagram]) -> Source:
    """Return the file with the lines of these service areas blank, since a form takes only one."""
    rows = list(source.rows)
    starts = [index for index, [line] in enumerate(rows) if _DIAGRAM_START.match(line)]
    for diagram in service_areas:
        first_point_row = int(diagram.regions[0].places[0].split()[-1])
        start = max((index for index in starts if index < first_point_row), default=0)
        end = min((index for index in starts if index >= first_point_row), default=len(rows))
        rows[start:end] = [[""]] * (end - start)
    notes = [f"the service area {diagram.label} was left out." for diagram in service_areas]
    return _with_notes(replace(source, rows=rows), notes)
