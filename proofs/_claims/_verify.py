"""Decide the paper's claims."""

from collections.abc import Callable, Iterable
from dataclasses import replace

from ...numeric import System
from ...numeric._inputs import TABLE_1
from ...numeric._system import single_system
from ...symbolic import _model
from ...symbolic._arithmetic import precision
from ...symbolic._names import MODELS, one_of
from .._evidence import Finding, decide
from .._lemmas import theory
from ._catalogue import CLAIMS


def _claim_id(name: object) -> str:
    """Also as the paper writes it, such as "4(a)"."""
    plain = str(name).lower().replace("(", "").replace(")", "").replace("_", "-")
    return plain if plain in CLAIMS else one_of("claim", name, CLAIMS)


def verify(
    *claims: str | Iterable[str],
    model: str | None = None,
    system: System | None = None,
    progress: Callable[[int, int], object] | None = None,
) -> list[Finding]:
    """Check the named claims, or all, afresh: one finding for each claim, model and scope.

    Proofs cover every system. The kernels are also sampled, on `system` or else on Table 1.

    >>> [(f.scope, f.verdict) for f in verify("1a", model="printed")]
    [('S > S_c, Q_w ≥ 2', 'proved'), ('r_w > −Q_w, r_R ≥ 0', 'proved')]
    """
    names = [
        x for group in claims for x in (group if isinstance(group, list | tuple | set) else [group])
    ]
    chosen = dict.fromkeys(map(_claim_id, names)) or CLAIMS
    models = MODELS if model is None else (one_of("model", model, MODELS),)
    systems = (
        list(map(System.problem, TABLE_1)) if system is None else [single_system(system, "verify")]
    )
    work = [(CLAIMS[name], each) for name in chosen for each in models]
    findings = []
    for done, (claim, each) in enumerate(work, 1):
        sampled = [replace(one, model=each) for one in systems]
        with precision(128):  # which also keeps two threads from building one theory together
            cases = claim.cases(theory(each, _model.PAPER))
            findings += [decide(claim, case, each, sampled) for case in cases]
        if progress:
            progress(done, len(work))
    return findings
