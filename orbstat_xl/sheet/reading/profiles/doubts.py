"""The warnings that the readers of antenna patterns and of pfd masks share."""

import numpy as np

from orbstat_xl.geometry.arrays import Floats
from orbstat_xl.sheet.reading.cells import quote
from orbstat_xl.sheet.reading.grid import filled
from orbstat_xl.sheet.reading.spellings import words
from orbstat_xl.sheet.reading.table.columns import Column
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


def warn_of_other_angle(table: ParsedTable, column: Column, other_word: str) -> None:
    """Warn if a header says only "Angle", and an ignored text names another kind of angle.

    `column` is the angle as which it was read. `other_word` is the meaning, in `spellings.csv`,
    of the other kind: "elevation" for a pattern, or "offaxis" for a mask.
    """
    if not table.has(column) or words(table.header(column).text) - {"angle", "theta", "filler"}:
        return
    if mentions := [text for text in table.ignored_texts() if other_word in words(text)]:
        table.warn_unused(
            f"{quote(mentions[0])} was ignored, and the angle was read as the {column.name}. To "
            "confirm that, say so in its header."
        )
