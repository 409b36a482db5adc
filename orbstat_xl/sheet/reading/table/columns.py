"""Declaring a kind of table: its columns, the words that name them, and its known formats."""

import functools
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from orbstat_xl.errors import WrongKind
from orbstat_xl.itu.quantities import Quantity
from orbstat_xl.sheet.reading.cells import Cell


class UnitConversion(NamedTuple):
    """A value in our unit is the given value times `factor`, plus `offset`."""

    factor: float = 1.0
    offset: float = 0.0


SAME_UNIT = UnitConversion()
"""The conversion that changes nothing."""

UNIT_CONVERSIONS: dict[str, dict[str, UnitConversion]] = {
    "deg": {
        "rad": UnitConversion(180 / math.pi),
        "mrad": UnitConversion(0.18 / math.pi),
        "gon": UnitConversion(0.9),
        "arcmin": UnitConversion(1 / 60),
        "arcsec": UnitConversion(1 / 3600),
        "dms": SAME_UNIT,
    },
    "km": {
        "m": UnitConversion(0.001),
        "mi": UnitConversion(1.609344),
        "nmi": UnitConversion(1.852),
        "ft": UnitConversion(0.0003048),
    },
    "m": {"cm": UnitConversion(0.01), "inch": UnitConversion(0.0254), "ft": UnitConversion(0.3048)},
    "dBi": {"dB": SAME_UNIT, "dBc": SAME_UNIT, "dBd": UnitConversion(offset=2.15)},
    "dB": {"dBc": SAME_UNIT},
    "dB(W/m²)": {"dB": SAME_UNIT, "dB(mW/m²)": UnitConversion(offset=-30)},
    "rev/day": {
        "rad/s": UnitConversion(43_200 / math.pi),
        "rad/min": UnitConversion(720 / math.pi),
        "deg/day": UnitConversion(1 / 360),
    },
    "min": {"h": UnitConversion(60), "s": UnitConversion(1 / 60)},
    "GHz": {"MHz": UnitConversion(1e-3), "kHz": UnitConversion(1e-6), "Hz": UnitConversion(1e-9)},
}
"""For each of our units: the other units that a header may state, and how to convert them."""


@dataclass(frozen=True, eq=False)
class Column:
    """A column that a table may have. Its words are meanings from `spellings.csv`."""

    name: str
    """The name that messages use."""
    quantity: Quantity | None
    """The unit and the range of its numbers, or None for a column of text."""
    names: str = ""
    """The sets of words that name it, separated by bars: "raan | longitude node"."""
    symbols: str = ""
    """Its symbols, separated by spaces. Case counts in those of one or two letters."""
    qualifiers: str = ""
    """Further words that may stand in its header without changing its meaning."""
    names_with_unit: str = ""
    """More sets of words, which name it only together with a unit: "Antenna (m)", or "°N"."""
    conflicts: str = ""
    """Words that are harmless in other headers, but change its meaning: "In-plane phasing"."""

    @property
    def unit(self) -> str:
        """The unit in which we calculate with it."""
        return self.quantity.unit if self.quantity else ""

    @property
    def compass(self) -> str:
        """Its compass letters: "EW" for a longitude, "NS" for a latitude, and otherwise none."""
        return self.quantity.compass if self.quantity else ""

    @property
    def heading(self) -> str:
        """Its name with its unit."""
        return f"{self.name} ({self.unit})" if self.unit else self.name

    @property
    def conversions(self) -> dict[str, UnitConversion]:
        """Every unit that its header may state, with the conversion to our unit."""
        return {self.unit: SAME_UNIT} | UNIT_CONVERSIONS.get(self.unit, {})

    @property
    def other_units(self) -> set[str]:
        """The units that would change its numbers, if its header stated one."""
        return {unit for unit, conversion in self.conversions.items() if conversion != SAME_UNIT}


