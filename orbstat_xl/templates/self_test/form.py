"""SelfTest.xlsx: one formula of each function, and one cell that says whether all are right."""

from orbstat_xl.itu.quantities import ALTITUDE
from orbstat_xl.sheet.registry import FUNCTIONS
from orbstat_xl.templates.kit import Book, Field, Sheet, Table, optional, sentence

NAME = "SelfTest"

_BEHAVIOUR = {
    "It follows the yellow cell": "ABS(echo_km-trial_km)<0.001",
    "A refusal is a real error": "ISERR(ORBIT_PERIOD(-1))",
    "No answer is #N/A": "ISNA(EPFD_LIMIT(7.5,3))",
    "A skipped argument takes its default": "ABS(AFFECTED_DIST(6367,,0)-6367*PI()/3)<0.001",
    "A range gives a result for each cell": "ABS(SUM(SLANT_RANGE(90,{{100;200}}))-300)<0.001",
    "Text is read as a number": 'ABS(SLANT_RANGE("90°","1 414 km")-1414)<0.001',
    "One call can feed a whole curve": 'ORB_JOIN(SLANT_RANGE(90,{{100;200}}),4)="100 200"',
    "The release can be read": "ISTEXT(ORB_VERSION())",
}


def build() -> Book:
    """Lay the workbook out."""
    book = Book("Check that every function works on this computer")
    sheet = Sheet(
        book,
        "Self-test",
        "Does orbstat_xl work on this computer?",
        "The file comes with saved results, which prove nothing about this computer. So first "
        "calculate afresh: Ctrl+Alt+F9 in Excel, or Ctrl+Shift+F9 in Calc. Then type another "
        "height in the yellow cell.",
        [42, 16, 46],
    )
    _verdict_band(sheet)
    echo = f'=IFERROR(SLANT_RANGE(90,{optional("trial_km")}),"")'
    trial = sheet.table(
        "A trial",
        [
            Field("trial", "Any height (km)", [780], accepts=ALTITUDE),
            Field("echo", "The same, by SLANT_RANGE", [echo], "0.0"),
        ],
    )
    for key in trial.columns:
        book.define(f"{key}_km", trial.cell(key, 0))
    checks = sheet.table(
        "Behaviour",
        [
            Field("what", "Check", list(_BEHAVIOUR), "text"),
            Field("verdict", "Verdict", [_verdict(test) for test in _BEHAVIOUR.values()]),
        ],
    )
    sheet.stamp("")
    _name_verdicts("checks", checks)
    _name_verdicts("examples", _examples(book))
    return book


def _verdict_band(sheet: Sheet) -> None:
    failed = 'ROWS(checks)+ROWS(examples)-COUNTIF(checks,"PASS")-COUNTIF(examples,"PASS")'
    advice = sentence(
        f"Failed: {{{failed}}}. Close the spreadsheet program, install orbstat_xl again, and read "
        "what the installer says."
    )
    words = f'IF(verdict="PASS","Every check gives what is expected.",{advice})'
    words = f'=IF(trial_km="","Type a height in the yellow cell.",{words})'
    row, sheet.row = sheet.row, sheet.row + 2
    sheet.set_height(row, 48)
    sheet.put(row, 1, "Verdict", "answer label")
    verdict = sheet.put(row, 2, f'=IF({failed}=0,"PASS","FAIL")', "answer")
    sheet.put(row, 3, words, "sentence")
    sheet.colour_verdict(verdict.coordinate, "PASS")
    sheet.book.define("verdict", sheet.address(row, 2))


def _examples(book: Book) -> Table:
    note = "The verdict on the first sheet counts them all."
    sheet = Sheet(book, "Examples", "One example of each function", note, [24, 9, 16, 16, 13, 56])
    # A later release would fail the example of ORB_VERSION.
    functions = [each for each in FUNCTIONS.values() if each.arguments]
    agree = {True: "{ours}={expected}", False: "ABS({ours}-{expected})<={tolerance}"}
    return sheet.table(
        "Examples",
        [
            Field("name", "Function", [each.name for each in functions], "text"),
            Field(
                "verdict",
                "Verdict",
                [
                    _verdict(agree[isinstance(each.example.expected, str | bool)])
                    for each in functions
                ],
            ),
            Field(
                "ours",
                "Computed",
                [each.example_formula.replace("{", "{{").replace("}", "}}") for each in functions],
                "0.0000",
            ),
            Field(
                "expected",
                "Expected",
                [_constant(each.example.expected) for each in functions],
                "0.0000",
            ),
            Field("tolerance", "Tolerance", [each.example.tolerance for each in functions]),
            Field(
                "basis",
                "Where the expected value comes from",
                [each.example.basis for each in functions],
                "text",
            ),
        ],
    )


def _name_verdicts(name: str, table: Table) -> None:
    table.sheet.book.define(name, table.cells("verdict"))
    table.sheet.colour_verdict(f"B{table.first_row}:B{table.last_row}", "PASS")


def _constant(value: float | str | bool) -> float | str:
    """Calc would turn a plain TRUE into this formula on opening."""
    return f"={str(value).upper()}()" if isinstance(value, bool) else value


def _verdict(test: str) -> str:
    return f'=IFERROR(IF({test},"PASS","FAIL"),"FAIL")'
