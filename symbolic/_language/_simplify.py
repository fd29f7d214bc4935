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
from ._quantity import Quantity, cached_per_name, has_more_parts_than

# A power past either limit stays as it is written, so that no short text becomes a huge number.
MOST_EXPONENT, _MOST_BITS = 64, 14_000
_MOST_INLINED = 12  # This many names may be written out in one expression,
_MOST_INLINED_PARTS = 120  # as long as it has no more parts than this.
_ZERO, _ONE = sympy.S.Zero, sympy.S.One
_AT_ZERO = {op.exp: _ONE, op.cos: _ONE, op.sech: _ONE, op.erfc: _ONE, Phi: sympy.S.Half}
_AT_ZERO |= dict.fromkeys((op.expm1, op.log1p, op.sin, op.tanh, op.erf), _ZERO)
_INVERSES = {op.exp: op.log, op.log: op.exp, op.expm1: op.log1p, op.log1p: op.expm1}
_SINE_AT_QUARTER_TURNS = (0, 1, 0, -1)
# `verify` proves the first five positive in the paper's two models. Where a user's model changes
# one of them, it has another symbol.
_POSITIVE = (m.T_w, m.h, m.p, m.F_R, m.shortfall, sympy.pi)


def is_plainly_positive(expr: Expr, *, or_zero: bool = False) -> bool:
    """Whether the form of a simplified expression shows it to be positive wherever it has a value.

    With `or_zero`, it need only show that it is never negative.
    """
    if isinstance(expr, Quantity):
        return _name_is_positive(expr, or_zero)
    if expr.is_Atom:
        return bool(expr in _POSITIVE or expr.is_positive or (or_zero and expr == 0))
    # `_calculus` has nodes of its own for means of the normal's functions, which set `is_mass`.
    if isinstance(expr, (*NORMAL, op.exp, op.erfc, op.sech)) or getattr(expr, "is_mass", False):
        return True
    if expr.is_Pow or expr.func is op.power:
        x, k = expr.args
        is_even_or_root = k.is_Rational and not (k.is_Integer and k.is_odd)
        return bool(or_zero and is_even_or_root) or is_plainly_positive(x, or_zero=or_zero)
    if expr.is_Add:
        none_negative = all(is_plainly_positive(term, or_zero=True) for term in expr.args)
        return none_negative and (or_zero or any(map(is_plainly_positive, expr.args)))
    if expr.is_Mul or expr.func is op.Min:
        return all(is_plainly_positive(part, or_zero=or_zero) for part in expr.args)
    if expr.func is op.Max:
        return any(is_plainly_positive(part, or_zero=or_zero) for part in expr.args)
    if isinstance(expr, op.when):
        # A branch that equals the gap, or its negative, has the sign for which it is chosen.
        gap, yes, no = expr.args
        is_yes_positive = is_plainly_positive(yes, or_zero=or_zero) or (or_zero and yes == gap)
        return is_yes_positive and (is_plainly_positive(no, or_zero=or_zero) or no == -gap)
    return or_zero and expr.func is op.Abs


@cached_per_name
def _name_is_positive(name: Quantity, or_zero: bool) -> bool:
    return is_plainly_positive(simplified(name.formula), or_zero=or_zero)


def is_whole(expr: Expr) -> bool:
    """Whether its form shows it to be a whole number, as that of 2N + 1 does."""
    if expr.is_Add or expr.is_Mul or (expr.is_Pow and expr.exp > 0):
        return all(map(is_whole, expr.args))
    return bool(expr.is_Integer or expr == m.N)


def _is_small_power(x: Expr, k: Rational) -> bool:
    """Whether xᵏ stays within the limits on numbers and exponents when it is multiplied out."""
    if k.q > _MOST_BITS:
        return False
    factors = sympy.Mul.make_args(x)
    bits = max(max(abs(f.p), f.q).bit_length() if f.is_Rational else 1 for f in factors)
    degree = max(abs(f.exp) if f.is_Pow else 1 for f in factors)
    return bool(
        abs(k.p) * bits <= _MOST_BITS and (x.is_Rational or abs(k) * degree <= MOST_EXPONENT)
    )


