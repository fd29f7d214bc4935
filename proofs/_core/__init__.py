"""The trusted core: what a proof is, and the checkers that accept or reject each step.

Everything else in `proofs` is data that this package checks, or ball arithmetic.
"""

from ._exact import Formula, Rejected
from ._lemma import Follows, Identity, Lemma, Record, Step, Unfold, Use
from ._solver import Stalled, briefly, satisfiable
from ._terms import CONSTANTS, Defined, HasMaximum, Maximises, OneCriticalPoint, Tends, define, t
from ._theorems import AXIOMS, Attained, Beats, Decays, Fermat, Integrates, Limit, Rises, Unique
from ._wording import (
    ABBREVIATIONS,
    UNTRUNCATED_MARK,
    Telling,
    Unabbreviated,
    spaced,
    typeset,
    written,
)

__all__ = [
    "ABBREVIATIONS",
    "AXIOMS",
    "CONSTANTS",
    "UNTRUNCATED_MARK",
    "Attained",
    "Beats",
    "Decays",
    "Defined",
    "Fermat",
    "Follows",
    "Formula",
    "HasMaximum",
    "Identity",
    "Integrates",
    "Lemma",
    "Limit",
    "Maximises",
    "OneCriticalPoint",
    "Record",
    "Rejected",
    "Rises",
    "Stalled",
    "Step",
    "Telling",
    "Tends",
    "Unabbreviated",
    "Unfold",
    "Unique",
    "Use",
    "briefly",
    "define",
    "satisfiable",
    "spaced",
    "t",
    "typeset",
    "written",
]
