"""Reading a list of GSO networks. Each row is read by itself, so a bad row spoils no other."""

import re
from typing import NamedTuple

from orbstat_xl.errors import Refusal, WrongKind
from orbstat_xl.itu import quantities
from orbstat_xl.itu.antennas.earth import STATION_PATTERN_NAMES
from orbstat_xl.itu.s1713.annex2 import NOISE_TEMPERATURE
from orbstat_xl.itu.s1713.screening import GsoNetwork
from orbstat_xl.sheet.reading.cells import Cell
from orbstat_xl.sheet.reading.choices import find_choice, read_choice
from orbstat_xl.sheet.reading.grid import Grid, Reading, filled
from orbstat_xl.sheet.reading.messages import counted, short_list
from orbstat_xl.sheet.reading.numbers import is_meant_as_number
from orbstat_xl.sheet.reading.table.columns import Column, Schema, TableKind
from orbstat_xl.sheet.reading.table.parsed import ParsedTable, read_table

MAX_NETWORKS = 10_000
"""The maximum number of networks in a list."""

_ROWS_EXAMINED = 200  # So many cells show what an unused column holds, and take little time.
_NO_VALUE = {"n/a", "n.a.", "na", "none", "null", "-", "–", "—"}
# These find a frequency band ("Ku", "C-band"), an antenna's size ("60 cm") and an uplink in a text.
_BAND = re.compile(r"\b(?:Ku|Ka)\b|\b[LSCXQV][- ][Bb]and\b")
_SIZE = re.compile(r"\d ?(?:c?m|с?м)\b")
_UPLINK = re.compile(r"up.?link$|emi.?rcp|earth.to.space|montante|ascendente|上行", re.IGNORECASE)
_NOT_GSO = re.compile(r"n(?:on)?\W*(?:gso|geo)\w*", re.IGNORECASE)

_NAME = Column("name", None, "name | satellite | satellite name")
_ADMINISTRATION = Column(
    "administration",
    None,
    "administration | symbol | administration name",
    qualifiers="name symbol",
)
LONGITUDE = Column(
    "longitude",
    quantities.LONGITUDE._replace(low=-360, high=360),
    "longitude | position | position longitude | plane point | satellite position",
    symbols="long_nom",
    names_with_unit="east | west",
)
# These describe the earth station's link, so the antenna or the noise of a satellite is no match.
_FREQUENCY = Column(
    "frequency",
    quantities.FREQUENCY,
    "frequency",
    "f",
    "centre downlink station",
    names_with_unit="downlink",
)
_DIAMETER = Column(
    "diameter",
    quantities.DIAMETER,
    "diameter",
    "D",
    "station",
    names_with_unit="antenna",
    conflicts="satellite area",
)
_NOISE = Column(
    "noise temperature", NOISE_TEMPERATURE, "noise", "T", "downlink station", conflicts="satellite"
)
_PATTERN = Column("antenna pattern", None, "antenna", qualifiers="station")

_SPACE_NETWORK_LIST = Schema(
    "an ITU list of networks (the Space Network List, or the SNS table geo)",
    signature=frozenset({"long_nom"}),
    fields={
        "satellite name": _NAME,
        "sat_name": _NAME,
        "adm": _ADMINISTRATION,
        "long_nom": LONGITUDE,
    },
    unused_fields=frozenset(
        {"notice id", "org", "status", "type", "provision", "prov", "ntwk_org", "ntf_rsn"}
        | {"date of receipt of the suspension", "date of suspension"}
        | {"date limit for the resumption", "date of resumption of operation"}
        | {"ntc_id", "tol_east", "tol_west", "inclin_exc", "long_orig"}
        | {"d_rcv", "d_wic", "wic_no", "wic_part", "ssn_ref", "ssn_no", "ssn_rev", "ssn_rev_no"}
    ),
)
NETWORKS = TableKind(
    (_NAME, _ADMINISTRATION, LONGITUDE, _FREQUENCY, _DIAMETER, _NOISE, _PATTERN),
    required=(LONGITUDE,),
    schemas=(_SPACE_NETWORK_LIST,),
    independent_rows=True,
)
"""A list with one row for each GSO network."""


class ListedNetwork(NamedTuple):
    """One network of a list."""

    row: int
    """Its row in the range, counted from 1."""
    name: Cell
    administration: Cell
    numbers: tuple[float | Refusal | None, ...]
    """Its longitude, frequency, diameter and noise temperature, or the reason why one is unread."""
    pattern: Cell

    @property
    def fault(self) -> Refusal | None:
        """The reason why one of its numbers could not be read, if there is one."""
        return next((number for number in self.numbers if isinstance(number, Refusal)), None)

    def for_screening(self) -> GsoNetwork | str:
        """Return the network as S.1713's screening takes it, or else the reason why it cannot."""
        if self.fault:
            return str(self.fault)
        try:
            pattern = self.pattern and read_choice(
                "The pattern", self.pattern, STATION_PATTERN_NAMES
            )
        except Refusal as refusal:
            return str(refusal)
        return GsoNetwork(*self.numbers, pattern or None)  # type: ignore[arg-type, call-arg]


def read_networks(name: str, grid: Grid) -> Reading[list[ListedNetwork]]:
    """Read the networks of a list, with or without a header."""
    return read_table(name, grid, NETWORKS, _networks, MAX_NETWORKS)


