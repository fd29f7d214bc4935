"""The commands that decide claims."""

from ._check import check
from ._verify import verify

__all__ = ["check", "verify"]
