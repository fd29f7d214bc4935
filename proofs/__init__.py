"""Machine-checked verdicts on the paper's claims, and on your own."""

from ._check import Check, check
from ._evidence import Finding
from ._verify import verify

__all__ = ["Check", "Finding", "check", "verify"]
