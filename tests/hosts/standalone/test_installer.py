"""The installer of the zip for Windows, with a tiny release and a folder like a Windows profile.

The second stage runs in this process. The registry, the server and LibreOffice are faked.
"""

import itertools
import os
import subprocess
import sys
from pathlib import Path

import pytest

from orbstat_xl import __version__
from orbstat_xl.hosts.checks import CheckResult
from orbstat_xl.hosts.excel import live_checks, office_policy, paths, running_excel, setup
from orbstat_xl.hosts.excel.settings import read_settings
from orbstat_xl.hosts.excel.xlwings_vba import DLL_NAMES
from orbstat_xl.hosts.libreoffice import oxt
from orbstat_xl.hosts.libreoffice import setup as calc_setup
from orbstat_xl.hosts.standalone import __main__ as installer
from orbstat_xl.hosts.standalone import activation, folders, installed_apps
from orbstat_xl.soffice import office
from package.contents import with_installer
from tests.support import ROOT

RELEASE_FILES = {
    **{f"python/{name}": b"program" for name in ("python.exe", "pythonw.exe", *DLL_NAMES)},
    "workbooks/SelfTest.xlsx": b"template",
    "workbooks/PfdAggS1256.xlsx": b"template",
}
EARLIER_ADD_IN = b"the add-in of an earlier release"


class FakePC:
    """Runs the installer's commands, and keeps the entry in "Installed apps"."""

    def __init__(self, home, monkeypatch):
        self.home, self.monkeypatch, self.apps_entry = home, monkeypatch, {}
        self.unzipped = home / "Downloads"
        monkeypatch.setattr(installed_apps, "write_entry", self.apps_entry.update)
        monkeypatch.setattr(installed_apps, "remove_entry", self.apps_entry.clear)
        monkeypatch.setattr(installer, "_require_no_other_installer", lambda: None)
        monkeypatch.setattr(installer, "is_excel_running", lambda: False)
        monkeypatch.setattr(subprocess, "call", lambda words, cwd: self.run(words[0], words[-1]))
        monkeypatch.setattr(activation, "_open_self_test", lambda _: None)
        monkeypatch.setattr(live_checks, "ask_server_for_version", lambda _: __version__)
        monkeypatch.setattr(office, "find", lambda _: None)
        monkeypatch.setattr(folders, "_REMOVAL_PAUSE_S", 0)

    def run(self, python, command):
        self.monkeypatch.setattr(sys, "executable", str(python))
        return installer.main([command])

    def unzip(self, version):
        for name, content in with_installer(RELEASE_FILES, version, False).items():
            (self.unzipped / name).parent.mkdir(parents=True, exist_ok=True)
            (self.unzipped / name).write_bytes(content)

    def install(self, version=None):
        if version:
            self.unzip(version)
        return self.run(folders.python_of(self.unzipped), "install")

    def uninstall(self):
        status = self.run(folders.python_of(folders.installed_releases()[-1]), "uninstall")
        if status == 0:
            installed_apps.locked_files_folder().rmdir()
        return status

    def written_files(self):
        """Return the content of each file that the installer wrote, except its report."""
        return {
            path: path.read_bytes()
            for folder in ("AppData", ".orbstat_xl")
            for path in (self.home / folder).rglob("*")
            if path.is_file() and path != folders.report_file()
        }


@pytest.fixture
def pc(home, monkeypatch):
    return FakePC(home, monkeypatch)


@pytest.fixture
def installed_pc(pc):
    assert pc.install("1.0") == 0
    paths.add_in_file().write_bytes(EARLIER_ADD_IN)
    return pc


def interpreter():
    return Path(read_settings()["INTERPRETER_WIN"])


def release_names():
    return [folder.name for folder in folders.installed_releases()]


def block_macros(monkeypatch):
    fault = CheckResult("fault", "Macros are blocked.", "Ask.")
    monkeypatch.setattr(office_policy, "check_office_settings", lambda *_: fault)


