"""The paper's formulas as SymPy expressions, for the proofs and the stable forms.

They are written once, in `printed.txt`. Lay that file beside the paper's Appendix.
"""

from dataclasses import dataclass
from functools import cache
from importlib.resources import files

from sympy import Expr, Piecewise, Symbol, parse_expr, symbols

from ..._messages import one_of
from .._names import INPUTS, MODELS, SHIPPED
from ._special import NORMAL


class _Lambda(Symbol):  # type: ignore[misc]
    """Python reserves `lambda`, so the demand rate is `lam` in code and λ in LaTeX."""

    def _latex(self, printer: object) -> str:
        return r"\lambda"


S_w, S_R = symbols("S_w S_R", real=True)
N, L_R, L_w, Q_R, Q_w = symbols("N L_R L_w Q_R Q_w", positive=True)
lam = _Lambda("lam", positive=True)
INPUT_SYMBOLS = dict(zip(INPUTS, (S_w, S_R, N, lam, L_R, L_w, Q_R, Q_w), strict=True))

# The symbols of the quantities. `definitions` gives their formulas.
mu_w, sigma_w, mu_R, sigma_R = symbols("mu_w sigma_w mu_R sigma_R", positive=True)
r_w, r_R, S_e, S_c, S = symbols("r_w r_R S_e S_c S", real=True)
T_w, h, p, F_R, shortfall = symbols("T_w h p F_R shortfall", real=True)
NS_R_U, NS_R_L = symbols("NS_R_U NS_R_L", real=True)

Branches = tuple[Expr, Expr, Expr]


@dataclass(frozen=True)
class Formulas:
    """The numbered formulas. Branches are for r ≥ 0, −Q < r < 0 and r ≤ −Q, in that order."""

    A1: Branches  # F_R
    A3: Branches  # T_w
    A5: Branches  # h
    eq9: Expr  # NS_R^U
    eq10: Expr  # NS_R^L
    eq11: tuple[Expr, Expr]  # NS_R*, in both of its printed forms
    eq12: Expr  # S_c


# The names that mean the same in every model, besides the inputs.
FIXED = {
    mu_w: N * lam * L_w,  # (6)
    r_w: S_w + mu_w,  # (4)
    r_R: S_R + lam * L_R,  # (3)
    shortfall: 1 - F_R,
    S: S_w + N * S_R,  # (2)
}
_IN_ORDER = (mu_w, sigma_w, r_w, r_R, T_w, h, p, mu_R, sigma_R, S_e, F_R, shortfall)
QUANTITIES = {symbol.name: symbol for symbol in (*_IN_ORDER, NS_R_U, NS_R_L, S_c, S)}


@cache
def shipped_text(name: str) -> str:
    """The text of a model that ships."""
    return (files(__package__) / f"{one_of('model', name, SHIPPED)}.txt").read_text("utf-8")


@cache
def _printed(name: str) -> Expr:
    """The formula for a name in `printed.txt`.

    SymPy's parser runs what it reads as code, so no user's text may reach it.
    """
    lines = (line.partition(" = ") for line in shipped_text("printed").splitlines())
    formula = next(right for left, _, right in lines if left == name)
    known = INPUT_SYMBOLS | QUANTITIES | {function.__name__: function for function in NORMAL}
    return parse_expr(formula, known)


def _branches(name: str) -> Branches:
    first, second, third = (_printed(f"{name}_branch{k}") for k in (1, 2, 3))
    return first, second, third


PAPER = Formulas(
    A1=_branches("F_R"),
    A3=_branches("T_w"),
    A5=_branches("h"),
    eq9=_printed("NS_R_U"),
    eq10=_printed("NS_R_L"),
    eq11=(N * lam * T_w - N * Q_R / 2, -S_w - (Q_w + N * Q_R) / 2),
    eq12=_printed("S_c"),
)


@cache
def by_branch(branches: Branches, r: Symbol, Q: Symbol, model: str) -> Expr:
    """All three branches for the printed model; the first everywhere for the untruncated one."""
    if one_of("model", model, MODELS) == "untruncated":
        return branches[0]
    return Piecewise((branches[0], r >= 0), (branches[1], r + Q > 0), (branches[2], True))


def definitions(model: str, formulas: Formulas = PAPER) -> dict[Symbol, Expr]:
    """Every named quantity, each in terms of the inputs and the names before it."""
    numbered = {
        T_w: by_branch(formulas.A3, r_w, Q_w, model),
        h: by_branch(formulas.A5, r_w, Q_w, model),
        F_R: by_branch(formulas.A1, r_R, Q_R, model),
        NS_R_U: formulas.eq9,
        NS_R_L: formulas.eq10,
        S_c: formulas.eq12,
    }
    known = FIXED | numbered
    return {x: known[x] if x in known else _printed(name) for name, x in QUANTITIES.items()}


def written_out(names: dict[Symbol, Expr]) -> dict[Symbol, Expr]:
    """Each name in terms of the inputs alone. A name must come after those that it uses."""
    done: dict[Symbol, Expr] = {}
    for name, value in names.items():
        done[name] = value.xreplace(done)
    return done


@cache
def expressions(model: str) -> dict[Symbol, Expr]:
    """Each of the model's quantities as one expression in the eight inputs."""
    return written_out(definitions(model))
