"""The proofs, as data for the core to check.

`_theory` gives the paper's formulas as functions that a lemma can name. Then each part builds on
those before it:

- `_normal`: facts about the standard normal, which hold in any model.
- `_stages`: the warehouse and a retailer, each on its own.
- `_policy_line`: the two together, along a budget line.
- `_theorems`: the paper's claims, under the hypotheses that `_hypotheses` names.

A lemma about a model is a cached function of that model's `Theory`, so it is checked only once.
Calling a lemma puts values in for its variables. So `stock_out(th)(t)` in a step's `using` reads
"by the lemma `stock_out` in this model, at S_w = t".
"""

from . import _stages as stages
from . import _theorems as theorems
from ._combining import all_of
from ._hypotheses import Hypothesis, hypotheses_of
from ._normal import Reach, library
from ._policy_line import budget, clipped, stationary, unimodal
from ._stages import deterministic, formulas
from ._theory import HALF, Theory, theory

__all__ = [
    "HALF",
    "Hypothesis",
    "Reach",
    "Theory",
    "all_of",
    "budget",
    "clipped",
    "deterministic",
    "formulas",
    "hypotheses_of",
    "library",
    "stages",
    "stationary",
    "theorems",
    "theory",
    "unimodal",
]
