"""Decide the paper's claims."""

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from ..._messages import Progress, one_of
from ...numeric import System
from ...numeric._inputs import TABLE_1
from ...numeric._system import resolved, single_system
from ...numeric._workers import run_all
from ...symbolic import _model
from ...symbolic._arithmetic import precision
from ...symbolic._names import MODELS, is_papers, paper_of, text_of
from .._evidence import Finding, decide
from .._lemmas import theory
from ._catalogue import CLAIMS
from ._list import Findings

if TYPE_CHECKING:
    from ...symbolic import Model

_SECONDS_EACH = 0.4  # but a few claims share too many lemmas to gain from a second process


def _claim_id(name: object) -> str:
    """Also as the paper writes it, such as "4(a)"."""
    plain = str(name).lower().replace("(", "").replace(")", "").replace("_", "-")
    return plain if plain in CLAIMS else one_of("claim", name, CLAIMS)


def _findings(
    task: tuple[str, str], formulas: _model.Formulas, systems: list[System]
) -> list[Finding]:
    claim, model = CLAIMS[task[0]], task[1]
    sampled = [replace(one, model=model) for one in systems]
    with precision(128):  # which also keeps two threads from building one theory together
        th = theory(model, formulas)
        return [decide(claim, case, th, sampled) for case in claim.cases(th)]


def _in_the_papers_models(
    chosen: Collection[str], models: Sequence[str], system: System | None, progress: Progress | None
) -> list[Finding]:
    systems = [system] if system else list(map(System.problem, TABLE_1))
    work = [(name, each) for name in chosen for each in models]
    # A model's claims share its lemmas, so the caller starts on one and the workers on the other.
    tasks = [(name, models[0]) for name in chosen]
    tasks += [(name, each) for each in models[1:] for name in [*chosen][::-1]]
    seconds = len(tasks) * _SECONDS_EACH * (2 * len(chosen) > len(CLAIMS))
    judge = partial(_findings, formulas=_model.PAPER, systems=systems)
    found = dict(zip(tasks, run_all(judge, tasks, None, progress, seconds=seconds), strict=True))
    return [finding for task in work for finding in found[task]]


def verify(
    *claims: str | Iterable[str],
    model: "Model | str | None" = None,
    system: System | None = None,
    progress: Callable[[int, int], object] | None = None,
) -> Findings:
    """Check the named claims, or all, afresh: one finding for each claim, model and scope.

    Proofs cover every system. The kernels are also sampled, on `system` or else on Table 1.
    Without a `model`, both of the paper's are judged, unless `system` has another. A model with
    formulas of its own has none of the proofs: each claim is tested on a sample, and then
    refuted or certified in Arb where that can be done.

    >>> [(f.scope, f.verdict) for f in verify("4b", model="printed")]
    [('r_R ≥ 0, I_w ≥ 0', 'proved'), ('all', 'refuted')]
    """
    names = [
        x for group in claims for x in (group if isinstance(group, list | tuple | set) else [group])
    ]
    chosen = dict.fromkeys(map(_claim_id, names))
    system = system if system is None else single_system(system, "verify")
    if model is None and (system is None or system.model in MODELS):
        return Findings(_in_the_papers_models(chosen or CLAIMS, MODELS, system, progress))
    name = resolved(system.model if system and model is None else model)
    if is_papers(name):
        found = _in_the_papers_models(chosen or CLAIMS, [paper_of(name)], system, progress)
    else:
        from .._any_model import QUESTIONS, findings  # it loads `check`, which these do without

        found = findings([CLAIMS[x] for x in chosen or QUESTIONS], name, system, progress)
    return Findings(replace(one, model=name, model_text=text_of(name)) for one in found)
