"""The checks that `RealSystem` and `Network` make on their arguments."""

from numbers import Integral

from ..._messages import InputError, Progress, Refusal, brief
from .._inputs import LARGEST, floats, single
from ._records import Fault, Layout

# Far above any budget, and small enough that a simulation can square the stock.
_LARGEST_POINT = 1e100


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
    return single(name, value, or_zero=True) + 0.0


def reorder_point(name: str, value: object) -> int:
    return whole(name, value, -_LARGEST_POINT, _LARGEST_POINT)


def warehouse_point(layout: Layout, value: object) -> int:
    r_w, step = reorder_point("r_w", value), layout.step
    if rest := r_w % step:
        alike = all(group.Q_R == step for group in layout.groups)
        unit = f"Q_R = {step}" if alike else f"{step}, the greatest common divisor of Q_R and Q_w,"
        raise InputError(
            f"r_w must be a multiple of {unit} in the real system, "
            f"such as {r_w - rest} or {r_w - rest + step}, not {r_w}"
        )
    if layout.groups[0].review and r_w < -step:
        raise Refusal(Fault.REVIEW_HELD_BACK(least=-step))
    return r_w


def run(
    demands: object, seed: object, progress: Progress | None
) -> tuple[int, int, Progress | None]:
    """The arguments of a simulation."""
    if progress is not None and not callable(progress):
        raise InputError(f"progress must be a function of (done, total), not {brief(progress)}")
    return whole("demands", demands), whole("seed", seed, 0, 1e40), progress
