"""Checking the installed add-in: its files, the start of Python, the policies, and Excel itself.

A fault does not end the checks, so that one run shows everything that is wrong. Only the checks
that need the faulty part are left out.
"""

import os
import tempfile
from collections.abc import Mapping
from pathlib import Path

from orbstat_xl import __version__
from orbstat_xl.hosts.checks import CheckResult, check_examples, has_fault
from orbstat_xl.hosts.command_line import command_line
from orbstat_xl.hosts.excel import (
    live_checks,
    office_policy,
    paths,
    windows_policy,
    windows_registry,
    xlam,
)
from orbstat_xl.hosts.excel.settings import REQUIRED_KEYS, read_settings
from orbstat_xl.hosts.excel.xlwings_vba import DLL_NAMES
from orbstat_xl.hosts.standalone.folders import program_folder
from orbstat_xl.hosts.standalone.manifest import own_release_folder
from orbstat_xl.sheet.registry import FUNCTIONS
from orbstat_xl.templates import shipped

WINDOWS_ONLY_MESSAGE = (
    f"The Excel add-in runs only on Windows. Here, run `{command_line('install libreoffice')}` "
    "for Calc, or use `recalc` with no spreadsheet program."
)

_INSTALL_ADD_IN = f"Close Excel, and run: {command_line('install')}"
_OPEN_SELF_TEST = "Start Excel yourself, answer any question that it asks, and open SelfTest.xlsx."


def diagnose() -> list[CheckResult]:
    """Check the installed add-in, and return the result of each check."""
    if not paths.on_windows():
        return [CheckResult("note", WINDOWS_ONLY_MESSAGE)]
    add_in, settings = paths.add_in_file(), read_settings()
    if not (has_excel() or add_in.exists()):
        return [CheckResult("note", "Excel is not on this machine.")]

    installation_results = [_check_add_in(add_in), *_check_python(settings)]
    if not has_excel():
        excel_results = [CheckResult("note", "Excel was not found, so it was not tried.")]
    elif has_fault(installation_results):
        excel_results = [CheckResult("note", "Excel was not tried, because of the fault above.")]
    else:
        excel_results = _check_in_excel()
    works_in_excel = excel_results[0].status == "ok"
    policy_results = _check_policies(add_in, settings, works_in_excel)
    return [*installation_results, *excel_results, *policy_results]


def has_excel() -> bool:
    """Return whether Excel is registered with Windows."""
    return bool(windows_registry.read_values(r"HKEY_CLASSES_ROOT\Excel.Application\CLSID").get(""))


def _check_add_in(add_in: Path) -> CheckResult:
    """Check that the add-in file contains this release's VBA."""
    if xlam.is_current(add_in):
        return CheckResult("ok", f"The add-in {add_in} is up to date.")
    state = "damaged, or from another release" if add_in.exists() else "missing"
    return CheckResult("fault", f"The add-in {add_in} is {state}.", _INSTALL_ADD_IN)


def _check_python(settings: Mapping[str, str]) -> list[CheckResult]:
    """Check the settings file, and then the DLLs and the Python that it names."""
    settings_file = paths.settings_file()
    if not REQUIRED_KEYS.issubset(settings):
        return [CheckResult("fault", f"{settings_file} is missing or incomplete.", _INSTALL_ADD_IN)]
    results = [
        CheckResult("ok", f"The settings are in {settings_file}."),
        _check_dlls(Path(settings["DLL_FOLDER"])),
    ]
    if not has_fault(results):
        results.append(check_server(settings))
    return results + _check_python_location(Path(settings["INTERPRETER_WIN"]))


def _check_dlls(folder: Path) -> CheckResult:
    """Check that `folder` contains the DLLs of the xlwings version that the add-in declares."""
    missing = [name for name in DLL_NAMES if not (folder / name).exists()]
    if not missing:
        return CheckResult("ok", "The DLLs of xlwings are there, for 32 and 64 bits.")
    present = ", ".join(sorted(path.name for path in folder.glob("xlwings*.dll"))) or "none"
    text = f"{missing[0]} is not in {folder}. The DLLs there: {present}."
    return CheckResult("fault", text, _reinstall_advice())


