"""A model for one system or an array of them, on the compiled kernels."""

from collections.abc import Callable, Mapping
from copy import copy
from dataclasses import dataclass, field, replace
from types import ModuleType
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..._messages import InputError
from ...symbolic._names import MODELS, PARAMETERS, STOCKS, name_of, paper_of, parameters_of, text_of
from .. import _scan
from .._generated import (
    band,
    critical_budget,
    delay,
    fill_rate,
    gradient,
    h,
    hessian,
    reorder_points,
    sensitivity,
    shortfall,
)
from .._inputs import Floats, checked, floats, goal, problem
from .._runtime import common_shape, evaluate
from .._workers import spread
from . import _search
from ._policy import MESSAGES, Policy, Searched, Sensitivity

if TYPE_CHECKING:
    from ._own_model import Kernel, OwnModel

_PLAIN = (float, int, np.float64)
_STOCKS_GIVEN: dict[ModuleType, tuple[str, ...]] = dict.fromkeys((delay, h, band), STOCKS[:1])
_STOCKS_GIVEN[critical_budget] = ()
_STATUSES = np.array(list(MESSAGES)[: _search.HEURISTIC + 1])
_WITH_SLOPES = ("interior", "boundary", "supremum")


def _scalar_if_single(array: Any) -> Any:
    return array.item() if np.ndim(array) == 0 and hasattr(array, "item") else array


def _own(model: str) -> "OwnModel":
    from ._own_model import own_model  # it loads SymPy, which the paper's models do without

    return own_model(model)


def resolved(model: object) -> str:
    """The name of a `model` argument. Any but the paper's two then carries its model."""
    return name if (name := name_of(model)) in MODELS else _own(name).name


def unmet_conditions(model: str, given: dict[str, Floats]) -> NDArray[np.object_]:
    """For each of some systems or policies, the first of a model's conditions that fails, or ""."""
    unmet = np.array("", object) if model in MODELS else _own(model).unmet(given)
    return np.broadcast_to(unmet, given["N"].shape)


