"""Building, installing, removing and checking the extension for LibreOffice Calc."""

import re
import tempfile
from pathlib import Path

import openpyxl

from orbstat_xl.errors import CommandError
from orbstat_xl.files import write_atomically
from orbstat_xl.hosts.checks import CheckResult, check_examples
from orbstat_xl.hosts.command_line import command_line
from orbstat_xl.hosts.libreoffice import oxt
from orbstat_xl.hosts.libreoffice.descriptors import EXTENSION_ID
from orbstat_xl.sheet.registry import FUNCTIONS
from orbstat_xl.soffice import office, system_python

_INSTALL_EXTENSION = f"Close LibreOffice, and run: {command_line('install libreoffice')}"
_MAX_QUOTED_LENGTH = 300
"""How many characters of unopkg's output an error message quotes. The cause comes first."""


def build(path: Path, overwrite: bool = False) -> None:
    """Write the extension to `path`. It contains the path of the current Python."""
    if path.suffix.lower() != ".oxt":
        raise CommandError(
            f"Calc recognises an extension by the end of its name: end the name {path} with .oxt."
        )
    write_atomically(path, oxt.package_bytes(), overwrite)


def install() -> list[str]:
    """Add the extension to LibreOffice in place of any earlier one. Return the lines to print."""
    with tempfile.TemporaryDirectory() as folder:
        package = Path(folder) / "orbstat_xl.oxt"
        build(package)
        _change_extension("add", "--force", package)
    lines = system_python.add_uno_path_file()
    lines.append("Added the extension to LibreOffice. Start Calc again, and try =ORB_VERSION().")
    return lines


def uninstall() -> list[str]:
    """Remove the extension from LibreOffice, and return the lines to print."""
    system_python.remove_uno_path_file()
    if installed_version() is None:
        return ["The LibreOffice extension was not installed."]
    _change_extension("remove", EXTENSION_ID)
    return ["Removed the extension from LibreOffice."]


def installed_version() -> str | None:
    """Return the version of the extension that LibreOffice has, or None if it has none."""
    listing = office.run_unopkg("list", EXTENSION_ID).stdout
    match = re.search(r"Version: (\S+)", listing)
    return match[1] if match else None


def diagnose() -> list[CheckResult]:
    """Check the installed extension, and return the result of each check."""
    if office.find("soffice") is None:
        return [CheckResult("note", "LibreOffice is not on this machine.")]
    version = installed_version()
    if version is None:
        text = "LibreOffice is here, without the extension."
        return [CheckResult("note", text, _INSTALL_EXTENSION)]
    if version != oxt.version():
        text = "The extension was made by another release, or for another Python."
        return [CheckResult("fault", text, _INSTALL_EXTENSION)]
    results = [CheckResult("ok", "The extension is up to date."), _check_in_calc()]
    if python := system_python.find_conflicting_python():
        text = f"LibreOffice may crash if it is started with {python} first on the PATH."
        fix = "If it does, start it as: PATH=/usr/bin:$PATH soffice"
        results.append(CheckResult("note", text, fix))
    return results


def describe() -> dict[str, dict[str, object]]:
    """Return the section of `doctor`'s report that concerns LibreOffice, with its facts by name."""
    program = office.find("soffice")
    facts: dict[str, object] = {"Program": program or "not found"}
    if program:
        facts["Installed extension"] = installed_version() or "none"
        facts["Extension that this Python would install"] = oxt.version()
    return {"LibreOffice": facts}


def _change_extension(action: str, *arguments: str | Path) -> None:
    """Run unopkg's action "add" or "remove", and raise CommandError if it fails."""
    process = office.run_unopkg(action, *arguments)
    if process.returncode != 0:
        output = " ".join(process.stdout.split())[:_MAX_QUOTED_LENGTH]
        raise CommandError(
            f"LibreOffice could not {action} the extension ({output}): close all its windows, and "
            "try again."
        )


def _check_in_calc() -> CheckResult:
    """Check every function's example, by making Calc open and save a workbook of them."""
    workbook = openpyxl.Workbook()
    for function in FUNCTIONS.values():
        workbook.worksheets[0].append([function.example_formula])
    with tempfile.TemporaryDirectory() as folder:
        source, calculated = Path(folder, "trial.xlsx"), Path(folder, "out", "trial.xlsx")
        workbook.save(source)
        conversion = ("--convert-to", "xlsx", "--outdir", calculated.parent)
        office.run("soffice", "--headless", *conversion, source)
        if not calculated.exists():
            fix = "Close LibreOffice, and check that Calc is installed (libreoffice-calc)."
            return CheckResult("fault", "Calc did not open a trial workbook.", fix)
        sheet = openpyxl.load_workbook(calculated, data_only=True).worksheets[0]
    values = [sheet.cell(row, 1).value for row in range(1, len(FUNCTIONS) + 1)]
    fix = f"Check that LibreOffice has Python (on Debian, python3-uno). {_INSTALL_EXTENSION}"
    return check_examples("Calc", values, fix)
