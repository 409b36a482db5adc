"""Whatever the cells hold, a function gives a finite value or an error with a reason."""

import datetime
import math
import os
import warnings

import pytest
from hypothesis import HealthCheck, given, seed, settings
from hypothesis import strategies as st

from orbstat_xl import udfs
from orbstat_xl.sheet.arguments import Number, Word
from orbstat_xl.sheet.reading.cells import ERROR_NUMBERS, error_code
from orbstat_xl.sheet.registry import FUNCTIONS
from orbstat_xl.sheet.results import INTERNAL_FAULT
from orbstat_xl.sheet.tables import TableArgument

ANYTHING = st.one_of(
    st.sampled_from([None, "", True, datetime.datetime(2026, 1, 1), 10**400, *ERROR_NUMBERS]),
    st.floats(),
    st.integers(),
    st.text(max_size=8),
    st.text("0123456789.,-e °'NWkmp=;[]C", max_size=10),
)
EXAMPLES = int(os.environ.get("ORBSTAT_EXAMPLES", 30))
MOST_SATELLITES = 3  # so that the searches stay quick


def in_range(quantity):
    high = min(quantity.high, MOST_SATELLITES + quantity.low) if quantity.whole else quantity.high
    edges = [
        x for x in (quantity.low, high, 0, 1e-300, 90, -90, 180, 35786) if quantity.low <= x <= high
    ]
    usual = st.floats(max(quantity.low, -400), min(high, 50_000))
    return st.one_of(st.sampled_from(edges), usual.map(round) if quantity.whole else usual)


def rows_of(cell, most):
    return st.integers(1, most).flatmap(
        lambda width: st.lists(
            st.lists(cell, min_size=width, max_size=width), min_size=1, max_size=4
        )
    )


def values_for(argument):
    """Mostly values that pass the first checks, since those reach the method itself."""
    if isinstance(argument, TableArgument):
        row = st.tuples(
            *(in_range(x.quantity) if x.quantity else st.just("A") for x in argument.columns)
        )
        return st.one_of(st.lists(row.map(list), min_size=1, max_size=5), rows_of(ANYTHING, 6))
    if isinstance(argument, Number | Word):
        good = (
            in_range(argument.quantity)
            if isinstance(argument, Number)
            else st.sampled_from([*argument.words])
        )
    else:
        good = st.floats(-200, 40_000)
    return st.integers(0, 9).flatmap(
        lambda pick: good if pick < 7 else ANYTHING if pick < 9 else rows_of(good | ANYTHING, 2)
    )


def cells_of(result):
    return [cell for row in result for cell in row] if isinstance(result, list) else [result]


@pytest.mark.parametrize("function", FUNCTIONS.values(), ids=FUNCTIONS)
@seed(int(os.environ.get("ORBSTAT_SEEDS", 0)))
@settings(
    max_examples=EXAMPLES, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
@given(data=st.data())
def test_any_cells_give_a_value_or_a_reason(function, data):
    values = [*function.example.arguments, *[None] * len(function.arguments)][
        : len(function.arguments)
    ]
    if values:
        for at in data.draw(st.sets(st.sampled_from(range(len(values))), min_size=1, max_size=4)):
            values[at] = data.draw(values_for(function.arguments[at]))
    with warnings.catch_warnings():
        warnings.simplefilter("error")  # which a call reports as an internal fault
        result, verdict = (
            getattr(udfs, function.name)(*values),
            udfs.ORB_CHECK(function.name, *values),
        )
    for cell in cells_of(result) + cells_of(verdict):
        assert type(cell) in (float, str, bool), values
        if isinstance(cell, float):
            assert math.isfinite(cell), values
        elif isinstance(cell, str):
            assert INTERNAL_FAULT not in cell, values
            assert error_code(cell) is None or len(cell) > 20, values
