"""The parts that every template is made of: pages, steps, tables and charts, in one style."""

from orbstat_xl.templates.kit.book import Book, Field, Sheet, Table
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
from orbstat_xl.templates.kit.page import Page, Side, Verdict
from orbstat_xl.templates.kit.paste import PasteSheet
from orbstat_xl.templates.kit.steps import Steps
from orbstat_xl.templates.kit.world import fixed_track, outline, track, world_map

__all__ = [
    "Axis",
    "Book",
    "Curve",
    "Field",
    "Look",
    "Page",
    "PasteSheet",
    "Sheet",
    "Side",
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
