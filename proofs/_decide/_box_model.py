"""Enclose a user's expression in the model's names over a box, tightly enough to decide signs.

Over a box the printed formulas enclose badly, for the same reason that they round badly. So each
partial is enclosed in every stable form of its branch, and where it is a mean over the window also
by the range of what is averaged, and the enclosures are intersected.
"""

from collections import ChainMap
from functools import cache

import sympy
from sympy import Expr, Symbol

from ...symbolic import _model as m
from ...symbolic._arithmetic import OVER_DENSITY, Between, Both, Node, Spans, Walk
from ...symbolic._calculus import (
    PARTIALS,
    Direction,
    Mean,
    MeansCalculus,
    Partial,
    Rest,
    at_join,
    complemented,
)
from ...symbolic._calculus import stable as st
from ...symbolic._language import input_symbol, op
from ...symbolic._model import Phi, alpha, loss, phi
from ._question import Point, Question

_X = Symbol("x", real=True)


def _own(form: Expr, partial: Partial) -> Expr:
    s = partial.stage
    polynomial, coefficients = st.split(form)
    total = sympy.factor(polynomial)
    for term, coefficient in coefficients.items():
        k, y, _ = term.args
        if y == st.v:
            coefficient = coefficient.xreplace({st.S: s.r - st.v})
        x = s.sigma if y == st.v else y / s.sigma
        total += sympy.factor(coefficient) * s.sigma**k * loss(int(k), x)
    return total.xreplace({st.S: s.S, st.Q: s.Q, st.v: s.v})


def _averaged(partial: Partial, branch: int) -> Expr | None:
    """The range of the function whose mean over the window this partial is, if it is one."""
    s, family = partial.stage, partial.family
    zero = -s.sigma
    ends = (s.S / s.sigma, (s.S + s.Q) / s.sigma)
    x = (Between(*ends), Between(zero, op.Max(ends[1], zero)), zero)[branch]
    if not any(partial.orders):
        if family == "B":  # below zero, each unit of position adds at most one of backorders
            return s.sigma * alpha(x) + (Between(0, op.Max(-s.r, 0)) if branch else 0)
        return {"q": Phi(-x), "F": Phi(-x), "h": s.Q / s.sigma * Phi(x)}.get(family, Phi(x))
    i, j, k = partial.orders
    if family == "h" and (j or k):
        return None
    weight = {"B": 1, "p": 1, "F": -1, "h": s.Q / s.sigma}[family]
    # By S a loss function drops one order. So it does by Q, times the place in the window, whose
    # j-th power has the mean 1/(j + 1). By the variance it drops two, and is halved.
    order = int(family == "B") - i - j - 2 * k
    mean = weight * (-1) ** (i + j) * s.sigma**order * loss(order, _X) / (2**k * (j + 1))
    if branch and partial.orders != (1, 0, 0):
        return None
    return mean.xreplace({_X: x}) * (1, op.Max(s.r + s.Q, 0) / s.Q, 0)[branch]


def _with_scaled_form(expr: Expr) -> Expr:
    """Beside an expression, the same with φ taken out of Φ, α and β, so that it can cancel."""
    losses = expr.atoms(*OVER_DENSITY)
    if not losses:
        return expr
    scaled = expr.xreplace({f: phi(*f.args) * OVER_DENSITY[f.func](*f.args) for f in losses})
    gathered = [sympy.factor_terms(term) for term in sympy.Add.make_args(scaled)]
    return Both(expr, sympy.factor_terms(sympy.Add(*gathered)))


@cache
def _enclosure(partial: Partial, model: str) -> Expr:
    branches = []
    for branch in range(3):
        regions = [region for region in st.REGIONS if region.branch == branch and not region.narrow]
        forms = [
            st.differentiated(st.stable(partial.family, region), partial.orders)
            for region in regions
        ]
        ways = [*(_own(form, partial) for form in forms), _averaged(partial, branch)]
        ways = list(dict.fromkeys(way for way in ways if way is not None))
        branches.append(Both(*ways) if len(ways) > 1 else ways[0])
    first, second, third = branches
    return m.by_branch((first, second, third), partial.stage.r, partial.stage.Q, model)


