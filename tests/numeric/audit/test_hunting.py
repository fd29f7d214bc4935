"""Narrow faults in code that is right everywhere else."""

import math

import numpy as np
import pytest
from scipy import special, stats

from fillrate import System, audit

ERFCX, LOG_TAIL, MILLS = "exp(S_w**2)*erfc(S_w)", "log(Phi(S_w))", "Phi(S_w)/phi(S_w)"
LOGISTIC, SOFTPLUS = "exp(S_w)/(1 + exp(S_w))", "log(1 + exp(S_w))"
RIGHT = {
    ERFCX: special.erfcx,
    LOG_TAIL: lambda x: special.log_ndtr(-x),
    MILLS: lambda x: math.sqrt(math.pi / 2) * special.erfcx(x / math.sqrt(2)),
    LOGISTIC: special.expit,
    SOFTPLUS: lambda x: np.logaddexp(0, x),
    "Phi(S_w)": stats.norm.sf,
    "erf(S_w)": special.erf,
    "erfc(S_w)": special.erfc,
    "tanh(S_w)": np.tanh,
    "exp(S_w) - 1": special.expm1,
    "log(1 + S_w)": special.log1p,
    "(exp(S_w) - 1)/S_w": lambda x: np.where(
        x < 700, special.exprel(x), np.exp(x / 2) / x * np.exp(x / 2)
    ),
    "sqrt(1 + S_w**2)": lambda x: np.hypot(1, x),
    "T_w": lambda S_w, N, lam, L_w, Q_w: System(N, lam, 1, L_w, 1, Q_w).delay(S_w),
}


def erfcx_that_underflows(x):
    """It keeps exp(x²)·erfc(x) until the first overflows, and the second is flushed to 0 sooner."""
    tail = special.erfc(x)
    is_flushed = (tail < 2.0**-1022) & np.isfinite(np.exp(x * x))
    return np.where(is_flushed, 0.0, special.erfcx(x))


@pytest.mark.parametrize("seed", range(4))
def test_an_underflow_a_tenth_wide_is_found_with_its_edges(seed):
    found = audit(ERFCX, erfcx_that_underflows, seed=seed, samples=200)
    assert not found.passed
    (stretch,) = found.stretches
    assert (round(stretch.low, 2), round(stretch.high, 2)) == (26.54, 26.64)
    assert (stretch.input, stretch.low_is_edge, stretch.high_is_edge) == ("S_w", True, True)
    assert "It misses for S_w from 26.54" in " ".join(found.summary)


def zero(y):
    return 0 * y


def nan(y):
    return np.nan * y


def infinite(y):
    return np.inf * y


def single(y):
    return y.astype(np.float32)


def off(share):
    return lambda y: y * (1 + share)


# The expression, where the fault starts, its width, and what it does to the right value.
FAULTS = {
    "exp(x²) overflows": (ERFCX, -26.62, 0.02, infinite),
    "a switch to a continued fraction": (ERFCX, 50.0, 0.1, off(1e-9)),
    "erfc underflows in singles": (ERFCX, 9.19, 0.1, zero),
    "the tail underflows": (LOG_TAIL, 37.52, 0.1, infinite),
    "a switch to an asymptotic series": (LOG_TAIL, 20.0, 0.05, off(1e-7)),
    "the cdf rounds to 1": (LOG_TAIL, -8.3, 0.1, zero),
    "0/0 of two tails": (MILLS, 38.5, 0.1, nan),
    "a switch of approximations": (MILLS, 5.0, 0.01, off(1e-10)),
    "exp overflows": (LOGISTIC, 709.78, 0.1, nan),
    "exp overflows in singles": (LOGISTIC, -88.8, 0.08, zero),
    "a switch to x itself": (SOFTPLUS, 18.0, 0.1, np.floor),
    "1 + exp(x) rounds to 1": (SOFTPLUS, -36.8, 0.06, zero),
    "a rational approximation ends": ("Phi(S_w)", 5.657, 0.02, single),
    "the central series ends": ("erf(S_w)", 0.84375, 0.005, off(1e-12)),
    "the middle range ends": ("erfc(S_w)", 4.0, 0.03, off(-1e-11)),
    "it saturates early": ("tanh(S_w)", 9.0, 0.1, np.ceil),
    "a series ends": ("exp(S_w) - 1", 1e-5, 1e-5, off(1e-10)),
    "beside the pole": ("log(1 + S_w)", -0.9999, 0.002, single),
    "exp overflows before the quotient": ("(exp(S_w) - 1)/S_w", 709.79, 0.1, infinite),
    "the reorder point turns negative": ("T_w", -20.05, 0.05, off(1e-9)),
}


