"""The audit passes what is right, and catches, locates and explains what is not."""

import math
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np
import pytest
from scipy.special import erfc

from fillrate.numeric import InputError, System, audit, reference
from fillrate.numeric._audit import as_record


def exact(name, **inputs):
    return float(reference(name, digits=25, **inputs))


def transcribed(S_w, S_R, N, lam, L_R, L_w, Q_R, Q_w, tail=lambda x: erfc(x / 2**0.5) / 2, sign=1):
    """(A1) and (A3) as someone might type them."""

    def density(x):
        return np.exp(-x * x / 2) / (2 * math.pi) ** 0.5

    def alpha(x):
        return density(x) - x * tail(x)

    def beta(x):
        return (1 + x * x) / 2 * tail(x) - x / 2 * density(x)

    mu = N * lam * L_w
    s, r = np.sqrt(mu), S_w + mu
    top = beta((S_w + Q_w) / s)
    middle = beta(-s) - top + r * r / (2 * mu) * tail(-s) - r / s * alpha(-s)
    B = np.where(r >= 0, mu / Q_w * (beta(S_w / s) - top), mu / Q_w * middle)
    B = np.where(r + Q_w > 0, B, s * alpha(-s) - (r + Q_w / 2) * tail(-s))
    s, e, r = np.sqrt(lam * L_R + B / N), S_R - B / N, S_R + lam * L_R
    low = np.where(r >= 0, alpha(e / s), alpha(-s) - sign * r / s * tail(-s))
    return np.where(r + Q_R > 0, 1 - s / Q_R * (low - alpha((e + Q_R) / s)), 1 - tail(-s))


def ours(S_w, S_R, model="printed", **parameters):
    return System(**parameters, model=model).fill_rate(S_w, S_R)


run = partial(audit, "F_R", samples=190)


@pytest.mark.parametrize("name", ["F_R", "T_w"])
def test_a_correctly_rounded_scalar_function_passes(name):
    found = audit(name, partial(exact, name), samples=100)
    assert (found.passed, found.diagnosis) == (True, "accurate")
    assert found.overall.worst_ulps <= 0.5


def test_every_region_is_sampled_and_the_same_seed_gives_the_same_audit():
    found = run(ours)
    assert len(found.regions) == 17
    assert min(region.samples for region in found.regions) >= 10
    assert found == run(ours) != run(ours, seed=1)


def test_phi_taken_as_the_lower_tail():
    found = run(partial(transcribed, tail=lambda x: erfc(-x / 2**0.5) / 2))
    assert found.diagnosis == "wrong formula"
    assert found.overall.missed > 0.7 * found.overall.samples


def test_a_sign_slip_in_one_branch():
    found = run(partial(transcribed, sign=-1))
    assert (found.diagnosis, found.located) == ("wrong formula", ("retailer branch 2",))
    worst = found.overall.worst
    assert worst.expected == exact("F_R", **worst.inputs)
    assert worst.returned == transcribed(**worst.inputs, sign=-1)


def test_nan_at_a_join():
    def strict(**x):
        return np.where(x["S_w"] == -x["N"] * x["lam"] * x["L_w"], np.nan, ours(**x))

    found = run(strict)
    assert (found.diagnosis, found.located) == ("no value", ("warehouse join r = 0",))
    assert found.overall.nans == found.overall.missed > 0


def test_tails_as_one_minus_the_cdf():
    def h(S_w, N, lam, L_w, Q_w):
        x = np.array([S_w, S_w + Q_w]) / np.sqrt(N * lam * L_w)
        alpha = np.exp(-x * x / 2) / (2 * math.pi) ** 0.5 - x * (1 - erfc(-x / 2**0.5) / 2)
        return alpha[0] - alpha[1]

    found = audit("h", h, samples=190, system=System.problem(2, model="untruncated"))
    assert (found.diagnosis, found.located[0]) == ("rounding", "warehouse upper tail")


def test_a_faithful_transcription_loses_rounding_but_has_no_wrong_formula():
    found = run(transcribed)
    assert found.causes["rounding"] > 10
    assert not {"wrong formula", "low precision", "other model"} & set(found.causes)


def test_float32_arithmetic():
    found = run(lambda **x: transcribed(**{name: np.float32(value) for name, value in x.items()}))
    assert found.diagnosis in ("low precision", "no value")
    assert "wrong formula" not in found.causes
    assert found.causes["low precision"] > 30
    assert run(lambda **x: np.float32(ours(**x))).diagnosis == "low precision"


