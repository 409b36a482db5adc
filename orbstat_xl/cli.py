"""The `orbstat-xl` command. Each subcommand imports what it needs, so that all start quickly."""

import argparse
import gc
import io
import re
import sys
import warnings
from collections.abc import Callable, Sequence
from pathlib import Path
from types import ModuleType

from orbstat_xl import __version__
from orbstat_xl.errors import CommandError, suggestion
from orbstat_xl.files import require_writable
from orbstat_xl.hosts import HOST_NAMES
from orbstat_xl.progress import counting_formulas, progress_on_terminal

_ALLOCATIONS_BETWEEN_COLLECTIONS = 100_000
"""With Python's default of 700, `recalc` spends a fifth of its time in the garbage collector."""


def _host(name: str) -> ModuleType:
    """Import and return the module that installs and checks one spreadsheet program's add-in."""
    from orbstat_xl.hosts.diagnosis import load_host

    return load_host(name)


def _install(options: argparse.Namespace) -> int:
    """Install the add-in for one spreadsheet program."""
    print(*_host(options.host).install(), sep="\n")
    return 0


def _uninstall(options: argparse.Namespace) -> int:
    """Remove the add-in from one spreadsheet program."""
    print(*_host(options.host).uninstall(), sep="\n")
    return 0


def _build(options: argparse.Namespace) -> int:
    """Write the add-in to a file, without installing it."""
    _host(options.host).build(options.output, options.force)
    print(f"Wrote {options.output}")
    return 0


def _doctor(options: argparse.Namespace) -> int:
    """Check one host or all of them, and return 1 if any check finds a fault."""
    from orbstat_xl.hosts import checks, diagnosis

    if options.report:
        require_writable(options.report, options.force)
    print(f"orbstat_xl {__version__}, Python {sys.version.split()[0]} at {sys.executable}")
    results_by_host = {}
    for host_name in [options.host] if options.host else HOST_NAMES:
        print(f"\n{host_name}", flush=True)
        results_by_host[host_name] = diagnosis.diagnose_host(host_name)
        print(*diagnosis.result_lines(results_by_host[host_name]), sep="\n")
    if options.report:
        diagnosis.write_report(options.report, results_by_host, options.force)
        print(f"\nWrote {options.report}. It has not been sent anywhere.")
    return 1 if any(map(checks.has_fault, results_by_host.values())) else 0


def _setting(text: str) -> tuple[str, str]:
    """Return the name and the value in an option `--set NAME=VALUE`."""
    if not (match := re.fullmatch(r"(?s)((?:'[^']*')*[^=]+)=(.*)", text)):
        raise argparse.ArgumentTypeError(f"write NAME=VALUE, or NAME= for a blank, not {text}")
    return match[1], match[2]


def _recalc(options: argparse.Namespace) -> int:
    """Calculate a workbook, save a copy if one is asked for, and print the report."""
    from orbstat_xl.recalc import recalculate, report

    if options.output:
        require_writable(options.output, options.force)
    elif options.values:
        raise CommandError("--values writes a copy: name it with -o FILE.")
    with progress_on_terminal() as progress:
        recalculation = recalculate(
            options.book,
            counting_formulas(progress),
            settings=options.set or (),
            engine=options.engine,
            ignore_saved=options.ignore_saved,
        )

    def print_report(written: Path | None) -> None:
        if options.json:
            print(report.as_json(recalculation, written))
        else:
            print(*report.as_text(recalculation, written, options.all), sep="\n")

    try:
        if options.output:
            recalculation.save(options.output, options.force, options.values)
    except CommandError:
        if recalculation.problems:  # They may explain why the copy was refused.
            print_report(written=None)
        raise
    print_report(written=options.output)
    if options.values and recalculation.unchecked:
        print(report.UNCHECKED_IN_VALUES_COPY, file=sys.stderr)
    return 1 if recalculation.problems else 0


