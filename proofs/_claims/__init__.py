"""The paper's claims, each with its evidence, and `verify`."""

from ._catalogue import CLAIMS
from ._verify import verify

__all__ = ["CLAIMS", "verify"]
