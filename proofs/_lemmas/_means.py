"""The textbook's facts about the mean of φ, Φ or α over a window from a to b.

That mean is the fall of Φ, α or β across the window, over its width.
"""

from sympy import And, Eq, Expr, Implies, symbols

from ...symbolic._model import Phi, alpha, beta, phi
from .._core import Follows, Identity, Lemma, Rises, t
from ._bounds import birnbaum, mirror
from ._normal import GREEK, a, b, chord, density_falls, falls, log_concave, positive
from ._window import balance

u, v = symbols("u v", positive=True)
WIDTH, MIDDLE = b - a, (a + b) / 2
INTEGRAL = {phi: Phi, Phi: alpha, alpha: beta}
_SLOPE = {f: g for g, f in INTEGRAL.items()}


def fall(f: type[Expr]) -> Expr:
    return f(a) - f(b)


density_chord = Lemma(
    "a mean of φ on one side of 0 lies between its end values",
    [a, b],
    [a < b],
    And(
        Implies(a >= 0, And(WIDTH * phi(b) < fall(Phi), fall(Phi) < WIDTH * phi(a))),
        Implies(b <= 0, And(WIDTH * phi(a) < fall(Phi), fall(Phi) < WIDTH * phi(b))),
    ),
    [],
    [
        Lemma(
            f"the same, {'above' if side > 0 else 'below'} 0",
            [a, b],
            [a < b, side * near >= 0],
            And(WIDTH * phi(far) < fall(Phi), fall(Phi) < WIDTH * phi(near)),
            [
                Rises(
                    "Above the far end's",
                    -Phi(t) - t * phi(far),
                    a,
                    b,
                    using=[density_falls(t, far)],
                ),
                Rises(
                    "Below the near end's",
                    Phi(t) + t * phi(near),
                    a,
                    b,
                    using=[density_falls(near, t)],
                ),
            ],
        )(a, b)
        for side, near, far in ((1, a, b), (-1, b, a))
    ],
)


def _between_middle_and_ends(g: type[Expr], side: int, where: list[Expr]) -> Lemma:
    """Hermite and Hadamard's bounds, as the window widens about its middle by t."""
    f, slope = INTEGRAL[g], _SLOPE[g]
    ends, area = g(MIDDLE - t) + g(MIDDLE + t), f(MIDDLE - t) - f(MIDDLE + t)
    pair = (MIDDLE - t, MIDDLE + t)[::side]
    steeper = [density_falls(*pair) if slope is phi else falls[slope](*pair)]
    spread = Lemma(
        f"the sum of {GREEK[g]} at two points {'grows' if side > 0 else 'shrinks'} as they part",
        [a, b, u],
        where,
        side * (ends.subs(t, u) - 2 * g(MIDDLE)) > 0,
        [Rises("Move them apart", side * ends, 0, u, using=steeper)],
    )
    return Lemma(
        f"a mean of {GREEK[g]} is {'above' if side > 0 else 'below'} its value at the middle",
        [a, b],
        [a < b, *where],
        And(
            side * (fall(f) - WIDTH * g(MIDDLE)) > 0,
            side * (WIDTH * (g(a) + g(b)) - 2 * fall(f)) > 0,
        ),
        [
            Rises(
                "Jensen's bound",
                side * (area - 2 * t * g(MIDDLE)),
                0,
                WIDTH / 2,
                using=[spread(a, b, t)],
            ),
            Rises("The trapezoid's bound", side * (t * ends - area), 0, WIDTH / 2, using=steeper),
        ],
    )


jensen = _between_middle_and_ends(alpha, 1, [])
jensen_above = _between_middle_and_ends(Phi, 1, [a + b > 0])
jensen_below = _between_middle_and_ends(Phi, -1, [a + b < 0])

deterministic = Lemma(
    "a mean of α is above that of −x",
    [a, b],
    [a < b],
    2 * fall(beta) > a**2 - b**2,
    [Rises("α(t) + t is α(−t)", t**2 / 2 - beta(t), a, b, using=[mirror(t), positive[alpha](-t)])],
)

