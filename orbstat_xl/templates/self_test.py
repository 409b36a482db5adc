"""SelfTest.xlsx: one formula of each function, and one cell that says whether all are right."""

from orbstat_xl.itu.quantities import ALTITUDE
from orbstat_xl.sheet.registry import FUNCTIONS
from orbstat_xl.templates.kit import Book, Field, Sheet, optional

NAME = "SelfTest"

_BEHAVIOUR = {
    "It follows the yellow cell": "ABS(echo_km-trial_km)<0.001",
    "A refusal is a real error": "ISERR(ORBIT_PERIOD(-1))",
    "No answer is #N/A": "ISNA(GAIN_S580(0,3,11))",
    "A skipped argument takes its default": "ABS(AFFECTED_DIST(6367,,0)-6367*PI()/3)<0.001",
    "A range gives a result for each cell": "ABS(SUM(SLANT_RANGE(90,{{100;200}}))-300)<0.001",
    "Text is read as a number": 'ABS(SLANT_RANGE("90°","1 414 km")-1414)<0.001',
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
        "height in the yellow cell. If the verdict is not PASS, close the spreadsheet program, "
        "install orbstat_xl again, and read what the installer says.",
        [38, 13, 14, 14, 14, 50],
    )
    sheet.cells.page_setup.fitToHeight = 1
    summary = sheet.table(
        "Verdict",
        [
            Field("trial", "Any height (km)", [780], accepts=ALTITUDE),
            Field(
                "verdict",
                "All checks",
                [
                    '=IF(COUNTIF(checks,"PASS")+COUNTIF(examples,"PASS")=ROWS(checks)+ROWS(examples),"PASS","FAIL")'
                ],
            ),
            Field(
                "echo",
                "The same, by SLANT_RANGE",
                f"=SLANT_RANGE(90,{optional('trial_km')})",
                "0.0",
            ),
        ],
    )
    book.define("echo_km", summary.cell("echo", 0))
    book.define("trial_km", summary.cell("trial", 0))
    book.define("verdict", summary.cell("verdict", 0))
    checks = sheet.table(
        "Behaviour",
        [
            Field("what", "Check", list(_BEHAVIOUR), "text"),
            Field("verdict", "Verdict", [_verdict(test) for test in _BEHAVIOUR.values()]),
        ],
    )
    # A later release would fail the example of ORB_VERSION.
    functions = [each for each in FUNCTIONS.values() if each.arguments]
    agree = {True: "{ours}={expected}", False: "ABS({ours}-{expected})<={tolerance}"}
    examples = sheet.table(
        "One example of each function",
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
    book.define("checks", checks.cells("verdict"))
    book.define("examples", examples.cells("verdict"))
    sheet.colour_verdict(f"B{summary.first_row}", "PASS")
    for table in (checks, examples):
        sheet.colour_verdict(f"B{table.first_row}:B{table.last_row}", "PASS")
    sheet.stamp("")
    return book


def _constant(value: float | str | bool) -> float | str:
    """Calc would turn a plain TRUE into this formula on opening."""
    return f"={str(value).upper()}()" if isinstance(value, bool) else value


def _verdict(test: str) -> str:
    return f'=IFERROR(IF({test},"PASS","FAIL"),"FAIL")'
