"""What holds for every template, and then each one's own results."""

import re

import openpyxl
import pytest

from orbstat_xl.hosts.embedded import recalculate
from orbstat_xl.hosts.spelling import called_name, tokens
from orbstat_xl.sheet.registry import FUNCTIONS
from orbstat_xl.templates import build, shipped
from tests import generate
from tests.hosts.embedded.books import parts_of
from tests.support import same_value
from tests.templates.forms import every_template, inputs, path_of, results

IN_EXCEL_2016 = [
    "ABS",
    "AND",
    "COUNTA",
    "COUNTIF",
    "IF",
    "IFERROR",
    "IFNA",
    "INDEX",
    "ISERR",
    "ISNA",
    "ISNUMBER",
    "ISTEXT",
    "LEFT",
    "NA",
    "PI",
    "ROWS",
    "SIGN",
    "SUM",
    "TRUE",
]


def test_every_template_is_shipped():
    assert shipped.names() == sorted(build.builders())


@every_template
def test_the_shipped_file_is_not_stale(name, tmp_path):
    build.write(name, tmp_path / "fresh.xlsx")
    assert generate.differences(path_of(name), tmp_path / "fresh.xlsx") == [], "run generate"


@every_template
def test_it_is_a_plain_form_that_prints(name):
    assert not any("vba" in part for part in parts_of(path_of(name)))
    for sheet in openpyxl.load_workbook(path_of(name)):
        assert (sheet.sheet_properties.pageSetUpPr.fitToPage, sheet.page_setup.fitToWidth) == (
            True,
            1,
        )
        assert not sheet.array_formulae
        formulas = [cell.value for row in sheet for cell in row if cell.data_type == "f"]
        called = {called_name(token) for formula in formulas for token in tokens(formula)}
        assert called - {None, *FUNCTIONS, *IN_EXCEL_2016} == set()
        assert all(chart.x_axis.title and chart.y_axis.title for chart in sheet._charts)


@every_template
def test_a_fresh_copy_differs_only_in_cached_values(name, tmp_path):
    recalculate(path_of(name)).save(tmp_path / "copy.xlsx")
    assert generate.differences(path_of(name), tmp_path / "copy.xlsx") == []


@pytest.mark.parametrize("name", sorted(set(shipped.names()) - {"SelfTest"}))
def test_inputs_pasted_as_french_text_give_the_same_results(name):
    numbers = {key: x for key, x in inputs(path_of(name)).items() if isinstance(x, int | float)}
    typed = {
        key: f" {x:,.4f}".replace(",", "\u202f").replace(".", ",").replace("-", "−")
        for key, x in numbers.items()
    }
    typed = {key: text for key, text in typed.items() if not re.search("percent|limit|trial", key)}
    clean, pasted = recalculate(path_of(name)), results(name, typed)
    for sheet in clean.results.keys() - {"Chart data"}:
        found = pasted.results[sheet]
        assert [
            at for at, x in clean.results[sheet].items() if not same_value(x, found[at], 1e-9)
        ] == []
