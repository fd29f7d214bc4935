"""Texts over the whole grammar, and points that fall on their corners and edges."""

from fractions import Fraction

from hypothesis import strategies as st

NUMBERS = ["0", "1", "2", "3", "0.5", "0.25", "0.1", "1e-14", "1e-40", "pi"]
# Each is within 1e-13 of a round number, and on one side of it.
CANCELLING = [
    "(log(1+1e-14)*1e14)",
    "(log(1+1e-40)*1e40)",
    "((exp(1e-40)-1)*1e40)",
    "(sqrt(1+1e-40)-1)",
    "(1-cos(1e-20))",
    "(Phi(1e-40)-0.5)",
    "(0.1+0.2-0.3)",
    "(sin(1e-20)*1e20-1)",
]
EXPONENTS = ["2", "3", "0", "(-1)", "(-2)", "0.5", "1.5", "(1/3)", "(-0.5)", "N", "(N-2)", "(N/2)"]
SMOOTH = ["sqrt", "exp", "expm1", "log", "log1p", "sin", "cos", "tanh", "erf", "erfc"]
SMOOTH += ["phi", "Phi", "alpha", "beta"]
TRAPS = ["abs({0})", "(-{0})", "sqrt(({0})**2)", "sqrt({0})**2", "({0}-{0})", "({0}/{0})"]
TRAPS += ["(max({0}, 0)+min({0}, 0))", "({0}*abs({0}))", "(abs({0})-abs(-{0}))"]
STOCKS = st.sampled_from(["S_w", "S_w", "S_R"])
leaves = STOCKS | STOCKS | st.sampled_from([*NUMBERS, "N"]) | st.sampled_from(CANCELLING)


def _grown(part):
    return st.one_of(
        st.builds("({}{}{})".format, part, st.sampled_from("++--**/"), part),
        st.builds("({}{}{})".format, part, st.sampled_from("+-*/"), leaves),
        st.builds("({})**{}".format, part, st.sampled_from(EXPONENTS) | STOCKS),
        st.builds("{}({})".format, st.sampled_from(SMOOTH), part),
        st.builds("{}({}, {})".format, st.sampled_from(["min", "max"]), part, part),
        st.builds(str.format, st.sampled_from(TRAPS), part),
    )


plain = st.recursive(leaves, _grown, max_leaves=5)
slopes = st.builds("diff({}, {})".format, plain, STOCKS)
texts = st.one_of(
    plain,
    slopes,
    _grown(slopes | leaves),
    st.builds("diff({}, {}, {})".format, plain, STOCKS, STOCKS),
    st.builds("diff({}, {})".format, _grown(slopes | leaves), STOCKS),
).filter(lambda text: len(text) < 400)

_stocks = st.sampled_from([0, 0, 0, 1, 1, -1, 2, -2, 3, Fraction(1, 2), Fraction(-1, 4), 7.5, -40])
points = st.fixed_dictionaries(
    {"S_w": _stocks.map(Fraction), "S_R": _stocks.map(Fraction), "N": st.integers(1, 4)}
)

_TOKENS = [*NUMBERS, *SMOOTH, "S_w", "N", "F_R", "diff", "abs", "min", "lambda", "if", "True"]
_TOKENS += [*"()()(),,+-*/^<>=.:;[]{}'\"#%@!~&| \n\t\0\\λ²٣\ud800"]
_TOKENS += ["**", "<=", "1e999", "9**9**9", "1_0", "0x1"]
soup = st.lists(st.sampled_from(_TOKENS), max_size=12).map("".join)


@st.composite
def damaged(draw):
    """A good text with one piece cut out, doubled or replaced."""
    text = draw(texts)
    start = draw(st.integers(0, len(text)))
    end = start + draw(st.integers(0, 4))
    return text[:start] + draw(st.sampled_from(["", text[start:end] * 2, *_TOKENS])) + text[end:]


malformed = soup | damaged() | st.text(max_size=20)
