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
# Constant on one side, where what is inside may have no slope, or no value.
CLAMPS = ["sqrt(max(0, {0}))", "max({0}, 0)**1.5", "(-min({0}, 0))**(1/3)", "sqrt(abs({0})-{0})"]
CLAMPS += ["where({0} > 0, sqrt({0}), 0)", "where({0} <= 0, {0}, log({0}))", "max({0}, 0)**S_R"]
CLAMPS += ["sqrt(where({0} < 1, 0, {0}-1))", "(max({0}, 0)*sqrt(abs(S_R)))"]
RELATIONS = st.sampled_from(["<", "<=", ">", ">=", "<", ">=", "==", "!="])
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
        st.builds(str.format, st.sampled_from(CLAMPS), part),
        st.builds("where({} {} {}, {}, {})".format, part, RELATIONS, leaves, part, part | leaves),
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

_arguments = st.sampled_from(["S_w", "S_w", "-S_w", "S_w+1", "S_w/2", "S_R", "S_w-S_R"])
_tail = st.builds(
    "{}({})".format, st.sampled_from(["phi", "Phi", "Phi", "alpha", "beta", "erfc"]), _arguments
)
_of_tails = st.one_of(
    st.builds("log({})".format, _tail),
    st.builds("log(1-Phi({}))".format, _arguments),
    st.builds(
        "log(Phi({0})-Phi({0}+{1}))".format, _arguments, st.sampled_from(["1", "0.125", "20"])
    ),
    st.builds("{}/{}".format, _tail, _tail),
    st.builds("log({}/{})".format, _tail, _tail),
)
# Logarithms and ratios of tails, and their slopes.
tails = _of_tails | st.builds("diff({}, {})".format, _of_tails, STOCKS)

_SMALL = st.sampled_from(["1e-3", "1e-9", "1e-15", "1e-30", "S_R*1e-12"])
_CANCELS = [
    "({0}+{1})-({2})",
    "exp({1}*{0})-1",
    "1-cos({1}*{0})",
    "log(1+{1}*{0})",
    "1/({0}+{1})-1/({2})",
]
_CANCELS += ["Phi({0})-Phi({2}+{1})", "sqrt(({0})**2+{1})-abs({2})", "({0}+1/({1}))**2-1/({1})**2"]
_CANCELS += ["sin({0})**2+cos({2})**2-1+{1}", "tanh({0}/({1}))-1", "exp(-750+{0})*exp(700*{1}+720)"]
_CANCELS += ["where(sin({0}+{1}) > sin({2}), 1, -1)", "(1+{1})**(1/({1}))-exp(1)*({0})**0"]
_smooth = st.recursive(
    STOCKS | st.sampled_from(NUMBERS),
    lambda part: (
        st.builds("({}{}{})".format, part, st.sampled_from("+-*/"), part)
        | st.builds("{}({})".format, st.sampled_from(SMOOTH), part)
    ),
    max_leaves=3,
)
# The same part is written twice, in two ways that SymPy does not see are equal.
_cancelling = st.builds(
    lambda form, x, small: "(" + form.format(x, small, f"log1p(exp({x})-1)") + ")",
    st.sampled_from(_CANCELS),
    _smooth,
    _SMALL,
)
cancelling = (
    _cancelling | st.builds("diff({}, {})".format, _cancelling, STOCKS) | _grown(_cancelling)
)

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
