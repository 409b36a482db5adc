"""A workbook's formulas, read and put in order, with those that the engine cannot be given."""

from orbstat_xl.errors import suggestion
from orbstat_xl.recalc.draft import Draft
from orbstat_xl.recalc.engine import Engine
from orbstat_xl.recalc.graph import Graph
from orbstat_xl.recalc.translation import translate
from orbstat_xl.sheet.registry import FUNCTIONS
from orbstat_xl.xlsx.references import Key, Reference
from orbstat_xl.xlsx.sheet_xml import CellError
from orbstat_xl.xlsx.workbook import Workbook

UNREAD = CellError("#NAME?")
"""What an engine makes of a formula that it does not understand."""

_TRIALS = {"LET": "_xlpm.x,1,_xlpm.x", "LAMBDA": "1)("}  # these cannot be called with nothing


class Model:
    """What stays the same from one calculation of a workbook to the next."""

    def __init__(self, book: Workbook, engine: Engine) -> None:
        self.book, self.engine = book, engine
        sheets = book.sheets.values()
        self.formulas = {(x.name, at): each for x in sheets for at, each in x.formulas.items()}
        self.trees = {
            (sheet.name, place): translate(book, sheet, formula)
            for sheet in sheets
            for place, formula in sheet.formulas.items()
        }
        self.graph = Graph(self.formulas, self.trees)
        self.obstacles = self._unknown_functions()
        """Why a formula cannot be calculated."""
        self.obstacles |= {key: tree.obstacle for key, tree in self.trees.items() if tree.obstacle}

    def filled_by(self, key: Key) -> Reference:
        """The cells that a formula fills."""
        return Reference(key[0], self.formulas[key].area)

    def _unknown_functions(self) -> dict[Key, str]:
        """Each function is tried alone, since IFERROR would hide that the engine lacks it."""
        draft = Draft(self.book)
        used = {x.name: x.opening for tree in self.trees.values() for x in tree.groups}
        trials = {name: draft.ask(f"{used[name]}{_TRIALS.get(name, '')})") for name in used}
        answers = draft.calculated(self.engine)
        unknown = {
            name: f"the engine has no function {name}.{suggestion(name, FUNCTIONS)}"
            for name, trial in trials.items()
            if answers.get(trial.corner) == UNREAD
        }
        return {
            key: unknown[group.name]
            for key, tree in self.trees.items()
            for group in tree.groups
            if group.name in unknown
        }
