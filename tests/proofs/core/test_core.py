"""The checkers reject what is false, and what they cannot decide."""

from dataclasses import replace

import pytest
import sympy
from sympy import Eq, Gt, Ne, Piecewise, Rational, exp, oo, sqrt

from fillrate.proofs._core import (
    Attained,
    Beats,
    Decays,
    Fermat,
    Follows,
    HasMaximum,
    Identity,
    Integrates,
    Lemma,
    Limit,
    Maximises,
    OneCriticalPoint,
    Rejected,
    Rises,
    Tends,
    Unfold,
    Unique,
    _solver,
    define,
    t,
)
from fillrate.proofs._lemmas._normal import density, falls, positive
from fillrate.symbolic import N, Phi, alpha, phi

x, y = sympy.symbols("x y", real=True)
z = sympy.Symbol("z", positive=True)
EVIDENT = x**2 + y**2 >= 2 * x * y  # true, so that only a faulty step can sink a trial
STEP = define("step", [x], Piecewise((x - 1, x >= 0), (x, True)))
CUBIC = x + x**3
MISORDERED = define(
    "g", [x], Piecewise((x, x < 0), (CUBIC, x > 1), (CUBIC + 5 * (x - 1) ** 3, True))
)
EITHER = define("either", [x], Piecewise((x, (x < 0) | (x > 1)), (x - 5, True)))
DROP = Piecewise((t, t < 0), (t - 5, True))


def lemma(conclusion, *steps, given=(), using=(), variables=(x, y)):
    return Lemma("trial", variables, given, conclusion, steps, using)


def identity(left, right):
    return lemma(Eq(left, right), Identity("", left, right))


ZERO_TIMES = lemma(Eq(x * y, 0), given=[Eq(x, 0)])
ZERO_OVER = lemma(Eq(x / y, 0), given=[Eq(x, 0), Ne(y, 0)])
SQUARE = lemma(x * y >= 0, given=[Eq(x, y)])
CONSTANT = lemma(
    Eq(x, y), Integrates("", x, [(x, 0, 1, x * t)]), given=[Eq(sympy.Integral(x, (t, 0, 1)), y)]
)
QUOTIENT = define("q", [x, y], x / y)
TOP, END = Maximises(-((t - y) ** 2), -oo, x), Maximises(-t, 0, x)
FADING = x * t / (1 + t**2)
CAPPED = Maximises(-((t - y) ** 2), 0, x)
Z = Phi(1) + Phi(-1) - 1  # exactly 0, though SymPy's floating point makes its square positive
POSITIVE_FACTOR = lemma(x * z > 0, given=[x > 0], variables=[x, z])
ROOT = define("root", [x], sqrt(x))
GATE = define("gate", [x], Piecewise((x, x > 0), (0, True)))


def sign(term):
    return Gt(term, 0, evaluate=False)


