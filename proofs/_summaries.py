"""Results as small tables of text, which the commands, the page and the manual all show."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

from ..numeric import InputError, System
from ..numeric._audit._run import CONTRACT
from ..numeric._problems import TABLE_1
from . import _sampling as sampling
from ._evidence import Finding
from ._reality import compare
from ._study import HEURISTICS, PRINTED_LOSSES, VARIANTS, Study, pooled, study, table_1


@dataclass(frozen=True)
class Summary:
    title: str
    header: tuple[str, ...]
    rows: Sequence[tuple[str, ...]]


def verdicts(findings: Iterable[Finding]) -> Summary:
    """One row for each claim and scope, with the models side by side."""
    groups: dict[str, dict[str, dict[str, Finding]]] = {}
    models: dict[str, None] = {}
    for finding in findings:
        groups.setdefault(finding.claim, {}).setdefault(finding.scope, {})[finding.model] = finding
        models[finding.model] = None
    rows = []
    for claim, scopes in groups.items():
        for scope, found in scopes.items():
            sizes = [f.deviation for f in found.values() if f.deviation is not None]
            said = (found[model].verdict if model in found else "" for model in models)
            rows.append((claim, scope, *said, f"{max(sizes):.2g}" if sizes else ""))
    return Summary("Verdicts", ("claim", "scope", *models, "worst deviation"), rows)


def _losses(label: str, studies: list[Study]) -> tuple[str, ...]:
    losses = [pooled(studies, name) for name in HEURISTICS]
    return (
        label,
        str(len(losses[0])),
        *(f"{x:.3f}" for each in losses for x in (each.mean(), each.max())),
    )


def heuristics(model: str) -> Summary:
    """The study of section 4, by problem, pooled, as the paper gives it, and for other N and λ."""
    studies = table_1(model)
    rows = [_losses(f"problem {k}", [one]) for k, one in zip(TABLE_1, studies, strict=True)]
    rows.append(_losses("all ten", studies))
    (a, b), (c, d) = PRINTED_LOSSES.values()
    rows.append(("the paper", "", f"< {a}", f"< {b}", f"< {c}", f"{d}"))
    for changes in VARIANTS:
        ((name, value),) = changes.items()
        rows.append(
            _losses(f"all ten, {name.replace('lam', 'λ')} = {value}", table_1(model, **changes))
        )
    header = (
        "systems",
        "budgets",
        "midband mean",
        "midband worst",
        "vertical mean",
        "vertical worst",
    )
    return Summary("Loss against the optimal fill rate, in percent", header, rows)


def reality(model: str) -> Summary:
    rows = []
    for number in TABLE_1:
        c = compare(System.problem(number, model=model))
        rates = (f"{100 * x:.2f}" for x in (c.promised, c.delivered, c.best))
        rows.append((str(number), str(c.r_w), str(c.r_R), *rates))
    header = ("problem", "r_w", "r_R", "model", "real", "best real on that budget")
    return Summary("Fill rate in percent, near the vertical heuristic", header, rows)


def standing(s: System) -> Summary:
    """Which hypotheses one system meets, and how large the error terms are for it."""
    floor, one = sampling.floor(s), study(s)
    mean, I_w = float(sampling.mean_demand(s, floor)), float(sampling.on_hand(s, floor))
    (least,), (most,) = sampling.gap_bounds(s, np.array([floor]))
    least_r_R = float(np.min(s.optimize(one.budgets).r_R))
    epsilon, spread = float(ndtr(-sampling.sigma_w(s))), s.N * np.sqrt(mean)

    def met(holds: bool, text: str) -> str:
        return f"{'met' if holds else 'NOT met'}: {text}"

    # Left of the boundary I_w is a difference of large terms, so it is good only to rounding.
    noise = CONTRACT * abs(floor)

    def size(x: float, unit: float = 1.0) -> str:
        return f"{x / unit:.3g}" if abs(x) > 1000 * noise else f"under {1000 * noise / unit:.0e}"

    rows = [
        (
            "r_R ≥ 0 at the optima above S_c",
            met(least_r_R >= 0, f"the least r_R is {least_r_R:.4g}"),
        ),
        (
            "12μ_R > Q_R² at r_w = −Q_w",
            met(12 * mean > s.Q_R**2, f"{12 * mean:.4g} against {s.Q_R**2:.4g}"),
        ),
        ("Q_w ≥ 2", met(s.Q_w >= 2, f"Q_w = {s.Q_w:g}")),
        ("ε = Φ(√μ_w), the mass below zero", f"{epsilon:.2g}" if epsilon else "under 1e-300"),
        ("the critical budget S_c", f"{s.critical_budget:g}"),
        ("Property 3's gap D at r_w = −Q_w, at least", size(least)),
        ("and at most", size(most) if np.isfinite(most) else "no bound is proved"),
        ("|F_R − 0.5| at S_c and r_w = −Q_w, if r_R ≥ 0, at most", size(abs(I_w), spread)),
    ]
    for name, losses in one.losses.items():
        rows.append(
            (
                f"{name} heuristic's loss, mean and worst",
                f"{losses.mean():.3f}%, {losses.max():.3f}%",
            )
        )
    try:
        c = compare(s)
        real = f"{c.promised:.2%}, {c.delivered:.2%} (r_w = {c.r_w}, r_R = {c.r_R})"
    except InputError as why:
        real = f"not available: {why}"
    rows.append(("fill rate promised, and really delivered", real))
    return Summary(f"Your system, in the {s.model} model", ("hypothesis or term", "value"), rows)
