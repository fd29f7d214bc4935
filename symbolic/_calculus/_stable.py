"""Cancellation-free forms of the printed formulas, and of their derivatives, region by region.

The warehouse and the retailer are the same kind of stage: a normal demand of mean and variance
v, against a window of positions from S to S + Q. Three rewrites remove the cancellation:

- Reflection. Left of the mean a loss function is a polynomial plus a tiny tail, and the printed
  differences lose that tail. Reflected, the polynomials cancel here, in algebra, and every loss
  function that remains has a non-negative argument. This also removes each "1 −".
- Narrow windows. When Q ≪ σ the two ends nearly agree, so their difference becomes the window's
  mean, which is summed as a series about its middle.
- Derivatives in (S, Q, v), by the heat equation. The chain rule through S/σ and Q/σ would give
  large terms of opposite sign; ∂/∂v = ½ ∂²/∂S² gives none.

A *family* is one function of (S, Q, v), together with its partial derivatives:

=========  ==================================================================
B          the warehouse's mean backorders NλT_w, from (A3)
E          v·∂B/∂v − B, which is how B/N changes with N
h          (A5)
p, q       the warehouse's stock-out probability σ_w·h/Q_w, and q = 1 − p
F          the fill rate F_R, from (A1)
shortfall  1 − F_R
=========  ==================================================================
"""

from dataclasses import dataclass
from enum import IntEnum
from functools import cache

import sympy
from sympy import Expr, Symbol, sqrt

from .. import _model as m
from .._model import NORMAL, loss

S = Symbol("S", real=True)
Q, v = sympy.symbols("Q v", positive=True)
Orders = tuple[int, int, int]  # how often a form is differentiated by S, by Q and by v


class Branch(IntEnum):
    """The Appendix's three branches, in its order. They meet at the *joins* r = 0 and r = −Q.

    The paper counts no demand below zero, which is the position −v. That clips the window.
    """

    UNCLIPPED = 0  # r ≥ 0
    CLIPPED = 1  # −Q < r < 0
    EMPTY = 2  # r ≤ −Q: all of the window is clipped away


class Loss(sympy.Function):  # type: ignore[misc]
    """Loss(k, y, v) = σᵏ · loss(k, y/σ) with σ² = v: the loss function in units of stock.

    The order k is 2 for β, 1 for α, 0 for Φ and −1 for φ; lower orders are derivatives of φ.
    """

    @property
    def order(self) -> int:
        return int(self.args[0])

    @property
    def position(self) -> Expr:
        return self.args[1]

    def fdiff(self, argindex: int = 1) -> Expr:
        k, y, variance = self.args
        if argindex == 2:  # by y
            return -Loss(k - 1, y, variance)
        return Loss(k - 2, y, variance) / 2  # by v: the heat equation


class Window(sympy.Function):  # type: ignore[misc]
    """Window(k, n, y, Q, v): the mean of sⁿ · Loss(k, y + sQ, v) for s in [−1/2, 1/2]."""

    @property
    def order(self) -> int:
        return int(self.args[0])

    @property
    def moment(self) -> int:
        return int(self.args[1])

    @property
    def position(self) -> Expr:
        """The window's middle."""
        return self.args[2]

    def fdiff(self, argindex: int = 1) -> Expr:
        k, n, *rest = self.args
        if argindex == 3:  # by y
            return -Window(k - 1, n, *rest)
        if argindex == 4:  # by Q
            return -Window(k - 1, n + 1, *rest)
        return Window(k - 2, n, *rest) / 2  # by v: the heat equation


@dataclass(frozen=True)
class Region:
    """Where one form is stable.

    That is on one printed `branch`, where the positions in `negative` lie below the mean demand.
    If the window is `narrow`, the form is a mean over it and not a difference of its ends.
    """

    name: str
    branch: Branch
    negative: tuple[Expr, ...] = ()
    narrow: bool = False


# Each is named for where the window lies: above the mean demand, across it, or below it.
ABOVE = Region("above", Branch.UNCLIPPED)
ACROSS = Region("across", Branch.UNCLIPPED, (S,))
BELOW = Region("below", Branch.UNCLIPPED, (S, S + Q))
NARROW_ABOVE = Region("narrow_above", Branch.UNCLIPPED, narrow=True)
NARROW_BELOW = Region("narrow_below", Branch.UNCLIPPED, (S + Q / 2,), narrow=True)
CLIPPED_ACROSS = Region("clipped_across", Branch.CLIPPED, (-v,))
CLIPPED_BELOW = Region("clipped_below", Branch.CLIPPED, (-v, S + Q))
EMPTY = Region("empty", Branch.EMPTY, (-v,))
REGIONS = (ABOVE, ACROSS, BELOW, NARROW_ABOVE, NARROW_BELOW, CLIPPED_ACROSS, CLIPPED_BELOW, EMPTY)


