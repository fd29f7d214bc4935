"""What each numeric argument may be, and the one-line refusal when it is something else."""

from collections.abc import Callable
from decimal import Decimal
from numbers import Integral, Real

import numpy as np
from numpy.typing import NDArray

from ..._messages import InputError, brief
from ...symbolic._names import PARAMETERS

Floats = NDArray[np.float64]
# A test of each value, and the words that complete "it must be ...".
_Rule = tuple[Callable[[Floats], NDArray[np.bool_]], str]

# Between these limits no product of parameters in the formulas overflows or underflows.
SMALLEST, LARGEST = 1e-12, 1e12
SHIPMENTS = ("whole", "partial")

_POSITIVE: _Rule = (
    lambda x: (x >= SMALLEST) & (x <= LARGEST),
    "a positive number, from 1e-12 to 1e12",
)
_DEVIATION: _Rule = (lambda x: (x >= 0) & (x <= LARGEST), "a standard deviation, from 0 to 1e12")
RULES: dict[str, _Rule] = {
    "N": (
        lambda x: (x >= 1) & (x <= LARGEST) & (x == np.floor(x)),
        "a whole number of retailers, from 1 to 1e12",
    ),
    **dict.fromkeys(("lam", "L_R", "L_w", "Q_R", "Q_w"), _POSITIVE),
    **dict.fromkeys(("sd", "L_R_sd", "L_w_sd"), _DEVIATION),
    "review": (lambda x: (x >= 0) & (x <= LARGEST), "a time between reviews, from 0 to 1e12"),
    **dict.fromkeys(("r_w", "r_R"), (lambda x: np.abs(x) <= 1e15, "a number of units")),
    "cost": _POSITIVE,
    "investment": (lambda x: (x >= 0) & (x <= 1e30), "an amount from 0 to 1e30"),
    "floor": (lambda x: (x >= 0) & (x < 1), "a fill rate from 0 to below 1, such as 0.8"),
    "budget": (lambda x: np.abs(x) <= 1e30, "a finite number, at most 1e30 in size"),
    "target": (
        lambda x: (x > 0) & (x < 1),
        "a fill rate strictly between 0 and 1, such as 0.95",
    ),
}


def _holds_real_numbers(array: NDArray[np.generic]) -> bool:
    if array.dtype.kind == "O":  # Python objects, such as fractions and very large integers
        return all(isinstance(x, Real | Decimal) for x in array.flat)
    return array.dtype.kind in "fiu"  # floats, and signed or unsigned integers


def floats(name: str, value: object) -> Floats:
    """`value` as an array of doubles, without a copy if it is one. Text is never converted."""
    try:
        array = (
            np.ma.filled(value.astype(float), np.nan) if np.ma.isMA(value) else np.asarray(value)
        )
        if _holds_real_numbers(array):
            return np.require(array, np.float64, ["ALIGNED", "ENSUREARRAY"])
    except (ValueError, TypeError, OverflowError):
        pass
    raise InputError(f"{name} must be a real number or an array of them, not {brief(value)}")


def rule(name: str, or_zero: bool = False) -> _Rule:
    """Which values `name` may have, as a test and in words."""
    if not or_zero:
        return RULES[name]
    allows, allowed = RULES[name]
    return lambda x: allows(x) | (x == 0), f"{allowed}, or 0"


def checked(name: str, value: object, or_zero: bool = False, label: str = "") -> Floats:
    """`value` as an array of doubles, every one of which obeys the rule for `name`."""
    array = floats(label or name, value)
    allows, allowed = rule(name, or_zero)
    good = allows(array)
    if not good.all():
        first = int(np.argmin(good))
        where = f" (at position {first})" if array.ndim else ""
        raise InputError(f"{label or name} must be {allowed}, not {array.flat[first]:.15g}{where}")
    return array


def input_values(name: str, value: object) -> Floats:
    """A system's six parameters have rules. Any other input of a formula may be any number."""
    return checked(name, value) if name in PARAMETERS else floats(name, value)


def single(name: str, value: object, or_zero: bool = False, label: str = "") -> float:
    """One number that obeys the rule for `name`. A message calls it `label`, if that is given."""
    array = checked(name, value, or_zero, label)
    if array.ndim:
        raise InputError(f"{label or name} must be a single number here, not an array")
    return float(array)


def whole(name: str, value: object, least: int, most: int) -> int:
    """A count or a seed: one integer from `least` to `most`."""
    if not isinstance(value, Integral) or not least <= int(value) <= most:
        raise InputError(
            f"{name} must be a whole number from {least} to {most:,}, not {brief(value)}"
        )
    return int(value)


def goal(budget: object, target: object) -> tuple[str, object]:
    """The name and the value of whichever was given, since an optimum needs exactly one."""
    if (budget is None) == (target is None):
        raise InputError("give either a budget or a target, such as budget=0 or target=0.95")
    return ("budget", budget) if target is None else ("target", target)
