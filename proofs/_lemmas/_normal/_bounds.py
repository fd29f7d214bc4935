"""The textbook's facts about φ, Φ, α, β and exp at one point."""

from itertools import pairwise

from sympy import And, Eq, Implies, Mul, S, exp, pi, sqrt

from ....symbolic._model import NORMAL, Phi, alpha, beta, phi
from ..._core import Decays, Follows, Identity, Lemma, Rises, t
from .._combining import all_of
from ._basics import a, b, density, density_falls, exp_rises, falls, positive, tail, x

definitions = all_of(
    "α and β in terms of φ and Φ",
    [x],
    [
        Identity("(A2)", alpha(x), phi(x) - x * Phi(x)),
        Identity("(A4)", 2 * beta(x), Phi(x) - x * alpha(x)),
    ],
)

reflection = Lemma(
    "the normal is symmetric",
    variables=[x],
    given=[],
    conclusion=And(Eq(Phi(x) + Phi(-x), 1), Eq(phi(x), phi(-x))),
    steps=[Identity("Reflect Φ", Phi(x) + Phi(-x), 1), Identity("Reflect φ", phi(x), phi(-x))],
)

either_side = Lemma(
    "Φ is 1/2 at 0",
    variables=[x],
    given=[],
    conclusion=And(Implies(x > 0, 2 * Phi(x) < 1), Implies(x < 0, 2 * Phi(x) > 1)),
    using=[reflection(x), falls[Phi](-x, x), falls[Phi](x, -x)],
)

same = Lemma(
    "equal arguments give equal values",
    variables=[a, b],
    given=[],
    conclusion=Implies(Eq(a, b), And(*(Eq(f(a), f(b)) for f in NORMAL))),
    steps=[
        Rises("The ends coincide", -f(t), a, b, using=[positive[previous](t)])
        for previous, f in pairwise(NORMAL)
    ],
    using=[density_falls(a, b), density_falls(b, a)],
)

third_loss = Lemma(
    "xβ < α",
    variables=[x],
    given=[],
    conclusion=x * beta(x) < alpha(x),
    steps=[
        Decays(
            "The gap falls to 0",
            alpha(t) - t * beta(t),
            x,
            using=[definitions(t), positive[beta](t)],
        )
    ],
)

birnbaum = Lemma(
    "αφ < Φ², which is Birnbaum's bound",
    variables=[x],
    given=[],
    conclusion=alpha(x) * phi(x) < Phi(x) ** 2,
    steps=[
        Decays(
            "The gap falls to 0",
            Phi(t) ** 2 - alpha(t) * phi(t),
            x,
            using=[definitions(t), density(t), positive[beta](t)],
        )
    ],
)

_cross = Lemma(
    "βφ < αΦ",
    variables=[x],
    given=[],
    conclusion=beta(x) * phi(x) < alpha(x) * Phi(x),
    steps=[
        Decays(
            "The gap falls to 0",
            alpha(t) * Phi(t) - beta(t) * phi(t),
            x,
            using=[density(t), third_loss(t), birnbaum(t)],
        )
    ],
)

sampford = Lemma(
    "βΦ < α², which is Sampford's bound",
    variables=[x],
    given=[],
    conclusion=beta(x) * Phi(x) < alpha(x) ** 2,
    steps=[Decays("The gap falls to 0", alpha(t) ** 2 - beta(t) * Phi(t), x, using=[_cross(t)])],
)

_gap = exp(t) - t
tangent = Lemma(
    "exp lies above its tangent at 0",
    variables=[x],
    given=[],
    conclusion=And(
        exp(x) >= 1 + x, Implies(Eq(exp(x), 1 + x), Eq(x, 0)), Implies(Eq(x, 0), Eq(exp(x), 1))
    ),
    steps=[
        Rises("To the right", _gap, 0, x, using=[exp_rises(0, t)]),
        Rises("To the left", -_gap, x, 0, using=[exp_rises(t, 0)]),
        Follows("So at 0 it is 1", Implies(Eq(x, 0), Eq(exp(x), 1))),
    ],
)

mirror = all_of(
    "α and β at −x",
    [x],
    [
        Identity("Reflect α", alpha(-x), alpha(x) + x),
        Identity("Reflect β", 2 * beta(-x), 1 + x**2 - 2 * beta(x)),
    ],
)

far_left = Lemma(
    "α and β lie beyond their forms for a certain demand",
    variables=[x],
    given=[],
    conclusion=And(alpha(x) > -x, 2 * beta(x) < 1 + x**2, Implies(x <= 0, 2 * beta(x) > x**2)),
    steps=[
        Follows(
            "By reflection",
            And(alpha(x) > -x, 2 * beta(x) < 1 + x**2),
            using=[mirror(x), positive[alpha](-x), positive[beta](-x)],
        )
    ],
    using=[mirror(x), definitions(-x), tail(-x), positive[alpha](-x)],
)

gaussian = Lemma(
    "φ, written out",
    variables=[x],
    given=[],
    conclusion=Eq(phi(x) * sqrt(2) * sqrt(pi), exp(-(x**2) / 2)),
    steps=[Identity("Write it out", phi(x) * sqrt(2) * sqrt(pi), exp(-(x**2) / 2))],
)

chernoff = Lemma(
    "Φ ≤ exp(−x²/2)/2 from 0 on, which is Chernoff's bound",
    variables=[x],
    given=[x >= 0],
    conclusion=And(2 * Phi(x) <= exp(-(x**2) / 2), Implies(x > 0, 2 * Phi(x) < exp(-(x**2) / 2))),
    steps=[
        Identity("Φ at 0", Phi(0), S.Half),
        Identity("φ against its value at 0", phi(x), phi(0) * exp(-(x**2) / 2)),
        Rises(
            "Mills's ratio falls",
            -Phi(t) / phi(t),
            0,
            x,
            using=[density(t), definitions(t), positive[alpha](t)],
        ),
    ],
    using=[density(0), density(x)],
)

_mixed = alpha(x) * Phi(-x) + alpha(-x) * Phi(x)
scarf = Lemma(
    "α(α + x) < 1/4, which is Scarf's bound",
    variables=[x],
    given=[],
    conclusion=4 * alpha(x) * (alpha(x) + x) < 1,
    steps=[
        Identity("φ is a mean of α at x and −x", _mixed, phi(x)),
        Follows(
            "Birnbaum's bound at both",
            phi(x) ** 2 < Phi(x) * Phi(-x),
            using=[birnbaum(x), birnbaum(-x), reflection(x), tail(x)],
        ),
        Follows(
            "A square is not negative", phi(x) ** 2 >= 4 * alpha(x) * alpha(-x) * Phi(x) * Phi(-x)
        ),
        Follows("Divide", 4 * alpha(x) * alpha(-x) < 1, using=[tail(x), tail(-x)]),
    ],
    using=[mirror(x)],
)

_square = x**2 / 2
chebyshev = Lemma(
    "φ, and Φ from 0 on, are at most 1/(2 + x²)",
    variables=[x],
    given=[],
    conclusion=And(phi(x) * (2 + x**2) < 1, Implies(x >= 0, Phi(x) * (2 + x**2) <= 1)),
    steps=[
        Follows(
            "exp lies above its tangent", exp(_square) >= 1 + _square, using=[tangent(_square)]
        ),
        Identity("Its reciprocal", Mul(exp(-_square), exp(_square), evaluate=False), 1),
        Follows("So the Gaussian is small", exp(-_square) * (2 + x**2) <= 2),
        Follows("So is φ", 2 * phi(x) < exp(-_square), using=[gaussian(x), density(x)]),
    ],
    using=[chernoff(x)],
)
