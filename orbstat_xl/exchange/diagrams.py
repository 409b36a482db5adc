"""Choosing the one service area or contour that a template takes from a .gxt file."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from orbstat_xl.errors import CommandError, Refusal, show
from orbstat_xl.exchange.sources import Source
from orbstat_xl.itu.quantities import Quantity
from orbstat_xl.sheet.reading.formats.beams import chosen_diagram
from orbstat_xl.sheet.reading.formats.gxt import Diagram, read_gxt_cells
from orbstat_xl.sheet.reading.messages import Message
from orbstat_xl.sheet.reading.numbers import to_number

_LEVEL = Quantity("dB", -1000, 1000)


class Chosen(NamedTuple):
    """What is meant."""

    source: Source
    """The file as it is to be pasted, with notes of what is left out."""
    diagram: Diagram
    level_db: float | None
    """None for a service area."""


def choose(source: Source, beam: str | None, level: str | None) -> Chosen:
    """The contour at the level given, or else the service area, or else the only level."""
    diagrams = source.read(read_gxt_cells) or []
    served = [each for each in diagrams if each.regions and level is None]
    candidates = served or [each for each in diagrams if each.contours]
    if not candidates:
        raise CommandError(f"{source.name} has a service area, and no contour: leave --level out.")
    try:
        diagram = chosen_diagram(candidates, beam)
        levels = _levels(diagram)
        asked = levels if level is None else [to_number("--level", level, _LEVEL)]
    except Refusal as refusal:
        raise CommandError(f"In {source.name}, {re.sub('^beam', '--beam', str(refusal))}") from None
    if served:
        return Chosen(_without(source, [x for x in served if x is not diagram]), diagram, None)
    if len(asked) > 1 or asked[0] not in levels:
        raise CommandError(
            f"{source.name} has contours at {', '.join(map(show, levels))} dB: give one of these "
            "with --level."
        )
    aside = {
        "levels": [show(each) for each in levels if each not in asked],
        "diagrams": [each.label or "unnamed" for each in diagrams if each is not diagram],
    }
    notes = [f"the other {what} ({', '.join(x)}) were left out." for what, x in aside.items() if x]
    return Chosen(_with_notes(source, notes), diagram, asked[0])


def _with_notes(source: Source, notes: Sequence[str]) -> Source:
    return replace(source, messages=(*source.messages, *map(Message.note, notes)))


def _without(source: Source, served: Sequence[Diagram]) -> Source:
    """With the lines of these service areas left blank, since a template takes only one."""
    rows = list(source.rows)
    starts = [at for at, [x] in enumerate(rows) if re.match(r'(?i)[\s"]*\[\w*(header|main)\]', x)]
    for diagram in served:
        point = int(diagram.regions[0].places[0].split()[-1])
        start = max((at for at in starts if at < point), default=0)
        end = min((at for at in starts if at >= point), default=len(rows))
        rows[start:end] = [[""]] * (end - start)
    notes = [f"the service area {each.label} was left out." for each in served]
    return _with_notes(replace(source, rows=rows), notes)


def _levels(diagram: Diagram) -> list[float]:
    return sorted({each.number("gain") or 0.0 for each in diagram.contours}, reverse=True)
