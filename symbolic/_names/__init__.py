"""The names of the model's inputs, and the errors that every layer raises. Loads no SymPy."""

from ._inputs import INPUTS, MODELS, PARAMETERS, STOCKS, InputError, brief, one_of

__all__ = ["INPUTS", "MODELS", "PARAMETERS", "STOCKS", "InputError", "brief", "one_of"]