def _eval(options: argparse.Namespace) -> int:
    """Print the value of one formula, and the reason for its first error if it has one."""
    from orbstat_xl.recalc import UncheckedWarning, evaluate
    from orbstat_xl.recalc.text_layout import aligned_lines, value_text

    with warnings.catch_warnings(record=True) as doubts:
        warnings.simplefilter("always", UncheckedWarning)
        rows, error_reason = evaluate(options.formula)
    is_only_an_error = error_reason and len(rows) == len(rows[0]) == 1
    if not is_only_an_error:
        print(*aligned_lines([list(map(value_text, row)) for row in rows]), sep="\n")
    if error_reason:
        print(error_reason)
    for doubt in doubts:
        print(doubt.message, file=sys.stderr)
    return 1 if error_reason else 0


def _relink(options: argparse.Namespace) -> int:
    """Write a copy of a workbook with plain function names, and say what was changed."""
    from orbstat_xl.recalc.report import renaming_lines
    from orbstat_xl.xlsx.package import Package
    from orbstat_xl.xlsx.relinking import names_hiding_functions, relink

    renamed = names_hiding_functions(Package(options.book))
    formulas_changed = relink(options.book, options.output, options.force)
    for line in renaming_lines(renamed):
        print(line)
    print(f"Wrote {options.output}. Formulas given plain names: {formulas_changed}.")
    return 0


def _import(options: argparse.Namespace) -> int:
    """Fill a form from files, and print what was read."""
    from orbstat_xl.exchange.importing import Choices, import_files

    choices = Choices(*(getattr(options, name) for name in Choices._fields))
    with progress_on_terminal() as progress:
        report = import_files(options.files, options.output, options.force, choices, progress)
    print(*report, sep="\n")
    return 0


def _export(options: argparse.Namespace) -> int:
    """Write an M.1187 form's area and region as a map file."""
    from orbstat_xl.exchange.exporting import export_region

    with progress_on_terminal() as progress:
        report = export_region(options.book, options.output, options.force, progress)
    print(*report, sep="\n")
    return 0


def _new(options: argparse.Namespace) -> int:
    """Write a copy of the named form, or list the forms if none is named."""
    from orbstat_xl.templates import shipped

    if options.name is None:
        width = max(map(len, shipped.names()))
        for name in shipped.names():
            print(f"{name:{width}}  {shipped.title(name)}")
    else:
        print(f"Wrote {shipped.copy(options.name, options.output, options.force)}")
    return 0


def _functions(options: argparse.Namespace) -> int:
    """Describe the named worksheet function, or list all functions if none is named."""
    from orbstat_xl.sheet import reference
    from orbstat_xl.sheet.registry import FUNCTIONS

    if options.name is None:
        print(reference.index_text())
    elif (name := options.name.strip().upper()) in FUNCTIONS:
        print(reference.function_text(FUNCTIONS[name]))
    else:
        advice = suggestion(name, FUNCTIONS) or " `orbstat-xl functions` lists them all."
        raise CommandError(f"There is no function {name}.{advice}")
    return 0


def _help(options: argparse.Namespace) -> int:
    """Open the manual in the browser, at a function or a page if one is named."""
    from orbstat_xl.manual import open_page

    print(f"Opened {open_page(options.name)}")
    return 0


