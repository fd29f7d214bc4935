"""The paper's properties, measured alike in some models and in the real system."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ...numeric import InputError, RealSystem, System
from ...numeric._comparison import drawn_systems
from ...numeric._inputs import TABLE_1, Floats, problem
from ...numeric._real import service_curve_at
from ...symbolic._names import REPAIRED
from .._evidence import english
from ._reality import best_on_same_budget, whole_lots
from ._summaries import Summary

REAL = "real system"
TARGET = 0.95
_DRAWN, _SEED = 100, 1985
SAMPLES = {
    "the ten problems": [problem(number) for number in TABLE_1],
    f"{_DRAWN} systems drawn from seed {_SEED}": drawn_systems(_DRAWN, _SEED),
}


class Traits(NamedTuple):
    """What the paper's properties speak of, for one system in one model or in reality."""

    height_in_band: float  # of the optimum for the target: 0 at the printed band's bottom, 1 at top
    at_critical: float  # the best fill rate at S_c
    half_a_lot_lower: float  # and at S_c − Q_R/2
    best_S_w: float  # for the target, over Q_w
    vertical_loss: float  # of fill rate, near the target


def sources(model: str) -> list[str]:
    """The columns to show: two shipped models, the one asked for, and the real system."""
    return [*dict.fromkeys(("printed", REPAIRED, model)), REAL]


def optimiser(source: str, system: dict[str, float]) -> RealSystem | System:
    return RealSystem(**system) if source == REAL else System._of(system, source)._lenient()


def _vertical_loss(s: RealSystem | System, budget: float) -> float:
    """A real policy is whole: the least that reaches the target, with S_w nearest −Q_w."""
    if isinstance(s, System):
        return float(TARGET - s.fill_rate(-s.Q_w, (budget + s.Q_w) / s.N))
    r_w = whole_lots(s.N * s.lam * s.L_w - s.Q_w, s.Q_R)
    curve = service_curve_at(s._layout, r_w)
    r_R = curve.least_r_R(TARGET)
    return best_on_same_budget(s, r_w, r_R) - curve.fill_rate(r_R)


def traits(source: str, system: dict[str, float]) -> Traits:
    s, printed = optimiser(source, system), System._of(system, "printed")
    best, S_c = s.optimize(target=TARGET), printed.critical_budget
    lower, upper = printed.band(best.S_w)
    return Traits(
        (s.N * best.S_R - lower) / (upper - lower),
        s.optimize(S_c).fill_rate,
        s.optimize(S_c - s.Q_R / 2).fill_rate,
        best.S_w / s.Q_w,
        np.maximum(_vertical_loss(s, best.budget), 0.0),
    )


@lru_cache(maxsize=16)
def measured(source: str, sample: str) -> Floats:
    """A row of traits for each system of the sample, with NaN where the source has no answer."""
    rows = []
    for system in SAMPLES[sample]:
        try:
            rows.append(traits(source, system))
        except InputError:
            rows.append(Traits(*[np.nan] * len(Traits._fields)))
    return np.array(rows)


def _cells(values: Floats, form: str) -> tuple[str, str]:
    """Their range, and their median."""
    if not len(known := values[np.isfinite(values)]):
        return "none", ""
    low, median, high = np.quantile(known, (0, 0.5, 1))
    count = f", on {len(known)}" if len(known) < len(values) else ""
    return english.spanned(low, high, form=form) + count, english.spanned(median, form=form)


def _column(source: str, sample: str) -> list[str]:
    height, at_critical, lower, best_S_w, loss = measured(source, sample).T
    return [
        f"{((height >= 0) & (height <= 1)).sum()} of {np.isfinite(height).sum()}",
        *_cells(at_critical, ".3f"),
        *_cells(lower, ".3f"),
        *_cells(best_S_w, ".2f"),
        *_cells(100 * loss, ".2f"),
    ]


_ROWS = (
    "optima for 95% in the printed band",
    *("best fill rate at S_c", "… its median"),
    *("best fill rate at S_c − Q_R/2", "… its median"),
    *("best S_w/Q_w for 95%", "… its median"),
    *("points lost at S_w = −Q_w, near 95%", "… their median"),
)


def summaries(model: str) -> list[Summary]:
    return [
        Summary(
            f"The paper's properties, as measured on {sample}",
            ("property", *sources(model)),
            list(zip(_ROWS, *(_column(source, sample) for source in sources(model)), strict=True)),
        )
        for sample in SAMPLES
    ]
