"""The exceptions of the package. Each message names the cause and the fix."""

import difflib
from collections.abc import Iterable, Mapping
from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

_T = TypeVar("_T")


class CommandError(Exception):
    """A command cannot do what was asked. The message is one line, meant for the user."""


class Refusal(ValueError):
    """A calculation has no result. `code` is the error that a cell shows for it.

    Where the inputs were arrays, `mask` marks the elements at fault.
    """

    code = "#VALUE!"
    mask: NDArray[np.bool_] | None = None


class WrongKind(Refusal):
    """The value is not of the kind needed, or a required one is missing."""


class OutOfRange(Refusal):
    """The value is out of range, or physically impossible."""

    code = "#NUM!"


class TooLarge(OutOfRange):
    """The call as a whole asks for more work than a cell should do."""


class NoAnswer(Refusal):
    """The input is valid, but there is nothing to report: a satellite never seen, say."""

    code = "#N/A"


def show(value: float) -> str:
    """A number as messages print it: no needless digits, and no thousands separator."""
    return f"{value:.10g}"


def suggestion(typed: str, choices: Iterable[str]) -> str:
    """A question that offers the choices spelt most like `typed`, or nothing if none is close."""
    folded = {choice.casefold(): choice for choice in choices}
    word = typed.strip().casefold()
    near = sorted(difflib.get_close_matches(word, folded, 2), key=lambda each: each[0] != word[:1])
    return f" Did you mean {' or '.join(folded[each] for each in near)}?" if near else ""


def together(cautions: Iterable[str | None]) -> str | None:
    """Join several warnings into one text with a line for each, or return None if there is none."""
    return "\n".join(filter(None, cautions)) or None


def require_word(name: str, word: str, choices: Mapping[str, _T]) -> _T:
    """What `word` stands for."""
    if word not in choices:
        listed = ", ".join(choices)
        advice = suggestion(str(word), choices)
        raise WrongKind(f"{name} is {word!r}, but it must be one of: {listed}.{advice}")
    return choices[word]


def require(
    holds: ArrayLike, message: str, *values: ArrayLike, error: type[Refusal] = OutOfRange
) -> None:
    """Raise `error` unless `holds` is true throughout.

    Each `{}` in `message` takes one of `values`, at the first element that fails.
    """
    if holds is True or holds is np.True_ or np.all(holds):
        return
    passed, *columns = np.broadcast_arrays(holds, *values)
    first = np.argmin(passed)
    refusal = error(message.format(*(show(column.flat[first]) for column in columns)))
    refusal.mask = ~np.asarray(passed, dtype=bool)
    raise refusal
