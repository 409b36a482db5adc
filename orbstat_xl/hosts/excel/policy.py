"""Whether Excel's security settings let the add-in run.

A trial cannot tell, because an Excel that a program starts runs macros whatever the settings say.
"""

import contextlib
import ntpath
import sys
from collections.abc import Mapping
from pathlib import PureWindowsPath
from typing import Any

from orbstat_xl.hosts.findings import Finding

Settings = Mapping[str, Any]
"""Registry values, by their paths in lower case below Office's key."""

_SECURITY = "excel\\security\\"
_LOCATIONS = _SECURITY + "trusted locations\\"
_ALL_RUN, _ASK, _ONLY_SIGNED, _NONE_RUN = 1, 2, 3, 4  # the values of VBAWarnings


def read() -> tuple[Settings, Settings]:
    """The organisation's settings, and the user's own. Every Excel since 2016 is number 16.0."""
    managed = (
        _read("HKEY_CURRENT_USER", r"Policies\Microsoft")
        | _read("HKEY_LOCAL_MACHINE", r"Policies\Microsoft")
        | _read("HKEY_CURRENT_USER", r"Policies\Microsoft\Cloud")
    )
    return managed, _read("HKEY_CURRENT_USER", "Microsoft")


def _read(hive: str, owner: str) -> dict[str, Any]:
    found: dict[str, Any] = {}
    if sys.platform == "win32":
        import winreg

        waiting = ["excel\\security", "common"]
        while waiting:
            path = waiting.pop()
            whole = rf"Software\{owner}\Office\16.0\{path}"
            with contextlib.suppress(OSError), winreg.OpenKey(getattr(winreg, hive), whole) as key:
                keys, values, _ = winreg.QueryInfoKey(key)
                waiting += [rf"{path}\{winreg.EnumKey(key, index)}" for index in range(keys)]
                for name, value, _ in (winreg.EnumValue(key, index) for index in range(values)):
                    found[rf"{path}\{name}".lower()] = value
    return found


def judge(managed: Settings, own: Settings, folder: str, signed: bool) -> Finding:
    """What these settings do to an add-in in that folder."""
    settings = {**own, **managed}

    def fault(key: str, text: str, cure: str) -> Finding:
        value = f"{ntpath.basename(key)} = {settings[key]}"
        where = "Ask your IT department to" if key in managed else "In Excel's Trust Center,"
        return Finding("fault", f"{text} ({value}).", f"{where} {cure}.")

    if settings.get(key := "common\\vbaoff"):
        return fault(key, "VBA is switched off in Office", "switch it on")
    if settings.get(key := _SECURITY + "disablealladdins"):
        return fault(key, "Excel disables all add-ins", "allow them")
    for key in (_SECURITY + "requireaddinsig", "common\\security\\requirealwaysonmacrosig"):
        if settings.get(key) and not signed:
            return fault(key, "Excel runs only signed add-ins", "lift that, or have ours signed")
    level = settings.get(key := _SECURITY + "vbawarnings", _ASK)
    if _is_trusted(PureWindowsPath(folder), managed, own):
        if level in (_ONLY_SIGNED, _NONE_RUN):
            return Finding("note", f"Macros are blocked, but {folder} is a trusted location.")
    elif level == _NONE_RUN or (level == _ONLY_SIGNED and not signed):
        return fault(key, "Macros are blocked", f"make {folder} a trusted location")
    elif level != _ALL_RUN:
        text = f"{folder} is not a trusted location, so Excel may ask to enable macros."
        return Finding("note", text, "Enable them, or have that folder trusted.")
    return Finding("ok", "Excel's security settings let the add-in run.")


def _is_trusted(folder: PureWindowsPath, managed: Settings, own: Settings) -> bool:
    settings = {**own, **managed}
    if settings.get(_LOCATIONS + "alllocationsdisabled"):
        return False
    if folder.drive.startswith("\\\\") and not settings.get(_LOCATIONS + "allownetworklocations"):
        return False
    listed = _locations(managed)
    if settings.get("common\\security\\trusted locations\\allow user locations", 1):
        # Excel lists XLSTART itself when it first runs.
        listed += _locations(own) or [(folder, False)]
    return any(path == folder or (deep and path in folder.parents) for path, deep in listed)


def _locations(settings: Settings) -> list[tuple[PureWindowsPath, bool]]:
    """Each trusted folder, and whether those inside it are trusted too."""
    return [
        (
            PureWindowsPath(ntpath.expandvars(str(value))),
            bool(settings.get(key.removesuffix("path") + "allowsubfolders")),
        )
        for key, value in settings.items()
        if key.startswith(_LOCATIONS) and key.endswith("\\path")
    ]
