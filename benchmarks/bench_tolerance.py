"""`kernel(expr, tolerance=…)` against the plain kernel and the reference. Exits 1 below a floor.

The few points that need more precision are counted, and left out of the timing.
"""

import timeit
from functools import partial
from unittest.mock import patch

import measuring
import numpy as np
from bench_kernels import POINTS, race, stocks

from fillrate import System, kernel, reference
from fillrate.numeric import Kernel

TOLERANCE, MOST_OF_PLAIN, LEAST_OF_REFERENCE = 1e-10, 4, 1000
CHECKED = 200
rng = np.random.default_rng(0)
ARGUMENTS = dict(zip(("S_w", "S_R"), rng.uniform(-2.9, 2.9, (2, POINTS)), strict=True))
POLICIES = dict(zip(("S_w", "S_R"), stocks(), strict=True))
CASES = {
    "a truncated normal's variance": (
        "1 + S_w*phi(S_w)/Phi(S_w) - (phi(S_w)/Phi(S_w))**2",
        ARGUMENTS,
    ),
    "the logistic function's slope": ("diff(exp(S_w)/(1 + exp(S_w)), S_w)", ARGUMENTS),
    "log Φ": ("log(Phi(S_w))", ARGUMENTS),
    "a clamped root's slope": ("diff(sqrt(max(0, 9*S_w**2 - S_R**2) + 1), S_w)", ARGUMENTS),
    "F_R": ("F_R", POLICIES),
    "∂F_R/∂S_R": ("diff(F_R, S_R)", POLICIES),
}


def compare(name, text, points):
    parameters = System.problem(2).parameters
    with patch.object(Kernel, "_in_high_precision", return_value=np.nan):
        is_easy = ~np.isnan(kernel(text, tolerance=TOLERANCE)(**points, **parameters))
    points = {name: x[is_easy] for name, x in points.items()}
    careful, plain = (
        partial(kernel(text, tolerance=x), **points, **parameters) for x in (TOLERANCE, None)
    )

    def true():
        rows = ({name: x[k] for name, x in points.items()} for k in range(CHECKED))
        return [float(reference(text, digits=17, **row, **parameters)) for row in rows]

    np.testing.assert_allclose(careful()[:CHECKED], true(), rtol=TOLERANCE, atol=0)
    ours, peer = race(careful, plain, 8, is_easy.sum())
    slower, faster = ours / peer, min(timeit.repeat(true, number=1, repeat=3)) / CHECKED / ours
    hard = POINTS - is_easy.sum()
    print(f"| {name} | {hard} | {ours * 1e9:.3g} | {slower:.1f}× | {faster:,.0f}× |", flush=True)
    measuring.floor(slower <= MOST_OF_PLAIN, f"{name}: {slower:.1f}× the plain kernel's time")
    measuring.floor(faster >= LEAST_OF_REFERENCE, f"{name}: {faster:.0f}× the reference's speed")


if __name__ == "__main__":
    print("| Expression | Left out | ns each | Time, to plain | Speed, to the reference |")
    print("|---|--:|--:|--:|--:|")
    for name, (text, points) in CASES.items():
        compare(name, text, points)
    measuring.finish()
