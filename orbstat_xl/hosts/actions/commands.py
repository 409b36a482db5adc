"""What each entry of the ribbon and the menu does. The work itself is the command line's."""

import contextlib
import re
import tempfile
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from orbstat_xl import manual
from orbstat_xl.errors import CommandError
from orbstat_xl.exchange.choices import ChoiceNeeded, Choices
from orbstat_xl.exchange.exporting import export_region, require_region_form
from orbstat_xl.exchange.importing import ImportPlan, read_files, write_form
from orbstat_xl.hosts import HOST_NAMES, diagnosis
from orbstat_xl.hosts.actions import explaining
from orbstat_xl.hosts.actions.dialogue import Dialogue, Snapshot
from orbstat_xl.progress import counting_formulas
from orbstat_xl.recalc import recalculate
from orbstat_xl.recalc.report import UNCHECKED_IN_VALUES_COPY, doubt_lines
from orbstat_xl.templates import shipped

_SELF_TEST = "SelfTest"
_MAP_FORMATS = {".geojson": "GeoJSON", ".kml": "KML, for Google Earth", ".gxt": "GXT, for GIMS"}


def new_form(dialogue: Dialogue) -> None:
    """List the forms with what each answers, and open an unsaved copy of the one chosen."""
    forms = [name for name in shipped.names() if name != _SELF_TEST]
    name = dialogue.choose("Which form do you want?", _described(forms))
    dialogue.open_copy(shipped.FOLDER / f"{name}.xlsx")


def import_form(dialogue: Dialogue) -> None:
    """Fill a form from the files that the user picks, open it, and say what was read."""
    plan = _plan_with_choices(dialogue, dialogue.pick_files("Choose the files to import"))
    with _scratch_folder() as folder:
        form = folder / f"{plan.templates[0]}.xlsx"
        what_to_check = write_form(plan, form, False, dialogue.progress)
        dialogue.open_copy(form)
    dialogue.message("\n".join([*plan.filling.said, "", *what_to_check]))


def export_map(dialogue: Dialogue) -> None:
    """Write the area and the region of the open M.1187 form, with its inputs as they stand."""
    with _scratch_folder() as folder:
        book = dialogue.snapshot(folder)
        require_region_form(book.path, book.name)
        output = dialogue.save_as("Export the map", _beside(book, ".geojson"), _MAP_FORMATS)
        report = export_region(book.path, output, True, dialogue.progress, book.name)
    dialogue.message("\n".join(report))


def copy_to_send(dialogue: Dialogue) -> None:
    """Save a copy of the open workbook in which our functions are replaced by their values."""
    with _scratch_folder() as folder:
        book = dialogue.snapshot(folder)
        ending = book.path.suffix
        suggested = _beside(book, f" (values){ending}")
        output = dialogue.save_as("Save a copy to send", suggested, {ending: "Excel workbook"})
        if book.folder and output.resolve() == (Path(book.folder) / book.name).resolve():
            raise CommandError("The copy would replace the open workbook: give it another name.")
        calculated = recalculate(book.path, counting_formulas(dialogue.progress))
        problems = doubt_lines("Check these cells:", calculated.problems)
        try:
            calculated.save(output, overwrite=True, values_only=True)
        except CommandError as refusal:
            raise CommandError("\n".join([str(refusal), *problems])) from None
    lines = [f"Saved {output}.", "Its results are values, so it opens without the add-in."]
    unchecked = doubt_lines("These values may differ from Excel's:", calculated.unchecked)
    advice = [UNCHECKED_IN_VALUES_COPY] if unchecked else []
    dialogue.message("\n".join([*lines, *problems, *unchecked, *advice]))


def explain_cell(dialogue: Dialogue) -> None:
    """Show, for each of our functions in the selected formula, its error or its messages."""
    if calls := explaining.calls_in(dialogue.selected_cell()):
        dialogue.message(explaining.explain(calls, dialogue))
    else:
        dialogue.message(
            "The selected cell calls no ITU-R function. Select a cell that does. In a form, the "
            "sheet Messages lists every error, warning and note."
        )


