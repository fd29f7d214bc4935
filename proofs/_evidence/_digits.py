"""Numbers in a witness and its evidence, written with no digit that is not certain."""

from fractions import Fraction

from flint import arb

_LONGEST = 40  # digits, before zeros give way to an exponent


def decimal(x: Fraction) -> int | str:
    """A number with a finite decimal expansion, exactly: an integer, or else text."""
    if x.denominator == 1 and abs(x) < 2**53:
        return x.numerator
    places = next(k for k in range(x.denominator.bit_length() + 1) if 10**k % x.denominator == 0)
    digits = str(abs(x.numerator) * 10**places // x.denominator).rjust(places + 1, "0")
    sign, significant = "-" if x < 0 else "", digits.strip("0")
    if len(significant) < _LONGEST < len(digits):
        trailing_zeros = len(digits) - len(digits.rstrip("0"))
        return f"{sign}{significant}e{trailing_zeros - places}"
    return f"{sign}{digits[:-places]}.{digits[-places:]}" if places else f"{sign}{digits}"


def shown(x: arb, digits: int = 6) -> str:
    """The digits that a ball makes certain. A very wide ball is given with its radius."""
    return str(x.str(digits, radius=False)) if x.rel_accuracy_bits() > 4 else str(x.str(digits))
