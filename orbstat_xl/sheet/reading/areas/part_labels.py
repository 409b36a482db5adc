"""Finding the part of an area to which each point belongs, from captions and columns of labels."""

import itertools
import re
from collections.abc import Sequence

from orbstat_xl.geometry.arrays import Floats
from orbstat_xl.sheet.reading.cells import Cell, as_text
from orbstat_xl.sheet.reading.spellings import tokens, words
from orbstat_xl.sheet.reading.table.columns import field_name
from orbstat_xl.sheet.reading.table.parsed import ParsedTable, SpareColumn

MIN_OUTLINE_POINTS = 3
"""An outline with fewer points has no inside."""


def label_of_each_point(table: ParsedTable, points_deg: Floats) -> list[str]:
    """Return the name of each point's part. It is empty if the table names no parts."""
    if table.layout.schema:
        return _labels_of_gis_vertices(table)
    captions = filled_down([table.layout.captions.get(index) for index in table.indices])
    _warn_unless_clear_parts(table, "each line of text between the points", captions, points_deg)
    label_columns = [captions]
    for column in table.spare_columns():
        if column.may_be_label and (labels := _take_part_column(table, column, points_deg)):
            label_columns.append(labels)
    return [" ".join(filter(None, labels)) for labels in zip(*label_columns, strict=True)]


def is_key(text: str, *meanings: str) -> bool:
    """Tell whether a text has only words with these meanings, and perhaps a number: "Part 2"."""
    text_words = [token.word for token in tokens(re.sub(r"[\d.]+", " ", text))]
    has_repeats = len(text_words) > len(set(text_words))
    return bool(text_words) and set(text_words) <= set(meanings) and not has_repeats


def filled_down(cells: Sequence[Cell]) -> list[str]:
    """Return a column of labels as text. A blank cell repeats the label above it."""
    labels = []
    label = ""
    for cell in cells:
        if cell is not None:
            label = as_text(cell)
        labels.append(label)
    return labels


def label_changes(labels: list[str]) -> list[int]:
    """Return the index of each label that differs from the one before it."""
    return [row for row in range(1, len(labels)) if labels[row] != labels[row - 1]]


def split_rows(count: int, starts: set[int]) -> list[slice]:
    """Split the rows from 0 to `count` into slices. A new slice begins at each of `starts`."""
    return [slice(start, stop) for start, stop in itertools.pairwise(sorted({0, count, *starts}))]


def _take_part_column(table: ParsedTable, column: SpareColumn, points_deg: Floats) -> list[str]:
    """Return a column's labels if they name parts, or an empty list if they name single points.

    They name parts if the header says so, or if most of them repeat in consecutive rows.
    """
    labels = filled_down(column.cells)
    header_words = words(column.header) - {"name", "number", "filler"}
    run_lengths = [len(list(run)) for _, run in itertools.groupby(labels)]
    has_blanks = None in column.cells
    repeated_count = sum(length for length in run_lengths if length > 1)
    mostly_repeat = bool(labels[0]) and 2 * repeated_count > len(labels)
    can_form_outlines = not has_blanks or min(run_lengths) >= MIN_OUTLINE_POINTS
    title = table.title(column.position)

    if header_words in ({"part"}, {"area"}) or (mostly_repeat and can_form_outlines):
        if len(run_lengths) > 1 or is_key(labels[0], "part"):
            table.use(column)
        if header_words != {"part"}:
            _warn_unless_clear_parts(table, f"each new value in {title}", labels, points_deg)
        return labels
    has_few_values = 2 * len(set(labels)) <= len(labels)
    if has_few_values and not has_blanks and "point" not in header_words:
        table.warn(f"{title} was taken to label points, and not parts.")
    return []


def _labels_of_gis_vertices(table: ParsedTable) -> list[str]:
    """Return the part of each vertex in a GIS table. Any ring after the first is a hole."""
    columns = {field_name(column.header): column for column in table.spare_columns()}
    labels = [""] * len(table.places)
    if parts := columns.get("vertex_part"):
        table.use(parts)
        labels = [f"part {as_text(cell or '0')}" for cell in parts.cells]
    if rings := columns.get("vertex_part_ring"):
        table.use(rings)
        for row, cell in enumerate(rings.cells):
            ring_number = as_text(cell or "0")
            if ring_number != "0":
                labels[row] = f"{labels[row]} hole {ring_number}".strip()
    return labels


def _warn_unless_clear_parts(
    table: ParsedTable, source: str, labels: list[str], points_deg: Floats
) -> None:
    """Warn that labels split the points, unless they read like "Part 2" or each part is closed.

    `source` says where the labels come from, for the warning.
    """
    parts = split_rows(len(labels), set(label_changes(labels)))
    are_keys = all(is_key(label, "part", "hole", "track") for label in set(labels) - {""})
    are_closed = all((points_deg[part.start] == points_deg[part.stop - 1]).all() for part in parts)
    if len(parts) > 1 and not are_keys and not are_closed:
        table.warn(
            f"{source} starts a new part, so there are {len(parts)}. To confirm that, name the "
            'parts in a column "Part". For one outline, remove those texts.'
        )
