"""Noticing that one table holds several patterns or masks, which a column of labels separates."""

import numpy as np

from orbstat_xl.geometry.arrays import Floats
from orbstat_xl.sheet.reading.grid import filled
from orbstat_xl.sheet.reading.table.parsed import ParsedTable


def warn_of_mixed_curves(table: ParsedTable, angles_deg: Floats) -> None:
    """Warn if the angles are not in order, and an unused column divides the rows into groups.

    Such a table may list a transmit pattern and then a receive pattern, for example. All its rows
    are sorted into one curve, which would then jump between the two.
    """
    steps_deg = np.diff(angles_deg)
    if (steps_deg >= 0).all() or (steps_deg <= 0).all():
        return
    for column in table.spare_columns():
        label_count = len(set(filled(column.cells)))
        if 1 < label_count <= len(column.cells) / 2:
            table.warn_unused(
                f"{table.title(column.position)} was ignored, and all the rows were sorted into "
                "one curve. If it separates several curves, keep the rows of only one."
            )
