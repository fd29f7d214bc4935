"""Results as small tables of text, which the commands, the page and the manual all show."""

from collections.abc import Sequence
from dataclasses import dataclass

from ...numeric import System
from ...numeric._inputs import TABLE_1
from ._heuristics import HEURISTICS, PRINTED_LOSSES, VARIANTS, Study, pooled, table_1
from ._networks import PROBLEMS, trials
from ._reality import near_vertical


@dataclass(frozen=True)
class Summary:
    """A titled table whose cells are text."""

    title: str
    header: tuple[str, ...]
    rows: Sequence[tuple[str, ...]]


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
    (midband_mean, midband_worst), (vertical_mean, vertical_worst) = PRINTED_LOSSES.values()
    bounds = (f"< {x}" for x in (midband_mean, midband_worst, vertical_mean))
    rows.append(("the paper", "", *bounds, str(vertical_worst)))
    for changes in VARIANTS:
        ((name, value),) = changes.items()
        label = f"all ten, {name.replace('lam', 'λ')} = {value}"
        rows.append(_losses(label, table_1(model, **changes)))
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
    """What the model promises on Table 1, and what the real system delivers."""
    rows = []
    for number in TABLE_1:
        policy = near_vertical(System.problem(number, model=model))
        rates = (f"{100 * x:.2f}" for x in (policy.promised, policy.delivered, policy.best))
        rows.append((str(number), str(policy.r_w), str(policy.r_R), *rates))
    header = ("problem", "r_w", "r_R", "model", "real", "best real on that budget")
    return Summary("Fill rate in percent, near the vertical heuristic", header, rows)


def networks() -> Summary:
    """Each cell has a figure for each problem."""
    rows = [
        (
            str(spread),
            str(lumpiness),
            " / ".join(f"{one.error:.1f}" for one in each),
            " / ".join(f"{one.best_S_w:.2f}" for one in each),
            " / ".join(f"{one.extra:.1f}" for one in each),
        )
        for (lumpiness, spread), each in trials().items()
    ]
    header = (
        "demand ratio",
        "variance/mean",
        "points overstated",
        "best S_w/Q_w",
        "extra stock, %",
    )
    problems = " / ".join(map(str, PROBLEMS))
    return Summary(f"The vertical heuristic in networks, on problems {problems}", header, rows)
