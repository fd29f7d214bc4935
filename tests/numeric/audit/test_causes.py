"""The audit names the true cause of an error, or says that it is unclear."""

import numpy as np
import pytest
from numeric.audit.implementations import implementations

from fillrate import System, audit
from fillrate.numeric._audit import _run
from fillrate.numeric._audit._hunting import _search
from fillrate.symbolic._names import MODELS


@pytest.mark.slow
def test_every_implementation_gets_its_true_cause(monkeypatch):
    """With `-s`, it prints the share that the manual gives."""
    compute, known = _run.truths, {}

    def remembered(expr, model, points, *rest):
        key = expr, model, *(x.tobytes() for x in points.values())
        if key not in known:
            known[key] = compute(expr, model, points, *rest)
        return known[key]

    monkeypatch.setattr(_run, "truths", remembered)
    monkeypatch.setattr(_search, "truths", remembered)
    found = {
        name: (audit(quantity, function, model=model, samples=190).diagnosis, cause)
        for name, quantity, model, function, cause in implementations()
    }
    wrong = {name: pair for name, pair in found.items() if pair[0] != pair[1]}
    print(f"{len(found) - len(wrong)} of {len(found)} are right")  # noqa: T201
    assert wrong == {}


def test_a_small_slip_in_one_branch_is_not_taken_for_low_precision():
    def slipped(S_w, N, lam, L_w, Q_w):
        value = System(N, lam, 1, L_w, 1, Q_w).delay(S_w)
        return value * np.where(S_w + N * lam * L_w + Q_w < 0, 1 + 1e-9, 1)

    found = audit("T_w", slipped, samples=190)
    assert (found.diagnosis, found.located[0]) == ("unclear", "warehouse branch 3")


def test_a_mixture_of_the_two_models_is_unclear():
    def mixed(S_w, N, lam, L_w, Q_w):
        printed, plain = (System(N, lam, 1, L_w, 1, Q_w, model).delay(S_w) for model in MODELS)
        return np.where(S_w + N * lam * L_w + Q_w < 0, plain, printed)

    assert audit("T_w", mixed, samples=190).diagnosis == "unclear"