TRUE = {
    "an interior optimum": lemma(Eq(x, y), Fermat("", TOP), given=[TOP]),
    "an optimum against a rival": lemma(x <= 0, Beats("", END, 0), given=[END]),
    "a quotient with a divisor": lemma(
        Eq(QUOTIENT(x, x), 1), Unfold("", [QUOTIENT(x, x)]), given=[x > 0]
    ),
    "a constant whose sign a lemma gives": lemma(
        sign(Phi(1) * x), given=[x > 0], using=[POSITIVE_FACTOR(x, Phi(1)), positive[Phi](1)]
    ),
    "what the trials below misuse": lemma(
        EVIDENT, using=[one(x, y) for one in (ZERO_TIMES, ZERO_OVER, SQUARE, CONSTANT)]
    ),
    "an identity": identity(Phi(x) + Phi(-x), 1),
    "an inequality": lemma(EVIDENT),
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
    "a lemma outside its variable's domain": lemma(
        x * y > 0, given=[x > 0], using=[POSITIVE_FACTOR(x, y)]
    ),
    "a false lemma used": lemma(x > 0, using=[lemma(x > 0)(x, y)]),
    "a varied parameter": lemma(EVIDENT, variables=[x, N]),
    "a hypothesis on the bound variable": lemma(
        x**2 < y**2, Rises("", t**2, x, y), given=[t > 0, x < y]
    ),
    "a function that does not rise": lemma(x**2 < y**2, Rises("", t**2, x, y), given=[x < y]),
    "rising across a pole": lemma(-1 / x < -1 / y, Rises("", -1 / t, x, y), given=[x < 0, y > 0]),
    "rising across a jump": lemma(STEP(x) < STEP(y), Rises("", STEP(t), x, y), given=[x < y]),
    "rising across a jump that no definition holds": lemma(
        y - x > 5, Rises("", DROP, x, y), given=[x < 0, y > 0]
    ),
    "falling to another limit": lemma(Phi(x) > 1, Decays("", Phi(t) - 1, x, using=[density(t)])),
    "a wrong limit": lemma(Tends(Phi(t), -oo, 0), Limit("", Phi(t), -oo, 0)),
    "a limit of unknown direction": lemma(Tends(Phi(x * t), oo, 0), Limit("", Phi(x * t), oo, 0)),
    "a limit that beats the Gaussian": lemma(
        Tends(phi(t) * exp(t**2), oo, 0), Limit("", phi(t) * exp(t**2), oo, 0)
    ),
    "a ratio of tails": lemma(
        Tends(Phi(t) / phi(2 * t), oo, 0), Limit("", Phi(t) / phi(2 * t), oo, 0)
    ),
    "a wrong antiderivative": lemma(EVIDENT, Integrates("", x**2, [(t, 0, x, t**2)])),
    "a maximum at infinity": lemma(HasMaximum(t, -oo), Attained("", t, -oo, -1, 1, 0)),
    "a lemma used where its value is undefined": lemma(Ne(x, 0), using=[ZERO_TIMES(x, 1 / x)]),
    "a lemma used where its quotient is undefined": lemma(Ne(x, 0), using=[ZERO_OVER(x, x)]),
    "a lemma used at the root of a negative": lemma(x >= 0, using=[SQUARE(sqrt(x), sqrt(x))]),
    "a variable with an unchecked sign": lemma(
        EVIDENT, variables=[sympy.Symbol("n", nonnegative=True)]
    ),
    "a captured hypothesis": lemma(
        Eq(t, y), using=[CONSTANT(t, y)], given=[Eq(sympy.Integral(x, (t, 0, 1)), y)]
    ),
    "rising through the poles of tan": lemma(sympy.tan(z) > 0, Rises("", sympy.tan(t), 0, z)),
    "an antiderivative that jumps": lemma(
        EVIDENT, Integrates("", 7, [(sympy.S.Zero, -1, 1, Piecewise((0, t < 0), (7, True)))])
    ),
    "a start that moves with t": lemma(phi(t + 1) < 0, Decays("", -phi(t), t + 1)),
    "a limit at a point": lemma(Tends(1 / t, 0, 0), Limit("", 1 / t, 0, 0)),
    "an infinite anchor": lemma(HasMaximum(t, 0), Attained("", t, 0, 0, oo, 0)),
    "ends that have no value": lemma(
        x >= 0, Rises("", t**2, 0, sqrt(x)), Rises("", -(t**2), sqrt(x), 0)
    ),
    "a start that has no value": lemma(EVIDENT, Decays("", Phi(t), sqrt(x), using=[density(t)])),
    "an integral to no value": lemma(EVIDENT, Integrates("", x / 2, [(t, 0, sqrt(x), t**2 / 2)])),
    "a jump between branches listed apart": lemma(
        MISORDERED(x) < MISORDERED(y), Rises("", MISORDERED(t), x, y), given=[x < y]
    ),
    "a jump behind an Or": lemma(EITHER(x) < EITHER(y), Rises("", EITHER(t), x, y), given=[x < y]),
    "a conclusion that may have no value": lemma(Eq(y / x, 0), given=[Eq(y, 0)]),
    "two peaks": lemma(OneCriticalPoint(t**2 - t**4), Unique("", t**2 - t**4)),
    "a slope that only rounding makes positive": lemma(
        sign(Z**2 * x), Rises("", Z**2 * t, 0, x), given=[x > 0]
    ),
    "a value that only rounding makes positive": lemma(
        sign(Z**2 * x), given=[x > 0], using=[POSITIVE_FACTOR(x, Z**2)]
    ),
    "a hypothesis that only rounding meets": lemma(
        sign(Phi(x) - Phi(x + Z**2)), using=[falls[Phi](x, x + Z**2)]
    ),
    "a divisor that only rounding makes nonzero": lemma(EVIDENT, Unfold("", [QUOTIENT(x, Z**2)])),
    "a fall that only rounding shows": lemma(
        sign(Z**2 * Phi(x)), Decays("", Z**2 * Phi(t), x, using=[density(t)])
    ),
    "growth that only rounding shows": lemma(Tends(Z**2 * t, oo, oo), Limit("", Z**2 * t, oo, oo)),
    "a curvature that only rounding shows": lemma(
        OneCriticalPoint(-(Z**2) * t**2), Unique("", -(Z**2) * t**2)
    ),
    "a root of a constant of unknown sign": lemma(EVIDENT, Unfold("", [ROOT(Z**2)])),
    "a branch that rounding would choose": lemma(EVIDENT, Unfold("", [GATE(Z**2)])),
    "a quotient that cancels as it unfolds": lemma(
        Eq(QUOTIENT(x, x), 1), Unfold("", [QUOTIENT(x, x)])
    ),
    "a quotient that vanishes as it unfolds": lemma(
        Eq(QUOTIENT(0, y), 0), Unfold("", [QUOTIENT(0, y)])
    ),
    "a quotient that cancels in an identity": identity(QUOTIENT(x, x), 1),
    "a quotient by zero": lemma(EVIDENT, Unfold("", [QUOTIENT(x, 0)])),
    "a variable that is no symbol": lemma(
        x > 0,
        using=[lemma(Phi(x) > 0, using=[positive[Phi](x)], variables=[Phi(x)])(x)],
    ),
    "a zero slope on the boundary": lemma(Eq(x, y), Fermat("", CAPPED), given=[CAPPED]),
    "a limit taken for an optimum": lemma(
        Eq(x, 0), Limit("", FADING, -oo, 0), Fermat("", Tends(FADING, -oo, 0))
    ),
    "a limit taken for an optimum, against a rival": lemma(
        x <= 0, Limit("", FADING, -oo, 0), Beats("", Tends(FADING, -oo, 0), 1)
    ),
    "a partial where its function has no value": lemma(
        EVIDENT, Unfold("", [define("shifted", [x, y], x + 1 / y)(x, 0).diff(x)])
    ),
    "a zero slope with no optimum": lemma(Eq(x, y), Fermat("", TOP)),
    "a rival below the floor": lemma(x <= -1, Beats("", END, -1), given=[END]),
    "a rival with no optimum": lemma(x <= 0, Beats("", END, 0)),
    "a zero slope at a corner": lemma(
        EVIDENT, Fermat("", Maximises(-GATE(t), -oo, x)), given=[Maximises(-GATE(t), -oo, x)]
    ),
}