def test_installing_upgrading_repairing_and_uninstalling(pc):
    for version, folder_name in [("1.0", "1.0"), ("2.0", "2.0"), ("2.0", "2.0-2")]:
        assert pc.install(version) == 0
        assert release_names() == [folder_name]
        assert interpreter() == pc.home / (
            f"AppData/Local/Programs/orbstat_xl/{folder_name}/python/pythonw.exe"
        )
        assert setup.is_current(paths.add_in_file())
        assert pc.apps_entry["DisplayName"] == f"orbstat_xl {version}"
        assert folder_name in folders.launcher_file().read_text()
        (interpreter().parent / "__pycache__").mkdir()
        (interpreter().parent / "__pycache__" / "module.pyc").touch()
    assert pc.uninstall() == 0
    assert (pc.written_files(), pc.apps_entry) == ({}, {})
    assert list(folders.program_folder().parent.iterdir()) == []


def test_it_upgrades_an_install_from_a_checkout_and_leaves_the_checkout(pc):
    setup.install()
    checkout_python = interpreter()
    assert pc.install("1.0") == 0
    assert interpreter().is_relative_to(folders.program_folder())
    assert checkout_python.exists()


def test_uninstalling_keeps_an_add_in_that_now_uses_a_checkout(installed_pc, monkeypatch):
    monkeypatch.setattr(sys, "executable", str(installed_pc.home / "env/Scripts/python.exe"))
    setup.install()
    assert installed_pc.uninstall() == 0
    assert set(installed_pc.written_files()) == {paths.add_in_file(), paths.settings_file()}


@pytest.mark.parametrize("name", ["python/pythonw.exe", "manifest.json"])
@pytest.mark.parametrize("damage", [Path.unlink, lambda path: path.write_text("[]")])
def test_a_damaged_download_is_named_and_changes_nothing(installed_pc, name, damage, capsys):
    before = installed_pc.written_files()
    installed_pc.unzip("2.0")
    damage(installed_pc.unzipped / name)
    assert installed_pc.install() == 2
    assert f"{installed_pc.unzipped / name} is missing or damaged" in capsys.readouterr().out
    assert (installed_pc.written_files(), release_names()) == (before, ["1.0"])


def break_server(monkeypatch):
    monkeypatch.setattr(live_checks, "ask_server_for_version", lambda _: 1 / 0)


def open_excel(monkeypatch):
    monkeypatch.setattr(installer, "is_excel_running", lambda: True)


def forbid_python(monkeypatch):
    def refuse(*_, **__):
        raise OSError(22, "This program is blocked by group policy")

    monkeypatch.setattr(subprocess, "call", refuse)


def press_ctrl_c_during_the_checks(monkeypatch):
    def interrupt():
        raise KeyboardInterrupt

    monkeypatch.setattr(setup, "diagnose", interrupt)


@pytest.mark.parametrize(
    ("cause", "message"),
    [
        (break_server, "the earlier installation was kept"),
        (block_macros, "the earlier installation was kept"),
        (open_excel, "Excel is open, so nothing was changed"),
        (forbid_python, "blocked by group policy"),
        (press_ctrl_c_during_the_checks, "was interrupted"),
    ],
)
def test_a_failed_upgrade_leaves_all_as_it_was(installed_pc, cause, message, monkeypatch, capsys):
    before = installed_pc.written_files(), dict(installed_pc.apps_entry)
    cause(monkeypatch)
    assert installed_pc.install("2.0") == 2
    assert message in capsys.readouterr().out
    assert (installed_pc.written_files(), installed_pc.apps_entry) == before


def test_a_refused_upgrade_names_its_report(installed_pc, monkeypatch, capsys):
    block_macros(monkeypatch)
    assert installed_pc.install("2.0") == 2
    assert f"The report is {folders.report_file()}" in capsys.readouterr().out


def test_a_first_install_with_a_fault_stays_with_its_report(pc, monkeypatch, capsys):
    block_macros(monkeypatch)
    assert pc.install("1.0") == 2
    assert str(folders.report_file()) in capsys.readouterr().out
    assert "Macros are blocked" in folders.report_file().read_text("utf-8")
    assert (interpreter().exists(), pc.apps_entry["DisplayVersion"]) == (True, "1.0")


