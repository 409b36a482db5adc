"""Telling what a file holds from its content, and laying it out as the rows of a sheet."""

import contextlib
import csv
import json
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Literal, TypeVar
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException, ElementTree

from orbstat_xl.errors import CommandError, Refusal, suggestion
from orbstat_xl.exchange import kml, networks, omm
from orbstat_xl.exchange.text import read_text
from orbstat_xl.sheet.reading import elements, profiles, shapes, sns
from orbstat_xl.sheet.reading.cells import quote
from orbstat_xl.sheet.reading.gis import read_gis_cells
from orbstat_xl.sheet.reading.grid import Grid, grid_of
from orbstat_xl.sheet.reading.gxt import read_gxt_cells
from orbstat_xl.sheet.reading.layout import Form
from orbstat_xl.sheet.reading.pasted import split_line
from orbstat_xl.sheet.reading.tle import tle_table

Kind = Literal["satellites", "phases", "pattern", "area", "gxt", "networks"]
_T = TypeVar("_T")

_MOST_ROWS = 1_000_000
_HEADER_LINES = 50
_PIECE = 2000  # characters of GeoJSON in one cell
_PLAIN_NUMBER = re.compile(r"-?(?:0|[1-9]\d{0,14})|-?\d*\.(?:\d{1,2}|\d{4,})(?:[eE][-+]?\d\d?)?")

# The first entry whose columns a header names tells what the table is.
_TABLES: tuple[tuple[Kind, str, set[Any]], ...] = (
    ("satellites", "the SNS table orbit", {elements.INCLINED, sns.PLANE}),
    ("satellites", "a table of orbits", {elements.INCLINED, elements.PERIGEE}),
    ("satellites", "a table of orbits", {elements.INCLINED, elements.RAAN}),
    ("phases", "the SNS table phase", {sns.PLANE, elements.PHASE}),
    ("area", "a table of points", {*shapes.POINT}),
    ("area", "a table of boxes", {*shapes.BOX}),
    ("networks", "a list of GSO networks", {networks.LONGITUDE}),
    ("pattern", "an antenna pattern", {*profiles.PATTERN}),
)


@dataclass(frozen=True)
class Source:
    """A file as rows of cells. Row n is line n, or else record n under a header."""

    name: str
    kind: Kind
    format: str
    rows: list[list[Any]]
    notes: tuple[str, ...] = ()
    unit: Literal["line", "record"] = "line"

    @property
    def cells(self) -> list[list[Any]]:
        """The rows for a sheet, with numbers for the texts that can mean nothing else."""
        return [
            [float(x) if isinstance(x, str) and _PLAIN_NUMBER.fullmatch(x) else x for x in row]
            for row in self.rows
        ]

    @property
    def places_satellite(self) -> bool:
        """Whether it is a .gxt file with the longitude of a GSO satellite."""
        diagrams = self.read(read_gxt_cells) if self.kind == "gxt" else None
        return any(each.satellite_lon_deg is not None for each in diagrams or ())

    def read(self, reader: Callable[[str, Grid], _T]) -> _T:
        """What one of the readers of pasted cells makes of it."""
        width, shift = max(1, *map(len, self.rows)), int(self.unit == "record")
        with self.in_its_words():
            rows = [[*row, *[None] * (width - len(row))] for row in self.rows]
            lines, height = grid_of(self.name, rows, _MOST_ROWS)
            return reader(self.name, Grid(tuple((n - shift, row) for n, row in lines), height))

    def reworded(self, message: str) -> str:
        """With lines or records in place of rows."""
        message = re.sub(r"\brow(s? \d)", rf"{self.unit}\1", message)
        return re.sub(r"\bRow( \d)", rf"{self.unit.capitalize()}\1", message)

    @contextlib.contextmanager
    def in_its_words(self) -> Iterator[None]:
        """Turn a reader's refusal into the command's."""
        try:
            yield
        except Refusal as refusal:
            raise CommandError(self.reworded(str(refusal))) from None


def read_source(path: Path, encoding: str | None, feature: str | None) -> Source:
    """The file, recognised. `feature` picks from the shapes of GeoJSON or KML."""
    text, notes = read_text(path, encoding)
    text = re.sub(r"(?m)^ *(```|//).*", "", text)  # as when it was copied from a web page
    lines = Source(path.name, "satellites", "TLE lines", [[x.rstrip()] for x in text.split("\n")])
    with lines.in_its_words():
        if text.lstrip().startswith("<"):
            found = _of_xml(path.name, text, feature)
        elif re.match(r"\s*(\{|\[\s*[{\]])", text):
            found = _of_json(path.name, text, feature)
        elif re.search(r"(?im)^\s*CCSDS_OMM_VERS\s*=", text):
            found = _of_omm(path.name, "KVN", omm.of_kvn(path.name, text.split("\n")))
        else:
            found = _of_lines(lines)
    return replace(found, notes=notes + found.notes)


def _of_lines(lines: Source) -> Source:
    if lines.read(read_gxt_cells):
        return replace(lines, kind="gxt", format="a GIMS file")
    if table := _of_table(lines):
        return table
    if lines.read(tle_table):
        return lines
    if lines.read(read_gis_cells):
        text = " ".join(line for [line] in lines.rows)
        return replace(lines, kind="area", format="WKT", rows=_in_pieces(text))
    raise CommandError(
        f"{lines.name} is not TLE, OMM, GXT, GeoJSON, KML or WKT, and no header in its first "
        f"{_HEADER_LINES} lines names the columns of orbits, phases, GSO networks, points or a "
        "pattern: add a header, or paste it into a template."
    )


