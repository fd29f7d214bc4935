"""The textbook's facts about the mean of φ, Φ or α over a window from a to b.

That mean is the fall of Φ, α or β across the window, divided by its width.
"""

from sympy import And, Eq, Expr, Implies, symbols

from ....symbolic._model import Phi, alpha, beta, phi
from ..._core import Follows, Identity, Lemma, Rises, Use, t
from ._basics import GREEK, a, b, chord, density_falls, falls, log_concave, positive
from ._bounds import birnbaum, mirror
from ._window import balance

u, v = symbols("u v", positive=True)
WIDTH, MIDDLE = b - a, (a + b) / 2
INTEGRAL = {phi: Phi, Phi: alpha, alpha: beta}


def fall(f: type[Expr]) -> Expr:
    return f(a) - f(b)


def _density_chord_on_one_side(side: int, near: Expr, far: Expr) -> Lemma:
    """For a window above 0 if `side` is 1, or below 0 if it is −1. `near` is the end nearer 0."""
    return Lemma(
        f"the same, {'above' if side > 0 else 'below'} 0",
        variables=[a, b],
        given=[a < b, side * near >= 0],
        conclusion=And(WIDTH * phi(far) < fall(Phi), fall(Phi) < WIDTH * phi(near)),
        steps=[
            Rises(
                "Above the far end's", -Phi(t) - t * phi(far), a, b, using=[density_falls(t, far)]
            ),
            Rises(
                "Below the near end's", Phi(t) + t * phi(near), a, b, using=[density_falls(near, t)]
            ),
        ],
    )


density_chord = Lemma(
    "a mean of φ on one side of 0 lies between its end values",
    variables=[a, b],
    given=[a < b],
    conclusion=And(
        Implies(a >= 0, And(WIDTH * phi(b) < fall(Phi), fall(Phi) < WIDTH * phi(a))),
        Implies(b <= 0, And(WIDTH * phi(a) < fall(Phi), fall(Phi) < WIDTH * phi(b))),
    ),
    using=[
        _density_chord_on_one_side(1, near=a, far=b)(a, b),
        _density_chord_on_one_side(-1, near=b, far=a)(a, b),
    ],
)

_CONVEX, _CONCAVE = 1, -1  # the sign of a function's curvature


def _between_middle_and_ends(g: type[Expr], sign: int, where: list[Expr], slopes: Use) -> Lemma:
    """Hermite and Hadamard's bounds: a mean of g lies between g(middle) and the ends' average.

    `sign` is that of g's curvature, under the hypotheses `where`. The proof widens the window about
    its middle by t, and `slopes` compares g's slopes at the two ends.
    """
    f = INTEGRAL[g]
    ends = g(MIDDLE - t) + g(MIDDLE + t)
    area = f(MIDDLE - t) - f(MIDDLE + t)
    spread = Lemma(
        f"the sum of {GREEK[g]} at two points {'grows' if sign > 0 else 'shrinks'} as they part",
        variables=[a, b, u],
        given=where,
        conclusion=sign * (ends.subs(t, u) - 2 * g(MIDDLE)) > 0,
        steps=[Rises("Move them apart", sign * ends, 0, u, using=[slopes])],
    )
    return Lemma(
        f"a mean of {GREEK[g]} is {'above' if sign > 0 else 'below'} its value at the middle",
        variables=[a, b],
        given=[a < b, *where],
        conclusion=And(
            sign * (fall(f) - WIDTH * g(MIDDLE)) > 0,
            sign * (WIDTH * (g(a) + g(b)) - 2 * fall(f)) > 0,
        ),
        steps=[
            Rises(
                "Jensen's bound",
                sign * (area - 2 * t * g(MIDDLE)),
                0,
                WIDTH / 2,
                using=[spread(a, b, t)],
            ),
            Rises("The trapezoid's bound", sign * (t * ends - area), 0, WIDTH / 2, using=[slopes]),
        ],
    )


_low, _high = MIDDLE - t, MIDDLE + t
jensen = _between_middle_and_ends(alpha, _CONVEX, [], falls[Phi](_low, _high))
jensen_above = _between_middle_and_ends(Phi, _CONVEX, [a + b > 0], density_falls(_low, _high))
jensen_below = _between_middle_and_ends(Phi, _CONCAVE, [a + b < 0], density_falls(_high, _low))

deterministic = Lemma(
    "a mean of α is above that of −x",
    variables=[a, b],
    given=[a < b],
    conclusion=2 * fall(beta) > a**2 - b**2,
    steps=[
        Rises("α(t) + t is α(−t)", t**2 / 2 - beta(t), a, b, using=[mirror(t), positive[alpha](-t)])
    ],
)

