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
"""

from dataclasses import dataclass
from functools import cache

import sympy
from sympy import Expr, Symbol, sqrt

from .. import _model as m
from .._model import NORMAL

S = Symbol("S", real=True)
Q, v = sympy.symbols("Q v", positive=True)
Orders = tuple[int, int, int]  # how often a form is differentiated by S, by Q and by v


class Loss(sympy.Function):  # type: ignore[misc]
    """Loss(k, y, v) = σᵏ · loss(k, y/σ) with σ² = v: the loss function in units of stock."""

    def fdiff(self, argindex: int = 1) -> Expr:
        k, y, variance = self.args
        return -Loss(k - 1, y, variance) if argindex == 2 else Loss(k - 2, y, variance) / 2


class Window(sympy.Function):  # type: ignore[misc]
    """Window(k, n, y, Q, v): the mean of sⁿ · Loss(k, y + sQ, v) for s in [−1/2, 1/2]."""

    def fdiff(self, argindex: int = 1) -> Expr:
        k, n, *rest = self.args
        if argindex == 5:
            return Window(k - 2, n, *rest) / 2
        return -Window(k - 1, n + int(argindex == 4), *rest)


@dataclass(frozen=True)
class Region:
    """Where one form is stable: a printed branch, and the arguments that are negative in it."""

    name: str
    branch: int
    negative: tuple[Expr, ...] = ()
    narrow: bool = False


ABOVE = Region("above", 0)
ACROSS = Region("across", 0, (S,))
BELOW = Region("below", 0, (S, S + Q))
NARROW_ABOVE = Region("narrow_above", 0, narrow=True)
NARROW_BELOW = Region("narrow_below", 0, (S + Q / 2,), narrow=True)
CLIPPED_ACROSS = Region("clipped_across", 1, (-v,))
CLIPPED_BELOW = Region("clipped_below", 1, (-v, S + Q))
EMPTY = Region("empty", 2, (-v,))
REGIONS = (ABOVE, ACROSS, BELOW, NARROW_ABOVE, NARROW_BELOW, CLIPPED_ACROSS, CLIPPED_BELOW, EMPTY)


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
    """One branch of B = NλT_w (the backorders), h, p, q = 1 − p, F = F_R or the shortfall."""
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


def _reflected(term: Expr) -> Expr:
    """Φ(x) = 1 − Φ(−x), α(x) = −x + α(−x), β(x) = (1 + x²)/2 − β(−x); and so their means."""
    k, y = term.args[0], _position(term)
    polynomial = (1, -y, (y**2 + v) / 2)[k]
    mirrored = Loss(k, -y, v) if isinstance(term, Loss) else Window(k, 0, -y, Q, v)
    return polynomial - (-1) ** k * mirrored


def _position(term: Expr) -> Expr:
    return term.args[1] if isinstance(term, Loss) else term.args[2]


@cache
def stable(family: str, region: Region) -> Expr:
    """The cancellation-free form of a family in one region."""
    if family == "E":  # v·∂B/∂v − B, which is how B/N changes with N
        B = stable("B", region)
        return _merged(sympy.expand(v * B.diff(v) - B))
    form = printed(family, region.branch)
    if region.narrow:
        k = max(term.args[0] for term in form.atoms(Loss))
        mean = Window(k - 1, 0, S + Q / 2, Q, v)
        form = form.xreplace({Loss(k, S, v): Loss(k, S + Q, v) + Q * mean})
    terms = [t for t in form.atoms(Loss, Window) if _position(t) in region.negative]
    return sympy.expand(form.xreplace({term: _reflected(term) for term in terms}))


def differentiated(form: Expr, orders: Orders) -> Expr:
    """A partial derivative of a form that is linear in its loss functions, with terms collected."""
    for variable, count in zip((S, Q, v), orders, strict=True):
        for _ in range(count):
            form = sympy.expand(form.diff(variable))
    return _merged(form)


def _merged(form: Expr) -> Expr:
    """α = φ − xΦ and 2β = Φ − xα. Where that makes terms cancel exactly at x = 0, let them here."""
    for term in sorted(form.atoms(Loss), key=sympy.default_sort_key):
        k, y, _ = term.args
        if k > 0 and form.has(term):
            merged = sympy.expand(
                form.xreplace({term: (v * Loss(k - 2, y, v) - y * Loss(k - 1, y, v)) / k})
            )
            form = form if merged.has(Loss(k - 2, y, v)) else merged
    return form


def split(form: Expr) -> tuple[Expr, dict[Expr, Expr]]:
    """A linear form as its polynomial part, and the coefficient of each loss function."""
    terms = sorted(form.atoms(Loss, Window), key=sympy.default_sort_key)
    return form.xreplace(dict.fromkeys(terms, sympy.S.Zero)), {t: form.coeff(t) for t in terms}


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
