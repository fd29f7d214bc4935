"""What a model promises a network."""

from collections.abc import Sequence
from math import nan
from types import ModuleType

from ..._messages import InputError
from ...symbolic._names import MODELS
from .._generated import delay, fill_rate
from .._inputs import SMALLEST
from .._system import System
from ._records import Group, Layout


def _at(kernel: ModuleType, layout: Layout, group: Group, r_w: int, r_R: int, model: str) -> float:
    """The paper's T_w depends on the retailers only through their total demand. So each is treated
    as one of N like itself, where N, which need not be whole, gives that total. That is not known
    of another model, which gives NaN for unlike retailers, as it does outside its conditions. A
    lead time of 0 is a limit.
    """
    lam, L_R, L_w = group.customers.lam, max(group.L_R, SMALLEST), max(layout.L_w, SMALLEST)
    N = group.count if len(layout.groups) == 1 else layout.lam / lam
    stocks = r_w - N * lam * L_w, r_R - lam * L_R
    system = N, lam, L_R, L_w, group.Q_R, layout.Q_w
    if model in MODELS:
        return float(kernel.point(*map(float, (*stocks, *system, model == "printed"))))
    try:
        return (
            float(System(*system, model)._run(kernel, *stocks)) if len(layout.groups) == 1 else nan
        )
    except InputError:
        return nan


def promise(
    layout: Layout, r_w: int, r_R: Sequence[int], model: str = "printed"
) -> tuple[float, ...]:
    """F_R for each group."""
    each = zip(layout.groups, r_R, strict=True)
    return tuple(_at(fill_rate, layout, group, r_w, r, model) for group, r in each)


def promised_delay(layout: Layout, r_w: int, model: str) -> float:
    return _at(delay, layout, layout.groups[0], r_w, 0, model)
