"""The names of the inputs and of the models. Loads no SymPy."""

from ._inputs import INPUTS, MODELS, PARAMETERS, REPAIRED, SHIPPED, STOCKS, flag
from ._models import ModelName, defaults_of, is_papers, name_of, paper_of, parameters_of, text_of

__all__ = [
    "INPUTS",
    "MODELS",
    "PARAMETERS",
    "REPAIRED",
    "SHIPPED",
    "STOCKS",
    "ModelName",
    "defaults_of",
    "flag",
    "is_papers",
    "name_of",
    "paper_of",
    "parameters_of",
    "text_of",
]
