"""Install, uninstall and doctor, in a folder laid out like a Windows profile. See also wine/."""

import os
import re
import shlex
import subprocess
import sys
import sysconfig
import tempfile
from pathlib import Path

import pytest

from orbstat_xl import __version__
from orbstat_xl.cli import main
from orbstat_xl.hosts.command_line import command_line
from orbstat_xl.hosts.excel import doctor, live_checks, paths, server, setup
from orbstat_xl.hosts.excel.settings import read_settings
from orbstat_xl.hosts.excel.xlwings_vba import DLL_NAMES
from tests.hosts.fake_profile import make_environment
from tests.support import ROOT


def faults():
    found = [each for each in setup.diagnose() if each.status == "fault"]
    assert all(each.fix for each in found)
    return " ".join(each.text for each in found)


@pytest.mark.parametrize(
    ("root", "scripts"),
    [(".venv", "Scripts"), ("miniconda3/envs/itu", ""), ("uv/tools/orbstat-xl", "Scripts")],
)
def test_install_records_the_environment(home, monkeypatch, root, scripts):
    make_environment(home / root, scripts, monkeypatch)
    assert main(["install"]) == 0
    assert (home / "AppData/Roaming/Microsoft/Excel/XLSTART/orbstat_xl.xlam").is_file()
    settings = read_settings()
    assert settings["INTERPRETER_WIN"] == str(home / root / scripts / "pythonw.exe")
    assert settings["DLL_FOLDER"] == str(home / root)


def test_uninstall_removes_only_what_install_wrote(home):
    setup.install()
    others = [
        paths.add_in_file().with_name("PERSONAL.XLSB"),
        paths.settings_file().with_name("mine"),
    ]
    for path in others:
        path.touch()
    assert main(["uninstall"]) == 0
    assert {p for p in home.rglob("*") if p.is_file() and "env" not in p.parts} == set(others)
    assert setup.uninstall() == ["The Excel add-in was not installed."]


def test_a_current_add_in_is_kept_for_its_signature(home):
    setup.install()
    with paths.add_in_file().open("ab") as file:
        file.write(b"signed")
    assert setup.install()[0].startswith("Kept")
    assert paths.add_in_file().read_bytes().endswith(b"signed")


def test_a_locked_add_in_is_left_whole(home, monkeypatch, capsys):
    paths.add_in_file().parent.mkdir(parents=True)
    paths.add_in_file().write_bytes(b"older")
    real = Path.replace

    def replace(draft, target):
        if target.name == "orbstat_xl.xlam":
            raise PermissionError(13, "Access is denied")
        return real(draft, target)

    monkeypatch.setattr(Path, "replace", replace)
    assert main(["install"]) == 2
    assert "close every Excel window" in capsys.readouterr().err
    assert [path.read_bytes() for path in paths.add_in_file().parent.iterdir()] == [b"older"]
    assert not paths.settings_file().exists()


@pytest.mark.parametrize(
    ("platform", "advice"),
    [("win-amd64", "Windows wheel"), ("win32", "(64-bit)"), ("win-arm64", "(64-bit)")],
)
def test_missing_dlls_stop_the_install(home, capsys, monkeypatch, platform, advice):
    monkeypatch.setattr(sysconfig, "get_platform", lambda: platform)
    (home / "env" / DLL_NAMES[0]).unlink()
    assert main(["install"]) == 2
    assert advice in capsys.readouterr().err
    assert not paths.add_in_file().exists()


@pytest.mark.parametrize(
    ("name", "value", "advice"),
    [
        ("base_prefix", "C:/Program Files/WindowsApps/Python.3.12", "python.org"),
        ("prefix", "C:/uv/cache/archive-v0/abc", "uv tool install"),
    ],
)
def test_a_python_that_excel_could_not_use_is_refused(home, monkeypatch, name, value, advice):
    monkeypatch.setattr(sys, name, value)
    with pytest.raises(setup.CommandError, match=advice):
        setup.install()


def test_other_platforms_are_told_what_they_have(monkeypatch, capsys):
    monkeypatch.setattr(paths, "on_windows", lambda: False)
    assert main(["install"]) == 2
    assert "install libreoffice" in capsys.readouterr().err
    assert main(["doctor", "excel"]) == 0


