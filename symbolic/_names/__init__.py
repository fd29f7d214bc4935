"""The names of the model's inputs, and the errors that every layer raises. Loads no SymPy."""

from ._errors import InputError, MachineError, brief, one_of
from ._inputs import INPUTS, MODELS, PARAMETERS, STOCKS, flag

__all__ = [
    "INPUTS",
    "MODELS",
    "PARAMETERS",
    "STOCKS",
    "InputError",
    "MachineError",
    "brief",
    "flag",
    "one_of",
]
