"""Setting up on an ordinary PC: the wheels exist, and .venv belongs to the Python in use."""

import importlib.util
import itertools
import subprocess
import sys
import tomllib
import venv
import zipfile

import pytest
from packaging.requirements import Requirement

from tests.support import ROOT

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
PYTHONS = [each.rpartition(" ")[2] for each in PROJECT["classifiers"] if "Python :: 3." in each]


@pytest.fixture
def runner(tmp_path):
    spec = importlib.util.spec_from_file_location("run", ROOT / ".tools/run.py")
    spec.loader.exec_module(module := importlib.util.module_from_spec(spec))
    module.PYTHON = tmp_path / "env" / module.PYTHON.relative_to(module.ENVIRONMENT)
    module.ENVIRONMENT = tmp_path / "env"
    return module


def test_the_runner_and_the_double_click_file_know_the_pythons_that_we_claim(runner):
    ends = [runner.OLDEST_PYTHON, runner.NEWEST_PYTHON]
    assert [f"{major}.{minor}" for major, minor in ends] == [PYTHONS[0], PYTHONS[-1]]
    assert f"({' '.join(PYTHONS[::-1]).replace('.', '')})" in (ROOT / "install.cmd").read_text()


def test_an_environment_is_kept_for_its_own_python_and_made_again_for_another(runner, monkeypatch):
    installs = []
    runner.add_pip, runner.install = lambda: None, installs.append
    for _ in range(2):
        runner.set_up("")
    assert installs == [""]
    (left := runner.ENVIRONMENT / "left by the last Python").touch()
    monkeypatch.setattr(sys, "version", "3.99.0")
    runner.set_up("")
    assert (installs, left.exists()) == (["", ""], False)


def test_an_environment_that_is_in_use_gets_one_sentence(runner, monkeypatch):
    def refuse(*_, **__):
        raise PermissionError(13, "Access is denied")

    monkeypatch.setattr(venv, "create", refuse)
    with pytest.raises(SystemExit, match="close Excel"):
        runner.set_up("")


def test_a_python_newer_than_the_lock_gets_later_packages_or_one_sentence(runner, monkeypatch):
    tried, statuses = [], iter([1, 0, 1, 1])

    def pip(command, **_):
        tried.append("-c" in command)
        return subprocess.CompletedProcess(command, next(statuses), stderr=b"no wheel")

    monkeypatch.setattr(subprocess, "run", pip)
    runner.install("")
    assert tried == [True, False]
    runner.NEWEST_PYTHON = (3, 0)
    with pytest.raises(SystemExit, match=f"use Python {PYTHONS[0]} to {PYTHONS[-1]}"):
        runner.install("")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("python", "platform"),
    [
        *itertools.product(PYTHONS, ["win_amd64"]),
        *itertools.product([PYTHONS[0], PYTHONS[-1]], ["win32", "win_arm64"]),
    ],
)
def test_the_locked_windows_wheels_exist(python, platform, tmp_path):
    """pip would read the markers as for this machine, so they are applied here."""
    windows = {"python_version": python, "sys_platform": "win32", "platform_system": "Windows"}

    def applying(lines):
        found = (Requirement(line) for line in lines if not line.startswith("#"))
        return [
            f"{x.name}{x.specifier}" for x in found if not x.marker or x.marker.evaluate(windows)
        ]

    lock = tmp_path / "lock.txt"
    lock.write_text("\n".join(applying((ROOT / "requirements.lock").read_text().splitlines())))
    pip = [sys.executable, "-m", "pip", "download", "--quiet", "-c", lock, "-d", tmp_path / "got"]
    target = [f"--platform={platform}", f"--python-version={python}", "--only-binary=:all:"]
    subprocess.run([*pip, *target, "pywin32", *applying(PROJECT["dependencies"])], check=True)
    [xlwings] = tmp_path.glob("got/xlwings-*.whl")
    has_dlls = any(name.endswith(".dll") for name in zipfile.ZipFile(xlwings).namelist())
    assert has_dlls or platform != "win_amd64"