def check_server(settings: Mapping[str, str]) -> CheckResult:
    """Check that the Python in the settings starts through xlwings' DLL, and has this release."""
    python = settings["INTERPRETER_WIN"]
    if not Path(python).exists():
        return CheckResult("fault", f"{python} is gone.", _INSTALL_ADD_IN)
    try:
        version = live_checks.ask_server_for_version(settings)
    except Exception as error:  # COM's exception classes cannot be imported on other systems.
        text = f"{python} does not serve the functions ({error})."
        return CheckResult("fault", text, _reinstall_advice())
    if version != __version__:
        text = f"Excel uses {python}, which has release {version}."
        return CheckResult("fault", text, _INSTALL_ADD_IN)
    return CheckResult("ok", f"{python} starts as the add-in starts it, and answers.")


def _reinstall_advice() -> str:
    """Return the fix for damaged Python packages, which depends on how they were installed."""
    if own_release_folder():
        return (
            "Close Excel, extract the zip file again, and double-click install.cmd. If that does "
            f"not help, ask your IT department to allow the programs and DLLs in {program_folder()}"
        )
    return "Close Excel. Delete the folder .venv and double-click install.cmd, or use pip again."


def _check_python_location(python: Path) -> list[CheckResult]:
    """Return a note if Python is in a folder that may be synchronised or emptied."""
    unsafe_folders = [
        os.environ.get("ONEDRIVE"),
        os.environ.get("ONEDRIVECOMMERCIAL"),
        Path.home() / "Downloads",
        tempfile.gettempdir(),
    ]
    for folder in filter(None, unsafe_folders):
        if python.is_relative_to(folder):
            text = f"Excel runs Python from inside {folder}, whose files may be moved or deleted."
            fix = "Install from the zip file for Windows, or from a folder that you will keep."
            return [CheckResult("note", text, fix)]
    return []


def _check_in_excel() -> list[CheckResult]:
    """Check every function's example in a hidden Excel, and then calculate the self-test there."""
    formulas = [function.example_formula for function in FUNCTIONS.values()]
    try:
        values = live_checks.calculate_in_excel(formulas)
    except Exception as error:  # COM's exception classes cannot be imported on other systems.
        text = f"A hidden Excel did not calculate ({error})."
        return [CheckResult("fault", text, _OPEN_SELF_TEST)]
    return [check_examples("Excel", values, _OPEN_SELF_TEST), _check_self_test()]


def _check_self_test() -> CheckResult:
    """Check that SelfTest.xlsx passes in a hidden Excel. It tests errors, ranges and arrays too."""
    try:
        excel_version, rows = live_checks.calculate_workbook(shipped.FOLDER / "SelfTest.xlsx")
    except Exception as error:  # COM's exception classes cannot be imported on other systems.
        text = f"A hidden Excel did not calculate SelfTest.xlsx ({error})."
        return CheckResult("fault", text, _OPEN_SELF_TEST)
    failed_checks = [str(row[0]) for row in rows if "FAIL" in row]
    if failed_checks or not any("PASS" in row for row in rows):
        text = f"SelfTest.xlsx fails in Excel {excel_version}."
        details = tuple(f"FAIL: {name}" for name in failed_checks)
        return CheckResult("fault", text, _OPEN_SELF_TEST, details)
    return CheckResult("ok", f"SelfTest.xlsx passes in Excel {excel_version}.")


def _check_policies(
    add_in: Path, settings: Mapping[str, str], works_in_excel: bool
) -> list[CheckResult]:
    """Check the security settings of Office, of Defender and of Smart App Control."""
    office_result = office_policy.check_office_settings(
        office_policy.read_office_settings(), str(add_in.parent), xlam.is_signed(add_in)
    )
    interpreter = Path(settings.get("INTERPRETER_WIN", "pythonw.exe"))
    if interpreter.is_relative_to(program_folder()):
        # Each release has its own folder. With a wildcard, an exclusion survives an upgrade.
        interpreter = program_folder() / "*" / "python" / interpreter.name
    defender_results = windows_policy.check_defender_settings(
        windows_policy.read_defender_settings(), str(interpreter), str(add_in), works_in_excel
    )
    return [office_result, *defender_results, *windows_policy.check_smart_app_control()]
