"""SLANT_RANGE(90, h) is h, which makes every expected value plain."""

import datetime
import re

import openpyxl
import pytest
from openpyxl.worksheet.formula import ArrayFormula
from openpyxl.worksheet.table import Table

from orbstat_xl.errors import CommandError
from orbstat_xl.recalc import evaluate, recalculate, relink
from orbstat_xl.sheet.reading.cells import ERROR_NUMBERS
from orbstat_xl.xlsx.cell_values import CellError
from orbstat_xl.xlsx.spelling import CALC_PREFIX
from tests.hosts import cases
from tests.recalc.books import SHEET, attach, edit, link_add_in, make, parts_of, read, write

approx = pytest.approx


@pytest.fixture
def path(tmp_path):
    return tmp_path / "étude 卫星.xlsx"


def saved(path, **options):
    target = path.with_name(f"out{path.suffix}")
    recalculate(path).save(target, overwrite=True, **options)
    return target


@cases.every_function
def test_the_engine_gives_what_the_direct_call_does(function, path):
    for arguments in cases.calls(function):
        cells = {}

        def put(row, column, value, cells=cells):
            cells[f"{chr(64 + column)}{row}"] = value

        texts = cases.lay_out(arguments, put, str)
        expected = cases.direct(function, arguments)
        rows = expected if isinstance(expected, list) else [[expected]]
        area = f"N1:{chr(77 + len(rows[0]))}{len(rows)}"
        cells["N1"] = ArrayFormula(area, f"={function.name}({','.join(texts)})")
        found = recalculate(make(path, cells)).results["S"].values()
        assert [("error", x.code) if isinstance(x, CellError) else x for x in found] == [
            cell for row in rows for cell in row
        ]


def test_a_skipped_argument_takes_its_default_and_a_blank_is_not_zero(path):
    cells = {"A1": "=MINSEP_HEO(35970,4500,50,35,,,,0.59, )", "A2": "=SLANT_RANGE(Z1,780)"}
    done = recalculate(make(path, cells))
    assert done.value("S!A1") == approx(39.785, abs=0.001)
    [(sheet, cell, reason)] = done.problems
    assert (sheet, cell) == ("S", "A2")
    assert reason.startswith("#VALUE! elevation_deg is blank")


def test_a_date_is_not_taken_for_a_number(path):
    cells = {
        "A1": datetime.date(2026, 5, 3),
        "A2": 780,
        "B1": "=SLANT_RANGE(90,day)",
        "B2": "=A1+1",
    }
    cells |= {
        "C1": ArrayFormula("C1:C2", "=SLANT_RANGE(90,A:A)"),
        "B3": '=ORBIT_PERIOD(IF(A1="","",A1))',
    }
    done = recalculate(make(path, cells, {"day": "S!$A$1"}))
    assert (done.value("S!B2"), done.value("S!C2")) == (46146, approx(780))
    assert [each.cell for each in done.problems if "a date" in each.reason] == ["B1", "C1", "B3"]


def test_names_tables_and_other_sheets(path):
    book = openpyxl.Workbook()
    sheet = book.create_sheet("Données d'été")
    for row in (["site", "km"], ["a", 100], ["b", 200]):
        sheet.append(row)
    sheet.add_table(Table(displayName="Sites", ref="A1:B3"))
    for name, text in {"höhe": "'Données d''été'!$B$2", "twice": "2*SLANT_RANGE(90,höhe,)"}.items():
        book.defined_names[name] = openpyxl.workbook.defined_name.DefinedName(name, attr_text=text)
    sheet.defined_names["twice"] = openpyxl.workbook.defined_name.DefinedName(
        "twice", attr_text="7"
    )
    book.active["A1"], book.active["A2"], sheet["D1"] = (
        "=TWICE^2",
        "=SUM(SLANT_RANGE(90,Sites[km]))",
        "=twice",
    )
    book.save(path)
    done = recalculate(path)
    assert done.problems == []
    assert [*done.results["Sheet"].values(), *done.results[sheet.title].values()] == approx(
        [40000, 300, 7]
    )


def test_shared_and_array_formulas(path):
    cells = {"A1": 100, "A2": 200, "B1": "=SLANT_RANGE(90,A1)", "B2": "=0", "E1": "=SUM(C1:D2)"}
    make(path, cells | {"C1": ArrayFormula("C1:D4", "=SLANT_RANGE(90,A1:A2)")})
    edit(
        path, SHEET, "<f>SLANT_RANGE(90,A1)", '<f t="shared" ref="B1:B2" si="0">SLANT_RANGE(90,A1)'
    )
    edit(path, SHEET, "<f>0</f>", '<f t="shared" si="0"/>')
    assert recalculate(path).problems == []
    values = read(saved(path), data_only=True)
    assert [values[cell] for cell in ("B2", "C2", "D1", "E1")] == approx([200, 200, 100, 600])
    assert values["D4"] == "#N/A"
    assert read(saved(path))["C1"].ref == "C1:D4"
    assert read(saved(path, values_only=True)) == approx(values | {"E1": "=SUM(C1:D2)"})


def test_a_spilled_range_is_followed_unless_its_size_has_changed(path):
    cells = {
        "A1": ArrayFormula("A1:A2", "=SLANT_RANGE(90,{100;200})"),
        "B1": "=SUM(_xlfn.ANCHORARRAY(A1))",
    }
    edit(make(path, cells), SHEET, '<c r="A1"', '<c r="A1" cm="1"')
    assert recalculate(path).value("S!B1") == approx(300)
    edit(path, SHEET, "200}", "200;300}")
    assert "changed size" in recalculate(path).problems[0].reason
    assert recalculate(path).value("S!B1") is None


