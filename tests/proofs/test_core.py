"""The checkers reject what is false, and what they cannot decide."""

import pytest
import sympy
from sympy import Eq, Piecewise, Rational, exp, oo, sqrt

from fillrate.proofs._core import (
    Attained,
    Decays,
    Follows,
    HasMaximum,
    Identity,
    Integrates,
    Lemma,
    Limit,
    OneCriticalPoint,
    Rises,
    Tends,
    Unique,
    _solver,
    define,
    t,
)
from fillrate.proofs._lemmas._normal import density, falls, positive
from fillrate.symbolic import N, Phi, alpha, phi

x, y = sympy.symbols("x y", real=True)
z = sympy.Symbol("z", positive=True)
STEP = define("step", [x], Piecewise((x - 1, x >= 0), (x, True)))
ONLY_POSITIVE = Lemma(
    "z > 0", [z], [], define("same", [z], z)(z) > 0, [Identity("", define("same", [z], z)(z), z)]
)


def lemma(conclusion, *steps, given=(), using=(), variables=(x, y)):
    return Lemma("trial", variables, given, conclusion, steps, using)


def identity(left, right):
    return lemma(Eq(left, right), Identity("", left, right))


TRUE = {
    "an identity": identity(Phi(x) + Phi(-x), 1),
    "an inequality": lemma(x**2 + y**2 >= 2 * x * y),
    "a use of a lemma": lemma(Phi(x) > Phi(x + 1), using=[falls[Phi](x, x + 1)]),
    "a limit": lemma(Tends(alpha(-t) / t, oo, 1), Limit("", alpha(-t) / t, oo, 1)),
    "a maximum": lemma(HasMaximum(-(t**2), -oo), Attained("", -(t**2), -oo, -1, 1, 0)),
    "one peak": lemma(OneCriticalPoint(-(t**2)), Unique("", -(t**2))),
}
FALSE = {
    "a false identity": identity(Phi(x), Phi(-x)),
    "a residual that is only tiny": identity(alpha(x), alpha(x) + Rational(1, 10**400)),
    "a tail that is only tiny": identity(Phi(100) + x, x),
    "a float": identity(x * sympy.Float(0.5), x / 2),
    "cancelling a zero": identity((x**2 - x) / (x - 1), x),
    "a root of a negative": lemma(sqrt(x) >= 0),
    "a false inequality": lemma(x**2 > 0),
    "an unproved fact about Φ": lemma(Phi(x) < 1, using=[positive[Phi](x)]),
    "contradictory hypotheses": lemma(x > 5, given=[x > 1, x < 0]),
    "hypotheses that a lemma contradicts": lemma(
        x > 5, Follows("", Phi(x) > 0, using=[positive[Phi](x)]), given=[Phi(x) < 0]
    ),
    "an assumed conclusion": lemma(x > 5, given=[x > 5]),
    "a lemma outside its hypotheses": lemma(Phi(x) > Phi(y), using=[falls[Phi](x, y)]),
    "a lemma outside its variable's domain": lemma(x > 0, using=[ONLY_POSITIVE(x)]),
    "a false lemma used": lemma(x > 0, using=[lemma(x > 0)(x, y)]),
    "a varied parameter": lemma(x**2 >= 0 * N, variables=[x, N]),
    "a hypothesis on the bound variable": lemma(
        x**2 < y**2, Rises("", t**2, x, y), given=[t > 0, x < y]
    ),
    "a function that does not rise": lemma(x**2 < y**2, Rises("", t**2, x, y), given=[x < y]),
    "rising across a pole": lemma(-1 / x < -1 / y, Rises("", -1 / t, x, y), given=[x < 0, y > 0]),
    "rising across a jump": lemma(STEP(x) < STEP(y), Rises("", STEP(t), x, y), given=[x < y]),
    "falling to another limit": lemma(Phi(x) > 1, Decays("", Phi(t) - 1, x, using=[density(t)])),
    "a wrong limit": lemma(Tends(Phi(t), -oo, 0), Limit("", Phi(t), -oo, 0)),
    "a limit of unknown direction": lemma(Tends(Phi(x * t), oo, 0), Limit("", Phi(x * t), oo, 0)),
    "a limit that beats the Gaussian": lemma(
        Tends(phi(t) * exp(t**2), oo, 0), Limit("", phi(t) * exp(t**2), oo, 0)
    ),
    "a ratio of tails": lemma(
        Tends(Phi(t) / phi(2 * t), oo, 0), Limit("", Phi(t) / phi(2 * t), oo, 0)
    ),
    "a wrong antiderivative": lemma(x**2 >= 0, Integrates("", x**2, [(t, 0, x, t**2)])),
    "a maximum at infinity": lemma(HasMaximum(t, -oo), Attained("", t, -oo, -1, 1, 0)),
    "two peaks": lemma(OneCriticalPoint(t**2 - t**4), Unique("", t**2 - t**4)),
}


@pytest.mark.parametrize("name", TRUE)
def test_accepts(name):
    assert TRUE[name].proved


@pytest.mark.parametrize("name", FALSE)
def test_rejects(name):
    assert not FALSE[name].proved


def test_unknown_from_z3_is_no_proof(monkeypatch):
    monkeypatch.setattr(_solver.z3.Solver, "check", lambda self: _solver.z3.unknown)
    assert not lemma(x**2 + y**2 >= 2 * x * y).proved
