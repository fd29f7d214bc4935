"""The paper's claims, asked of a model that has none of its proofs."""

from ._catalogue import QUESTIONS, findings
from ._heuristics import comparison
from ._sample import SAMPLE_IN_WORDS

__all__ = ["QUESTIONS", "SAMPLE_IN_WORDS", "comparison", "findings"]
