"""The paper's claims, each with its evidence, and `verify`.

A claim is declared by `@claim`, above a function that gives its cases in one model. A `Case` is
the argument in words, which may be empty, and then the evidence: lemmas, enclosures in ball
arithmetic, samples or measurements. Its verdict and its scope follow from that evidence.
"""

from ._catalogue import CLAIMS, PROPERTIES
from ._findings import Findings
from ._heuristics import REAL_FILL_RATE, REAL_PLACEMENT
from ._verify import verify

__all__ = ["CLAIMS", "PROPERTIES", "REAL_FILL_RATE", "REAL_PLACEMENT", "Findings", "verify"]
