"""What is wrong with each formula, and whether it may keep a value."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from orbstat_xl.recalc.calculation import Calculation, in_parts
from orbstat_xl.recalc.draft import Draft
from orbstat_xl.recalc.evidence import Evidence
from orbstat_xl.recalc.faults import Fault
from orbstat_xl.recalc.tree import RANDOM, Call, Group
from orbstat_xl.xlsx.references import Area, Key, Reference, address
from orbstat_xl.xlsx.sheet_xml import CellError, shown

_USUAL_CAUSES = {
    "#DIV/0!": "It divides by zero, or by a blank.",
    "#REF!": "It refers to a cell that does not exist.",
}


class Withheld(NamedTuple):
    """Why the engine's result for a formula is not used."""

    reason: str
    keeps_saved: bool = False


def withheld(done: Calculation, evidence: Evidence) -> dict[Key, Withheld]:
    """The formulas whose results are not to be trusted, and all that depend on them."""
    graph = done.model.graph
    grown = {
        key: Reference(key[0], Area.at(key[1], shape))
        for key, shape in done.shapes.items()
        if done.model.formulas[key].kind == "spill" and shape != done.model.formulas[key].area.shape
    }
    causes = dict.fromkeys(grown, "its result has changed size, and only Excel can spill it anew")
    causes |= {key: why for key, why in known_faults(done) if key not in evidence.confirmed}
    causes |= dict.fromkeys(_hidden_circles(done), "the engine finds it circular")
    causes |= done.obstacles
    reached = graph.reach(causes.keys() | graph.readers(grown.values()))
    for key in reached - causes.keys():
        causes[key] = (
            f"it {'may read' if key in graph.opaque else 'depends on'} a cell that could not be"
        )
    found = {key: Withheld(f"Not calculated: {sentence(why)}") for key, why in causes.items()}
    # A dispute says more than a doubt does, and leaves a value in the cell.
    disputed = graph.reach(evidence.disputes) - graph.reach(done.obstacles)
    return found | {key: _disputed(key, evidence) for key in disputed}


def error_in(done: Calculation, key: Key) -> str:
    """The first error in a formula's result with its reason, or nothing."""
    # The #N/A that pads an area larger than the result is no fault.
    height, width = map(min, done.model.formulas[key].area.shape, done.shapes.get(key, (1, 1)))
    values = (done.values[key[0], place] for place in Area.at(key[1], (height, width)).places())
    error = next((value for value in values if isinstance(value, CellError)), None)
    if error is None:
        return ""
    usual = _USUAL_CAUSES.get(error.code, "It reads an error, or a value that it cannot take.")
    return f"{error.code} {done.reason(key) or usual}"


def known_faults(done: Calculation) -> Iterator[tuple[Key, str]]:
    """The formulas that do something which the engine is known to get wrong."""
    trees, known = done.model.trees, defaultdict(list)
    for fault in done.model.engine.faults:
        for name in fault.functions.split():
            known[name].append(fault)
    for key in (key for key, tree in trees.items() if tree.may_need_array_entry):
        yield key, "for the IF inside SUMPRODUCT, Excel needs it entered as an array formula"
    suspects = [key for key, tree in trees.items() if any(x.name in known for x in tree.groups)]
    for keys in in_parts(suspects):
        draft = Draft(done.model.book)
        tests = [
            (key, f"{group.name} {fault.what}", test)
            for key in keys
            for group in trees[key].groups
            for fault in known.get(group.name, ())
            for test in _tests(done, draft, group, fault)
        ]
        calls: list[Key | Call] = [call for key in keys for call in trees[key].calls]
        answers = done.answers(draft, [*keys, *calls])
        for key, what, test in tests:
            if answers.get(test.corner) is True:
                yield key, f"the engine is not reliable for {what}"


def sentence(text: str) -> str:
    """With a full stop, unless it ends in one or in a question."""
    return text if text.endswith((".", "?")) else f"{text}."


def _hidden_circles(done: Calculation) -> list[Key]:
    """The engine gives 0 for a circle through INDIRECT or the like. So each such 0 is checked."""
    draft, trees = Draft(done.model.book), done.model.trees
    zeros = [
        key
        for key in done.model.graph.opaque
        if done.values[key] == 0 and not trees[key].uses(*RANDOM)
    ]
    again = {key: draft.ask(done.spelt(draft, trees[key].nodes)).corner for key in zeros}
    answers = done.answers(draft, zeros)
    return [key for key, cell in again.items() if answers.get(cell) != 0]


def _tests(done: Calculation, draft: Draft, group: Group, fault: Fault) -> Iterator[Reference]:
    for argument in group.arguments[fault.positions]:
        if not fault.spares(argument):
            text = done.spelt(draft, argument) or str(draft.hold([[None]]))
            yield draft.ask(f"OR(IFERROR({fault.test.format(text)},FALSE))")


def _disputed(key: Key, evidence: Evidence) -> Withheld:
    reason = "It depends on a cell where the engine and the file disagree."
    if key in evidence.disputes:
        cell, value = evidence.disputes[key]
        saved = shown(evidence.saved[cell]) + ("" if cell == key else f" in {address(cell[1])}")
        reason = f"The file has {saved}, but the engine gives {shown(value)}."
    if key in evidence.changed:
        return Withheld(f"{reason} Its inputs have changed, so it is left with no value.")
    return Withheld(f"{reason} The saved value is kept.", keeps_saved=True)
