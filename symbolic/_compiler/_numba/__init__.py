"""A program as the source of a Numba module."""

from ._module import kernel_source, losses_source

__all__ = ["kernel_source", "losses_source"]
