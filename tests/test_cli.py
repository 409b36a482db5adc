import json
import os
import subprocess
import sys
import time
import zipfile

import openpyxl
import pytest
import shapely.geometry

from orbstat_xl.cli import main
from orbstat_xl.recalc import engine, recalculate
from orbstat_xl.templates import shipped
from orbstat_xl.xlsx.package import MAX_UNPACKED_MB
from tests.recalc.books import SHEET, edit, make, read
from tests.support import ROOT, under_a_memory_cap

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


def test_recalc_prints_a_table_under_its_headers(run, book):
    cells = {"A1": "Height", "B1": "Range", "A2": 780, "B2": "=SLANT_RANGE(90,A2)"}
    assert "  Height  Range\n     780    780\n" in run("recalc", make(book, cells))[1]


def test_a_unit_is_no_label_or_header_for_another_result(run, book):
    cells = {"A1": "Range", "B1": "=780", "C1": "km", "E1": '="Near"', "C2": '="Checked"'}
    assert run("recalc", make(book, cells))[1].count("km") == 1


def test_a_released_form_is_filled_in_and_read_by_a_script(run):
    form = ROOT / "tests/released/0.1.0/MinseparationHEOangle.xlsx"
    words = "--set", "arc_unit=h", "--set", "arc_start=3:00", "--json", "-o", "out.xlsx"
    status, printed, _ = run("recalc", form, *words)
    found = json.loads(printed)
    assert (status, found["problems"], found["output"]) == (0, [], "out.xlsx")
    assert found["names"]["angle"] == pytest.approx(41.12, abs=0.005)
    assert (found["names"]["arc_start"], found["names"]["eccentricity"]) == ("3:00", None)
    assert "delta_t_percent" in openpyxl.load_workbook("out.xlsx").defined_names


def test_a_refused_copy_of_values_comes_with_the_problems(run, book):
    make(book, {"A1": "=OLD_MACRO()", "B1": "=ORBIT_PERIOD(A1)"})
    status, printed, told = run("recalc", book, "--values", "-o", "out.xlsx")
    assert (status, "S!B1 could not be calculated" in told) == (2, True)
    assert "S!A1: Not calculated: the engine has no function OLD_MACRO." in printed
    assert not book.with_name("out.xlsx").exists()


@pytest.mark.parametrize("on_terminal", [True, False])
def test_progress_shows_on_a_terminal_only(run, book, monkeypatch, on_terminal):
    def slowly(*words, **options):
        time.sleep(0.1)
        return recalculate(*words, **options)

    monkeypatch.setattr("orbstat_xl.recalc.recalculate", slowly)
    monkeypatch.setattr("orbstat_xl.progress._QUIET_START_S", 0)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: on_terminal)
    assert run("recalc", book)[2].startswith("\r") == on_terminal


def test_without_the_engine_there_is_one_sentence(run, monkeypatch):
    monkeypatch.setitem(sys.modules, "wasmtime", None)
    monkeypatch.setattr(engine, "_load_formulon", engine._load_formulon.__wrapped__)
    status, _, told = run("eval", "=1+1")
    assert (status, told.count("\n"), "64-bit" in told) == (2, 1, True)
    assert run("eval", "=SLANT_RANGE(90,780)")[:2] == (0, "780\n")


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
        ('=SLANT_RANGE(90;{1,5\\2;3\\4})&";,"', 0, "1.5;,  2;,"),
        ("=SLANT_RANGE(90;{1,5;2,5})", 2, "two readings"),
        ("=ORBIT_PERIOD(35 970)+1", 1, "#NAME?"),
        ("=1,5*3", 0, "4.5"),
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
    assert "Did you mean PfdAggS1256?" in run("new", "pfdagg")[2]


def test_new_says_what_each_template_does(run):
    lines = [line.split(maxsplit=1) for line in run("new")[1].splitlines()]
    assert [name for name, _ in lines] == shipped.names()
    assert "pfd" in dict(lines)["PfdAggS1256"]


def test_functions_prints_the_reference(run):
    assert "PFD_AGG_ORBITS" in run("functions")[1]
    assert "from 0 to 180 deg" in run("functions", "minsep_heo")[1]
    assert "Did you mean MINSEP_HEO" in run("functions", "minsep_he")[2]


def test_a_legacy_console_does_not_stop_the_output():
    environment = os.environ | {"PYTHONIOENCODING": "cp850"}
    command = [sys.executable, "-m", "orbstat_xl", "functions", "DELTA_T"]
    assert b"?T/T" in subprocess.check_output(command, env=environment)


def test_an_area_is_imported_and_its_region_exported(run, tmp_path):
    ring = [[10, 40], [12, 40], [12, 42], [10, 42], [10, 40]]
    (tmp_path / "area.geojson").write_text(json.dumps({"type": "Polygon", "coordinates": [ring]}))
    words = "import", "area.geojson", "-o", "form.xlsx", "--template", "AffectedRegionM1187"
    assert run(*words)[0] == 0
    assert "already exists" in run(*words)[2]
    assert run("export", "form.xlsx", "-o", "region.geojson")[0] == 0
    area = json.loads((tmp_path / "region.geojson").read_text("utf-8"))["features"][0]
    assert shapely.geometry.shape(area["geometry"]).bounds == pytest.approx(
        (10, 40, 12, 42), abs=0.01
    )