def test_the_one_term_fill_rate_formula():
    def one_term(S_w, S_R, **parameters):
        s = System(**parameters)
        delayed = s.lam * s.delay(S_w)
        sigma = np.sqrt(s.lam * s.L_R + delayed)
        z = (S_R - delayed) / sigma
        return 1 - sigma / s.Q_R * (
            np.exp(-z * z / 2) / (2 * math.pi) ** 0.5 - z * erfc(z / 2**0.5) / 2
        )

    system = System(N=1, lam=1e4, L_R=1, L_w=1, Q_R=10, Q_w=10)  # σ = 100
    point = audit("F_R", one_term, system=system, ranges={"S_w": 1e4, "S_R": 0}, samples=1).overall
    assert (round(point.worst.returned, 3), round(point.worst.expected, 5)) == (-2.989, 0.51993)
    assert point.out_of_range == point.samples
    found = run(one_term)
    regions = {region.name: region for region in found.regions}
    assert found.diagnosis == "wrong formula"
    assert regions["retailer narrow window"].missed > regions["retailer narrow window"].samples / 2


@pytest.mark.parametrize(
    ("model", "other"), [("printed", "untruncated"), ("untruncated", "printed")]
)
def test_values_that_fit_the_other_model(model, other):
    found = run(partial(ours, model=other), model=model)
    assert found.diagnosis == "other model"
    assert found.causes["other model"] == found.overall.missed
    assert f"model='{other}'" in " ".join(found.summary)
    assert f"--model {other}" in " ".join(as_record(found)["summary"])


def test_an_ill_conditioned_input_is_told_apart_and_passes():
    found = audit("h", ranges={"S_w": (130, 160)}, system=System.problem(1), samples=100)
    assert found.passed
    assert found.overall.worst_ulps > 100
    assert set(found.causes) == {"ill-conditioned"}


def test_exceptions_and_nonsense_are_counted_and_do_not_end_the_run():
    def fragile(**x):
        if x["S_w"] > 0:
            raise SystemExit("gave up")
        return None if x["S_R"] > 0 else ours(**x)

    overall = run(fragile).overall
    assert 0 < overall.exceptions == overall.missed < overall.samples
    assert overall.worst.exception.startswith(
        ("SystemExit: gave up", "no single real number, but None")
    )


def test_a_function_that_overwrites_its_arguments_does_not_spoil_the_audit():
    def rude(**x):
        value = ours(**x)
        x["S_w"] *= 0
        return value

    assert run(rude).passed


def test_the_tolerance_sets_the_bar():
    def close(**x):
        return ours(**x) * (1 - 1e-9)

    assert not run(close).passed
    assert not run(close, tolerance=5e-10).passed
    loose = run(
        close, tolerance=2e-9, system=System.problem(1), ranges={"S_w": (-9, 9), "S_R": (0, 9)}
    )
    assert (loose.passed, loose.causes) == (True, {})  # and the input is not blamed for it


def test_samples_and_the_search_stay_within_the_users_ranges():
    seen = []

    def spy(**x):
        seen.append(x)
        return ours(**x)

    found = run(
        spy, system=System.problem(1), ranges={"S_w": (-30, -10), "lam": (5, 50)}, samples=100
    )
    assert sum(len(x["S_w"]) for x in seen) > 1000  # the scan too
    assert found.overall.samples > 100
    for x in seen:
        assert ((x["S_w"] >= -30) & (x["S_w"] <= -10) & (x["lam"] >= 5) & (x["lam"] <= 50)).all()
        assert (x["Q_w"] == 20).all()


def test_any_executor_and_all_cores_give_the_same_audit_with_progress():
    steps = []
    with ThreadPoolExecutor(2) as pool:
        threaded = audit(
            "T_w", samples=250, executor=pool, progress=lambda *step: steps.append(step)
        )
    assert steps == [(k, 10) for k in range(1, 11)]
    assert threaded.overall == audit("T_w", samples=250).overall


def test_a_table_of_values():
    s, S_w = System.problem(1), np.linspace(-50, 10, 40)
    values = s.delay(S_w)
    assert audit("T_w", values={"S_w": S_w, "value": values}, system=s).passed
    short = audit(
        "T_w", values={"S_w": S_w, "value": [float(f"{x:.5e}") for x in values]}, system=s
    )
    assert "more than 6 significant digits" in short.summary[-1]
    values[7] *= 1.01
    found = audit("T_w", values={"S_w": S_w, "value": values}, system=s)
    assert (found.overall.missed, found.overall.worst.inputs["S_w"]) == (1, S_w[7])


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"impl": lambda x, y: 0}, "must take the keywords S_w, S_R"),
        ({"impl": 3}, "must be a function"),
        ({"samples": 0}, "samples must be"),
        ({"samples": 10**9}, "samples must be"),
        ({"tolerance": 16}, "a relative error below 1"),
        ({"ranges": {"S_w": (1, 0)}}, r"range \(low, high\)"),
        ({"ranges": {"lam": (-1, 1)}}, "lam must be a positive"),
        ({"values": {"S_w": [1]}}, "values must also have S_R"),
    ],
)
def test_bad_input(options, words):
    with pytest.raises(InputError, match=words):
        audit("F_R", **options)
