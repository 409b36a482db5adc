"""Reading results from a hidden Excel, which is faked here as its COM interface is documented."""

import pytest

from orbstat_xl.hosts.excel import live_checks

NAME_ERROR = -2146826259
RESULTS = {"=1+1": 2.0, '="a"': "a", "=NO()": NAME_ERROR}


class FakeExcel:
    """It is its own workbook, sheet and range. One cell gives a value, and several give rows."""

    def __init__(self):
        self.Workbooks = self.ActiveSheet = self

    def Add(self, *_):
        return self

    Range = Add

    def Calculate(self):
        rows = tuple((RESULTS[formula],) for [formula] in self.Formula)
        self.Value = rows if len(rows) > 1 else rows[0][0]


@pytest.mark.parametrize(
    ("formulas", "expected"),
    [
        (["=1+1"], [2]),
        (['="a"'], ["a"]),
        (["=NO()"], ["#NAME?"]),
        (list(RESULTS), [2, "a", "#NAME?"]),
    ],
)
def test_each_formula_has_its_value(formulas, expected, monkeypatch):
    monkeypatch.setattr(live_checks, "_run_in_hidden_excel", lambda use: use(FakeExcel()))
    assert live_checks.calculate_in_excel(formulas) == expected
