"""Whether rounding, in some transcription of the formula, could give a value that code returned.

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
class Transcription:
    """One way in which code may compute a formula."""

    relative: float  # the error allowed in each operation, which is a few roundings
    least_normal: float = 0.0  # numbers underflow below this and overflow near its reciprocal
    tails: Tails = Tails.DIRECT


def _transcriptions(
    relative: float, least_normal: float
) -> tuple[tuple[Transcription, ...], tuple[Transcription, ...]]:
    """In one precision: those that find tails directly, and those that find them as 1 − cdf."""
    with_underflow = Transcription(relative, least_normal)
    from_one = (replace(with_underflow, tails=x) for x in (Tails.FROM_ONE, Tails.FROM_ONE_EARLY))
    return (Transcription(relative), with_underflow), tuple(from_one)


DOUBLE, DOUBLE_FROM_ONE = _transcriptions(2.0**-49, 2.0**-1022)
SINGLE, SINGLE_FROM_ONE = _transcriptions(2.0**-21, 2.0**-126)
APPROXIMATE = (Transcription(2.0**-21, tails=Tails.APPROXIMATE),)
_NEAR_ONE = (Phi, op.erfc, op.log1p, op.expm1, op.sech)


class _NotFinite(ArithmeticError):
    """This transcription surely gives NaN or an infinity."""


class _Rounded(Balls):
    """Ball arithmetic in which each input and each result may have been rounded."""

    def __init__(
        self, inputs: Mapping[str, float], transcription: Transcription, is_of_model: bool
    ) -> None:
        self.transcription = transcription
        relative, least_normal = transcription.relative, arb(transcription.least_normal)
        self._noise = arb(1, relative)
        self._flushed = least_normal * relative / 1024  # anything smaller surely becomes 0
        self._subnormal, self._huge = 4 * least_normal, 4 / least_normal
        super().__init__({name: arb(x) * self._noise for name, x in by_symbol_name(inputs).items()})
        if is_of_model:
            # Textbooks go by the reorder point, as in z = (r − μ)/σ, and so round a stock beside μ.
            mu_w = inputs["N"] * inputs["lam"] * inputs["L_w"]
            self.known["S_R"] += arb(0, relative * (inputs["lam"] * inputs["L_R"]))
            self.known["S_w"] += arb(0, relative * mu_w)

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
        if not self.transcription.least_normal or self._subnormal < (size := abs(x)) < self._huge:
            return x * self._noise
        if size > self._huge:  # an infinity, which may yet be divided by
            return arb.nan()
        return (
            arb(0)
            if size < self._flushed
            else x * self._noise + arb(0, self.transcription.least_normal)
        )

    def _tail(self, x: arb) -> arb:
        """What a small difference from 1, whose true value is x, may have become."""
        error, tails = self.transcription.relative, self.transcription.tails
        if tails is Tails.DIRECT:
            return x
        if abs(x) > 2 * error:
            return x + arb(0, error)
        if tails is Tails.APPROXIMATE:
            return x * arb(1, 0.6)
        if abs(x) < (error if tails is Tails.FROM_ONE_EARLY else error / 512):
            return arb(0)
        # It has not become 0, and a difference from 1 is no smaller than 1's last place.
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
    transcriptions: Sequence[Transcription],
) -> Fit:
    """Whether any of the transcriptions could have given the value that was returned."""
    node, is_of_model = _printed(expr, model)
    found = Fit.NO
    with precision(100):
        for transcription in transcriptions:
            try:
                possible = node(_Rounded(inputs, transcription, is_of_model))
            except _NotFinite:
                continue
            if not possible.is_finite():
                found = Fit.UNKNOWN
            elif possible.overlaps(returned):
                return Fit.YES
    return found
