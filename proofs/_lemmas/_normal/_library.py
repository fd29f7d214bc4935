"""The lemmas that `check` may use on a user's claim, and the values at which it tries them.

z3 sees each call of φ, Φ, α, β or exp as an unknown. A lemma at those calls' arguments tells it
something about them.
"""

from collections.abc import Collection, Iterator, Sequence
from enum import IntEnum
from itertools import combinations, permutations, product

from sympy import And, Eq, Expr, exp, expand, ordered, symbols

from ....symbolic._model import NORMAL, Phi, alpha, beta, phi
from ..._core import Follows, Lemma, Use
from . import _bounds as bounds
from . import _means as means
from ._basics import (
    a,
    b,
    chord,
    density,
    density_falls,
    exp_rises,
    falls,
    log_concave,
    positive,
    tail,
)

# Every lemma that `check` may use, under the name of its statement in Coq.
RULES: dict[str, Lemma] = {
    "density_range": density,
    "tail_range": tail,
    "alpha_positive": positive[alpha],
    "beta_positive": positive[beta],
    "density_order": density_falls,
    "tail_order": falls[Phi],
    "alpha_order": falls[alpha],
    "beta_order": falls[beta],
    "exp_order": exp_rises,
    "tail_mean": chord[alpha],
    "loss_mean": chord[beta],
    "tail_is_log_concave": log_concave,
    "definitions": bounds.definitions,
    "reflection": bounds.reflection,
    "either_side": bounds.either_side,
    "same": bounds.same,
    "third_loss": bounds.third_loss,
    "birnbaum": bounds.birnbaum,
    "sampford": bounds.sampford,
    "tangent": bounds.tangent,
    "mirror": bounds.mirror,
    "far_left": bounds.far_left,
    "gaussian": bounds.gaussian,
    "chernoff": bounds.chernoff,
    "chebyshev": bounds.chebyshev,
    "scarf": bounds.scarf,
    "density_chord": means.density_chord,
    "jensen": means.jensen,
    "jensen_above": means.jensen_above,
    "jensen_below": means.jensen_below,
    "deterministic": means.deterministic,
    "half": means.half,
    "tangents": means.tangents,
    "tail_tangents": means.tail_tangents,
    "rest_is_log_concave": means.rest_is_log_concave,
    "loss_is_log_concave": means.loss_is_log_concave,
    "double_chord": means.double_chord,
}
# Lemmas about a mean over a window. Each group is tried where its function occurs at both ends.
_OF_MEANS = (
    (alpha, [means.half]),
    (beta, [means.deterministic]),
    (beta, [means.jensen]),
    (alpha, [means.jensen_above, means.jensen_below]),
    (Phi, [means.density_chord]),
    (beta, [means.tangents]),
    (alpha, [means.tail_tangents]),
)


class Reach(IntEnum):
    """How many of the rules to try."""

    ENDS = 1  # signs, order, and a mean between its end values
    RATIOS = 2  # also the definitions, and the bounds on ratios
    ALL = 3


def arguments(terms: Collection[Expr], *kinds: type[Expr]) -> list[Expr]:
    """The distinct arguments at which the terms call these functions, in a fixed order."""
    return list(ordered({term.args[0] for term in terms if isinstance(term, kinds)}))


def _at_each(points: Sequence[Expr], *lemmas: Lemma) -> list[Use]:
    """Lemmas in one variable, at each point."""
    return [lemma(y) for y in points for lemma in lemmas]


def _at_pairs(points: Sequence[Expr], *lemmas: Lemma) -> list[Use]:
    """Lemmas in two variables, at each pair of points. Both orders, as either may be the lower."""
    return [lemma(*pair) for pair in permutations(points, 2) for lemma in lemmas]


def signs(terms: Collection[Expr]) -> list[Use]:
    """That φ, Φ, α and β are positive, and φ and Φ below 1, at each of their arguments."""
    return _at_each(arguments(terms, *NORMAL), density, tail, positive[alpha], positive[beta])


def _double_windows(points: Sequence[Expr]) -> Iterator[tuple[Expr, Expr, Expr]]:
    """The start and the two widths, wherever four points are x, x + u, x + v and x + u + v."""
    for start in points:
        for one, other in combinations((y for y in points if y != start), 2):
            if expand(one + other - start) in points:
                yield start, one - start, other - start


def _order(normals: Sequence[Expr]) -> list[Use]:
    """The order of the functions' values, from that of their arguments."""
    return [
        *_at_pairs(normals, density_falls, falls[Phi], falls[alpha], falls[beta]),
        *(bounds.same(*pair) for pair in combinations(normals, 2)),
        *_at_each(normals, bounds.either_side),
    ]


