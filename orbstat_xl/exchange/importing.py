"""Importing files: filling a form from them, and reporting what was read."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from orbstat_xl.errors import CommandError
from orbstat_xl.exchange import diagrams, recognition
from orbstat_xl.exchange.choices import Choices
from orbstat_xl.exchange.filling import Filling
from orbstat_xl.exchange.forms import IMPORT_TARGETS, BookBuilder
from orbstat_xl.exchange.sources import Source, read_source
from orbstat_xl.files import require_writable
from orbstat_xl.progress import Progress, no_progress
from orbstat_xl.recalc.report import doubt_lines
from orbstat_xl.sheet.reading.cells import quote
from orbstat_xl.sheet.reading.messages import WARNING_PREFIX, short_list
from orbstat_xl.templates import build
from orbstat_xl.templates.kit import Book, Page, PasteSheet

__all__ = ["Choices", "ImportPlan", "import_files", "read_files", "write_form"]

_GIS_FORMATS = {"GeoJSON", "KML", "a GIS table"}


class ImportPlan(NamedTuple):
    """What some files were read as, before any form is built."""

    templates: list[str]
    """The template to fill, followed by any other that would take the files."""
    layout: BookBuilder
    filling: Filling

    @property
    def feature_names(self) -> list[str]:
        """The names of the features that were taken together, from which one may be chosen."""
        return [name for source in self.filling.sources for name in source.feature_names]

    @property
    def other_levels(self) -> list[str]:
        """The contour levels that may be chosen in place of a .gxt file's service area."""
        if self.filling.choices.level_db is not None:
            return []
        sources = self.filling.sources
        return [level for each in sources for level in diagrams.contours_beside_service_area(each)]


def import_files(
    files: Sequence[Path],
    output: Path,
    overwrite: bool = False,
    choices: Choices | None = None,
    progress: Progress = no_progress,
) -> list[str]:
    """Write a filled and calculated form, and return the report for the command line."""
    if output.suffix.lower() != ".xlsx":
        raise CommandError(f"{output} must end in .xlsx: give the workbook such a name.")
    require_writable(output, overwrite)
    progress("Reading the files…")
    plan = read_files(files, choices or Choices())
    what_to_check = write_form(plan, output, overwrite, progress)

    template, *others = plan.templates
    lines = [*plan.filling.said, f"Wrote {output}, from the template {template}."]
    lines += [f"For {other} instead, add --template {other}." for other in others]
    if names := [quote(name) for name in plan.feature_names]:
        lines.append(f"For just one feature ({short_list(names, 10)}), add --feature NAME.")
    return lines + what_to_check


def read_files(files: Sequence[Path], choices: Choices) -> ImportPlan:
    """Read and check the files. Raises ChoiceNeeded if the user must choose something first."""
    if len({path.resolve() for path in files}) < len(files):
        raise CommandError("A file is named twice: name each once.")
    decoded = [read_source(path, choices.encoding, choices.feature) for path in files]
    sources = _with_kinds(decoded, choices.template)
    _require_choices_apply(choices, sources)
    templates, filling = _fitting_templates(sources, choices.template), Filling(sources, choices)
    return ImportPlan(templates, IMPORT_TARGETS[templates[0]].fill(filling), filling)


def write_form(plan: ImportPlan, output: Path, overwrite: bool, progress: Progress) -> list[str]:
    """Build, calculate and save the form. Return lines on what the user must still check in it."""
    progress("Building the form…")
    book = plan.layout().fill(plan.filling.given)
    example_inputs = list(_example_inputs(book, plan.filling))
    calculated = build.calculated(book, progress)
    progress("Saving the form…")
    calculated.save(output, overwrite)

    lines = ["These inputs are still the example's, so check each before you read the verdict:"]
    lines += [f"  {text}" for text in example_inputs]
    status = str(calculated.value(IMPORT_TARGETS[plan.templates[0]].status))
    if status != "OK" and not status.startswith(WARNING_PREFIX):
        lines.append(f"There is no result yet: {status}")
    doubts = [*calculated.problems, *calculated.unchecked]
    return lines + doubt_lines(
        "Calculate the form in Excel or Calc, and check these cells:", doubts
    )


