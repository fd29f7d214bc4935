"""A model along budget lines: where to sample it, and its value and slope there."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from types import ModuleType
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._inputs import Floats
from .._runtime import BLOCK, evaluate

Rows = NDArray[np.intp]  # the indices of some systems

# Four times the accuracy contract's 16 roundoffs, for a difference of values or of slopes.
ROUNDING = 64 * 2.0**-53
TINY = 1e-290  # below this, a product or a difference may have lost digits to underflow
_DEVIATIONS = 8  # a normal tail is under 1e-15 from here on
_FAR = 1e3  # the search ends this many times as far out as any stage can still matter
_CELLS_PER_FAR_CELL = 8  # one cell in so many is spent on that far stretch


class Profile(NamedTuple):
    """F_R at some policies."""

    fill_rate: Floats
    shortfall: Floats
    # log(F_R / (1 − F_R)), continued so that it rises with F_R outside 0 to 1 as well. It orders
    # policies even where F_R rounds to 0 or 1, and is NaN where the model has no value.
    log_odds: Floats
    slope: Floats  # of the log odds along the budget line, or 0 if that is within rounding
    error: Floats  # a bound on the rounding of the log odds, if F_R and 1 − F_R are both accurate
    loose_error: Floats  # the same, if only the larger of them is accurate


@dataclass(frozen=True)
class Lines:
    """The budget lines of some systems in one model. Each parameter is a flat array.

    `kernel` takes `constants` after the eight inputs. `cells` is how finely a line is first cut.
    """

    N: Floats
    lam: Floats
    L_R: Floats
    L_w: Floats
    Q_R: Floats
    Q_w: Floats
    kernel: ModuleType
    constants: tuple[float, ...]
    cells: int

    def of(self, rows: Rows | slice) -> "Lines":
        """Only these systems."""
        arrays = {name: x[rows] for name, x in vars(self).items() if isinstance(x, np.ndarray)}
        return replace(self, **arrays)  # type: ignore[arg-type]

    @property
    def mu_w(self) -> Floats:
        return self.L_w * self.N * self.lam

    @property
    def boundary(self) -> Floats:
        """The S_w at which r_w = −Q_w."""
        return -self.mu_w - self.Q_w

    @property
    def orders_sd(self) -> Floats:
        """Roughly the standard deviation of the retailers' orders during L_w, given their lots."""
        return np.sqrt(self.mu_w + (self.N - 1) * self.Q_R**2 / 6)

    def outputs(self, S_w: Floats, S_R: Floats) -> Floats:
        """The kernel's outputs, along the first axis, at a row of stocks for each system."""
        shape = np.broadcast_shapes(S_w.shape, S_R.shape)
        if 0 < shape[0] * shape[1] < BLOCK:
            # Pad to a whole block, so that only the kernel's loop needs to be compiled.
            wide = (np.tile(np.broadcast_to(x, shape), BLOCK) for x in (S_w, S_R))
            return self.outputs(*wide)[..., : shape[1]]
        stocks = (np.broadcast_to(x, shape).ravel() for x in (S_w, S_R))
        system = self.N, self.lam, self.L_R, self.L_w, self.Q_R, self.Q_w
        inputs = *stocks, *(x.repeat(shape[1]) for x in system), *map(np.array, self.constants)
        return evaluate(self.kernel, inputs).reshape(len(self.kernel.OUTPUTS), *shape)

    def profile(self, S_w: Floats, S_R: Floats) -> Profile:
        """The profile, if the kernel gives F_R, 1 − F_R, and F_R's partials by S_w and by S_R."""
        fill, short, by_S_w, by_S_R = self.outputs(S_w, S_R)
        served, missed = np.maximum(fill, TINY), np.maximum(short, TINY)
        log_odds = np.log(served / missed) + np.minimum(fill, 0) - np.minimum(short, 0)
        log_odds[~np.isfinite(log_odds)] = np.nan
        # The derivative of the log odds by F_R.
        rate = np.where(fill > TINY, 1 / served, 1) + np.where(short > TINY, 1 / missed, 1)
        condition = np.nan_to_num((np.abs(S_w * by_S_w) + np.abs(S_R * by_S_R)) * rate, posinf=0)
        error = ROUNDING * (1 + np.abs(log_odds) + condition)
        # Along the budget line, one more unit at the warehouse takes 1/N from each retailer.
        by_NS_R = by_S_R / self.N[:, None]
        net = by_S_w - by_NS_R
        is_clear = np.abs(net) > ROUNDING * (np.abs(by_S_w) + np.abs(by_NS_R)) + TINY
        slope = np.where(is_clear, net * rate, 0)
        return Profile(fill, short, log_odds, slope, error, error + ROUNDING * rate)

    def along(self, budget: Floats, S_w: Floats) -> Profile:
        """The profile at a row of S_w on each system's budget line."""
        return self.profile(S_w, (budget[:, None] - S_w) / self.N[:, None])

    def grid(self, budget: Floats) -> Floats:
        """A rising row of S_w for each budget line, from r_w = −Q_w on.

        The points are closest where the warehouse runs out, between S_w = −Q_w and 0, and thin out
        geometrically. They include each S_w at which a stage's formula is likely to bend or branch.
        """
        first = self.boundary
        zero_r_R = budget + self.N * self.lam * self.L_R
        never_stocked = zero_r_R + self.N * self.Q_R  # where r_R = −Q_R
        last = np.maximum(never_stocked, 0) + _DEVIATIONS * self.orders_sd
        far_cells = self.cells // _CELLS_PER_FAR_CELL
        near = sinh_grid(
            first, last, -self.Q_w / 2, self.Q_w / 2 + self.orders_sd, self.cells - far_cells
        )
        far = first[:, None] + np.outer(last - first, np.geomspace(1, _FAR, far_cells + 1)[1:])
        bends = np.column_stack([-self.mu_w, -self.Q_w, 0 * first, budget, zero_r_R, never_stocked])
        return np.sort(np.hstack([near, far, np.maximum(bends, first[:, None])]))


def sinh_grid(low: Floats, high: Floats, centre: Floats, width: Floats, cells: int) -> Floats:
    """Rows from `low` to `high`: even within `width` of `centre`, and geometric beyond."""
    first, last = (np.arcsinh((end - centre) / width)[:, None] for end in (low, high))
    steps = np.sinh(first + (last - first) * np.linspace(0, 1, cells + 1))
    points = np.clip(centre[:, None] + width[:, None] * steps, low[:, None], high[:, None])
    points[:, 0] = low
    return np.asarray(points)


class Roots(NamedTuple):
    """`low` and `high` still bracket each root `x`. `jump` is how much f changes between them."""

    x: Floats
    low: Floats
    high: Floats
    jump: Floats


def roots(f: Callable[[Rows, Floats], Floats], low: Floats, high: Floats) -> Roots:
    """Where `f(rows, x)` changes sign, between each pair of ends, to rounding."""
    from scipy.optimize.elementwise import find_root  # slow to import

    def between(share: Floats, rows: Rows | slice = slice(None)) -> Floats:
        return low[rows] * (1 - share) + high[rows] * share

    found = find_root(
        lambda share, rows: f(rows.astype(np.intp), between(share, rows.astype(np.intp))),
        (0.0, 1.0),
        args=(np.arange(len(low)),),
        tolerances={"xatol": 2.0**-52, "fatol": 0},
    )
    jump = np.where(found.f_x == 0, 0, np.abs(found.f_bracket[1] - found.f_bracket[0]))
    return Roots(between(found.x), between(found.bracket[0]), between(found.bracket[1]), jump)