@cache
def _drag(model: str) -> dict[Expr, Expr]:
    """F_S − F_μ is what a longer delay costs: F_S (M + μ_R)/2μ_R, plus the mass at the clip.

    M lies in the window, so this form shows its sign where the difference does not.
    """
    F_S, F_mu = (Partial("F").next(axis) for axis in (0, 2))
    low, high, clipped = m.r_R, m.r_R + m.Q_R, sympy.S.Zero
    if model == "printed":
        low, high = (op.Max(end, 0) for end in (low, high))
        share = op.Min(op.Max(-m.r_R / m.Q_R, 0), 1)
        clipped = share * phi(m.sigma_R) / (2 * m.sigma_R)
    drag = Both(F_S - F_mu, F_S * (Between(low, high) / m.mu_R + 1) / 2 + clipped)
    return {F_S - F_mu: drag, F_mu - F_S: -drag}


def _range_of(mean: Mean) -> Expr:
    """A mean by its definition, and within the range of what it is the mean of."""
    sigma, start, widths = mean.window
    x, weight = Between(start / sigma, (start + sum(widths)) / sigma), sympy.S.One
    for n in mean.moments:
        weight /= n + 1
    averaged = weight * sigma**mean.order * loss(mean.order, _X)
    value = mean.definition()
    value = value.xreplace({inner: _range_of(inner) for inner in value.atoms(Mean)})
    ways = [value, averaged.xreplace({_X: -x if isinstance(mean, Rest) else x})]
    return Both(*ways, *([Between(0, 1)] if mean.order == 0 else []))


def _with_ranges(expr: Expr) -> Expr:
    return expr.replace(lambda part: isinstance(part, Mean), _range_of)


class Enclosures:
    """The names under all of a question's expressions, as functions of `Spans`."""

    def __init__(self, question: Question) -> None:
        self.question, self.calculus = question, MeansCalculus()
        self.seamless: set[Expr] = set()  # the choices whose branches meet
        self._names: dict[Symbol, Expr] = {}
        self._walk = Walk(ChainMap(self._names, question.defaults))

    def node(self, expr: Expr) -> Node:
        paper = self.question.paper
        expr = _with_ranges(_with_scaled_form(expr).xreplace(_drag(paper)))
        chain = self.calculus.needed([expr, m.sigma_w, m.r_w, m.S_e, m.sigma_R, m.r_R])
        new = {x: _with_ranges(value) for x, value in chain.items() if x not in self._names}
        self._names |= new
        used = expr.free_symbols.union(*(value.free_symbols for value in new.values()))
        for symbol, partial in PARTIALS.among(used - self._names.keys()).items():
            self._names[symbol] = _enclosure(partial, paper)
            if all(left == right for left, right in (at_join(partial, k) for k in (0, 1))):
                self.seamless.add(self._names[symbol])
        return self._walk.node(expr)


class BoxModel:
    """An expression and its derivatives by the box's coordinates."""

    def __init__(self, expr: Expr, shared: Enclosures) -> None:
        self._shared, self._calculus, self._node = shared, shared.calculus, shared.node
        self._stocks = dict(shared.question.stocks)
        self._resolved = {("", 0): complemented(self._calculus.resolve(expr))}
        self._nodes: dict[tuple[str, int], Node] = {}
        self.value = self._node(self._resolved["", 0])

    def _derivative(self, name: str, order: int) -> Expr:
        """A coordinate moves the input of its name, and the stocks that depend on it."""
        key = (name, order) if order else ("", 0)
        if key not in self._resolved:
            before, by = self._derivative(name, order - 1), input_symbol(name)
            rates = {stock: formula.diff(by) for stock, formula in self._stocks.items()}
            if by not in m.QUANTITIES.values():
                rates[by] = sympy.S.One
            self._resolved[key] = sympy.Add(
                *(
                    rate * self._calculus.differentiate(before, Direction(x))
                    for x, rate in rates.items()
                    if rate != 0
                )
            )
        return self._resolved[key]

    def derivative(self, name: str, order: int = 1) -> Node:
        if (name, order) not in self._nodes:
            self._nodes[name, order] = self._node(self._derivative(name, order))
        return self._nodes[name, order]

    def is_zero_at(self, name: str, order: int, point: Point) -> bool:
        """Whether a derivative is exactly 0. It tells only outside the model's stages."""
        expr = self._derivative(name, order)
        known = all(symbol.name in point for symbol in expr.free_symbols)
        return known and bool(self._shared.question.written.enclose(expr, point) == 0)

    def continuous(self, values: Spans) -> bool:
        """Whether what was computed so far has no jump in its box, so that its slopes bound it."""
        return values.straddled <= self._shared.seamless
