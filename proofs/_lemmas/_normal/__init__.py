"""Facts about the standard normal, which hold in any model.

As in the paper, φ is the density, Φ the upper tail, and α and β the loss functions (A2) and (A4).
Each of Φ, α and β is the integral of the one before it, from x to ∞.

- `_basics`: signs, slopes and chords.
- `_window`: the normal, restricted to an interval.
- `_bounds`, `_means`: textbook bounds at a point, and on a mean over an interval.
- `_library`: which of all these `check` tries on a user's claim.
"""

from . import _library as library
from ._basics import (
    GREEK,
    chord,
    density,
    density_falls,
    derivative_rules,
    falls,
    log_concave,
    mills,
    positive,
    tail,
    tail_never_rises,
    x,
)
from ._library import Reach
from ._window import balance, mass, mean_is_inward, mean_is_near_middle, moment, skew

__all__ = [
    "GREEK",
    "Reach",
    "balance",
    "chord",
    "density",
    "density_falls",
    "derivative_rules",
    "falls",
    "library",
    "log_concave",
    "mass",
    "mean_is_inward",
    "mean_is_near_middle",
    "mills",
    "moment",
    "positive",
    "skew",
    "tail",
    "tail_never_rises",
    "x",
]