@pytest.mark.parametrize(
    ("formula", "reason"),
    [
        ("=IFERROR(OLD_MACRO(1),0)", "no function OLD_MACRO"),
        ("=IFERROR([2]Sheet1!A1,0)", "another workbook"),
        ("=IFERROR(nowhere,0)", "nowhere is not defined"),
        ("=Gone!A1", "no sheet Gone"),
        ("=1+", "cannot read"),
        ("=SUM(1", "brackets"),
    ],
)
def test_what_cannot_be_calculated_is_reported_and_never_zeroed(path, formula, reason):
    cells = {
        "A1": formula,
        "A2": "=IFERROR(SLANT_RANGE(90,SUM(A1:B1)),0)",
        "A3": "=A2",
        "A4": "=1+1",
    }
    done = recalculate(make(path, cells, title="It's"))
    assert [each.cell for each in done.problems] == ["A1", "A2", "A3"]
    assert reason in done.problems[0].reason
    assert read(saved(path), data_only=True) == {"A4": 2}
    with pytest.raises(CommandError, match="A2 could not be calculated"):
        saved(path, values_only=True)


@pytest.mark.parametrize("values_only", [False, True])
def test_text_stays_text(path, values_only):
    own = '{"=1+1 <&_x005F_x0041_>",0,0}'
    cells = {"A1": f"=AFFECTED_ADMINS({{0,0}},780,{own},2,2)", "A2": "=IN_AFFECTED(0,0,{0,0},780)"}
    target = saved(make(path, cells), values_only=values_only)
    sheet = openpyxl.load_workbook(target, data_only=not values_only).active
    assert (sheet["A1"].data_type, sheet["A2"].value) == ("s", True)
    book = recalculate(target).book
    assert book.stored_sheets["S"].xml.cells[1, 1].value == "=1+1 <&_x0041_>"


def test_macros_and_all_other_parts_are_kept(tmp_path):
    path = make(tmp_path / "old.xlsm", {"A1": "=SLANT_RANGE(90,780)"})
    before = parts_of(attach(path, "vbaProject", "vbaProject.bin", b"\xd0\xcf macro"))
    after = parts_of(saved(path))
    assert [name for name in before if before[name] != after[name]] == [SHEET]
    with pytest.raises(CommandError, match=r"end the name .* with \.xlsm"):
        recalculate(path).save(tmp_path / "new.xlsx")


@pytest.mark.parametrize("trait", ["prefixed", "unnumbered", "utf-16", "stale"])
def test_xml_as_other_programs_write_it(path, trait):
    parts = parts_of(make(path, {"A1": 780, "B1": "=SLANT_RANGE(90,A1)"}))
    xml = parts[SHEET].decode()
    variants = {
        "prefixed": re.sub(r"<(/?)(?=\w)", r"<\1x:", xml).replace("xmlns=", "xmlns:x=").encode(),
        "unnumbered": re.sub(r' r="\w+"', "", xml).replace("><", ">\n <").encode(),
        "utf-16": f'<?xml version="1.0" encoding="UTF-16"?>{xml}'.encode("utf-16"),
        "stale": re.sub("<v ?/>|<v></v>", "<v>#NAME?</v>", xml)
        .replace('"B1"', '"B1" t="e"')
        .encode(),
    }
    write(path, parts | {SHEET: variants[trait]})
    assert read(saved(path), data_only=True) == approx({"A1": 780, "B1": 780})


PREFIXES = [
    "[1]!",
    "'C:\\Users\\O''Neil (ITU)\\orbstat_xl.xlam'!",
    "orbstat_xl.xlam!",
    "_xludf.",
    CALC_PREFIX,
]


@pytest.mark.parametrize("prefix", PREFIXES)
def test_another_machines_spellings_are_read_and_repaired(path, prefix):
    literal = f'"{prefix}SLANT_RANGE(<"'
    cells = {"A1": f"=1+{prefix}slant_range(90,high)", "A2": f"={literal}"}
    link_add_in(make(path, cells, {"high": f"{prefix}SLANT_RANGE(90,780)"}))
    assert recalculate(path).value("S!A1") == approx(781)
    target = path.with_name("plain.xlsx")
    assert relink(path, target) == 2
    assert read(target) == {"A1": "=1+SLANT_RANGE(90,high)", "A2": f"={literal}"}


@pytest.mark.parametrize(("other", "kept"), [("=1", False), ("=[1]!OTHER()", True)])
def test_a_link_is_dropped_once_nothing_uses_it(path, other, kept):
    link_add_in(make(path, {"A1": "=[1]!ORB_VERSION()", "A2": other}))
    relink(path, path.with_name("plain.xlsx"))
    assert (
        any(b"externalLink" in part for part in parts_of(path.with_name("plain.xlsx")).values())
        == kept
    )


def test_a_copy_of_values_needs_no_add_in(path):
    link_add_in(
        make(path, {"A1": "=[1]!SLANT_RANGE(90,780)", "A2": "=A1*2", "A3": "=ORBIT_PERIOD(-1)"})
    )
    attach(path, "calcChain", "calcChain.xml", b'<calcChain><c r="A1" i="1"/></calcChain>')
    target = saved(path, values_only=True)
    assert read(target) == approx({"A1": 780, "A2": "=A1*2", "A3": "#NUM!"})
    assert not re.search(b"calcChain|externalLink", b"".join(parts_of(target).values()))


def test_progress_is_reported(path):
    told = []
    recalculate(make(path, {"A1": "=1", "A2": "=A1"}), lambda *counts: told.append(counts))
    assert told == [(1, 2), (2, 2)]


@pytest.mark.parametrize("code", [*ERROR_NUMBERS][:7])
def test_an_error_passes_through(code):
    assert evaluate(f"=ORBIT_PERIOD({code})")[0] == [[CellError(code)]]
