"""The model as two stages, each known through its partial derivatives.

The warehouse turns (S_w, Q_w, μ_w) into backorders B = NλT_w; each retailer turns
(S_e, Q_R, μ_R) into F_R. Every derivative of the model is a short polynomial in the partial
derivatives of those two functions, and each of those has a stable form of its own.
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import sympy
from sympy import Expr, Symbol

from ..._messages import InputError
from .. import _model as m
from .._language import op
from .._model import Phi
from ._chain_rule import Calculus, Direction, Local, sum_of_logs
from ._stable import Orders


@dataclass(frozen=True)
class Stage:
    """The symbols that play S, Q, v, √v and the reorder point in one stage."""

    tag: str
    S: Symbol
    Q: Symbol
    v: Symbol
    sigma: Symbol
    r: Symbol


WAREHOUSE = Stage("w", m.S_w, m.Q_w, m.mu_w, m.sigma_w, m.r_w)
RETAILER = Stage("R", m.S_e, m.Q_R, m.mu_R, m.sigma_R, m.r_R)

# A scaled family is a positive quantity with its Gaussian factor taken out, so that its
# logarithm survives where the quantity underflows. `drain` is −∂F/∂μ_R, and `gain` is ∂F/∂S_e.
SCALED = {"p_hat": "p", "q_hat": "q", "F_hat": "F", "shortfall_hat": "shortfall"}
SCALED |= {"B_hat": "B", "h_hat": "h"}
RATIO = ("drain", "gain")
_AT_WAREHOUSE = ("B", "E", "h", "p", "q", "p_hat", "q_hat", "B_hat", "h_hat")


@dataclass(frozen=True)
class Partial:
    """A family, differentiated by its stage's S, Q and v."""

    family: str
    orders: Orders = (0, 0, 0)

    @property
    def stage(self) -> Stage:
        return WAREHOUSE if self.family in _AT_WAREHOUSE else RETAILER

    @property
    def scaled(self) -> bool:
        return self.family in SCALED or self.family in RATIO

    @property
    def suffix(self) -> tuple[str, ...]:
        return ("S",) * self.orders[0] + ("Q",) * self.orders[1] + ("mu",) * self.orders[2]

    @property
    def symbol(self) -> Symbol:
        plain = "F_R" if self.family == "F" else self.family
        name = f"{self.family}_{''.join(self.suffix)}" if self.suffix else plain
        return PARTIALS.register(Symbol(name, real=True), self)

    def next(self, axis: int) -> Expr:
        """The partial derivative by one more variable."""
        complement = {"q": "p", "shortfall": "F"}.get(self.family)
        if complement:
            return -Partial(complement).next(axis)
        if self.family == "B" and axis == 0:
            return -replace(self, family="p").symbol
        i, j, k = (order + (position == axis) for position, order in enumerate(self.orders))
        return replace(self, orders=(i, j, k)).symbol

    @property
    def exponent(self) -> Symbol:
        """The logarithm of the factor that was taken out of a scaled family."""
        return Symbol(f"{self.family}_exponent", real=True)


class _Partials(dict[Symbol, Partial]):
    """What each partial's symbol stands for."""

    def register(self, symbol: Symbol, partial: Partial) -> Symbol:
        self[symbol] = partial
        return symbol

    def among(self, symbols: Iterable[Symbol]) -> dict[Symbol, Partial]:
        """In order of name. It never walks the registry, which another thread may be adding to."""
        return {s: self[s] for s in sorted(symbols, key=lambda s: s.name) if s in self}


PARTIALS = _Partials()
B, q, *_ = (Partial(family).symbol for family in ("B", "q", "h", "p", "F", "shortfall"))
_EXPONENTS = {Partial(family).exponent for family in (*SCALED, *RATIO)}
D = Symbol("D", real=True)  # λT_w: a retailer's demand during the delay
# Each with a stand-in that `positive` knows to be so.
ALSO_POSITIVE = {B: m.T_w, q: m.h}


