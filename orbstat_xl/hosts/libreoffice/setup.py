"""Installing the extension, and checking it."""

import re
import tempfile
from pathlib import Path

import openpyxl

from orbstat_xl.errors import CommandError
from orbstat_xl.files import write_atomically
from orbstat_xl.hosts.findings import Finding, command_line, judge_examples
from orbstat_xl.hosts.libreoffice import oxt
from orbstat_xl.sheet.registry import FUNCTIONS
from orbstat_xl.soffice import office, system_python

_INSTALL = f"Close LibreOffice, and run: {command_line('install libreoffice')}"


def build(path: Path, overwrite: bool = False) -> None:
    """Write the extension. It names the Python that runs this, so it suits that path alone."""
    if path.suffix.lower() != ".oxt":
        raise CommandError(f"Calc knows an extension by its ending: end the name {path} with .oxt.")
    write_atomically(path, oxt.package(), overwrite)


def install() -> list[str]:
    """Add the extension, in place of any earlier one."""
    with tempfile.TemporaryDirectory() as folder:
        package = Path(folder) / "orbstat_xl.oxt"
        build(package)
        _manage("add", "--force", package)
    done = "Added the extension to LibreOffice. Start Calc afresh, and try =ORB_VERSION()."
    return [*system_python.add_pointer(), done]


def uninstall() -> list[str]:
    """Remove the extension."""
    system_python.remove_pointer()
    if _installed_version() is None:
        return ["The LibreOffice extension was not installed."]
    _manage("remove", oxt.IDENTIFIER)
    return ["Removed the extension from LibreOffice."]


def diagnose() -> list[Finding]:
    """What is right and wrong with the installation."""
    if office.find("soffice") is None:
        return [Finding("note", "LibreOffice is not on this machine.")]
    version = _installed_version()
    if version is None:
        return [Finding("note", "LibreOffice is here, without the extension.", _INSTALL)]
    if version != oxt.version():
        text = "The extension was made by another release, or for another Python."
        return [Finding("fault", text, _INSTALL)]
    findings = [Finding("ok", "The extension is up to date."), _try_formulas()]
    if rival := system_python.rival():
        text = f"LibreOffice may crash if it is started with {rival} first on the PATH."
        findings.append(
            Finding("note", text, "If it does, start it as: PATH=/usr/bin:$PATH soffice")
        )
    return findings


def _manage(action: str, *words: str | Path) -> None:
    done = office.unopkg(action, *words)
    if done.returncode:
        raise CommandError(
            f"LibreOffice could not {action} the extension "
            f"({' '.join(done.stdout.split())[:300]}): close all its windows, and try again."
        )


def _installed_version() -> str | None:
    found = re.search(r"Version: (\S+)", office.unopkg("list", oxt.IDENTIFIER).stdout)
    return found[1] if found else None


def _try_formulas() -> Finding:
    """Have Calc open a workbook with one formula of each function, and save the results."""
    book = openpyxl.Workbook()
    for function in FUNCTIONS.values():
        book.worksheets[0].append([function.example_formula])
    with tempfile.TemporaryDirectory() as folder:
        trial, result = Path(folder, "trial.xlsx"), Path(folder, "out", "trial.xlsx")
        book.save(trial)
        office.run(
            "soffice", "--headless", "--convert-to", "xlsx", "--outdir", result.parent, trial
        )
        if not result.exists():
            fix = "Close LibreOffice, and check that Calc is installed (libreoffice-calc)."
            return Finding("fault", "Calc did not open a trial workbook.", fix)
        sheet = openpyxl.load_workbook(result, data_only=True).worksheets[0]
    fix = f"Check that LibreOffice has Python (on Debian, python3-uno). {_INSTALL}"
    values = [sheet.cell(row + 1, 1).value for row in range(len(FUNCTIONS))]
    return judge_examples("Calc", values, fix)
