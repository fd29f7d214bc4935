"""The midband heuristic of the paper's section 4."""

from ..._generated import band
from ..._inputs import Floats
from ..._runtime import compiled, piece
from ._roots import hump_climber, root_finder
from ._setting import Parameters, Setting, Status, smooth_step, system_in_row, warehouse_of


@piece
def _above_midband(S_w: float, setting: Setting) -> float:
    """How far the budget line's NS_R is above the middle of the band."""
    budget, system = setting
    lower, upper = band.point(S_w, 0.0, *system)
    return float(budget - S_w - (lower + upper) / 2)


_crossing_between = root_finder(_above_midband)
_above_between = hump_climber(_above_midband)


@piece
def _midband(budget: float, system: Parameters) -> tuple[float, Status]:
    """The highest S_w at which the budget line crosses the band's middle, or else the boundary."""
    boundary, _, sigma_w = warehouse_of(system)
    setting = (budget, system)

    # Find a point above the middle. In the printed model the band can dip just after the boundary.
    x, fx = boundary, _above_midband(boundary, setting)
    before_highest, highest, f_highest = x, x, fx
    while x < 0 and not fx > 0:
        before, x = x, x + smooth_step(x, system)
        fx = _above_midband(x, setting)
        if fx > f_highest:
            before_highest, highest, f_highest = before, x, fx
    if not fx > 0:  # the dip can be below the budget line for less than a step
        x, fx = _above_between(before_highest, highest + smooth_step(highest, system), setting)
    if not fx > 0:
        return boundary, Status.BOUNDARY

    # From there, find a point below the middle, and close in.
    y, fy = x, fx
    while fy > 0:
        x, fx = y, fy
        y = 0.0 if y < 0 else 2 * (y + sigma_w)
        fy = _above_midband(y, setting)
    return _crossing_between(x, fx, y, fy, sigma_w, setting), Status.HEURISTIC


@compiled
def midbands(table: Floats, out: Floats) -> None:
    """For each budget, the heuristic's S_w and its status."""
    for i in range(len(table)):
        S_w, status = _midband(table[i, 0], system_in_row(table, i))
        out[i, 0], out[i, 1] = S_w, status.value
