"""Whether rounding, in some way of writing the formula, could give a value that code returned.

The formula is evaluated in ball arithmetic, with every operation allowed its rounding error. A
value inside that ball is one that such a transcription could have returned.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto
from fractions import Fraction
from functools import lru_cache

from flint import arb
from sympy import Expr

from ....symbolic import _model as m
from ....symbolic._arithmetic import Balls, Node, Walk, precision
from ....symbolic._calculus import Calculus, Local
from ....symbolic._language import by_symbol_name, op
from ....symbolic._model import Phi
from ....symbolic._names import paper_of


class Fit(Enum):
    YES = auto()
    NO = auto()
    UNKNOWN = auto()  # a divisor may be all rounding, so the ball shows nothing


class Tails(Enum):
    """How code finds a tail, or another small difference from 1."""

    DIRECT = auto()
    FROM_ONE = auto()  # as 1 − cdf, which is off by a rounding of 1, and at last exactly 0
    FROM_ONE_EARLY = auto()  # the same, where it has already come to 0
    APPROXIMATE = auto()  # by a short formula, good to that rounding and of the right size


@dataclass(frozen=True)
class Way:
    """`relative` is a few roundings. If `tiny` is not 0, numbers underflow and overflow by it."""

    relative: float
    tiny: float = 0.0
    tails: Tails = Tails.DIRECT


def _ways(relative: float, tiny: float) -> tuple[tuple[Way, ...], tuple[Way, ...]]:
    ranged = Way(relative, tiny)
    from_one = (replace(ranged, tails=x) for x in (Tails.FROM_ONE, Tails.FROM_ONE_EARLY))
    return (Way(relative), ranged), tuple(from_one)


DOUBLE, DOUBLE_FROM_ONE = _ways(2.0**-49, 2.0**-1022)
SINGLE, SINGLE_FROM_ONE = _ways(2.0**-21, 2.0**-126)
APPROXIMATE = (Way(2.0**-21, tails=Tails.APPROXIMATE),)
_NEAR_ONE = (Phi, op.erfc, op.log1p, op.expm1, op.sech)


class _NotFinite(ArithmeticError):
    """This way surely gives NaN or an infinity."""


class _Noisy(Balls):
    def __init__(self, inputs: Mapping[str, float], way: Way, is_of_model: bool) -> None:
        self.way, self._noise, tiny = way, arb(1, way.relative), arb(way.tiny)
        self._lost, self._coarse, self._huge = tiny * way.relative / 1024, 4 * tiny, 4 / tiny
        super().__init__({name: arb(x) * self._noise for name, x in by_symbol_name(inputs).items()})
        # Textbooks go by the reorder point, as in z = (r − μ)/σ, and so round a stock beside μ.
        lead = inputs["lam"] * inputs["L_R"], inputs["N"] * inputs["lam"] * inputs["L_w"]
        for name, mean in zip(("S_R", "S_w"), lead, strict=True) if is_of_model else ():
            self.known[name] += arb(0, way.relative * mean)

    def apply(self, name: str, *args: arb) -> arb:
        if name == "log" and args[0].is_zero():
            raise _NotFinite
        return super().apply(name, *args)

    def power(self, x: arb, n: Fraction) -> arb:
        if n < 0 and x.is_zero():
            raise _NotFinite
        return Balls.power(x, n)

    def rounded(self, expr: Expr, x: arb) -> arb:
        if expr.is_Number or x.is_zero():
            return x
        x = self._tail(x) if isinstance(expr, _NEAR_ONE) else x
        if not self.way.tiny or self._coarse < (size := abs(x)) < self._huge:
            return x * self._noise
        if size > self._huge:  # an infinity, which may yet be divided by
            return arb.nan()
        return arb(0) if size < self._lost else x * self._noise + arb(0, self.way.tiny)

    def _tail(self, x: arb) -> arb:
        error, tails = self.way.relative, self.way.tails
        if tails is Tails.DIRECT:
            return x
        if abs(x) > 2 * error:
            return x + arb(0, error)
        if tails is Tails.APPROXIMATE:
            return x * arb(1, 0.6)
        if abs(x) < (error if tails is Tails.FROM_ONE_EARLY else error / 512):
            return arb(0)
        # It is not 0 in this way, and a difference from 1 is no smaller than 1's last place.
        sign = 1 if x > 0 else -1
        return sign * arb(error / 32).union(abs(x) + error) if x > 0 or x < 0 else x + arb(0, error)


@lru_cache(maxsize=16)
def _printed(expr: Expr, model: str) -> tuple[Node, bool]:
    """The formula, and whether it uses the model's quantities."""
    calculus = Calculus(m.definitions(paper_of(model)))
    resolved = calculus.resolve(expr)
    is_of_model = any(
        x in m.QUANTITIES.values() or isinstance(x, Local) for x in calculus.needed([resolved])
    )
    return Walk(calculus.names).node(resolved), is_of_model


def fit(
    expr: Expr,
    model: str,
    inputs: Mapping[str, float],
    returned: arb,
    ways: Sequence[Way],
) -> Fit:
    node, is_of_model = _printed(expr, model)
    found = Fit.NO
    with precision(100):
        for way in ways:
            try:
                reach = node(_Noisy(inputs, way, is_of_model))
            except _NotFinite:
                continue
            if not reach.is_finite():
                found = Fit.UNKNOWN
            elif reach.overlaps(returned):
                return Fit.YES
    return found
