"""What the optimiser and the heuristics return."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..._views import Shown, View

# The first four are in the order of the codes in `_search`.
MESSAGES = {
    "interior": "F_R is stationary here, and no policy with r_w ≥ −Q_w does better.",
    "boundary": "The policy stops at r_w = −Q_w, where the warehouse holds no stock. The model "
    "would take still more from it, which has no meaning.",
    "supremum": "No finite policy is best: the printed F_R creeps up to this value as all stock "
    "moves to the warehouse. Raise the budget or the target.",
    "heuristic": "A rule of the paper's section 4; compare it with the optimum.",
    "corner": "F_R has a corner or a jump here, so it is not stationary.",
    "edge": "The policy stops at the edge of where the model applies, or has a value.",
    "flat": "Doubles cannot tell F_R apart along a stretch of the budget line, and this is one "
    "policy on it.",
    "unbounded": "F_R is highest at the end of the search, with nearly all stock at the warehouse, "
    "so no finite policy may be best. Raise the budget or the target.",
    "unsettled": "F_R changes too often along the budget line to follow, so this is only the best "
    "policy seen. Audit the model for lost digits.",
    "undefined": "The model has no value, or its conditions fail, wherever the search tried the "
    "budget line.",
    "no least budget": "Of the budgets tried, either all reach the target or none does.",
}
_INTERIOR_IN_A_SCAN = "F_R is stationary here, and this is the highest peak that the search found."


@dataclass(frozen=True)
class Searched:
    """A scan of a budget line: F_R and its slope at `points` values of S_w, from `low` to `high`.

    A peak that is narrower than the steps, and leaves no trace at them, is not seen.
    """

    low: Any
    high: Any
    points: Any

    @property
    def _told(self) -> str:
        return (
            f"The budget line was scanned at {self.points:,} points, from S_w = {self.low:.6g} to "
            f"{self.high:.6g}."
        )


@dataclass(frozen=True, repr=False)
class Policy(Shown):
    """Safety stocks, their reorder points, and the model's fill rate. Scalars, or arrays alike.

    `status` is "interior", "boundary" (r_w = −Q_w), "supremum" (reached only as S_w → ∞, so the
    stocks are infinite) or "heuristic". `shortfall` is 1 − `fill_rate`, accurate when it is tiny.

    A model with an F_R of its own is scanned, and `searched` then says how. Its status may also be
    "corner", "edge", "flat", "unbounded" or "unsettled", which `message` explains.
    """

    S_w: Any
    S_R: Any
    r_w: Any
    r_R: Any
    fill_rate: Any
    shortfall: Any
    budget: Any
    status: Any
    searched: Searched | None = None

    @property
    def message(self) -> Any:
        """The status in words, with what to do about it; for arrays, a flat list."""
        words = MESSAGES | ({"interior": _INTERIOR_IN_A_SCAN} if self.searched else {})
        if not isinstance(self.status, str):
            return [words[status] for status in self.status.flat]
        return words[self.status] + (f" {self.searched._told}" if self.searched else "")

    def _view(self) -> View:
        columns = {
            name: np.ravel(x).tolist() for name, x in vars(self).items() if name != "searched"
        }
        is_single = isinstance(self.status, str)
        return View("The model's policy", columns, [self.message] if is_single else [])


@dataclass(frozen=True, repr=False)
class Sensitivity(Shown):
    """How the optimum moves. `S_w` and `fill_rate` map "budget" and each parameter to a derivative.

    `slope` is dNS_R*/dS_w along the policy line, and NaN unless the optimum is interior. At a
    corner or an edge, and wherever else a scan finds no single smooth peak, all are NaN.
    """

    policy: Policy
    S_w: dict[str, Any]
    fill_rate: dict[str, Any]
    slope: Any

    def _view(self) -> View:
        rows = [
            {"by": name, "S_w": S_w, "fill_rate": fill_rate}
            for name in self.S_w
            for S_w, fill_rate in zip(
                *(np.ravel(x[name]).tolist() for x in (self.S_w, self.fill_rate)), strict=True
            )
        ]
        return View.of_rows("Derivatives of the optimum", rows)
