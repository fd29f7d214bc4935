"""Verify, differentiate and audit the fill-rate model of Schwarz, Deuermeyer and Badinelli."""

import lazy_loader

# The names are listed in `__init__.pyi`, and each is loaded on first use.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)

__version__ = "0.2.0"
