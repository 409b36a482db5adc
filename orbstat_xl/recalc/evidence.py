"""Holding the engine to the results that a spreadsheet program saved in the file.

Nothing marks an input that a script has changed. But a script library either drops the saved
results, or asks for a full calculation on loading; and a spreadsheet program does neither.
"""

import math
from collections.abc import Mapping

from orbstat_xl.recalc.calculation import Calculation
from orbstat_xl.recalc.tree import RANDOM
from orbstat_xl.xlsx.references import Area, Key, Reference
from orbstat_xl.xlsx.sheet_xml import Value

_VOLATILE = (*RANDOM, "NOW", "TODAY")
_TOLERANCE = 1e-9
_ROUNDING = 1e-13  # Calc saves 15 digits, and a difference of two such numbers shows it


def _agree(saved: Value, found: Value, noise: float = 0.0) -> bool:
    if isinstance(saved, float) and isinstance(found, float):
        return math.isclose(saved, found, rel_tol=_TOLERANCE, abs_tol=noise)
    return type(saved) is type(found) and saved == found


class Evidence:
    """What the saved results say about a calculation."""

    def __init__(self, done: Calculation, settings: Mapping[Key, Value], trusted: bool) -> None:
        self._model = model = done.model
        trusted &= not model.book.settings.get("fullCalcOnLoad")
        self.saved = model.book.saved if trusted else {}
        self.changed: set[Key] = set()
        """The formulas whose saved results no longer apply."""
        self.confirmed: set[Key] = set()
        """The formulas that have come out as they were saved, from the same inputs."""
        self.disputes: dict[Key, tuple[Key, Value]] = {}
        """For each formula that the engine gets wrong: one of its cells, and the engine's value."""
        if not self.saved:
            return
        unsaved = model.graph.reach(model.formulas.keys() - self.saved.keys())
        edited = model.graph.readers(Reference(sheet, Area.at(at)) for sheet, at in settings)
        self.changed = unsaved | model.graph.reach(edited)
        same = {key for key in model.formulas if not self._difference(key, done)}
        self.confirmed = same - self.changed
        if suspects := model.formulas.keys() - self.confirmed - unsaved:
            self._audit(suspects, done)

    def _audit(self, suspects: set[Key], done: Calculation) -> None:
        """Calculate from the saved inputs, and from the saved results of what the engine is not
        to answer for: our own functions, chance, the clock, and what it cannot calculate."""
        model = self._model
        taken = {key for key, tree in model.trees.items() if tree.calls or tree.uses(*_VOLATILE)}
        rounded = model.graph.reach(taken)
        taken |= done.obstacles.keys()
        cells = (cell for key in taken for cell in model.filled_by(key).cells())
        audit = Calculation(model, {cell: self.saved.get(cell) for cell in cells})
        for key in suspects:
            if (cell := self._difference(key, audit)) and key in rounded:
                inputs = map(audit.values.get, audit.values.within(model.graph.reads[key]))
                largest = max((abs(x) for x in inputs if isinstance(x, float)), default=0.0)
                cell = self._difference(key, audit, _ROUNDING * largest)
            if cell:
                self.disputes[key] = cell, audit.values[cell]

    def _difference(self, key: Key, done: Calculation, noise: float = 0.0) -> Key | None:
        """The first cell of a formula that is not as it was saved."""
        cells = (cell for cell in self._model.filled_by(key).cells() if cell in self.saved)
        return next((x for x in cells if not _agree(self.saved[x], done.values[x], noise)), None)
