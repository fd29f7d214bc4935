"""Model texts for tests: the stored samples, generated ones, and a plain way to write one out."""

import re
from pathlib import Path

from hypothesis import strategies as st

from fillrate import Model, System

STORED = Path(__file__).parent / "released" / "models"
DELAY_SPREAD, REPAIRED = (STORED / f"{name}.txt" for name in ("delay_spread", "repaired"))
ONE = System.problem(1).parameters
POINT = {"S_w": -20, "S_R": 10, **ONE}
_FIXED = {"mu_w": "N*lam*L_w", "r_w": "S_w + mu_w", "r_R": "S_R + lam*L_R", "S": "S_w + N*S_R"}
_FIXED["shortfall"] = "1 - F_R"


def formulas(text):
    """Each name's formula, over those of its base. It shares no code with the product's reader."""
    rows = [row.partition("#")[0].strip() for row in text.splitlines()]
    base = next((row[5:].strip() for row in rows if row.startswith("base:")), "printed")
    own = dict(row.split(" = ") for row in rows if re.match(r"\w+ = ", row))
    return (_FIXED if base == "none" else formulas(str(Model.named(base)))) | own


def written_out(expression, text, kept=()):
    """Every name but those `kept` replaced by its formula, for the evaluator that has no names."""
    known = {name: formula for name, formula in formulas(text).items() if name not in kept}

    def expanded(part):
        return re.sub(
            r"[A-Za-z]\w*", lambda x: f"({expanded(known[x[0]])})" if x[0] in known else x[0], part
        )

    return expanded(expression)


# Each is a line in two earlier names, or inputs.
_LINES = ["{0}+{1}", "{0}-{1}", "{0}*{1}", "{0}/{1}", "{0}-1", "2*{0}", "-{0}", "{0}", "{0}**2"]
_LINES += ["sqrt({0})", "log({0})", "exp({0})", "sin({0})", "{0}**1.5", "{0}**N", "abs({0})"]
_LINES += ["max({0}, 0)", "min({0}, {1})", "max({0}, {1})-{1}", "sqrt(max({0}, 0))", "{0}/{0}"]
_LINES += [
    "where({0} > 0, {1}, 0)",
    "where({0} <= {1}, {0}, sqrt({0}-{1}))",
    "where({0} < 1, 1, {1})",
]
_LINES += [
    "Phi({0})",
    "1-{0}",
    "1-(1-{0})*{1}",
    "alpha({0})",
    "beta({0})",
    "{0}*beta({0})-{1}*beta({1})",
]
_LINES += ["Phi({0})-Phi({1})", "alpha({0})-alpha({0}+{1})", "(alpha({0})-alpha({0}+N))/N"]
_LINES += ["phi({0}/N)-phi(({0}+1)/N)", "beta({0})-beta({0}+1)-beta({0}+{1})+beta({0}+1+{1})"]
_LINES += ["alpha({0}-{1})-2*alpha({0})+alpha({0}+{1})"]


@st.composite
def small_models(draw):
    """A few lines in any order, with a parameter c. The last is F_R."""
    names, rows = ["S_R", "c", "S_w"], ["c = " + draw(st.sampled_from(["0", "1/2", "-1", "2"]))]
    count = draw(st.integers(2, 5))
    for name in (*(f"x{k}" for k in range(1, count)), "F_R"):
        operands = draw(st.permutations([names[-1], draw(st.sampled_from(names))]))
        form = draw(st.sampled_from(_LINES))
        rows.append(f"{name} = {form.format(*(operands if '{1}' in form else names[-1:]))}")
        names.append(name)
    return "\n".join(draw(st.permutations(["base: none", *rows])))


# Edits to the paper's formulas. Many spoil a sign that the paper's have.
_EDITS = {
    "sigma_w": ["sqrt(2*mu_w)", "-sqrt(mu_w)", "sqrt(mu_w)"],
    "T_w": ["-L_R/2", "0", "S_w**2/1000", "L_w*Phi(S_w/sigma_w) - L_R/2"],
    "h": ["-1", "Q_w/sigma_w*2", "alpha(S_w/sigma_w)"],
    "p": ["2", "Phi(S_w)-1", "h*sigma_w/Q_w"],
    "mu_R": ["lam*L_R", "lam*T_w - 1"],
    "sigma_R": ["sqrt(mu_R + (lam*T_w)**2)", "-sqrt(mu_R)", "3"],
    "S_e": ["S_R + lam*T_w", "-S_R", "S_R - T_w*lam"],
    "F_R": ["1 + p", "Phi(-S_e/sigma_R)", "-T_w"],
}
edits = st.sampled_from([f"{name} = {x}" for name, each in _EDITS.items() for x in each])
edited_papers = st.builds(
    lambda base, rows: "\n".join([f"base: {base}", *rows]),
    st.sampled_from(["printed", "untruncated"]),
    st.lists(edits, min_size=1, max_size=2, unique_by=lambda row: row.split()[0]),
)
