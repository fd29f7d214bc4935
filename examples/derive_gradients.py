"""Derive a gradient, compile it, and see how the optimum responds to the parameters."""

import numpy as np

from fillrate.numeric import System, kernel
from fillrate.symbolic import F_R, S_w, T_w, derive

system = System.problem(1)
print(derive(F_R, S_w))

slope = kernel(derive(10 * T_w + (1 - F_R), S_w))
print(slope(S_w=np.linspace(-40, 0, 5), S_R=10, **system.parameters))

for name, rate in system.sensitivity(0).fill_rate.items():
    print(f"dF_R*/d{name} = {rate:+.5f}")
