import os
import subprocess
import sys
import zipfile

import pytest

from orbstat_xl.cli import main
from orbstat_xl.hosts.embedded.package import MAX_UNPACKED_MB
from orbstat_xl.templates import shipped
from tests.hosts.embedded.books import SHEET, edit, make, read
from tests.published.s1713 import TABLE_1
from tests.support import under_a_memory_cap

OLE = bytes.fromhex("d0cf11e0a1b11ae1") + bytes(600)


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(*words):
        return main(list(map(str, words))), *capsys.readouterr()

    return run


@pytest.fixture
def book(tmp_path):
    return make(tmp_path / "book.xlsx", {"A1": "Range", "B1": "=SLANT_RANGE(90,780)", "C1": "km"})


def test_recalc_prints_table_1_under_its_headers(run):
    status, printed, _ = run("recalc", shipped.FOLDER / "MinseparationHEOangle.xlsx")
    assert status == 0
    assert "Separation angle" in printed
    for row in TABLE_1:
        assert f"{row['simulated']:.2f}    {row['true_minimum']:.3f}" in printed


def test_recalc_prints_labels_and_each_error_with_its_reason(run, book):
    assert "B1  Range  780  km" in run("recalc", book)[1]
    status, printed, _ = run("recalc", edit(book, SHEET, "90,", "135,"), "-o", "out.xlsx")
    assert (status, read("out.xlsx", data_only=True)["B1"]) == (1, "#NUM!")
    assert "S!B1: #NUM! elevation_deg is 135" in printed


@pytest.mark.parametrize(
    ("formula", "status", "fragment"),
    [
        ("=MINSEP_HEO(35970,4500,50,35)", 0, "39.78"),
        ("slant_range(90,{100,200;300,400})", 0, "100  200\n300  400"),
        ("=ORBIT_PERIOD(500,900)", 1, "#NUM! perigee_km is 900"),
        ("=SLANT_RANGE(90;780,5)", 0, "780.5"),
        ("=SLANT_RANGE(90;A1,B1)", 2, "both commas and semicolons"),
        ("=MINSEP(1)", 2, "no function MINSEP. Did you mean MINSEP_"),
        ("", 2, "cannot"),
    ],
)
def test_eval(run, formula, status, fragment):
    found, *streams = run("eval", formula)
    assert (found, fragment in "".join(streams)) == (status, True), streams


BAD_FILES = {
    "old .xls format": lambda book: (
        book.with_suffix(".xls").write_bytes(OLE) and book.with_suffix(".xls")
    ),
    "encrypted": lambda book: (
        book.write_bytes(OLE + "EncryptedPackage".encode("utf-16-le")) and book
    ),
    "cut short": lambda book: book.write_bytes(book.read_bytes()[:2000]) and book,
    "not an .xlsx": lambda book: book.write_text("a,b") and book,
    "document type": lambda book: edit(book, SHEET, "<worksheet", "<!DOCTYPE a><worksheet"),
    "Cannot read": lambda book: book.with_name("missing.xlsx"),
}


@pytest.mark.parametrize("command", ["recalc", "relink"])
@pytest.mark.parametrize("fault", BAD_FILES)
def test_a_bad_file_gets_one_line(run, book, command, fault):
    status, printed, told = run(command, BAD_FILES[fault](book), "-o", "out.xlsx")
    assert (status, printed, told.count("\n"), fault in told) == (2, "", 1, True), told
    assert not book.with_name("out.xlsx").exists()


def test_a_circular_reference_gets_one_line(run, book):
    status, _, told = run("recalc", make(book, {"A1": "=B1", "B1": "=SLANT_RANGE(90,A1)"}))
    assert (status, told.count("\n"), "circular reference among 'S'!A1" in told) == (2, 1, True)


@pytest.mark.parametrize("command", ["recalc", "relink"])
@pytest.mark.parametrize("target", ["book.xlsx", "no folder/out.xlsx", ".", "/proc/out.xlsx"])
def test_an_output_that_must_not_or_cannot_be_written(run, book, command, target):
    before = book.read_bytes()
    status, _, told = run(command, book, "-o", target)
    assert (status, told.count("\n"), book.read_bytes()) == (2, 1, before)


def test_a_run_killed_while_writing_leaves_the_old_output(book):
    target = make(book.with_name("out.xlsx"), {"A1": "old"})
    script = (
        "import os, sys; from orbstat_xl.cli import main; os.fsync = lambda _: os._exit(9); main()"
    )
    assert (
        subprocess.call([sys.executable, "-c", script, "recalc", book, "-o", target, "--force"])
        == 9
    )
    assert read(target) == {"A1": "old"}


@pytest.mark.skipif(sys.platform != "linux", reason="the cap is set in Linux's way")
def test_a_workbook_over_the_limit_is_refused_unread(book):
    with (
        zipfile.ZipFile(book, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("xl/big.xml", "w") as part,
    ):
        for _ in range(2 * MAX_UNPACKED_MB):
            part.write(bytes(2**20))
    assert "the limit is 256" in under_a_memory_cap(f"main(['recalc', {str(book)!r}])")


def test_new_writes_a_copy_but_not_over_another(run, tmp_path):
    assert run("new", "selftest")[0] == 0
    assert (tmp_path / "SelfTest.xlsx").read_bytes() == (
        shipped.FOLDER / "SelfTest.xlsx"
    ).read_bytes()
    assert "already exists" in run("new", "SelfTest.xlsx")[2]
    assert "PfdAggS1256" in run("new", "nothing")[2]


def test_functions_prints_the_reference(run):
    assert "PFD_AGG_ORBITS" in run("functions")[1]
    assert "from 0 to 180 deg" in run("functions", "minsep_heo")[1]
    assert "try MINSEP_HEO" in run("functions", "minsep_he")[2]


def test_a_legacy_console_does_not_stop_the_output():
    environment = os.environ | {"PYTHONIOENCODING": "cp850"}
    command = [sys.executable, "-m", "orbstat_xl", "functions", "DELTA_T"]
    assert b"?T/T" in subprocess.check_output(command, env=environment)
