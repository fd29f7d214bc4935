"""The lemmas that `check` puts in at the terms of a user's claim."""

from collections.abc import Iterator, Sequence
from itertools import combinations

from sympy import And, Eq, Expr, Implies, exp, expand

from ...symbolic._model import NORMAL, Phi, alpha, beta, phi
from .._core import Decays, Follows, Identity, Lemma, Rises, Use, t
from ._normal import a, b, chord, density, density_falls, exp_rises, falls, positive, tail, x

_definitions = [
    Identity("(A2)", alpha(x), phi(x) - x * Phi(x)),
    Identity("(A4)", 2 * beta(x), Phi(x) - x * alpha(x)),
]
definitions = Lemma(
    "α and β in terms of φ and Φ", [x], [], And(*(s.told[0] for s in _definitions)), _definitions
)

reflection = Lemma(
    "the normal is symmetric",
    [x],
    [],
    And(Eq(Phi(x) + Phi(-x), 1), Eq(phi(x), phi(-x))),
    [Identity("Reflect Φ", Phi(x) + Phi(-x), 1), Identity("Reflect φ", phi(x), phi(-x))],
)

either_side = Lemma(
    "Φ is 1/2 at 0",
    [x],
    [],
    And(Implies(x > 0, 2 * Phi(x) < 1), Implies(x < 0, 2 * Phi(x) > 1)),
    [],
    [reflection(x), falls[Phi](-x, x), falls[Phi](x, -x)],
)

same = Lemma(
    "equal arguments give equal values",
    [a, b],
    [],
    Implies(Eq(a, b), And(*(Eq(f(a), f(b)) for f in NORMAL))),
    [
        Rises("The ends coincide", -f(t), a, b, using=[positive[slope](t)])
        for f, slope in zip(NORMAL[1:], NORMAL, strict=False)
    ],
    [density_falls(a, b), density_falls(b, a)],
)

third_loss = Lemma(
    "xβ < α",
    [x],
    [],
    x * beta(x) < alpha(x),
    [
        Decays(
            "The gap falls to 0",
            alpha(t) - t * beta(t),
            x,
            using=[definitions(t), positive[beta](t)],
        )
    ],
)

_at_t = [definitions(t), density(t), positive[beta](t)]
birnbaum = Lemma(
    "αφ < Φ², which is Birnbaum's bound",
    [x],
    [],
    alpha(x) * phi(x) < Phi(x) ** 2,
    [Decays("The gap falls to 0", Phi(t) ** 2 - alpha(t) * phi(t), x, using=_at_t)],
)

_cross = Lemma(
    "βφ < αΦ",
    [x],
    [],
    beta(x) * phi(x) < alpha(x) * Phi(x),
    [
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
    [x],
    [],
    beta(x) * Phi(x) < alpha(x) ** 2,
    [Decays("The gap falls to 0", alpha(t) ** 2 - beta(t) * Phi(t), x, using=[_cross(t)])],
)

_gap = exp(t) - t
tangent = Lemma(
    "exp lies above its tangent at 0",
    [x],
    [],
    And(exp(x) >= 1 + x, Implies(Eq(exp(x), 1 + x), Eq(x, 0)), Implies(Eq(x, 0), Eq(exp(x), 1))),
    [
        Rises("To the right", _gap, 0, x, using=[exp_rises(0, t)]),
        Rises("To the left", -_gap, x, 0, using=[exp_rises(t, 0)]),
        Follows("So at 0 it is 1", Implies(Eq(x, 0), Eq(exp(x), 1))),
    ],
)


def _pairs(points: Sequence[Expr]) -> Iterator[tuple[Expr, Expr]]:
    for one, other in combinations(points, 2):
        yield from ((one, other), (other, one))


def uses(normals: Sequence[Expr], exponents: Sequence[Expr]) -> Iterator[list[Use]]:
    """Sets of lemmas at these arguments, the smallest first: needless facts make z3 stall."""
    signs = [
        lemma(y) for y in normals for lemma in (density, tail, positive[alpha], positive[beta])
    ]
    mirrored = [reflection(y) for y, z in combinations(normals, 2) if expand(y + z) == 0]
    growth = [tangent(y) for y in exponents] + [exp_rises(*pair) for pair in _pairs(exponents)]
    lemmas = (density_falls, falls[Phi], falls[alpha], falls[beta])
    order = [lemma(*pair) for pair in _pairs(normals) for lemma in lemmas]
    order += [same(*pair) for pair in combinations(normals, 2)] + [*map(either_side, normals)]
    written = [definitions(y) for y in normals] + mirrored
    chords = [[chord[f](*pair) for pair in _pairs(normals)] for f in (alpha, beta)]
    bounds = [[lemma(y) for y in normals] for lemma in (birnbaum, sampford, third_loss)]
    seen: list[list[Use]] = []
    for extra in (
        *([], growth + order, *chords, growth + written),
        *(written + more for more in (*bounds, *chords)),
        growth + written + order + chords[0] + chords[1],
    ):
        if extra not in seen:
            seen.append(extra)
            yield signs + extra
