"""Building the templates. Every module here that has a `NAME` and a `build()` is one."""

import importlib
import pkgutil
import tempfile
from collections.abc import Callable
from pathlib import Path

from orbstat_xl import templates
from orbstat_xl.progress import Progress, counting_formulas, no_progress
from orbstat_xl.recalc import Recalculation, recalculate
from orbstat_xl.templates.kit import Book


def builders() -> dict[str, Callable[[], Book]]:
    """Each template's name, with the function that lays it out."""
    modules = (
        importlib.import_module(f"{templates.__name__}.{module.name}")
        for module in pkgutil.iter_modules(templates.__path__)
    )
    return {module.NAME: module.build for module in modules if hasattr(module, "NAME")}


def calculated(book: Book, progress: Progress = no_progress) -> Recalculation:
    """A workbook with every formula worked out, ready to be read or saved."""
    with tempfile.TemporaryDirectory() as folder:
        draft = Path(folder) / "draft.xlsx"
        draft.write_bytes(book.to_bytes())
        return recalculate(draft, counting_formulas(progress))


def write(name: str, target: Path) -> None:
    """Build a template, calculate it, and save it with its cached values."""
    done = calculated(builders()[name]())
    if done.problems:
        raise ValueError(f"{name} would ship with errors: {done.problems[:5]}")
    done.save(target, overwrite=True)
