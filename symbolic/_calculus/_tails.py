"""Logarithms and ratios of tails, arranged so that neither they nor their slopes underflow.

Each tail is written as a mantissa of ordinary size times exp(exponent). Under a logarithm the
exponent comes out, and in a ratio the exponents are subtracted by algebra. This is done before
differentiating, so that the large terms which a ratio's slope would cancel never arise.
"""

from collections.abc import Iterator

import sympy
from sympy import Expr

from .. import _model as m
from .._language import applied, op
from .._model import NORMAL, Phi, phi
from ._stages import SCALED, Partial, complemented, q

FAR = 3  # from here on `mills` converges quickly, and before it the plain forms lose little
_MOST_PAIRED = 3
_HATS = {Partial(family).symbol: Partial(hat) for hat, family in SCALED.items()}
_COMPLEMENTS = {m.F_R: m.shortfall, m.shortfall: m.F_R, m.p: q, q: m.p}
_ROOT_TWO_PI = op.power(2 * sympy.pi, sympy.S.Half)


class switch(op.when):
    """A choice between two forms of one function, so not a corner."""


class mills(op.Inert):
    """mills(k, x) is the k-th loss function over φ, for x ≥ FAR. For k = 0 it is Mills' ratio."""

    def fdiff(self, argindex: int = 2) -> Expr:
        k, x = self.args
        return -(k + 1) * mills(k + 1, x)


def _is_tail(expr: Expr) -> bool:
    return bool(expr.free_symbols) and (isinstance(expr, NORMAL) or expr in _HATS)


def _factors(expr: Expr) -> Iterator[tuple[Expr, Expr]]:
    """A product as bases and rational exponents. The root of a tail counts as its power."""
    for factor in sympy.Mul.make_args(expr):
        base, n = factor.args if factor.is_Pow else (factor, sympy.S.One)
        if base.func is op.power and base.args[1].is_Rational and _is_tail(base.args[0]):
            base, n = base.args[0], n * base.args[1]
        yield base, n


def _holds_tail(expr: Expr) -> bool:
    terms = sympy.Add.make_args(expr)
    bases = (base for term in terms for base, _ in _factors(term))
    return any(_is_tail(base) or (base.is_Add and _holds_tail(base)) for base in bases)


def _mantissa(tail: Expr) -> Expr:
    if tail in _HATS:
        return _HATS[tail].symbol
    (x,) = tail.args
    if isinstance(tail, phi):
        return 1 / _ROOT_TWO_PI
    return switch(x - FAR, mills(tail.order, x) / _ROOT_TWO_PI, tail)


def _exponent(tails: dict[Expr, Expr], rest: Expr) -> Expr:
    """`rest` plus the exponent of a product of tails, each to its power."""
    rest += sum(n * _HATS[tail].exponent for tail, n in tails.items() if tail in _HATS)
    normal = {tail: n for tail, n in tails.items() if tail not in _HATS}
    places = list(dict.fromkeys(t.args[0] for t in normal if not isinstance(t, phi)))
    if len(places) > _MOST_PAIRED:
        return rest + sum(_exponent({tail: n}, sympy.S.Zero) for tail, n in normal.items())
    letters = {x: sympy.Dummy() for x in dict.fromkeys(tail.args[0] for tail in normal)}

    def given(far: tuple[bool, ...]) -> Expr:
        if len(far) < len(places):
            return applied(
                switch, (places[len(far)] - FAR, given((*far, True)), given((*far, False)))
            )
        faded = (t for t in normal if isinstance(t, phi) or far[places.index(t.args[0])])
        squares = sum(normal[tail] * letters[tail.args[0]] ** 2 for tail in faded)
        # a² − b² as (a − b)(a + b), so that what a and b share cancels here.
        return rest - sympy.factor(squares).xreplace({v: x for x, v in letters.items()}) / 2

    return given(())


def _split(term: Expr) -> tuple[dict[Expr, Expr], Expr, Expr]:
    """A product's tails with their powers, the sum of its other exponents, and what is left."""
    tails, exponent, rest = dict[Expr, Expr](), sympy.S.Zero, sympy.S.One
    for base, n in _factors(term):
        if _is_tail(base):
            tail = base if base.is_Atom else base.func(guarded(base.args[0]))
            tails[tail] = tails.get(tail, 0) + n
        elif base.func is op.exp:
            exponent += n * guarded(base.args[0])
        else:
            rest *= (scaled(base) if base.is_Add else guarded(base)) ** n
    return tails, exponent, rest


