"""The names of the model's inputs, and the errors that every layer raises. Loads no SymPy."""

from ._errors import InputError, MachineError, brief, one_of
from ._inputs import INPUTS, MODELS, PARAMETERS, REPAIRED, SHIPPED, STOCKS, flag
from ._models import ModelName, defaults_of, is_papers, name_of, paper_of, parameters_of, text_of

__all__ = [
    "INPUTS",
    "MODELS",
    "PARAMETERS",
    "REPAIRED",
    "SHIPPED",
    "STOCKS",
    "InputError",
    "MachineError",
    "ModelName",
    "brief",
    "defaults_of",
    "flag",
    "is_papers",
    "name_of",
    "one_of",
    "paper_of",
    "parameters_of",
    "text_of",
]
