"""The implementations that can be audited, each as a function from points to outcomes."""

import inspect
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import sympy
from sympy import Expr

from ...symbolic import _model as m
from ...symbolic._calculus import Calculus
from ...symbolic._language import Derivative, inputs_of
from ...symbolic._names import INPUTS, PARAMETERS, STOCKS, InputError, brief
from .._inputs import Floats
from .._runtime import kernel
from .._system import System
from ._samples import Points

_METHODS = {m.T_w: "delay", m.h: "h", m.F_R: "fill_rate", m.shortfall: "shortfall"}


@dataclass(frozen=True)
class Outcomes:
    """What came back at each point: a value, or NaN and the exception that was raised."""

    values: Floats
    exceptions: list[str | None]


Subject = Callable[[Points], Outcomes]


def arguments(expr: Expr) -> tuple[str, ...]:
    """The keywords of an audited function: the stocks that matter, and the six parameters."""
    return tuple(name for name in INPUTS if name in PARAMETERS or name in inputs_of(expr))


def ours(expr: Expr, model: str) -> Subject:
    """The code that users get: a method of `System` if there is one, and otherwise `kernel`."""
    partial = isinstance(expr, Derivative) and expr.along is None and expr.source == m.F_R
    by = [x.name for x in expr.variables] if partial else []

    def compute(**points: Floats) -> Any:
        system = System._of(points, model)
        stocks = [points[name] for name in STOCKS if name in points]
        if expr in _METHODS:
            return getattr(system, _METHODS[expr])(*stocks)
        if len(by) == 1:
            return system.gradient(*stocks)[by[0]]
        if len(by) == 2 and set(by) <= set(STOCKS):
            return system.hessian(*stocks)[:, STOCKS.index(by[0]), STOCKS.index(by[1])]
        return kernel(expr, model)(**points)

    return _vectorised(compute, expr)


def lambdified(expr: Expr, model: str) -> Subject:
    """`sympy.lambdify` of the printed formulas, with their shared parts computed once."""
    calculus = Calculus(m.definitions(model))
    value = calculus.resolve(expr)
    shared = list(calculus.needed([value]).items())
    symbols = [m.INPUT_SYMBOLS[name] for name in arguments(expr)]
    return _vectorised(
        sympy.lambdify(symbols, value, ["scipy", "numpy"], cse=lambda e: (shared, e)), expr
    )


def _vectorised(function: Callable[..., Any], expr: Expr) -> Subject:
    def run(points: Points) -> Outcomes:
        with np.errstate(all="ignore"):
            values = function(**{name: points[name] for name in arguments(expr)})
        count = len(points["N"])
        return Outcomes(np.broadcast_to(values, count).astype(float), [None] * count)

    return run


def _keywords(function: Callable[..., Any], expr: Expr) -> tuple[str, ...]:
    """The arguments that the function takes; it may leave out those that play no part."""
    offered = arguments(expr)
    if not callable(function):
        raise InputError(f"the implementation must be a function, not {brief(function)}")
    try:
        signature = inspect.signature(function)
    except (TypeError, ValueError):
        return offered
    if not any(p.kind == p.VAR_KEYWORD for p in signature.parameters.values()):
        offered = tuple(n for n in offered if n in signature.parameters or n in inputs_of(expr))
    try:
        signature.bind(**dict.fromkeys(offered))
    except TypeError as error:
        names = ", ".join(arguments(expr))
        raise InputError(f"the function must take the keywords {names} ({error})") from None
    return offered


def users(function: Callable[..., Any], expr: Expr) -> Subject:
    """A user's function: on whole arrays if it can, and otherwise point by point."""
    names = _keywords(function, expr)

    def attempt(given: dict[str, Any], count: int) -> Floats | str:
        try:
            result = np.asarray(function(**given))
            if result.size != count or result.dtype.kind not in "fiuO" or None in result.flat:
                return f"no single real number, but {brief(result.tolist())}"
            return result.astype(float).reshape(count)
        except (Exception, SystemExit) as error:
            return f"{type(error).__name__}: {brief(error)}"

    def one(points: Points, k: int) -> Floats | str:
        scalars = {name: (int if name == "N" else float)(points[name][k]) for name in names}
        outcome = attempt(scalars, 1)
        if isinstance(outcome, str) and outcome.startswith(
            ("TypeError", "AttributeError", "IndexError")
        ):
            retry = attempt({name: points[name][k : k + 1].copy() for name in names}, 1)
            return outcome if isinstance(retry, str) else retry
        return outcome

    def run(points: Points) -> Outcomes:
        count = len(points["N"])
        with np.errstate(all="ignore"), warnings.catch_warnings(action="ignore"):
            together = attempt({name: points[name].copy() for name in names}, count)
            if not isinstance(together, str):
                return Outcomes(together, [None] * count)
            each = [one(points, k) for k in range(count)]
        values = np.array([np.nan if isinstance(x, str) else x[0] for x in each])
        return Outcomes(values, [x if isinstance(x, str) else None for x in each])

    return run
