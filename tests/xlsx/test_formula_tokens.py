"""Splitting formulas, and copying them from one cell to another."""

import pytest
from openpyxl.formula.translate import Translator

from orbstat_xl.xlsx.formula_tokens import copy_formula, tokenise


def test_each_token_has_its_kind_and_its_parts():
    formula = """SUM('It''s'!$A1:B2 A1#,Sites[[#All],[km]],"a,""b",{1,"}"},1E+5,XYZ1,S!#REF!)"""
    tokens = tokenise(formula)
    assert "".join(token.text for token in tokens) == formula
    assert [(t.kind, t.sheet, t.body, t.suffix) for t in tokens if t.text not in ",)"] == [
        ("function", "", "SUM", ""),
        ("cells", "It's", "$A1:B2", ""),
        ("space", "", "", ""),
        ("cells", "", "A1", "#"),
        ("table", "", "Sites", "[[#All],[km]]"),
        *[("plain", "", "", "")] * 3,
        ("name", "", "XYZ1", ""),
        ("error", "S", "#REF!", ""),
    ]


@pytest.mark.parametrize(
    "formula", ["A1+$A1+A$1+$A$1", "SUM('a b'!B2:$C9,B:$D,2:$3)", '"A1"&LOG10(A1)']
)
def test_a_copy_is_as_openpyxl_makes_it(formula):
    expected = Translator(f"={formula}", "B2").translate_formula("AB40")
    assert f"={copy_formula(formula, (2, 2), (40, 28))}" == expected
