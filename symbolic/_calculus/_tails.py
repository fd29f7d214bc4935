"""Logarithms and ratios of tails, arranged so that neither they nor their slopes underflow.

A *tail* is φ, Φ, α or β of something that varies, or one of the paper's quantities that has a
scaled family. Each is written as a mantissa of ordinary size times exp(exponent). Under a logarithm
the exponent comes out, and in a ratio the exponents are subtracted by algebra. This is done before
differentiating, so that the large terms which a ratio's slope would cancel never arise.
"""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import sympy
from sympy import Expr

from .._language import applied, op
from .._model import NORMAL, Phi, phi
from ._partials import COMPLEMENTS, SCALED_FAMILIES, Partial
from ._stages import complemented

# The argument from which Φ, α and β have their Gaussian taken out. From here on the continued
# fraction for `mills` converges quickly, and before it the plain forms lose little.
MILLS_FROM = 3

# Exponents at this many arguments are combined by algebra. Each one doubles the number of cases.
_MOST_COMBINED = 3
_SCALED = {Partial(plain).symbol: Partial(scaled) for scaled, plain in SCALED_FAMILIES.items()}
_ROOT_TWO_PI = op.power(2 * sympy.pi, sympy.S.Half)


class switch(op.when):
    """A choice between two forms of one function, so not a corner."""


class mills(op.Inert):
    """mills(k, x) is loss(k, x)/φ(x), for x ≥ MILLS_FROM. For k = 0 it is Mills' ratio."""

    def fdiff(self, argindex: int = 2) -> Expr:
        k, x = self.args
        return -(k + 1) * mills(k + 1, x)


class NormalMass(NamedTuple):
    """weight × (Φ(low) − Φ(high)): a positive multiple of the probability between two points."""

    weight: Expr
    low: Expr
    high: Expr


class _Product(NamedTuple):
    """rest × exp(exponent) × each of the `tails` to its power."""

    tails: dict[Expr, Expr]
    exponent: Expr
    rest: Expr


def without_underflow(expr: Expr) -> Expr:
    """A simplified expression, with the tails under its logarithms and in its ratios scaled."""
    if expr.is_Atom or not expr.free_symbols or isinstance(expr, switch):
        return expr
    if expr.func is op.log:
        return _logarithm(complemented(expr.args[0]))
    if expr.func is op.log1p:
        return _logarithm(complemented(expr.args[0] + 1))
    if (expr.is_Mul or expr.is_Pow or expr.func is op.power) and _magnifies_a_tail(expr):
        return scaled(expr)
    return applied(expr.func, list(map(without_underflow, expr.args)))


def scaled(expr: Expr) -> Expr:
    """A sum, with each of its terms as mantissas times one exponential."""
    terms = []
    for tails, exponent, rest in map(_as_product, sympy.Add.make_args(_in_small_tails(expr))):
        mantissas = (applied(op.power, (_mantissa(tail), n)) for tail, n in tails.items())
        terms.append(rest * sympy.Mul(*mantissas) * applied(op.exp, [_exponent(tails, exponent)]))
    return sympy.Add(*terms)


def as_normal_mass(total: Expr) -> NormalMass | None:
    """The parts of c·Φ(a) − c·Φ(b), if the sum has that form."""
    numbers_and_rests = (term.as_coeff_Mul() for term in sympy.Add.make_args(total))
    weights = {rest: number for number, rest in numbers_and_rests}
    are_two_tails = len(weights) == 2 and all(isinstance(tail, Phi) for tail in weights)
    if not are_two_tails or sum(weights.values()):
        return None
    added, subtracted = sorted(weights, key=lambda tail: weights[tail], reverse=True)
    low, high = without_underflow(added.args[0]), without_underflow(subtracted.args[0])
    return NormalMass(weights[added], low, high)


# Finding the tails.


def _is_tail(expr: Expr) -> bool:
    return bool(expr.free_symbols) and (isinstance(expr, NORMAL) or expr in _SCALED)


def _powers(expr: Expr) -> Iterator[tuple[Expr, Expr]]:
    """A product as bases and rational exponents. The root of a tail counts as its power."""
    for factor in sympy.Mul.make_args(expr):
        base, n = factor.args if factor.is_Pow else (factor, sympy.S.One)
        if base.func is op.power and base.args[1].is_Rational and _is_tail(base.args[0]):
            base, n = base.args[0], n * base.args[1]
        yield base, n


def _has_tail(expr: Expr) -> bool:
    """Whether sums, products and powers lead from `expr` to a tail."""
    bases = (base for term in sympy.Add.make_args(expr) for base, _ in _powers(term))
    return any(_is_tail(base) or (base.is_Add and _has_tail(base)) for base in bases)


def _magnifies_a_tail(product: Expr) -> bool:
    """Whether a product may be of ordinary size where a tail in it underflows.

    It may if it divides by the tail, takes its root, or multiplies it by an exponential.
    """
    powers = list(_powers(product))
    if any(_has_tail(base) and n < 1 for base, n in powers if base != product):
        return True
    return _has_tail(product) and any(base.func is op.exp for base, _ in powers)


