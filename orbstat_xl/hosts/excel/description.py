"""Describing Excel, the add-in's files and the security policies, for `doctor`'s report."""

from pathlib import Path

from orbstat_xl.hosts.excel import office_policy, paths, windows_policy, windows_registry, xlam
from orbstat_xl.hosts.excel.running_excel import is_excel_running
from orbstat_xl.hosts.excel.settings import read_settings

_CLICK_TO_RUN_KEY = r"HKEY_LOCAL_MACHINE\SOFTWARE\Microsoft\Office\ClickToRun\Configuration"
_REGION_KEY = r"HKEY_CURRENT_USER\Control Panel\International"


def describe() -> dict[str, dict[str, object]]:
    """Return the sections of the report that concern Excel, each with its facts by name."""
    if not paths.on_windows():
        return {}
    office_settings = office_policy.read_office_settings()
    return {
        "Excel": _describe_excel(),
        "The add-in's files": _describe_files(),
        "The add-in's settings": dict(read_settings()),
        "Office's security settings, set by policy": dict(office_settings.managed),
        "Office's security settings, set by the user": dict(office_settings.user),
        "Windows' security settings": windows_policy.describe_windows_policies(),
    }


def _describe_excel() -> dict[str, object]:
    """Return Office's version, and the regional settings that decide how Excel reads numbers."""
    office = windows_registry.read_values(_CLICK_TO_RUN_KEY)
    region = windows_registry.read_values(_REGION_KEY)
    return {
        "Office's products": office.get("productreleaseids", "unknown"),
        "Office's version": office.get("versiontoreport", "unknown"),
        "Office's platform": office.get("platform", "unknown"),
        "Open now": is_excel_running(),
        "Regional format": region.get("localename", "unknown"),
        "Decimal separator": region.get("sdecimal", "unknown"),
        "List separator": region.get("slist", "unknown"),
    }


def _describe_files() -> dict[str, object]:
    """Return the paths of the add-in's files, and the reason for the last failed start."""
    add_in = paths.add_in_file()
    try:
        start_error = paths.start_error_file().read_text(paths.VBA_FILE_ENCODING)
    except (OSError, UnicodeError):
        start_error = "none"
    return {
        "Add-in": _path_and_size(add_in),
        "Add-in is signed": xlam.is_signed(add_in),
        "Settings": _path_and_size(paths.settings_file()),
        "Error at Python's last start": start_error,
    }


def _path_and_size(path: Path) -> str:
    return f"{path} ({path.stat().st_size} bytes)" if path.is_file() else f"{path} (missing)"
