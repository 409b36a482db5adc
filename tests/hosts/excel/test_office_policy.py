"""What doctor makes of Excel's security settings. Reading the registry is tested under Wine."""

import pytest

from orbstat_xl.hosts.excel import office_policy

FOLDER = r"C:\Users\Ж\AppData\Roaming\Microsoft\Excel\XLSTART"
MACROS = r"excel\security\vbawarnings"
PLACES = r"excel\security\trusted locations"
NO_PLACES = {rf"{PLACES}\alllocationsdisabled": 1}
ONLY_MANAGED = {r"common\security\trusted locations\allow user locations": 0}
XLSTART = {rf"{PLACES}\location1\path": "%APPDATA%\\Microsoft\\Excel\\xlstart\\"}
ABOVE = {rf"{PLACES}\location7\path": "C:\\Users\\"}
SIGNED_ONLY = {r"excel\security\requireaddinsig": 1}


def check(managed, own, folder, signed):
    settings = office_policy.OfficeSettings(managed, own)
    return office_policy.check_office_settings(settings, folder, signed)


@pytest.mark.parametrize(
    ("managed", "own", "signed", "status", "words"),
    [
        ({}, {}, False, "ok", ""),
        ({}, XLSTART, False, "ok", ""),
        ({r"common\vbaoff": 1}, {}, True, "fault", "IT department"),
        ({}, {r"excel\security\disablealladdins": 1}, True, "fault", "Trust Center"),
        (SIGNED_ONLY, XLSTART, False, "fault", "requireaddinsig = 1"),
        (SIGNED_ONLY, XLSTART, True, "ok", ""),
        ({r"common\security\requirealwaysonmacrosig": 1}, {}, False, "fault", "signed"),
        ({MACROS: 4}, XLSTART, False, "note", "is a trusted location"),
        ({MACROS: 4} | NO_PLACES, XLSTART | {MACROS: 1}, True, "fault", "vbawarnings = 4"),
        ({MACROS: 3} | ONLY_MANAGED, XLSTART, False, "fault", FOLDER),
        ({MACROS: 3} | ONLY_MANAGED, XLSTART, True, "note", "may ask"),
        ({MACROS: 4} | ONLY_MANAGED | XLSTART, {}, False, "note", "is a trusted location"),
        ({}, {MACROS: 4} | ABOVE, False, "fault", "Trust Center"),
        ({}, ABOVE | {rf"{PLACES}\location7\allowsubfolders": 1}, False, "ok", ""),
        (NO_PLACES, {}, False, "note", "may ask"),
        (NO_PLACES, {MACROS: 1}, False, "ok", ""),
    ],
)
def test_each_setting_is_judged(managed, own, signed, status, words, monkeypatch):
    monkeypatch.setenv("APPDATA", r"C:\Users\Ж\AppData\Roaming")
    found = check(managed, own, FOLDER, signed)
    assert found.status == status
    assert words in found.text + found.fix


def test_a_profile_on_the_network_is_trusted_only_if_that_is_allowed():
    folder = r"\\server\profiles\XLSTART"
    assert check({MACROS: 4}, {}, folder, False).status == "fault"
    own = {rf"{PLACES}\allownetworklocations": 1}
    assert check({MACROS: 4}, own, folder, False).status == "note"
