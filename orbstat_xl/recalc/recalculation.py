"""A recalculated workbook: its values, its problems, and copies that carry the new values."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import NamedTuple

from orbstat_xl.errors import CommandError
from orbstat_xl.recalc.calculation import Calculation, Progress
from orbstat_xl.recalc.engine import started
from orbstat_xl.recalc.evidence import Evidence
from orbstat_xl.recalc.inputs import Setting, locate, locate_one, read_settings
from orbstat_xl.recalc.model import Model
from orbstat_xl.recalc.typed import in_english
from orbstat_xl.recalc.verdicts import error_in, known_faults, sentence, withheld
from orbstat_xl.sheet.registry import FUNCTIONS
from orbstat_xl.xlsx.package import Package, without_elements
from orbstat_xl.xlsx.references import LAST_COLUMN, Area, Place, address
from orbstat_xl.xlsx.relinking import hiding_names, plain_parts
from orbstat_xl.xlsx.renames import corrected
from orbstat_xl.xlsx.sheet_xml import Rows, Value
from orbstat_xl.xlsx.spelling import rewrite_part
from orbstat_xl.xlsx.workbook import Formula, Workbook, Worksheet, read_workbook

_MOST_PRINTED = 1_000_000


class Problem(NamedTuple):
    """A formula that gives an error, could not be calculated, or differs from its saved result."""

    sheet: str
    cell: str
    reason: str

    def __str__(self) -> str:
        return f"{self.sheet}!{self.cell}: {self.reason}"


class Recalculation:
    """The outcome of calculating every formula afresh."""

    def __init__(
        self,
        package: Package,
        book: Workbook,
        progress: Progress | None,
        settings: Iterable[tuple[str, Setting]] = (),
        engine: str = "formulon",
        ignore_saved: bool = False,
    ) -> None:
        self.book, self._package = book, package
        self.settings = read_settings(book, settings)
        """The inputs that were changed, with their new values."""
        with started(engine) as running:
            self._model = model = Model(book, running)
            done = Calculation(model, self.settings, progress)
            evidence = Evidence(done, self.settings, not ignore_saved)
            self._withheld = withheld(done, evidence)
        self._values = done.values
        self.has_disputes = bool(evidence.disputes)
        """Whether the engine disagrees with a result that the file was saved with."""
        self.renamed = hiding_names(package)
        """The defined names that hid a function, each with the name that a copy gives it."""
        self.results: dict[str, dict[Place, Value]] = {name: {} for name in book.stored}
        """By sheet: each cell that a formula fills. None where it could not be calculated."""
        self.problems: list[Problem] = []
        for key, tree in model.trees.items():
            reason, keeps_saved = self._withheld.get(key) or (error_in(done, key), False)
            for cell in model.filled_by(key).cells():
                if key in self._withheld:
                    self._values[cell] = evidence.saved.get(cell) if keeps_saved else None
                self.results[key[0]][cell[1]] = self._values[cell]
            # A formula that asks for NA() means it: charts leave such a point out.
            if reason and not (reason.startswith("#N/A") and tree.uses("NA")):
                self.problems.append(Problem(key[0], address(key[1]), reason))

    def value(self, name: str) -> Value:
        """What a cell holds, be it an input or a result. Give "Sheet!A1" or a defined name."""
        return self._values.get(locate_one(self.book, name))

    def rows(self, name: str) -> Rows:
        """The same for a range. A blank cell is None."""
        return self._values.rows(locate(self.book, name))

    def names(self) -> dict[str, Value]:
        """The value of each defined name that stands for one cell."""
        found = {}
        for (scope, lower), (name, definition) in self.book.names.items():
            cells = self.book.reference(definition)
            if cells and cells.area.size == 1 and not lower.startswith("_xlnm."):
                is_shared = scope and sum(other == lower for _, other in self.book.names) > 1
                full = f"{self.book.sheets[scope].name}!{name}" if is_shared else name
                found[full] = self._values.get(cells.corner)
        return found

    def save(self, path: Path, overwrite: bool = False, values_only: bool = False) -> None:
        """Write a copy with fresh cached values. `values_only` drops the formulas that call us."""
        package, model = self._package, self._model
        ours = [key for key, tree in model.trees.items() if values_only and tree.calls_us]
        if missing := [key for key in ours if key in self._withheld]:
            raise CommandError(
                f"{missing[0][0]}!{address(missing[0][1])} could not be calculated, so it has no "
                "value to keep: mend the problems listed, or paste the values in Excel or Calc."
            )
        frozen = {*self.settings, *(cell for key in ours for cell in model.filled_by(key).cells())}
        changed = {}
        for name, (part, xml) in self.book.stored.items():
            places = {place for sheet, place in frozen if sheet == name}
            if values := self.results[name] | {at: self._values[name, at] for at in places}:
                changed[part] = xml.with_values(values, places)
        dropped = []
        if ours:
            calls = rf"(?i)\b({'|'.join(FUNCTIONS)})\("
            for part, _ in self.book.stored.values():
                for table in package.linked(part, "table"):
                    changed[table] = without_elements(
                        package.parts[table], "calculatedColumnFormula", calls
                    )
            # Excel calls a file corrupt if this list names a cell that has no formula.
            dropped = package.linked(package.book, "calcChain")
        if ours or self.renamed:
            changed, unlinked, _ = plain_parts(package, changed)
            dropped += unlinked
        package.save(path, overwrite, changed, dropped)


def recalculate(
    path: Path,
    progress: Progress | None = None,
    *,
    settings: Mapping[str, Setting] | Iterable[tuple[str, Setting]] = (),
    engine: str = "formulon",
    ignore_saved: bool = False,
) -> Recalculation:
    """Calculate a workbook, with the inputs in `settings` changed. Its macros are never run."""
    package = Package(path)
    with package.reading():
        for name, content in package.parts.items():
            package.parts[name] = rewrite_part(name, content, lambda x: corrected(x, FUNCTIONS))
        book = read_workbook(package)
    pairs = settings.items() if isinstance(settings, Mapping) else settings
    return Recalculation(package, book, progress, pairs, engine, ignore_saved)


def evaluate(formula: str) -> tuple[Rows, str]:
    """One formula's value as rows, and the reason for its first error, if it has one."""
    text, key = in_english(formula), ("Formula", (1, 1000))  # clear of the cells that it may read

    def calculated(shape: tuple[int, int]) -> Calculation:
        sheet = Worksheet(key[0], formulas={key[1]: Formula(text, Area.at(key[1], shape), "array")})
        model = Model(Workbook({"formula": sheet}), engine)
        return Calculation(model, {})

    with started("formulon") as engine:
        done = calculated((1, 1))
        height, width = done.shapes[key]
        if height * width > _MOST_PRINTED or key[1][1] + width > LAST_COLUMN:
            raise CommandError(f"The result has {height} × {width} values: ask for fewer.")
        if height * width > 1:
            done = calculated((height, width))
        why = done.obstacles.get(key) or dict(known_faults(done)).get(key)
    if why:
        raise CommandError(f"The formula cannot be calculated: {sentence(why)}")
    rows = done.values.rows(done.model.filled_by(key))
    return rows, error_in(done, key)