def _names() -> dict[Symbol, Expr]:
    paper = m.definitions("untruncated")
    if any(paper[stage.sigma] != sympy.sqrt(stage.v) for stage in (WAREHOUSE, RETAILER)):
        raise InputError(
            "the shipped model's text was edited, but its stable forms need each variance to be "
            "the mean: undo that, and put the change in a model file"
        )
    names = {s: paper[s] for s in (m.mu_w, m.sigma_w, m.r_w, m.r_R, m.S_c, m.S)}
    names |= {m.T_w: B / (m.N * m.lam), D: B / m.N}
    for symbol in (m.mu_R, m.sigma_R, m.S_e):
        names[symbol] = sympy.expand(paper[symbol].xreplace({m.T_w: D / m.lam}))
    # (9) with 2/p − 1 = 1 + 2q/p, so that NλL_R cancels here and every term is positive.
    return names | {m.NS_R_U: B + 2 * m.N * m.mu_R * q / m.p, m.NS_R_L: paper[m.NS_R_L]}


def complemented(expr: Expr) -> Expr:
    """Never subtract from 1: x − x·F_R becomes x·shortfall, and so for p and Φ."""

    def merge(total: Expr) -> Expr:
        tails = ((tail, Phi(-tail.args[0])) for tail in sympy.ordered(total.atoms(Phi)))
        for part, rest in ((m.F_R, m.shortfall), (m.shortfall, m.F_R), (m.p, q), *tails):
            for term in sympy.Add.make_args(total):
                terms = sympy.Add.make_args(total)
                if part in sympy.Mul.make_args(term) and term in terms and -term / part in terms:
                    total = total - term + term / part - term / part * rest
        return total

    return expr.replace(lambda e: e.is_Add, merge)


class StageCalculus(Calculus):
    """Derivatives in terms of the stages' partials."""

    def __init__(self) -> None:
        super().__init__(_names())

    def named_rate(self, symbol: Symbol, direction: Direction) -> Expr:
        if symbol in _EXPONENTS:  # a scaled family's partials share its scale
            return sympy.S.Zero
        if symbol not in PARTIALS:
            return super().named_rate(symbol, direction)
        partial = PARTIALS[symbol]
        stage = partial.stage
        rates = (self.rate(argument, direction) for argument in (stage.S, stage.Q, stage.v))
        return sympy.Add(*(partial.next(axis) * rate for axis, rate in enumerate(rates)))

    def tidy(self, expr: Expr) -> Expr:
        if expr.has(Local) and not self.has_like_terms(expr):
            return expr

        # Like terms must meet, to cancel exactly; a product of several sums is left alone.
        def spread(term: Expr) -> Expr:
            sums = sum(factor.is_Add for factor in sympy.Mul.make_args(term))
            if sums != 1:
                return term
            factors = sympy.Mul.make_args(term)
            total = next(factor for factor in factors if factor.is_Add)
            rest = sympy.Mul(*(factor for factor in factors if factor is not total))
            return sympy.Add(*(spread(rest * piece) for piece in total.args))

        flat = self.collected(sympy.Add(*map(spread, sympy.Add.make_args(expr))))
        return sympy.factor_terms(flat) if len(flat.args) <= 40 and not flat.has(Local) else flat

    def has_like_terms(self, expr: Expr) -> bool:
        """Whether a step in a model's own names may have terms that cancel, once multiplied out."""
        return bool(PARTIALS.among(expr.free_symbols))

    def collected(self, total: Expr) -> Expr:
        return complemented(total)

    def stationarity(self) -> Expr:
        F = Partial("F")
        return sum_of_logs([-F.next(2), m.p], [F.next(0), q])


def log_ratio(above: str, below: str) -> Expr:
    """The logarithm of the ratio of two scaled families; −∞ where the upper is not positive."""
    top, bottom = Partial(above), Partial(below)
    ratio = op.Max(0, top.symbol) / op.Max(0, bottom.symbol)
    return op.log(ratio) + top.exponent - bottom.exponent
