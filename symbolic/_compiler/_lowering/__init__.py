"""Users' arithmetic as steps that the printers know, and that keep what doubles can hold."""

from ._expressions import Lowering
from ._writer import Writer

__all__ = ["Lowering", "Writer"]
