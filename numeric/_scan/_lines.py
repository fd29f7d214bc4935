"""A model along budget lines: where to sample it, and its height and slope there."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from types import ModuleType
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._inputs import Floats
from .._runtime import BLOCK, evaluate

Rows = NDArray[np.intp]  # the numbers of some systems

# Four times the accuracy contract's 16 roundoffs, for a difference of values or of slopes.
ROUNDING = 64 * 2.0**-53
TINY = 1e-290  # below this, a product or a difference may have lost digits to underflow
_DEVIATIONS = 8  # a normal tail is under 1e-15 from here on
_FAR = 1e3  # the search ends this many times as far out as any stage can still matter


class Profile(NamedTuple):
    """F_R at some policies.

    `height` is its log odds, continued so as to rise with F_R outside 0 to 1 as well. It orders
    policies even where F_R rounds to 0 or 1, and is NaN where the model has no value. `slope` is
    its derivative along the budget line, or 0 if that is within rounding. `error` bounds its
    rounding, if both F_R and 1 − F_R are accurate, and `doubt` if only the larger is.
    """

    fill_rate: Floats
    shortfall: Floats
    height: Floats
    slope: Floats
    error: Floats
    doubt: Floats


@dataclass(frozen=True)
class Lines:
    """Systems, as flat arrays, in one model.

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
        arrays = {name: x[rows] for name, x in vars(self).items() if isinstance(x, np.ndarray)}
        return replace(self, **arrays)  # type: ignore[arg-type]

    @property
    def mu_w(self) -> Floats:
        return self.L_w * self.N * self.lam

    @property
    def floor(self) -> Floats:
        """The S_w at which r_w = −Q_w."""
        return -self.mu_w - self.Q_w

    @property
    def spread(self) -> Floats:
        """About how widely the warehouse's orders vary in L_w, lots included."""
        return np.sqrt(self.mu_w + (self.N - 1) * self.Q_R**2 / 6)

    def outputs(self, S_w: Floats, S_R: Floats) -> Floats:
        """The kernel's, at a row of stocks for each system. The first axis lists them."""
        shape = np.broadcast_shapes(S_w.shape, S_R.shape)
        if 0 < shape[0] * shape[1] < BLOCK:  # a whole block, so that only the loop is compiled
            wide = (np.tile(np.broadcast_to(x, shape), BLOCK) for x in (S_w, S_R))
            return self.outputs(*wide)[..., : shape[1]]
        stocks = (np.broadcast_to(x, shape).ravel() for x in (S_w, S_R))
        system = self.N, self.lam, self.L_R, self.L_w, self.Q_R, self.Q_w
        inputs = *stocks, *(x.repeat(shape[1]) for x in system), *map(np.array, self.constants)
        return evaluate(self.kernel, inputs).reshape(len(self.kernel.OUTPUTS), *shape)

    def profile(self, S_w: Floats, S_R: Floats) -> Profile:
        """For a kernel of F_R, 1 − F_R, and F_R's partials by S_w and by S_R."""
        fill, short, gain, loss = self.outputs(S_w, S_R)
        served, missed = np.maximum(fill, TINY), np.maximum(short, TINY)
        height = np.log(served / missed) + np.minimum(fill, 0) - np.minimum(short, 0)
        height[~np.isfinite(height)] = np.nan
        rate = np.where(fill > TINY, 1 / served, 1) + np.where(short > TINY, 1 / missed, 1)
        condition = np.nan_to_num((np.abs(S_w * gain) + np.abs(S_R * loss)) * rate, posinf=0)
        loss /= self.N[:, None]
        net = gain - loss
        is_clear = np.abs(net) > ROUNDING * (np.abs(gain) + np.abs(loss)) + TINY
        error = ROUNDING * (1 + np.abs(height) + condition)
        slope = np.where(is_clear, net * rate, 0)
        return Profile(fill, short, height, slope, error, error + ROUNDING * rate)

    def along(self, budget: Floats, S_w: Floats) -> Profile:
        """At a row of S_w on each system's budget line."""
        return self.profile(S_w, (budget[:, None] - S_w) / self.N[:, None])

    def grid(self, budget: Floats) -> Floats:
        """A rising row of S_w for each budget line, from r_w = −Q_w on.

        The points are closest where the warehouse runs out, between S_w = −Q_w and 0, and thin out
        geometrically. Each stock at which a stage's formula is likely to bend or branch is one.
        """
        floor, no_r_R = self.floor, budget + self.N * self.lam * self.L_R
        never_stocked = no_r_R + self.N * self.Q_R
        last = np.maximum(never_stocked, 0) + _DEVIATIONS * self.spread
        far_cells = self.cells // 8
        near = sinh_grid(
            floor, last, -self.Q_w / 2, self.Q_w / 2 + self.spread, self.cells - far_cells
        )
        far = floor[:, None] + np.outer(last - floor, np.geomspace(1, _FAR, far_cells + 1)[1:])
        bends = np.column_stack([-self.mu_w, -self.Q_w, 0 * floor, budget, no_r_R, never_stocked])
        return np.sort(np.hstack([near, far, np.maximum(bends, floor[:, None])]))


def sinh_grid(low: Floats, high: Floats, centre: Floats, width: Floats, cells: int) -> Floats:
    """Rows from `low` to `high`: even within `width` of `centre`, and geometric beyond."""
    first, last = (np.arcsinh((end - centre) / width)[:, None] for end in (low, high))
    steps = np.sinh(first + (last - first) * np.linspace(0, 1, cells + 1))
    points = np.clip(centre[:, None] + width[:, None] * steps, low[:, None], high[:, None])
    points[:, 0] = low
    return np.asarray(points)


class Roots(NamedTuple):
    """`low` and `high` still bracket each root `x`. `step` is how much f changes between them."""

    x: Floats
    low: Floats
    high: Floats
    step: Floats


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
    step = np.where(found.f_x == 0, 0, np.abs(found.f_bracket[1] - found.f_bracket[0]))
    return Roots(between(found.x), between(found.bracket[0]), between(found.bracket[1]), step)
