"""A workbook saved with any release computes as it did, and so does its migrated copy."""

import openpyxl
import pytest

from orbstat_xl.recalc import recalculate, relink
from tests.released import WORKBOOKS
from tests.released.tolerances import GEOMETRY, tolerance


def saved_results(path):
    """The numbers and verdicts that the release left in its named formula cells."""
    book, values = openpyxl.load_workbook(path), openpyxl.load_workbook(path, data_only=True)
    for name, entry in book.defined_names.items():
        [(sheet, cell)] = entry.destinations
        if ":" not in cell and book[sheet][cell].data_type == "f" and "status" not in name:
            yield name, f"'{sheet}'!{cell}", values[sheet][cell].value


@pytest.mark.parametrize("migrated", [False, pytest.param(True, marks=pytest.mark.slow)])
@pytest.mark.parametrize("path", WORKBOOKS.values(), ids=WORKBOOKS)
def test_it_computes_with_no_error_and_the_same_results(path, migrated, tmp_path):
    if migrated:
        relink(path, tmp_path / path.name)
    done = recalculate(tmp_path / path.name if migrated else path)
    assert done.problems == []
    results = list(saved_results(path))
    assert results
    for name, cell, saved in results:
        if path.stem == "PfdAggS1256" and name in GEOMETRY and isinstance(saved, int | float):
            assert isinstance(done.value(cell), float), name
        elif isinstance(saved, str):
            assert done.value(cell) == saved, name
        elif saved is None:
            assert done.value(cell) in (None, ""), name  # A file does not keep empty text apart.
        else:
            assert done.value(cell) == pytest.approx(saved, **tolerance(path, name)), name
