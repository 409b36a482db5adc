"""A list of GSO networks, in any order of columns."""

import functools
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from orbstat_xl.itu import quantities
from orbstat_xl.itu.s1713.annex2 import NOISE_TEMPERATURE
from orbstat_xl.sheet.reading.cells import Cell
from orbstat_xl.sheet.reading.fields import hemisphere_letter, is_index
from orbstat_xl.sheet.reading.grid import Grid, Reading
from orbstat_xl.sheet.reading.headers import LABEL, Column, read_header
from orbstat_xl.sheet.reading.layout import Form, filled
from orbstat_xl.sheet.reading.numbers import is_data
from orbstat_xl.sheet.reading.spellings import words
from orbstat_xl.sheet.reading.tables import Spare, Table, read_table

LONGITUDE = Column("longitude", quantities.LONGITUDE, "longitude", "long_nom")
_FIGURES = (
    Column("frequency", quantities.FREQUENCY, "frequency", "f", "centre"),
    Column("diameter", quantities.DIAMETER, "diameter", "D"),
    Column("noise temperature", NOISE_TEMPERATURE, "noise", "T"),
)
_ANTENNA = Column("antenna", None, "antenna")
_FORM = Form((LONGITUDE,), (*_FIGURES, _ANTENNA))
_NO_VALUE = {"n/a", "n.a.", "null", "-", "–"}
# To the reader of tables, both the name and the administration are labels.
_ADMINISTRATION = re.compile(
    r"adm|countr|symbol|pays|pa[ií]s|админ|стран|主管|国家|إدارة|بلد", re.I
)


def read_networks(name: str, grid: Grid) -> Reading[list[tuple[Any, ...]]]:
    """Rows of name, administration, longitude, frequency, diameter, noise temperature, antenna."""
    top, header = next(line for line in grid.lines if LONGITUDE in _FORM.named(line[1]))
    columns = [read_header(str(cell or ""), _FORM.columns) for cell in header]
    free = {at for at, x in enumerate(columns) if x is None or x.column is LABEL}

    last = grid.lines[-1]
    totals = last[0] if words(str(filled(last[1])[0])) == {"total"} else None

    def neutral(number: int, cells: tuple[Cell, ...]) -> Iterator[Cell]:
        """A network's name or link may read like a header or a note, so the reader sees none."""
        figures = (cell for at, cell in enumerate(cells) if at not in free)
        is_record = top < number != totals and any(map(is_data, figures))
        for at, cell in enumerate(cells):
            is_text = is_record and at in free and isinstance(cell, str) and not _is_figure(cell)
            yield None if str(cell).lower() in _NO_VALUE else "text" if is_text else cell

    rows = ((number, tuple(neutral(number, cells))) for number, cells in grid.lines)
    lines = tuple(line for line in rows if filled(line[1]))
    build = functools.partial(_networks, dict(grid.lines))
    return read_table(name, Grid(lines, grid.height), [_FORM], build)


def _is_figure(text: str) -> bool:
    """Whether it may be a piece of the longitude: its minutes, or its hemisphere."""
    return text.isdecimal() or hemisphere_letter(text) in ("E", "W")


def _networks(given: Mapping[int, tuple[Cell, ...]], table: Table) -> list[tuple[Any, ...]]:
    rows = [given[table.layout.records[at][0]] for at in table.indices]
    blank = [None] * len(rows)

    def text(role: str, fits: Callable[[Spare], object]) -> Sequence[Cell]:
        fitting = [*filter(fits, table.spare())]
        if not fitting:
            table.note(f"no column gives the {role}.")
            return blank
        best = min(fitting, key=lambda x: (is_index(tuple(x.cells)), "name" not in words(x.header)))
        table.use(best)
        return [row[best.position] for row in rows]

    names = text("name", lambda x: x.may_label and not _ADMINISTRATION.search(x.header))
    administrations = text("administration", lambda x: _ADMINISTRATION.search(x.header))
    figures = (
        [None if np.isnan(x) else x for x in table.numbers(column, np.nan).tolist()]
        if table.has(column)
        else blank
        for column in _FIGURES
    )
    antennas = table.cells(_ANTENNA) if table.has(_ANTENNA) else blank
    longitudes = table.numbers(LONGITUDE).tolist()
    return list(zip(names, administrations, longitudes, *figures, antennas, strict=True))
