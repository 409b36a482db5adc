"""Running a workbook's formulas on formualizer."""

import contextlib
import datetime
import functools
import math
import signal
import threading
from collections.abc import Callable, Iterator
from typing import Any, TypeAlias

import formualizer as fz
from openpyxl.utils import coordinate_to_tuple, quote_sheetname

from orbstat_xl.errors import CommandError
from orbstat_xl.hosts.embedded.sheet_xml import CellError, Place, Value, address
from orbstat_xl.hosts.embedded.translation import CALL, Obstacle, Translator
from orbstat_xl.hosts.embedded.workbook import Formula, Workbook, Worksheet, split_reference
from orbstat_xl.sheet.calling import call
from orbstat_xl.sheet.reading.cells import Result, error_code
from orbstat_xl.sheet.registry import FUNCTIONS

Key: TypeAlias = tuple[str, Place]
Progress: TypeAlias = Callable[[int, int], None]
"""Told how many formulas are done, and out of how many."""

_KEEP, _PICK = "ORBSTAT.KEEP", "ORBSTAT.PICK"
_CODES = {
    "Null": "#NULL!",
    "Div": "#DIV/0!",
    "Value": "#VALUE!",
    "Ref": "#REF!",
    "Name": "#NAME?",
    "Num": "#NUM!",
    "Na": "#N/A",
}
_KINDS = {code: kind for kind, code in _CODES.items()}
_FAULTS = (fz.ExcelEvaluationError, fz.ParserError, fz.TokenizerError, RuntimeError, ValueError)
_ANY_DATE = datetime.date.min


class Engine:
    """One calculation of a workbook. All the attributes are filled by the time it is made."""

    def __init__(self, book: Workbook, progress: Progress | None = None) -> None:
        self.values: dict[Key, Value] = {}
        """Every cell that a formula fills. None where it could not be calculated."""
        self.reasons: dict[Key, str] = {}
        """Why one of our functions gave an error there."""
        self.obstacles: dict[Key, str] = {}
        """Why a formula could not be calculated at all."""
        self.arrays: dict[Key, list[list[Any]]] = {}
        """The whole result of each formula that gave several values."""
        self.ours: set[Key] = set()
        """The cells whose formulas call our functions."""
        self._progress, self._done = progress, 0
        self._translator = Translator(book, _is_built_in)
        self._formulas: list[tuple[Key, Formula]] = []
        self._native = _new_workbook(book.from_1904)
        for name, action in ((CALL, self._call), (_KEEP, self._keep), (_PICK, self._pick)):
            self._native.register_function(name, action)
        for sheet in book.sheets.values():
            self._load(sheet)
        for sheet in book.sheets.values():
            for place, formula in sheet.formulas.items():
                self._enter(sheet, place, formula)
        self._run()

    def _load(self, sheet: Worksheet) -> None:
        self._native.add_sheet(sheet.name)
        for place, value in sheet.constants.items():
            self._native.set_value(sheet.name, *place, _to_engine(value))
        for name, area, headers, header_row, totals_row in sheet.tables:
            self._native.add_table(
                name, sheet.name, area, headers, header_row=header_row, totals_row=totals_row
            )

    def _enter(self, sheet: Worksheet, place: Place, formula: Formula) -> None:
        """Give the engine a formula, wrapped so that an array comes to us and does not spill."""
        key, index = (sheet.name, place), len(self._formulas)
        self._formulas.append((key, formula))
        places = formula.array.places() if formula.array else [place]
        self.values |= {(sheet.name, each): None for each in places}
        sites = len(self._translator.sites)
        try:
            if formula.obstacle:
                raise Obstacle(formula.obstacle)
            text = self._translator.translate(formula.text, sheet, place)
            fz.parse(f"={text}")
            self._native.set_formula(sheet.name, *place, f"={_KEEP}({index},({text}))")
        except Obstacle as obstacle:
            self._give_up(key, str(obstacle))
        except _FAULTS:
            self._give_up(key, "the engine cannot read it")
        if len(self._translator.sites) > sites:
            self.ours.update((sheet.name, each) for each in places)
        for row, column in places[1:]:
            pick = f"={_PICK}({index},{row - place[0]},{column - place[1]},{address(place)})"
            self._native.set_formula(sheet.name, row, column, pick)

    def _give_up(self, key: Key, why: str) -> None:
        self.obstacles[key] = why
        self._native.set_formula(key[0], *key[1], "=NA()")

    def _run(self) -> None:
        try:
            with _interruptible():
                self._native.evaluate_all()
        except _FAULTS as fault:
            raise CommandError(
                f"The engine cannot calculate this workbook ({fault}): use Excel or Calc for it."
            ) from fault
        found = {key: self._native.get_value(key[0], *key[1]) for key in self.values}
        kinds = {key: value["kind"] for key, value in found.items() if isinstance(value, dict)}
        if circle := [cell_name(key) for key, kind in kinds.items() if kind == "Circ"]:
            raise CommandError(
                f"There is a circular reference among {', '.join(circle[:6])}"
                f"{', …' * (len(circle) > 6)}: make no formula depend on its own result."
            )
        self.values = {key: from_engine(value) for key, value in found.items()}
        for key, kind in kinds.items():
            if kind not in _CODES:
                self.obstacles.setdefault(key, f"the engine gave up on it ({kind})")
        for key in self._dependents(list(self.obstacles)):
            self.values[key] = None

    def _dependents(self, keys: list[Key]) -> set[Key]:
        """These cells and all that depend on them, where IFERROR may have hidden the gap."""
        found = set(keys)
        while keys:
            report = self._native.dependents(
                cell_name(keys.pop()), max_results=10**7, max_work=10**9
            )
            for dependent in report.dependents:
                sheet, cell = split_reference(dependent.cell)
                if (key := (sheet, coordinate_to_tuple(cell))) not in found:
                    found.add(key)
                    keys.append(key)
        return found

    def _call(self, index: float, *given: Any) -> Any:
        site = self._translator.sites[int(index)]
        values = [_each(_to_function, value) for value in given]
        for position, offsets in site.dates.items():
            values[position] = _with_dates(values[position], offsets)
        result: Result = call(FUNCTIONS[site.function], values)

        def convert(value: Any) -> Any:
            code = error_code(value)
            if code is None:
                return value
            self.reasons.setdefault((site.sheet, site.place), value.removeprefix(f"{code} "))
            return _to_engine(CellError(code))

        return _each(convert, result)

    def _keep(self, index: float, result: Any) -> Any:
        key, formula = self._formulas[int(index)]
        rows = result if isinstance(result, list) else [[result]]
        shape = len(rows), len(rows[0])
        if formula.array or shape != (1, 1):
            self.arrays[key] = rows
        if formula.array and formula.spills and shape != formula.array.shape:
            self.obstacles[key] = "its result has changed size, and only Excel can spill it anew"
        elif not formula.array and shape != (1, 1) and key not in self.ours:
            self.obstacles[key] = "it gives several values in one cell"
        self._done += 1
        if self._progress:
            self._progress(self._done, len(self._formulas))
        return _passed_on(rows[0][0])

    def _pick(self, index: float, row: float, column: float, _anchor: Any) -> Any:
        """One cell of an array formula. As in Excel, a single row or column is repeated."""
        rows = self.arrays.get(self._formulas[int(index)][0], [])
        try:
            cells = rows[int(row) if len(rows) != 1 else 0]
            return _passed_on(cells[int(column) if len(cells) != 1 else 0])
        except IndexError:
            return _to_engine(CellError("#N/A"))


