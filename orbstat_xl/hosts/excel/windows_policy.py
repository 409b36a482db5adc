"""Deciding whether Windows' own security features will block the add-in.

Microsoft Defender has "attack surface reduction" (ASR) rules, and two of them stop the add-in.
Application control can block the DLLs that we use, because most of them are not signed.
"""

import re
from collections.abc import Mapping
from pathlib import PureWindowsPath
from typing import NamedTuple

from orbstat_xl.hosts.checks import CheckResult
from orbstat_xl.hosts.excel import windows_registry

CHILD_PROCESS_RULE = "d4f940ab-401b-4efc-aadc-ad5f3c50688a"
WIN32_CALL_RULE = "92e97fa1-2edf-4476-bdd6-9dd0b4dddc7b"
_RULE_EFFECTS = {
    CHILD_PROCESS_RULE: "stops Office from starting programs, such as our Python",
    WIN32_CALL_RULE: "stops macros from calling Windows, as our add-in does",
}
_BLOCKING_STATES = {"1": "block", "6": "warn"}
"""The states in which a rule acts. "Warn" blocks too, until the user allows the action. The other
states are 0 (off), 2 (audit only) and 5 (not configured)."""

# An administrator can set the rules in three places: locally, by Intune, and by group policy.
_DEFENDER_POLICY_KEY = r"HKEY_LOCAL_MACHINE\SOFTWARE\Policies\Microsoft\Windows Defender"
_ASR_SUBKEY = r"Windows Defender Exploit Guard\ASR"
_LOCAL_KEY = rf"HKEY_LOCAL_MACHINE\SOFTWARE\Microsoft\Windows Defender\{_ASR_SUBKEY}"
_INTUNE_KEY = rf"{_DEFENDER_POLICY_KEY}\Policy Manager"
_GROUP_POLICY_KEY = rf"{_DEFENDER_POLICY_KEY}\{_ASR_SUBKEY}"

_SMART_APP_CONTROL_KEY = r"HKEY_LOCAL_MACHINE\SYSTEM\CurrentControlSet\Control\CI\Policy"
_SMART_APP_CONTROL_STATES = {0: "off", 1: "on", 2: "evaluating"}
_APPLOCKER_KEY = r"HKEY_LOCAL_MACHINE\SOFTWARE\Policies\Microsoft\Windows\SrpV2"


class DefenderSettings(NamedTuple):
    """Defender's attack surface reduction settings, as far as this user may read them."""

    rule_states: Mapping[str, str]
    """The state of each configured rule, such as "1", by the rule's GUID in lower case."""
    exclusions: tuple[str, ...]
    """The files and folders to which no rule applies. They may contain wildcards."""

    def excludes(self, file: str) -> bool:
        """Return whether an exclusion names the file, or a folder that contains it."""
        path = PureWindowsPath(file)
        return any(
            PureWindowsPath(exclusion).is_absolute() and candidate.match(exclusion)
            for exclusion in self.exclusions
            for candidate in (path, *path.parents)
        )


def read_defender_settings() -> DefenderSettings:
    """Return Defender's attack surface reduction settings, from the registry."""
    intune = windows_registry.read_values(_INTUNE_KEY)
    # Intune writes each list as one text, with | between its items. A rule is GUID=state.
    intune_rules = dict(re.findall(r"([\w-]+)\s*=\s*(\d+)", str(intune.get("asrrules", ""))))
    exclusions = str(intune.get("asronlyexclusions", "")).split("|")
    for key_path in (_LOCAL_KEY, _GROUP_POLICY_KEY):
        exclusions += windows_registry.read_values(rf"{key_path}\ASROnlyExclusions")

    rule_states = {}
    for rules in (  # A later source overrides an earlier one.
        windows_registry.read_values(rf"{_LOCAL_KEY}\Rules"),
        intune_rules,
        windows_registry.read_values(rf"{_GROUP_POLICY_KEY}\Rules"),
    ):
        for guid, state in rules.items():
            rule_states[guid.lower().strip("{} ")] = str(state).strip()
    return DefenderSettings(rule_states, tuple(filter(None, exclusions)))


def check_defender_settings(
    settings: DefenderSettings, interpreter: str, add_in: str, works_in_excel: bool
) -> list[CheckResult]:
    """Check the two Defender rules that can stop the add-in, and give the exclusion for each.

    `interpreter` and `add_in` are the paths that an exclusion must cover. An administrator can hide
    exclusions from users, so a rule is only a note if the add-in was seen to work in Excel.
    """
    results = []
    for guid, file in ((CHILD_PROCESS_RULE, interpreter), (WIN32_CALL_RULE, add_in)):
        state = _BLOCKING_STATES.get(settings.rule_states.get(guid, ""))
        if state is None or settings.excludes(file):
            continue
        text = f'Defender\'s rule {guid.upper()} is set to "{state}". It {_RULE_EFFECTS[guid]}.'
        fix = f"Ask your IT department for this exclusion: {_exclusion_command(file)}"
        if works_in_excel:
            text += " The add-in worked in Excel despite this."
            results.append(CheckResult("note", text, f"Only if it stops working: {fix}"))
        else:
            results.append(CheckResult("fault", text, fix))
    return results or [CheckResult("ok", "No rule of Defender that blocks the add-in was found.")]


def _exclusion_command(file: str) -> str:
    """Return the PowerShell command that excludes a file from attack surface reduction rules."""
    quoted = re.sub("['‘’‚‛]", r"\g<0>\g<0>", file)  # PowerShell takes all of these as quotes.
    return f"Add-MpPreference -AttackSurfaceReductionOnlyExclusions '{quoted}'"


def smart_app_control_state() -> str:
    """Return the state of Windows 11's Smart App Control: on, off, evaluating or not set."""
    state = windows_registry.read_values(_SMART_APP_CONTROL_KEY).get(
        "verifiedandreputablepolicystate", -1
    )
    return _SMART_APP_CONTROL_STATES.get(state, "not set")


def check_smart_app_control() -> list[CheckResult]:
    """Return a note if Smart App Control is on, or else nothing."""
    if smart_app_control_state() != "on":
        return []
    text = (
        "Smart App Control is on. It can block the DLLs of xlwings and numpy, which are unsigned."
    )
    return [CheckResult("note", text, "If Python does not start, tell your IT department this.")]


def describe_windows_policies() -> dict[str, object]:
    """Return the Windows security settings that concern the add-in, for `doctor`'s report."""
    defender = read_defender_settings()
    facts: dict[str, object] = {
        f"Defender's rule {guid.upper()}": defender.rule_states.get(guid, "not set")
        for guid in _RULE_EFFECTS
    }
    facts["Defender's exclusions that this user can read"] = len(defender.exclusions)
    facts["Smart App Control"] = smart_app_control_state()
    for file_kind in ("Exe", "Dll", "Script"):
        values = windows_registry.read_values(rf"{_APPLOCKER_KEY}\{file_kind}")
        facts[f"AppLocker's EnforcementMode for {file_kind}"] = values.get(
            "enforcementmode", "not set"
        )
    return facts