@pytest.mark.parametrize("name", TRUE)
def test_accepts(name):
    assert TRUE[name].proved


@pytest.mark.parametrize("name", FALSE)
def test_rejects(name):
    assert not FALSE[name].proved


def test_hypotheses_from_a_generator_are_not_lost():
    guarded = lemma(x > 0, given=(fact for fact in [x > 1]))
    assert guarded.proved
    assert not lemma(x > 0, using=[guarded(x, y)]).proved


@pytest.mark.parametrize("in_a_step", [False, True])
def test_uses_from_a_generator_are_not_lost(in_a_step):
    uses = (use for use in [lemma(x > 0)(x, y)])
    trial = lemma(x > 0, Follows("", x > 0, using=uses)) if in_a_step else lemma(x > 0, using=uses)
    assert all(record.passed for record in trial.records)  # its own steps do follow
    assert not trial.proved


def test_a_list_that_changes_after_checking_changes_nothing():
    given, variables, terms = [x > 1], [x], [QUOTIENT(x, x)]
    guarded = lemma(x > 0, Unfold("", terms), given=given, variables=variables)
    assert guarded.proved
    given.clear()
    variables[0], terms[0] = y, QUOTIENT(y, y)
    assert not lemma(x > 0, using=[guarded(x)]).proved
    assert replace(guarded).records == guarded.records


def test_a_definitions_variables_are_symbols():
    with pytest.raises(Rejected, match="must be a symbol"):
        define("G", [x, Phi(x)], x + Phi(x))


def test_a_definition_cannot_capture_the_bound_variable():
    with pytest.raises(Rejected, match="capture"):
        define("G", [x], sympy.Integral(x * t, (t, 0, 1)))


def test_unknown_from_z3_is_no_proof(monkeypatch):
    monkeypatch.setattr(_solver, "_settled", _solver._settled.__wrapped__)  # without its memory
    monkeypatch.setattr(_solver.z3.Solver, "check", lambda self: _solver.z3.unknown)
    assert not lemma(EVIDENT).proved
