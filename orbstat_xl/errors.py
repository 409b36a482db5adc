"""The exceptions of the package, and helpers that write their messages.

Each message names the cause and the fix.
"""

import difflib
from collections.abc import Iterable, Mapping
from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

__all__ = [
    "CommandError",
    "NoAnswer",
    "OutOfRange",
    "Refusal",
    "TooLarge",
    "WrongKind",
    "require",
    "require_word",
    "show",
    "suggestion",
    "together",
]

_T = TypeVar("_T")

_MAX_SUGGESTIONS = 2
"""The number of spellings that a message offers. More would be noise in a message of one line."""


class CommandError(Exception):
    """A command cannot do what was asked. The message is one line, meant for the user."""


class Refusal(ValueError):
    """A calculation has no result. This is the base class of all errors that input can cause.

    Attributes
    ----------
    code
        The error value that a worksheet shows for it, such as `#NUM!`.
    mask
        If the inputs were arrays, this is true for the elements at fault. Otherwise it may be None.
    """

    code = "#VALUE!"
    mask: NDArray[np.bool_] | None = None


class WrongKind(Refusal):
    """A value has the wrong type, or a required value is missing."""


class OutOfRange(Refusal):
    """A value is out of range, or physically impossible."""

    code = "#NUM!"


class TooLarge(OutOfRange):
    """The call as a whole asks for more work than is allowed."""


class NoAnswer(Refusal):
    """The input is valid, but there is no result, as for a satellite that is never in view."""

    code = "#N/A"


def show(value: float) -> str:
    """Return a number as messages print it.

    Parameters
    ----------
    value
        The number.

    Returns
    -------
    str
        At most ten significant digits, with no trailing zeros and no thousands separator.
    """
    return f"{value:.10g}"


def suggestion(typed: str, choices: Iterable[str]) -> str:
    """Return a question that offers the choices whose spelling is closest to a mistyped word.

    Parameters
    ----------
    typed
        The word that was not recognised. Case is ignored.
    choices
        The valid words.

    Returns
    -------
    str
        A text such as " Did you mean France?", to append to a message. It is empty if no choice is
        close.
    """
    spelling_of = {choice.casefold(): choice for choice in choices}
    word = typed.strip().casefold()
    matches = difflib.get_close_matches(word, spelling_of, _MAX_SUGGESTIONS)
    if not matches:
        return ""
    # People seldom mistype the first letter, so a match that shares it comes first.
    matches.sort(key=lambda match: match[0] != word[:1])
    return f" Did you mean {' or '.join(spelling_of[match] for match in matches)}?"


def together(cautions: Iterable[str | None]) -> str | None:
    """Join several warnings into one text.

    Parameters
    ----------
    cautions
        The warnings. None and empty texts are ignored.

    Returns
    -------
    str or None
        One line for each warning, or None if there is no warning.
    """
    return "\n".join(filter(None, cautions)) or None


def require_word(name: str, word: str, choices: Mapping[str, _T]) -> _T:
    """Return the value that a word stands for, and refuse any unknown word.

    Parameters
    ----------
    name
        The name of the argument, for the message.
    word
        The word given. It must be spelt exactly as in `choices`.
    choices
        The valid words, each with its value.

    Returns
    -------
    object
        The value of the word in `choices`.

    Raises
    ------
    WrongKind
        If the word is not one of the choices.
    """
    if not isinstance(word, str) or word not in choices:
        listed = ", ".join(choices)
        advice = suggestion(str(word), choices)
        raise WrongKind(f"{name} is {word!r}, but it must be one of: {listed}.{advice}")
    return choices[word]


def require(
    holds: ArrayLike, message: str, *values: ArrayLike, error: type[Refusal] = OutOfRange
) -> None:
    """Raise an error unless a condition is true for every element.

    Parameters
    ----------
    holds
        The condition: one boolean, or an array of them.
    message
        The error's message, with a `{}` for each of `values`.
    *values
        Numbers, or arrays that broadcast with `holds`. The message shows their values at the first
        element for which the condition is false.
    error
        The class of the error.

    Raises
    ------
    Refusal
        Of the class `error`. Its `mask` marks every element for which the condition is false.
    """
    if holds is True or holds is np.True_ or np.all(holds):  # np.all is slow on a single value
        return
    passed, *value_arrays = np.broadcast_arrays(holds, *values)
    first_failure = np.argmin(passed)
    refusal = error(message.format(*(show(array.flat[first_failure]) for array in value_arrays)))
    refusal.mask = ~np.asarray(passed, dtype=bool)
    raise refusal
