"""A model as a value: its text, the graph of its names, and expressions in them."""

from ._binding import Bound, as_model, bind
from ._model import Model

__all__ = ["Bound", "Model", "as_model", "bind"]
