"""The lemmas that `check` puts in at the terms of a user's claim."""

from collections.abc import Iterator, Sequence
from itertools import combinations, permutations

from sympy import Expr, expand

from ...symbolic._model import Phi, alpha, beta
from .._core import Lemma, Use
from . import _bounds as bounds
from . import _means as means
from ._normal import chord, density, density_falls, exp_rises, falls, log_concave, positive, tail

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
_OF_MEANS = (
    [means.half],
    [means.deterministic],
    [means.jensen],
    [means.jensen_above, means.jensen_below],
    [means.density_chord],
    [means.tangents],
    [means.tail_tangents],
    [log_concave],
    [means.rest_is_log_concave],
    [means.loss_is_log_concave],
)


def signs(normals: Sequence[Expr]) -> list[Use]:
    lemmas = density, tail, positive[alpha], positive[beta]
    return [lemma(y) for y in normals for lemma in lemmas]


def _double_windows(points: Sequence[Expr]) -> Iterator[tuple[Expr, Expr, Expr]]:
    """The start and the two widths, wherever four points are x, x + u, x + v and x + u + v."""
    for start in points:
        for one, other in combinations((y for y in points if y != start), 2):
            if expand(one + other - start) in points:
                yield start, one - start, other - start


def uses(
    normals: Sequence[Expr], exponents: Sequence[Expr], *, in_brief: bool = False
) -> Iterator[list[Use]]:
    """Sets of lemmas at these arguments, the smallest first: needless facts make z3 stall.

    `in_brief` gives only those that place a mean between its end values.
    """

    def each(*lemmas: Lemma) -> list[Use]:
        return [lemma(y) for y in normals for lemma in lemmas]

    def windows(*lemmas: Lemma) -> list[Use]:
        return [lemma(*pair) for pair in permutations(normals, 2) for lemma in lemmas]

    opposite = [y for y, z in combinations(normals, 2) if expand(y + z) == 0]
    growth = [bounds.tangent(y) for y in exponents]
    growth += [exp_rises(*pair) for pair in permutations(exponents, 2)]
    order = windows(density_falls, falls[Phi], falls[alpha], falls[beta])
    order += [bounds.same(*pair) for pair in combinations(normals, 2)] + each(bounds.either_side)
    written = each(bounds.definitions)
    written += [lemma(y) for y in opposite for lemma in (bounds.reflection, bounds.mirror)]
    chords = [windows(chord[f]) for f in (alpha, beta)]
    doubles = [means.double_chord(*window) for window in _double_windows(normals)]
    sets = [[], growth + order, *chords, doubles]
    if not in_brief:
        # A claim's exponent need not be a Gaussian's own.
        squares = [(-(y**2) / 2, z) for y in normals for z in exponents]
        gaussian = [exp_rises(*way) for pair in squares for way in (pair, pair[::-1])]
        tails = [each(x) + gaussian for x in (bounds.chernoff, bounds.gaussian) if exponents]
        ratios = [each(x) for x in (bounds.birnbaum, bounds.sampford, bounds.third_loss)]
        sets += [growth + written, *(written + more for more in (*ratios, *chords))]
        sets += [*tails, each(bounds.far_left), each(bounds.scarf)]
        sets += [windows(*lemmas) for lemmas in _OF_MEANS]
        sets += [chords[0] + more for more in (*tails, each(bounds.either_side))]
        sets += [growth + written + order + chords[0] + chords[1]]
    for extra in dict.fromkeys(map(tuple, sets)):
        yield [*signs(normals), *extra]
