"""The proofs, as data for the core to check.

Each file builds on those before it in this order: `_normal`, `_window`, `_theory`, `_cases`,
`_formulas`, `_stages`, `_stationary`, `_clipped`, `_budget`, `_unimodal`, `_deterministic`,
`_hypotheses`, `_theorems`, `_bounds`, `_means`, `_library`.
"""

from . import _budget as budget
from . import _clipped as clipped
from . import _deterministic as deterministic
from . import _formulas as formulas
from . import _library as library
from . import _stages as stages
from . import _stationary as stationary
from . import _theorems as theorems
from . import _unimodal as unimodal
from ._hypotheses import Hypothesis, hypotheses_of
from ._library import Reach
from ._theory import HALF, Theory, theory

__all__ = [
    "HALF",
    "Hypothesis",
    "Reach",
    "Theory",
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
