"""The names of the model's inputs, and the errors that every layer raises. Loads no SymPy."""

from ._errors import InputError, MachineError, brief, one_of
from ._inputs import INPUTS, MODELS, PARAMETERS, REPAIRED, SHIPPED, STOCKS, flag
from ._messages import Audience, Kind, Message, Option, Refusal, WarningKind, message_of
from ._models import ModelName, defaults_of, is_papers, name_of, paper_of, parameters_of, text_of

__all__ = [
    "INPUTS",
    "MODELS",
    "PARAMETERS",
    "REPAIRED",
    "SHIPPED",
    "STOCKS",
    "Audience",
    "InputError",
    "Kind",
    "MachineError",
    "Message",
    "ModelName",
    "Option",
    "Refusal",
    "WarningKind",
    "brief",
    "defaults_of",
    "flag",
    "is_papers",
    "message_of",
    "name_of",
    "one_of",
    "paper_of",
    "parameters_of",
    "text_of",
]
