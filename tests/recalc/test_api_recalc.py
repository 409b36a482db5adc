"""The public Python interface of `recalc`: plain values out, and WrongKind for a wrong type."""

import numpy as np
import pytest
import wasmtime

from orbstat_xl.errors import WrongKind
from orbstat_xl.hosts import embedded
from orbstat_xl.recalc import evaluate, recalculate, relink
from tests.recalc.books import make

WRONG_VALUES = ["text", None, {1: 2}, np.ma.masked_array([1.0], [True]), object()]
TAKE_TEXT = {"path", "source", "target", "formula", "name", "engine"}


@pytest.fixture
def book(tmp_path):
    return make(tmp_path / "a.xlsx", {"A1": 780, "B1": "=2*SLANT_RANGE(90,A1)"}, {"km": "S!$B$1"})


def test_a_path_may_be_text_and_numbers_are_python_floats(book, tmp_path):
    done = recalculate(str(book))
    [[evaluated]], _ = evaluate("=2*SLANT_RANGE(90,780)")
    numbers = [done.value("km"), done.rows("A1:B1")[0][1], done.names()["km"], evaluated]
    assert [(type(number), round(number, 3)) for number in numbers] == [(float, 1560)] * 4
    done.save(str(tmp_path / "b.xlsx"))
    assert relink(str(tmp_path / "b.xlsx"), str(tmp_path / "c.xlsx")) == 0


def test_each_argument_of_a_wrong_type_is_refused(book, tmp_path):
    done, copy = recalculate(book), tmp_path / "b.xlsx"
    options = {"progress": None, "settings": {}, "engine": "formulon", "ignore_saved": False}
    for function, arguments in (
        (recalculate, {"path": book} | options),
        (relink, {"source": book, "target": copy, "overwrite": False}),
        (evaluate, {"formula": "=1"}),
        (done.value, {"name": "km"}),
        (done.rows, {"name": "km"}),
        (done.save, {"path": copy, "overwrite": False, "values_only": False}),
    ):
        for name, right in arguments.items():
            for wrong in WRONG_VALUES:
                if wrong is not right and not (isinstance(wrong, str) and name in TAKE_TEXT):
                    with pytest.raises(WrongKind, match=name):
                        function(**arguments | {name: wrong})


def test_the_released_module_has_the_same_functions():
    assert (embedded.recalculate, embedded.evaluate) == (recalculate, evaluate)


def test_other_users_of_wasmtime_keep_its_own_engine():
    assert evaluate("=1+1")[0] == [[2]]
    assert isinstance(wasmtime.Engine(), wasmtime.Engine)
