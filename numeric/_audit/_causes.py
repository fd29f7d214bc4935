"""Why a value missed the bar: rounding, or a formula that rounding cannot explain.

The printed formula is evaluated in ball arithmetic with every operation allowed a rounding error.
A value inside that ball is one that a faithful transcription could have returned.
"""

from functools import lru_cache
from typing import Any

from flint import arb
from sympy import Expr

from ...symbolic import _model as m
from ...symbolic._arithmetic import Balls, Node, precision
from ...symbolic._calculus import Calculus
from ...symbolic._model import Phi

# Relative error and underflow for each operation: a few roundings in double, and in single.
DOUBLE, SINGLE = (2.0**-49, 1e-300), (2.0**-21, 1e-37)


class _Noisy(Balls):
    def __init__(self, expr: Expr, model: str, noise: tuple[float, float]) -> None:
        calculus = Calculus(m.definitions(model))
        super().__init__(calculus.names)
        self.relative, self.absolute = noise
        self.value: Node = self.node(calculus.resolve(expr))

    def rounded(self, expr: Expr, x: Any) -> Any:
        # A tail taken as 1 − cdf is off by a rounding of 1, however small it is.
        floor = self.relative if isinstance(expr, Phi) else self.absolute
        return x if expr.is_Number else x * arb(1, self.relative) + arb(0, floor)


_noisy = lru_cache(maxsize=16)(_Noisy)


def explains(
    noise: tuple[float, float], expr: Expr, model: str, inputs: dict[str, float], returned: float
) -> bool:
    """Whether the model's printed formula, with that much rounding, could return this value."""
    with precision(100):
        values = {name: arb(x) * arb(1, noise[0]) for name, x in inputs.items()}
        reach = _noisy(expr, model, noise).value(values)
        return not reach.is_finite() or bool(reach.contains(arb(returned)))