@dataclass(frozen=True, eq=False)
class System:
    """One warehouse and N identical retailers, in the model of Schwarz, Deuermeyer and Badinelli.

    `lam` is each retailer's demand rate λ_R, `L_R` and `L_w` are the lead times, and `Q_R` and
    `Q_w` the order quantities. `model` is "printed", "untruncated", "repaired" or a `Model`, and is
    kept as its name. Every other argument, here and in the methods, may be an array; they
    broadcast, and scalars give scalars.

    >>> system = System(N=2, lam=100, L_R=0.1, L_w=0.1, Q_R=5, Q_w=20)
    >>> round(system.fill_rate(-20, 10), 6)
    0.96232
    """

    N: Any
    lam: Any
    L_R: Any
    L_w: Any
    Q_R: Any
    Q_w: Any
    model: Any = "printed"
    # The kernels' last seven arguments: as arrays, and for a single system also as floats.
    _arrays: tuple[Floats, ...] = field(init=False, repr=False)
    _floats: tuple[float, ...] = field(init=False, repr=False)
    _own: "OwnModel | None" = field(init=False, repr=False, default=None)
    _is_lenient: bool = field(init=False, repr=False, default=False)

    def __post_init__(self) -> None:
        arrays = [checked(name, getattr(self, name)).copy() for name in PARAMETERS]
        single = common_shape(PARAMETERS, arrays) == ()
        for name, array in zip(PARAMETERS, arrays, strict=True):
            array.flags.writeable = False
            object.__setattr__(self, name, _scalar_if_single(array))
        object.__setattr__(self, "model", resolved(self.model))
        if self.model not in MODELS:
            object.__setattr__(self, "_own", own := _own(self.model))
            own.require_conditions(dict(zip(PARAMETERS, arrays, strict=True)))
        arrays.append(np.array(float(paper_of(self.model) == "printed")))
        object.__setattr__(self, "_arrays", tuple(arrays))
        object.__setattr__(self, "_floats", tuple(map(float, arrays)) if single else ())

    @classmethod
    def problem(cls, number: int, **changes: Any) -> "System":
        """A test problem of Table 1, with N = 2 and λ = 100 unless `changes` says otherwise."""
        return replace(cls(**problem(number), model="printed"), **changes)

    @classmethod
    def _of(cls, inputs: Mapping[str, Any], model: str) -> "System":
        """The system in a mapping that may hold other things too."""
        return cls(**{name: inputs[name] for name in PARAMETERS}, model=model)

    def _lenient(self) -> "System":
        """The same, but a policy outside the model's conditions gives NaN, and not an error."""
        lenient = copy(self)
        object.__setattr__(lenient, "_is_lenient", True)
        return lenient

    def _defines(self, *names: str) -> bool:
        return self._own is None or self._own.has(*names)

    def _or_printed(self, *names: str) -> "System":
        """Itself, or the printed model where its own lacks one of the paper's names."""
        return self if self._defines(*names) else replace(self, model="printed")

    @property
    def parameters(self) -> dict[str, Any]:
        """The six parameters by name, ready to pass on as keywords."""
        return {name: getattr(self, name) for name in PARAMETERS}

    @property
    def model_text(self) -> str | None:
        """The text of a user's model."""
        return text_of(self.model)

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (*self.parameters.values(), self.model)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, System) or self.model != other.model:
            return False
        return all(map(np.array_equal, self._arrays, other._arrays))

    def __hash__(self) -> int:
        return hash(tuple(array.tobytes() for array in self._arrays))

    def _run(self, kernel: ModuleType, S_w: Any, S_R: Any = 0.0) -> Any:
        """A shipped kernel's one output, or a tuple of its several, in this system's model."""
        if self._own is not None:
            return self._run_own(self._own, kernel, S_w, S_R)
        if self._floats and type(S_w) in _PLAIN and type(S_R) in _PLAIN:
            try:
                return kernel.point(float(S_w), float(S_R), *self._floats)
            except OverflowError:
                pass  # an integer past the doubles: `floats` words the refusal
        return self._outputs(kernel, (floats("S_w", S_w), floats("S_R", S_R)), ())

    def _outputs(
        self, kernel: ModuleType, stocks: tuple[Floats, ...], more: tuple[float, ...]
    ) -> Any:
        if self._floats and stocks[0].ndim == stocks[1].ndim == 0:
            return kernel.point(*map(float, stocks), *self._floats, *more)
        out = evaluate(kernel, (*stocks, *self._arrays, *map(np.array, more)))
        return out[0] if len(out) == 1 else tuple(out)

    def _run_own(self, own: "OwnModel", shipped: ModuleType, S_w: Any, S_R: Any) -> Any:
        given = _STOCKS_GIVEN.get(shipped, STOCKS)
        kernel, more = own.kernel(shipped, given)
        stocks = floats("S_w", S_w), floats("S_R", S_R)
        out = self._outputs(kernel, stocks, more)
        if own.on_stocks and not self._is_lenient and np.isnan(out).any():
            own.require_conditions(self.parameters | dict(zip(given, stocks, strict=False)))
        return out

    def delay(self, S_w: ArrayLike) -> Any:
        """T_w, the expected delay at the warehouse: (A3)."""
        return self._run(delay, S_w)

    def h(self, S_w: ArrayLike) -> Any:
        """(A5). The warehouse's stock-out probability is p = σ_w h / Q_w."""
        return self._run(h, S_w)

    def fill_rate(self, S_w: ArrayLike, S_R: ArrayLike) -> Any:
        """F_R, the share of demand met from a retailer's shelf: (A1)."""
        return self._run(fill_rate, S_w, S_R)

    def shortfall(self, S_w: ArrayLike, S_R: ArrayLike) -> Any:
        """1 − F_R, accurate where F_R rounds to 1.

        >>> system = System.problem(1)
        >>> 1 - system.fill_rate(-20, 40), f"{system.shortfall(-20, 40):.6e}"
        (0.0, '1.285791e-20')
        """
        return self._run(shortfall, S_w, S_R)

    def band(self, S_w: ArrayLike) -> tuple[Any, Any]:
        """(NS_R^L, NS_R^U), the bounds (10) and (9) on the policy line."""
        lower, upper = self._run(band, S_w)
        return lower, upper

    @property
    def critical_budget(self) -> Any:
        """S_c = −(Q_w + N Q_R)/2: (12)."""
        return self._run(critical_budget, 0.0)

    def gradient(self, S_w: ArrayLike, S_R: ArrayLike) -> dict[str, Any]:
        """∂F_R by each of the eight inputs and then by the model's parameters, the others held."""
        return self.value_and_gradient(S_w, S_R)[1]

    def value_and_gradient(self, S_w: ArrayLike, S_R: ArrayLike) -> tuple[Any, dict[str, Any]]:
        """`fill_rate` and `gradient` from one pass, as an optimiser asks for them.

        >>> value, slopes = System.problem(1).value_and_gradient(-20, 10)
        >>> round(value, 6), round(slopes["S_R"], 6)
        (0.96232, 0.019891)
        """
        value, *slopes = self._run(gradient, S_w, S_R)
        names = (*gradient.OUTPUTS[1:], *parameters_of(self.model))
        return value, dict(zip(names, slopes, strict=True))

    def hessian(self, S_w: ArrayLike, S_R: ArrayLike) -> Floats:
        """The second derivatives of F_R in (S_w, S_R), as the last two axes of an array."""
        ww, wR, RR = self._run(hessian, S_w, S_R)
        return np.stack([ww, wR, wR, RR], axis=-1).reshape(*np.shape(ww), 2, 2)

    def _search(self, search: Callable[[Floats, Floats], None], name: str, x: Floats) -> Floats:
        """Run one search for each system. The two answers lie along the first axis."""
        shape = common_shape((name, *PARAMETERS), (x, *self._arrays))
        table = np.empty((*shape, 8))
        for k, column in enumerate((x, *self._arrays)):
            table[..., k] = column
        table = table.reshape(-1, 8)
        out = np.zeros((len(table), 2))
        spread(lambda start, stop: search(table[start:stop], out[start:stop]), len(table), 512)
        return out.T.reshape(2, *shape).copy()

    def _scanned(self, *names: str) -> "OwnModel | None":
        """Its model, if that has changed these names, on which the paper's search rests."""
        return None if self._own is None or self._own.keeps(*names) else self._own

    def _lines(
        self, own: "OwnModel", kernel: "Kernel", name: str, x: Floats
    ) -> tuple[_scan.Lines, Floats, tuple[int, ...]]:
        """The systems and a number for each, both flat; and the shape that they had."""
        shape = common_shape((name, *PARAMETERS), (x, *self._arrays))
        *system, is_printed = self._arrays
        x, N, lam, L_R, L_w, Q_R, Q_w = (np.broadcast_to(a, shape).ravel() for a in (x, *system))
        constants = float(is_printed), *kernel[1]
        return _scan.Lines(N, lam, L_R, L_w, Q_R, Q_w, kernel[0], constants, own.cells), x, shape

    def policy_line(self, S_w: ArrayLike) -> Any:
        """NS_R*, at which F_R is stationary along the budget line through (S_w, NS_R*).

        A model can have several such points, or none, as the printed one can with r_R < 0. This is
        the highest, or NaN.
        """
        stock = floats("S_w", S_w)
        if own := self._scanned("F_R"):
            lines, stock, shape = self._lines(own, own.steering, "S_w", stock)
            return _scalar_if_single(_scan.policy_line(lines, stock).reshape(shape))
        return _scalar_if_single(self._search(_search.policy_line, "S_w", stock)[0])

    def _policy(self, budget: Any, S_w: Any, status: Any) -> Policy:
        budget, S_w, status, *_ = map(
            np.array, np.broadcast_arrays(budget, S_w, status, *self._arrays)
        )
        S_R = (budget - S_w) / self.N
        rates = self.fill_rate(S_w, S_R), self.shortfall(S_w, S_R)
        return self._with_reorder_points(S_w, S_R, *rates, budget, _STATUSES[status.astype(int)])

    def _with_reorder_points(
        self, S_w: Floats, S_R: Floats, fill_rate: Any, shortfall: Any, budget: Floats, status: Any
    ) -> Policy:
        r_w, r_R = self._outputs(reorder_points, (np.asarray(S_w), np.asarray(S_R)), ())
        r_w = np.where(status == "boundary", -self.Q_w, r_w)
        fields = S_w, S_R, r_w, r_R, fill_rate, shortfall, budget, status
        return Policy(*map(_scalar_if_single, fields))

    def _scan_for_optima(self, own: "OwnModel", name: str, goals: Floats) -> Policy:
        lines, goals, shape = self._lines(own, own.steering, name, goals)
        budget = _scan.least_budgets(lines, goals) if name == "target" else goals.copy()
        best = _scan.optima(lines, budget)
        best.outcome[np.isnan(budget)] = _scan.Outcome.NO_LEAST_BUDGET
        for values in (best.S_w, best.fill_rate, best.shortfall):  # a formula may ignore a NaN
            values[np.isnan(budget + best.S_w)] = np.nan
        if not self._is_lenient and (lacks := np.isnan(best.S_w)).any():
            first = int(np.argmax(lacks))
            raise InputError(
                f"the {self.model} model has no optimum for the {name} {goals[first]:.15g}"
                f"{f' (at position {first})' if shape else ''}. {MESSAGES[best.outcome[first]]}"
            )
        S_R = (budget - best.S_w) / lines.N
        fields: list[Any] = [best.S_w, S_R, best.fill_rate, best.shortfall, budget, best.outcome]
        scan = (_scalar_if_single(x.reshape(shape)) for x in (best.low, best.high, best.points))
        policy = self._with_reorder_points(*(x.reshape(shape) for x in fields))
        return replace(policy, searched=Searched(*scan))

    def optimize(
        self, budget: ArrayLike | None = None, *, target: ArrayLike | None = None
    ) -> Policy:
        """The best policy with S_w + N S_R = `budget`, or on the least budget for a `target`.

        It is the global best for r_w ≥ −Q_w; on a whole budget line the printed F_R has no maximum.
        A model with an F_R of its own has none of the paper's theorems, so its line is scanned.

        >>> policy = System.problem(1).optimize(0)
        >>> round(policy.S_w, 4), round(policy.fill_rate, 6), policy.status
        (-16.9794, 0.964038, 'interior')
        """
        name, value = goal(budget, target)
        amount = checked(name, value)
        if own := self._scanned("F_R"):
            return self._scan_for_optima(own, name, amount)
        if name == "target":
            amount = self._search(_search.least_budgets, name, amount)[0]
        return self._policy(amount, *self._search(_search.optima, name, np.asarray(amount)))

    def midband(self, budget: ArrayLike) -> Policy:
        """The midband heuristic: where the budget line meets the middle of the band."""
        amount = checked("budget", budget)
        if own := self._scanned("NS_R_L", "NS_R_U"):
            lines, flat, shape = self._lines(own, own.kernel(band, STOCKS[:1]), "budget", amount)
            S_w = _scan.midbands(lines, flat)
            status = np.where(np.isnan(S_w), _search.BOUNDARY, _search.HEURISTIC)
            S_w = np.where(np.isnan(S_w), lines.floor, S_w)
            return self._policy(amount, S_w.reshape(shape), status.reshape(shape))
        return self._policy(amount, *self._search(_search.midbands, "budget", amount))

    def vertical(self, budget: ArrayLike) -> Policy:
        """The vertical heuristic: S_w = −Q_w, and the rest of the budget to the retailers."""
        amount = checked("budget", budget)
        common_shape(("budget", *PARAMETERS), (amount, *self._arrays))
        return self._policy(amount, -self.Q_w, _search.HEURISTIC)

    def sensitivity(self, budget: ArrayLike) -> Sensitivity:
        """The optimum for a budget, and its derivatives by the budget and by each parameter."""
        policy = self.optimize(budget)
        kernel = self._own.kernel(sensitivity, STOCKS)[0] if self._own else sensitivity
        at = dict(zip(kernel.OUTPUTS, self._run(sensitivity, policy.S_w, policy.S_R), strict=True))
        has_slopes = np.isin(policy.status, _WITH_SLOPES)
        interior, boundary = (np.equal(policy.status, kind) for kind in ("interior", "boundary"))
        S_w, F_R = {}, {}
        for name in ("budget", *PARAMETERS, *parameters_of(self.model)):
            # On the boundary S_w* moves with it and F_R has a slope; elsewhere moving is free.
            floor = np.where(boundary, at[f"floor {name}"], 0.0)
            moved = np.where(interior, at[f"S_w {name}"], np.where(boundary, floor, np.nan))
            S_w[name] = _scalar_if_single(moved)
            rate = at[f"F_R {name}"] + floor * at["F_R S_w"]
            F_R[name] = _scalar_if_single(np.where(has_slopes, rate, np.nan))
        return Sensitivity(
            policy, S_w, F_R, _scalar_if_single(np.where(interior, at["slope"], np.nan))
        )


def single_system(system: object, purpose: str) -> System:
    """`system`, if it is one system."""
    if not isinstance(system, System) or not system._floats:
        raise InputError(
            f"{purpose} takes one System, such as System.problem(1), and no array of them"
        )
    return system