def _as_product(term: Expr) -> _Product:
    tails: dict[Expr, Expr] = {}
    exponent, rest = sympy.S.Zero, sympy.S.One
    for base, n in _powers(term):
        if _is_tail(base):
            tail = base if base.is_Atom else base.func(without_underflow(base.args[0]))
            tails[tail] = tails.get(tail, 0) + n
        elif base.func is op.exp:
            exponent += n * without_underflow(base.args[0])
        else:
            rest *= (scaled(base) if base.is_Add else without_underflow(base)) ** n
    return _Product(tails, exponent, rest)


def _in_small_tails(total: Expr) -> Expr:
    """Φ(a) − Φ(b) is also Φ(−b) − Φ(−a). Take the one whose terms are small."""
    if (mass := as_normal_mass(total)) is None:
        return total
    weight, a, b = mass
    return weight * (Phi(switch(a + b, a, -b)) - Phi(switch(a + b, b, -a)))


# Mantissas and exponents.


def _mantissa(tail: Expr) -> Expr:
    if tail in _SCALED:
        return _SCALED[tail].symbol
    (x,) = tail.args
    if isinstance(tail, phi):
        return 1 / _ROOT_TWO_PI
    return switch(x - MILLS_FROM, mills(tail.order, x) / _ROOT_TWO_PI, tail)


def _exponent(tails: Mapping[Expr, Expr], rest: Expr) -> Expr:
    """`rest` plus the exponent of a product of tails, each to its power.

    The exponent of φ(x) is −x²/2. So is that of Φ, α or β from MILLS_FROM on, and before that it
    is 0. So there is a case for each set of their arguments that may be far out.
    """
    rest += sum(n * _SCALED[tail].exponent for tail, n in tails.items() if tail in _SCALED)
    normal = {tail: n for tail, n in tails.items() if tail not in _SCALED}
    arguments = list(dict.fromkeys(tail.args[0] for tail in normal if not isinstance(tail, phi)))
    if len(arguments) > _MOST_COMBINED:
        return rest + sum(_exponent({tail: n}, sympy.S.Zero) for tail, n in normal.items())
    # Each argument is hidden behind a letter, so that factoring does not multiply it out.
    letters = {x: sympy.Dummy() for x in dict.fromkeys(tail.args[0] for tail in normal)}
    restored = {letter: x for x, letter in letters.items()}

    def by_cases(undecided: list[Expr], far: list[Expr]) -> Expr:
        if undecided:
            x, *others = undecided
            if_far, if_near = by_cases(others, [*far, x]), by_cases(others, far)
            return applied(switch, (x - MILLS_FROM, if_far, if_near))
        gaussians = (tail for tail in normal if isinstance(tail, phi) or tail.args[0] in far)
        squares = sum(normal[tail] * letters[tail.args[0]] ** 2 for tail in gaussians)
        # a² − b² as (a − b)(a + b), so that what a and b share cancels here.
        return rest - sympy.factor(squares).xreplace(restored) / 2

    return by_cases(arguments, [])


# Logarithms.


def _logarithm(x: Expr) -> Expr:
    """log x, in a form that keeps its digits both where x underflows and where it is near 1."""
    if (mass := as_normal_mass(x)) is not None:
        return _log_of_mass(mass, far_out=op.log(scaled(x)))
    if isinstance(x / 2, Phi):  # 2Φ(y) = erfc(y/√2), which is near 1 while |y| ≤ 1
        y = without_underflow((x / 2).args[0])
        return switch(1 - y**2, op.log1p(-_central_mass(y)), op.log(2) + _logarithm(x / 2))
    if x.is_Add:
        plain = op.log(scaled(x))
        if 1 not in x.args:
            return plain
        excess = x - 1
        return switch(1 - excess, op.log1p(without_underflow(excess)), plain)
    tails, exponent, rest = _as_product(x)
    logs = (n * _log_of_mantissa(tail) for tail, n in tails.items())
    return sympy.Add(*logs) + _exponent(tails, exponent) + applied(op.log, [rest])


def _log_of_mantissa(tail: Expr) -> Expr:
    """Where a probability is over 1/2, its logarithm comes from its complement."""
    plain = op.log(_mantissa(tail))
    complement = Phi(-tail.args[0]) if isinstance(tail, Phi) else COMPLEMENTS.get(tail)
    if complement is None:
        return plain
    exponent = _SCALED[tail].exponent if tail in _SCALED else 0  # Φ's is 0 there
    return switch(sympy.S.Half - complement, op.log1p(-complement) - exponent, plain)


def _central_mass(x: Expr) -> Expr:
    """1 − 2Φ(x) as erf(x/√2), which keeps its digits near 0."""
    return op.erf(x / op.power(2, sympy.S.Half))


def _log_of_mass(mass: NormalMass, far_out: Expr) -> Expr:
    """The logarithm by cases. `far_out` is the form for two points on one side of 0.

    With both points near 0, both tails are about 1/2. With one on each side, the mass may be
    about 1.
    """
    weight, a, b = mass
    log_weight = applied(op.log, [weight])
    near_zero = op.log((_central_mass(b) - _central_mass(a)) / 2) + log_weight
    across_zero = op.log1p(-Phi(-a) - Phi(b)) + log_weight
    return switch(1 - a**2 - b**2, near_zero, switch(-a, switch(b, across_zero, far_out), far_out))