def test_build_does_not_overwrite_unasked(tmp_path):
    target = tmp_path / "mine.xlam"
    target.write_bytes(b"mine")
    assert main(["build", "excel", "-o", str(target)]) == 2
    assert target.read_bytes() == b"mine"
    assert main(["build", "excel", "-o", str(target), "--force"]) == 0
    assert setup.is_current(target)


def test_doctor_names_each_fault(home, monkeypatch):
    setup.install()
    monkeypatch.setattr(doctor, "has_excel", lambda: True)
    monkeypatch.setattr(
        live_checks, "calculate_in_excel", lambda formulas: ["#NAME?"] * len(formulas)
    )
    rows = [("Verdict", "FAIL"), ("Text is read as a number", "PASS")]
    monkeypatch.setattr(live_checks, "calculate_workbook", lambda _: ("16.0", rows))
    monkeypatch.setattr(live_checks, "ask_server_for_version", lambda _: __version__)
    assert "gave #NAME?" in faults()
    assert "SelfTest.xlsx fails in Excel 16.0" in faults()
    rows[0] = ("Verdict", "PASS")
    assert "SelfTest" not in faults()
    rows.clear()
    assert "SelfTest.xlsx fails" in faults(), "a sheet with no verdict has not passed"
    monkeypatch.setattr(live_checks, "ask_server_for_version", lambda _: "0.0.1")
    assert "release 0.0.1" in faults()
    (home / "env/Scripts/pythonw.exe").unlink()
    assert "is gone" in faults()
    (home / "env" / DLL_NAMES[1]).rename(home / "env" / "xlwings64-0.30.0.dll")
    assert "xlwings64-0.30.0.dll" in faults()
    paths.settings_file().unlink()
    assert "conf is missing" in faults()
    paths.add_in_file().write_bytes(b"broken")
    assert "damaged" in faults()
    assert "conf is missing" in faults(), "one fault must not hide another"


def test_doctor_notes_a_python_in_a_folder_that_onedrive_synchronises(home, monkeypatch):
    setup.install()
    monkeypatch.setattr(doctor, "has_excel", lambda: False)
    monkeypatch.setattr(live_checks, "ask_server_for_version", lambda _: __version__)
    monkeypatch.setattr(tempfile, "gettempdir", lambda: str(home / "Temp"))
    assert "may be moved or deleted" not in str(setup.diagnose())
    monkeypatch.setenv("ONEDRIVE", str(home))
    assert "may be moved or deleted" in str(setup.diagnose())


def test_the_temporary_file_of_an_interrupted_install_does_not_stay_in_xlstart(home):
    setup.install()
    for command in (setup.install, setup.uninstall):
        leftover = paths.add_in_file().with_name(".orbstat-0123456789ab.tmp")
        leftover.touch()
        command()
        assert not leftover.exists()


def test_the_command_for_the_dll_is_ascii_and_fits(home, monkeypatch):
    monkeypatch.setattr(server, "__file__", str(home / "100% $(x)" / "server.py"))
    command = server.start_command(Path("pythonw.exe"))
    assert command.isascii()
    assert (command.count('"'), command.count("$(")) == (4, 1)
    monkeypatch.setattr(server, "__file__", "李" * 250)
    with pytest.raises(setup.CommandError, match="too long"):
        setup.install()


@pytest.mark.skipif(os.name == "nt", reason="the server would start, and wait")
def test_the_server_ignores_a_workbooks_folder_and_leaves_its_reason(tmp_path):
    """Off Windows it gets as far as pywin32, unless it takes the numpy that lies in wait."""
    (tmp_path / "numpy.py").write_text("raise ImportError('planted')")
    (tmp_path / ".orbstat_xl").mkdir()
    words = shlex.split(server.start_command(Path("python")))[1:]
    variables = os.environ | {"PYTHONPATH": str(tmp_path), "USERPROFILE": str(tmp_path)}
    subprocess.run([sys.executable, *words], cwd=tmp_path, env=variables, check=False)
    assert "pywin32" in (tmp_path / ".orbstat_xl/start-error.txt").read_text("utf-16")


def test_the_command_in_messages_runs_as_it_stands():
    assert __version__ in subprocess.check_output(command_line("--version"), shell=True, text=True)


def test_only_udfs_imports_xlwings_since_it_alone_disarms_it():
    importers = [
        path.name
        for path in ROOT.glob("orbstat_xl/**/*.py")
        if re.search(r"(?m)^ *(?:import|from) xlwings\b", path.read_text("utf-8"))
    ]
    assert importers == ["udfs.py"]
