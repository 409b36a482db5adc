"""Finding and changing the inputs of any template."""

import openpyxl
import pytest

from orbstat_xl.templates import build, shipped

every_template = pytest.mark.parametrize("name", shipped.names())


def path_of(name):
    return shipped.FOLDER / f"{name}.xlsx"


def results(name, changes):
    """The template, calculated with other inputs. A named range takes a list of rows."""
    return build.calculated(build.builders()[name]().fill(changes))


def printed_text(done, sheet):
    """All the text that the formulas of one sheet give."""
    return " ".join(value for value in done.results[sheet].values() if isinstance(value, str))


def agreement(done):
    """The word at the end of each chain of steps."""
    said = (value for _, value in sorted(done.results["Steps"].items()))
    return [value for value in said if value in ("Agrees", "Differs")]


def inputs(path):
    """The value of each named cell that holds no formula."""
    book, found = openpyxl.load_workbook(path), {}
    for name, entry in book.defined_names.items():
        [(sheet, cells)] = entry.destinations
        if ":" not in cells and book[sheet][cells].data_type != "f":
            found[name] = book[sheet][cells].value
    return found


def with_inputs(path, changes, folder=None):
    """A copy, with named cells changed. A named range takes a list of rows."""
    book = openpyxl.load_workbook(path)
    for name, value in changes.items():
        [(sheet, cells)] = book.defined_names[name].destinations
        if ":" not in cells:
            book[sheet][cells].value = value
            continue
        for index, row in enumerate(book[sheet][cells]):
            values = value[index] if index < len(value) else []
            for offset, cell in enumerate(row):
                cell.value = values[offset] if offset < len(values) else None
    target = (folder or path.parent) / f"changed {path.name}"
    book.save(target)
    return target
