"""Deciding from Office's security settings whether Excel will let the add-in run.

The settings are read from the registry. Trying the add-in would not show their effect, because an
Excel that is started by another program runs macros whatever the settings say.
"""

import ntpath
from collections.abc import Mapping
from pathlib import PureWindowsPath
from typing import Any, NamedTuple

from orbstat_xl.hosts.checks import CheckResult
from orbstat_xl.hosts.excel import windows_registry

# Every Office since 2016 has the version number 16.0. A later policy key overrides an earlier one.
_POLICY_KEYS = (
    r"HKEY_CURRENT_USER\Software\Policies\Microsoft\Office\16.0",
    r"HKEY_LOCAL_MACHINE\Software\Policies\Microsoft\Office\16.0",
    r"HKEY_CURRENT_USER\Software\Policies\Microsoft\Cloud\Office\16.0",
)
_USER_KEY = r"HKEY_CURRENT_USER\Software\Microsoft\Office\16.0"

# The names of the settings, below one of those keys.
_VBA_OFF = r"common\vbaoff"
_ADD_INS_DISABLED = r"excel\security\disablealladdins"
_SIGNATURE_REQUIRED = (
    r"excel\security\requireaddinsig",
    r"common\security\requirealwaysonmacrosig",
)
_MACRO_LEVEL = r"excel\security\vbawarnings"
_TRUSTED_LOCATIONS = r"excel\security\trusted locations"
_ALL_LOCATIONS_DISABLED = rf"{_TRUSTED_LOCATIONS}\alllocationsdisabled"
_NETWORK_LOCATIONS_ALLOWED = rf"{_TRUSTED_LOCATIONS}\allownetworklocations"
_USER_LOCATIONS_ALLOWED = r"common\security\trusted locations\allow user locations"

# The values of the macro level, which are the four choices under "Macro Settings" in Excel.
_RUN_ALL, _ASK_USER, _RUN_ONLY_SIGNED, _RUN_NONE = 1, 2, 3, 4


class OfficeSettings(NamedTuple):
    """Office's security settings. Each is named by its path in the registry, in lower case."""

    managed: Mapping[str, Any]
    """The settings that the organisation imposes by policy."""
    user: Mapping[str, Any]
    """The settings that the user chose in the Trust Center."""

    def get(self, name: str, default: Any = None) -> Any:
        """Return the value that applies. The organisation's value overrides the user's."""
        return self.managed.get(name, self.user.get(name, default))


class _TrustedLocation(NamedTuple):
    """A folder from which Excel runs macros without asking."""

    folder: PureWindowsPath
    includes_subfolders: bool

    def covers(self, folder: PureWindowsPath) -> bool:
        """Return whether the files in `folder` are trusted because of this location."""
        return folder == self.folder or (self.includes_subfolders and self.folder in folder.parents)


def read_office_settings() -> OfficeSettings:
    """Return Office's security settings for the current user, from the registry."""
    managed: dict[str, Any] = {}
    for key_path in _POLICY_KEYS:
        managed |= _read_security_settings(key_path)
    return OfficeSettings(managed, _read_security_settings(_USER_KEY))


def _read_security_settings(office_key: str) -> dict[str, Any]:
    """Return the settings that affect add-ins, from one of Office's registry keys."""
    wanted = {_VBA_OFF, _ADD_INS_DISABLED, *_SIGNATURE_REQUIRED, _MACRO_LEVEL}
    settings = {}
    for name in sorted(wanted | {_USER_LOCATIONS_ALLOWED}):
        subkey, value_name = ntpath.split(name)
        values = windows_registry.read_values(rf"{office_key}\{subkey}")
        if value_name in values:
            settings[name] = values[value_name]
    locations_key = rf"{office_key}\{_TRUSTED_LOCATIONS}"
    for name, value in windows_registry.read_values(locations_key, include_subkeys=True).items():
        settings[rf"{_TRUSTED_LOCATIONS}\{name}"] = value
    return settings


def check_office_settings(settings: OfficeSettings, folder: str, is_signed: bool) -> CheckResult:
    """Check whether Office's settings let Excel run a signed or unsigned add-in from `folder`."""
    if settings.get(_VBA_OFF):
        return _blocked_by(settings, _VBA_OFF, "VBA is switched off in Office", "switch it on")
    if settings.get(_ADD_INS_DISABLED):
        return _blocked_by(settings, _ADD_INS_DISABLED, "Excel disables all add-ins", "allow them")
    for name in _SIGNATURE_REQUIRED:
        if settings.get(name) and not is_signed:
            action = "remove that requirement, or have this add-in signed"
            return _blocked_by(settings, name, "Excel runs only signed add-ins", action)

    level = settings.get(_MACRO_LEVEL, _ASK_USER)
    if _is_trusted(settings, PureWindowsPath(folder)):
        if level in (_RUN_ONLY_SIGNED, _RUN_NONE):
            return CheckResult("note", f"Macros are blocked, but {folder} is a trusted location.")
    elif level == _RUN_NONE or (level == _RUN_ONLY_SIGNED and not is_signed):
        action = f"make {folder} a trusted location"
        return _blocked_by(settings, _MACRO_LEVEL, "Macros are blocked", action)
    elif level != _RUN_ALL:
        text = f"{folder} is not a trusted location, so Excel may ask to enable macros."
        return CheckResult("note", text, "Enable them, or have that folder trusted.")
    return CheckResult("ok", "Excel's security settings let the add-in run.")


def _blocked_by(settings: OfficeSettings, name: str, problem: str, action: str) -> CheckResult:
    """Return the fault for a setting that blocks the add-in, and say who can change it."""
    text = f"{problem} ({ntpath.basename(name)} = {settings.get(name)})."
    if name in settings.managed:
        return CheckResult("fault", text, f"Ask your IT department to {action}.")
    return CheckResult("fault", text, f"In Excel's Trust Center, {action}.")


def _is_trusted(settings: OfficeSettings, xlstart: PureWindowsPath) -> bool:
    """Return whether Excel treats the add-in's folder, XLSTART, as a trusted location."""
    if settings.get(_ALL_LOCATIONS_DISABLED):
        return False
    is_on_network = xlstart.drive.startswith("\\\\")
    if is_on_network and not settings.get(_NETWORK_LOCATIONS_ALLOWED):
        return False
    locations = _trusted_locations(settings.managed)
    if settings.get(_USER_LOCATIONS_ALLOWED, True):
        # The user's list is empty until Excel first runs, and Excel then puts XLSTART into it.
        default_locations = [_TrustedLocation(xlstart, includes_subfolders=False)]
        locations += _trusted_locations(settings.user) or default_locations
    return any(location.covers(xlstart) for location in locations)


def _trusted_locations(values: Mapping[str, Any]) -> list[_TrustedLocation]:
    """Return the trusted locations that are listed among these registry values."""
    locations = []
    for name, value in values.items():
        if name.startswith(_TRUSTED_LOCATIONS + "\\") and name.endswith("\\path"):
            folder = PureWindowsPath(ntpath.expandvars(str(value)))
            includes_subfolders = values.get(name.removesuffix("path") + "allowsubfolders")
            locations.append(_TrustedLocation(folder, bool(includes_subfolders)))
    return locations
