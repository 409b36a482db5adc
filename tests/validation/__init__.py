"""The published values, and how ours compare. The tests and udf_docs/validation.md both read this.

Each module here covers one Recommendation, with a `TITLE`, an `ABOUT` and `sections()`.
"""

import importlib
import pkgutil
from typing import NamedTuple


class Comparison(NamedTuple):
    """A published value beside ours."""

    case: str
    published: float
    ours: float
    tolerance: float
    """Absolute, or a fraction in a section marked `relative`."""
    independent: float | None = None
    """Where the published value cannot be reached: a separate calculation's, held instead."""
    note: str = ""


class Section(NamedTuple):
    """One table of comparisons, with the explanation of its differences."""

    title: str
    text: str
    rows: list[Comparison]
    format: str = ".3f"
    relative: bool = False


def modules():
    names = (each.name for each in pkgutil.iter_modules(__path__))
    return [importlib.import_module(f"{__name__}.{name}") for name in names]
