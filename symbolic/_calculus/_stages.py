"""The model as two stages, each known through its partial derivatives.

The warehouse turns (S_w, Q_w, μ_w) into backorders B = NλT_w; each retailer turns
(S_e, Q_R, μ_R) into F_R. Every derivative of the model is a short polynomial in the partial
derivatives of those two functions, and each of those has a stable form of its own.
"""

import sympy
from sympy import Expr, Symbol

from ..._messages import InputError
from .. import _model as m
from .._model import Phi
from ._chain_rule import Calculus, Local, sum_of_logs
from ._direction import Direction
from ._partials import EXPONENTS, PARTIALS, RETAILER, WAREHOUSE, Axis, B, Partial, q

D = Symbol("D", real=True)  # λT_w: a retailer's demand during the delay

# B and q are positive, but `positive` knows only the paper's names. Where just a sign matters,
# each can be replaced by one of those.
POSITIVE_STAND_INS = {B: m.T_w, q: m.h}

_MOST_FACTORED = 40  # terms: factoring makes a sum shorter, but takes long on a longer one


def _links_between_stages() -> dict[Symbol, Expr]:
    """The paper's quantities that are not partials, in terms of the inputs and the partials."""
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
    """Never subtract from 1: x − x·F_R becomes x·shortfall, and so for the shortfall, p and Φ."""
    return expr.replace(lambda part: part.is_Add, _sum_with_complements)


def _sum_with_complements(total: Expr) -> Expr:
    pairs = [(m.F_R, m.shortfall), (m.shortfall, m.F_R), (m.p, q)]
    pairs += [(tail, Phi(-tail.args[0])) for tail in sympy.ordered(total.atoms(Phi))]
    for probability, complement in pairs:
        for term in sympy.Add.make_args(total):
            remaining = sympy.Add.make_args(total)  # an earlier merge may have used this term
            if probability not in sympy.Mul.make_args(term) or term not in remaining:
                continue
            if -term / probability in remaining:
                weight = term / probability
                total = total - term + weight - weight * complement
    return total


def _multiplied_out(term: Expr) -> Expr:
    """A product that has one sum among its factors, as a sum. One with several is left alone."""
    factors = sympy.Mul.make_args(term)
    sums = [factor for factor in factors if factor.is_Add]
    if len(sums) != 1:
        return term
    (total,) = sums
    rest = sympy.Mul(*(factor for factor in factors if factor is not total))
    return sympy.Add(*(_multiplied_out(rest * piece) for piece in total.args))


class StageCalculus(Calculus):
    """Derivatives in terms of the stages' partials."""

    def __init__(self) -> None:
        super().__init__(_links_between_stages())

    def named_rate(self, symbol: Symbol, direction: Direction) -> Expr:
        if symbol in EXPONENTS:  # a scaled family's partials share its scale
            return sympy.S.Zero
        if (partial := PARTIALS.get(symbol)) is None:
            return super().named_rate(symbol, direction)
        stage = partial.stage
        variables = {Axis.S: stage.S, Axis.Q: stage.Q, Axis.V: stage.v}
        terms = (partial.next(axis) * self.rate(x, direction) for axis, x in variables.items())
        return sympy.Add(*terms)

    def tidy(self, expr: Expr) -> Expr:
        """Multiply out, so that like terms meet and cancel exactly; then factor what is left."""
        if expr.has(Local) and not self.has_like_terms(expr):
            return expr
        flat = self.collected(sympy.Add(*map(_multiplied_out, sympy.Add.make_args(expr))))
        if len(flat.args) > _MOST_FACTORED or flat.has(Local):
            return flat
        return sympy.factor_terms(flat)

    def has_like_terms(self, expr: Expr) -> bool:
        """Whether a step in a model's own names may have terms that cancel, once multiplied out."""
        return bool(PARTIALS.among(expr.free_symbols))

    def collected(self, total: Expr) -> Expr:
        """A sum that has been multiplied out, with the terms that would cancel merged."""
        return complemented(total)

    def stationarity(self) -> Expr:
        F = Partial("F")
        return sum_of_logs([-F.next(Axis.V), m.p], [F.next(Axis.S), q])
