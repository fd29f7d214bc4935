"""mpmath arithmetic at a chosen precision, with a running bound on the error.

Two precisions that agree settle nothing: 1 − (1 − 1e-300) is 0 at 100 bits and at 200. So each
value carries an exponent e such that its error is below 2ᵉ, and the caller raises the precision
until that is small enough. Only mpmath's low-level functions are used, which take the precision
as an argument and leave its global one alone.
"""

from collections.abc import Callable
from fractions import Fraction
from functools import cmp_to_key, lru_cache

from mpmath import libmp as mp

Raw = tuple[int, int, int, int]  # mpmath's sign, mantissa, exponent and bit count
Value = tuple[Raw, int]  # a number, and the exponent of its error
EXACT = -(1 << 10_000)  # below any exponent that occurs
# A quantity and its derivatives are audited at the same points, and share their costly parts.
_remembered = lru_cache(16_384)


class Unsettled(ArithmeticError):
    """At this precision the operands are too uncertain for the operation to mean anything."""


class Undefined(ArithmeticError):
    """The expression has no value. The message, if any, gives a condition that fails."""


class NoFormula(ArithmeticError):
    """A derivative may exist, but the chain rule cannot give it. The message says what it needs."""


class TooLarge(ArithmeticError):
    """An argument is too large for mpmath to find the function's value."""


def size(x: Raw) -> int:
    """The least e with |x| < 2ᵉ."""
    return x[2] + x[3] if x[1] else EXACT


def add(a: Value, b: Value, bits: int) -> Value:
    x = mp.mpf_add(a[0], b[0], bits, "n")
    return x, max(a[1], b[1], size(x) - bits) + 2


def multiply(a: Value, b: Value, bits: int) -> Value:
    x = mp.mpf_mul(a[0], b[0], bits, "n")
    return x, max(a[1] + size(b[0]), b[1] + size(a[0]), a[1] + b[1], size(x) - bits, EXACT) + 2


def _relative(a: Value, margin: int = 4) -> int:
    """The exponent of a relative error that is small enough for first-order bounds to hold."""
    if not a[0][1] and a[1] <= EXACT // 2:
        raise Undefined
    if a[1] - size(a[0]) > -margin:
        raise Unsettled
    return a[1] - size(a[0]) + 1


@_remembered
def power(a: Value, n: Fraction, bits: int) -> Value:
    """Whoever asks for a root must know that the true value is not below zero."""
    growth = int(abs(n)).bit_length() + 1
    if n > 0 and a[1] - size(a[0]) > -4 - growth:  # a may be zero
        return mp.fzero, max(int((max(a[1], size(a[0])) + 1) * n) + 1, EXACT)
    error = _relative(a, 4 + growth) + growth
    if n.denominator == 1:
        x = mp.mpf_pow_int(a[0], n.numerator, bits, "n")
    elif a[0][0]:
        raise Undefined
    elif n.denominator == 2:
        x = mp.mpf_pow_int(mp.mpf_sqrt(a[0], bits + growth + 4), n.numerator, bits, "n")
    else:
        return _exp(multiply(_log(a, bits), number(n, bits), bits), bits)
    return x, size(x) + max(error, 1 - bits) + 1


