"""What a user may have to choose when files are imported."""

from collections.abc import Mapping
from typing import Literal, NamedTuple

from orbstat_xl.errors import CommandError

ChoiceName = Literal["template", "level_db", "beam", "feature"]


class Choices(NamedTuple):
    """What the user says about the files, as it was typed."""

    template: str | None = None
    level_db: str | None = None
    beam: str | None = None
    feature: str | None = None
    encoding: str | None = None


class ChoiceNeeded(CommandError):
    """The import cannot go on until the user chooses.

    The message tells the command line's user which option to give. A menu asks `question` instead,
    and offers the `options`, each a label with its value for the field `name` of Choices.
    """

    def __init__(
        self, message: str, name: ChoiceName, question: str, options: Mapping[str, str]
    ) -> None:
        super().__init__(message)
        self.name, self.question, self.options = name, question, options
