"""Run Coq on the proofs in `coq/`, and find out what they prove and what they assume."""

from ._programs import require_coq
from ._run import Recheck, recheck

__all__ = ["Recheck", "recheck", "require_coq"]
