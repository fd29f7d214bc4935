"""The `fillrate` command. Its modules import SymPy and Numba only once a command runs."""

from ._main import main

__all__ = ["main"]
