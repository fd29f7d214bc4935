"""The refusal of work that is past a limit."""

from ....symbolic._names import InputError


class TooLarge(InputError):
    """Work past a limit. It may still be within those of another method."""
