"""Decoding a file into rows of cells. What they mean is left to the readers of pasted cells."""

import contextlib
import itertools
import json
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Literal, TypeVar
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException, ElementTree

from orbstat_xl.errors import CommandError, Refusal
from orbstat_xl.exchange import features, kml_reading, omm
from orbstat_xl.exchange.text import read_text
from orbstat_xl.itu.s1256 import MAX_SATELLITES
from orbstat_xl.sheet.reading import areas, networks, profiles
from orbstat_xl.sheet.reading.formats.gis_cells import gis_table, read_gis_cells
from orbstat_xl.sheet.reading.formats.omm import table_of_records
from orbstat_xl.sheet.reading.grid import SPARE_LINES, Grid, Reading, require_size, to_grid
from orbstat_xl.sheet.reading.messages import Message

Kind = Literal["satellites", "phases", "pattern", "area", "gxt", "networks"]

MAX_LINES: dict[Kind | None, int] = {
    "satellites": MAX_SATELLITES,
    "phases": MAX_SATELLITES,
    "pattern": profiles.MAX_ROWS,
    "area": areas.MAX_ROWS,
    "gxt": areas.MAX_ROWS,
    "networks": networks.MAX_NETWORKS,
    None: areas.MAX_ROWS,
}
"""The size limit for each kind of file, and for one whose kind is not yet known."""

_T = TypeVar("_T")

# "1.414" is left as text, because it may have a thousands separator.
_PLAIN_NUMBER = re.compile(r"-?(?:0|[1-9]\d{0,14})|-?\d*\.(?:\d{1,2}|\d{4,})(?:[eE][-+]?\d\d?)?")
_SAMPLE_LINES = 1000
_MAX_LINES_SPLIT = 1_048_576  # the number of rows of a worksheet
_KVN_SEARCH_LENGTH = 100_000  # The first key of an OMM is looked for in so many characters.


@dataclass(frozen=True)
class Source:
    """A file as rows of cells. Row n is line n, or else record n under a header."""

    name: str
    rows: list[list[Any]]
    kind: Kind | None = None
    """What the file holds, or None while that is not known."""
    format: str = ""
    messages: tuple[Message, ...] = ()
    """Notes and warnings from decoding the file."""
    row_word: Literal["line", "record"] = "line"
    feature_names: tuple[str, ...] = ()
    """The names of a GIS file's features, if several different ones were taken together."""

    @property
    def sample(self) -> "Source":
        """The first rows of the file, which are enough to recognise it."""
        filled_rows = filter(any, self.rows)
        return replace(self, rows=list(itertools.islice(filled_rows, _SAMPLE_LINES)))

    def read(self, reader: Callable[[str, Grid], _T]) -> _T:
        """Return what a reader of pasted cells makes of the file."""
        width = max(map(len, self.rows), default=1) or 1
        header_rows = int(self.row_word == "record")
        with self.refusals_as_errors():
            limit = MAX_LINES[self.kind]
            require_size(self.name, sum(map(any, self.rows)) - SPARE_LINES, limit)
            rows = [[*row, *[None] * (width - len(row))] for row in self.rows]
            lines, height = to_grid(self.name, rows, limit, keep_errors=True)
            numbered = tuple((number - header_rows, cells) for number, cells in lines)
            return reader(self.name, Grid(numbered, height))

    def cells_for_sheet(self, reading: Reading[Any]) -> list[list[Any]]:
        """Return the rows as the reader split them, with numbers in place of plain digits."""
        rows: list[Any] = self.rows
        if reading.split_cells:
            by_number = dict(reading.split_cells.lines)
            rows = [by_number.get(number, ()) for number in range(1, max(by_number) + 1)]
        return [
            [float(x) if isinstance(x, str) and _PLAIN_NUMBER.fullmatch(x) else x for x in row]
            for row in rows
        ]

    def reworded(self, message: str) -> str:
        """Return a reader's message with "line" or "record" in place of "row"."""
        message = re.sub(r"\brow(s? \d)", rf"{self.row_word}\1", message)
        return re.sub(r"\bRow( \d)", rf"{self.row_word.capitalize()}\1", message)

    @contextlib.contextmanager
    def refusals_as_errors(self) -> Iterator[None]:
        """Turn a reader's refusal into an error of the command."""
        try:
            yield
        except Refusal as refusal:
            raise CommandError(self.reworded(str(refusal))) from None