def _rational_root(x: Rational, n: int) -> Rational | None:
    """The n-th root of a positive rational, if that is rational too."""
    top, is_top_exact = sympy.integer_nthroot(x.p, n)
    bottom, is_bottom_exact = sympy.integer_nthroot(x.q, n)
    return Rational(top, bottom) if is_top_exact and is_bottom_exact else None


def _power(x: Expr, k: Expr) -> Expr:
    if x == 1:
        return _ONE
    if x == 0 and not k.is_Rational:
        return _choice(op.when, -applied(op.Abs, [k]), _ONE, _ZERO)  # 0ᵏ is 1 only if k = 0.
    if not (k.is_Rational and _is_small_power(x, k)):
        return op.power(x, k)
    if x == 0:
        return _ONE if k == 0 else _ZERO  # With k < 0 it has no value, so any will do.
    if k.is_Integer:
        return x**k
    if x.is_Rational and x > 0 and (root := _rational_root(x, k.q)) is not None:
        return root**k.p
    if x.is_Pow and x.exp.is_Integer and x.exp.is_even:  # √(y²) = |y|
        return _power(applied(op.Abs, [x.base]), x.exp * k)
    return op.power(x, k) if k > 0 else 1 / op.power(x, -k)


def _choice(kind: type[Expr], gap: Expr, yes: Expr, no: Expr) -> Expr:
    """A choice, or just one branch if the gap's form settles it."""
    if yes == no or is_plainly_positive(gap, or_zero=True):
        return yes
    return no if is_plainly_positive(-gap) else kind(gap, yes, no)


def _corner(corner: Expr) -> Expr:
    """The same for abs, min and max, whose branches agree where the gap is 0."""
    gap, yes, no = op.as_cases(corner).args
    if is_plainly_positive(gap, or_zero=True):
        return yes
    return no if is_plainly_positive(-gap, or_zero=True) else corner


def _unary(kind: type[Expr], x: Expr) -> Expr:
    """A function of one argument, or its value where that is known exactly."""
    if x == 0 and kind in _AT_ZERO:
        return _AT_ZERO[kind]
    if kind is op.log and x == 1:
        return _ZERO
    if x.func is _INVERSES.get(kind):
        return x.args[0]
    if kind in (op.sin, op.cos) and (quarter_turns := 2 * x / sympy.pi).is_Integer:
        phase = 1 if kind is op.cos else 0
        return sympy.Integer(_SINE_AT_QUARTER_TURNS[(quarter_turns + phase) % 4])
    if kind is op.off_whole and x.is_Rational:
        return min(x % 1, -x % 1)
    if kind is op.off_whole and is_whole(x):
        return _ZERO
    return kind(x)


def applied(kind: Callable[..., Expr], args: Sequence[Expr]) -> Expr:
    """The simplified result of one operation on simplified arguments."""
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
    """Apply the rewrites from the inside out, but not within a name or a derivative."""
    return expr if expr.is_Atom else applied(expr.func, list(map(simplified, expr.args)))


def replaced(expr: Expr, old: Expr, new: Expr) -> Expr:
    """Put `new` for `old` in a simplified expression, but not within a name or a derivative."""
    if expr == old:
        return new
    if expr.is_Atom:
        return expr
    return applied(expr.func, [replaced(part, old, new) for part in expr.args])


def inlinings(expr: Expr, is_wanted: Callable[[Expr], bool]) -> Iterator[Expr]:
    """A simplified expression, and then the same with one name after another written out.

    A name is written out if its formula `is_wanted`, and before the names that it uses. The limits
    let a rule look through a few names, without ever expanding a whole model.
    """
    yield expr
    for _ in range(_MOST_INLINED):
        names = [x for x in expr.atoms(Quantity) if is_wanted(simplified(x.formula))]
        if not names:
            return
        name = max(names, key=lambda x: (x.height, x.label))
        expr = replaced(expr, name, simplified(name.formula))
        if has_more_parts_than(expr, _MOST_INLINED_PARTS):
            return
        yield expr


def inlined(expr: Expr, is_wanted: Callable[[Expr], bool] = lambda formula: True) -> Expr:
    """A simplified expression with as many names written out as the limits allow."""
    *_, last = inlinings(expr, is_wanted)
    return last
