"""Finding how many satellites each row of a list stands for."""

import collections

import numpy as np

from orbstat_xl.errors import WrongKind
from orbstat_xl.geometry.arrays import Floats, Ints
from orbstat_xl.sheet.reading import orbit_columns as columns
from orbstat_xl.sheet.reading.cells import quote
from orbstat_xl.sheet.reading.formats import sns
from orbstat_xl.sheet.reading.numbers import rough_number
from orbstat_xl.sheet.reading.orbits.elements import ANOMALY
from orbstat_xl.sheet.reading.spellings import words
from orbstat_xl.sheet.reading.table.assignment import is_index
from orbstat_xl.sheet.reading.table.parsed import ParsedTable


def satellites_per_row(table: ParsedTable, rows: Floats) -> Ints | None:
    """Return the number of satellites that each row of elements stands for, or None if not stated.

    A table may list every satellite, and repeat the size of its plane beside each. So if a plane
    has exactly as many rows as its stated count, each of those rows is one satellite.

    The table is refused if a column may hold either counts or labels, or if it numbers its
    satellites but does not have one row for each satellite of a plane.
    """
    column = columns.SATELLITES_PER_PLANE
    if not table.has(column):
        _refuse_possible_counts(table)
        return None
    header, counts = quote(table.header(column).text), table.numbers(column).astype(int)
    if words(header) == {"satellites"} and len(counts) > 2 and is_index(table.cells(column)):
        raise _count_or_label_error(table, f"column {header}")

    planes = [tuple(row) for row in rows[:, :ANOMALY].tolist()]
    row_count_by_plane = collections.Counter(planes)
    rows_in_plane = np.array([row_count_by_plane[plane] for plane in planes])
    has_anomaly = ~np.isnan(rows[:, ANOMALY])
    is_listed_in_full = (rows_in_plane == counts) & has_anomaly
    is_listed_in_part = has_anomaly & ~is_listed_in_full
    if table.has(sns.SATELLITE_ID) and is_listed_in_part.any():
        row = int(is_listed_in_part.argmax())
        raise WrongKind(
            f"In {table.name}, the plane of {table.places[row]} does not have one row for each of "
            f"its {counts[row]} satellites: list them all."
        )
    if (is_listed_in_full & (counts > 1)).any():
        report = table.note if table.has(sns.SATELLITE_ID) else table.warn
        report(f"some planes have as many rows as their {header}, so each row is one satellite.")
    if ((rows_in_plane > 1) & ~is_listed_in_full).any():
        table.warn(f"some rows share a plane, and each of them was filled with its {header}.")
    return np.where(is_listed_in_full, 1, counts)


def _refuse_possible_counts(table: ParsedTable) -> None:
    """Refuse an unused column of whole numbers that may count the satellites of each row.

    Such a column mentions satellites, or has a header like "Number" and one value in every row.
    """
    if table.layout.schema:
        return
    for column in table.spare_columns():
        header_words = words(column.header)
        numbers = set(map(rough_number, column.cells))
        is_constant = len(numbers) == 1 and numbers != {1} and len(column.cells) > 1
        names_a_group = header_words & {"plane", "shell", "part", "area"}
        is_label = column.may_be_label and header_words and not names_a_group
        may_count = "satellites" in header_words or (is_constant and is_label)
        if may_count and all(number.is_integer() for number in numbers):
            raise _count_or_label_error(table, table.title(column.position))


def _count_or_label_error(table: ParsedTable, title: str) -> WrongKind:
    """Make the error for a column that may either count satellites or only number them."""
    return WrongKind(
        f"In {table.name}, {title} may count the satellites of each row, or only label them: head "
        'it "Satellites per plane", or leave it out of the range.'
    )