def planted(name):
    text, start, width, spoil = FAULTS[name]

    def faulty(S_w, **others):
        taken = {n: others[n] for n in ("N", "lam", "L_w", "Q_w") if text == "T_w"}
        right = RIGHT[text](S_w, **taken)
        return np.where((start <= S_w) & (S_w < start + width), spoil(right), right)

    return faulty


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3))
def test_planted_faults_are_found_where_they_are(seed):
    """With `-s`, it prints the count that the manual gives."""
    escaped = []
    for name, (text, start, width, _) in FAULTS.items():
        system = System.problem(1) if text == "T_w" else None
        found = audit(text, planted(name), system=system, seed=seed)
        if not any(start <= x.low <= x.high <= start + width for x in found.stretches):
            escaped.append(name)
    print(f"{len(FAULTS) - len(escaped)} of {len(FAULTS)} found; not {escaped}")  # noqa: T201
    assert len(FAULTS) == 20
    assert len(escaped) <= 2


@pytest.mark.slow
@pytest.mark.parametrize("text", RIGHT)
def test_the_code_passes_without_its_fault(text):
    found = audit(text, RIGHT[text])
    assert found.passed, found.summary
    assert found.stretches == ()


def test_a_jump_is_found_in_code_that_takes_one_number_at_a_time():
    def stepped(x):
        return math.erf(x) * (1.001 if 2.5 <= x < 2.6 else 1)

    (stretch,) = audit("erf(S_w)", stepped).stretches
    assert (stretch.low, stretch.high) == pytest.approx((2.5, 2.6), abs=1e-3)


def test_a_region_with_no_far_edge_says_so():
    found = audit("erf(S_w)", lambda x: np.where(x < 3, special.erf(x), 2.0), samples=100)
    (stretch,) = found.stretches
    assert (stretch.low_is_edge, stretch.high_is_edge) == (True, False)
    assert "or beyond" in " ".join(found.summary)


def test_a_slope_that_is_wrong_only_at_zero():
    """Automatic differentiation of max(x, 0) + log1p(exp(−|x|)) is known for this."""
    found = audit(f"diff({SOFTPLUS}, S_w)", lambda x: np.where(x == 0, -0.5, special.expit(x)))
    assert (found.overall.worst.inputs["S_w"], found.overall.worst.expected) == (0, 0.5)
    assert "It misses for S_w = 0." in found.summary


def test_a_region_spans_many_powers_of_ten():
    found = audit(SOFTPLUS, lambda x: np.where(x > 5, np.nan, np.logaddexp(0, x)), samples=100)
    assert found.stretches[0].low == pytest.approx(5, rel=0.01)


def test_misses_outside_the_regions_are_counted():
    found = audit("erf(S_w)", lambda x: special.erf(x) * (1 + np.floor(x) % 2), samples=100)
    assert any(sentence.startswith("It also misses at") for sentence in found.summary)


def test_a_power_need_not_be_given_for_a_negative_base():
    assert audit(
        "(S_w**S_R - 1)/S_R", lambda S_w, S_R: special.boxcox(S_w, S_R), samples=300
    ).passed


def test_a_region_holds_no_point_that_met_the_bar():
    found = audit("erf(S_w)", lambda x: special.erf(x) * (1 + (abs(x) > 0.2)), samples=300)
    assert len(found.stretches) == 2
    assert all(x.low > 0.2 or x.high < -0.2 for x in found.stretches)
