"""A recalculated workbook: its values, its problems, and copies of it that hold the new values."""

import functools
import os
import reprlib
from collections import Counter
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import NamedTuple

from orbstat_xl.api import public
from orbstat_xl.errors import CommandError, WrongKind
from orbstat_xl.recalc.calculation import FormulaProgress, calculate
from orbstat_xl.recalc.diagnosis import explain_error, rejected_results
from orbstat_xl.recalc.engine import start_engine
from orbstat_xl.recalc.inputs import InputValue, find_cell, find_range, read_new_inputs
from orbstat_xl.recalc.model import FormulaModel
from orbstat_xl.recalc.saved_value_check import SavedValueCheck
from orbstat_xl.recalc.saving import WorkbookCopy
from orbstat_xl.recalc.state import CalculationState
from orbstat_xl.recalc.unchecked import unchecked_formulas
from orbstat_xl.sheet.registry import FUNCTIONS
from orbstat_xl.xlsx.cell_values import CellValue, ValueRows
from orbstat_xl.xlsx.package import Package
from orbstat_xl.xlsx.references import CellKey, RowColumn, address
from orbstat_xl.xlsx.relinking import names_hiding_functions
from orbstat_xl.xlsx.renames import corrected
from orbstat_xl.xlsx.spelling import rewrite_part
from orbstat_xl.xlsx.workbook import Workbook, read_workbook

_BUILT_IN_NAME_PREFIX = "_xlnm."
"""It begins the defined names that Excel makes for itself, such as the print area."""


class Problem(NamedTuple):
    """A formula whose result the user must look at, with the reason.

    The formula gives an error, could not be calculated, differs from its saved result, or is
    unchecked.

    Attributes
    ----------
    sheet
        The name of the formula's sheet.
    cell
        The address of its first cell, such as "B5".
    reason
        What is wrong, in one or two sentences.
    """

    sheet: str
    cell: str
    reason: str

    def __str__(self) -> str:
        return f"{self.sheet}!{self.cell}: {self.reason}"


class Recalculation:
    """The result of calculating every formula of a workbook. Get one from `recalculate`.

    Parameters
    ----------
    package, book
        The parts of the workbook's file, and the content that was read from them.
    progress, settings, engine, ignore_saved
        As for `recalculate`, with `settings` as pairs of a name and a value.

    Attributes
    ----------
    problems
        A `Problem` for each formula that gives an error, could not be calculated, or differs from
        its saved result. The list is empty if all is well.
    unchecked
        A `Problem` for each formula that was calculated, but whose result may differ from Excel's.
        It uses a function in a way for which the built-in engine is not verified, or depends on
        such a formula, and no result saved in the file confirms it.
    results
        For each sheet's name, the value of each cell that a formula fills, by (row, column). The
        value is None if the formula could not be calculated.
    settings
        The new value of each input that was changed, by (sheet, (row, column)).
    has_disputes
        Whether the engine disagrees with any result that the file was saved with.
    renamed
        The defined names that hid one of our functions, each with its new name in a saved copy.
    """

    def __init__(
        self,
        package: Package,
        book: Workbook,
        progress: FormulaProgress | None,
        settings: Iterable[tuple[str, InputValue]] = (),
        engine: str = "formulon",
        ignore_saved: bool = False,
    ) -> None:
        self.book, self._package = book, package
        self.settings = read_new_inputs(book, settings)
        with start_engine(engine) as running_engine:
            self._model = FormulaModel(book, running_engine)
            state = calculate(self._model, self.settings, progress)
            check = SavedValueCheck(state, self.settings, ignore_saved)
            self._rejected = rejected_results(state, check)
            unchecked = unchecked_formulas(state, settled=check.confirmed | self._rejected.keys())
        self.unchecked = [
            Problem(sheet, address(position), reason)
            for (sheet, position), reason in unchecked.items()
        ]
        self.has_disputes = bool(check.disputes)
        self._is_as_saved = not self.settings and check.confirmed == self._model.formulas.keys()
        self.renamed = names_hiding_functions(package)
        self.problems = self._find_problems(state)

        self._values = state.values
        for formula, rejection in self._rejected.items():
            for cell in self._model.result_cells(formula):
                self._values[cell] = check.saved.get(cell) if rejection.keeps_saved_value else None
        self.results: dict[str, dict[RowColumn, CellValue]] = {
            sheet: {} for sheet in book.stored_sheets
        }
        for formula in self._model.formulas:
            for sheet, position in self._model.result_cells(formula):
                self.results[sheet][position] = self._values[sheet, position]

    @public
    def value(self, name: str) -> CellValue:
        """Return the value of one cell, which may be an input or a result.

        Parameters
        ----------
        name
            A defined name, or an address such as "Sheet!A1".

        Returns
        -------
        float, str, bool, CellError or None
            The value. None is a blank cell, or a formula that could not be calculated.

        Raises
        ------
        CommandError
            If the workbook has no such cell, or the name stands for several cells.
        """
        return self._values.get(find_cell(self.book, name))

    @public
    def rows(self, name: str) -> ValueRows:
        """Return the values of a range.

        Parameters
        ----------
        name
            A defined name, or an address such as "Sheet!A1:B9".

        Returns
        -------
        list of list
            The values, row by row. None is a blank cell, or a formula that could not be calculated.

        Raises
        ------
        CommandError
            If the workbook has no such range.
        """
        return self._values.rows(find_range(self.book, name))

    def names(self) -> dict[str, CellValue]:
        """Return the value of each defined name that stands for one cell.

        Returns
        -------
        dict
            The values by name. A sheet's own name is written as "Sheet!name" if it is not unique.
        """
        uses_of_name = Counter(lower_name for _, lower_name in self.book.names)
        values = {}
        for (scope, lower_name), (name, definition) in self.book.names.items():
            cells = self.book.reference(definition)
            if cells and cells.block.size == 1 and not lower_name.startswith(_BUILT_IN_NAME_PREFIX):
                needs_sheet = scope and uses_of_name[lower_name] > 1
                full_name = f"{self.book.sheet(scope).name}!{name}" if needs_sheet else name
                values[full_name] = self._values.get(cells.first_cell)
        return values

    @public
    def doubts_about(self, name: str) -> list[Problem]:
        """Return the problems and the unchecked cells on which the values of a range depend.

        Parameters
        ----------
        name
            A defined name, or an address such as "Sheet!A1:B9".

        Returns
        -------
        list of Problem
            The entries of `problems` and `unchecked` for the formulas in the range, and for those
            that they read, directly or through other formulas.

        Raises
        ------
        CommandError
            If the workbook has no such range.
        """
        formulas = self._model.graph.formulas_behind(find_range(self.book, name))
        cells = {(sheet, address(position)) for sheet, position in formulas}
        doubts = (*self.problems, *self.unchecked)
        return [doubt for doubt in doubts if (doubt.sheet, doubt.cell) in cells]

    @public
    def save(
        self, path: str | os.PathLike[str], overwrite: bool = False, values_only: bool = False
    ) -> None:
        """Write a copy of the workbook that holds the new inputs and results.

        Each chart gets its points too, so that it shows in Excel's Protected View. If any result is
        unchecked, the copy asks Excel to calculate everything when it is opened.

        Parameters
        ----------
        path
            The file to write. It must end as the original does, with .xlsx or .xlsm.
        overwrite
            Whether to replace the file if it exists.
        values_only
            Whether each formula that calls our functions is replaced by its value, so that the
            copy does not need the add-in.

        Raises
        ------
        CommandError
            If the file cannot be written, or a formula that must be replaced has no value.
        """
        replaced_cells = self._cells_needing_addin() if values_only else set()
        copy = WorkbookCopy(self._package, self.book)
        copy.set_values(self._values, constants=replaced_cells | self.settings.keys())
        copy.set_chart_points(self._values, have_changed=not self._is_as_saved)
        if replaced_cells:
            copy.remove_traces_of_addin_formulas()
        if replaced_cells or self.renamed:
            copy.relink()
        if self.unchecked:
            copy.request_full_calculation()
        copy.write(Path(path), overwrite)

    def _find_problems(self, state: CalculationState) -> list[Problem]:
        """Return a problem for each formula whose result is rejected, or is an unintended error."""
        problems = []
        for formula, parsed in self._model.parsed.items():
            rejection = self._rejected.get(formula)
            reason = rejection.reason if rejection else explain_error(state, formula)
            # A formula that calls NA() means to give #N/A: a chart leaves such a point out.
            is_intended = reason.startswith("#N/A") and parsed.uses("NA")
            if reason and not is_intended:
                sheet, position = formula
                problems.append(Problem(sheet, address(position), reason))
        return problems

    def _cells_needing_addin(self) -> set[CellKey]:
        """Return the cells of the formulas that call our functions. Each must have a value."""
        formulas = [cell for cell, parsed in self._model.parsed.items() if parsed.needs_addin]
        for sheet, position in formulas:
            if (sheet, position) in self._rejected:
                raise CommandError(
                    f"{sheet}!{address(position)} could not be calculated, so it has no value to "
                    "keep: correct the problems listed, or paste the values in Excel or Calc."
                )
        return {cell for formula in formulas for cell in self._model.result_cells(formula)}


