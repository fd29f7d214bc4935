"""Machine-checked verdicts on the paper's claims, and on your own."""

from ._claims import verify
from ._decide import Check, check
from ._evidence import Finding

__all__ = ["Check", "Finding", "check", "verify"]
