"""`reference`: one value for a user, from exact inputs."""

import math
import warnings
from decimal import Decimal
from fractions import Fraction
from numbers import Integral, Real
from typing import SupportsFloat

import mpmath
from mpmath import libmp
from sympy import Expr

from ..._messages import InputError, brief, one_of
from ...symbolic._language import exact_decimal, keywords_of
from ...symbolic._modelling import Model, bind
from ...symbolic._names import INPUTS, PARAMETERS
from .._inputs import single
from ._error_bounds import NoFormula, TooLarge, Undefined, Unsettled
from ._truth import MAX_BITS, truth

MAX_DIGITS = 1000
_GUARD_BITS = 4
_FLOOR = -6644  # 2 to this power is 1e-2000


def exact(name: str, value: object) -> Fraction:
    """An input as a rational: a float is the double that it is, text the decimal it spells."""
    if isinstance(value, str | Decimal):
        number = exact_decimal(str(value))
    elif isinstance(value, Integral | Fraction) and not isinstance(value, bool):
        number = Fraction(int(value.numerator), int(value.denominator))
    elif isinstance(value, mpmath.mpf) and mpmath.isfinite(value):
        number = Fraction(*map(int, libmp.to_rational(value._mpf_)))  # with gmpy2 they are mpz
    elif isinstance(value, Real) and not isinstance(value, bool) and math.isfinite(value):
        number = Fraction(float(value))
    else:
        raise InputError(
            f"{name} must be one finite number, or a decimal as text, not {brief(value)}"
        )
    if name in PARAMETERS:
        single(name, number)
    return number


def reference(
    expr: Expr | str,
    *,
    model: Model | str | None = None,
    digits: int = 30,
    **inputs: SupportsFloat | str,
) -> mpmath.mpf:
    """A quantity, an expression or a derivative at one point, to any number of correct digits.

    It evaluates the model's formulas as they are written, in mpmath, and raises the precision until
    a bound on its own error settles the digits. It shares no arithmetic with the kernels.

    Parameters
    ----------
    expr : str or sympy.Expr
        A quantity such as "F_R", an expression such as "diff(F_R, S_w)", or a result of `derive`.
    model : Model or str, optional
        A `Model` or a shipped name. By default that of `expr`, or else "printed".
    digits : int, default 30
        How many significant decimal digits must be correct, from 1 to 1000.
    **inputs : int, float, str, Fraction, Decimal or mpmath.mpf
        One finite number for each input that `expr` depends on: the safety stocks `S_w` and `S_R`,
        and the six parameters of `System`, in its units and ranges. A model's own parameters keep
        their defaults unless they are given. A float is read as the double that it is, and text as
        an exact decimal, so 0.1 and "0.1" differ.

    Returns
    -------
    mpmath.mpf
        The value; `mpmath.nstr` prints all its digits. A value under 1e-2000 that the formula
        reaches only by cancellation is returned as 0.

    Raises
    ------
    InputError
        If `expr` cannot be read; `digits` is out of range; an input is missing, unknown or out of
        range; or the expression has no real value at the point, or none that can be worked out.

    Examples
    --------
    Here F_R rounds to 1 in doubles, so 1 − F_R would have no correct digit.

    >>> import mpmath
    >>> from fillrate import reference
    >>> system = dict(N=2, lam=100, L_R="0.1", L_w="0.1", Q_R=5, Q_w=20)
    >>> value = reference("1 - F_R", S_w=-20, S_R=40, **system)
    >>> mpmath.nstr(value, 20)
    '1.2857910611048860657e-20'
    """
    if not isinstance(digits, Integral) or not 1 <= digits <= MAX_DIGITS:
        raise InputError(
            f"digits must be a whole number from 1 to {MAX_DIGITS}, not {brief(digits)}"
        )
    given = bind(expr, model)
    value, optional = given.conditional, given.model.parameters
    point = {one_of("input", x, (*INPUTS, *optional)): exact(x, y) for x, y in inputs.items()}
    if missing := [name for name in keywords_of(value) if name not in point | optional]:
        raise InputError(f"the reference needs {', '.join(missing)} as keywords")
    for note in given.notes:
        warnings.warn(note, stacklevel=2)
    bits = libmp.dps_to_prec(digits) + _GUARD_BITS
    try:
        raw = truth(value, given.model.name).value(point, bits, _FLOOR)
    except (Undefined, NoFormula) as why:
        raise InputError(str(why) or "the expression has no real value at this point") from None
    except TooLarge:
        raise InputError(
            "the expression could not be worked out: a part of it is too large"
        ) from None
    except Unsettled:
        raise InputError(
            f"the expression could not be worked out here: {MAX_BITS} bits do not settle it. A "
            "part that is compared with 0, or divided by, may be exactly 0"
        ) from None
    return mpmath.mp.make_mpf(libmp.mpf_pos(raw, bits, "n"))
