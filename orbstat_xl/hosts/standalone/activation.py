"""The second stage of installing: switching the add-in to a release that has just been copied.

This code runs in that release's own Python.
"""

import os
import sys
from collections.abc import Sequence
from pathlib import Path

from orbstat_xl.errors import CommandError
from orbstat_xl.files import write_atomically
from orbstat_xl.hosts import diagnosis
from orbstat_xl.hosts.checks import CheckResult, has_fault
from orbstat_xl.hosts.excel import doctor, paths
from orbstat_xl.hosts.excel import setup as excel_setup
from orbstat_xl.hosts.excel.settings import read_settings, settings_for_this_python
from orbstat_xl.hosts.libreoffice import setup as calc_setup
from orbstat_xl.hosts.rollback import restoring_on_failure
from orbstat_xl.hosts.standalone import InstallError, folders, installed_apps
from orbstat_xl.soffice import office


def activate(release_folder: Path) -> None:
    """Make Excel use the release in `release_folder`, check it, and open the self-test.

    Raises InstallError if a check finds a fault. An earlier installation is then kept. If there was
    none, the new one stays, so that an IT department can see what it must allow.
    """
    print("Installing the add-in, and checking it. This can take a few minutes.", flush=True)
    if _has_earlier_installation():
        results = _upgrade_add_in()
        _register(release_folder)
    else:
        excel_setup.install()
        _register(release_folder)  # It can now be uninstalled, even if the checks are interrupted.
        results = _check_add_in()
    _update_calc_extension()
    _remove_other_releases(release_folder)
    if has_fault(results):
        raise InstallError(
            "orbstat_xl is installed, but it does not work in Excel yet. Follow the fix above, or "
            f"send this report to your IT department: {folders.report_file()}"
        )
    print(f"\nThe templates are in {release_folder / 'workbooks'}")
    print(f"The manual is in {release_folder / 'manual'}")
    print(f"The command line is {folders.launcher_file()}")
    _open_self_test(release_folder)


def _has_earlier_installation() -> bool:
    """Return whether an add-in is installed whose Python exists, from a zip file or otherwise."""
    interpreter = read_settings().get("INTERPRETER_WIN")
    return bool(interpreter and Path(interpreter).exists() and paths.add_in_file().exists())


def _upgrade_add_in() -> list[CheckResult]:
    """Replace an earlier add-in and its settings, and return the results of the checks.

    If any check finds a fault, this restores the earlier add-in and raises InstallError.
    """
    # Try this Python before the switch. If the process is killed after it, nothing is restored.
    server_result = doctor.check_server(settings_for_this_python())
    if server_result.status == "fault":
        _show_and_report([server_result])
        raise _upgrade_refused()
    with restoring_on_failure([paths.settings_file(), paths.add_in_file()]):
        excel_setup.install()
        results = _check_add_in()
        if has_fault(results):
            raise _upgrade_refused()
    return results


def _check_add_in() -> list[CheckResult]:
    """Run `doctor`'s checks for Excel. Print their results, write the report, and return them."""
    results = diagnosis.diagnose_host("excel")
    _show_and_report(results)
    return results


def _upgrade_refused() -> InstallError:
    return InstallError(
        "The new release did not pass its checks, so the earlier installation was kept. To install "
        f"it anyway, uninstall the earlier one first. The report is {folders.report_file()}"
    )


def _show_and_report(results: Sequence[CheckResult]) -> None:
    """Print the results of the checks, and write them to the report in the program folder."""
    print(*diagnosis.result_lines(results), sep="\n", flush=True)
    diagnosis.write_report(folders.report_file(), {"excel": results}, overwrite=True)


def _register(release_folder: Path) -> None:
    """Point the command line and the entry in "Installed apps" at a release."""
    # A script is read in the console's code page, so it must not contain the user's name.
    python = folders.python_of(release_folder).relative_to(folders.program_folder())
    script = f'@"%~dp0{python}" -m orbstat_xl %*\r\n'
    write_atomically(folders.launcher_file(), script.encode("ascii"), overwrite=True)
    installed_apps.write_entry(installed_apps.entry_for(release_folder))


def _update_calc_extension() -> None:
    """Install the Calc extension again if the user has it, because it names the earlier Python."""
    try:
        if office.find("unopkg") and calc_setup.installed_version():
            print(*calc_setup.install(), sep="\n")
    except CommandError as error:
        print(f"The extension for Calc was not updated. {error}")
        print(f'To update it, run: "{folders.launcher_file()}" install libreoffice')


def _remove_other_releases(release_folder: Path) -> None:
    """Remove every release except this one, and say where the user's own files were kept."""
    for folder in folders.installed_releases():
        if not folder.samefile(release_folder):
            folders.remove_release(folder)
            if folder.exists():
                print(f"Files that you saved, or that are in use, were kept in {folder}")


def _open_self_test(release_folder: Path) -> None:
    """Open the release's SelfTest.xlsx in the user's spreadsheet program, if there is one."""
    self_test = release_folder / "workbooks" / "SelfTest.xlsx"
    try:
        if sys.platform == "win32":
            os.startfile(self_test)
    except OSError:
        print(f"No program opened the self-test. It is {self_test}")
