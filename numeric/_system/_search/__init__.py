"""Compiled searches that rest on the shape of the paper's F_R, so they serve only its two models.

They steer by the kernel `rise`: the logarithm of what one more unit at the warehouse adds to F_R,
over what taking that unit from the retailers removes. It has the sign of F_R's slope along the
budget line, and unlike that slope it neither underflows nor flattens where F_R rounds to 0 or 1.
For the same reason they rank policies by the log odds of F_R, log(F_R / (1 − F_R)).

Each search takes a `table` and fills `out`, row by row. A row of `table` is the given number (a
budget, a target or S_w) and then the system. A row of `out` is the answer and then, if the answer
is a policy, its `Status`.
"""

from ._midband import midbands
from ._optimum import least_budgets, optima
from ._policy_line import policy_line
from ._setting import Status

__all__ = ["Status", "least_budgets", "midbands", "optima", "policy_line"]
