"""Audit a function. This one leaves out the second term of (A1), as a textbook shortcut does.

From the command line: fillrate audit F_R --impl examples/audit_function.py:fill_rate
"""

import numpy as np
from scipy.stats import norm

from fillrate.numeric import System, audit


def fill_rate(S_w, S_R, N, lam, L_R, L_w, Q_R, Q_w):
    delayed = lam * System(N, lam, L_R, L_w, Q_R, Q_w).delay(S_w)
    sigma = np.sqrt(lam * L_R + delayed)
    z = (S_R - delayed) / sigma
    return 1 - sigma / Q_R * (norm.pdf(z) - z * norm.sf(z))


if __name__ == "__main__":
    found = audit("F_R", fill_rate, system=System.problem(1), samples=150)
    print(*found.summary, found.overall.worst, sep="\n")