def _of_table(lines: Source) -> Source | None:
    """Parted by the separator that gives it a header."""
    texts = ["" if re.fullmatch(r'(?i)"?sep=.*', x) else x for [x] in lines.rows]
    for separator in "\t;,|":
        heads = [split_line(x, separator) for x in texts[:_HEADER_LINES] if separator in x]
        for kind, format, columns in _TABLES:
            if any(Form(tuple(columns)).named(cells) == columns for cells in heads):
                whole = _unwrapped(lines.name, texts, separator)
                rows = [split_line(text, separator) if text else [] for text in whole]
                return replace(lines, kind=kind, format=format, rows=rows)
    return None


def _unwrapped(name: str, texts: list[str], separator: str) -> Iterator[str]:
    """A quoted cell may hold line breaks. Its record then stands on its first line."""
    reader = csv.reader(texts, delimiter=separator, skipinitialspace=True)
    start = 0
    try:
        for _ in reader:
            own, start = texts[start : reader.line_num], reader.line_num
            if own[1:] and "".join(own).count('"') % 2:
                raise _broken(name, start - len(own) + 1, "CSV", "a quotation mark is not closed")
            yield from (" ".join(own), *[""] * (len(own) - 1))
    except csv.Error as fault:
        raise _broken(name, start + 1, "CSV", str(fault)) from None


def _of_xml(name: str, text: str, feature: str | None) -> Source:
    try:
        # The white space before a declaration is an error, but its lines must still count.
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
        return _of_omm(name, "XML", omm.of_xml(root))
    if root.tag not in ("kml", "Document", "Placemark"):
        raise CommandError(f"{name} holds <{root.tag}>, which is neither OMM nor KML.")
    features, notes = kml.read_features(name, root)
    found = _of_shapes(name, "KML", {"type": "FeatureCollection", "features": features}, feature)
    return replace(found, notes=notes + found.notes)


def _of_json(name: str, text: str, feature: str | None) -> Source:
    values, at = [], 0
    try:
        while start := re.compile(r"\S").search(text, at):  # there may be one to a line
            value, at = json.JSONDecoder().raw_decode(text, start.start())
            values += value if isinstance(value, list) else [value]
    except json.JSONDecodeError as fault:
        raise _broken(name, fault.lineno, "JSON", f"{fault.msg}, column {fault.colno}") from None
    except (RecursionError, ValueError):
        values = []
    if values and all(isinstance(each, dict) for each in values):
        if any(key.upper() == "INCLINATION" for each in values for key in each):
            return _of_omm(name, "JSON", values)
        if all("type" in each for each in values):
            whole = (
                values[0] if len(values) == 1 else {"type": "FeatureCollection", "features": values}
            )
            return _of_shapes(name, "GeoJSON", whole, feature)
    raise CommandError(f"{name} is JSON, but neither GeoJSON nor a list of OMM records.")


def _broken(name: str, line: int, format: str, reason: str) -> CommandError:
    return CommandError(f"Line {line} of {name} is not valid {format} ({reason}): correct it.")


def _of_omm(name: str, form: str, records: list[Any]) -> Source:
    rows = omm.table(records)
    note = f"every key but {', '.join(rows[0])} is set aside."
    return Source(name, "satellites", f"OMM in {form}", rows, (note,), "record")


def _of_shapes(name: str, format: str, whole: dict[str, Any], wanted: str | None) -> Source:
    """GeoJSON, with only the feature that is wanted, and no property but its name."""
    features = whole.get("features", [whole])
    if not isinstance(features, list) or not all(isinstance(each, dict) for each in features):
        raise CommandError(f"{name} has features that are not as GeoJSON lays them out.")
    named = [(_name_of(each), each) for each in features]
    choices = ", ".join([*dict.fromkeys(quote(own) for own, _ in named if own)][:10])
    if wanted is not None:
        known = [own for own, _ in named]
        named = [(own, each) for own, each in named if own.casefold() == wanted.strip().casefold()]
        if not named:
            advice = suggestion(wanted, known) or f" Its names are: {choices or 'none'}."
            raise CommandError(f"{name} has no feature {quote(wanted)}.{advice}")
    notes = [f"the other features ({len(features) - len(named)}) are set aside."]
    notes *= len(named) < len(features)
    if wanted is None and len(named) > 1:
        pick = f": for just one ({choices}), give --feature" * bool(choices)
        notes.append(f"its {len(named)} features are taken together{pick}.")
    kept = [each | {"properties": {"name": own}} for own, each in named]
    text = json.dumps({"crs": whole.get("crs"), "features": kept}, ensure_ascii=False)
    return Source(name, "area", format, _in_pieces(text), tuple(notes))


def _name_of(feature: dict[str, Any]) -> str:
    given = feature.get("properties")
    properties = {key.lower(): x for key, x in given.items()} if isinstance(given, dict) else {}
    name = str(properties.get("name") or feature.get("id") or "")
    return "".join(filter(str.isprintable, name)).strip()[:200]


def _in_pieces(text: str) -> list[list[Any]]:
    """Cut after commas, to fit in cells."""
    return [[x] for x in re.findall(rf".{{1,{_PIECE}}}(?:,|$)|.{{{_PIECE}}}", text)]
