"""Writing a parsed expression as the text of a formula, for the engine."""

from collections.abc import Callable

from orbstat_xl.recalc.expression import (
    IMPLICIT_INTERSECTION,
    AddinCall,
    Expression,
    Group,
    OwnRow,
    RelativeReference,
)
from orbstat_xl.xlsx.references import Reference


class ExpressionText:
    """The text of an expression, with gaps for the parts that differ from one use to the next.

    Those parts are the add-in calls, and the nodes that move when the formula is filled down.

    References to `own_sheet` are written without its name, which the engine reads faster. The
    operator of implicit intersection is written only if `with_at_signs` is set.
    """

    def __init__(
        self, expression: Expression, own_sheet: str = "", with_at_signs: bool = False
    ) -> None:
        self._own_sheet, self._with_at_signs = own_sheet, with_at_signs
        self._pieces: list[str] = []
        self._gaps: dict[int, AddinCall | OwnRow | RelativeReference] = {}
        """The node for each gap, by the gap's index among the pieces."""
        self._add(expression)

    def filled(self, text_of_call: Callable[[AddinCall], str], rows_down: int = 0) -> str:
        """Return the text for a copy so many rows down, with `text_of_call` for add-in calls."""
        pieces = self._pieces.copy()
        for index, node in self._gaps.items():
            if isinstance(node, RelativeReference):
                pieces[index] = self._reference_text(node.moved(rows_down))
            elif isinstance(node, OwnRow):
                pieces[index] = str(int(node) + rows_down)
            else:
                pieces[index] = text_of_call(node)
        return "".join(pieces)

    def _add(self, expression: Expression) -> None:
        """Append the pieces of text and the gaps of an expression."""
        for node in expression:
            if isinstance(node, (AddinCall, OwnRow, RelativeReference)):
                self._gaps[len(self._pieces)] = node
                self._pieces.append("")
            elif isinstance(node, str):
                self._pieces.append(node)
            elif isinstance(node, Group):
                self._add_group(node)
            else:
                self._pieces.append(self._reference_text(node))

    def _add_group(self, group: Group) -> None:
        """Append a call of one of Excel's functions, or another part in parentheses."""
        is_left_out = group.name == IMPLICIT_INTERSECTION and not self._with_at_signs
        self._pieces.append("(" if is_left_out else group.opening)
        for index, argument in enumerate(group.arguments):
            if index:
                self._pieces.append(",")
            self._add(argument)
        self._pieces.append(")")

    def _reference_text(self, cells: Reference) -> str:
        return str(cells.block if cells.sheet == self._own_sheet else cells)
