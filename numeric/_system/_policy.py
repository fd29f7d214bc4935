"""What the optimiser and the heuristics return."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Generic, TypeVar, overload

import numpy as np
from numpy.typing import NDArray

from ..._views import Shown, View
from .._inputs import Floats
from ._numbers import Number

if TYPE_CHECKING:
    _One = TypeVar("_One")
    _Many = TypeVar("_Many")

    class _ByShape(Generic[_One, _Many]):
        """Tells type checkers that an attribute is `_One` for one policy, and `_Many` for arrays.

        mypy treats a dataclass's field as a descriptor only if the field has a default.
        """

        @overload
        def __get__(self, result: "Policy[float] | Searched[float]", owner: type) -> _One: ...
        @overload
        def __get__(self, result: "Policy[Floats] | Searched[Floats]", owner: type) -> _Many: ...
        def __get__(self, result: object, owner: type) -> _One | _Many: ...
        def __set__(self, result: object, value: _One | _Many) -> None: ...

    def _text_property(method: Callable[[Any], str | list[str]]) -> _ByShape[str, list[str]]: ...

else:
    _text_property = property

# What each status means.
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
class Searched(Generic[Number]):
    """The extent of a scan of a budget line, for a model that has an F_R of its own.

    A peak that is narrower than the scan's steps, and leaves no trace at them, is not seen.

    Attributes
    ----------
    low, high : float or ndarray
        The least and the greatest S_w that were tried, in units.
    points : int or ndarray
        At how many values of S_w the scan evaluated F_R and its slope.

    Examples
    --------
    The paper's models need no scan. On problem 1 a scan starts at r_w = −Q_w, or S_w = −40.

    >>> from fillrate import System
    >>> System.problem(1).optimize(budget=0).searched is None
    True
    >>> System.problem(1, model="repaired").optimize(budget=0).searched.low
    -40.0
    """

    low: Number
    high: Number
    if TYPE_CHECKING:
        points: _ByShape[int, NDArray[np.intp]] = field(default_factory=_ByShape)
    else:
        points: int | NDArray[np.intp]

    @property
    def _description(self: "Searched") -> str:
        return (
            f"The budget line was scanned at {self.points:,} points, from S_w = {self.low:.6g} to "
            f"{self.high:.6g}."
        )


@dataclass(frozen=True, repr=False)
class Policy(Shown, Generic[Number]):
    """A pair of safety stocks, with their reorder points and the model's fill rate.

    `System.optimize`, `System.midband` and `System.vertical` return it. The fields are scalars
    (`Policy[float]`) for one system and one budget, and otherwise arrays of one shape.

    Attributes
    ----------
    S_w, S_R : float or ndarray
        The safety stocks of the warehouse and of each retailer, in units.
    r_w, r_R : float or ndarray
        The reorder points, in units: r_w = S_w + N λ_R L_w by (4), and r_R = S_R + λ_R L_R by (3).
        They are not rounded; `solve` gives whole ones.
    fill_rate : float or ndarray
        The model's F_R, (A1). The real system's may differ: see `compare`.
    shortfall : float or ndarray
        1 − F_R, accurate even where it is tiny.
    budget : float or ndarray
        The total safety stock S = S_w + N S_R of (2), in units.
    status : str or ndarray
        What kind of policy this is, which `message` explains:

        - "interior": a peak of F_R on the budget line;
        - "boundary": r_w = −Q_w, where the warehouse holds no stock;
        - "supremum": approached only as S_w → ∞, so the stocks are infinite;
        - "heuristic": from a rule of the paper's section 4.

        A scan may also give "corner", "edge", "flat", "unbounded" or "unsettled".
    searched : Searched or None
        The extent of the scan, if the model has an F_R of its own.

    Examples
    --------
    >>> from fillrate import System
    >>> policy = System.problem(1).optimize(target=0.95)
    >>> round(policy.r_w, 2), round(policy.r_R, 2), policy.status
    (2.64, 18.07, 'interior')
    >>> policy.message
    'F_R is stationary here, and no policy with r_w ≥ −Q_w does better.'
    """

    S_w: Number
    S_R: Number
    r_w: Number
    r_R: Number
    fill_rate: Number
    shortfall: Number
    budget: Number
    if TYPE_CHECKING:
        status: _ByShape[str, NDArray[np.str_]] = field(default_factory=_ByShape)
    else:
        status: str | NDArray[np.str_]
    searched: Searched[Number] | None = None

    @_text_property
    def message(self: "Policy") -> str | list[str]:
        """The status in words, with what to do about it; for arrays, a flat list."""
        words = (MESSAGES | {"interior": _INTERIOR_IN_A_SCAN}) if self.searched else MESSAGES
        if not isinstance(self.status, str):
            return [words[status] for status in self.status.flat]
        if self.searched:
            return f"{words[self.status]} {self.searched._description}"
        return words[self.status]

    def _view(self: "Policy") -> View:
        columns = {
            name: np.ravel(x).tolist() for name, x in vars(self).items() if name != "searched"
        }
        is_single = isinstance(self.status, str)
        return View("The model's policy", columns, [self.message] if is_single else [])


@dataclass(frozen=True, repr=False)
class Sensitivity(Shown, Generic[Number]):
    """How an optimum moves with the budget and the parameters. `System.sensitivity` returns it.

    At a corner or an edge, and wherever else a scan finds no single smooth peak, every derivative
    is NaN.

    Attributes
    ----------
    policy : Policy
        The optimum that is differentiated.
    S_w : dict of str to float or ndarray
        The derivative of the optimal S_w by "budget", by each of the six parameters, and by each of
        the model's own. It is NaN at a supremum.
    fill_rate : dict of str to float or ndarray
        The derivative of the optimal F_R, by the same names.
    slope : float or ndarray
        The slope of the policy line, dNS_R*/dS_w. It is NaN unless the optimum is interior.

    Examples
    --------
    The warehouse's share of one more unit of budget is 1/(1 + slope).

    >>> from fillrate import System
    >>> moves = System.problem(1).sensitivity(budget=0)
    >>> round(moves.S_w["budget"], 4), round(1 / (1 + moves.slope), 4)
    (0.302, 0.302)
    """

    policy: Policy[Number]
    S_w: dict[str, Number]
    fill_rate: dict[str, Number]
    slope: Number

    def _view(self) -> View:
        rows = [
            {"by": name, "S_w": S_w, "fill_rate": fill_rate}
            for name in self.S_w
            for S_w, fill_rate in zip(
                np.ravel(self.S_w[name]).tolist(),
                np.ravel(self.fill_rate[name]).tolist(),
                strict=True,
            )
        ]
        return View.of_rows("Derivatives of the optimum", rows)
