"""The two stages, and a symbol for each partial derivative of their functions.

`_stable` lists the plain families: B, E, h, p, q, F and the shortfall. Code also uses *scaled*
families. A scaled family is a positive quantity with its Gaussian factor taken out, so that its
logarithm survives where the quantity underflows: p = p_hat × exp(p_hat_exponent).
"""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from enum import IntEnum

from sympy import Expr, Symbol

from .. import _model as m
from .._language import op
from ._stable import Orders


@dataclass(frozen=True)
class Stage:
    """The symbols that play S, Q, v, √v and the reorder point in one stage.

    `tag` ends the names that belong to the stage, as in `a_w` and `a_R`.
    """

    tag: str
    S: Symbol
    Q: Symbol
    v: Symbol
    sigma: Symbol
    r: Symbol


WAREHOUSE = Stage("w", m.S_w, m.Q_w, m.mu_w, m.sigma_w, m.r_w)
RETAILER = Stage("R", m.S_e, m.Q_R, m.mu_R, m.sigma_R, m.r_R)


class Axis(IntEnum):
    """A stage's three variables, by their places in `Orders`."""

    S = 0
    Q = 1
    V = 2


# Each scaled family, and the plain one that it is made from.
SCALED_FAMILIES = {
    "p_hat": "p",
    "q_hat": "q",
    "F_hat": "F",
    "shortfall_hat": "shortfall",
    "B_hat": "B",
    "h_hat": "h",
}

# The fill rate's two slopes, which are scaled too. On the policy line, the second over the first
# is q/p. Only that ratio may be used: for a window above the mean, code drops a factor of both.
# The strings name variables in the generated kernels.
STOCK_SLOPE = "growth_with_stock"  # ∂F/∂S_e: what a unit of effective safety stock adds to F_R
VARIANCE_SLOPE = (
    "fall_with_variance"  # −∂F/∂μ_R at fixed S_e: what a unit of variance takes from F_R
)
SLOPE_FAMILIES = (VARIANCE_SLOPE, STOCK_SLOPE)

_WAREHOUSE_FAMILIES = ("B", "E", "h", "p", "q", "p_hat", "q_hat", "B_hat", "h_hat")
_RETAILER_FAMILIES = ("F", "shortfall", "F_hat", "shortfall_hat", *SLOPE_FAMILIES)
_ONE_MINUS = {"q": "p", "shortfall": "F"}


@dataclass(frozen=True)
class Partial:
    """A family, differentiated by its stage's S, Q and v as often as `orders` says."""

    family: str
    orders: Orders = (0, 0, 0)

    @property
    def stage(self) -> Stage:
        return WAREHOUSE if self.family in _WAREHOUSE_FAMILIES else RETAILER

    @property
    def is_scaled(self) -> bool:
        return self.family in SCALED_FAMILIES or self.family in SLOPE_FAMILIES

    @property
    def total_order(self) -> int:
        """0 for the family's own value, 1 for a first derivative, and so on."""
        return sum(self.orders)

    @property
    def suffix(self) -> tuple[str, ...]:
        """The variable of each derivative. The variance is shown as the mean μ, which it equals."""
        by_S, by_Q, by_v = self.orders
        return ("S",) * by_S + ("Q",) * by_Q + ("mu",) * by_v

    @property
    def symbol(self) -> Symbol:
        """Such as `F_SSmu`. The values of F, h, p and the shortfall are the paper's own symbols."""
        if self.suffix:
            return Symbol(f"{self.family}_{''.join(self.suffix)}", real=True)
        return m.F_R if self.family == "F" else Symbol(self.family, real=True)

    @property
    def exponent(self) -> Symbol:
        """The logarithm of the factor that was taken out of a scaled family."""
        return Symbol(f"{self.family}_exponent", real=True)

    def next(self, axis: int) -> Expr:
        """The derivative along one more `Axis`, as plus or minus the symbol of a partial.

        Equal derivatives get one symbol, so that they cancel by algebra.
        """
        if self.family in _ONE_MINUS:
            return -Partial(_ONE_MINUS[self.family]).next(axis)
        if self.family == "B" and axis == Axis.S:  # ∂B/∂S_w = −p
            return -replace(self, family="p").symbol
        orders = list(self.orders)
        orders[axis] += 1
        by_S, by_Q, by_v = orders
        return replace(self, orders=(by_S, by_Q, by_v)).symbol


class _PartialsBySymbol:
    """The inverse of `Partial.symbol`, used like a dictionary.

    There is no end to the partials, so none is stored: a symbol's name spells out its partial.
    """

    _FAMILY = "|".join((*_WAREHOUSE_FAMILIES, *_RETAILER_FAMILIES))
    _NAME = re.compile(rf"(?P<family>{_FAMILY})(_(?P<S>S*)(?P<Q>Q*)(?P<mu>(mu)*))?")

    def get(self, expr: Expr) -> Partial | None:
        """The partial whose symbol this is, if there is one."""
        if not isinstance(expr, Symbol):
            return None
        if expr == m.F_R:
            return Partial("F")
        if (match := self._NAME.fullmatch(expr.name)) is None:
            return None
        parts = match.groupdict(default="")
        by_S, by_Q, by_v = (parts[variable].count(variable) for variable in ("S", "Q", "mu"))
        partial = Partial(parts["family"], (by_S, by_Q, by_v))
        return partial if partial.symbol == expr else None

    def __contains__(self, expr: Expr) -> bool:
        return self.get(expr) is not None

    def among(self, symbols: Iterable[Symbol]) -> dict[Symbol, Partial]:
        """Those of the symbols that stand for partials, in order of name."""
        in_order = sorted(symbols, key=lambda symbol: symbol.name)
        return {symbol: partial for symbol in in_order if (partial := self.get(symbol))}


PARTIALS = _PartialsBySymbol()

B = Partial("B").symbol  # the warehouse's mean backorders, NλT_w
q = Partial("q").symbol  # 1 − p
# The probabilities that have names, each with the name of 1 minus it.
COMPLEMENTS = {m.F_R: m.shortfall, m.shortfall: m.F_R, m.p: q, q: m.p}
EXPONENTS = {Partial(family).exponent for family in (*SCALED_FAMILIES, *SLOPE_FAMILIES)}


def log_ratio(above: str, below: str) -> Expr:
    """The logarithm of the ratio of two scaled families; −∞ where the upper is not positive."""
    top, bottom = Partial(above), Partial(below)
    ratio = op.Max(0, top.symbol) / op.Max(0, bottom.symbol)
    return op.log(ratio) + top.exponent - bottom.exponent
