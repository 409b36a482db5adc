"""Choosing among the named features of a GIS file, and cutting their text to fit in cells."""

import itertools
import json
import re
from collections.abc import Sequence
from typing import Any, NamedTuple, TypeAlias

from orbstat_xl.errors import CommandError, suggestion
from orbstat_xl.sheet.reading.cells import quote
from orbstat_xl.sheet.reading.formats.gis_cells import feature_names, geometry_texts
from orbstat_xl.sheet.reading.grid import Grid, Reading
from orbstat_xl.sheet.reading.messages import Message, short_list

Rows: TypeAlias = list[list[Any]]

_PIECE_LENGTH = 2000  # characters in one cell
_LONGEST_NAME = 200


class ChosenFeatures(NamedTuple):
    """The features that are taken from a GIS file."""

    rows: Rows
    """Their text, in pieces that each fit in a cell."""
    names: tuple[str, ...]
    """Their different names, if there are several."""


def of_geojson(name: str, document: dict[str, Any], wanted: str | None) -> Reading[ChosenFeatures]:
    """Return GeoJSON with only the wanted features, and no property but their names."""
    features = document.get("features", [document])
    if not isinstance(features, list) or not all(isinstance(each, dict) for each in features):
        raise CommandError(f"{name} has features that are not as GeoJSON lays them out.")
    names = [_names_of(feature) for feature in features]
    chosen = _choose(name, names, wanted)
    kept = [
        feature | {"properties": {"name": own[0] if own else ""}}
        for feature, own in itertools.compress(zip(features, names, strict=True), chosen.value)
    ]
    text = json.dumps({"crs": document.get("crs"), "features": kept}, ensure_ascii=False)
    return Reading(ChosenFeatures(in_pieces(text), _several(names, chosen.value)), chosen.messages)


def of_gis_table(name: str, table: Grid, wanted: str | None) -> Reading[ChosenFeatures]:
    """Return the WKT text of the wanted features of a GIS program's CSV file, and their names.

    `wanted` is the name of one feature, or None for all of them. `name` is the file's name, for
    messages. The text is cut into pieces that each fit in a cell, with one piece on each row. The
    names are returned only if there are several, so that the user can be offered a choice.
    """
    names = feature_names(table)
    chosen = _choose(name, names, wanted)
    texts = list(itertools.compress(geometry_texts(table), chosen.value))
    rows = in_pieces(" ".join(text for text in texts if "(" in text))
    reading = Reading(ChosenFeatures(rows, _several(names, chosen.value)), chosen.messages)
    if all("(" in text for text in texts):
        return reading
    return reading.adding(Message.unused_input(f"in {name}, some rows have no geometry."))


def is_wanted(names: Sequence[str], wanted: str | None) -> bool:
    """Tell whether a feature with these names is asked for. If `wanted` is None, it is."""
    return wanted is None or wanted.strip().casefold() in map(str.casefold, names)


def in_pieces(text: str) -> Rows:
    """Cut a text after commas, into rows that each fit in a cell."""
    pieces = re.findall(rf".{{1,{_PIECE_LENGTH}}}(?:,|$)|.{{{_PIECE_LENGTH}}}", text)
    return [[piece] for piece in pieces]


def _choose(name: str, names: list[list[str]], wanted: str | None) -> Reading[list[bool]]:
    """Return, for each feature of the file `name`, whether it is the one that is `wanted`.

    `names` has a list for each feature: its main name, and then its other text attributes. Those
    attributes are searched only if no main name matches. If `wanted` is None, all are taken.
    """
    choices = short_list([*dict.fromkeys(quote(own[0]) for own in names if own)], 10)
    marks = [is_wanted(own[:1], wanted) for own in names]
    if not any(marks):
        marks = [is_wanted(own, wanted) for own in names]
    if wanted is not None and not any(marks):
        listed = f" Its names are: {choices or 'none'}."
        advice = suggestion(wanted, itertools.chain(*names)) or listed
        raise CommandError(f"{name} has no feature {quote(wanted)}.{advice}")
    notes = []
    if not all(marks):
        notes.append(f"the other features ({marks.count(False)}) were left out.")
    if marks.count(True) > 1:
        notes.append(f"{marks.count(True)} features were taken together.")
    return Reading(marks, tuple(map(Message.note, notes)))


def _several(names: list[list[str]], marks: list[bool]) -> tuple[str, ...]:
    """Return the different first names of the marked features, or none if they share one."""
    different = dict.fromkeys(own[0] for own in itertools.compress(names, marks) if own)
    return tuple(different) if len(different) > 1 else ()


def _names_of(feature: dict[str, Any]) -> list[str]:
    """Return the texts that may name a feature, best first: "name", "shapeName", and others."""
    given = feature.get("properties")
    properties = {key.lower(): x for key, x in given.items()} if isinstance(given, dict) else {}
    values = [properties.get("name")]
    values += [value for key, value in properties.items() if "name" in key]
    values += [feature.get("id"), *(x for x in properties.values() if isinstance(x, str))]
    texts = ("".join(filter(str.isprintable, str(value))).strip() for value in values if value)
    return list(dict.fromkeys(text[:_LONGEST_NAME] for text in texts if text))