def _identities(normals: Sequence[Expr]) -> list[Use]:
    """The definitions of α and β, and the reflections wherever both x and −x occur."""
    opposites = [y for y, z in combinations(normals, 2) if expand(y + z) == 0]
    definitions = _at_each(normals, bounds.definitions)
    return definitions + _at_each(opposites, bounds.reflection, bounds.mirror)


def _gaussian_bounds(normals: Sequence[Expr], exponents: Sequence[Expr]) -> list[list[Use]]:
    """Two sets that compare a claim's exponentials with exp(−x²/2): one for Φ, and one for φ."""
    if not exponents:
        return []
    comparisons = []
    for y, exponent in product(normals, exponents):
        comparisons += [exp_rises(-(y**2) / 2, exponent), exp_rises(exponent, -(y**2) / 2)]
    return [_at_each(normals, bound) + comparisons for bound in (bounds.chernoff, bounds.gaussian)]


def _sets(terms: Collection[Expr], reach: Reach) -> Iterator[list[Use]]:
    """The sets of lemmas to try beside `signs`, in order. Some may be the same."""
    normals, exponents = arguments(terms, *NORMAL), arguments(terms, exp)
    of_exp = _at_each(exponents, bounds.tangent) + _at_pairs(exponents, exp_rises)
    order, identities = _order(normals), _identities(normals)
    tail_means, loss_means = _at_pairs(normals, chord[alpha]), _at_pairs(normals, chord[beta])

    yield []
    yield [means.double_chord(*window) for window in _double_windows(arguments(terms, beta))]
    yield of_exp + order
    yield tail_means
    yield loss_means
    if reach is Reach.ENDS:
        return

    yield of_exp + identities
    for bound in (bounds.birnbaum, bounds.sampford, bounds.third_loss):
        yield identities + _at_each(normals, bound)
    yield identities + tail_means
    yield identities + loss_means

    if reach is Reach.ALL:
        for function, lemmas in _OF_MEANS:
            yield _at_pairs(arguments(terms, function), *lemmas)
        gaussian_bounds = _gaussian_bounds(normals, exponents)
        for beside in ([], identities, tail_means):
            yield from (beside + bound for bound in gaussian_bounds)
        if len(normals) == 1:
            (y,) = normals
            yield [bounds.gaussian(y), exp_rises(-(y**2) / 2, 0)]
            yield [*identities, bounds.chebyshev(y)]
        if arguments(terms, alpha, beta):
            for bound in (bounds.far_left, bounds.scarf):
                yield _at_each(normals, bound)
                yield loss_means + _at_each(normals, bound)

    yield of_exp + identities + order + tail_means + loss_means


def uses(terms: Collection[Expr], reach: Reach) -> Iterator[list[Use]]:
    """Sets of lemmas to try in turn, on a claim that has these calls of φ, Φ, α, β and exp.

    The smallest come first, since needless facts make z3 stall.
    """
    for lemmas in dict.fromkeys(map(tuple, _sets(terms, reach))):
        yield [*signs(terms), *lemmas]


# A symbol for the fall f(a) − f(b) of each of φ, Φ, α and β across a window.
d_phi, d_Phi, d_alpha, d_beta = symbols("d_phi d_Phi d_alpha d_beta", real=True)
FALLS = {phi: d_phi, Phi: d_Phi, alpha: d_alpha, beta: d_beta}

# Products of eight values stall z3, where products of their four differences do not.
log_concave_falls = Lemma(
    "a window's means are log-concave",
    variables=[a, b, *FALLS.values()],
    given=[a < b, *(Eq(fall, f(a) - f(b)) for f, fall in FALLS.items())],
    conclusion=And(
        d_Phi > 0,
        d_alpha > 0,
        d_beta > 0,
        d_alpha < b - a,
        d_phi * d_alpha < d_Phi**2,
        d_Phi * d_beta < d_alpha**2,
        -d_phi * (b - a - d_alpha) < d_Phi**2,
    ),
    steps=[
        Follows("A mean of Φ is under 1", d_alpha < b - a, using=[chord[alpha](a, b), tail(a)]),
        *(Follows("It falls", FALLS[f] > 0, using=[falls[f](a, b)]) for f in (Phi, alpha, beta)),
    ],
    using=[log_concave(a, b), means.loss_is_log_concave(a, b), means.rest_is_log_concave(a, b)],
)
