"""Finding how many satellites each row of a list stands for."""

import collections
import itertools
import re

import numpy as np

from orbstat_xl.errors import WrongKind
from orbstat_xl.geometry.arrays import Floats, Ints
from orbstat_xl.sheet.reading import orbit_columns as columns
from orbstat_xl.sheet.reading.cells import as_text, quote
from orbstat_xl.sheet.reading.formats import sns
from orbstat_xl.sheet.reading.numbers import rough_number
from orbstat_xl.sheet.reading.orbits.elements import ANOMALY
from orbstat_xl.sheet.reading.spellings import words
from orbstat_xl.sheet.reading.table.assignment import SAMPLE_ROWS, is_index
from orbstat_xl.sheet.reading.table.parsed import ParsedTable

# This matches "5", "5-8", "5 to 8", "5…8" and "Planes 5–8".
_RANGE = re.compile(
    r"\D*(?P<first>\d{1,6})(?: ?(?:[-–—…]|\.\.+|[^\W\d]{1,7} ) ?(?P<last>\d{1,6}))?"
)


def satellites_per_row(table: ParsedTable, rows: Floats) -> Ints | None:
    """Return the number of satellites that each row of elements stands for, or None if not stated.

    A table may list every satellite, and repeat the size of its plane beside each. So if a plane
    has exactly as many rows as its stated count, each of those rows is one satellite.

    The table is refused if a column may hold either counts or labels, or if it numbers its
    satellites but does not have one row for each satellite of a plane.
    """
    _warn_of_ranges(table)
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


def _warn_of_ranges(table: ParsedTable) -> None:
    """Warn of labels such as "1-4" and "5-8", by which one row may stand for several.

    Each range must start where the one above it has ended. So "1-1", "1-2" and "2-1", which
    number a satellite within its plane, give no warning.
    """
    for column in table.spare_columns():
        ranges = [_RANGE.fullmatch(as_text(cell)) for cell in column.cells[:SAMPLE_ROWS]]
        if not all(ranges):
            continue
        ends = [(int(each["first"]), int(each["last"] or each["first"])) for each in ranges if each]
        are_consecutive = all(
            after[0] == before[1] + 1 for before, after in itertools.pairwise(ends)
        )
        if are_consecutive and any(last > first for first, last in ends):
            table.warn_unused(
                f"{table.title(column.position)} has ranges of numbers, but each row was counted "
                "once. Give each plane or satellite its own row."
            )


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