def _with_kinds(sources: Sequence[Source], asked: str | None) -> list[Source]:
    """Give each file its kind. Where its content leaves that open, the template decides.

    The template is the one asked for, or else any that takes the other files.
    """
    asked_for = [target for name, target in IMPORT_TARGETS.items() if _is_named(name, asked)]
    targets = asked_for or list(IMPORT_TARGETS.values())
    wanted_kinds = {kind for target in targets for kind in target.kinds}

    def by_content(source: Source) -> Source | None:
        possible = list(recognition.by_content(source))
        wanted = [each for each in possible if each.kind in wanted_kinds]
        return next(iter(wanted or possible), None)

    recognised = [by_content(source) for source in sources]
    known_kinds = {source.kind for source in recognised if source}
    fitting = [target for target in targets if known_kinds <= target.kinds] or targets
    possible_kinds = {kind for target in fitting for kind in target.kinds}
    return [
        found or recognition.by_trial(source, possible_kinds)
        for source, found in zip(sources, recognised, strict=True)
    ]


def _is_named(template: str, asked: str | None) -> bool:
    """Tell whether the user asked for this template. Case and the .xlsx ending do not matter."""
    return template.lower() == (asked or "").lower().removesuffix(".xlsx")


def _require_choices_apply(choices: Choices, sources: Sequence[Source]) -> None:
    """Refuse an option that none of the files has a use for."""
    has_gxt = any(source.kind == "gxt" for source in sources)
    has_features = any(source.format in _GIS_FORMATS for source in sources)
    for flag, value, applies, files in (
        ("--level", choices.level_db, has_gxt, "a .gxt file"),
        ("--beam", choices.beam, has_gxt, "a .gxt file"),
        ("--feature", choices.feature, has_features, "GIS files"),
    ):
        if value is not None and not applies:
            raise CommandError(f"{flag} is only for {files}: leave it out.")


def _fitting_templates(sources: Sequence[Source], asked: str | None) -> list[str]:
    """Return the templates that take all the files, with the one to use first."""
    kinds = {source.kind for source in sources}
    fitting = [name for name, target in IMPORT_TARGETS.items() if kinds <= target.kinds]
    contents = "; ".join(f"{source.name} is {source.format}" for source in sources)
    if not fitting:
        raise CommandError(
            f"No template takes these together ({contents}): import them one by one."
        )
    if asked is None:
        # A file that gives a GSO satellite's longitude holds that satellite's footprint.
        is_footprint = any(map(diagrams.places_satellite, sources))
        return sorted(fitting, key=lambda name: (name == "MinSepAnnex5") != is_footprint)
    chosen = [name for name in fitting if _is_named(name, asked)]
    if not chosen:
        raise CommandError(f"{contents}, which is not for {asked}: choose {' or '.join(fitting)}.")
    return chosen


def _example_inputs(book: Book, filling: Filling) -> Iterator[str]:
    """Describe each input that holds the example's value, because no file gave one."""
    for name, definition in book.workbook.defined_names.items():
        [(title, cells)] = definition.destinations
        sheet = book.sheets[title]
        if name in filling.given:
            continue
        if isinstance(sheet, Page) and (field := sheet.fields.get(name)):
            cell = sheet.cells[cells]
            default = field.declared.default if field.declared else None
            if cell.value not in (None, "auto", default):
                unit = cell.offset(0, 1).value or ""
                yield f"{field.label}: {cell.value} {unit}".rstrip()
        elif isinstance(sheet, PasteSheet) and sheet.cells[cells.partition(":")[0]].value:
            yield f"The sheet {title}"
