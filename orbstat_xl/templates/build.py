"""Finding the templates, and building, calculating and saving them."""

import importlib
import pkgutil
import tempfile
from collections.abc import Callable
from pathlib import Path

from orbstat_xl import templates
from orbstat_xl.progress import Progress, counting_formulas, no_progress
from orbstat_xl.recalc import Recalculation, recalculate
from orbstat_xl.recalc.report import doubt_lines
from orbstat_xl.templates.kit import Book


def builders() -> dict[str, Callable[[], Book]]:
    """Return each template's name, with the function that lays it out.

    A template is any module or folder of this package that has a `NAME` and a function `build`.
    """
    modules = (
        importlib.import_module(f"{templates.__name__}.{module.name}")
        for module in pkgutil.iter_modules(templates.__path__)
    )
    return {module.NAME: module.build for module in modules if hasattr(module, "NAME")}


def calculated(book: Book, progress: Progress = no_progress) -> Recalculation:
    """Calculate every formula of a workbook, and return the results, which can be read or saved."""
    with tempfile.TemporaryDirectory() as folder:
        draft = Path(folder) / "draft.xlsx"
        draft.write_bytes(book.to_bytes())
        return recalculate(draft, counting_formulas(progress))


def write(name: str, target: Path) -> None:
    """Build the named template, calculate it, and save it with its results.

    Raises ValueError if a formula gives an error that the template does not expect, or uses a
    function in a way for which the built-in engine is not verified.
    """
    results = calculated(builders()[name]())
    if doubts := [*results.problems, *results.unchecked]:
        heading = f"{name} would ship with errors or with unchecked values:"
        raise ValueError("\n".join(doubt_lines(heading, doubts)))
    results.save(target, overwrite=True)
