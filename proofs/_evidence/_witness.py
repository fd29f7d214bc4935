"""Evaluate the printed formulas at one exact point, in Arb, until a sign is certain."""

from collections.abc import Mapping
from fractions import Fraction
from functools import lru_cache

import sympy
from flint import arb
from sympy import Expr

from ...symbolic import _model as m
from ...symbolic._arithmetic import Balls, Node, Walk, ball, precision
from ...symbolic._calculus import Calculus

Exact = Mapping[str, Fraction]


@lru_cache(maxsize=64)
def _compiled(expr: Expr, model: str, formulas: m.Formulas) -> tuple[Node, Expr]:
    calculus = Calculus(m.definitions(model, formulas))
    resolved = calculus.resolve(expr)
    # The names that are algebraic in the inputs or in other names, for exact arithmetic.
    simple = (m.mu_w, m.sigma_w, m.r_w, m.r_R, m.NS_R_L, m.S_c, m.S)
    plain = m.written_out({symbol: calculus.names[symbol] for symbol in simple})
    return Walk(calculus.names).node(resolved), resolved.xreplace(plain)


def _exactly_zero(expr: Expr, point: Exact) -> bool:
    """By rational arithmetic, which shows what no ball around 0.1 can."""
    if any(not power.exp.is_Number for power in expr.atoms(sympy.Pow)):
        return False
    return bool(
        expr.xreplace({m.INPUT_SYMBOLS[n]: sympy.Rational(x) for n, x in point.items()}) == 0
    )


def enclose(expr: Expr, point: Exact, model: str, formulas: m.Formulas = m.PAPER) -> arb:
    """A ball around the value: narrow, and clear of zero if any precision tried can show that."""
    node, algebraic = _compiled(expr, model, formulas)
    for bits in (128, 1024, 8192):
        with precision(bits):
            value = node(Balls({name: ball(x) for name, x in point.items()}))
        if value.is_finite() and value.rel_accuracy_bits() > 53:
            break
        if bits == 128 and value.is_finite() and _exactly_zero(algebraic, point):
            return arb(0)
    return value


def decimal(x: Fraction) -> int | str:
    """A number with a finite decimal expansion, exactly: an integer, or else text."""
    if x.denominator == 1 and abs(x) < 2**53:
        return x.numerator
    places = next(k for k in range(x.denominator.bit_length() + 1) if 10**k % x.denominator == 0)
    digits = str(abs(x.numerator) * 10**places // x.denominator).rjust(places + 1, "0")
    whole, fraction = digits[: len(digits) - places], digits[len(digits) - places :]
    return ("-" if x < 0 else "") + whole + (f".{fraction}" if places else "")


def shown(x: arb, digits: int = 6) -> str:
    """Only digits that the ball makes certain."""
    return str(x.str(digits, radius=False)) if x.rel_accuracy_bits() > 4 else str(x.str(digits))
