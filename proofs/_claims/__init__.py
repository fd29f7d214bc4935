"""The paper's claims, each with its evidence, and `verify`."""

from ._catalogue import CLAIMS, PROPERTIES
from ._heuristics import REAL_FILL_RATE, REAL_PLACEMENT
from ._list import Findings
from ._verify import verify

__all__ = ["CLAIMS", "PROPERTIES", "REAL_FILL_RATE", "REAL_PLACEMENT", "Findings", "verify"]