def read_source(path: Path, encoding: str | None, feature: str | None) -> Source:
    """Decode a file. `feature` picks from the named shapes of GeoJSON, KML or a GIS table."""
    decoded = read_text(path, encoding)
    # A text that was copied from a web page may have code fences and comment lines.
    text = re.sub(r"(?m)^ *(```|//).*", "", decoded.value)
    name = path.name
    with Source(name, []).refusals_as_errors():
        if text.lstrip().startswith("<"):
            source = _of_xml(name, text, feature)
        elif re.match(r"\s*(\{\s*(?:\"|\})|\[\s*[{\]])", text):
            source = _of_json(name, text, feature)
        elif re.search(r"(?im)^\s*CCSDS_OMM_VERS\s*=", text[:_KVN_SEARCH_LENGTH]):
            source = _of_omm(name, "KVN", omm.records_of_kvn(name, text.split("\n")))
        else:
            source = _of_lines(name, text, feature)
    return replace(source, messages=decoded.messages + source.messages)


def _of_lines(name: str, text: str, feature: str | None) -> Source:
    """Return a plain text file with one row for each line.

    A GIS program's CSV is the exception: its rows hold the geometry of the feature that is named
    by `feature`, or of all features, cut into pieces that fit in cells.
    """
    lines = text.split("\n", _MAX_LINES_SPLIT)
    if len(lines) > _MAX_LINES_SPLIT and lines[-1].strip():
        require_size(name, len(lines), MAX_LINES[None])
    source = Source(name, [[line.rstrip(" ")] for line in lines])
    if source.sample.read(lambda _, grid: gis_table(grid)):
        table = source.read(lambda _, grid: gis_table(grid))
        assert table is not None
        source.read(read_gis_cells)  # This refuses a bad geometry by its line.
        chosen = features.of_gis_table(name, table, feature)
        return _of_features(name, "a GIS table", chosen)
    return source


def _of_xml(name: str, text: str, feature: str | None) -> Source:
    """Return an XML file as a table of OMM records, or as the shapes of a KML document.

    `feature` is the name of the one placemark to take, or None for all of them.
    """
    try:
        # White space before a declaration is an error, but its lines must still be counted.
        root: Element = ElementTree.fromstring(re.sub(r"^(\s*)<\?xml.*?\?>", r"\1", text))
    except DefusedXmlException:
        raise CommandError(
            f"{name} declares XML entities, which are never expanded: remove its DOCTYPE."
        ) from None
    except ParseError as fault:
        raise _broken(name, fault.position[0], "XML", str(fault).partition(":")[0]) from None
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    if root.find(".//meanElements") is not None:
        return _of_omm(name, "XML", omm.records_of_xml(root))
    if root.tag not in ("kml", "Document", "Placemark"):
        raise CommandError(f"{name} holds <{root.tag}>, which is neither OMM nor KML.")
    placemarks = kml_reading.read_features(name, root, feature)
    chosen = features.of_geojson(name, {"features": placemarks.value}, feature)
    return _of_features(name, "KML", chosen.adding(*placemarks.messages))


def _of_json(name: str, text: str, feature: str | None) -> Source:
    """Return a JSON file as a table of OMM records, or as the shapes of a GeoJSON document.

    `feature` is the name of the one GeoJSON feature to take, or None for all of them.
    """
    values, position = [], 0
    try:
        while start := re.compile(r"\S").search(text, position):  # There may be one to a line.
            value, position = json.JSONDecoder().raw_decode(text, start.start())
            values += value if isinstance(value, list) else [value]
    except json.JSONDecodeError as fault:
        raise _broken(name, fault.lineno, "JSON", f"{fault.msg}, column {fault.colno}") from None
    except (RecursionError, ValueError):
        values = []
    if values and all(isinstance(each, dict) for each in values):
        if any(key.upper() == "INCLINATION" for each in values for key in each):
            return _of_omm(name, "JSON", values)
        if all("type" in each for each in values):
            document = values[0] if len(values) == 1 else {"features": values}
            chosen = features.of_geojson(name, document, feature)
            return _of_features(name, "GeoJSON", chosen)
    raise CommandError(f"{name} is JSON, but neither GeoJSON nor a list of OMM records.")


def _of_features(name: str, format: str, chosen: Reading[features.ChosenFeatures]) -> Source:
    """Return the chosen features of a GIS file as an area. Reports call its format `format`."""
    rows, names = chosen.value
    return Source(name, rows, "area", format, chosen.messages, feature_names=names)


def _of_omm(name: str, encoding: str, records: list[Any]) -> Source:
    """Return OMM records as a table of satellites. `encoding` is "XML", "JSON" or "KVN"."""
    require_size(name, len(records), MAX_SATELLITES)
    rows = table_of_records(records)
    return Source(name, rows, "satellites", f"OMM in {encoding}", row_word="record")


def _broken(name: str, line: int, format: str, reason: str) -> CommandError:
    """Return the error for a file whose XML or JSON cannot be parsed at this line."""
    return CommandError(f"Line {line} of {name} is not valid {format} ({reason}): correct it.")
