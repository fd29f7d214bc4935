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
_cached = lru_cache(16_384)
_LARGEST_MAGNITUDE = 5000  # an argument beyond 2 to this power is `TooLarge`
_ERFC_SERIES_MAGNITUDE = 400  # beyond 2 to this power, mpmath's own erfc overflows a float
_SMALL_ERROR = -4  # first-order bounds hold for an error below 2 to this power


class Unsettled(ArithmeticError):
    """At this precision the operands are too uncertain for the operation to mean anything."""


class Undefined(ArithmeticError):
    """The expression has no value. The message, if any, gives a condition that fails."""


class NoFormula(ArithmeticError):
    """A derivative may exist, but the chain rule cannot give it. The message says what it needs."""


class TooLarge(ArithmeticError):
    """An argument is too large for mpmath to find the function's value."""


def _is_negative(a: Value) -> bool:
    return bool(a[0][0])


def magnitude(x: Raw) -> int:
    """The least e with |x| < 2ᵉ."""
    return x[2] + x[3] if x[1] else EXACT


def add(a: Value, b: Value, bits: int) -> Value:
    x = mp.mpf_add(a[0], b[0], bits, "n")
    return x, max(a[1], b[1], magnitude(x) - bits) + 2


def multiply(a: Value, b: Value, bits: int) -> Value:
    x = mp.mpf_mul(a[0], b[0], bits, "n")
    return x, max(
        a[1] + magnitude(b[0]), b[1] + magnitude(a[0]), a[1] + b[1], magnitude(x) - bits, EXACT
    ) + 2


def _relative_error(a: Value, largest: int = _SMALL_ERROR) -> int:
    """The exponent of a's relative error. It must be small, for first-order bounds to hold."""
    if not a[0][1] and a[1] <= EXACT // 2:  # exactly 0
        raise Undefined
    if a[1] - magnitude(a[0]) > largest:
        raise Unsettled
    return a[1] - magnitude(a[0]) + 1


@_cached
def power(a: Value, n: Fraction, bits: int) -> Value:
    """aⁿ. Whoever asks for a root must know that the true value is not below zero."""
    growth = int(abs(n)).bit_length() + 1  # the bits of relative error that the power adds
    if n > 0 and a[1] - magnitude(a[0]) > _SMALL_ERROR - growth:  # a may be zero
        return mp.fzero, max(int((max(a[1], magnitude(a[0])) + 1) * n) + 1, EXACT)
    error = _relative_error(a, _SMALL_ERROR - growth) + growth
    if n.denominator == 1:
        x = mp.mpf_pow_int(a[0], n.numerator, bits, "n")
    elif _is_negative(a):
        raise Undefined
    elif n.denominator == 2:
        x = mp.mpf_pow_int(mp.mpf_sqrt(a[0], bits + growth + 4), n.numerator, bits, "n")
    else:
        return _exp(multiply(_log(a, bits), number(n, bits), bits), bits)
    return x, magnitude(x) + max(error, 1 - bits) + 1


