"""Notes, warnings and refusals as records, which code can group and test without reading English.

A message becomes text only when it is shown, since its wording depends on who reads it.
"""

from collections.abc import Hashable
from dataclasses import dataclass
from enum import Enum, auto
from functools import lru_cache
from string import Formatter
from typing import Any

from ._errors import InputError


class Audience(Enum):
    """Who reads a message: a Python caller, or a user of the command line."""

    LIBRARY = auto()
    COMMAND_LINE = auto()


@dataclass(frozen=True)
class Option:
    """Something that a user can give: its spelling as a flag, and as a Python argument."""

    flag: str
    argument: str


class Kind(Enum):
    """A kind of message. Its value is a format string, and calling it makes a `Message`.

    A field may be a plain value, an `Option`, another `Message`, or a tuple of these. For a tuple,
    the format specification is the separator, as in "{names: or }". The default is a comma.
    """

    def __call__(self, **fields: Hashable) -> "Message":
        return Message(self, tuple(fields.items()))


class WarningKind(Kind):
    """A kind of message that casts doubt on an answer, and so is always shown beside it."""


@dataclass(frozen=True)
class Message:
    """A kind of message, with a value for each field of its format string."""

    kind: Kind
    fields: tuple[tuple[str, Hashable], ...] = ()

    @property
    def is_warning(self) -> bool:
        return isinstance(self.kind, WarningKind)

    @property
    def cause(self) -> Hashable:
        """A key that groups messages which differ only in their values.

        It consists of the kind, the field called `name`, and the causes of any nested messages.
        """
        nested = (value.cause for _, value in self.fields if isinstance(value, Message))
        return self.kind, dict(self.fields).get("name"), *nested

    def text(self, audience: Audience = Audience.LIBRARY) -> str:
        return _format_message(self, audience)

    def __str__(self) -> str:
        return self.text()


class _FieldFormatter(Formatter):
    """Extends `str.format` to tuples, nested messages and options."""

    def __init__(self, audience: Audience) -> None:
        self._audience = audience

    def format_field(self, value: Any, format_spec: str) -> str:
        if isinstance(value, tuple):
            return (format_spec or ", ").join(self.format_field(part, "") for part in value)
        if isinstance(value, Message):
            return value.text(self._audience)
        if isinstance(value, Option):
            return value.flag if self._audience is Audience.COMMAND_LINE else value.argument
        return format(value, format_spec)


@lru_cache(1024)  # The rows of a table often share a message.
def _format_message(message: Message, audience: Audience) -> str:
    return _FieldFormatter(audience).vformat(message.kind.value, (), dict(message.fields))


class Refusal(InputError):
    """An `InputError` that carries its `Message`, so that it can be worded for any audience."""

    def __init__(self, message: Message) -> None:
        super().__init__(message.text())
        self.message = message

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.message,)


class _Verbatim(Kind):
    # The field is called `name`, so each distinct text is a cause of its own.
    TEXT = "{name}"


def message_of(error: InputError) -> Message:
    """The message that an error carries; or, if it has only text, a message of that text."""
    return error.message if isinstance(error, Refusal) else _Verbatim.TEXT(name=str(error))
