"""A table's cells as numbers and labels, in the declared order of its columns."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from orbstat_xl.errors import WrongKind
from orbstat_xl.geometry.arrays import Floats
from orbstat_xl.sheet.reading.cells import quote
from orbstat_xl.sheet.reading.layout import Column, Record
from orbstat_xl.sheet.reading.numbers import to_number


class TableData(NamedTuple):
    """A table's content."""

    numbers: Floats
    labels: list[str]
    places: list[str]
    lines: list[int]


def table_data(name: str, columns: Sequence[Column], records: Sequence[Record]) -> TableData:
    """The records, converted."""
    numbers, labels = [], []
    for record in records:
        for column, cell in zip(columns, record.cells, strict=True):
            own = f"The {column.name} in {record.place} of {name}"
            if cell is None:
                raise WrongKind(f"{own} is blank: fill it in, or clear the rest of that entry.")
            if column.quantity is not None:
                numbers.append(to_number(own, cell, column.quantity))
            else:
                labels.append(cell if isinstance(cell, str) else quote(cell))
    return TableData(
        np.reshape(numbers, (len(records), -1)),
        labels,
        [record.place for record in records],
        [record.line for record in records],
    )