def as_window(total: Expr) -> tuple[Expr, Expr, Expr] | None:
    """c > 0, a and b, if it is c(Φ(a) − Φ(b)): that much of the mass between a and b."""
    terms = dict(term.as_coeff_Mul()[::-1] for term in sympy.Add.make_args(total))
    if len(terms) != 2 or sum(terms.values()) or not all(isinstance(t, Phi) for t in terms):
        return None
    a, b = (guarded(tail.args[0]) for tail in sorted(terms, key=terms.__getitem__, reverse=True))
    return max(terms.values()), a, b


def _upper_side(total: Expr) -> Expr:
    """Φ(a) − Φ(b) is also Φ(−b) − Φ(−a). Take the one whose terms are small."""
    if (window := as_window(total)) is None:
        return total
    weight, a, b = window
    return weight * (Phi(switch(a + b, a, -b)) - Phi(switch(a + b, b, -a)))


def scaled(expr: Expr) -> Expr:
    """A sum, with each of its terms as mantissas times one exponential."""
    terms = []
    for tails, exponent, rest in map(_split, sympy.Add.make_args(_upper_side(expr))):
        mantissas = (applied(op.power, (_mantissa(tail), n)) for tail, n in tails.items())
        terms.append(rest * sympy.Mul(*mantissas) * applied(op.exp, [_exponent(tails, exponent)]))
    return sympy.Add(*terms)


def _log_mantissa(tail: Expr) -> Expr:
    """Near 1, a probability's logarithm comes from its complement. There the exponent is 0."""
    plain = op.log(_mantissa(tail))
    other = Phi(-tail.args[0]) if isinstance(tail, Phi) else _COMPLEMENTS.get(tail)
    if other is None:
        return plain
    taken_out = _HATS[tail].exponent if tail in _HATS else 0
    return switch(sympy.S.Half - other, op.log1p(-other) - taken_out, plain)


def _erf(x: Expr) -> Expr:
    """1 − 2Φ(x), which keeps its digits near 0."""
    return op.erf(x / op.power(2, sympy.S.Half))


def _log_of_window(weight: Expr, a: Expr, b: Expr, far: Expr) -> Expr:
    """Near 0 both tails are about 1/2, and across it their difference may be about 1."""
    scale = applied(op.log, [weight])
    near = op.log((_erf(b) - _erf(a)) / 2) + scale
    across = op.log1p(-Phi(-a) - Phi(b)) + scale
    return switch(1 - a**2 - b**2, near, switch(-a, switch(b, across, far), far))


def _logarithm(x: Expr) -> Expr:
    if window := as_window(x):
        return _log_of_window(*window, op.log(scaled(x)))
    if isinstance(x / 2, Phi):  # erfc, which is 1 at 0
        y = guarded((x / 2).args[0])
        return switch(1 - y**2, op.log1p(-_erf(y)), op.log(2) + _logarithm(x / 2))
    if x.is_Add:
        rest = x - 1
        plain = op.log(scaled(x))
        return switch(1 - rest, op.log1p(guarded(rest)), plain) if 1 in x.args else plain
    tails, exponent, rest = _split(x)
    logs = (n * _log_mantissa(tail) for tail, n in tails.items())
    return sympy.Add(*logs) + _exponent(tails, exponent) + applied(op.log, [rest])


def guarded(expr: Expr) -> Expr:
    """A simplified expression, with the tails under its logarithms and in its ratios scaled."""
    if expr.is_Atom or not expr.free_symbols or isinstance(expr, switch):
        return expr
    if expr.func in (op.log, op.log1p):
        return _logarithm(complemented(expr.args[0] + int(expr.func is op.log1p)))
    if expr.is_Mul or expr.is_Pow or expr.func is op.power:
        factors = list(_factors(expr))
        divides = any(_holds_tail(base) and n < 1 for base, n in factors if base != expr)
        if divides or (_holds_tail(expr) and any(base.func is op.exp for base, _ in factors)):
            return scaled(expr)
    return applied(expr.func, list(map(guarded, expr.args)))