def losses_written_out(form: Expr, sigma: Expr) -> Expr:
    """A form with each `Loss` in it written in φ, Φ, α and β. `sigma` stands for √v."""
    return form.replace(Loss, lambda k, y, _: sigma**k * loss(int(k), sympy.expand(y / sigma)))


def _in_units(printed: Expr) -> Expr:
    """A printed branch in the stage's own variables, with `Loss` for α, β and Φ."""
    stage = {m.S_w: S, m.Q_w: Q, m.mu_w: v, m.sigma_w: sqrt(v)}
    stage |= {m.S_e: S, m.Q_R: Q, m.mu_R: v, m.sigma_R: sqrt(v)}
    form = printed.xreplace(stage)
    swaps = {
        f: Loss(f.order, sympy.expand(f.args[0] * sqrt(v)), v) / sqrt(v) ** f.order
        for f in form.atoms(*NORMAL)
    }
    return sympy.expand(form.xreplace(swaps))


@cache
def printed(family: str, branch: int) -> Expr:
    """One `Branch` of a family as the paper prints it, in S, Q, v and `Loss`. E is not printed."""
    p = m.definitions("untruncated")[m.p].xreplace({m.h: m.PAPER.A5[branch]})
    return _in_units(
        {
            "B": m.N * m.lam * m.PAPER.A3[branch],
            "h": m.PAPER.A5[branch],
            "p": p,
            "q": 1 - p,
            "F": m.PAPER.A1[branch],
            "shortfall": 1 - m.PAPER.A1[branch],
        }[family]
    )


def _reflected(term: Loss | Window) -> Expr:
    """Φ(x) = 1 − Φ(−x), α(x) = −x + α(−x), β(x) = (1 + x²)/2 − β(−x); and so their means."""
    k, y = term.order, term.position
    polynomial = {0: 1, 1: -y, 2: (y**2 + v) / 2}[k]
    mirrored = Loss(k, -y, v) if isinstance(term, Loss) else Window(k, 0, -y, Q, v)
    return polynomial - (-1) ** k * mirrored


def _as_window_mean(form: Expr) -> Expr:
    """The difference of a loss function at the window's ends is Q times the mean of its slope."""
    k = max(term.order for term in form.atoms(Loss))
    mean = Window(k - 1, 0, S + Q / 2, Q, v)
    return form.xreplace({Loss(k, S, v): Loss(k, S + Q, v) + Q * mean})


@cache
def stable(family: str, region: Region) -> Expr:
    """The cancellation-free form of a family in one region."""
    if family == "E":
        B = stable("B", region)
        return _merged(sympy.expand(v * B.diff(v) - B))
    form = printed(family, region.branch)
    if region.narrow:
        form = _as_window_mean(form)
    terms = [term for term in form.atoms(Loss, Window) if term.position in region.negative]
    return sympy.expand(form.xreplace({term: _reflected(term) for term in terms}))


def differentiated(form: Expr, orders: Orders) -> Expr:
    """A partial derivative of a form that is linear in its loss functions, with terms collected."""
    for variable, count in zip((S, Q, v), orders, strict=True):
        for _ in range(count):
            form = sympy.expand(form.diff(variable))
    return _merged(form)


def _merged(form: Expr) -> Expr:
    """Apply α = φ − xΦ or 2β = Φ − xα wherever that cancels the lower function altogether.

    Left apart, the two terms would cancel at x = 0 in floating point.
    """
    for term in sorted(form.atoms(Loss), key=sympy.default_sort_key):
        k, y = term.order, term.position
        if k > 0 and form.has(term):
            lower = Loss(k - 2, y, v)
            merged = sympy.expand(form.xreplace({term: (v * lower - y * Loss(k - 1, y, v)) / k}))
            if not merged.has(lower):
                form = merged
    return form


def split(form: Expr) -> tuple[Expr, dict[Expr, Expr]]:
    """A linear form as its polynomial part, and the coefficient of each loss function."""
    terms = sorted(form.atoms(Loss, Window), key=sympy.default_sort_key)
    polynomial = form.xreplace(dict.fromkeys(terms, sympy.S.Zero))
    return polynomial, {term: form.coeff(term) for term in terms}


def mean_excess(region: Region) -> Expr:
    """M − μ, where M is the mean demand given that it falls in a window above its mean.

    On a budget line F is stationary where −F_v/F_S = (M − μ)/2v equals q/p. Written as the
    window's end plus a small correction, the ratio keeps its derivatives accurate far out.
    """
    if region.narrow:
        middle = S + Q / 2
        return middle + Q * Window(-1, 1, middle, Q, v) / Window(-1, 0, middle, Q, v)
    first_moment = Loss(1, S, v) - Loss(1, S + Q, v) - Q * Loss(0, S + Q, v)
    return S + first_moment / (Loss(0, S, v) - Loss(0, S + Q, v))
