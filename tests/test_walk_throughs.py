"""Each walk-through's inputs, typed beside the labels that it names, give the results it prints.

This keeps the pages true to the forms. The functions' own tests hold the values to other methods.
"""

import re

import openpyxl
import pytest

from tests.support import ROOT
from tests.templates.forms import path_of, results

PAGES = [path for path in sorted(ROOT.glob("udf_docs/task-*.md")) if path.stem != "task-pfd"]


def table_rows(page, first_heading):
    """Return the rows of the page's table whose header starts with this word."""
    [body] = re.findall(rf"\| {first_heading} \|.*\n.*\n((?: *\|.*\n)+)", page)
    return [[cell.strip() for cell in line.strip()[1:-1].split("|")] for line in body.splitlines()]


def names_by_label(form):
    """Return, for each label on a form's first sheet, the named cells to its right in its row."""
    book = openpyxl.load_workbook(path_of(form))
    sheet = book.worksheets[0]
    name_at = {
        cell.replace("$", ""): name
        for name, entry in book.defined_names.items()
        for title, cell in entry.destinations
        if title == sheet.title
    }
    found = {}
    for row in sheet.iter_rows():
        for index, cell in enumerate(row):
            names = [name_at[x.coordinate] for x in row[index + 1 :] if x.coordinate in name_at]
            if cell.data_type == "s" and names:
                found.setdefault(cell.value, []).append(names)
    return found


@pytest.mark.slow
@pytest.mark.parametrize("path", PAGES, ids=lambda path: path.stem)
def test_a_walk_through_gives_what_it_prints(path):
    page = path.read_text("utf-8")
    form = re.search(r"and choose `(\w+)`", page)[1]
    labels = names_by_label(form)
    inputs = {}
    for label, typed in table_rows(page, "Input"):
        # A whole number or a word means the same with either decimal sign.
        assert re.fullmatch(r"-?\d+|[A-Za-z]+", typed)
        [[name, *_]] = labels[label]
        inputs[name] = typed if typed.isalpha() else int(typed)
    done = results(form, inputs)
    for label, printed, verdict in table_rows(page, "Result"):
        [names] = labels[label]
        decimals = len(printed.partition(".")[2])
        assert f"{done.value(names[0]):.{decimals}f}" == printed.replace("−", "-"), label
        if verdict:
            assert done.value(names[1]) == verdict, label
