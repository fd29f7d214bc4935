"""Decide the paper's claims."""

from collections.abc import Callable, Iterable
from dataclasses import replace

import numpy as np

from ..numeric import System
from ..numeric._problems import TABLE_1
from ..symbolic import _model
from ..symbolic._names import MODELS, InputError, one_of
from ._claims import CLAIMS
from ._evidence import Finding, decide
from ._lemmas._theory import theory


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

    >>> [(f.model, f.scope, f.verdict) for f in verify("1a")]
    [('printed', 'r_R ≥ 0', 'proved'), ('printed', 'all', 'refuted'), ('untruncated', 'all', 'proved')]
    """
    names = [x for group in claims for x in (group if isinstance(group, list | tuple | set) else [group])]
    chosen = dict.fromkeys(map(_claim_id, names)) or CLAIMS
    models = MODELS if model is None else (one_of("model", model, MODELS),)
    if system is not None and np.ndim(system.critical_budget + system.lam + system.L_R + system.L_w):
        raise InputError("verify takes one system, not an array of them")
    systems = [system] if system else [System.problem(number) for number in TABLE_1]
    work = [(CLAIMS[name], each) for name in chosen for each in models]
    findings = []
    for done, (claim, each) in enumerate(work, 1):
        sampled = [replace(one, model=each) for one in systems]
        cases = claim.cases(theory(each, _model.PAPER))
        findings += [decide(claim, case, each, sampled) for case in cases]
        if progress:
            progress(done, len(work))
    return findings