@public
def recalculate(
    path: str | os.PathLike[str],
    progress: FormulaProgress | None = None,
    *,
    settings: Mapping[str, InputValue] | Iterable[tuple[str, InputValue]] = (),
    engine: str = "formulon",
    ignore_saved: bool = False,
) -> Recalculation:
    """Calculate every formula of a workbook. The file is not changed, and no macro is run.

    Parameters
    ----------
    path
        The .xlsx or .xlsm file.
    progress
        A function that is called with the number of formulas done, and the number of all formulas.
    settings
        New values for input cells, by defined name or by an address such as "Sheet!B5". Text is
        read as if it were typed into the cell, and None makes the cell blank.
    engine
        What calculates Excel's own functions: "formulon", which is built in, or "libreoffice".
    ignore_saved
        Whether to skip the comparison with the results that are saved in the file. Set it if a
        script has changed inputs since the file was last calculated.

    Returns
    -------
    Recalculation
        The values of all cells, the problems that were found, and the unchecked cells.

    Raises
    ------
    CommandError
        If the file cannot be read, has a circular reference, or a setting cannot be applied.
    WrongKind
        If an argument is of the wrong type.
    """
    pairs = _setting_pairs(settings)
    package = Package(Path(path))
    correct_old_check = functools.partial(corrected, functions=FUNCTIONS)
    with package.reading():
        for name, content in package.parts.items():
            package.parts[name] = rewrite_part(name, content, correct_old_check)
        book = read_workbook(package)
    return Recalculation(package, book, progress, pairs, engine, ignore_saved)


def _setting_pairs(
    settings: Mapping[str, InputValue] | Iterable[tuple[str, InputValue]],
) -> list[tuple[str, InputValue]]:
    """Return the settings as pairs of a name and a value, or raise WrongKind if they are not."""
    pairs = list(settings.items() if isinstance(settings, Mapping) else settings)
    for pair in pairs:
        if not (isinstance(pair, tuple | list) and len(pair) == 2 and isinstance(pair[0], str)):
            raise WrongKind(
                f"settings is {reprlib.repr(settings)}, but it must map names of cells to values."
            )
    return pairs
