"""Checking the add-in: its files, the start of Python, Excel's settings, and then Excel itself."""

import sys
from collections.abc import Iterator, Mapping
from pathlib import Path

from orbstat_xl import __version__
from orbstat_xl.hosts.excel import places, policy, trials, xlam
from orbstat_xl.hosts.excel.xlwings_vba import DLL_NAMES
from orbstat_xl.hosts.findings import Finding, command_line, judge_examples
from orbstat_xl.sheet.registry import FUNCTIONS

ELSEWHERE = (
    f"The Excel add-in runs only on Windows. Here, run `{command_line('install libreoffice')}` "
    "for Calc, or use `recalc` with no spreadsheet program."
)

_INSTALL = f"Close Excel, and run: {command_line('install')}"
_REINSTALL = "Close Excel. Delete the folder .venv and double-click install.cmd, or use pip again."


def diagnose() -> list[Finding]:
    """What is right and wrong with the installation. A fault ends the checks."""
    if not places.on_windows():
        return [Finding("note", ELSEWHERE)]
    if not (has_excel() or places.add_in().exists()):
        return [Finding("note", "Excel is not on this machine.")]
    findings = []
    for finding in _checks():
        findings.append(finding)
        if finding.status == "fault":
            break
    return findings


def has_excel() -> bool:
    """Whether Windows knows of an Excel."""
    if sys.platform == "win32":
        import winreg

        try:
            return bool(winreg.QueryValue(winreg.HKEY_CLASSES_ROOT, r"Excel.Application\CLSID"))
        except OSError:
            pass
    return False


def _checks() -> Iterator[Finding]:
    add_in, settings = places.add_in(), places.read_settings()
    if xlam.is_current(add_in):
        yield Finding("ok", f"The add-in {add_in} is up to date.")
    else:
        state = "damaged, or from another release" if add_in.exists() else "missing"
        yield Finding("fault", f"The add-in {add_in} is {state}.", _INSTALL)
    if {"INTERPRETER_WIN", "DLL_FOLDER", "COMMAND"} <= settings.keys():
        yield Finding("ok", f"The settings are in {places.settings_file()}.")
    else:
        yield Finding("fault", f"{places.settings_file()} is missing or incomplete.", _INSTALL)
    yield _dlls(Path(settings["DLL_FOLDER"]))
    yield _server(settings)
    yield policy.judge(*policy.read(), str(add_in.parent), xlam.is_signed(add_in))
    yield _excel() if has_excel() else Finding("note", "Excel was not found, so it was not tried.")


def _dlls(folder: Path) -> Finding:
    if missing := [name for name in DLL_NAMES if not (folder / name).exists()]:
        others = ", ".join(sorted(path.name for path in folder.glob("xlwings*.dll"))) or "none"
        text = f"{missing[0]} is not in {folder}. The DLLs there: {others}."
        return Finding("fault", text, _INSTALL)
    return Finding("ok", "The DLLs of xlwings are there, for 32 and 64 bits.")


def _server(settings: Mapping[str, str]) -> Finding:
    python = settings["INTERPRETER_WIN"]
    if not Path(python).exists():
        return Finding("fault", f"{python} is gone.", _INSTALL)
    try:
        release = trials.served_release(settings)
    except Exception as fault:  # COM's errors have no common class off Windows
        return Finding("fault", f"{python} does not serve the functions ({fault}).", _REINSTALL)
    if release != __version__:
        return Finding("fault", f"Excel uses {python}, which has release {release}.", _INSTALL)
    return Finding("ok", f"{python} starts as the add-in starts it, and answers.")


def _excel() -> Finding:
    fix = "Start Excel yourself, answer any question that it asks, and open SelfTest.xlsx."
    try:
        values = trials.calculate_in_excel([each.example_formula for each in FUNCTIONS.values()])
    except Exception as fault:
        return Finding("fault", f"A hidden Excel did not calculate ({fault}).", fix)
    return judge_examples("Excel", values, fix)
