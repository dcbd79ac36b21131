"""The errors that users are meant to see."""

from collections.abc import Mapping


class InputError(ValueError):
    """Something that a user gave cannot be used. The message has the cause, place and remedy."""


class QuestionError(InputError):
    """The input can be taken more than one way. The app asks; the command line names the flag.

    Attributes:
        option: The option that settles it, named as its flag is.
        choices: Each answer with its meaning. Empty if the answer is free text.
    """

    def __init__(self, message: str, option: str, choices: Mapping[str, str] | None = None) -> None:
        super().__init__(message)
        self.option = option
        self.choices = dict(choices or {})
