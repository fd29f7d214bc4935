"""What the compiled searches share: a system as a tuple, its warehouse, and their statuses."""

import math
from enum import IntEnum
from typing import NamedTuple

from ..._inputs import Floats
from ..._runtime import inlined

# The kernels' last arguments: N, λ, L_R, L_w, Q_R, Q_w, and 1 if the model is the printed one or 0
# if it is the untruncated.
Parameters = tuple[float, float, float, float, float, float, float]
# The number that a search holds fixed, and the system.
Setting = tuple[float, Parameters]

# A step is this share of the distance over which the function bends. Smaller is safer and slower.
STEP_SHARE = 0.3
# A step is at least this share of S_w, so that rounding cannot stop a walk.
LEAST_RELATIVE_STEP = 1e-12


class Status(IntEnum):
    """The kind of policy that a search found. `Policy.status` is its name, in lower case."""

    INTERIOR = 0
    BOUNDARY = 1
    SUPREMUM = 2
    HEURISTIC = 3


class Warehouse(NamedTuple):
    boundary: float  # the least S_w that is searched, at which r_w = −Q_w
    Q_w: float
    sigma_w: float


@inlined
def system_in_row(table: Floats, i: int) -> Parameters:
    return table[i, 1], table[i, 2], table[i, 3], table[i, 4], table[i, 5], table[i, 6], table[i, 7]


@inlined
def warehouse_of(system: Parameters) -> Warehouse:
    N, lam, _, L_w, _, Q_w, _ = system
    mu_w = L_w * N * lam
    return Warehouse(-mu_w - Q_w, Q_w, math.sqrt(mu_w))


@inlined
def smooth_step(S_w: float, system: Parameters) -> float:
    """A step from S_w over which the warehouse's stock-out probability is smooth.

    That probability bends, on the scale of σ_w, at the boundary, at S_w = −Q_w and at S_w = 0.
    """
    boundary, Q_w, sigma_w = warehouse_of(system)
    to_nearest_bend = min(abs(S_w - boundary), abs(S_w + Q_w), abs(S_w))
    return STEP_SHARE * max(sigma_w, to_nearest_bend, LEAST_RELATIVE_STEP * abs(S_w))
