"""The normal density, its tail and its loss functions: signs, slopes and chords."""

from sympy import And, Implies, exp, symbols

from ....symbolic._model import NORMAL, Phi, alpha, beta, phi
from ..._core import Decays, Follows, Identity, Lemma, Rises, define, t
from .._combining import all_of

a, b, x = symbols("a b x", real=True)
GREEK = {phi: "φ", Phi: "Φ", alpha: "α", beta: "β"}

_written_out = [
    define(name, [x], f.definition(x), f"{GREEK[f]}, written out")(x)
    for name, f in zip(("density", "tail", "A2", "A4"), NORMAL, strict=True)
]
derivative_rules = all_of(
    "the derivatives of φ, Φ, α and β",
    [x],
    [
        Identity(f"Differentiate {GREEK[f]}", formula.diff(x), f(x).diff(x))
        for formula, f in zip(_written_out, NORMAL, strict=True)
    ],
)

exp_rises = Lemma(
    "exp rises",
    variables=[a, b],
    given=[a <= b],
    conclusion=And(exp(a) <= exp(b), Implies(a < b, exp(a) < exp(b))),
    steps=[Rises("Its slope is itself", exp(t), a, b)],
)

density = Lemma(
    "0 < φ < 1",
    variables=[x],
    given=[],
    conclusion=And(phi(x) > 0, phi(x) < 1),
    steps=[Identity("Write it out", phi(x), phi.definition(x))],
    using=[exp_rises(-(x**2) / 2, 0)],
)

density_falls = Lemma(
    "φ falls away from 0",
    variables=[a, b],
    given=[a**2 <= b**2],
    conclusion=And(phi(a) >= phi(b), Implies(a**2 < b**2, phi(a) > phi(b))),
    steps=[Identity("Write it out", phi(y), phi.definition(y)) for y in (a, b)],
    using=[exp_rises(-(b**2) / 2, -(a**2) / 2)],
)

# The slope of each of Φ, α and β is minus the function before it. So if that one is positive, this
# one falls, and as it tends to 0 it is positive too.
positive, falls = {phi: density}, {}
for f, previous in ((Phi, phi), (alpha, Phi), (beta, alpha)):
    slope_is_negative = [positive[previous](t)]
    positive[f] = Lemma(
        f"{GREEK[f]} > 0",
        variables=[x],
        given=[],
        conclusion=f(x) > 0,
        steps=[Decays("It falls to 0", f(t), x, using=slope_is_negative)],
    )
    falls[f] = Lemma(
        f"{GREEK[f]} falls",
        variables=[a, b],
        given=[a < b],
        conclusion=f(a) > f(b),
        steps=[Rises("Its slope is negative", -f(t), a, b, using=slope_is_negative)],
    )

tail = Lemma(
    "0 < Φ < 1",
    variables=[x],
    given=[],
    conclusion=And(Phi(x) > 0, Phi(x) < 1),
    steps=[Identity("Reflect", Phi(x) + Phi(-x), 1)],
    using=[positive[Phi](x), positive[Phi](-x)],
)

tail_never_rises = Lemma(
    "Φ does not rise",
    variables=[a, b],
    given=[a <= b],
    conclusion=Phi(a) >= Phi(b),
    steps=[Rises("Its slope is negative", -Phi(t), a, b, using=[density(t)])],
)

tail_falls_slowly = Lemma(
    "Φ falls more slowly than x rises",
    variables=[a, b],
    given=[a < b],
    conclusion=And(Phi(a) > Phi(b), Phi(a) - Phi(b) < b - a),
    steps=[Rises("Its slope is above −1", t + Phi(t), a, b, using=[density(t)])],
    using=[falls[Phi](a, b)],
)

# The mean of g from a to b is (f(a) − f(b))/(b − a), and g falls.
chord = {
    f: Lemma(
        f"a mean of {GREEK[g]} lies between its end values",
        variables=[a, b],
        given=[a < b],
        conclusion=And((b - a) * g(b) < f(a) - f(b), f(a) - f(b) < (b - a) * g(a)),
        steps=[
            Rises("Above the right end's", -f(t) - t * g(b), a, b, using=[falls[g](t, b)]),
            Rises("Below the left end's", f(t) + t * g(a), a, b, using=[falls[g](a, t)]),
        ],
    )
    for f, g in ((alpha, Phi), (beta, alpha))
}

mills = Lemma(
    "Φ and α are below 1/x",
    variables=[x],
    given=[x >= 0],
    conclusion=And(x * Phi(x) < 1, x * alpha(x) < Phi(x), alpha(x) < 1),
    steps=[
        Identity("(A2)", alpha(x), phi(x) - x * Phi(x)),
        Identity("(A4)", 2 * beta(x), Phi(x) - x * alpha(x)),
    ],
    using=[density(x), tail(x), positive[alpha](x), positive[beta](x)],
)

hazard_rises = Lemma(
    "φ/Φ rises",
    variables=[a, b],
    given=[a < b],
    conclusion=phi(a) * Phi(b) < phi(b) * Phi(a),
    steps=[
        Identity("(A2)", alpha(t), phi(t) - t * Phi(t)),
        Rises(
            "Its slope is φα/Φ²",
            phi(t) / Phi(t),
            a,
            b,
            using=[density(t), tail(t), positive[alpha](t)],
        ),
    ],
    using=[tail(a), tail(b)],
)

log_concave = Lemma(
    "a mean of Φ is log-concave",
    variables=[a, b],
    given=[a < b],
    conclusion=(phi(a) - phi(b)) * (alpha(a) - alpha(b)) < (Phi(a) - Phi(b)) ** 2,
    steps=[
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
    using=[tail(a), falls[Phi](a, b), falls[alpha](a, b)],
)
