"""The two sheets of SelfTest.xlsx: checks of the add-in, and one example of each function."""

from orbstat_xl.itu.quantities import ALTITUDE
from orbstat_xl.sheet.declaration import Function
from orbstat_xl.sheet.registry import FUNCTIONS
from orbstat_xl.templates.kit import Book, Field, Sheet, Table, optional, sentence

NAME = "SelfTest"

_VERDICT_ROW_POINTS = 48

# Straight above a station, the slant range equals the altitude. Most checks rely on that.
_CHECKS = {
    "A result follows the yellow cell": "ABS(echo_km-trial_km)<0.001",
    "Wrong input gives an error value": "ISERR(ORBIT_PERIOD(-1))",
    "A question with no answer gives #N/A": "ISNA(EPFD_LIMIT(7.5,3))",
    "An omitted argument takes its default": "ABS(AFFECTED_DIST(6367,,0)-6367*PI()/3)<0.001",
    "An array gives a result for each value": "ABS(SUM(SLANT_RANGE(90,{100;200}))-300)<0.001",
    "Text is read as a number": 'ABS(SLANT_RANGE("90°","1 414 km")-1414)<0.001',
    "One call can give a whole curve": 'ORB_JOIN(SLANT_RANGE(90,{100;200}),4)="100 200"',
    "A range passes through IF to a function": (
        'ABS(SUM(SLANT_RANGE(90,IF(trial_km="","",trial_cells)))-2*echo_km)<0.001'
    ),
    "An array passes through IF to a function": (
        'ORB_JOIN(IF(trial_km="","",SLANT_RANGE(90,{100;200})),4)="100 200"'
    ),
    "The version can be read": "ISTEXT(ORB_VERSION())",
}
"""What the forms need from the spreadsheet program, each with formula text that must be true."""


def build() -> Book:
    """Lay out the workbook SelfTest, and return it."""
    book = Book("Check that every function works on this computer")
    sheet = Sheet(
        book,
        "Self-test",
        "Does orbstat_xl work on this computer?",
        "This file comes with saved results, which prove nothing about this computer. First "
        "recalculate it: press Ctrl+Alt+F9 in Excel, or Ctrl+Shift+F9 in Calc. Then type another "
        "altitude in the yellow cell.",
        [42, 16, 46],
    )
    _write_overall_verdict(sheet)
    _write_trial(sheet)
    verdicts = [_verdict_formula(_with_literal_braces(test)) for test in _CHECKS.values()]
    checks = sheet.table(
        "Checks of the add-in",
        [Field("what", "Check", list(_CHECKS), "text"), Field("verdict", "Verdict", verdicts)],
    )
    sheet.stamp("")
    _name_and_colour_verdicts("checks", checks)
    _name_and_colour_verdicts("examples", _write_examples(book))
    return book


def _write_overall_verdict(sheet: Sheet) -> None:
    """Write the cell `verdict`, which is PASS only if every check and every example passes."""
    failures = 'ROWS(checks)+ROWS(examples)-COUNTIF(checks,"PASS")-COUNTIF(examples,"PASS")'
    advice = sentence(
        f"Checks that failed: {{{failures}}}. Close the spreadsheet program, install orbstat_xl "
        "again, and read the installer's messages."
    )
    outcome = f'IF(verdict="PASS","Every check gives the expected result.",{advice})'
    explanation = f'=IF(trial_km="","Type an altitude in the yellow cell.",{outcome})'
    row = sheet.row
    sheet.row += 2
    sheet.set_height(row, _VERDICT_ROW_POINTS)
    sheet.put(row, 1, "Verdict", "answer label")
    verdict = sheet.put(row, 2, f'=IF({failures}=0,"PASS","FAIL")', "answer")
    sheet.put(row, 3, explanation, "sentence")
    sheet.colour_verdict(verdict.coordinate, "PASS")
    sheet.book.define("verdict", sheet.address(row, 2))


def _write_trial(sheet: Sheet) -> None:
    """Write a cell for the user to change, and a call that must return the same number."""
    echo = f'=IFERROR(SLANT_RANGE(90,{optional("trial_km")}),"")'
    trial = sheet.table(
        "Try it",
        [
            Field("trial", "Any altitude (km)", [780], accepts=ALTITUDE),
            Field("echo", "The same, from SLANT_RANGE", [echo], "0.0"),
        ],
    )
    sheet.book.define("trial_km", trial.cell("trial", 0))
    sheet.book.define("echo_km", trial.cell("echo", 0))
    sheet.book.define("trial_cells", trial.cells("trial", "echo"))


def _write_examples(book: Book) -> Table:
    """Add the sheet that compares each function's example with its expected value."""
    note = "The verdict on the first sheet includes all of these."
    sheet = Sheet(book, "Examples", "One example of each function", note, [24, 9, 16, 16, 13, 56])
    # This leaves out ORB_VERSION, whose example would fail as soon as a later release is installed.
    functions = [function for function in FUNCTIONS.values() if function.arguments]
    examples = [function.example for function in functions]
    verdicts = [_verdict_formula(_agreement_test(function)) for function in functions]
    formulas = [_with_literal_braces(function.example_formula) for function in functions]
    expected = [_as_cell_value(example.expected) for example in examples]
    sources = [example.basis for example in examples]
    fields = [
        Field("name", "Function", [function.name for function in functions], "text"),
        Field("verdict", "Verdict", verdicts),
        Field("computed", "Computed", formulas, "0.0000"),
        Field("expected", "Expected", expected, "0.0000"),
        Field("tolerance", "Tolerance", [example.tolerance for example in examples]),
        Field("source", "Source of the expected value", sources, "text"),
    ]
    return sheet.table("Examples", fields)


def _agreement_test(function: Function) -> str:
    """Return formula text that is true if a function's row shows its expected value."""
    if isinstance(function.example.expected, str | bool):
        return "{computed}={expected}"
    return "ABS({computed}-{expected})<={tolerance}"


def _name_and_colour_verdicts(name: str, table: Table) -> None:
    """Give a defined name and colours to a table's verdicts, which are in column B."""
    table.sheet.book.define(name, table.cells("verdict"))
    table.sheet.colour_verdict(f"B{table.first_row}:B{table.last_row}", "PASS")


def _with_literal_braces(formula: str) -> str:
    """Double the braces of array constants, so that a table does not take them for placeholders."""
    return formula.replace("{", "{{").replace("}", "}}")


def _as_cell_value(value: float | str | bool) -> float | str:
    """Return a value for a cell. A logical value becomes =TRUE() or =FALSE(), as Calc stores it."""
    return f"={str(value).upper()}()" if isinstance(value, bool) else value


def _verdict_formula(test: str) -> str:
    """Return a cell's formula that gives PASS if the test is true, and otherwise FAIL."""
    return f'=IFERROR(IF({test},"PASS","FAIL"),"FAIL")'
