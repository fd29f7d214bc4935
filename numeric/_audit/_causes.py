"""Why a value missed the bar: rounding, or a formula that rounding cannot explain.

The printed formula is evaluated in ball arithmetic with every operation allowed a rounding error.
A value inside that ball is one that a faithful transcription could have returned.
"""

from functools import lru_cache

from flint import arb
from sympy import Expr

from ...symbolic import _model as m
from ...symbolic._arithmetic import Balls, Node, Walk, precision
from ...symbolic._calculus import Calculus
from ...symbolic._model import Phi

# Relative error and underflow for each operation: a few roundings in double, and in single.
DOUBLE, SINGLE = (2.0**-49, 1e-300), (2.0**-21, 1e-37)


class _Noisy(Balls):
    def __init__(self, inputs: dict[str, float], noise: tuple[float, float]) -> None:
        self.relative, self.absolute = noise
        super().__init__({name: arb(x) * arb(1, self.relative) for name, x in inputs.items()})

    def rounded(self, expr: Expr, x: arb) -> arb:
        # A tail taken as 1 − cdf is off by a rounding of 1, however small it is.
        floor = self.relative if isinstance(expr, Phi) else self.absolute
        return x if expr.is_Number else x * arb(1, self.relative) + arb(0, floor)


@lru_cache(maxsize=16)
def _printed(expr: Expr, model: str) -> Node:
    calculus = Calculus(m.definitions(model))
    return Walk(calculus.names).node(calculus.resolve(expr))


def explains(
    noise: tuple[float, float], expr: Expr, model: str, inputs: dict[str, float], returned: float
) -> bool:
    """Whether the model's printed formula, with that much rounding, could return this value."""
    with precision(100):
        reach = _printed(expr, model)(_Noisy(inputs, noise))
        return not reach.is_finite() or bool(reach.contains(arb(returned)))
