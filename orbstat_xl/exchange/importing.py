"""`orbstat-xl import`: a template filled from the user's files, and an account of them."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from orbstat_xl.errors import CommandError
from orbstat_xl.exchange import recognition
from orbstat_xl.exchange.filling import TEMPLATES, Choices, Filling, Layout
from orbstat_xl.exchange.sources import Source, read_source
from orbstat_xl.files import require_writable
from orbstat_xl.sheet.reading.formats.gxt import read_gxt_cells
from orbstat_xl.templates import build
from orbstat_xl.templates.kit import Book, Page, PasteSheet

__all__ = ["Choices", "import_files", "read_files"]


class Plan(NamedTuple):
    """What files were read as."""

    templates: list[str]
    """The one to fill, then any other that would take them."""
    layout: Layout
    filling: Filling


def read_files(files: Sequence[Path], choices: Choices) -> Plan:
    """Read and check the files, with nothing built or calculated yet."""
    if len({path.resolve() for path in files}) < len(files):
        raise CommandError("A file is named twice: name each once.")
    decoded = [read_source(path, choices.encoding, choices.feature) for path in files]
    sources = _recognised(decoded, choices.template)
    _require_used(choices, sources)
    templates, filling = _templates(sources, choices.template), Filling(sources, choices)
    return Plan(templates, TEMPLATES[templates[0]].fill(filling), filling)


def import_files(
    files: Sequence[Path], output: Path, overwrite: bool = False, choices: Choices | None = None
) -> list[str]:
    """Write the workbook, with its results. Gives the lines that tell the user what was done."""
    if output.suffix.lower() != ".xlsx":
        raise CommandError(f"{output} must end in .xlsx: give the workbook such a name.")
    require_writable(output, overwrite)
    (template, *others), layout, filling = read_files(files, choices or Choices())
    book = layout().fill(filling.given)
    examples = [*_examples(book, filling)]
    done = build.calculated(book)
    done.save(output, overwrite)

    lines = [*filling.said, f"Wrote {output}, from the template {template}."]
    lines += [f"For {other} instead, add --template {other}." for other in others]
    lines += ["These inputs are still the example's, so check each before you read the verdict:"]
    lines += [f"  {each}" for each in examples]
    status = str(done.value(TEMPLATES[template].status))
    if status != "OK" and not status.startswith("Warning:"):
        lines.append(f"There is no result yet: {status}")
    return lines


def _recognised(sources: Sequence[Source], asked: str | None) -> list[Source]:
    """Give each file its kind. Where its content leaves that open, the template decides.

    The template is the one asked for, or else any that takes the other files.
    """
    named = [x for name, x in TEMPLATES.items() if name.lower() == _template_key(asked)]
    templates = named or list(TEMPLATES.values())
    wanted = {kind for template in templates for kind in template.kinds}
    options = [list(recognition.by_content(source)) for source in sources]
    known = [next((x for x in own if x.kind in wanted), own[0] if own else None) for own in options]
    known_kinds = {source.kind for source in known if source}
    fitting = [template for template in templates if known_kinds <= template.kinds] or templates
    possible = {kind for template in fitting for kind in template.kinds}
    return [
        found or recognition.by_trial(source, possible)
        for source, found in zip(sources, known, strict=True)
    ]


def _template_key(asked: str | None) -> str:
    return (asked or "").lower().removesuffix(".xlsx")


def _places_satellite(source: Source) -> bool:
    """Tell whether a file is a .gxt file with the longitude of a GSO satellite."""
    diagrams = source.read(read_gxt_cells) if source.kind == "gxt" else None
    return any(diagram.satellite_lon_deg is not None for diagram in diagrams or ())


def _require_used(choices: Choices, sources: Sequence[Source]) -> None:
    formats = {source.format for source in sources}
    is_gxt = any(source.kind == "gxt" for source in sources)
    for flag, value, fits, what in (
        ("--level", choices.level_db, is_gxt, "a .gxt file"),
        ("--beam", choices.beam, is_gxt, "a .gxt file"),
        ("--feature", choices.feature, formats & {"GeoJSON", "KML", "a GIS table"}, "GIS files"),
    ):
        if value is not None and not fits:
            raise CommandError(f"{flag} is only for {what}: leave it out.")


def _templates(sources: Sequence[Source], asked: str | None) -> list[str]:
    """Those that take all the files, with the one to use first."""
    kinds = {source.kind for source in sources}
    fitting = [name for name, template in TEMPLATES.items() if kinds <= template.kinds]
    held = "; ".join(f"{source.name} is {source.format}" for source in sources)
    if not fitting:
        raise CommandError(f"No template takes these together ({held}): import them one by one.")
    if asked is None:
        # A file that places a GSO satellite is that satellite's footprint.
        placed = any(map(_places_satellite, sources))
        return sorted(fitting, key=lambda name: (name == "MinSepAnnex5") != placed)
    chosen = [name for name in fitting if name.lower() == _template_key(asked)]
    if not chosen:
        raise CommandError(f"{held}, which is not for {asked}: choose {' or '.join(fitting)}.")
    return chosen


def _examples(book: Book, filling: Filling) -> Iterator[str]:
    """The inputs that hold a value, and that no file gave."""
    for name, entry in book.workbook.defined_names.items():
        [(title, cells)] = entry.destinations
        sheet = book.sheets[title]
        if name in filling.given:
            continue
        if isinstance(sheet, Page) and (field := sheet.fields.get(name)):
            cell = sheet.cells[cells]
            declared = field.declared
            is_default = cell.value == "auto" or (declared and cell.value == declared.default)
            if cell.value is not None and not is_default:
                yield f"{field.label}: {cell.value} {cell.offset(0, 1).value or ''}".rstrip()
        elif isinstance(sheet, PasteSheet) and sheet.cells[cells.partition(":")[0]].value:
            yield f"The sheet {title}"
