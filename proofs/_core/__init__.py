"""The trusted core: what a proof is, and the checkers that accept or reject each step.

Everything else in `proofs` is data that this package checks, or ball arithmetic. Start reading at
`_lemma`.

- `_lemma`: a lemma, the three basic kinds of step, and the loop that checks them.
- `_theorems`, `_optima`: the steps that apply a theorem of calculus. `_limits` finds their limits.
- `_known`: the facts at one point of a proof, and what follows from them.
- `_algebra`: the first checker, SymPy, for identities.
- `_solver`, `_translation`: the second checker, z3, for inequalities and logic.
- `_terms`: defined functions, and statements about a whole function.
- `_values`, `_exact`: guards against terms with no value, and against floating point.
- `_wording`: formulas for a reader. It alone is not trusted.
"""

from ._exact import Formula, Rejected
from ._lemma import Follows, Identity, Lemma, Record, Step, Unfold, Use
from ._optima import Attained, Beats, Fermat, Unique
from ._solver import Stalled, briefly, satisfiable
from ._terms import CONSTANTS, Defined, HasMaximum, Maximises, OneCriticalPoint, Tends, define, t
from ._theorems import AXIOMS, Decays, Integrates, Limit, Piece, Rises
from ._wording import (
    ABBREVIATIONS,
    UNTRUNCATED_MARK,
    Sentence,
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
    "Piece",
    "Record",
    "Rejected",
    "Rises",
    "Sentence",
    "Stalled",
    "Step",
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
