"""Run Coq on the proofs in `coq/`, and find out what they prove and what they assume."""

from ._run import Recheck, recheck, require_coq

__all__ = ["Recheck", "recheck", "require_coq"]
