"""Decide the paper's claims."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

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
from ._findings import Findings

if TYPE_CHECKING:
    from ...symbolic import Model

_SECONDS_PER_TASK = 0.4  # a rough mean, which only decides whether to start other processes


class _Task(NamedTuple):
    """One claim, by its id, to decide in one of the paper's models."""

    claim: str
    model: str


def _claim_id(name: object) -> str:
    """The id for a name, which may be written as in the paper, such as "4(a)"."""
    plain = str(name).lower().replace("(", "").replace(")", "").replace("_", "-")
    return plain if plain in CLAIMS else one_of("claim", name, CLAIMS)


def _claim_ids(claims: Iterable[str | Iterable[str]]) -> list[str]:
    """The ids for some names and lists of names, in order and without repeats."""
    names: list[object] = []
    for item in claims:
        names += item if isinstance(item, list | tuple | set) else [item]
    return list(dict.fromkeys(map(_claim_id, names)))


def _decide_task(task: _Task, formulas: _model.Formulas, systems: list[System]) -> list[Finding]:
    """A finding for each case of the task's claim. The kernels are sampled on `systems`."""
    claim = CLAIMS[task.claim]
    sampled = [replace(one, model=task.model) for one in systems]
    with precision(128):  # which also keeps two threads from building one theory together
        th = theory(task.model, formulas)
        return [decide(claim, case, th, sampled) for case in claim.cases(th)]


def _in_the_papers_models(
    ids: Sequence[str], models: Sequence[str], system: System | None, progress: Progress | None
) -> list[Finding]:
    """The findings, by claim and then by model."""
    systems = [system] if system else list(map(System.problem, TABLE_1))
    # The claims of one model share its lemmas, so each model is best left to one process. This one
    # takes tasks from the front of the list, and the workers take them from the back.
    tasks = [_Task(claim, models[0]) for claim in ids]
    tasks += [_Task(claim, model) for model in models[1:] for claim in reversed(ids)]
    # A few claims spend most of their time on the lemmas that they share, so they stay here.
    is_worth_sharing = 2 * len(ids) > len(CLAIMS)
    seconds = len(tasks) * _SECONDS_PER_TASK if is_worth_sharing else 0.0
    work = partial(_decide_task, formulas=_model.PAPER, systems=systems)
    found = dict(zip(tasks, run_all(work, tasks, None, progress, seconds=seconds), strict=True))
    return [finding for claim in ids for model in models for finding in found[_Task(claim, model)]]


def _in_another_model(
    ids: Sequence[str], model: str, system: System | None, progress: Progress | None
) -> list[Finding]:
    """The findings for a model with formulas of its own. With no ids, all that it can be asked."""
    from .._any_model import QUESTIONS, findings  # it loads `check`, which is slow to import

    return findings([CLAIMS[claim] for claim in ids or QUESTIONS], model, system, progress)


def verify(
    *claims: str | Iterable[str],
    model: "Model | str | None" = None,
    system: System | None = None,
    progress: Callable[[int, int], object] | None = None,
) -> Findings:
    """Decide the paper's claims, by checking their proofs and counterexamples.

    No verdict is read from a file: SymPy, z3 and Arb check the steps on your machine. Coq is not
    run. A model with formulas of its own has none of the proofs. There each claim is tested on a
    sample, and then refuted or certified in Arb where that can be done.

    Parameters
    ----------
    *claims : str, or a list, tuple or set of str
        The claims to decide, such as ``"2"``, ``"4a"`` or ``"midband"``. A property may also be
        written as in the paper, such as ``"4(a)"``. With none, all that the model can be asked are
        decided, and each finding's ``claim`` gives a name to use here.
    model : Model or str, optional
        A `Model`, or a shipped model's name: ``"printed"``, ``"untruncated"`` or ``"repaired"``.
        By default the first two are both judged, unless `system` has another model, which is then
        the one judged.
    system : System, optional
        The one system on which the kernels are sampled. The default is the ten problems of the
        paper's Table 1, or a wider sample for a model with formulas of its own. A proof covers
        every system, whichever is given.
    progress : callable, optional
        Called as ``progress(done, total)`` as the claims are decided.

    Returns
    -------
    Findings
        A list with one `Finding` for each claim, model and scope. So a claim can be proved under
        some hypotheses in one finding, and refuted in general in the next.

    Raises
    ------
    InputError
        If a claim or the model is unknown, if a claim is decided only for the paper's formulas and
        the model has others, or if `system` is not a single `System`.
    MachineError
        If a worker process dies.

    See Also
    --------
    check : Decide a claim of your own.

    Examples
    --------
    As printed, Property 4(b) holds under two hypotheses, and is false without them.

    >>> from fillrate import verify
    >>> findings = verify("4b", model="printed")
    >>> [(finding.scope, finding.verdict) for finding in findings]
    [('r_R ≥ 0, I_w ≥ 0', 'proved'), ('all', 'refuted')]
    >>> findings[1].witness["S_w"]
    -22
    """
    ids = _claim_ids(claims)
    if system is not None:
        system = single_system(system, "verify")
    if model is None and (system is None or system.model in MODELS):
        return Findings(_in_the_papers_models(ids or list(CLAIMS), MODELS, system, progress))
    name = resolved(system.model if system and model is None else model)
    if is_papers(name):
        found = _in_the_papers_models(ids or list(CLAIMS), [paper_of(name)], system, progress)
    else:
        found = _in_another_model(ids, name, system, progress)
    return Findings(replace(one, model=name, model_text=text_of(name)) for one in found)
