"""Enclose a user's expression in the model's names over a box, tightly enough to decide signs.

Over a box the printed formulas enclose badly, for the same reason that they round badly. So each
partial is enclosed in every stable form of its branch, and where it is a mean over the window also
by the range of what is averaged, and the enclosures are intersected.
"""

from functools import cache, cached_property

import sympy
from sympy import Expr, Symbol

from ...symbolic import _model as m
from ...symbolic._arithmetic import Between, Both, Node, Spans, Walk
from ...symbolic._calculus import PARTIALS, Direction, Partial, StageCalculus, at_join, complemented
from ...symbolic._calculus import stable as st
from ...symbolic._language import op
from ...symbolic._model import Phi, alpha, loss, phi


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
    if partial.orders == (1, 0, 0) and family in ("p", "F", "h"):
        share = (1, op.Max(s.r + s.Q, 0) / s.Q, 0)[branch]
        return {"p": -1, "F": 1, "h": -s.Q / s.sigma}[family] * share * phi(x) / s.sigma
    if any(partial.orders):
        return None
    if family == "B":  # below zero, each unit of position adds at most one of backorders
        return s.sigma * alpha(x) + (Between(0, op.Max(-s.r, 0)) if branch else 0)
    return {"q": Phi(-x), "F": Phi(-x), "h": s.Q / s.sigma * Phi(x)}.get(family, Phi(x))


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


class BoxModel:
    """An expression and its slopes by `variables`, as functions of boxes of `Span`s."""

    def __init__(self, expr: Expr, variables: list[Symbol], model: str) -> None:
        self._calculus, self._model, self._variables = StageCalculus(), model, variables
        self.resolved = complemented(self._calculus.resolve(expr))
        self._names: dict[Symbol, Expr] = {}
        self._walk = Walk(self._names)
        self._seamless: set[Expr] = set()
        self.value = self._node(self.resolved)

    def _node(self, expr: Expr) -> Node:
        expr = expr.xreplace(_drag(self._model))
        chain = self._calculus.needed([expr, m.sigma_w, m.r_w, m.S_e, m.sigma_R, m.r_R])
        self._names |= chain
        used = expr.free_symbols.union(*(value.free_symbols for value in chain.values()))
        for symbol, partial in PARTIALS.among(used - self._names.keys()).items():
            self._names[symbol] = _enclosure(partial, self._model)
            if all(left == right for left, right in (at_join(partial, k) for k in (0, 1))):
                self._seamless.add(self._names[symbol])
        return self._walk.node(expr)

    @cached_property
    def slopes(self) -> list[Node]:
        by = (self._calculus.differentiate(self.resolved, Direction(x)) for x in self._variables)
        return list(map(self._node, by))

    def continuous(self, values: Spans) -> bool:
        """Whether the value just computed has no jump in its box, so that its slopes bound it."""
        return values.straddled <= self._seamless
