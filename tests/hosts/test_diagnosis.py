"""The report of `orbstat-xl doctor --report`."""

import sys

import numpy as np
import pytest

from orbstat_xl import __version__
from orbstat_xl.cli import main
from orbstat_xl.hosts.excel import doctor, live_checks, paths, setup
from orbstat_xl.sheet.registry import FUNCTIONS
from orbstat_xl.soffice import office


@pytest.fixture
def report(home, monkeypatch):
    monkeypatch.setattr(office, "find", lambda _: None)
    monkeypatch.setattr(live_checks, "ask_server_for_version", lambda _: __version__)
    setup.install()
    return home / "report.txt"


def test_the_report_has_versions_paths_policies_and_every_printed_result(report, capsys):
    assert main(["doctor", "--report", str(report)]) == 0
    text = report.read_text("utf-8")
    printed_results = [line for line in capsys.readouterr().out.splitlines() if line[:2] == "  "]
    assert len(printed_results) > 5
    assert set(printed_results) <= set(text.splitlines())
    versions = [f"orbstat_xl: {__version__}", sys.version, f"numpy: {np.__version__}"]
    policies = ["set by policy", "D4F940AB", "92E97FA1", "Smart App Control"]
    for fact in [*versions, str(paths.add_in_file()), "INTERPRETER_WIN", *policies]:
        assert fact in text


def test_the_report_names_every_function_that_fails_in_excel(report, monkeypatch):
    monkeypatch.setattr(doctor, "has_excel", lambda: True)
    monkeypatch.setattr(live_checks, "calculate_in_excel", lambda texts: ["#NAME?"] * len(texts))
    monkeypatch.setattr(live_checks, "calculate_workbook", lambda _: ("16", [("Arrays", "FAIL")]))
    assert main(["doctor", "excel", "--report", str(report)]) == 1
    text = report.read_text("utf-8")
    assert [name for name in FUNCTIONS if f" {name} gave #NAME?" not in text] == []
    assert "FAIL: Arrays" in text


def test_the_report_is_written_even_if_the_checks_crash(report, monkeypatch):
    monkeypatch.setattr(setup, "diagnose", lambda: 1 / 0)
    monkeypatch.setattr(setup, "describe", lambda: [][0])
    assert main(["doctor", "--report", str(report)]) == 1
    text = report.read_text("utf-8")
    for fact in ("ZeroDivisionError", "Traceback", "IndexError", "LibreOffice is not on"):
        assert fact in text


def test_the_report_replaces_a_file_only_if_asked(report, capsys):
    report.write_text("mine")
    assert main(["doctor", "--report", str(report)]) == 2
    assert (report.read_text(), capsys.readouterr().out) == ("mine", "")
    assert main(["doctor", "--report", str(report), "--force"]) == 0
    assert "Checks: excel" in report.read_text("utf-8")
