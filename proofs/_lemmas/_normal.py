"""The normal density, its tail and its loss functions: signs, slopes and chords."""

from sympy import And, Implies, exp, symbols

from ...symbolic._model import NORMAL, Phi, alpha, beta, phi
from .._core import Decays, Follows, Identity, Lemma, Rises, define, t

a, b, x = symbols("a b x", real=True)
GREEK = {phi: "φ", Phi: "Φ", alpha: "α", beta: "β"}

_written_out = [
    define(name, [x], f.definition(x), f"{GREEK[f]}, written out")(x)
    for name, f in zip(("density", "tail", "A2", "A4"), NORMAL, strict=True)
]
_slopes = [
    Identity(f"Differentiate {GREEK[f]}", formula.diff(x), f(x).diff(x))
    for formula, f in zip(_written_out, NORMAL, strict=True)
]
derivative_rules = Lemma(
    "the derivatives of φ, Φ, α and β", [x], [], And(*(s.told[0] for s in _slopes)), _slopes
)

exp_rises = Lemma(
    "exp rises",
    [a, b],
    [a <= b],
    And(exp(a) <= exp(b), Implies(a < b, exp(a) < exp(b))),
    [Rises("Its slope is itself", exp(t), a, b)],
)

density = Lemma(
    "0 < φ < 1",
    [x],
    [],
    And(phi(x) > 0, phi(x) < 1),
    [Identity("Write it out", phi(x), phi.definition(x))],
    [exp_rises(-(x**2) / 2, 0)],
)

density_falls = Lemma(
    "φ falls away from 0",
    [a, b],
    [a**2 <= b**2],
    And(phi(a) >= phi(b), Implies(a**2 < b**2, phi(a) > phi(b))),
    [Identity("Write it out", phi(y), phi.definition(y)) for y in (a, b)],
    [exp_rises(-(b**2) / 2, -(a**2) / 2)],
)

# Each of Φ, α and β is the integral of the one before, so each inherits its sign and falls.
positive, falls = {phi: density}, {}
for f, slope in ((Phi, phi), (alpha, Phi), (beta, alpha)):
    before = [positive[slope](t)]
    positive[f] = Lemma(
        f"{GREEK[f]} > 0", [x], [], f(x) > 0, [Decays("It falls to 0", f(t), x, using=before)]
    )
    falls[f] = Lemma(
        f"{GREEK[f]} falls",
        [a, b],
        [a < b],
        f(a) > f(b),
        [Rises("Its slope is negative", -f(t), a, b, using=before)],
    )

tail = Lemma(
    "0 < Φ < 1",
    [x],
    [],
    And(Phi(x) > 0, Phi(x) < 1),
    [Identity("Reflect", Phi(x) + Phi(-x), 1)],
    [positive[Phi](x), positive[Phi](-x)],
)

tail_never_rises = Lemma(
    "Φ does not rise",
    [a, b],
    [a <= b],
    Phi(a) >= Phi(b),
    [Rises("Its slope is negative", -Phi(t), a, b, using=[density(t)])],
)

tail_is_gentle = Lemma(
    "Φ falls more slowly than x rises",
    [a, b],
    [a < b],
    And(Phi(a) > Phi(b), Phi(a) - Phi(b) < b - a),
    [Rises("Its slope is above −1", t + Phi(t), a, b, using=[density(t)])],
    [falls[Phi](a, b)],
)

chord = {
    f: Lemma(
        f"a mean of {GREEK[g]} lies between its end values",
        [a, b],
        [a < b],
        And((b - a) * g(b) < f(a) - f(b), f(a) - f(b) < (b - a) * g(a)),
        [
            Rises("Above the right end's", -f(t) - t * g(b), a, b, using=[falls[g](t, b)]),
            Rises("Below the left end's", f(t) + t * g(a), a, b, using=[falls[g](a, t)]),
        ],
    )
    for f, g in ((alpha, Phi), (beta, alpha))
}

mills = Lemma(
    "Φ and α are below 1/x",
    [x],
    [x >= 0],
    And(x * Phi(x) < 1, x * alpha(x) < Phi(x), alpha(x) < 1),
    [
        Identity("(A2)", alpha(x), phi(x) - x * Phi(x)),
        Identity("(A4)", 2 * beta(x), Phi(x) - x * alpha(x)),
    ],
    [density(x), tail(x), positive[alpha](x), positive[beta](x)],
)

hazard_rises = Lemma(
    "φ/Φ rises",
    [a, b],
    [a < b],
    phi(a) * Phi(b) < phi(b) * Phi(a),
    [
        Identity("(A2)", alpha(t), phi(t) - t * Phi(t)),
        Rises(
            "Its slope is φα/Φ²",
            phi(t) / Phi(t),
            a,
            b,
            using=[density(t), tail(t), positive[alpha](t)],
        ),
    ],
    [tail(a), tail(b)],
)

log_concave = Lemma(
    "a mean of Φ is log-concave",
    [a, b],
    [a < b],
    (phi(a) - phi(b)) * (alpha(a) - alpha(b)) < (Phi(a) - Phi(b)) ** 2,
    [
        Rises(
            "Integrate the hazard's bound",
            phi(a) * alpha(t) - Phi(a) * Phi(t),
            a,
            b,
            using=[hazard_rises(a, t)],
        ),
        Follows(
            "Bound the first factor",
            (phi(a) - phi(b)) * Phi(a) < phi(a) * (Phi(a) - Phi(b)),
            using=[hazard_rises(a, b)],
        ),
    ],
    [tail(a), falls[Phi](a, b), falls[alpha](a, b)],
)
