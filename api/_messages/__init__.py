"""What every layer tells its caller: errors, messages as records, and progress."""

from ._errors import InputError, MachineError, one_of
from ._progress import Progress
from ._records import Audience, Kind, Message, Option, Refusal, WarningKind, message_of
from ._wording import brief, counted

__all__ = [
    "Audience",
    "InputError",
    "Kind",
    "MachineError",
    "Message",
    "Option",
    "Progress",
    "Refusal",
    "WarningKind",
    "brief",
    "counted",
    "message_of",
    "one_of",
]
