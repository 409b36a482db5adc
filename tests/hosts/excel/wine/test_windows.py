"""The Windows half under Wine: a Windows Python, xlwings' real DLL and COM. There is no Excel."""

import os
import shutil
import signal
from pathlib import Path

import pytest

from orbstat_xl import __version__
from orbstat_xl.sheet.reading.cells import ERROR_NUMBERS
from tests.hosts.excel.vba_runner import Excel
from tests.hosts.excel.wine.pc import (
    ADD_IN,
    CRASH,
    LOCK,
    PC,
    PYTHON,
    Software,
    needs_wine,
    windows_path,
)
from tests.hosts.remote import wait_until
from tests.support import ROOT

pytestmark = [needs_wine, pytest.mark.slow, pytest.mark.xdist_group("wine")]
SERVER = "excel/server.py"
VALUE_ERROR = ("error", "#VALUE!")


@pytest.fixture(scope="module")
def software(tmp_path_factory):
    return Software(tmp_path_factory.mktemp("software"))


def installed(user, software, tmp_path_factory):
    with PC(tmp_path_factory.mktemp("wine"), user, software).switched_on() as pc:
        pc.pip_install_for_user()
        status, text = pc.orbstat("install")
        assert status == 0, text
        yield pc


@pytest.fixture(scope="module")
def lucja(software, tmp_path_factory):
    """Her name has letters outside the system's code page."""
    yield from installed("Łucja 李", software, tmp_path_factory)


@pytest.fixture(scope="module")
def jose(software, tmp_path_factory):
    yield from installed("José Müller", software, tmp_path_factory)


@pytest.fixture(params=["lucja", "jose"])
def pc(request):
    return request.getfixturevalue(request.param)


def test_every_example_comes_back_through_com(pc):
    pc.check_every_example()
    assert wait_until(lambda: not pc.processes(SERVER)), "the server must end with Excel"


def test_errors_blanks_dates_and_times_cross_com(lucja):
    with lucja.system() as system:
        excel = Excel(lucja.home / ADD_IN, system)
        for code, number in ERROR_NUMBERS.items():
            assert excel.value(f"ORBIT_PERIOD(CVErr({number}))") == ("error", code)
        assert excel.value("ORBIT_PERIOD(-1)") == ("error", "#NUM!")
        assert "李" in excel.value('ORB_CHECK("ORBIT_PERIOD", ChrW(26446))')
        found = excel.value(
            'Range("A1:C2").Value = 780',
            'Range("B1").NumberFormat = "d-mmm"',
            'Range("C1").Value = CVErr(2042)',
            'Range("A2").ClearContents',
            'SLANT_RANGE(90, Range("A1:C2"))',
        )
        good = pytest.approx(780)
        assert found == [[good, VALUE_ERROR, ("error", "#N/A")], [VALUE_ERROR, good, good]]
        timed = ['Range("A1").Value = 0.125', 'Range("A1").NumberFormat = "h:mm"']
        found = excel.value(*timed, 'MINSEP_HEO(35970, 4500, 50, Range("A1"), "h")')
        assert found == pytest.approx(41.12, abs=0.005)


def test_a_server_that_has_died_is_replaced(lucja):
    with lucja.system() as system:
        excel = Excel(lucja.home / ADD_IN, system)
        assert excel.value("ORB_VERSION()") == __version__
        [first] = lucja.processes(SERVER)
        os.kill(first, signal.SIGKILL)
        assert wait_until(lambda: not lucja.processes(SERVER))
        assert excel.value("SLANT_RANGE(90, 780)") == pytest.approx(780)
        assert excel.machine.messages == []


@pytest.mark.parametrize(
    ("module", "reason"), [("numpy", "named 'numpy'"), ("orbstat_xl", "Python process exited")]
)
def test_a_failed_start_gives_its_own_reason_and_a_command_that_runs(lucja, module, reason):
    (lucja.home / ".orbstat_xl/start-error.txt").write_text("an old reason", "utf-16")
    place = lucja.software.packages / module
    hidden = place.rename(place.with_name("hidden"))
    try:
        with lucja.system() as system:
            excel = Excel(lucja.home / ADD_IN, system)
            assert excel.value("ORB_VERSION()") == VALUE_ERROR
    finally:
        hidden.rename(place)
    [message] = excel.machine.messages
    assert reason in message
    assert "an old reason" not in message
    assert f'\n"{PYTHON}" -m orbstat_xl doctor excel\r' in message


def test_doctor_starts_python_as_the_add_in_does(lucja):
    status, text = lucja.orbstat("doctor", "excel")
    assert (status, "starts as the add-in starts it" in text) == (0, True), text


def test_doctor_sees_a_start_that_fails_only_through_the_dll(lucja):
    """Without our own start, the DLL's damage to APPDATA hides the package."""
    settings = lucja.home / ".orbstat_xl/orbstat_xl.conf"
    sound = settings.read_bytes()
    plain = '"COMMAND","".\\pythonw.exe" -m orbstat_xl.hosts.excel.server $(CLSID)"'
    settings.write_text(sound.decode("utf-16") + plain, "utf-16")
    status, text = lucja.orbstat("doctor", "excel")
    settings.write_bytes(sound)
    assert (status, "does not serve the functions" in text) == (1, True), text


@pytest.mark.parametrize(("module", "hunts"), [("xlwings", True), ("orbstat_xl.udfs", False)])
def test_we_do_not_hunt_other_excels_on_exit_as_xlwings_does(jose, module, hunts):
    watch = "lambda event, details: event == 'subprocess.Popen' and print(details[1])"
    status, text = jose.run(PYTHON, "-c", f"import sys, {module}; sys.addaudithook({watch})")
    assert (status, "EXCEL.exe" in text) == (0, hunts), text


