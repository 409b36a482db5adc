"""What `orbstat-xl doctor` reports."""

import shlex
import sys
from collections.abc import Sequence
from typing import Literal, NamedTuple

from orbstat_xl.sheet.registry import FUNCTIONS


class Finding(NamedTuple):
    """The outcome of one check."""

    status: Literal["ok", "fault", "note"]
    """A note is neither good nor bad: a program that this machine does not have, say."""
    text: str
    fix: str = ""


def command_line(words: str) -> str:
    """A command as this installation runs it: `orbstat-xl` is seldom on the user's PATH."""
    python = f'"{sys.executable}"' if sys.platform == "win32" else shlex.quote(sys.executable)
    return f"{python} -m orbstat_xl {words}"


def judge_examples(host: str, values: Sequence[object], fix: str) -> Finding:
    """Whether a host gave the expected value for each function's example."""
    wrong = [
        f"{function.name} gave {value}"
        for function, value in zip(FUNCTIONS.values(), values, strict=True)
        if not function.example.accepts(value)
    ]
    if wrong:
        text = f"{len(wrong)} of {len(values)} functions fail in {host}: {', '.join(wrong[:3])}."
        return Finding("fault", text, fix)
    return Finding("ok", f"All {len(values)} functions give the expected value in {host}.")
