"""Verify, differentiate and audit the fill-rate model of Schwarz, Deuermeyer and Badinelli."""

import lazy_loader

from ._version import __version__ as __version__

# The names are listed in `__init__.pyi`, and each is loaded on first use.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
