"""Installing and removing the extension, and the life of its worker."""

import os
import signal
import sys
from pathlib import Path

import pytest

from orbstat_xl.recalc import recalculate, relink
from tests.hosts.libreoffice.real_calc import Profile
from tests.hosts.remote import wait_until
from tests.recalc.books import make, read

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("calc_lifetime")]
WORKER = "libreoffice.worker"
FAILED = ("error", "#VALUE!")


@pytest.fixture(scope="module")
def profile(tmp_path_factory):
    """Not the one that the other tests' Calc holds open."""
    return Profile(tmp_path_factory.mktemp("lifetime")).installed()


def test_install_doctor_and_uninstall(tmp_path):
    profile = Profile(tmp_path)
    assert "without the extension" in profile.orbstat("doctor", "libreoffice").stdout
    for _ in range(2):
        assert profile.orbstat("install", "libreoffice").returncode == 0
    checked = profile.orbstat("doctor", "libreoffice")
    assert (checked.returncode, "expected value in Calc" in checked.stdout) == (0, True), checked
    assert "Removed" in profile.orbstat("uninstall", "libreoffice").stdout
    assert "was not installed" in profile.orbstat("uninstall", "libreoffice").stdout


def test_calc_works_when_started_from_our_activated_environment(profile, tmp_path, monkeypatch):
    assert profile.orbstat("install", "libreoffice").returncode == 0
    path = f"{Path(sys.executable).parent}:{os.environ['PATH']}"
    monkeypatch.setitem(profile.environment, "PATH", path)
    book = make(tmp_path / "book.xlsx", {"A1": "=ROUND(SLANT_RANGE(90,780),3)"})
    assert profile.convert(book, "csv", tmp_path).read_text() == "780\n"


def test_a_conversion_computes_and_its_prefixed_names_can_be_read(profile, tmp_path):
    book = make(tmp_path / "book.xlsx", {"A1": "=SLANT_RANGE(90,100,)"})
    converted = profile.convert(book, "xlsx", tmp_path / "out")
    assert read(converted, data_only=True)["A1"] == pytest.approx(100)
    assert list(recalculate(converted).results["S"].values()) == pytest.approx([100])
    relink(converted, tmp_path / "plain.xlsx")
    assert read(tmp_path / "plain.xlsx")["A1"] == "=SLANT_RANGE(90,100,)"


def test_a_worker_that_hangs_or_dies_is_replaced_and_ends_with_calc(profile):
    with profile.calc(ORBSTAT_XL_TIMEOUT="3") as calc:
        calc.open()
        assert calc.value("=SLANT_RANGE(90;100)") == pytest.approx(100)
        [hung] = calc.processes(WORKER)
        os.kill(hung, signal.SIGSTOP)
        assert calc.value("=SLANT_RANGE(90;200)") == FAILED
        assert calc.value("=SLANT_RANGE(90;300)") == pytest.approx(300)
        [second] = calc.processes(WORKER)
        assert second != hung
        os.kill(second, signal.SIGKILL)
        assert wait_until(lambda: not calc.processes(WORKER))
        assert calc.value("=SLANT_RANGE(90;400)") == pytest.approx(400)
    assert wait_until(lambda: not calc.processes(WORKER))


def test_no_worker_outlives_a_calc_that_is_killed(profile):
    with profile.calc() as calc:
        calc.open()
        calc.value("=ORB_VERSION()")
        assert calc.processes(WORKER)
        for process in calc.processes("--accept"):
            os.kill(process, signal.SIGKILL)
        assert wait_until(lambda: not calc.processes(WORKER))
