"""What doctor makes of Defender's rules. The registry is faked here, and real under Wine."""

import pytest

from orbstat_xl.hosts.excel import windows_policy, windows_registry

CHILD_PROCESSES = "D4F940AB-401B-4EFC-AADC-AD5F3C50688A"
WIN32_CALLS = "92E97FA1-2EDF-4476-BDD6-9DD0B4DDDC7B"
ASR = r"Windows Defender\Windows Defender Exploit Guard\ASR"
LOCAL = rf"HKEY_LOCAL_MACHINE\SOFTWARE\Microsoft\{ASR}"
GROUP_POLICY = rf"HKEY_LOCAL_MACHINE\SOFTWARE\Policies\Microsoft\{ASR}"
INTUNE = r"HKEY_LOCAL_MACHINE\SOFTWARE\Policies\Microsoft\Windows Defender\Policy Manager"
PYTHON = r"C:\Users\O'Neil\AppData\Local\Programs\orbstat_xl\*\python\pythonw.exe"
ADD_IN = r"C:\Users\O'Neil\AppData\Roaming\Microsoft\Excel\XLSTART\orbstat_xl.xlam"
BOTH_BLOCK = {rf"{GROUP_POLICY}\Rules": {CHILD_PROCESSES: "1", WIN32_CALLS: "1"}}


@pytest.fixture
def registry(monkeypatch):
    keys = {}

    def read_values(key_path):
        return {name.lower(): value for name, value in keys.get(key_path, {}).items()}

    monkeypatch.setattr(windows_registry, "read_values", read_values)
    return keys


def check(works_in_excel=False):
    settings = windows_policy.read_defender_settings()
    return windows_policy.check_defender_settings(settings, PYTHON, ADD_IN, works_in_excel)


def excluding(path):
    return BOTH_BLOCK | {rf"{GROUP_POLICY}\ASROnlyExclusions": {path: "0"}}


@pytest.mark.parametrize(
    ("keys", "blocking_rules"),
    [
        ({}, []),
        (BOTH_BLOCK, [CHILD_PROCESSES, WIN32_CALLS]),
        ({rf"{LOCAL}\Rules": {f"{{{WIN32_CALLS}}}": 6}}, [WIN32_CALLS]),
        ({rf"{LOCAL}\Rules": {CHILD_PROCESSES: 2, WIN32_CALLS: 0, "another": 1}}, []),
        ({INTUNE: {"ASRRules": f"{WIN32_CALLS}=2|{CHILD_PROCESSES}=1"}}, [CHILD_PROCESSES]),
        ({rf"{LOCAL}\Rules": {WIN32_CALLS: 1}, INTUNE: {"ASRRules": f"{WIN32_CALLS}=0"}}, []),
        (excluding(r"c:\users\*\appdata\local\programs\ORBSTAT_XL"), [WIN32_CALLS]),
        (excluding(PYTHON), [WIN32_CALLS]),
        (excluding(r"C:\Users\O"), [CHILD_PROCESSES, WIN32_CALLS]),
        (excluding("pythonw.exe"), [CHILD_PROCESSES, WIN32_CALLS]),
        (BOTH_BLOCK | {INTUNE: {"ASROnlyExclusions": rf"D:\x|{ADD_IN}"}}, [CHILD_PROCESSES]),
    ],
)
def test_a_rule_is_a_fault_if_it_blocks_and_no_exclusion_covers_us(registry, keys, blocking_rules):
    registry.update(keys)
    results = check()
    faults = " ".join(result.text for result in results if result.status == "fault")
    assert [rule for rule in (CHILD_PROCESSES, WIN32_CALLS) if rule in faults] == blocking_rules
    assert (results[0].status == "ok") == (not blocking_rules)


def test_the_exclusion_is_a_powershell_command_with_the_path_quoted(registry):
    registry.update(BOTH_BLOCK)
    for result, path in zip(check(), (PYTHON, ADD_IN), strict=True):
        quoted = path.replace("O'Neil", "O''Neil")
        assert result.fix.endswith(f"-AttackSurfaceReductionOnlyExclusions '{quoted}'")


def test_a_rule_is_only_a_note_if_the_add_in_worked_in_excel(registry):
    registry.update(BOTH_BLOCK)
    assert [result.status for result in check(works_in_excel=True)] == ["note", "note"]


@pytest.mark.parametrize(("state", "note_count"), [(0, 0), (1, 1), (2, 0)])
def test_smart_app_control_gets_a_note_when_it_is_on(registry, state, note_count):
    key = r"HKEY_LOCAL_MACHINE\SYSTEM\CurrentControlSet\Control\CI\Policy"
    registry[key] = {"VerifiedAndReputablePolicyState": state}
    assert len(windows_policy.check_smart_app_control()) == note_count
