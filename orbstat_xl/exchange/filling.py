"""Collecting the inputs that some files give to a form, and the report on those files."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from orbstat_xl.errors import CommandError
from orbstat_xl.exchange.choices import Choices
from orbstat_xl.exchange.sources import Kind, Source
from orbstat_xl.sheet.reading.messages import Message, Severity, warning_lines
from orbstat_xl.templates.kit.messages import IMPORT_WARNINGS


@dataclass
class Filling:
    """The files of one import, the inputs that they give to a form, and the report on them."""

    sources: Sequence[Source]
    choices: Choices
    given: dict[str, Any] = field(default_factory=dict)
    """The value for each named input of the form. A range gets a list of rows."""
    said: list[str] = field(default_factory=list)
    """The lines of the report."""

    def only(self, *kinds: Kind) -> Source | None:
        """Return the file of one of these kinds, or None. Two such files are refused."""
        found = [source for source in self.sources if source.kind in kinds]
        if len(found) > 1:
            raise CommandError(
                f"A workbook takes one of {found[0].name} and {found[1].name}: import them one by "
                "one, or join them in one file."
            )
        return found[0] if found else None

    def report(
        self, source: Source, found: str, messages: Sequence[Message] = (), in_form: bool = True
    ) -> None:
        """Say what a file held, with its notes and warnings.

        `in_form` tells whether the form gets the same cells, and so finds the same warnings. All
        other warnings are written into the form, so that its verdict heeds them.
        """
        self.said.append(f"Read {source.name} as {source.format}: {found}.")
        own_prefix = re.compile(rf"^in ({re.escape(source.name)}|gxt), ")
        for severity, text in sorted((*source.messages, *messages), key=is_warning):
            line = Message(severity, own_prefix.sub("", source.reworded(text))).line
            self.said.append(f"  Note: {line}" if severity is Severity.NOTE else f"  {line}")
        lost = warning_lines([*source.messages, *(() if in_form else messages)])
        if lost:
            earlier = self.given.get(IMPORT_WARNINGS, "").splitlines()
            self.given[IMPORT_WARNINGS] = "\n".join([*earlier, *map(source.reworded, lost)])


def is_warning(message: Message) -> bool:
    """Tell whether a message is any kind of warning."""
    return message.severity is not Severity.NOTE