half = Lemma(
    "a mean of Φ is under 1/2 just when the window's middle is above 0",
    [a, b],
    [a < b],
    And(
        Implies(a + b > 0, 2 * fall(alpha) < WIDTH),
        Implies(a + b < 0, 2 * fall(alpha) > WIDTH),
        Implies(Eq(a + b, 0), Eq(2 * fall(alpha), WIDTH)),
    ),
    [],
    [balance(MIDDLE, WIDTH / 2)],
)

# By Taylor's theorem at either end. So a mean of α is convex in the window's width.
tangents = Lemma(
    "a mean of α lies beyond those of its tangents at the ends",
    [a, b],
    [a < b],
    And(
        2 * fall(beta) > 2 * WIDTH * alpha(b) + WIDTH**2 * Phi(b),
        2 * fall(beta) > 2 * WIDTH * alpha(a) - WIDTH**2 * Phi(a),
    ),
    [
        Rises(name, -beta(t) - t * alpha(end) + (t - end) ** 2 * Phi(end) / 2, a, b, using=[used])
        for name, end, used in (
            ("At the right end", b, chord[alpha](t, b)),
            ("At the left end", a, chord[alpha](a, t)),
        )
    ],
)

tail_tangents = Lemma(
    "above 0, a mean of Φ lies beyond those of its tangents at the ends",
    [a, b],
    [a < b, a >= 0],
    And(
        2 * fall(alpha) > 2 * WIDTH * Phi(b) + WIDTH**2 * phi(b),
        2 * fall(alpha) > 2 * WIDTH * Phi(a) - WIDTH**2 * phi(a),
    ),
    [
        Rises(name, -alpha(t) - t * Phi(end) + (t - end) ** 2 * phi(end) / 2, a, b, using=[used])
        for name, end, used in (
            ("At the right end", b, density_chord(t, b)),
            ("At the left end", a, density_chord(a, t)),
        )
    ],
)

rest_is_log_concave = Lemma(
    "1 less a mean of Φ is log-concave",
    [a, b],
    [a < b],
    -fall(phi) * (WIDTH - fall(alpha)) < fall(Phi) ** 2,
    [
        Identity("Reflect φ", phi(-b) - phi(-a), -fall(phi)),
        Identity("Reflect Φ", Phi(-b) - Phi(-a), fall(Phi)),
        Identity("Reflect α", alpha(-b) - alpha(-a), WIDTH - fall(alpha)),
    ],
    [log_concave(-b, -a)],
)

_ratio_rises = Lemma(
    "Φ/α rises",
    [a, b],
    [a < b],
    Phi(a) * alpha(b) < Phi(b) * alpha(a),
    [
        Rises(
            "By Birnbaum's bound", Phi(t) / alpha(t), a, b, using=[birnbaum(t), positive[alpha](t)]
        )
    ],
    [positive[alpha](a), positive[alpha](b)],
)

loss_is_log_concave = Lemma(
    "a mean of α is log-concave",
    [a, b],
    [a < b],
    fall(Phi) * fall(beta) < fall(alpha) ** 2,
    [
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
    [positive[alpha](a), falls[alpha](a, b), falls[beta](a, b)],
)

_second = beta(a) - beta(a + u) - beta(a + v) + beta(a + u + v)
_along = beta(t + v) - beta(t)
double_chord = Lemma(
    "a mean of Φ over the sum of two windows lies between its end values",
    [a, u, v],
    [],
    And(u * v * Phi(a + u + v) < _second, _second < u * v * Phi(a)),
    [
        Rises(
            name,
            side * (_along - t * v * Phi(end)),
            a,
            a + u,
            using=[chord[alpha](t, t + v), falls[Phi](*pair)],
        )
        for name, side, end, pair in (
            ("Above the right end's", 1, a + u + v, (t + v, a + u + v)),
            ("Below the left end's", -1, a, (a, t)),
        )
    ],
)
