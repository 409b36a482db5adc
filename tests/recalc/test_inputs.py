"""Changing inputs by name."""

import datetime

import openpyxl
import pytest

from orbstat_xl.errors import CommandError
from orbstat_xl.recalc import recalculate
from tests.recalc.books import make, read

NAMES = {"Height_km": "S!$A$1", "delta_t": "S!$B$1", "both": "S!$A$1:$B$1", "two": "2"}


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    cells = {"A1": 1, "B1": "=SLANT_RANGE(90,A1)", "C1": datetime.time(1), "E1": datetime.date.max}
    path = make(tmp_path_factory.mktemp("inputs") / "a.xlsx", cells, NAMES)
    book = openpyxl.load_workbook(path)
    book.active["D1"].number_format = "0%"
    book.save(path)
    return path


@pytest.mark.parametrize(
    ("name", "typed", "value"),
    [
        ("height_KM", "63.4", 63.4),
        ("S!$A$1", " 63,4", 63.4),
        ("A1", "35 970,5", 35970.5),
        ("A1", "0,125", 0.125),
        ("A1", "1.125", 1.125),
        ("A1", "−1e3", -1000),
        ("A1", "", None),
        ("A1", "true", True),
        ("A1", "3:00", "3:00"),
        ("A1", "10,20,30", "10,20,30"),
        ("A1", "'=007", "=007"),
        ("'s'!Z9", "F & <G>", "F & <G>"),
        ("C1", "3:00", 0.125),
        ("D1", "0,5 %", 0.005),
        ("E1", "2026-05-03", 46145),
    ],
)
def test_a_value_is_read_as_typed_and_saved(path, tmp_path, name, typed, value):
    done = recalculate(path, settings={name: typed})
    done.save(tmp_path / "b.xlsx")
    for found in (done.value(name), recalculate(tmp_path / "b.xlsx").value(name)):
        assert (found, type(found) is bool) == (value, type(value) is bool)


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"hight_km": 1}, "Did you mean Height_km"),
        ({"Sheet!A1": 1}, "no name or cell"),
        ({"delta_t": 1}, "a result"),
        ({"both": 1}, "one cell"),
        ({"two": 1}, "stands for =2"),
        ({"A1": 1, "height_km": 2}, "set twice"),
        ({"A1": "35,970"}, "35.97 or 35970"),
        ({"A1": "1e999"}, "no cell can hold"),
        ({"A1": "=1+1"}, "a formula"),
        ({"A1": "5%"}, "no %"),
        ({"C1": "3"}, "like 3:00"),
    ],
)
def test_what_cannot_be_set_is_refused(path, settings, words):
    with pytest.raises(CommandError, match=words):
        recalculate(path, settings=settings)


def test_results_follow_and_a_renamed_name_has_both_spellings(path, tmp_path):
    done = recalculate(path, settings={"height_km": 780})
    assert done.value("delta_t") == done.value("delta_t_percent") == pytest.approx(780)
    assert done.rows("both") == [[780, pytest.approx(780)]]
    done.save(tmp_path / "b.xlsx")
    assert read(tmp_path / "b.xlsx")["A1"] == 780