LABEL_WORDS = frozenset(
    {"name", "number", "symbol", "administration"}
    | {"point", "part", "area", "satellite", "plane", "shell", "station", "track"}
)
"""The words that head a column which only names or numbers the records."""

LABEL = Column(
    "name",
    None,
    " | ".join(sorted({*LABEL_WORDS, "position"})),
    symbols="N n № k",
    qualifiers="name number symbol administration total remark",
)
"""A column that only names or numbers the records. Any kind of table may have one."""


@dataclass(frozen=True, eq=False)
class Schema:
    """A format whose specification says what each of its fields means.

    Field names are in lower case. No guess about units, minutes or hemispheres runs on a table
    that follows a schema.
    """

    title: str
    """How a note names the format."""
    signature: frozenset[str]
    """Any one of these field names, with one more field, identifies the format."""
    fields: Mapping[str, Column]
    """The fields that we use. Each is in the unit of its column."""
    unused_fields: frozenset[str] = frozenset()
    """The other fields of the specification."""
    has_free_attributes: bool = False
    """Whether the format lets its users add fields of their own, as a GIS program does."""

    def knows(self, header: str) -> bool:
        """Tell whether a header is the name of a field in the specification."""
        name = field_name(header)
        return name in self.fields or name in self.unused_fields

    def is_identified_by(self, cells: Sequence[Cell]) -> bool:
        """Tell whether a row of cells is a header in this format."""
        names = {field_name(cell) for cell in cells if isinstance(cell, str) and self.knows(cell)}
        return len(names) > 1 and not self.signature.isdisjoint(names)


def field_name(header: str) -> str:
    """Return a header as a schema spells it. A query that joins tables writes "orbit.orb_id"."""
    name = " ".join(header.replace("&nbsp;", " ").lower().split())
    table, point, own_name = name.partition(".")
    return own_name if point and table.isidentifier() and own_name.isidentifier() else name


@dataclass(frozen=True, eq=False)
class TableKind:
    """One kind of table, such as the outline of an area or a list of satellites."""

    default_order: tuple[Column, ...]
    """The columns of a table that has no header."""
    other_columns: tuple[Column, ...] = ()
    """The further columns that a header may name."""
    alternatives: Mapping[Column, tuple[Column, ...]] = field(default_factory=dict)
    """For a required column: the other columns that make it unnecessary."""
    schemas: tuple[Schema, ...] = ()
    """The known formats in which such a table may come."""
    has_parts: bool = False
    """Whether a caption between the records starts a new part."""
    required: tuple[Column, ...] = ()
    """The columns that it needs, if they are not just those of `default_order`."""
    further_advice: str = ""
    """A sentence for the end of an error about the layout."""
    independent_rows: bool = False
    """Whether each row gets a result of its own, so that a bad row does not spoil the others.

    Such a table is never transposed. With no header, a column is known by its place in the range.
    """

    @functools.cached_property
    def columns(self) -> tuple[Column, ...]:
        """All the columns that a header may name."""
        return tuple(dict.fromkeys((*self.default_order, *self.other_columns, LABEL)))

    @property
    def required_columns(self) -> tuple[Column, ...]:
        """The columns that a table needs, unless it has one of their alternatives."""
        return self.required or self.default_order

    def choices_for(self, required: Column) -> tuple[Column, ...]:
        """Return a required column, followed by its alternatives."""
        return required, *self.alternatives.get(required, ())

    def schema_of(self, cells: Sequence[Cell]) -> Schema | None:
        """Return the known format of which this row is the header, if there is one."""
        return next((schema for schema in self.schemas if schema.is_identified_by(cells)), None)

    def refusal(self, name: str, fault: str) -> WrongKind:
        """Make the error for a table whose layout is not clear."""
        wanted = ", ".join(column.name for column in self.default_order)
        advice = f"give rows of {wanted}, under a header that names them. {self.further_advice}"
        return WrongKind(f"{name} {fault}: {advice.rstrip()}")
