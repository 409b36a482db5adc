"""Notes and warnings about the input of a call, for ORB_NOTES and ORB_CHECK."""

import enum
from collections.abc import Iterable, Sequence
from typing import NamedTuple

WARNING_PREFIX = "Warning: "
"""Every line of ORB_CHECK's result that is a warning begins with this text."""

UNUSED_INPUT_PREFIX = "Warning: input not used: "
"""A form looks for this text, and then shows CHECK INPUT instead of a passing verdict."""


class Severity(enum.Enum):
    """How much a message matters."""

    NOTE = enum.auto()
    """A fact about how the input was read. It casts no doubt on the result."""
    WARNING = enum.auto()
    """A reason to think that the result may be wrong."""
    UNUSED_INPUT = enum.auto()
    """A warning that something which may matter was given, but was not used."""


class Message(NamedTuple):
    """One note or one warning.

    The text is a sentence on one line. It begins in lower case, because it may follow a prefix or
    begin with the name of an argument.
    """

    severity: Severity
    text: str

    @classmethod
    def note(cls, text: str) -> "Message":
        """Make a note."""
        return cls(Severity.NOTE, text)

    @classmethod
    def warning(cls, text: str) -> "Message":
        """Make a warning."""
        return cls(Severity.WARNING, text)

    @classmethod
    def unused_input(cls, text: str) -> "Message":
        """Make a warning about input that was not used."""
        return cls(Severity.UNUSED_INPUT, text)

    @property
    def line(self) -> str:
        """The message as a cell shows it, with the prefix of its severity."""
        if self.severity is Severity.UNUSED_INPUT:
            return UNUSED_INPUT_PREFIX + self.text
        if self.severity is Severity.WARNING:
            return WARNING_PREFIX + self.text
        return self.text


def warning_lines(messages: Iterable[Message]) -> list[str]:
    """Return one line for each different warning among the messages."""
    lines = (message.line for message in messages if message.severity is not Severity.NOTE)
    return list(dict.fromkeys(lines))


def note_lines(messages: Iterable[Message]) -> list[str]:
    """Return one line for each different note among the messages."""
    lines = (message.line for message in messages if message.severity is Severity.NOTE)
    return list(dict.fromkeys(lines))


def counted(count: int, noun: str) -> str:
    """Return a count with its noun, such as "1 shell" or "25 shells"."""
    return f"{count} {noun}" if count == 1 else f"{count} {noun}s"


def short_list(items: Sequence[str], limit: int = 5) -> str:
    """Return the first items separated by commas, and the number of any others."""
    shown = ", ".join(items[:limit])
    return f"{shown} and {len(items) - limit} more" if len(items) > limit else shown
