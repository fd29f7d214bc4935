"""The paper's properties, sampled on the tuned kernels: what is proved must also be what runs.

Each check gives two arrays: by how much the property was missed at each sample, and how much of
that rounding can explain.
"""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...numeric import System
from ...numeric._audit import (
    CONTRACT,
    UNDERFLOW,
    Criterion,
    Measured,
    U,
    limits,
    ours,
    sample,
    truths,
)
from ...numeric._inputs import Floats
from ...symbolic import _model as m
from ._kinds import Outcome, Sampling

_Check = Callable[[System], tuple[Floats, Floats]]

_ACCURACY_POINTS = 120  # shared among the systems
# A tail is at most 38.6σ out, where its condition number is under 3·38.6² + 8.
ROUNDING = CONTRACT * 4500


def _outcome(excess: Floats, allowed: Floats, words: str) -> Outcome:
    if not excess.size:
        text = f"The kernels were not tested: no sample of {words} meets the hypotheses."
        return Outcome(False, text, judged=False)
    worst = float(np.maximum(excess.max(), 0.0))
    passed = bool((excess <= allowed).all())
    result = "all agree" if passed else f"one misses by {worst:.2g}"
    within = f", to within a rounding of {worst:.2g}" if passed and worst else ""
    text = f"The kernels were tried on {excess.size} samples of {words}: {result}{within}."
    return Outcome(passed, text, worst)


def sampled(words: str) -> Callable[[_Check], Sampling]:
    """A decorator that turns a check into evidence. `words` say what it samples."""

    def wrap(check: _Check) -> Sampling:
        def run(systems: Sequence[System]) -> Outcome:
            excess, allowed = np.hstack([np.broadcast_arrays(*check(system)) for system in systems])
            return _outcome(excess, allowed, words)

        return Sampling("Sample the kernels", run)

    return wrap


