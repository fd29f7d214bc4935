"""`System`: the model for one system or an array of them."""

# A scalar is also an `ArrayLike`, so each method's first overload is a special case of its second.
# mypy: disable-error-code="overload-overlap"

from collections.abc import Mapping
from copy import copy
from dataclasses import dataclass, field, replace
from types import ModuleType
from typing import TYPE_CHECKING, Any, Generic, Self, overload

import numpy as np
from numpy.typing import ArrayLike

from ..._messages import InputError
from ...symbolic._names import PARAMETERS, parameters_of, text_of
from .._generated import band, critical_budget, delay, fill_rate, gradient, h, hessian, shortfall
from .._inputs import Floats, checked, floats, goal, problem
from . import _solving
from ._evaluator import Evaluator
from ._numbers import Number, Scalar, scalar_if_single
from ._policy import Policy, Sensitivity

if TYPE_CHECKING:
    from ...symbolic import Model


@dataclass(frozen=True, eq=False, init=False)
class System(Generic[Number]):
    """One warehouse and N identical retailers, in the model of Schwarz, Deuermeyer and Badinelli.

    Every stage orders a fixed quantity Q when its inventory position falls to its reorder point r.
    Equation numbers are the paper's. Use any unit of time, but the same for `lam` and the lead
    times. The five parameters after `N` must each be from 1e-12 to 1e12.

    Every number, here and in the methods, may be an array. Arrays broadcast together, or else raise
    `InputError`, and scalars give Python floats. To a type checker, one system is a
    `System[float]`, and a bare `System` is one or many. A system cannot be changed once it is made.

    Parameters
    ----------
    N : int or array_like
        The number of retailers, a whole number from 1 to 1e12.
    lam : float or array_like
        λ_R, each retailer's rate of Poisson demand, in units per unit of time.
    L_R : float or array_like
        The lead time from the warehouse to a retailer, when the warehouse has stock.
    L_w : float or array_like
        The lead time from the supplier to the warehouse.
    Q_R : float or array_like
        A retailer's order quantity, in units.
    Q_w : float or array_like
        The warehouse's order quantity, in units.
    model : str or Model, default "printed"
        "printed" is the paper's Appendix. "untruncated" uses the first branch of each formula
        everywhere. "repaired" is closer to the real system. The attribute holds the model's name.

    Raises
    ------
    InputError
        If a parameter is out of range or outside the model's conditions, or the model is unknown.

    See Also
    --------
    RealSystem : The system itself, without the model's approximations.

    Examples
    --------
    >>> from fillrate import System
    >>> system = System(N=2, lam=100, L_R=0.1, L_w=0.1, Q_R=5, Q_w=20)
    >>> round(system.fill_rate(S_w=-20, S_R=10), 6)
    0.96232
    >>> System(2, [50, 100], 0.1, 0.1, 5, 20).fill_rate(-20, 10).round(4).tolist()
    [0.9838, 0.9623]
    """

    N: Number
    lam: Number
    L_R: Number
    L_w: Number
    Q_R: Number
    Q_w: Number
    model: str = "printed"
    _evaluator: Evaluator = field(init=False, repr=False)

    @overload
    def __init__(
        self: "System[float]",
        N: Scalar,
        lam: Scalar,
        L_R: Scalar,
        L_w: Scalar,
        Q_R: Scalar,
        Q_w: Scalar,
        model: "Model | str" = "printed",
    ) -> None: ...
    @overload
    def __init__(
        self: "System[Floats]",
        N: ArrayLike,
        lam: ArrayLike,
        L_R: ArrayLike,
        L_w: ArrayLike,
        Q_R: ArrayLike,
        Q_w: ArrayLike,
        model: "Model | str" = "printed",
    ) -> None: ...
    def __init__(
        self,
        N: ArrayLike,
        lam: ArrayLike,
        L_R: ArrayLike,
        L_w: ArrayLike,
        Q_R: ArrayLike,
        Q_w: ArrayLike,
        model: "Model | str" = "printed",
    ) -> None:
        given = zip(PARAMETERS, (N, lam, L_R, L_w, Q_R, Q_w), strict=True)
        arrays = [checked(name, value).copy() for name, value in given]
        for name, array in zip(PARAMETERS, arrays, strict=True):
            array.flags.writeable = False
            object.__setattr__(self, name, scalar_if_single(array))
        object.__setattr__(self, "_evaluator", Evaluator(arrays, model))
        object.__setattr__(self, "model", self._evaluator.model)

    @overload
    @classmethod
    def problem(cls, number: int, **changes: "Scalar | Model | str") -> "System[float]": ...
    @overload
    @classmethod
    def problem(cls, number: int, **changes: "ArrayLike | Model") -> "System[Floats]": ...
    @classmethod
    def problem(cls, number: int, **changes: "ArrayLike | Model") -> "System":
        """One of the paper's ten test problems, from Table 1, with its N = 2 and λ_R = 100.

        Parameters
        ----------
        number : int
            The row of Table 1, from 1 to 10.
        **changes : float, array_like, str or Model
            Any argument of `System` that is to differ, such as `N=5` or `model="repaired"`.

        Returns
        -------
        System

        Raises
        ------
        InputError
            If there is no such row, or a changed value is not allowed.

        Examples
        --------
        >>> from fillrate import System
        >>> System.problem(3, N=5)
        System(N=5.0, lam=100.0, L_R=0.8, L_w=2.0, Q_R=40.0, Q_w=400.0, model='printed')
        """
        arguments: dict[str, Any] = {**problem(number), **changes}
        return cls(**arguments)

    @property
    def parameters(self) -> dict[str, Number]:
        """The six parameters by name, ready to pass on as keywords."""
        return {name: getattr(self, name) for name in PARAMETERS}

    @property
    def model_text(self) -> str | None:
        """The text of a user's model, or None for a shipped one."""
        return text_of(self.model)

    @property
    def critical_budget(self) -> Number:
        """S_c = −(Q_w + N Q_R)/2, in units: the budget (12) at which the paper has F_R* = 1/2."""
        S_c: Number = self._evaluator.run(critical_budget, 0.0)
        return S_c

    @overload
    def delay(self, S_w: Scalar) -> Number: ...
    @overload
    def delay(self, S_w: ArrayLike) -> Floats: ...
    def delay(self, S_w: ArrayLike) -> float | Floats:
        """T_w, the mean time that a retailer's order waits at the warehouse: (A3).

        Parameters
        ----------
        S_w : float or array_like
            The warehouse's safety stock, (4), in units. It may be negative.

        Returns
        -------
        float or ndarray
            T_w, in the unit of the lead times.

        Raises
        ------
        InputError
            If a stock is not a real number, or is outside the model's conditions.

        Examples
        --------
        >>> from fillrate import System
        >>> round(System.problem(1).delay(S_w=-20), 6)
        0.05125
        """
        T_w: float | Floats = self._evaluator.run(delay, S_w)
        return T_w

    @overload
    def h(self, S_w: Scalar) -> Number: ...
    @overload
    def h(self, S_w: ArrayLike) -> Floats: ...
    def h(self, S_w: ArrayLike) -> float | Floats:
        """The paper's h(S_w), (A5), which is the warehouse's stock-out probability times Q_w/σ_w.

        Parameters
        ----------
        S_w : float or array_like
            The warehouse's safety stock, (4), in units. It may be negative.

        Returns
        -------
        float or ndarray
            h, which has no unit. By (7), σ_w = √(N λ_R L_w).

        Raises
        ------
        InputError
            If a stock is not a real number, or is outside the model's conditions.

        Examples
        --------
        >>> from fillrate import System
        >>> system = System.problem(1)
        >>> sigma_w = (system.N * system.lam * system.L_w) ** 0.5
        >>> round(system.h(S_w=-20) * sigma_w / system.Q_w, 4)  # the stock-out probability
        0.9108
        """
        value: float | Floats = self._evaluator.run(h, S_w)
        return value

    @overload
    def fill_rate(self, S_w: Scalar, S_R: Scalar) -> Number: ...
    @overload
    def fill_rate(self, S_w: ArrayLike, S_R: ArrayLike) -> Floats: ...
    def fill_rate(self, S_w: ArrayLike, S_R: ArrayLike) -> float | Floats:
        """F_R, the share of demand that is met at once from a retailer's shelf: (A1).

        Parameters
        ----------
        S_w : float or array_like
            The warehouse's safety stock, (4), in units. It may be negative.
        S_R : float or array_like
            Each retailer's safety stock, (3), in units. It may be negative.

        Returns
        -------
        float or ndarray
            F_R, from 0 to 1.

        Raises
        ------
        InputError
            If a stock is not a real number, or is outside the model's conditions.

        Examples
        --------
        >>> from fillrate import System
        >>> system = System.problem(1)
        >>> round(system.fill_rate(S_w=-20, S_R=10), 6)
        0.96232
        >>> system.fill_rate(-20, [0, 5, 10]).round(3).tolist()
        [0.264, 0.716, 0.962]
        """
        F_R: float | Floats = self._evaluator.run(fill_rate, S_w, S_R)
        return F_R

    @overload
    def shortfall(self, S_w: Scalar, S_R: Scalar) -> Number: ...
    @overload
    def shortfall(self, S_w: ArrayLike, S_R: ArrayLike) -> Floats: ...
    def shortfall(self, S_w: ArrayLike, S_R: ArrayLike) -> float | Floats:
        """1 − F_R, computed so that it keeps its digits where F_R rounds to 1.

        Parameters
        ----------
        S_w : float or array_like
            The warehouse's safety stock, (4), in units. It may be negative.
        S_R : float or array_like
            Each retailer's safety stock, (3), in units. It may be negative.

        Returns
        -------
        float or ndarray
            The share of demand that is backordered, from 0 to 1.

        Raises
        ------
        InputError
            If a stock is not a real number, or is outside the model's conditions.

        Examples
        --------
        >>> from fillrate import System
        >>> system = System.problem(1)
        >>> 1 - system.fill_rate(-20, 40)
        0.0
        >>> f"{system.shortfall(-20, 40):.6e}"
        '1.285791e-20'
        """
        share: float | Floats = self._evaluator.run(shortfall, S_w, S_R)
        return share

    @overload
    def band(self, S_w: Scalar) -> tuple[Number, Number]: ...
    @overload
    def band(self, S_w: ArrayLike) -> tuple[Floats, Floats]: ...
    def band(self, S_w: ArrayLike) -> tuple[float | Floats, float | Floats]:
        """The policy band: the closed-form bounds of Property 2 on the policy line.

        Parameters
        ----------
        S_w : float or array_like
            The warehouse's safety stock, (4), in units. It may be negative.

        Returns
        -------
        lower, upper : float or ndarray
            NS_R^L of (10) and NS_R^U of (9), in units, for all the retailers together.

        Raises
        ------
        InputError
            If a stock is not a real number, or is outside the model's conditions.

        Examples
        --------
        The band is N Q_R = 10 units high.

        >>> from fillrate import System
        >>> lower, upper = System.problem(1).band(S_w=-20)
        >>> round(lower, 3), round(upper, 3)
        (6.176, 16.176)
        """
        lower, upper = self._evaluator.run(band, S_w)
        return lower, upper

    @overload
    def gradient(self, S_w: Scalar, S_R: Scalar) -> dict[str, Number]: ...
    @overload
    def gradient(self, S_w: ArrayLike, S_R: ArrayLike) -> dict[str, Floats]: ...
    def gradient(self, S_w: ArrayLike, S_R: ArrayLike) -> Mapping[str, float | Floats]:
        """The partial derivatives of F_R by every input, each with the others held fixed.

        Parameters
        ----------
        S_w : float or array_like
            The warehouse's safety stock, (4), in units. It may be negative.
        S_R : float or array_like
            Each retailer's safety stock, (3), in units. It may be negative.

        Returns
        -------
        dict of str to float or ndarray
            ∂F_R/∂x by the name of x: the stocks, the six parameters, and then the model's own.

        Raises
        ------
        InputError
            If a stock is not a real number, or is outside the model's conditions.

        Examples
        --------
        >>> from fillrate import System
        >>> slopes = System.problem(1).gradient(S_w=-20, S_R=10)
        >>> list(slopes)
        ['S_w', 'S_R', 'N', 'lam', 'L_R', 'L_w', 'Q_R', 'Q_w']
        >>> round(slopes["S_R"], 6)
        0.019891
        """
        return self.value_and_gradient(S_w, S_R)[1]

    @overload
    def value_and_gradient(self, S_w: Scalar, S_R: Scalar) -> tuple[Number, dict[str, Number]]: ...
    @overload
    def value_and_gradient(
        self, S_w: ArrayLike, S_R: ArrayLike
    ) -> tuple[Floats, dict[str, Floats]]: ...
    def value_and_gradient(
        self, S_w: ArrayLike, S_R: ArrayLike
    ) -> tuple[float | Floats, Mapping[str, float | Floats]]:
        """`fill_rate` and `gradient` from one pass, as an optimiser asks for them.

        Parameters
        ----------
        S_w : float or array_like
            The warehouse's safety stock, (4), in units. It may be negative.
        S_R : float or array_like
            Each retailer's safety stock, (3), in units. It may be negative.

        Returns
        -------
        value : float or ndarray
            F_R.
        gradient : dict of str to float or ndarray
            Its partial derivatives, as from `gradient`.

        Raises
        ------
        InputError
            If a stock is not a real number, or is outside the model's conditions.

        Examples
        --------
        >>> from fillrate import System
        >>> value, slopes = System.problem(1).value_and_gradient(S_w=-20, S_R=10)
        >>> round(value, 6), round(slopes["S_R"], 6)
        (0.96232, 0.019891)
        """
        value, *slopes = self._evaluator.run(gradient, S_w, S_R)
        names = (*gradient.OUTPUTS[1:], *parameters_of(self.model))
        return value, dict(zip(names, slopes, strict=True))

    def hessian(self, S_w: ArrayLike, S_R: ArrayLike) -> Floats:
        """The second derivatives of F_R by the two stocks.

        Parameters
        ----------
        S_w : float or array_like
            The warehouse's safety stock, (4), in units. It may be negative.
        S_R : float or array_like
            Each retailer's safety stock, (3), in units. It may be negative.

        Returns
        -------
        ndarray
            Of shape (..., 2, 2). Along each of the last two axes, S_w comes first and S_R second.

        Raises
        ------
        InputError
            If a stock is not a real number, or is outside the model's conditions.

        Examples
        --------
        >>> from fillrate import System
        >>> System.problem(1).hessian(S_w=-20, S_R=10).round(5).tolist()
        [[-0.00259, -0.00445], [-0.00445, -0.00854]]
        """
        ww, wR, RR = self._evaluator.run(hessian, S_w, S_R)
        return np.stack([ww, wR, wR, RR], axis=-1).reshape(*np.shape(ww), 2, 2)

    @overload
    def policy_line(self, S_w: Scalar) -> Number: ...
    @overload
    def policy_line(self, S_w: ArrayLike) -> Floats: ...
    def policy_line(self, S_w: ArrayLike) -> float | Floats:
        """The policy line NS_R*(S_w): the retailers' total safety stock that is optimal with S_w.

        That is the NS_R at which F_R is stationary along the budget line through (S_w, NS_R). A
        model can have several such points, or none, as the printed one can with r_R < 0.

        Parameters
        ----------
        S_w : float or array_like
            The warehouse's safety stock, (4), in units. It may be negative.

        Returns
        -------
        float or ndarray
            The highest such NS_R, in units, or NaN if there is none.

        Raises
        ------
        InputError
            If S_w is not a real number.

        Examples
        --------
        The line passes through each interior optimum.

        >>> from fillrate import System
        >>> system = System.problem(1)
        >>> best = system.optimize(budget=0)
        >>> round(system.policy_line(best.S_w), 4), round(system.N * best.S_R, 4)
        (16.9794, 16.9794)
        """
        NS_R = _solving.policy_line(self._evaluator, floats("S_w", S_w))
        line: float | Floats = scalar_if_single(NS_R)
        return line

    @overload
    def optimize(
        self, budget: Scalar | None = None, *, target: Scalar | None = None
    ) -> Policy[Number]: ...
    @overload
    def optimize(
        self, budget: ArrayLike | None = None, *, target: ArrayLike | None = None
    ) -> Policy[Floats]: ...
    def optimize(
        self, budget: ArrayLike | None = None, *, target: ArrayLike | None = None
    ) -> Policy:
        """The policy with the highest F_R for a budget, (1)–(2), or the cheapest for a target.

        It is the global best among policies with r_w ≥ −Q_w. That limit is needed because the
        printed F_R has no maximum on a whole budget line. A model with an F_R of its own has none
        of the paper's theorems, so its budget line is scanned.

        Parameters
        ----------
        budget : float or array_like, optional
            The total safety stock S = S_w + N S_R of (2), in units. It may be negative, and is at
            most 1e30 in size.
        target : float or array_like, optional
            A fill rate strictly between 0 and 1, given in place of a budget. The result is the
            optimum for the least budget that reaches it.

        Returns
        -------
        Policy
            Its `status` says whether it is a peak, the boundary, or only a limit.

        Raises
        ------
        InputError
            Unless exactly one of `budget` and `target` is given, and is in range; or if a scan
            finds no optimum.

        Examples
        --------
        >>> from fillrate import System
        >>> system = System.problem(1)
        >>> policy = system.optimize(budget=0)
        >>> round(policy.S_w, 4), round(policy.fill_rate, 6), policy.status
        (-16.9794, 0.964038, 'interior')
        >>> system.optimize(target=[0.9, 0.99]).budget.round(2).tolist()
        [-4.15, 4.13]

        Property 4(a) has F_R* = 0.5 at the critical budget.

        >>> round(system.optimize(system.critical_budget).fill_rate, 3)
        0.5
        """
        name, value = goal(budget, target)
        goals = checked(name, value)
        if own := self._evaluator.model_to_scan("F_R"):
            return _solving.scanned_optimum(self._evaluator, own, name, goals)
        return self._policy(_solving.optimal_split(self._evaluator, name, goals))

    @overload
    def midband(self, budget: Scalar) -> Policy[Number]: ...
    @overload
    def midband(self, budget: ArrayLike) -> Policy[Floats]: ...
    def midband(self, budget: ArrayLike) -> Policy:
        """The midband heuristic of section 4: where the budget line meets the middle of the band.

        Parameters
        ----------
        budget : float or array_like
            The total safety stock S = S_w + N S_R of (2), in units. It may be negative, and is at
            most 1e30 in size.

        Returns
        -------
        Policy
            The crossing with the highest S_w, with the status "heuristic". If there is none with
            r_w ≥ −Q_w, it is the policy at r_w = −Q_w, with the status "boundary".

        Raises
        ------
        InputError
            If the budget is out of range, or the policy is outside the model's conditions.

        Examples
        --------
        The optimum for this budget has F_R = 0.964038.

        >>> from fillrate import System
        >>> policy = System.problem(1).midband(budget=0)
        >>> round(policy.S_w, 4), round(policy.fill_rate, 6)
        (-16.3745, 0.963957)
        """
        return self._policy(_solving.midband_split(self._evaluator, checked("budget", budget)))

    @overload
    def vertical(self, budget: Scalar) -> Policy[Number]: ...
    @overload
    def vertical(self, budget: ArrayLike) -> Policy[Floats]: ...
    def vertical(self, budget: ArrayLike) -> Policy:
        """The vertical heuristic of section 4: S_w = −Q_w, and the rest goes to the retailers.

        Parameters
        ----------
        budget : float or array_like
            The total safety stock S = S_w + N S_R of (2), in units. It may be negative, and is at
            most 1e30 in size.

        Returns
        -------
        Policy
            Its status is "heuristic".

        Raises
        ------
        InputError
            If the budget is out of range, or the policy is outside the model's conditions.

        Examples
        --------
        The optimum for this budget has F_R = 0.964038.

        >>> from fillrate import System
        >>> policy = System.problem(1).vertical(budget=0)
        >>> policy.S_w, policy.S_R, round(policy.fill_rate, 6)
        (-20.0, 10.0, 0.96232)
        """
        return self._policy(_solving.vertical_split(self._evaluator, checked("budget", budget)))

    @overload
    def sensitivity(self, budget: Scalar) -> Sensitivity[Number]: ...
    @overload
    def sensitivity(self, budget: ArrayLike) -> Sensitivity[Floats]: ...
    def sensitivity(self, budget: ArrayLike) -> Sensitivity:
        """The optimum for a budget, and its derivatives by the budget and by each parameter.

        Parameters
        ----------
        budget : float or array_like
            The total safety stock S = S_w + N S_R of (2), in units. It may be negative, and is at
            most 1e30 in size.

        Returns
        -------
        Sensitivity

        Raises
        ------
        InputError
            If the budget is out of range, or a scan finds no optimum.

        Examples
        --------
        What one more unit of safety stock adds to the best fill rate:

        >>> from fillrate import System
        >>> round(System.problem(1).sensitivity(budget=0).fill_rate["budget"], 5)
        0.00997
        """
        return _solving.sensitivity_of(self._evaluator, self.optimize(budget))

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (*self.parameters.values(), self.model)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, System) or self.model != other.model:
            return False
        return all(map(np.array_equal, self._evaluator.arrays, other._evaluator.arrays))

    def __hash__(self) -> int:
        return hash(tuple(array.tobytes() for array in self._evaluator.arrays))

    def _policy(self, split: _solving.Split) -> Policy:
        broadcast = np.broadcast_arrays(*split, *self._evaluator.arrays)
        budget, S_w, status, *_ = map(np.array, broadcast)
        S_R = (budget - S_w) / self.N
        return _solving.with_reorder_points(
            self._evaluator,
            S_w,
            S_R,
            self.fill_rate(S_w, S_R),
            self.shortfall(S_w, S_R),
            budget,
            _solving.status_names(status),
        )

    # The rest is for other parts of this package.

    @classmethod
    def _of(cls, inputs: Mapping[str, Any], model: str) -> "System":
        """The system whose six parameters are in a mapping, which may hold other things too."""
        return cls(**{name: inputs[name] for name in PARAMETERS}, model=model)

    def _lenient(self) -> Self:
        """The same system, but a policy outside the model's conditions gives NaN, not an error."""
        lenient, evaluator = copy(self), copy(self._evaluator)
        evaluator.is_lenient = True
        object.__setattr__(lenient, "_evaluator", evaluator)
        return lenient

    def _defines(self, *names: str) -> bool:
        """Whether the model has all of these quantities of the paper's."""
        return self._evaluator.own is None or self._evaluator.own.defines(*names)

    def _or_printed(self, *names: str) -> Self:
        """This system; but in the printed model, if its own lacks one of these quantities."""
        return self if self._defines(*names) else replace(self, model="printed")

    def _scanned(self, *names: str) -> bool:
        """Whether the model has changed these quantities, so that a search on them must scan."""
        return self._evaluator.model_to_scan(*names) is not None

    def _run(self, kernel: ModuleType, S_w: ArrayLike, S_R: ArrayLike = 0.0) -> Any:
        """A shipped kernel's one output, or a tuple of its several, in this system's model."""
        return self._evaluator.run(kernel, S_w, S_R)


def single_system(system: object, purpose: str) -> System:
    """Return `system` if it is one system; otherwise refuse it in the name of `purpose`."""
    if not isinstance(system, System) or not system._evaluator.is_single:
        raise InputError(
            f"{purpose} takes one System, such as System.problem(1), and no array of them"
        )
    return system