def cell_name(key: Key) -> str:
    """A cell as a formula on another sheet would name it."""
    return f"{quote_sheetname(key[0])}!{address(key[1])}"


def from_engine(value: Any) -> Value:
    """A result as a cell holds it. A formula that reads a blank gives 0."""
    if isinstance(value, dict):
        return CellError(_CODES.get(value["kind"], "#VALUE!"))
    if isinstance(value, str | bool):
        return value
    return float(value or 0) if math.isfinite(value or 0) else CellError("#NUM!")


def _to_engine(value: Value) -> Any:
    if isinstance(value, CellError):
        return fz.LiteralValue.error(_KINDS.get(value.code, "Value"), None)
    return value


def _passed_on(value: Any) -> Any:
    if isinstance(value, dict):
        return fz.LiteralValue.error(value["kind"], None)
    return 0.0 if value is None else value


def _to_function(value: Any) -> Any:
    return _CODES.get(value["kind"], "#VALUE!") if isinstance(value, dict) else value


def _each(convert: Callable[[Any], Any], value: Any) -> Any:
    if not isinstance(value, list):
        return convert(value)
    return [[cell if type(cell) is float else convert(cell) for cell in row] for row in value]


def _with_dates(value: Any, offsets: list[Place]) -> Any:
    rows = value if isinstance(value, list) else [[value]]
    for row, column in offsets:
        if row < len(rows) and column < len(rows[row]) and type(rows[row][column]) in (float, int):
            rows[row][column] = _ANY_DATE
    return rows


def _new_workbook(from_1904: bool = False) -> fz.Workbook:
    settings = fz.EvaluationConfig()
    settings.enable_parallel = False
    settings.date_system = "1904" if from_1904 else "1900"
    native = fz.Workbook(config=fz.WorkbookConfig(eval_config=settings, enable_changelog=False))
    native.set_temporal_egress("serial")
    return native


@functools.cache
def _is_built_in(name: str) -> bool:
    """The engine lists no functions, but it answers a call of an unknown one with #NAME?."""
    trial = _new_workbook()
    trial.add_sheet("Trial")
    try:
        trial.set_formula("Trial", 1, 1, f"={name}()")
        return from_engine(trial.evaluate_cell("Trial", 1, 1)) != CellError("#NAME?")
    except TypeError:  # a date or an array, so the function exists
        return True
    except _FAULTS:
        return False


@contextlib.contextmanager
def _interruptible() -> Iterator[None]:
    """Let Ctrl+C end the process. The engine would turn KeyboardInterrupt into one #VALUE!."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    before = signal.signal(signal.SIGINT, signal.SIG_DFL)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, before)