half = Lemma(
    "a mean of Φ is under 1/2 just when the window's middle is above 0",
    variables=[a, b],
    given=[a < b],
    conclusion=And(
        Implies(a + b > 0, 2 * fall(alpha) < WIDTH),
        Implies(a + b < 0, 2 * fall(alpha) > WIDTH),
        Implies(Eq(a + b, 0), Eq(2 * fall(alpha), WIDTH)),
    ),
    using=[balance(MIDDLE, WIDTH / 2)],
)

# By Taylor's theorem at either end. So a mean of α is convex in the window's width.
tangents = Lemma(
    "a mean of α lies beyond those of its tangents at the ends",
    variables=[a, b],
    given=[a < b],
    conclusion=And(
        2 * fall(beta) > 2 * WIDTH * alpha(b) + WIDTH**2 * Phi(b),
        2 * fall(beta) > 2 * WIDTH * alpha(a) - WIDTH**2 * Phi(a),
    ),
    steps=[
        Rises(name, -beta(t) - t * alpha(end) + (t - end) ** 2 * Phi(end) / 2, a, b, using=[used])
        for name, end, used in (
            ("At the right end", b, chord[alpha](t, b)),
            ("At the left end", a, chord[alpha](a, t)),
        )
    ],
)

tail_tangents = Lemma(
    "above 0, a mean of Φ lies beyond those of its tangents at the ends",
    variables=[a, b],
    given=[a < b, a >= 0],
    conclusion=And(
        2 * fall(alpha) > 2 * WIDTH * Phi(b) + WIDTH**2 * phi(b),
        2 * fall(alpha) > 2 * WIDTH * Phi(a) - WIDTH**2 * phi(a),
    ),
    steps=[
        Rises(name, -alpha(t) - t * Phi(end) + (t - end) ** 2 * phi(end) / 2, a, b, using=[used])
        for name, end, used in (
            ("At the right end", b, density_chord(t, b)),
            ("At the left end", a, density_chord(a, t)),
        )
    ],
)

rest_is_log_concave = Lemma(
    "1 less a mean of Φ is log-concave",
    variables=[a, b],
    given=[a < b],
    conclusion=-fall(phi) * (WIDTH - fall(alpha)) < fall(Phi) ** 2,
    steps=[
        Identity("Reflect φ", phi(-b) - phi(-a), -fall(phi)),
        Identity("Reflect Φ", Phi(-b) - Phi(-a), fall(Phi)),
        Identity("Reflect α", alpha(-b) - alpha(-a), WIDTH - fall(alpha)),
    ],
    using=[log_concave(-b, -a)],
)

_ratio_rises = Lemma(
    "Φ/α rises",
    variables=[a, b],
    given=[a < b],
    conclusion=Phi(a) * alpha(b) < Phi(b) * alpha(a),
    steps=[
        Rises(
            "By Birnbaum's bound", Phi(t) / alpha(t), a, b, using=[birnbaum(t), positive[alpha](t)]
        )
    ],
    using=[positive[alpha](a), positive[alpha](b)],
)

loss_is_log_concave = Lemma(
    "a mean of α is log-concave",
    variables=[a, b],
    given=[a < b],
    conclusion=fall(Phi) * fall(beta) < fall(alpha) ** 2,
    steps=[
        Rises(
            "Integrate the ratio's bound",
            Phi(a) * beta(t) - alpha(a) * alpha(t),
            a,
            b,
            using=[_ratio_rises(a, t)],
        ),
        Follows(
            "Bound the first factor",
            fall(Phi) * alpha(a) < Phi(a) * fall(alpha),
            using=[_ratio_rises(a, b)],
        ),
    ],
    using=[positive[alpha](a), falls[alpha](a, b), falls[beta](a, b)],
)

_second_difference = beta(a) - beta(a + u) - beta(a + v) + beta(a + u + v)
_first_difference = beta(t + v) - beta(t)
double_chord = Lemma(
    "a mean of Φ over the sum of two windows lies between its end values",
    variables=[a, u, v],
    given=[],
    conclusion=And(
        u * v * Phi(a + u + v) < _second_difference, _second_difference < u * v * Phi(a)
    ),
    steps=[
        Rises(
            "Above the right end's",
            _first_difference - t * v * Phi(a + u + v),
            a,
            a + u,
            using=[chord[alpha](t, t + v), falls[Phi](t + v, a + u + v)],
        ),
        Rises(
            "Below the left end's",
            t * v * Phi(a) - _first_difference,
            a,
            a + u,
            using=[chord[alpha](t, t + v), falls[Phi](a, t)],
        ),
    ],
)
