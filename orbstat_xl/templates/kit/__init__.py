"""The parts that every template is made of: pages, steps, tables and charts, in one style.

A `Book` holds sheets. Its first sheet is a `Page`, which has the inputs, their status, the answers
and the verdicts. Formulas are built as text. "Formula text" is an expression with no leading "=",
which can go into a larger formula. A "working cell" is a cell of the hidden sheet Chart data.
"""

from orbstat_xl.templates.kit.book import Book
from orbstat_xl.templates.kit.charts import (
    Axis,
    Curve,
    Look,
    add_chart,
    curves_of,
    level_line,
    mark,
)
from orbstat_xl.templates.kit.formulas import call, computed, optional, orb_check, quoted, sentence
from orbstat_xl.templates.kit.layout import Side
from orbstat_xl.templates.kit.page import Page
from orbstat_xl.templates.kit.paste import PasteSheet
from orbstat_xl.templates.kit.sheet import Sheet
from orbstat_xl.templates.kit.status import AfterSearch, Status
from orbstat_xl.templates.kit.steps import Steps
from orbstat_xl.templates.kit.tables import Field, Table
from orbstat_xl.templates.kit.verdict import Verdict
from orbstat_xl.templates.kit.world import fixed_track, outline, track, world_map

__all__ = [
    "AfterSearch",
    "Axis",
    "Book",
    "Curve",
    "Field",
    "Look",
    "Page",
    "PasteSheet",
    "Sheet",
    "Side",
    "Status",
    "Steps",
    "Table",
    "Verdict",
    "add_chart",
    "call",
    "computed",
    "curves_of",
    "fixed_track",
    "level_line",
    "mark",
    "optional",
    "orb_check",
    "outline",
    "quoted",
    "sentence",
    "track",
    "world_map",
]