def test_doctor_judges_a_hidden_excel_and_ends_one_that_does_not_answer(jose):
    fake = windows_path(Path(__file__).with_name("fake_excel.py"))
    assert jose.run(PYTHON, fake, "register") == (0, "")

    (jose.home / "mood.txt").write_text("works")
    status, text = jose.orbstat("doctor", "excel")
    assert (status, "expected value in Excel" in text) == (0, True), text
    assert "SelfTest.xlsx passes in Excel 16.0, build 1" in text
    assert wait_until(lambda: not jose.processes("fake_excel"))

    (jose.home / "mood.txt").write_text("asks a question")
    script = "from orbstat_xl.hosts.excel import doctor; doctor.live_checks.TIME_LIMIT_S = 20"
    assert (
        "no answer in 20 s"
        in jose.run(PYTHON, "-c", f"{script}; print(doctor._check_in_excel())")[1]
    )
    assert wait_until(lambda: not jose.processes("fake_excel"))


def test_doctor_reads_the_macro_policy(jose):
    key = r"HKCU\Software\Policies\Microsoft\Office\16.0\Excel\Security"
    jose.set_registry(key, "VBAWarnings", 4)
    jose.set_registry(rf"{key}\Trusted Locations", "AllLocationsDisabled", 1)
    status, text = jose.orbstat("doctor", "excel")
    jose.run("reg", "delete", key, "/f")
    assert (status, "Macros are blocked (vbawarnings = 4)" in text) == (1, True), text


def test_doctor_reads_defenders_rules_and_reports_no_other_part_of_the_registry(lucja):
    defender = r"HKLM\SOFTWARE\Policies\Microsoft\Windows Defender"
    rules = rf"{defender}\Windows Defender Exploit Guard\ASR\Rules"
    lucja.set_registry(rules, "D4F940AB-401B-4EFC-AADC-AD5F3C50688A", "1")
    lucja.set_registry(
        rf"{defender}\Policy Manager", "ASRRules", "92e97fa1-2edf-4476-bdd6-9dd0b4dddc7b=6"
    )
    office = r"HKCU\Software\Microsoft\Office\16.0"
    lucja.set_registry(rf"{office}\Excel\Security", "VBAWarnings", 2)
    lucja.set_registry(rf"{office}\Excel\Security\Trusted Documents", "secret.xlsx", "secret")
    lucja.set_registry(rf"{office}\Common\Identity", "EmailAddress", "secret")
    status, text = lucja.orbstat("doctor", "--report", r"C:\report.txt")
    lucja.run("reg", "delete", defender, "/f")
    report = (lucja.disk / "report.txt").read_text("utf-8")
    assert status == 1, text
    assert r"-AttackSurfaceReductionOnlyExclusions 'C:\Python311\pythonw.exe'" in report
    assert r"-AttackSurfaceReductionOnlyExclusions 'C:\users\Łucja 李\AppData" in report
    assert r"excel\security\vbawarnings: 2" in report
    assert "secret" not in report


def test_uninstall_leaves_nothing(pc):
    files = [pc.home / ADD_IN, pc.home / ".orbstat_xl/orbstat_xl.conf"]
    contents = {path: path.read_bytes() for path in files}
    assert pc.orbstat("uninstall")[0] == 0
    assert not any(path.exists() for path in [*files, pc.home / ".orbstat_xl"])
    for path, content in contents.items():  # for the other tests
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(content)


def test_the_double_click_file(lucja):
    folder = lucja.home / "Downloads" / "ITU (1) & more"
    shutil.copytree(
        ROOT, folder, ignore=shutil.ignore_patterns(".venv", ".git", "*_cache", "tests")
    )
    (folder / "requirements.lock").write_text(LOCK)
    (lucja.disk / "opener.py").write_text(
        "import shutil, sys; shutil.copy(sys.argv[1], 'C:/opened')"
    )
    lucja.set_registry(r"HKCR\.xlsx", "", "Book")
    lucja.set_registry(r"HKCR\Book\shell\open\command", "", rf'{PYTHON} C:\opener.py "%1"')
    file = lucja.on_drive_c(folder / "install.cmd")

    status, text = lucja.run("cmd", "/c", "call", file)
    assert (status, "https://www.python.org" in text, "any key" in text) == (1, True, True), text

    usual = lucja.home / "AppData/Local/Programs/Python/Python311"
    usual.parent.mkdir(parents=True)
    usual.symlink_to(lucja.software.python)
    with lucja.with_excel_open(lucja.disk / "Python311"):
        status, text = lucja.run("cmd", "/c", "call", file)
    assert (status, "Excel is open" in text, (folder / ".venv").exists()) == (1, True, False), text

    runner = folder / ".tools/run.py"
    sound_runner = runner.read_bytes()
    runner.write_text(CRASH)
    status, text = lucja.run("cmd", "/c", "call", file)
    runner.write_bytes(sound_runner)
    assert (status, "is not ready" in text) == (1, True), text

    wheels = windows_path(lucja.software.wheels)
    offline = {"PIP_NO_INDEX": "1", "PIP_FIND_LINKS": wheels, "PIP_COMPILE": "0"}
    status, text = lucja.run("cmd", "/c", "call", file, **offline)
    assert (status, "and answers" in text, "any key" in text) == (0, True, True), text
    assert wait_until((lucja.disk / "opened").exists)
    with lucja.system() as system:
        assert Excel(lucja.home / ADD_IN, system).value("ORB_VERSION()") == __version__
        assert ".venv" in system.contents(system.profile() + r"\.orbstat_xl\orbstat_xl.conf")
