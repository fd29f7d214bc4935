"""A subject is code under audit, as a function from points to outcomes. Here are our own."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from sympy import Expr

from ..._messages import InputError
from ...symbolic import _model as m
from ...symbolic._derive import export, function_name
from ...symbolic._language import Derivative, keywords_of
from ...symbolic._names import INPUTS, PARAMETERS, STOCKS, ModelName
from .._inputs import Floats
from .._runtime import kernel_of
from .._system import System
from ._points import Points, in_doubles

_METHODS = {m.T_w: "delay", m.h: "h", m.F_R: "fill_rate", m.shortfall: "shortfall"}


@dataclass(frozen=True)
class Outcomes:
    """What came back at each point: a value, or NaN and the exception that was raised."""

    values: Floats
    exceptions: list[str | None]
    takes_arrays: bool = True

    @classmethod
    def of(cls, values: Floats) -> "Outcomes":
        """Values from code that raised no exception."""
        return cls(values, [None] * len(values))


Subject = Callable[[Points], Outcomes]


def arguments(expr: Expr) -> tuple[str, ...]:
    """The keywords of an audited function: the stocks that matter, and the six parameters.

    After them come those of the model's own parameters that matter.
    """
    used = keywords_of(expr)
    inputs = (name for name in INPUTS if name in PARAMETERS or name in used)
    return (*inputs, *(name for name in used if name not in INPUTS))


def ours(expr: Expr, model: str) -> Subject:
    """The code that users get: a method of `System` if there is one, and otherwise `kernel`."""
    if isinstance(model, ModelName):
        return _of_keywords(kernel_of(expr, model), expr)
    is_partial_of_F_R = isinstance(expr, Derivative) and expr.along is None and expr.source == m.F_R
    by = [x.name for x in expr.variables] if is_partial_of_F_R else []

    def compute(**points: Floats) -> Any:
        system = System._of(points, model)
        stocks = [points[name] for name in STOCKS if name in points]
        if expr in _METHODS:
            return getattr(system, _METHODS[expr])(*stocks)
        if len(by) == 1:
            return system.gradient(*stocks)[by[0]]
        if len(by) == 2 and set(by) <= set(STOCKS):
            return system.hessian(*stocks)[:, STOCKS.index(by[0]), STOCKS.index(by[1])]
        return kernel_of(expr, model)(**points)

    return _of_keywords(compute, expr)


def _of_keywords(function: Callable[..., Any], expr: Expr) -> Subject:
    @np.errstate(all="ignore")
    def run(points: Points) -> Outcomes:
        values = function(**{name: points[name] for name in arguments(expr)})
        return Outcomes.of(np.broadcast_to(values, len(points["N"])).astype(float))

    return run


@lru_cache(maxsize=16)
def exported(expr: Expr, model: str) -> Subject | None:
    """What `derive --format python` writes; None if it refuses the expression."""
    derivation, module = Derivative(expr, (), None, model), dict[str, Any]()
    try:
        exec(export([derivation], "python"), module)
    except InputError:
        return None
    return _of_keywords(module[function_name(derivation)], expr)


def with_tolerance(expr: Expr, model: str, tolerance: float) -> Subject:
    return _of_keywords(kernel_of(expr, model, tolerance), expr)


def lambdified(expr: Expr, model: str) -> Subject:
    """The formulas as they are written, which is the baseline for our kernels."""
    return lambda points: Outcomes.of(in_doubles(expr, model)(points))