@_remembered
def _exp(a: Value, bits: int) -> Value:
    if size(a[0]) > 5000:
        raise TooLarge
    if a[1] > -4:
        if a[0][0] and _relative(a) < 0:  # vague, but surely below exp(a/2)
            return mp.fzero, max(mp.to_int(a[0]) // 2, EXACT // 4)
        raise Unsettled
    x = mp.mpf_exp(a[0], bits, "n")
    return x, size(x) + max(a[1], -bits) + 2


def _log(a: Value, bits: int) -> Value:
    error = _relative(a)
    if a[0][0]:
        raise Undefined
    x = mp.mpf_log(a[0], bits, "n")
    return x, max(error, size(x) - bits) + 2


def _near_identity(function: Callable[[Value, int], Value]) -> Callable[[Value, int], Value]:
    """A function that is within x² of a small x, and that cancels as many bits as x is small."""

    def apply(a: Value, bits: int) -> Value:
        reach = max(size(a[0]), a[1]) + 1
        if reach < -bits:
            return a[0], max(a[1], 2 * reach) + 1
        return function(a, bits + max(-reach, 0))

    return apply


_expm1 = _near_identity(lambda a, bits: add(_exp(a, bits), (mp.fnone, EXACT), bits))
_log1p = _near_identity(lambda a, bits: _log(add(a, (mp.fone, EXACT), bits), bits))


def _ordered(pick: Callable[..., Raw]) -> Callable[[Value, Value, int], Value]:
    return lambda a, b, bits: (pick(a[0], b[0], key=cmp_to_key(mp.mpf_cmp)), max(a[1], b[1]))


def erfc(a: Value, bits: int, tail_bits: int | None = None) -> Value:
    """A tail far below 1 gets only the bits that a sum with 1 would keep, or `tail_bits`."""
    x, reach = mp.mpf_abs(a[0]), max(size(a[0]), 0)
    if reach > 5000:
        raise TooLarge
    if a[1] + reach > -4:  # the Gaussian is vague; far out it is surely below exp(−x²/2)
        if reach < 4 or _relative(a) > 0:
            raise Unsettled
        return (mp.ftwo if a[0][0] else mp.fzero), -(mp.to_int(x) ** 2) // 2
    square = mp.mpf_neg(mp.mpf_mul(x, x))
    slope = int(mp.to_int(square) * 14426 // 10000) + 2
    if a[0][0] and slope < -bits:
        return mp.ftwo, -bits
    wanted = max(bits + slope, tail_bits or bits)
    # mpmath's own series overflows a float for the largest x.
    y = _erfc_far(x, square, wanted) if reach > 400 else mp.mpf_erfc(x, wanted + 10, "n")
    upper = y, max(a[1] + min(slope, size(y) + reach + 2), size(y) - wanted) + 2
    return add((mp.ftwo, EXACT), (mp.mpf_neg(y), upper[1]), bits) if a[0][0] else upper


@_remembered
def tail(a: Value, bits: int, tail_bits: int | None = None) -> Value:
    """Φ."""
    scaled = multiply(a, power((mp.ftwo, EXACT), Fraction(-1, 2), bits), bits)
    return multiply(erfc(scaled, bits, tail_bits), (mp.fhalf, EXACT), bits)


def _erfc_far(x: Raw, square: Raw, bits: int) -> Raw:
    """The asymptotic series, which alternates, so its error is below its last term."""
    bits += 20
    term = total = mp.fone
    k = 1
    while size(term) > -bits:
        term = mp.mpf_div(mp.mpf_mul_int(term, k, bits), mp.mpf_shift(square, 1), bits)
        total, k = mp.mpf_add(total, term, bits), k + 2
    scale = mp.mpf_mul(x, mp.mpf_sqrt(mp.mpf_pi(bits), bits), bits)
    result: Raw = mp.mpf_div(mp.mpf_mul(mp.mpf_exp(square, bits), total, bits), scale, bits)
    return result


def _gentle(function: Callable[[Raw, int], Raw]) -> Callable[[Value, int], Value]:
    """A function whose slope is under 2 everywhere."""

    def apply(a: Value, bits: int) -> Value:
        if size(a[0]) > 5000:
            raise TooLarge
        x = function(a[0], bits + 10)
        return x, max(a[1], size(x) - bits) + 2

    return apply


def number(x: Fraction, bits: int) -> Value:
    raw = mp.from_rational(x.numerator, x.denominator, bits, "n")
    dyadic = x.denominator & (x.denominator - 1) == 0 and x.numerator.bit_length() <= bits
    return raw, EXACT if dyadic else size(raw) - bits


FUNCTIONS: dict[str, Callable[..., Value]] = {
    "exp": _exp,
    "log": _log,
    "expm1": _expm1,
    "log1p": _log1p,
    "erfc": erfc,
    "Phi": tail,
    "Min": _ordered(min),
    "Max": _ordered(max),
    "off_whole": _gentle(lambda x, bits: mp.mpf_abs(mp.mpf_sub(x, mp.mpf_nint(x)))),
    "erf": _gentle(mp.mpf_erf),
    "sin": _gentle(mp.mpf_sin),
    "cos": _gentle(mp.mpf_cos),
    "tanh": _gentle(mp.mpf_tanh),
    "Abs": lambda a, bits: (mp.mpf_abs(a[0]), a[1]),
}
