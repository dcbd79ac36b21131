"""The one error that users are meant to see."""


class InputError(ValueError):
    """Something that a user gave cannot be used. The message has the cause, place and remedy."""
