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
    if len(digits) > _LONGEST and len(short := digits.strip("0")) < _LONGEST:
        exponent = len(digits) - len(digits.rstrip("0")) - places
        return f"{'-' if x < 0 else ''}{short}e{exponent}"
    whole, fraction = digits[: len(digits) - places], digits[len(digits) - places :]
    return ("-" if x < 0 else "") + whole + (f".{fraction}" if places else "")


def shown(x: arb, digits: int = 6) -> str:
    """Only digits that the ball makes certain."""
    return str(x.str(digits, radius=False)) if x.rel_accuracy_bits() > 4 else str(x.str(digits))