def _parser() -> argparse.ArgumentParser:
    """Return the parser of the command line. Each subcommand sets `run` to its function."""
    parser = argparse.ArgumentParser(
        prog="orbstat-xl", description="ITU-R satellite sharing methods as worksheet functions."
    )
    parser.add_argument("--version", action="version", version=__version__)
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)

    def command(
        name: str, run: Callable[[argparse.Namespace], int], help: str
    ) -> argparse.ArgumentParser:
        subparser = commands.add_parser(name, help=help, description=help)
        subparser.set_defaults(run=run)
        return subparser

    def add_output(subparser: argparse.ArgumentParser, help: str, required: bool = False) -> None:
        subparser.add_argument(
            "-o", "--output", type=Path, metavar="FILE", required=required, help=help
        )
        subparser.add_argument("--force", action="store_true", help="replace FILE if it exists")

    for name, run, help in (
        ("install", _install, "add the functions to Excel (the default) or LibreOffice Calc"),
        ("uninstall", _uninstall, "remove what install wrote"),
    ):
        command(name, run, help).add_argument(
            "host", nargs="?", choices=HOST_NAMES, default="excel"
        )

    build = command("build", _build, "write the add-in (.xlam or .oxt) without installing it")
    build.add_argument("host", choices=HOST_NAMES)
    add_output(build, "the file to write", required=True)

    doctor = command("doctor", _doctor, "check the installation, and say how to fix each fault")
    doctor.add_argument("host", nargs="?", choices=HOST_NAMES)
    doctor.add_argument(
        "--report",
        type=Path,
        metavar="FILE",
        help="also write the results, versions, paths and policies to a text file",
    )
    doctor.add_argument("--force", action="store_true", help="replace FILE if it exists")

    recalc = command("recalc", _recalc, "calculate a workbook with no spreadsheet program")
    recalc.add_argument("book", type=Path, metavar="BOOK")
    add_output(recalc, "also write a copy with the fresh values")
    recalc.add_argument(
        "--values", action="store_true", help="in the copy, replace our functions by their values"
    )
    recalc.add_argument("--all", action="store_true", help="print long tables and chart data too")
    recalc.add_argument(
        "--set",
        action="append",
        type=_setting,
        metavar="NAME=VALUE",
        help="first change an input, given by a defined name or as Sheet!B5; may be repeated",
    )
    recalc.add_argument("--json", action="store_true", help="print one JSON object, for a script")
    recalc.add_argument(
        "--ignore-saved",
        action="store_true",
        help="do not compare the results with those in the file: its inputs have been edited since",
    )
    recalc.add_argument(
        "--engine",
        choices=("formulon", "libreoffice"),
        default="formulon",
        help="what calculates Excel's own functions (default: formulon, which is built in)",
    )

    evaluate = command("eval", _eval, "print the value of one formula")
    evaluate.add_argument("formula", metavar="FORMULA", help='such as "=ORBIT_PERIOD(780)"')

    relink = command("relink", _relink, "repair calls that point to another machine's add-in")
    relink.add_argument("book", type=Path, metavar="BOOK")
    add_output(relink, "the copy to write", required=True)

    new = command("new", _new, "write a copy of a template, or list the templates")
    new.add_argument("name", nargs="?", metavar="NAME")
    add_output(new, "the file to write (default: NAME.xlsx)")

    importing = command(
        "import",
        _import,
        "make a filled template from TLE, OMM, SNS, GXT, GeoJSON or KML files, "
        "or a list of GSO networks",
    )
    importing.add_argument("files", nargs="+", type=Path, metavar="SOURCE")
    add_output(importing, "the workbook to write", required=True)
    for flag, name, metavar, help in (
        ("--template", "template", "NAME", "the form to fill, if the file suits two"),
        ("--level", "level_db", "DB", "the contour of a .gxt file"),
        ("--beam", "beam", "ID", "the beam or service area of a .gxt file"),
        ("--feature", "feature", "NAME", "one named shape of a GeoJSON or KML file"),
        ("--encoding", "encoding", "NAME", "such as cp1251, if the guess is wrong"),
    ):
        importing.add_argument(flag, dest=name, metavar=metavar, help=help)

    export = command(
        "export", _export, "write an M.1187 workbook's area and region as .geojson, .kml or .gxt"
    )
    export.add_argument("book", type=Path, metavar="BOOK")
    add_output(export, "the file to write", required=True)

    functions = command("functions", _functions, "list the functions, or describe one")
    functions.add_argument("name", nargs="?", metavar="NAME")

    manual = command("help", _help, "open the manual in a browser, at a function or a page")
    manual.add_argument("name", nargs="?", metavar="NAME")
    return parser


def main(words: Sequence[str] | None = None) -> int:
    """Run a command, and return its exit status."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # a legacy code page has no Δ
    gc.set_threshold(_ALLOCATIONS_BETWEEN_COLLECTIONS)
    options = _parser().parse_args(words)
    try:
        return int(options.run(options))
    except CommandError as fault:
        print(f"orbstat-xl: {fault}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        return 141
