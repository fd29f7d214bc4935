"""Notes, warnings and refusals as records. Their English is made last, for whoever reads it."""

from collections.abc import Hashable
from dataclasses import dataclass
from enum import Enum, auto
from functools import lru_cache
from string import Formatter
from typing import Any

from ._errors import InputError


class Audience(Enum):
    LIBRARY = auto()
    COMMAND_LINE = auto()


@dataclass(frozen=True)
class Option:
    """Something that a user can give: its spelling as a flag, and as a Python argument."""

    flag: str
    argument: str


class Kind(Enum):
    """A kind of message. Its value is its English, with a place for each field.

    A field may be an `Option`, a `Message`, or a tuple, whose format is its separator.
    """

    def __call__(self, **fields: Hashable) -> "Message":
        return Message(self, tuple(fields.items()))


class WarningKind(Kind):
    """Says that the answer may not be the one that was meant, so it is shown beside the answer."""


@dataclass(frozen=True)
class Message:
    kind: Kind
    fields: tuple[tuple[str, Hashable], ...] = ()

    @property
    def is_warning(self) -> bool:
        return isinstance(self.kind, WarningKind)

    @property
    def cause(self) -> Hashable:
        """What messages share if they differ only in their values: their kinds, and `name`."""
        inner = (value.cause for _, value in self.fields if isinstance(value, Message))
        return self.kind, dict(self.fields).get("name"), *inner

    def text(self, audience: Audience = Audience.LIBRARY) -> str:
        return _english(self, audience)

    def __str__(self) -> str:
        return self.text()


class _Wording(Formatter):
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


@lru_cache(1024)  # the rows of a table often share a message
def _english(message: Message, audience: Audience) -> str:
    return _Wording(audience).vformat(message.kind.value, (), dict(message.fields))


class Refusal(InputError):
    """Unusable input, with its cause as a record."""

    def __init__(self, message: Message) -> None:
        super().__init__(message.text())
        self.message = message

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.message,)


class _Unrecorded(Kind):
    AS_WRITTEN = "{name}"


def message_of(error: InputError) -> Message:
    """An error that has no record is a cause of its own."""
    return error.message if isinstance(error, Refusal) else _Unrecorded.AS_WRITTEN(name=str(error))
