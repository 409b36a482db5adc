"""Running the checks of `orbstat-xl doctor`, and writing its report to a file.

The report is for us or for an IT department. It contains versions, paths and security settings,
but nothing from any workbook. It is only written to the file: nothing is sent anywhere.
"""

import datetime
import importlib
import importlib.metadata
import locale
import os
import platform
import sys
import traceback
from collections.abc import Mapping, Sequence
from pathlib import Path
from types import ModuleType

from orbstat_xl import __version__
from orbstat_xl.files import write_atomically
from orbstat_xl.hosts.checks import CheckResult
from orbstat_xl.hosts.standalone.manifest import own_release_folder, read_manifest

_REPORT_INTRODUCTION = (
    "This is a report by `orbstat-xl doctor`. It has not been sent anywhere.",
    "Its paths may show your user name. It contains nothing from your workbooks.",
)


def load_host(host_name: str) -> ModuleType:
    """Import and return the module `setup` of the host "excel" or "libreoffice"."""
    return importlib.import_module(f"orbstat_xl.hosts.{host_name}.setup")


def diagnose_host(host_name: str) -> list[CheckResult]:
    """Check one host's installation. If the checks themselves fail, that is reported as a fault."""
    try:
        return list(load_host(host_name).diagnose())
    except Exception as error:  # A damaged installation can fail in any way.
        text = f"The checks could not finish ({type(error).__name__}: {error})."
        details = tuple(traceback.format_exc().splitlines())
        return [CheckResult("fault", text, "Install orbstat_xl again.", details)]


def result_lines(results: Sequence[CheckResult], with_details: bool = False) -> list[str]:
    """Return the lines that show the results of checks, each followed by its fix."""
    lines = []
    for result in results:
        lines.append(f"  {result.status:6}{result.text}")
        if result.fix:
            lines.append(f"        Fix: {result.fix}")
        if with_details:
            lines.extend(f"        {detail}" for detail in result.details)
    return lines


def write_report(
    path: Path, results_by_host: Mapping[str, Sequence[CheckResult]], overwrite: bool = False
) -> None:
    """Write one text file with the results of the checks, and a description of this machine."""
    lines = list(_REPORT_INTRODUCTION)
    sections = {"Versions": _describe_versions(), "Python's packages": _describe_packages()}
    for host_name, results in results_by_host.items():
        lines += ["", f"Checks: {host_name}", *result_lines(results, with_details=True)]
        sections |= _describe_host(host_name)
    for title, facts in sections.items():
        fact_lines = [f"  {name}: {value}" for name, value in facts.items()]
        lines += ["", title, *(fact_lines or ["  none"])]
    text = os.linesep.join([*lines, ""])
    write_atomically(path, text.encode("utf-8", "backslashreplace"), overwrite)


def _describe_host(host_name: str) -> dict[str, dict[str, object]]:
    """Return a host's sections of the report, or one section that says why there are none."""
    try:
        return dict(load_host(host_name).describe())
    except Exception as error:  # The report matters most when the installation is damaged.
        return {host_name: {"Could not be described": f"{type(error).__name__}: {error}"}}


def _describe_versions() -> dict[str, object]:
    """Return the versions and locations of orbstat_xl and Python, and the system's version."""
    facts: dict[str, object] = {
        "Time": datetime.datetime.now(datetime.UTC).strftime("%Y-%m-%d %H:%M UTC"),
        "orbstat_xl": f"{__version__} in {Path(__file__).parents[1]}",
        "Python": f"{sys.version} at {sys.executable}",
        "System": platform.platform(),
        "Code page": locale.getencoding(),
    }
    if release_folder := own_release_folder():
        facts["Installed from the zip for Windows"] = read_manifest(release_folder).title
    return facts


def _describe_packages() -> dict[str, object]:
    """Return the version of each installed Python package, in alphabetical order."""
    versions = {
        str(package.metadata["Name"]): package.version
        for package in importlib.metadata.distributions()
    }
    return {name: versions[name] for name in sorted(versions, key=str.lower)}
