"""The lemmas that `check` puts in at the terms of a user's claim."""

from collections.abc import Collection, Iterator, Sequence
from enum import IntEnum
from itertools import combinations, permutations

from sympy import And, Eq, Expr, exp, expand, ordered, symbols

from ...symbolic._model import NORMAL, Phi, alpha, beta
from .._core import Follows, Formula, Lemma, Use
from . import _bounds as bounds
from . import _means as means
from ._normal import (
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

# Every lemma that may be put in, under the name of its statement in Coq.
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
# Those for a window, under the function whose values at its two ends call for them.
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
    return list(ordered({term.args[0] for term in terms if isinstance(term, kinds)}))


def signs(terms: Collection[Expr]) -> list[Use]:
    lemmas = density, tail, positive[alpha], positive[beta]
    return [lemma(y) for y in arguments(terms, *NORMAL) for lemma in lemmas]


def _double_windows(points: Sequence[Expr]) -> Iterator[tuple[Expr, Expr, Expr]]:
    """The start and the two widths, wherever four points are x, x + u, x + v and x + u + v."""
    for start in points:
        for one, other in combinations((y for y in points if y != start), 2):
            if expand(one + other - start) in points:
                yield start, one - start, other - start


def uses(terms: Collection[Expr], reach: Reach) -> Iterator[list[Use]]:
    """Sets of lemmas at these values of φ, Φ, α, β and exp.

    The smallest come first, since needless facts make z3 stall.
    """
    normals, exponents = arguments(terms, *NORMAL), arguments(terms, exp)

    def each(*lemmas: Lemma) -> list[Use]:
        return [lemma(y) for y in normals for lemma in lemmas]

    def windows(lemmas: Sequence[Lemma], *kinds: type[Expr]) -> list[Use]:
        pairs = permutations(arguments(terms, *kinds) if kinds else normals, 2)
        return [lemma(*pair) for pair in pairs for lemma in lemmas]

    opposite = [y for y, z in combinations(normals, 2) if expand(y + z) == 0]
    growth = [bounds.tangent(y) for y in exponents]
    growth += [exp_rises(*pair) for pair in permutations(exponents, 2)]
    order = windows([density_falls, falls[Phi], falls[alpha], falls[beta]])
    order += [bounds.same(*pair) for pair in combinations(normals, 2)] + each(bounds.either_side)
    written = each(bounds.definitions)
    written += [lemma(y) for y in opposite for lemma in (bounds.reflection, bounds.mirror)]
    chords = [windows([chord[f]]) for f in (alpha, beta)]
    doubles = [means.double_chord(*x) for x in _double_windows(arguments(terms, beta))]
    sets = [[], doubles, growth + order, *chords]
    if reach >= Reach.RATIOS:
        ratios = [each(x) for x in (bounds.birnbaum, bounds.sampford, bounds.third_loss)]
        sets += [growth + written, *(written + more for more in (*ratios, *chords))]
    if reach is Reach.ALL:
        sets += [windows(lemmas, kind) for kind, lemmas in _OF_MEANS]
        # A claim's exponent need not be a Gaussian's own.
        squares = [(-(y**2) / 2, z) for y in normals for z in exponents]
        gaussian = [exp_rises(*way) for pair in squares for way in (pair, pair[::-1])]
        tails = [each(x) + gaussian for x in (bounds.chernoff, bounds.gaussian) if exponents]
        sets += [*tails, *(written + more for more in tails), *(chords[0] + x for x in tails)]
        if len(normals) == 1:
            peak = [exp_rises(-(normals[0] ** 2) / 2, 0)]
            sets += [each(bounds.gaussian) + peak, written + each(bounds.chebyshev)]
        for bound in (bounds.far_left, bounds.scarf) if arguments(terms, alpha, beta) else ():
            sets += [each(bound), chords[1] + each(bound)]
    if reach >= Reach.RATIOS:
        sets += [growth + written + order + chords[0] + chords[1]]
    for extra in dict.fromkeys(map(tuple, sets)):
        yield [*signs(terms), *extra]


_FALLS = symbols("d_phi d_Phi d_alpha d_beta", real=True)
FALLS = dict(zip(NORMAL, _FALLS, strict=True))  # names for f(a) − f(b)


def _of_falls(d_phi: Expr, d_Phi: Expr, d_alpha: Expr, d_beta: Expr) -> Formula:
    return And(
        *(d_Phi > 0, d_alpha > 0, d_beta > 0, d_alpha < b - a),
        d_phi * d_alpha < d_Phi**2,
        d_Phi * d_beta < d_alpha**2,
        -d_phi * (b - a - d_alpha) < d_Phi**2,
    )


# Products of eight values stall z3, where products of their four differences do not.
log_concave_falls = Lemma(
    "a window's means are log-concave",
    [a, b, *_FALLS],
    [a < b, *(Eq(d, f(a) - f(b)) for f, d in FALLS.items())],
    _of_falls(*_FALLS),
    [
        Follows(name, fact, using=used)
        for fact, name, used in (
            (FALLS[alpha] < b - a, "A mean of Φ is under 1", [chord[alpha](a, b), tail(a)]),
            *((FALLS[f] > 0, "It falls", [falls[f](a, b)]) for f in (Phi, alpha, beta)),
        )
    ],
    [x(a, b) for x in (log_concave, means.loss_is_log_concave, means.rest_is_log_concave)],
)
