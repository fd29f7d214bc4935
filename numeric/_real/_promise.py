"""The paper's model, applied to a network."""

from collections.abc import Sequence

import numpy as np

from .._generated import fill_rate
from .._inputs import SMALLEST
from .._runtime import evaluate
from ._layout import Layout


def promise(
    layout: Layout, r_w: float, r_R: Sequence[float], model: str = "printed"
) -> tuple[float, ...]:
    """F_R for each group.

    T_w depends on the retailers only through their total demand. So each is treated as one of N
    like itself, where N, which need not be whole, gives that total. A lead time of 0 is a limit.
    """
    rows = [(group.customers.lam, max(group.L_R, SMALLEST), group.Q_R) for group in layout.groups]
    lam, L_R, Q_R = np.array(rows, float).T
    L_w = max(layout.L_w, SMALLEST)
    stocks = r_w - layout.lam * L_w, np.array(r_R, float) - lam * L_R
    system = layout.lam / lam, lam, L_R, L_w, Q_R, layout.Q_w, model == "printed"
    return tuple(evaluate(fill_rate, [np.array(x, float) for x in (*stocks, *system)])[0].tolist())
