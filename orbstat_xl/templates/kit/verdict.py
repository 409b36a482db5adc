"""The description of a verdict, which judges an answer against the user's limit."""

from typing import NamedTuple

CHECK_INPUT = "CHECK INPUT"
"""The verdict that replaces a passing one while some of the input is not used."""


class Verdict(NamedTuple):
    """The test, the words and the sentences of a verdict.

    A sentence may hold `{formula}`, or `{formula:2}` to round the value to 2 decimals.
    """

    name: str
    """The defined name of the cell that holds the verdict's word."""
    passes: str
    """Formula text that is true if the answer meets the limit."""
    good: str
    """The sentence that is shown if the answer meets the limit."""
    bad: str
    """The sentence that is shown if the answer does not meet the limit."""
    words: tuple[str, str] = ("PASS", "FAIL")
    unless: tuple[str, str] | None = None
    """A condition under which there is no verdict, and the sentence that says why."""
    covers: str = ""
    """A paragraph for the bottom of the page: what the verdict covers and assumes."""
