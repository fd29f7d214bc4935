"""What the optimiser and the heuristics return."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ...symbolic._showing import Shown, View

# In the order of the codes in `_search`.
MESSAGES = {
    "interior": "F_R is stationary here, and no policy with r_w ≥ −Q_w does better.",
    "boundary": "The policy stops at r_w = −Q_w, where the warehouse holds no stock. The model "
    "would take still more from it, which has no meaning.",
    "supremum": "No finite policy is best: the printed F_R creeps up to this value as all stock "
    "moves to the warehouse. Raise the budget or the target.",
    "heuristic": "A rule of the paper's section 4; compare it with the optimum.",
}


@dataclass(frozen=True, repr=False)
class Policy(Shown):
    """Safety stocks, their reorder points, and the model's fill rate. Scalars, or arrays alike.

    `status` is "interior", "boundary" (r_w = −Q_w), "supremum" (reached only as S_w → ∞, so the
    stocks are infinite) or "heuristic". `shortfall` is 1 − `fill_rate`, accurate when it is tiny.
    """

    S_w: Any
    S_R: Any
    r_w: Any
    r_R: Any
    fill_rate: Any
    shortfall: Any
    budget: Any
    status: Any

    @property
    def message(self) -> Any:
        """The status in words, with what to do about it; for arrays, a flat list."""
        if isinstance(self.status, str):
            return MESSAGES[self.status]
        return [MESSAGES[status] for status in self.status.flat]

    def _view(self) -> View:
        columns = {name: np.ravel(values).tolist() for name, values in vars(self).items()}
        is_single = isinstance(self.status, str)
        return View("The model's policy", columns, [self.message] if is_single else [])


@dataclass(frozen=True, repr=False)
class Sensitivity(Shown):
    """How the optimum moves. `S_w` and `fill_rate` map "budget" and each parameter to a derivative.

    `slope` is dNS_R*/dS_w along the policy line, and NaN unless the optimum is interior.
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
