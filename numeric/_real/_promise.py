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


def _model_value(
    kernel: ModuleType, layout: Layout, group: Group, r_w: int, r_R: int, model: str
) -> float:
    """A kernel's value for one group, or NaN where the model does not apply.

    The paper's T_w depends on the retailers only through their total demand. So a retailer is
    treated as one of N like itself, where N gives that total and need not be whole. A user's model
    may lack that property, so it is applied only to identical retailers. A lead time of 0 is taken
    as a limit.
    """
    lam, L_R, L_w = group.customers.lam, max(group.L_R, SMALLEST), max(layout.L_w, SMALLEST)
    N = group.count if len(layout.groups) == 1 else layout.lam / lam
    stocks = r_w - N * lam * L_w, r_R - lam * L_R
    system = N, lam, L_R, L_w, group.Q_R, layout.Q_w
    if model in MODELS:
        return float(kernel.point(*map(float, (*stocks, *system, model == "printed"))))
    if len(layout.groups) > 1:
        return nan
    try:
        return float(System(*system, model)._run(kernel, *stocks))
    except InputError:  # the policy is outside the model's conditions
        return nan


def promise(
    layout: Layout, r_w: int, r_R: Sequence[int], model: str = "printed"
) -> tuple[float, ...]:
    """The fill rate F_R that a model promises each group."""
    each = zip(layout.groups, r_R, strict=True)
    return tuple(_model_value(fill_rate, layout, group, r_w, r, model) for group, r in each)


def promised_delay(layout: Layout, r_w: int, model: str) -> float:
    """The delay T_w that a model promises the first group."""
    return _model_value(delay, layout, layout.groups[0], r_w, 0, model)