def _accuracy(systems: Sequence[System]) -> Outcome:
    model, worst, count = systems[0].model, 0.0, 0
    parts = [
        sample(m.F_R, _ACCURACY_POINTS // len(systems), k, model, limits(s, None))
        for k, s in enumerate(systems)
    ]
    points = {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
    for quantity in (m.T_w, m.h, m.F_R, m.shortfall):
        bar = Criterion(quantity.name, quantity, model, CONTRACT, UNDERFLOW)
        truth = truths(quantity, model, points, None, None)
        measured = Measured.of(bar, points, truth, ours(quantity, model)(points))
        if measured.unsettled or measured.left_out:
            return Outcome(False, f"The reference has no value for {quantity} at some samples.")
        worst, count = max(worst, float(measured.errors[1].max())), count + len(truth.nearest)
    text = f"In {count} values, the worst error is {worst:.2f} (1 + κ)u, where 16 is allowed."
    return Outcome(worst * U <= CONTRACT, text, worst * U)


accuracy = Sampling("Compare the kernels with mpmath", _accuracy)


def sigma_w(s: System) -> float:
    return float(np.sqrt(s.N * s.lam * s.L_w))


def floor(s: System) -> Any:
    """S_w where r_w = −Q_w, for one system or for an array of them."""
    return -s.N * s.lam * s.L_w - s.Q_w


def on_hand(s: System, S_w: Floats | float) -> Floats:
    """I_w, the warehouse's mean stock on hand."""
    return np.asarray(S_w + s.Q_w / 2 + s.N * s.lam * s.delay(S_w))


def mean_demand(s: System, S_w: Floats | float) -> Floats:
    """μ_R, a retailer's mean demand in its lead time and delay."""
    return np.asarray(s.lam * (s.L_R + s.delay(S_w)))


def _distances(s: System) -> Floats:
    """Distances from S_c, from a very small one to where F_R rounds to 1."""
    scale = s.N * (np.sqrt(mean_demand(s, -s.Q_w)) + s.Q_R) + sigma_w(s)
    return np.asarray(scale * np.geomspace(1e-3, 20, 60))


def _grid(s: System) -> tuple[Floats, Floats]:
    """Stocks over all three branches of each stage, joins included."""
    S_w = np.union1d(np.linspace(2 * floor(s), 6 * sigma_w(s), 60), [floor(s), floor(s) + s.Q_w])
    join, mu_R = -s.lam * s.L_R, mean_demand(s, S_w[0])
    even = np.linspace(join - 2 * s.Q_R, mu_R + 6 * np.sqrt(mu_R), 60)
    S_R = np.union1d(even, [join, join - s.Q_R])
    return S_w[:, None], S_R[None, :]


def _in_scope(s: System, r_R: Floats) -> NDArray[np.bool_]:
    """For the printed model the proofs assume r_R ≥ 0."""
    return (r_R >= 0) | bool(s.model == "untruncated")


@sampled("the optimum's place in the band")
def optimum_in_band(s: System) -> tuple[Floats, Floats]:
    best = s.optimize(s.critical_budget + _distances(s))  # this search does not use the band
    keep = (best.status == "interior") & (_in_scope(s, best.r_R) | (best.fill_rate >= 0.5))
    (lower, upper), NS_R = s.band(best.S_w[keep]), s.N * best.S_R[keep]
    return np.maximum(lower - NS_R, NS_R - upper), ROUNDING * (np.abs(upper) + s.N * s.Q_R)


def gap_bounds(s: System, S_w: Floats) -> tuple[Floats, Floats]:
    """The proved bounds on D = S_w + NS_R* − S_c; the upper is infinite unless 12μ_R > Q_R²."""
    excess = s.band(S_w)[1] - s.N * s.lam * s.delay(S_w)  # N(U − μ_R)
    room, least = 12 * mean_demand(s, S_w) - s.Q_R**2, on_hand(s, S_w) + excess
    most = least + excess * s.Q_R**2 / np.where(room > 0, room, 1)
    return least, np.where(room > 0, most, np.inf)


@sampled("the bounds on the gap to (11)")
def linear_part(s: System) -> tuple[Floats, Floats]:
    S_w = floor(s) * np.geomspace(1.001, 50, 40)
    line, (least, most) = s.policy_line(S_w), gap_bounds(s, S_w)
    keep = _in_scope(s, line / s.N + s.lam * s.L_R) & np.isfinite(line)
    gap = S_w + line - s.critical_budget
    excess, allowed = np.maximum(least - gap, gap - most), ROUNDING * (np.abs(S_w) + np.abs(line))
    return excess[keep], allowed[keep]


@sampled("the bound on |F_R − 1/2| at S_c")
def half_at_critical_budget(s: System) -> tuple[Floats, Floats]:
    S_w = np.append(np.linspace(floor(s), 0, 40), s.optimize(s.critical_budget).S_w)
    S_w = S_w[np.isfinite(S_w)]
    S_R, spread = (s.critical_budget - S_w) / s.N, s.N * np.sqrt(mean_demand(s, S_w))
    keep = _in_scope(s, S_R + s.lam * s.L_R)
    excess = np.abs(s.fill_rate(S_w, S_R) - 0.5) - np.abs(on_hand(s, S_w)) / spread
    return excess[keep], (ROUNDING * (1 - floor(s) / spread))[keep]


@sampled("F_R* < 1/2 below S_c")
def below_half(s: System) -> tuple[Floats, Floats]:
    return s.optimize(s.critical_budget - _distances(s)).fill_rate - 0.5, np.array(ROUNDING)


@sampled("F_R* > 1/2 above S_c")
def above_half(s: System) -> tuple[Floats, Floats]:
    # The proofs' hypothesis, that I_w at the boundary does not use up the surplus.
    surplus = _distances(s) + max(float(on_hand(s, floor(s))), 0.0)
    best = s.optimize(s.critical_budget + surplus)
    return np.where(np.isfinite(best.S_w), 0.5 - best.fill_rate, 1.0), np.array(ROUNDING)


@sampled("the line's rise for S_w from 0 to 6σ_w")
def line_rises(s: System) -> tuple[Floats, Floats]:
    line = s.policy_line(np.linspace(0, 6 * sigma_w(s), 60))
    line = line[np.isfinite(line)]
    return -np.diff(line), ROUNDING * np.abs(line[1:])


@sampled("F_R's range and its rise in each stock")
def monotone(s: System) -> tuple[Floats, Floats]:
    S_w, S_R = _grid(s)
    F = s.fill_rate(S_w, S_R)
    rising = (s.model == "printed") | (S_R + s.lam * s.L_R >= 0)
    violations = [
        -np.diff(F, axis=1),
        np.where(rising, -np.diff(F, axis=0), 0),
        -F,
        F - 1,
        -s.delay(S_w),
    ]
    return np.concatenate([each.ravel() for each in violations]), np.array(ROUNDING)


@sampled("continuity across a join")
def continuous(s: System) -> tuple[Floats, Floats]:
    """Across a step δ, T_w moves by under δ/Nλ, h by under δ/σ_w, and F_R by under δ/Q_R."""
    joins = np.array([floor(s), floor(s) + s.Q_w]), -s.lam * s.L_R - np.array([0, s.Q_R])
    jumps, allowed = [], []
    checks: list[tuple[Callable[[Floats], Floats], Floats, float]] = [
        (s.delay, joins[0], 1 / (s.N * s.lam)),
        (s.h, joins[0], 1 / sigma_w(s)),
        (lambda S_R: s.fill_rate(-s.Q_w, S_R), joins[1], 1 / s.Q_R),
    ]
    for f, at, slope in checks:
        step = 8 * np.spacing(np.abs(at))
        jumps.append(np.abs(f(at + step) - f(at - step)))
        allowed.append(2 * step * slope + ROUNDING * f(at))
    return np.concatenate(jumps), np.concatenate(allowed)
