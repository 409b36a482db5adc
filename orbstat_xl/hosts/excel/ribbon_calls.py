"""The one Python function that the ribbon's VBA calls. The VBA contains this module's name."""

from orbstat_xl import udfs
from orbstat_xl.hosts.actions import session

_PART_SEPARATOR = "\x1f"


def menu_step(message: str) -> str:
    """Start a command of the ribbon, or answer its last request, and return its next request.

    The message is "start" and the command's name, or "reply" and the parts of the answer. The parts
    are joined into one text, so that xlwings cannot convert any of them into another type.
    """
    action, *parts = message.split(_PART_SEPARATOR)
    request = session.start(*parts) if action == "start" else session.reply(parts)
    return _PART_SEPARATOR.join(part.replace(_PART_SEPARATOR, " ") for part in request)


udfs.register_with_xlwings(menu_step)
