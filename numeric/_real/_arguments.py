"""The checks that `RealSystem` and `Network` make on their arguments."""

from numbers import Integral

from ..._messages import InputError, Progress, brief
from .._inputs import LARGEST, floats, single

# Far above any budget, and small enough that a simulation can square the stock.
_LARGEST_POINT = 1e100
_LARGEST_SEED = 1e40


def whole(name: str, value: object, low: float = 1, high: float = LARGEST) -> int:
    """One whole number in a range. An integer keeps all its digits."""
    if type(value) is int and low <= value <= high:
        return value
    refusal = f"{name} must be a single whole number, from {low:g} to {high:g}"
    try:
        array = floats(name, value)
    except InputError:
        huge = isinstance(value, int) and not isinstance(value, bool)
        raise InputError(refusal if huge else f"{refusal}, not {brief(value)}") from None
    if array.ndim or not (low <= array <= high and float(array).is_integer()):
        raise InputError(f"{refusal}, not {brief(value)}")
    return int(value) if isinstance(value, Integral) else int(array)


def lead_time(name: str, value: object) -> float:
    return single(name, value, or_zero=True) + 0.0  # the sum turns −0.0 into 0.0


def reorder_point(name: str, value: object) -> int:
    return whole(name, value, -_LARGEST_POINT, _LARGEST_POINT)


def simulation(
    demands: object, seed: object, progress: Progress | None
) -> tuple[int, int, Progress | None]:
    """The checked arguments of a simulation."""
    if progress is not None and not callable(progress):
        raise InputError(f"progress must be a function of (done, total), not {brief(progress)}")
    return whole("demands", demands), whole("seed", seed, 0, _LARGEST_SEED), progress
