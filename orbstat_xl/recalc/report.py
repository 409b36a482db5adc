"""Reports on a recalculated workbook: text for a person, or JSON for a script."""

import json
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path

from orbstat_xl.recalc.form_summary import form_summary
from orbstat_xl.recalc.recalculation import Problem, Recalculation
from orbstat_xl.recalc.sheet_report import SheetReport
from orbstat_xl.sheet.reading.messages import short_list
from orbstat_xl.xlsx.cell_values import CellError, describe_value
from orbstat_xl.xlsx.conventions import CHART_DATA
from orbstat_xl.xlsx.references import address

__all__ = [
    "CHART_DATA",
    "UNCHECKED_IN_VALUES_COPY",
    "as_json",
    "as_text",
    "doubt_lines",
    "renaming_lines",
]

_ADVICE_ON_DISPUTES = (
    "If a script has changed inputs since the file was saved, add --ignore-saved. "
    "If not, trust the saved values, or try --engine libreoffice."
)
_ADVICE_ON_UNCHECKED = (
    "An unchecked value may differ from Excel's. Calculate the workbook in Excel or Calc before "
    "you rely on it, or try --engine libreoffice."
)
UNCHECKED_IN_VALUES_COPY = (
    "The copy holds the results of our functions as values, so Excel will not correct an unchecked "
    "one. Before you send it, compare the unchecked cells with the original in Excel or Calc."
)

# These two limits keep a list of doubts short enough for a message box.
_MAX_REASONS = 5
_MAX_CELLS_PER_REASON = 10


def as_text(recalculation: Recalculation, written: Path | None, in_full: bool) -> Iterator[str]:
    """Yield the lines of the report: the changed inputs, each sheet's results, and the problems.

    The report on one of our forms ends with a summary. `written` is the copy that was saved, if
    any. Long tables and the points of charts are printed only if `in_full` is set.
    """
    for (sheet, position), value in recalculation.settings.items():
        yield f"Set {sheet}!{address(position)} to {describe_value(value)}."
    yield from _result_lines(recalculation, in_full)
    yield from map(str, recalculation.problems)
    if recalculation.has_disputes:
        yield _ADVICE_ON_DISPUTES
    yield from map(str, recalculation.unchecked)
    if recalculation.unchecked:
        yield _ADVICE_ON_UNCHECKED
    yield _totals_line(recalculation)
    if written:
        yield from renaming_lines(recalculation.renamed)
        yield f"Wrote {written}"
    yield from form_summary(recalculation)


def as_json(recalculation: Recalculation, written: Path | None) -> str:
    """Return the report as a JSON object. An error is its code, and a missing value is null."""
    names = {
        name: value.code if isinstance(value, CellError) else value
        for name, value in recalculation.names().items()
    }
    report = {
        "names": names,
        "problems": [problem._asdict() for problem in recalculation.problems],
        "unchecked": [entry._asdict() for entry in recalculation.unchecked],
        "output": str(written) if written else None,
    }
    return json.dumps(report, indent=2)


def doubt_lines(heading: str, doubts: Iterable[Problem]) -> list[str]:
    """Return a heading and a short list of problems or unchecked cells, or [] if there are none.

    Cells that have the same reason share a line. What a long list leaves out is counted.
    """
    cells_by_reason = defaultdict(list)
    for sheet, cell, reason in dict.fromkeys(doubts):
        cells_by_reason[reason].append(f"{sheet}!{cell}")
    groups = list(cells_by_reason.items())
    lines = [
        f"  {short_list(cells, _MAX_CELLS_PER_REASON)}: {reason}"
        for reason, cells in groups[:_MAX_REASONS]
    ]
    if others := [cell for _, cells in groups[_MAX_REASONS:] for cell in cells]:
        lines.append(f"  For other reasons: {short_list(others, _MAX_CELLS_PER_REASON)}.")
    return [heading, *lines] if lines else []


def renaming_lines(renamed: Mapping[str, str]) -> Iterator[str]:
    """Yield a line for each defined name that a copy of the workbook has under a new name."""
    for old, new in renamed.items():
        yield f"Renamed {old} to {new}: it hid the function {old.upper()}."


def _totals_line(recalculation: Recalculation) -> str:
    cell_count = sum(map(len, recalculation.results.values()))
    line = f"Cells calculated: {cell_count}. Problems: {len(recalculation.problems) or 'none'}."
    if recalculation.unchecked:
        line += f" Unchecked: {len(recalculation.unchecked)}."
    return line


def _result_lines(recalculation: Recalculation, in_full: bool) -> Iterator[str]:
    """Yield the results of each sheet that has formulas, under the sheet's name."""
    for name, results in recalculation.results.items():
        if not results:
            continue
        yield f"== {name} =="
        if name == CHART_DATA and not in_full:
            yield f"{len(results)} values; --all prints them."
            yield ""
        else:
            yield from SheetReport(recalculation, recalculation.book.sheet(name), in_full).lines()
