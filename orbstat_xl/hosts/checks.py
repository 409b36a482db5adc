"""The results of the checks that `orbstat-xl doctor` makes on an installation."""

from collections.abc import Iterable, Sequence
from typing import Literal, NamedTuple

from orbstat_xl.sheet.registry import FUNCTIONS

_MAX_FAILURES_NAMED = 3
"""How many failing functions a message names. They usually share one cause."""


class CheckResult(NamedTuple):
    """The result of one check of an installation."""

    status: Literal["ok", "fault", "note"]
    """A note is neither good nor bad. For example, it says that a program is not installed."""
    text: str
    """What was found, as a sentence for the user."""
    fix: str = ""
    """What the user should do about it, if anything."""
    details: tuple[str, ...] = ()
    """Further lines, which appear only in the report file."""


def has_fault(results: Iterable[CheckResult]) -> bool:
    """Return whether any of the checks found a fault."""
    return any(result.status == "fault" for result in results)


def check_examples(host_name: str, values: Sequence[object], fix: str) -> CheckResult:
    """Check the values that a spreadsheet program calculated for the functions' examples.

    `values` has one value for each function, in the order of the registry. `fix` is the advice to
    give if any value is wrong.
    """
    failures = [
        f"{function.name} gave {value}"
        for function, value in zip(FUNCTIONS.values(), values, strict=True)
        if not function.example.accepts(value)
    ]
    if not failures:
        text = f"All {len(values)} functions give the expected value in {host_name}."
        return CheckResult("ok", text)
    first_failures = ", ".join(failures[:_MAX_FAILURES_NAMED])
    text = f"{len(failures)} of {len(values)} functions fail in {host_name}: {first_failures}."
    return CheckResult("fault", text, fix, tuple(failures))
