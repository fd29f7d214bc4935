"""Results as small tables of text, which the commands, the page and the manual all show."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from ...numeric import System
from ...numeric._inputs import TABLE_1
from .._evidence import Finding
from ._heuristics import HEURISTICS, PRINTED_LOSSES, VARIANTS, Study, pooled, table_1
from ._reality import compare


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
