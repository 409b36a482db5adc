"""The parts of the extension that need no Calc."""

import ast
import os
import sys
import zipfile
from pathlib import Path
from xml.etree import ElementTree

import openpyxl
import pytest

from orbstat_xl.cli import main
from orbstat_xl.hosts.libreoffice import oxt
from orbstat_xl.hosts.libreoffice.extension.saved_file import remove_calc_prefixes
from orbstat_xl.hosts.libreoffice.extension.worker_client import WorkerClient, WorkerFailure
from orbstat_xl.xlsx.spelling import CALC_PREFIX


def saved(path, formula):
    book = openpyxl.Workbook()
    book.active["A1"] = formula
    book.save(path)
    os.utime(path, (1e9, 1e9))
    return path


def test_the_package_is_well_formed_and_its_code_is_python_3_8(tmp_path):
    assert main(["build", "libreoffice", "-o", str(tmp_path / "a.oxt")]) == 0
    with zipfile.ZipFile(tmp_path / "a.oxt") as archive:
        assert oxt.version().encode() in archive.read("description.xml")
        for name in archive.namelist():
            if name.endswith(".py"):
                ast.parse(archive.read(name), feature_version=(3, 8))
            elif name.endswith((".xml", ".xcu", ".components")):
                ElementTree.fromstring(archive.read(name))


def test_another_python_makes_another_version(monkeypatch):
    before = oxt.version()
    monkeypatch.setattr(sys, "executable", "/elsewhere/python")
    assert oxt.version() != before


def test_the_rewrite_keeps_the_files_time_and_permissions(tmp_path):
    path = saved(tmp_path / "a.xlsx", f"={CALC_PREFIX}F(1)")
    path.chmod(0o640)
    before = path.stat()
    remove_calc_prefixes(path, {"F"})
    assert openpyxl.load_workbook(path).active["A1"].value == "=F(1)"
    assert (path.stat().st_mtime, path.stat().st_mode) == (before.st_mtime, before.st_mode)


def test_a_workbook_without_our_functions_is_not_rewritten(tmp_path):
    path = saved(tmp_path / "a.xlsx", f'="{CALC_PREFIX}F(1)"')
    before = path.stat().st_ino
    remove_calc_prefixes(path, {"F"})
    assert path.stat().st_ino == before


def test_a_failed_rewrite_leaves_what_calc_wrote(tmp_path, monkeypatch):
    path = saved(tmp_path / "a.xlsx", f"={CALC_PREFIX}F(1)")
    before = path.read_bytes()

    def refuse(*_):
        raise OSError("disk full")

    monkeypatch.setattr(Path, "replace", refuse)
    with pytest.raises(OSError, match="disk full"):
        remove_calc_prefixes(path, {"F"})
    assert [each.read_bytes() for each in tmp_path.iterdir()] == [before]


def test_a_crash_during_a_call_costs_that_call_alone():
    script = "import sys\nprint(0, flush=True)\nfor line in sys.stdin:\n"
    script += "    print(1 / ('crash' not in line), flush=True)"
    client = WorkerClient([sys.executable, "-c", script], "doctor")
    with pytest.raises(WorkerFailure, match="crashed"):
        client.call("crash", [])
    assert client.call("fine", []) == 1
    client.close()


def test_a_worker_that_does_not_start_gives_the_command_that_finds_out_why():
    with pytest.raises(WorkerFailure, match="run: /our/python doctor"):
        WorkerClient(["/no/python"], "/our/python doctor").call("F", [])
