"""Where a curve of any model crosses a level: a target, the policy line, and the band's middle."""

from collections.abc import Callable

import numpy as np

from .._inputs import Floats
from ._lines import TINY, Lines, Rows, roots, sinh_grid
from ._peaks import optima

_DOUBLINGS = 30  # of the step between budgets, which starts near a deviation of demand
_UNDERFLOWS = 40  # deviations, past which a normal tail is no double
_POINTS_TOGETHER = 1 << 18


def least_budgets(lines: Lines, target: Floats) -> Floats:
    """The budget at which the best F_R reaches each target, taking it to rise with the budget.

    It is NaN if the budgets tried all reach the target, or if none does.
    """
    goal = np.log(target) - np.log1p(-target)

    def surplus(rows: Rows, budget: Floats) -> Floats:
        """Positive just where the reported F_R is enough; the height is rounded apart."""
        best = optima(lines.of(rows), budget)
        size = np.nan_to_num(np.abs(best.height - goal[rows]), nan=-np.log(TINY)) + TINY
        return np.asarray(np.where(best.fill_rate >= target[rows], size, -size))

    rows = np.arange(len(target))
    near = -(lines.Q_w + lines.N * lines.Q_R) / 2  # the paper's S_c
    is_enough = surplus(rows, near) > 0
    scale = (
        lines.N * (np.sqrt(lines.lam * lines.L_R) + lines.Q_R / 2) + lines.Q_w / 2 + lines.spread
    )
    step, far = np.where(is_enough, -scale, scale), near.copy()
    for doublings in range(_DOUBLINGS):
        near[rows] = far[rows]
        far[rows] += step[rows] * 2**doublings
        if not len(rows := rows[(surplus(rows, far[rows]) > 0) == is_enough[rows]]):
            break
    budget = np.full(len(target), np.nan)
    rows = np.setdiff1d(np.arange(len(target)), rows)
    low, high = np.minimum(near, far)[rows], np.maximum(near, far)[rows]
    budget[rows] = roots(lambda some, x: surplus(rows[some], x), low, high).high
    return budget


def _last_crossings(
    lines: Lines, grid: Callable[[Rows], Floats], f: Callable[[Rows, Floats], Floats]
) -> Floats:
    """For each system, the highest x at which f changes sign on its grid, or NaN.

    Both functions take some systems' numbers, and `f` a row of x for each. A 0 or NaN has no sign.
    """

    def for_some(rows: Rows) -> Floats:
        x = grid(rows)
        sign, each = np.nan_to_num(np.sign(f(rows, x))), np.arange(len(rows))
        last_signed = np.maximum.accumulate(np.where(sign != 0, np.arange(x.shape[1]), 0), axis=1)
        crosses = sign[:, 1:] * np.take_along_axis(sign, last_signed[:, :-1], axis=1) < 0
        after = x.shape[1] - 1 - crosses[:, ::-1].argmax(axis=1)
        low, high = x[each, last_signed[each, after - 1]], x[each, after]
        found, met = np.full(len(rows), np.nan), np.flatnonzero(crosses.any(axis=1))
        found[met] = roots(
            lambda some, x: np.nan_to_num(f(rows[met[some]], x[:, None])[:, 0]), low[met], high[met]
        ).x
        return np.where(np.isnan(f(rows, found[:, None])[:, 0]), np.nan, found)

    count = len(lines.N)
    pieces = np.array_split(np.arange(count), 1 + count * lines.cells // _POINTS_TOGETHER)
    with np.errstate(all="ignore"):
        return np.concatenate([for_some(rows) for rows in pieces])


def policy_line(lines: Lines, S_w: Floats) -> Floats:
    """The highest NS_R at which F_R's slope along the budget line changes sign, or NaN."""

    def grid(rows: Rows) -> Floats:
        """S_R, around where a retailer's window is centred on its demand, backlog included."""
        s = lines.of(rows)
        backlog = np.maximum(-S_w[rows] - s.Q_w / 2, 0) / s.N
        width = np.sqrt(s.lam * s.L_R + backlog) + s.Q_R / 2
        reach = _UNDERFLOWS * (width + (s.spread + s.Q_w) / s.N)
        centre = backlog - s.Q_R / 2
        return sinh_grid(centre - reach, centre + reach, centre, width, s.cells)

    def slope(rows: Rows, S_R: Floats) -> Floats:
        at = lines.of(rows).profile(S_w[rows, None], S_R)
        return np.where(np.isnan(at.height), np.nan, at.slope)

    return lines.N * _last_crossings(lines, grid, slope)


def midbands(lines: Lines, budget: Floats) -> Floats:
    """The highest S_w at which a budget line meets the band's middle, or NaN.

    The kernel gives the band.
    """

    def above(rows: Rows, S_w: Floats) -> Floats:
        lower, upper = lines.of(rows).outputs(S_w, np.zeros((1, 1)))
        return np.asarray(budget[rows, None] - S_w - (lower + upper) / 2)

    return _last_crossings(lines, lambda rows: lines.of(rows).grid(budget[rows]), above)