def test_a_power_cut_at_any_moment_of_an_upgrade_leaves_a_working_add_in(installed_pc, monkeypatch):
    """Before and after each change on the disk, look at what a power cut would leave."""
    installed_pc.unzip("2.0")
    states = []

    def record_state():
        release_folder = interpreter().parents[1]
        assert all((release_folder / name).exists() for name in RELEASE_FILES)
        uninstaller = installed_pc.apps_entry["UninstallString"].split('"')[4]
        assert Path(uninstaller).exists()
        has_earlier_add_in = paths.add_in_file().read_bytes() == EARLIER_ADD_IN
        states.append((release_folder.name, "earlier" if has_earlier_add_in else "new"))

    def watched(operation):
        def watch(*arguments, **options):
            record_state()
            operation(*arguments, **options)
            record_state()

        return watch

    with monkeypatch.context() as patches:
        for owner, name in [(os, "fsync"), (Path, "replace"), (Path, "unlink")]:
            patches.setattr(owner, name, watched(getattr(owner, name)))
        assert installed_pc.install() == 0
    # An earlier add-in works with a later Python, but a later add-in may not with an earlier one.
    stages = [state for state, _ in itertools.groupby(states)]
    assert stages == [("1.0", "earlier"), ("2.0", "earlier"), ("2.0", "new")]


def test_the_users_files_survive_an_upgrade_and_an_uninstall(installed_pc, capsys):
    program_folder = folders.program_folder()
    own_files = [
        program_folder / name
        for name in (
            "1.0/workbooks/PfdAggS1256.xlsx",
            "1.0/python/a.xlsm",
            "studies/b.xlsx",
            "c.ods",
        )
    ]
    for path in own_files:
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(b"mine")
    assert (installed_pc.install("2.0"), installed_pc.uninstall()) == (0, 0)
    assert installed_pc.written_files() == dict.fromkeys(own_files, b"mine")
    printed = capsys.readouterr().out
    assert [path for path in own_files if str(path) not in printed] == []


def test_a_file_that_is_in_use_is_removed_by_the_next_installation(installed_pc, monkeypatch):
    locked, unlink = interpreter(), Path.unlink

    def unlink_unless_locked(path, missing_ok=False):
        if path == locked:
            raise PermissionError(13, "Access is denied")
        unlink(path, missing_ok)

    with monkeypatch.context() as patches:
        patches.setattr(Path, "unlink", unlink_unless_locked)
        assert (installed_pc.install("2.0"), release_names()) == (0, ["1.0", "2.0"])
    assert (installed_pc.install("3.0"), release_names()) == (0, ["3.0"])


def test_the_calc_extension_follows_an_upgrade_and_is_uninstalled(installed_pc, monkeypatch):
    extension = {"version": oxt.version()}
    monkeypatch.setattr(office, "find", lambda _: "unopkg")
    monkeypatch.setattr(calc_setup, "installed_version", lambda: extension.get("version"))
    monkeypatch.setattr(calc_setup, "install", lambda: [extension.update(version=oxt.version())])
    monkeypatch.setattr(calc_setup, "uninstall", lambda: [extension.clear()])
    earlier = dict(extension)
    assert installed_pc.install("2.0") == 0
    assert earlier != extension == {"version": oxt.version()}
    assert (installed_pc.uninstall(), extension) == (0, {})


def test_the_first_stage_needs_no_package_outside_the_standard_library():
    command = [sys.executable, "-S", "-m", "orbstat_xl.hosts.standalone", "--help"]
    assert b"uninstall" in subprocess.check_output(command, cwd=ROOT)


def test_another_users_excel_does_not_count(monkeypatch):
    sessions = {os.getpid(): 2, -1: 3, -2: None, -3: 2}
    processes = [(-1, "EXCEL.EXE"), (-2, "EXCEL.EXE"), (-3, "winword.exe")]
    monkeypatch.setattr(running_excel, "_session_id", sessions.get)
    monkeypatch.setattr(running_excel, "_processes", lambda: processes)
    assert not running_excel.is_excel_running()
    processes.append((-3, "Excel.exe"))
    assert running_excel.is_excel_running()
