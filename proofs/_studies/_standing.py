"""Which hypotheses one system meets, and how large the proved error terms are for it."""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from ...numeric import InputError, System, reference
from ._heuristics import study
from ._reality import NearVertical, near_vertical
from ._summaries import Summary

_ON_HAND = "(S_w + Q_w/2 + N*lam*T_w)"  # I_w
_EXCESS = "(NS_R_U - N*lam*T_w)"  # N(U − μ_R)
_LEAST_GAP = f"{_ON_HAND} + {_EXCESS}"
_MOST_GAP = f"{_ON_HAND} + {_EXCESS}*12*mu_R/(12*mu_R - Q_R**2)"


@dataclass(frozen=True)
class Standing:
    """How one system stands against the proofs. Error terms are taken at r_w = −Q_w."""

    least_r_R: float  # over the optima above S_c, to F_R* = 0.99
    twelve_mu_R: float
    hypotheses: dict[str, bool]  # whether each is met
    epsilon: float  # Φ(σ_w), the mass of the warehouse's demand below zero
    critical_budget: float
    gap_at_least: float  # Property 3's D
    gap_at_most: float | None  # there is no proved bound unless 12μ_R > Q_R²
    distance_from_half: float  # a bound on |F_R − 1/2| at S_c
    losses: dict[str, tuple[float, float]]  # each heuristic's mean and worst, in percent of F_R*
    real: NearVertical | None
    why_no_real: str | None


def standing(s: System) -> Standing:
    floor = -Fraction(s.N) * Fraction(s.lam) * Fraction(s.L_w) - Fraction(s.Q_w)

    def term(expr: str) -> float:  # in mpmath, since these are differences of far larger terms
        return float(reference(expr, model=s.model, digits=6, S_w=floor, **s.parameters))

    heuristics, twelve_mu_R = study(s), term("12*mu_R")
    least_r_R = float(np.min(s.optimize(heuristics.budgets[1:]).r_R))
    has_small_lots = twelve_mu_R > s.Q_R**2
    try:
        real, why = near_vertical(s), None
    except InputError as error:
        real, why = None, str(error)
    return Standing(
        least_r_R,
        twelve_mu_R,
        hypotheses={
            "r_R >= 0": least_r_R >= 0,
            "12 mu_R > Q_R^2": has_small_lots,
            "Q_w >= 2": s.Q_w >= 2,
        },
        epsilon=term("Phi(sigma_w)"),
        critical_budget=s.critical_budget,
        gap_at_least=term(_LEAST_GAP),
        gap_at_most=term(_MOST_GAP) if has_small_lots else None,
        distance_from_half=min(term(f"abs({_ON_HAND})/(N*sigma_R)"), 0.5),
        losses={name: (float(x.mean()), float(x.max())) for name, x in heuristics.losses.items()},
        real=real,
        why_no_real=why,
    )


def standing_summary(s: System, found: Standing) -> Summary:
    def size(x: float | None) -> str:
        if x is None:
            return "no proved bound"
        return f"{x:.3g}" if x else "under 1e-300"

    stocked, short, batched = ("met" if met else "NOT met" for met in found.hypotheses.values())
    real = found.real
    rows = [
        ("r_R ≥ 0 at the optima above S_c", f"{stocked}: the least r_R is {found.least_r_R:.4g}"),
        ("12μ_R > Q_R² at r_w = −Q_w", f"{short}: {found.twelve_mu_R:.4g} against {s.Q_R**2:.4g}"),
        ("Q_w ≥ 2", f"{batched}: Q_w = {s.Q_w:g}"),
        ("ε = Φ(√μ_w), the mass below zero", size(found.epsilon)),
        ("the critical budget S_c", f"{found.critical_budget:g}"),
        ("Property 3's gap D at r_w = −Q_w: lower bound", size(found.gap_at_least)),
        ("Property 3's gap D at r_w = −Q_w: upper bound", size(found.gap_at_most)),
        ("|F_R − 0.5| there at S_c, if r_R ≥ 0: upper bound", size(found.distance_from_half)),
        *(
            (f"{name} heuristic's loss, mean and worst", f"{mean:.3f}%, {worst:.3f}%")
            for name, (mean, worst) in found.losses.items()
        ),
        (
            "fill rate promised, and really delivered",
            f"{real.promised:.2%}, {real.delivered:.2%} (r_w = {real.r_w}, r_R = {real.r_R})"
            if real
            else f"not available: {found.why_no_real}",
        ),
    ]
    return Summary(f"Your system, in the {s.model} model", ("hypothesis or term", "value"), rows)
