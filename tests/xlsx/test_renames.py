"""No defined name hides a function: not in today's templates, and not in released copies."""

import re

import openpyxl
import pytest
from openpyxl.workbook.defined_name import DefinedName

from orbstat_xl.recalc import relink
from orbstat_xl.sheet.registry import FUNCTIONS
from orbstat_xl.templates import shipped
from orbstat_xl.xlsx.package import Package
from orbstat_xl.xlsx.renames import NEW_CHECK, OLD_CHECK, RENAMED, new_names, renamed
from orbstat_xl.xlsx.spelling import called_name, formulas_in, tokens
from tests.released import RELEASES, WORKBOOKS

CELL = re.compile(r"[A-Z]{1,3}\d+|(?:R\d*)?(?:C\d*)?")

SECOND_NAMES = {"EPFD_MARGIN": "HEO_EPFD_MARGIN"}
"""A released form defines `epfd_margin`, so there that function is called by its second name."""


def defined_names(path):
    package = Package(path)
    return {
        each.attrib["name"]: each.text
        for each in package.elements(package.workbook_part, "definedName")
    }


@pytest.mark.parametrize("name", shipped.names())
def test_no_name_of_a_template_is_a_functions_or_looks_like_a_cell(name):
    path = shipped.FOLDER / f"{name}.xlsx"
    called = {called_name(x) for each in formulas_in(Package(path).parts) for x in tokens(each)}
    names = set(map(str.upper, defined_names(path)))
    assert names
    assert names & called == set()
    assert names & {*FUNCTIONS} <= {*SECOND_NAMES}
    assert [each for each in names if CELL.fullmatch(each)] == []


def test_no_function_takes_a_name_that_a_released_template_defines():
    """If this fails, give the new function another name: old add-ins cannot migrate it."""
    released = {
        name.upper()
        for release in RELEASES.values()
        for names in release["templates"].values()
        for name in [*names, *RENAMED.values()]
    }
    assert released & {*FUNCTIONS} == {"DELTA_T", "DELTA_T_MAX", "AREA_LAT", *SECOND_NAMES}
    assert {*SECOND_NAMES.values()} <= {*FUNCTIONS} - released


@pytest.mark.parametrize("path", WORKBOOKS.values(), ids=WORKBOOKS)
def test_relink_migrates_a_released_workbook_and_changes_nothing_else(path, tmp_path):
    copy = tmp_path / path.name
    relink(path, copy)
    before = defined_names(path)
    assert defined_names(copy) == {RENAMED.get(name, name): text for name, text in before.items()}
    old, new = Package(path).parts, Package(copy).parts
    for name in old.keys() - {"xl/workbook.xml"}:
        assert new[name] == old[name].replace(OLD_CHECK.encode(), NEW_CHECK.encode())
    assert OLD_CHECK not in formulas_in(new)


def test_a_users_own_references_follow_the_name(tmp_path):
    book = openpyxl.Workbook()
    sheet = book.active
    book.defined_names["Delta_T"] = DefinedName("Delta_T", attr_text="Sheet!$A$1")
    book.defined_names["twice"] = DefinedName("twice", attr_text="2*delta_t")
    sheet.defined_names["delta_t"] = DefinedName("delta_t", attr_text="Sheet!$A$2")
    sheet["A1"] = '=delta_t(-21,30000,11,-12,100)&"delta_t"&Sheet!DELTA_T'
    book.save(tmp_path / "old.xlsx")
    assert relink(tmp_path / "old.xlsx", tmp_path / "new.xlsx") == 2
    book = openpyxl.load_workbook(tmp_path / "new.xlsx")
    assert (
        book.active["A1"].value == '=DELTA_T(-21,30000,11,-12,100)&"delta_t"&Sheet!delta_t_percent'
    )
    assert book.defined_names["twice"].value == "2*delta_t_percent"
    assert book.defined_names["delta_t_percent"].value == "Sheet!$A$1"
    assert list(book.active.defined_names) == ["delta_t_percent"]


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("delta_t+delta_t_max+my.delta_t+delta_t2", "x+delta_t_max+my.delta_t+delta_t2"),
        ("SUM(delta_t:B9,A1:Delta_T,'a b'!delta_t)", "SUM(x:B9,A1:x,'a b'!x)"),
        ("delta_t!A1+'delta_t'!A1+[1]!delta_t+T[delta_t]", None),
        ('DELTA_T(1)&"a!delta_t:b"', None),
    ],
)
def test_only_the_name_is_renamed(formula, expected):
    assert renamed(formula, {"delta_t": "x"}) == (expected or formula)


@pytest.mark.parametrize(
    ("defined", "formula", "expected"),
    [
        ({"delta_t": "S!A1"}, '=delta_t*2&"DELTA_T("', {}),
        ({"delta_t": "_xlfn.LAMBDA(a,b,a-b)"}, "=delta_t(2,1)", {}),
        ({"delta_t": "S!A1", "area_lat": "S!A2"}, "=[1]!AREA_LAT(1)", {"area_lat": "area_lat_deg"}),
        (
            {"area_lat": "S!A1", "AREA_LAT_DEG": "S!A2"},
            "=AREA_LAT()",
            {"area_lat": "area_lat_deg_"},
        ),
    ],
    ids=["not called", "a lambda", "called", "the new name is taken"],
)
def test_a_name_changes_only_if_it_hides_a_call(defined, formula, expected):
    assert new_names(defined.items(), [formula]) == expected
