"""The only rewrites that users' expressions undergo. Each is exact wherever the text has a value.

Sums, products and small whole powers become SymPy's, which then collects and cancels terms in
rational arithmetic. That can give a value where the text had none, as for x/x, so whoever uses the
result must also heed `conditions`.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache, reduce

import sympy
from sympy import Expr, Rational

from .. import _model as m
from .._model import NORMAL, Phi
from . import _operations as op
from ._quantity import Quantity, is_larger, once_for_each

# Larger powers stay as they are written, so that no short text expands into a huge number.
MOST_EXPONENT, _MOST_BITS = 64, 14_000
_MOST_OPENED, _LARGEST_OPENED = 12, 120  # names, and the parts of what they make
_ZERO, _ONE = sympy.S.Zero, sympy.S.One
_AT_ZERO = {op.exp: _ONE, op.cos: _ONE, op.sech: _ONE, op.erfc: _ONE, Phi: sympy.S.Half}
_AT_ZERO |= dict.fromkeys((op.expm1, op.log1p, op.sin, op.tanh, op.erf), _ZERO)
_INVERSES = {op.exp: op.log, op.log: op.exp, op.expm1: op.log1p, op.log1p: op.expm1}
# `verify` proves these positive in the paper's two models. A name that is changed is none of them.
_POSITIVE = (m.T_w, m.h, m.p, m.F_R, m.shortfall, sympy.pi)


def positive(expr: Expr, *, or_zero: bool = False) -> bool:
    """Whether a simplified expression is so by its form alone, wherever it has a value."""
    if isinstance(expr, Quantity):
        return _is_positive(expr, or_zero)
    if expr.is_Atom:
        return bool(expr in _POSITIVE or expr.is_positive or (or_zero and expr == 0))
    if isinstance(expr, (*NORMAL, op.exp, op.erfc, op.sech)) or getattr(expr, "is_mass", False):
        return True
    if expr.is_Pow or expr.func is op.power:
        x, k = expr.args
        even_or_root = k.is_Rational and not (k.is_Integer and k.is_odd)
        return bool(or_zero and even_or_root) or positive(x, or_zero=or_zero)
    if expr.is_Add:
        none_negative = all(positive(term, or_zero=True) for term in expr.args)
        return none_negative and (or_zero or any(map(positive, expr.args)))
    if expr.is_Mul or expr.func in (op.Min, op.Max):
        parts = (positive(part, or_zero=or_zero) for part in expr.args)
        return any(parts) if expr.func is op.Max else all(parts)
    if isinstance(expr, op.when):  # a branch that is the gap has the sign that chooses it
        gap, yes, no = expr.args
        return (positive(yes, or_zero=or_zero) or (or_zero and yes == gap)) and (
            positive(no, or_zero=or_zero) or no == -gap
        )
    return or_zero and expr.func is op.Abs


@once_for_each
def _is_positive(quantity: Quantity, or_zero: bool) -> bool:
    return positive(simplified(quantity.formula), or_zero=or_zero)


def whole(expr: Expr) -> bool:
    """Whether it is a whole number by its form alone, as 2N + 1 is."""
    if expr.is_Add or expr.is_Mul or (expr.is_Pow and expr.exp > 0):
        return all(map(whole, expr.args))
    return bool(expr.is_Integer or expr == m.N)


def _fits(x: Expr, k: Rational) -> bool:
    factors = sympy.Mul.make_args(x)
    bits = max(max(abs(f.p), f.q).bit_length() if f.is_Rational else 1 for f in factors)
    degree = max(abs(f.exp) if f.is_Pow else 1 for f in factors)
    return bool(
        abs(k.p) * bits <= _MOST_BITS and (x.is_Rational or abs(k) * degree <= MOST_EXPONENT)
    )


def _power(x: Expr, k: Expr) -> Expr:
    if x == 0 and not k.is_Rational:
        return _choice(op.when, -applied(op.Abs, [k]), _ONE, _ZERO)
    if x == 1 or not k.is_Rational or k.q > _MOST_BITS or not _fits(x, k):
        return _ONE if x == 1 else op.power(x, k)
    if x == 0:
        return _ONE if k == 0 else _ZERO  # with k < 0 it has no value, so any will do
    if k.is_Integer:
        return x**k
    if x.is_Rational and x > 0:
        (top, exact), (bottom, also) = (sympy.integer_nthroot(n, k.q) for n in (x.p, x.q))
        if exact and also:
            return Rational(top, bottom) ** k.p
    if x.is_Pow and x.exp.is_Integer and x.exp.is_even:  # √(y²) = |y|
        return _power(applied(op.Abs, [x.base]), x.exp * k)
    return op.power(x, k) if k > 0 else 1 / op.power(x, -k)


def _choice(kind: type[Expr], gap: Expr, yes: Expr, no: Expr) -> Expr:
    if yes == no or positive(gap, or_zero=True):
        return yes
    return no if positive(-gap) else kind(gap, yes, no)


def _corner(corner: Expr) -> Expr:
    gap, yes, no = op.as_cases(corner).args
    if positive(gap, or_zero=True):
        return yes
    return no if positive(-gap, or_zero=True) else corner


def _unary(kind: type[Expr], x: Expr) -> Expr:
    if x == 0 and kind in _AT_ZERO:
        return _AT_ZERO[kind]
    if kind is op.log and x == 1:
        return _ZERO
    if x.func is _INVERSES.get(kind):
        return x.args[0]
    if kind in (op.sin, op.cos) and (quarters := 2 * x / sympy.pi).is_Integer:
        return sympy.Integer((0, 1, 0, -1)[(quarters + int(kind is op.cos)) % 4])
    if kind is op.off_whole and (x.is_Rational or whole(x)):
        return min(x % 1, -x % 1) if x.is_Rational else _ZERO
    return kind(x)


def applied(kind: Callable[..., Expr], args: Sequence[Expr]) -> Expr:
    """One operation on simplified arguments."""
    if kind in (op.plus, sympy.Add):
        return sympy.Add(*args)
    if kind in (op.times, sympy.Mul):
        return sympy.Mul(*args)
    if kind in (op.power, sympy.Pow):
        return _power(*args)
    if kind is op.Abs:
        return _corner(op.Abs(-args[0] if args[0].could_extract_minus_sign() else args[0]))
    if kind in op.CORNERS:
        return reduce(lambda x, y: _corner(kind(x, y)), args)
    if isinstance(kind, type) and issubclass(kind, op.when):
        return _choice(kind, *args)
    return _unary(kind, *args) if isinstance(kind, type) and len(args) == 1 else kind(*args)


@lru_cache(maxsize=4096)
def simplified(expr: Expr) -> Expr:
    return expr if expr.is_Atom else applied(expr.func, list(map(simplified, expr.args)))


def replaced(expr: Expr, old: Expr, new: Expr) -> Expr:
    """One part of a simplified expression for another, but not within a name or a derivative."""
    if expr == old or expr.is_Atom:
        return new if expr == old else expr
    return applied(expr.func, [replaced(part, old, new) for part in expr.args])


def openings(expr: Expr, is_wanted: Callable[[Expr], bool]) -> Iterator[Expr]:
    """A simplified expression, and then the same with one name after another written out.

    A name is opened if its formula `is_wanted`, and before those that it uses. There is a limit,
    so a rule can look through a few names, and never expands a whole model.
    """
    yield expr
    for _ in range(_MOST_OPENED):
        names = [x for x in expr.atoms(Quantity) if is_wanted(simplified(x.formula))]
        if not names:
            return
        name = max(names, key=lambda x: (x.height, x.label))
        if is_larger(expr := replaced(expr, name, simplified(name.formula)), _LARGEST_OPENED):
            return
        yield expr


def opened(expr: Expr, is_wanted: Callable[[Expr], bool] = lambda formula: True) -> Expr:
    *_, last = openings(expr, is_wanted)
    return last
