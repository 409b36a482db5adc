"""Checking the installed add-in: its files, the start of Python, Excel's settings, and Excel."""

from collections.abc import Iterator, Mapping
from pathlib import Path

from orbstat_xl import __version__
from orbstat_xl.hosts.checks import CheckResult, check_examples
from orbstat_xl.hosts.command_line import command_line
from orbstat_xl.hosts.excel import live_checks, office_policy, paths, windows_registry, xlam
from orbstat_xl.hosts.excel.settings import REQUIRED_KEYS, read_settings
from orbstat_xl.hosts.excel.xlwings_vba import DLL_NAMES
from orbstat_xl.sheet.registry import FUNCTIONS

WINDOWS_ONLY_MESSAGE = (
    f"The Excel add-in runs only on Windows. Here, run `{command_line('install libreoffice')}` "
    "for Calc, or use `recalc` with no spreadsheet program."
)

_INSTALL_ADD_IN = f"Close Excel, and run: {command_line('install')}"
_REINSTALL_PACKAGES = (
    "Close Excel. Delete the folder .venv and double-click install.cmd, or use pip again."
)


def diagnose() -> list[CheckResult]:
    """Check the installed add-in, and return the results up to the first fault."""
    if not paths.on_windows():
        return [CheckResult("note", WINDOWS_ONLY_MESSAGE)]
    if not (has_excel() or paths.add_in_file().exists()):
        return [CheckResult("note", "Excel is not on this machine.")]
    results = []
    for result in _run_checks():
        results.append(result)
        if result.status == "fault":
            break
    return results


def has_excel() -> bool:
    """Return whether Excel is registered with Windows."""
    return bool(windows_registry.read_values(r"HKEY_CLASSES_ROOT\Excel.Application\CLSID").get(""))


def _run_checks() -> Iterator[CheckResult]:
    """Yield the result of each check. Each one assumes that the earlier ones passed."""
    add_in, settings = paths.add_in_file(), read_settings()
    yield _check_add_in(add_in)
    yield _check_settings(settings)
    yield _check_dlls(Path(settings["DLL_FOLDER"]))
    yield _check_server(settings)
    yield office_policy.check_office_settings(
        office_policy.read_office_settings(), str(add_in.parent), xlam.is_signed(add_in)
    )
    if has_excel():
        yield _check_in_excel()
    else:
        yield CheckResult("note", "Excel was not found, so it was not tried.")


def _check_add_in(add_in: Path) -> CheckResult:
    """Check that the add-in file contains this release's VBA."""
    if xlam.is_current(add_in):
        return CheckResult("ok", f"The add-in {add_in} is up to date.")
    state = "damaged, or from another release" if add_in.exists() else "missing"
    return CheckResult("fault", f"The add-in {add_in} is {state}.", _INSTALL_ADD_IN)


def _check_settings(settings: Mapping[str, str]) -> CheckResult:
    """Check that the settings file has every key that the add-in needs."""
    path = paths.settings_file()
    if REQUIRED_KEYS.issubset(settings):
        return CheckResult("ok", f"The settings are in {path}.")
    return CheckResult("fault", f"{path} is missing or incomplete.", _INSTALL_ADD_IN)


def _check_dlls(folder: Path) -> CheckResult:
    """Check that `folder` contains the DLLs of the xlwings version that the add-in declares."""
    missing = [name for name in DLL_NAMES if not (folder / name).exists()]
    if not missing:
        return CheckResult("ok", "The DLLs of xlwings are there, for 32 and 64 bits.")
    present = ", ".join(sorted(path.name for path in folder.glob("xlwings*.dll"))) or "none"
    text = f"{missing[0]} is not in {folder}. The DLLs there: {present}."
    return CheckResult("fault", text, _INSTALL_ADD_IN)


def _check_server(settings: Mapping[str, str]) -> CheckResult:
    """Check that the Python in the settings starts through the DLL, and has this release."""
    python = settings["INTERPRETER_WIN"]
    if not Path(python).exists():
        return CheckResult("fault", f"{python} is gone.", _INSTALL_ADD_IN)
    try:
        version = live_checks.ask_server_for_version(settings)
    except Exception as error:  # COM's exception classes cannot be imported on other systems.
        text = f"{python} does not serve the functions ({error})."
        return CheckResult("fault", text, _REINSTALL_PACKAGES)
    if version != __version__:
        text = f"Excel uses {python}, which has release {version}."
        return CheckResult("fault", text, _INSTALL_ADD_IN)
    return CheckResult("ok", f"{python} starts as the add-in starts it, and answers.")


def _check_in_excel() -> CheckResult:
    """Check every function's example in a hidden Excel."""
    fix = "Start Excel yourself, answer any question that it asks, and open SelfTest.xlsx."
    formulas = [function.example_formula for function in FUNCTIONS.values()]
    try:
        values = live_checks.calculate_in_excel(formulas)
    except Exception as error:  # COM's exception classes cannot be imported on other systems.
        return CheckResult("fault", f"A hidden Excel did not calculate ({error}).", fix)
    return check_examples("Excel", values, fix)
