"""Where a curve of any model crosses a level: a target, the policy line, and the band's middle."""

from collections.abc import Callable

import numpy as np

from .._inputs import Floats
from ._lines import TINY, Lines, Rows, roots, sinh_grid
from ._peaks import optima

_DOUBLINGS = 30  # of the step between budgets, which starts near a deviation of demand
_DEVIATIONS_TO_UNDERFLOW = 40  # past so many, a normal tail is below the least double
_POINTS_PER_BATCH = 1 << 18  # limits the memory that a grid takes


def least_budgets(lines: Lines, target: Floats) -> Floats:
    """The budget at which the best F_R reaches each target, taking it to rise with the budget.

    It is NaN if the budgets tried all reach the target, or if none does.
    """
    target_log_odds = np.log(target) - np.log1p(-target)

    def surplus(rows: Rows, budget: Floats) -> Floats:
        """The log odds' distance from the target, positive just where the reported F_R reaches it.

        The sign comes from F_R itself, because the log odds are rounded apart from it.
        """
        best = optima(lines.of(rows), budget)
        distance = np.abs(best.log_odds - target_log_odds[rows])
        size = np.nan_to_num(distance, nan=-np.log(TINY)) + TINY
        return np.asarray(np.where(best.fill_rate >= target[rows], size, -size))

    rows, low, high = _budget_brackets(lines, surplus)
    budget = np.full(len(target), np.nan)
    budget[rows] = roots(lambda some, x: surplus(rows[some], x), low, high).high
    return budget


def _budget_brackets(
    lines: Lines, surplus: Callable[[Rows, Floats], Floats]
) -> tuple[Rows, Floats, Floats]:
    """Step away from S_c until `surplus` changes sign: the systems where it does, and the ends."""
    every = np.arange(len(lines.N))
    near = -(lines.Q_w + lines.N * lines.Q_R) / 2  # the paper's S_c
    is_enough = surplus(every, near) > 0
    retailers = lines.N * (np.sqrt(lines.lam * lines.L_R) + lines.Q_R / 2)
    scale = retailers + lines.Q_w / 2 + lines.orders_sd
    step = np.where(is_enough, -scale, scale)
    far, pending = near.copy(), every
    for doublings in range(_DOUBLINGS):
        near[pending] = far[pending]
        far[pending] += step[pending] * 2**doublings
        pending = pending[(surplus(pending, far[pending]) > 0) == is_enough[pending]]
        if not len(pending):
            break
    rows = np.setdiff1d(every, pending)
    return rows, np.minimum(near, far)[rows], np.maximum(near, far)[rows]


def _last_sign_changes(x: Floats, values: Floats) -> tuple[Rows, Floats, Floats]:
    """The rows in which the values change sign, and the x on each side of the last change.

    A 0 or a NaN has no sign, and is passed over.
    """
    sign = np.nan_to_num(np.sign(values))
    columns = np.arange(x.shape[1])
    last_signed = np.maximum.accumulate(np.where(sign != 0, columns, 0), axis=1)
    changes = sign[:, 1:] * np.take_along_axis(sign, last_signed[:, :-1], axis=1) < 0
    rows = np.flatnonzero(changes.any(axis=1))
    after = columns[-1] - changes[rows, ::-1].argmax(axis=1)
    before = last_signed[rows, after - 1]
    return rows, x[rows, before], x[rows, after]


def _last_crossings(
    lines: Lines, grid: Callable[[Rows], Floats], f: Callable[[Rows, Floats], Floats]
) -> Floats:
    """For each system, the highest x at which f changes sign on its grid, or NaN.

    Both functions take the indices of some systems, and `f` also takes a row of x for each.
    """

    def f_at_one(rows: Rows, x: Floats) -> Floats:
        return f(rows, x[:, None])[:, 0]

    def for_batch(rows: Rows) -> Floats:
        x = grid(rows)
        crossing, low, high = _last_sign_changes(x, f(rows, x))
        found = np.full(len(rows), np.nan)
        found[crossing] = roots(
            lambda some, x: np.nan_to_num(f_at_one(rows[crossing[some]], x)), low, high
        ).x
        return np.where(np.isnan(f_at_one(rows, found)), np.nan, found)

    count = len(lines.N)
    batches = np.array_split(np.arange(count), 1 + count * lines.cells // _POINTS_PER_BATCH)
    with np.errstate(all="ignore"):
        return np.concatenate([for_batch(rows) for rows in batches])


def policy_line(lines: Lines, S_w: Floats) -> Floats:
    """The highest NS_R at which F_R's slope along the budget line changes sign, or NaN."""

    def grid(rows: Rows) -> Floats:
        """S_R, around where a retailer's window is centred on its demand, backlog included."""
        s = lines.of(rows)
        backlog = np.maximum(-S_w[rows] - s.Q_w / 2, 0) / s.N
        width = np.sqrt(s.lam * s.L_R + backlog) + s.Q_R / 2
        reach = _DEVIATIONS_TO_UNDERFLOW * (width + (s.orders_sd + s.Q_w) / s.N)
        centre = backlog - s.Q_R / 2
        return sinh_grid(centre - reach, centre + reach, centre, width, s.cells)

    def slope(rows: Rows, S_R: Floats) -> Floats:
        at = lines.of(rows).profile(S_w[rows, None], S_R)
        return np.where(np.isnan(at.log_odds), np.nan, at.slope)

    return lines.N * _last_crossings(lines, grid, slope)


def midbands(lines: Lines, budget: Floats) -> Floats:
    """The highest S_w at which a budget line meets the band's middle, or NaN.

    The kernel of `lines` must be the one for the band.
    """

    def above(rows: Rows, S_w: Floats) -> Floats:
        lower, upper = lines.of(rows).outputs(S_w, np.zeros((1, 1)))
        return np.asarray(budget[rows, None] - S_w - (lower + upper) / 2)

    return _last_crossings(lines, lambda rows: lines.of(rows).grid(budget[rows]), above)