def show_help(dialogue: Dialogue) -> None:
    """Open the manual, at the selected cell's function if it has one."""
    names = [call.name for call in explaining.calls_in(dialogue.selected_cell())]
    # A form wraps its calls in ORB_JOIN and the like, which are not what the user asks about.
    names.sort(key=lambda name: name.startswith("ORB_"))
    dialogue.progress("Opening the manual…")
    page = manual.prepare_page(names[0] if names else None)
    if not dialogue.browse(page):
        manual.open_in_browser(page)


def self_test(dialogue: Dialogue) -> None:
    """Open the self-test, and offer a report on the installation."""
    dialogue.open_copy(shipped.FOLDER / f"{_SELF_TEST}.xlsx")
    question = (
        "The self-test is open. Do you also want a report on the installation? It is a text file "
        "that you can give to us or to your IT department. Nothing is sent."
    )
    if dialogue.confirm(question):
        suggested = Path.home() / "orbstat_xl report.txt"
        output = dialogue.save_as("Save the report", suggested, {".txt": "Text file"})
        dialogue.progress("Checking the installation…")
        results = {host: diagnosis.diagnose_host(host) for host in HOST_NAMES}
        diagnosis.write_report(output, results, overwrite=True)
        dialogue.message(f"Saved {output}.")


COMMANDS: dict[str, Callable[[Dialogue], None]] = {
    "new": new_form,
    "import": import_form,
    "export": export_map,
    "copy": copy_to_send,
    "explain": explain_cell,
    "help": show_help,
    "self_test": self_test,
}


def _plan_with_choices(dialogue: Dialogue, files: Sequence[Path]) -> ImportPlan:
    """Read the files, and let the user make each choice that they leave open."""
    plan = _read_asking(dialogue, files, Choices())
    if plan.other_levels:
        levels = {f"The {level} dB contour": level for level in plan.other_levels}
        level = dialogue.choose("Which area do you want?", {"The service area": None} | levels)
        if level is not None:
            plan = _read_asking(dialogue, files, Choices(level_db=level))
    if plan.feature_names:
        names = {name: name for name in plan.feature_names}
        feature = dialogue.choose(
            "Which feature do you want?", {"All of them together": None} | names
        )
        if feature is not None:
            plan = _read_asking(dialogue, files, plan.filling.choices._replace(feature=feature))
    if len(plan.templates) > 1:
        template = dialogue.choose("Which form do you want to fill?", _described(plan.templates))
        if template != plan.templates[0]:
            plan = _read_asking(dialogue, files, plan.filling.choices._replace(template=template))
    return plan


def _read_asking(dialogue: Dialogue, files: Sequence[Path], choices: Choices) -> ImportPlan:
    """Read the files, and ask for each choice without which they cannot be read."""
    while True:
        dialogue.progress("Reading the files…")
        try:
            return read_files(files, choices)
        except ChoiceNeeded as needed:
            choices = choices._replace(
                **{needed.name: dialogue.choose(needed.question, needed.options)}
            )


def _described(templates: Sequence[str]) -> dict[str, str]:
    """Return each template under a label that says what it answers."""
    return {f"{name}: {shipped.title(name)}": name for name in templates}


def _beside(book: Snapshot, ending: str) -> Path:
    """Suggest a file's name: that of the workbook with another ending, in the same folder."""
    stem = re.sub(r"\.(xls[xmb]?|ods)$", "", book.name, flags=re.IGNORECASE)
    folder = Path(book.folder) if book.folder and Path(book.folder).is_dir() else Path.home()
    return folder / f"{stem}{ending}"


@contextlib.contextmanager
def _scratch_folder() -> Iterator[Path]:
    """Make a temporary folder. Excel may still hold a file in it when it is removed."""
    with tempfile.TemporaryDirectory(prefix="orbstat_xl-", ignore_cleanup_errors=True) as folder:
        yield Path(folder)
