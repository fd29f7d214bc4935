"""Whatever the core accepts is true: random lemmas of every step type, checked in mpmath."""

import itertools

import mpmath
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import Eq, Piecewise, exp, oo, sqrt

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
    Unfold,
    Unique,
    define,
    t,
)
from fillrate.proofs._core._terms import Defined
from fillrate.proofs._lemmas._normal import density
from fillrate.symbolic import Phi, phi

x = sympy.Symbol("x", real=True)
RAMP = define("ramp", [x], Piecewise((x, x < 0), (x + x**3, True)))
JUMP = define("jump", [x], Piecewise((x, x < 0), (x + x**3, x > 1), (x + 5 * x**3, True)))
ROOT = define("root", [x], sqrt(x))

# Each pool mixes sound choices with poles, roots, jumps and infinities.
functions = st.sampled_from(
    [
        *(t, -t, t**3 + t, t**2, -(t**2), -((t - x) ** 2), x * t, t**2 - t**4, exp(t)),
        *(Phi(t), -Phi(t), phi(t), 1 / t, -1 / t, 1 / (t**2 + 1), sqrt(t), t / x),
        *(RAMP(t), JUMP(t), ROOT(t)),
    ]
)
ends = st.sampled_from(
    [*map(sympy.S, (-1, 0, 1, 2)), x, x + 1, x**2 + 1, sqrt(x), 1 / x, ROOT(x), oo, -oo]
)
hypotheses = st.sampled_from([[], [x > 0], [x < 0], [x > 1], [Eq(x, 0)]])
relations = st.sampled_from([sympy.Gt, sympy.Ge, sympy.Lt, sympy.Ne, sympy.Eq])
limits = st.sampled_from([*map(sympy.S, (0, 1, -1)), oo, -oo])


def at(f, value):
    return f.xreplace({t: value})


def _identity(draw, f, a, b):
    left = draw(st.sampled_from([at(f, a), (a**2 - b**2) / (a - b)]))
    right = draw(st.sampled_from([sympy.expand(left), a + b]))
    return Identity("", left, right), Eq(left + 1, right + 1, evaluate=False)


def _unfold(draw, f, a, b):
    term = draw(st.sampled_from([RAMP, JUMP, ROOT]))(a)
    return Unfold("", [term]), draw(relations)(term, 0)


def _follows(draw, f, a, b):
    goal = draw(relations)(at(f, a), b)
    return Follows("", goal), goal


def _rises(draw, f, a, b):
    return Rises("", f, a, b, using=[density(t)]), at(f, a) < at(f, b)


def _limit(draw, f, a, b):
    side, value = draw(st.sampled_from([oo, -oo])), draw(limits)
    return Limit("", f, side, value), Tends(f, side, value)


def _decays(draw, f, a, b):
    return Decays("", f, a, using=[density(t)]), at(f, a) > 0


def _integrates(draw, f, a, b):
    step = Integrates("", at(f, b) - at(f, a), [(f.diff(t), a, b, f)])
    return step, step.fact


def _attained(draw, f, a, b):
    floor, anchor = draw(ends), draw(st.sampled_from([a, b, sympy.S.Zero]))
    return Attained("", f, floor, a, b, anchor), HasMaximum(f, floor)


def _unique(draw, f, a, b):
    return Unique("", f), OneCriticalPoint(f)


KINDS = _identity, _unfold, _follows, _rises, _limit, _decays, _integrates, _attained, _unique
NORMAL = {"phi": mpmath.npdf, "Phi": lambda z: mpmath.ncdf(-z)}
GRID = [mpmath.mpf(k) / 8 for k in range(-80, 81)]
FAR = mpmath.mpf(10) ** 9
ROUNDING = mpmath.mpf(10) ** -20  # at 40 digits, for terms below 1e10


def numerically(term, point):
    """The term as a function of t. It fails the test where it is not a real number."""
    plain = sympy.S(term).replace(lambda e: isinstance(e, Defined), lambda e: e.unfolded())
    compiled = sympy.lambdify([x, t], plain, [NORMAL, "mpmath"])

    def value(position=0):
        found = mpmath.mpmathify(compiled(point, position))
        assert isinstance(found, mpmath.mpf)
        assert mpmath.isfinite(found)
        return found

    return value


def number(term, point):
    if isinstance(term, sympy.Integral):
        ((_, *limits),) = term.limits
        a, b = (mpmath.inf if end == oo else number(end, point) for end in limits)
        joins = sorted((k for k in (0, 1) if min(a, b) < k < max(a, b)), reverse=a > b)
        return mpmath.quad(numerically(term.function, point), [a, *joins, b])
    return numerically(term, point)()


def holds(statement, point):
    if isinstance(statement, sympy.Rel):
        gap = number(statement.lhs, point) - number(statement.rhs, point)
        exact = statement.rel_op == "=="
        return abs(gap) < ROUNDING if exact else bool(statement.func(sympy.Float(gap), 0))
    f = numerically(statement.args[0], point)
    if isinstance(statement, Tends):
        _, side, limit = statement.args
        far = f(FAR if side == oo else -FAR)
        return abs(far - int(limit)) < 1e-3 if limit.is_finite else far * sympy.sign(limit) > 1e3
    if isinstance(statement, HasMaximum):
        floor = statement.args[1]
        low = -mpmath.inf if floor == -oo else number(floor, point)
        best = max(f(k) for k in [*GRID, max(low, 0)] if k >= low)
        return all(f(k) <= best for k in (-FAR, FAR) if k >= low)
    rises = [f(a) < f(b) for a, b in itertools.pairwise(GRID)]
    return (False, True) not in itertools.pairwise(rises)  # no valley


@pytest.mark.slow
@pytest.mark.parametrize("kind", KINDS)
def test_an_accepted_conclusion_holds(kind):
    accepted = []

    @settings(max_examples=max(settings().max_examples, 200))
    @given(st.data())
    def trial(data):
        draw = data.draw
        assumed, parts = draw(hypotheses), (draw(functions), draw(ends), draw(ends))
        try:
            step, conclusion = kind(draw, *parts)
        except (TypeError, ValueError):  # SymPy will not even write it, as with 1/0 > 0
            return
        if conclusion is sympy.true or not Lemma("", [x], assumed, conclusion, [step]).proved:
            return
        accepted.append(conclusion)
        with mpmath.workdps(40):
            for point in (-3, -1, -0.25, 0, 0.25, 1, 1.5, 3):
                if all(fact.subs(x, sympy.Rational(point)) for fact in assumed):
                    assert holds(conclusion, mpmath.mpf(point)), (conclusion, point)

    trial()
    assert accepted