@_cached
def _exp(a: Value, bits: int) -> Value:
    if magnitude(a[0]) > _LARGEST_MAGNITUDE:
        raise TooLarge
    if a[1] > _SMALL_ERROR:
        if (
            _is_negative(a) and _relative_error(a) < 0
        ):  # a is uncertain, but exp(a) is below exp(a/2)
            return mp.fzero, max(mp.to_int(a[0]) // 2, EXACT // 4)
        raise Unsettled
    x = mp.mpf_exp(a[0], bits, "n")
    return x, magnitude(x) + max(a[1], -bits) + 2


def _log(a: Value, bits: int) -> Value:
    error = _relative_error(a)
    if _is_negative(a):
        raise Undefined
    x = mp.mpf_log(a[0], bits, "n")
    return x, max(error, magnitude(x) - bits) + 2


def _near_identity(function: Callable[[Value, int], Value]) -> Callable[[Value, int], Value]:
    """A function that is within x² of a small x, and that cancels as many bits as x is small."""

    def apply(a: Value, bits: int) -> Value:
        reach = max(magnitude(a[0]), a[1]) + 1
        if reach < -bits:
            return a[0], max(a[1], 2 * reach) + 1
        return function(a, bits + max(-reach, 0))

    return apply


_expm1 = _near_identity(lambda a, bits: add(_exp(a, bits), (mp.fnone, EXACT), bits))
_log1p = _near_identity(lambda a, bits: _log(add(a, (mp.fone, EXACT), bits), bits))


def _extremum(pick: Callable[..., Raw]) -> Callable[[Value, Value, int], Value]:
    return lambda a, b, bits: (pick(a[0], b[0], key=cmp_to_key(mp.mpf_cmp)), max(a[1], b[1]))


def erfc(a: Value, bits: int, tail_bits: int | None = None) -> Value:
    """A tail far below 1 gets only the bits that a sum with 1 would keep, or `tail_bits`."""
    x, reach = mp.mpf_abs(a[0]), max(magnitude(a[0]), 0)
    if reach > _LARGEST_MAGNITUDE:
        raise TooLarge
    if a[1] + reach > _SMALL_ERROR:  # exp(−x²) is uncertain, but far out it is below exp(−x²/2)
        if reach < 4 or _relative_error(a) > 0:
            raise Unsettled
        return (mp.ftwo if _is_negative(a) else mp.fzero), -(mp.to_int(x) ** 2) // 2
    square = mp.mpf_neg(mp.mpf_mul(x, x))
    # The exponent of a bound on |erfc′(x)| = 2 exp(−x²)/√π. 1.4426 is just below log₂ e.
    slope = int(mp.to_int(square) * 14426 // 10000) + 2
    if _is_negative(a) and slope < -bits:
        return mp.ftwo, -bits
    wanted = max(bits + slope, tail_bits or bits)
    if reach > _ERFC_SERIES_MAGNITUDE:
        y = _erfc_far(x, square, wanted)
    else:
        y = mp.mpf_erfc(x, wanted + 10, "n")
    upper = y, max(a[1] + min(slope, magnitude(y) + reach + 2), magnitude(y) - wanted) + 2
    return add((mp.ftwo, EXACT), (mp.mpf_neg(y), upper[1]), bits) if _is_negative(a) else upper


@_cached
def tail(a: Value, bits: int, tail_bits: int | None = None) -> Value:
    """The paper's Φ, which is the upper tail of the standard normal: erfc(x/√2)/2."""
    scaled = multiply(a, power((mp.ftwo, EXACT), Fraction(-1, 2), bits), bits)
    return multiply(erfc(scaled, bits, tail_bits), (mp.fhalf, EXACT), bits)


def _erfc_far(x: Raw, square: Raw, bits: int) -> Raw:
    """The asymptotic series, which alternates, so its error is below its last term."""
    bits += 20
    term = total = mp.fone
    k = 1
    while magnitude(term) > -bits:
        term = mp.mpf_div(mp.mpf_mul_int(term, k, bits), mp.mpf_shift(square, 1), bits)
        total, k = mp.mpf_add(total, term, bits), k + 2
    scale = mp.mpf_mul(x, mp.mpf_sqrt(mp.mpf_pi(bits), bits), bits)
    result: Raw = mp.mpf_div(mp.mpf_mul(mp.mpf_exp(square, bits), total, bits), scale, bits)
    return result


def _with_bounded_slope(function: Callable[[Raw, int], Raw]) -> Callable[[Value, int], Value]:
    """A function whose slope is under 2 everywhere."""

    def apply(a: Value, bits: int) -> Value:
        if magnitude(a[0]) > _LARGEST_MAGNITUDE:
            raise TooLarge
        x = function(a[0], bits + 10)
        return x, max(a[1], magnitude(x) - bits) + 2

    return apply


def number(x: Fraction, bits: int) -> Value:
    raw = mp.from_rational(x.numerator, x.denominator, bits, "n")
    dyadic = x.denominator & (x.denominator - 1) == 0 and x.numerator.bit_length() <= bits
    return raw, EXACT if dyadic else magnitude(raw) - bits


FUNCTIONS: dict[str, Callable[..., Value]] = {
    "exp": _exp,
    "log": _log,
    "expm1": _expm1,
    "log1p": _log1p,
    "erfc": erfc,
    "Phi": tail,
    "Min": _extremum(min),
    "Max": _extremum(max),
    "off_whole": _with_bounded_slope(lambda x, bits: mp.mpf_abs(mp.mpf_sub(x, mp.mpf_nint(x)))),
    "erf": _with_bounded_slope(mp.mpf_erf),
    "sin": _with_bounded_slope(mp.mpf_sin),
    "cos": _with_bounded_slope(mp.mpf_cos),
    "tanh": _with_bounded_slope(mp.mpf_tanh),
    "Abs": lambda a, bits: (mp.mpf_abs(a[0]), a[1]),
}