def read_network_rows(name: str, grid: Grid) -> Reading[tuple[GsoNetwork | str | None, ...]]:
    """Return an entry for each row of the range: its network, the reason why it is unread, or None.

    A row that is blank, or is the header, a title or a total, has None.
    """
    reading = read_networks(name, grid) if grid.lines else Reading([])
    entries = {network.row: network.for_screening() for network in reading.value}
    # A very tall range, such as whole columns, gets results only down to its last network.
    height = max([*entries, grid.height if grid.height <= MAX_NETWORKS else 1])
    return Reading(tuple(entries.get(row) for row in range(1, height + 1)), reading.messages)


def _networks(table: ParsedTable) -> list[ListedNetwork]:
    """Return the networks of a table, and add notes on their number and on any unread rows.

    A table with no records gives an empty list. One with records, but with neither a header nor a
    column of longitudes, is refused.
    """
    if not table.layout.headers and table.layout.records and not table.has(LONGITUDE):
        raise WrongKind(
            f"{table.name} has no longitude: give rows of name, administration and longitude, or "
            "add a header."
        )
    if not table.places:
        return []
    _leave_out_non_gso(table)
    longitudes = table.numbers_or_faults(LONGITUDE, optional=False)
    optional = [_optional_numbers(table, column) for column in (_FREQUENCY, _DIAMETER, _NOISE)]
    numbers = zip(longitudes, *optional, strict=True)
    patterns = [None if _is_no_value(cell) else cell for cell in _cells_or_blanks(table, _PATTERN)]
    names, administrations = _names(table), _cells_or_blanks(table, _ADMINISTRATION)
    networks = list(
        map(ListedNetwork, table.row_numbers, names, administrations, numbers, patterns)
    )
    _warn_of_shifted_columns(table, networks)
    _warn_of_unused_link_columns(table)
    positions = {longitude for longitude in longitudes if isinstance(longitude, float)}
    verb = "is" if len(networks) == 1 else "are"
    count, position_count = counted(len(networks), "network"), counted(len(positions), "longitude")
    table.note(f"there {verb} {count} at {position_count}.")
    if unread := [str(network.row) for network in networks if network.fault]:
        table.note(f"these rows could not be read, and were not assessed: {short_list(unread)}.")
    return networks


def _warn_of_shifted_columns(table: ParsedTable, networks: list[ListedNetwork]) -> None:
    """Warn if a list with no header seems to have its longitudes in another column than the third.

    The signs are numbers in place of the administrations, or no longitude in any of several rows.
    """
    if table.layout.headers:
        return
    has_numbers_in_second = any(is_meant_as_number(network.administration) for network in networks)
    has_longitude = any(isinstance(network.numbers[0], float) for network in networks)
    if has_numbers_in_second or (len(networks) > 1 and not has_longitude):
        table.warn(
            "there is no header, so the columns were taken as name, administration and longitude. "
            "For another order, add a header."
        )


def _warn_of_unused_link_columns(table: ParsedTable) -> None:
    """Warn of an unused column of text that describes the link or the antenna of a network."""
    if table.layout.schema:
        return
    for column in table.spare_columns():
        texts = {cell for cell in column.cells[:_ROWS_EXAMINED] if isinstance(cell, str)}
        if not table.has(_FREQUENCY) and any(map(_BAND.search, texts)):
            advice = 'Give each band in a column "Frequency (GHz)".'
        elif not table.has(_PATTERN) and any(
            find_choice(text, STATION_PATTERN_NAMES) for text in texts
        ):
            advice = 'If it gives the antenna, head it "Pattern".'
        elif not table.has(_DIAMETER) and any(map(_SIZE.search, texts)):
            advice = 'Give each antenna in a column "Diameter (m)".'
        elif texts and any(map(_UPLINK.search, {column.header, *texts})):
            advice = "Every row was assessed as a downlink: remove any uplink."
        else:
            continue
        table.warn_unused(f"{table.title(column.position)} was ignored. {advice}")
        table.use(column)  # It has now been reported.


def _leave_out_non_gso(table: ParsedTable) -> None:
    """Drop the rows whose longitude reads "N-GSO", as the Space Network List has it."""
    is_gso = [not _NOT_GSO.fullmatch(str(cell)) for cell in table.peek(LONGITUDE)]
    if not all(is_gso):
        table.note(f"the non-GSO rows ({is_gso.count(False)}) were ignored.")
        table.keep_records(is_gso)


def _optional_numbers(table: ParsedTable, column: Column) -> list[float | Refusal | None]:
    """Read a column in which a blank, or a text such as "n/a", stands for the usual value."""
    if not table.has(column):
        return [None] * len(table.places)
    numbers = table.numbers_or_faults(column, optional=True)
    return [
        None if _is_no_value(cell) else number
        for cell, number in zip(table.cells(column), numbers, strict=True)
    ]


def _is_no_value(cell: Cell) -> bool:
    """Tell whether a cell is a text such as "n/a" or a dash, which stands for a blank."""
    return isinstance(cell, str) and cell.casefold() in _NO_VALUE


def _cells_or_blanks(table: ParsedTable, column: Column) -> list[Cell]:
    """Return the cells of a column, or a blank for each record if the table lacks the column."""
    return table.cells(column) if table.has(column) else [None] * len(table.places)


def _names(table: ParsedTable) -> list[Cell]:
    """Return the names, from their column or else from the first column of labels that is text."""
    if not table.has(_NAME):
        for column in table.spare_columns():
            if column.may_be_label and not all(map(is_meant_as_number, filled(column.cells))):
                table.use(column)
                return column.cells
    return _cells_or_blanks(table, _NAME)
