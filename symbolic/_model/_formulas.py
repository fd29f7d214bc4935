"""The paper's formulas, written once. Lay this file beside its Appendix.

The paper leaves μ_R and σ_R undefined; its Poisson assumption gives those below. Its strict
inequalities leave the joins undefined; the pieces meet, so each join is given to one side.
"""

from dataclasses import dataclass
from functools import cache

from sympy import Expr, Piecewise, Symbol, sqrt, symbols

from .._names import INPUTS, MODELS, one_of
from ._special import Phi, alpha, beta


class _Lambda(Symbol):  # type: ignore[misc]
    """Python reserves `lambda`, so the demand rate is `lam` in code and λ in LaTeX."""

    def _latex(self, printer: object) -> str:
        return r"\lambda"


S_w, S_R = symbols("S_w S_R", real=True)
N, L_R, L_w, Q_R, Q_w = symbols("N L_R L_w Q_R Q_w", positive=True)
lam = _Lambda("lam", positive=True)
INPUT_SYMBOLS = dict(zip(INPUTS, (S_w, S_R, N, lam, L_R, L_w, Q_R, Q_w), strict=True))

# Names for what `definitions` defines.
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


PAPER = Formulas(
    A1=(
        1 - sigma_R / Q_R * (alpha(S_e / sigma_R) - alpha((S_e + Q_R) / sigma_R)),
        1 - sigma_R / Q_R * (
            alpha(-mu_R / sigma_R)
            - alpha((S_e + Q_R) / sigma_R)
            - (S_e + mu_R) / sigma_R * Phi(-mu_R / sigma_R)
        ),
        1 - Phi(-mu_R / sigma_R),
    ),
    A3=(
        sigma_w**2 / (N * lam * Q_w) * (beta(S_w / sigma_w) - beta((S_w + Q_w) / sigma_w)),
        sigma_w**2 / (N * lam * Q_w) * (
            beta(-mu_w / sigma_w)
            - beta((S_w + Q_w) / sigma_w)
            + (S_w + mu_w) ** 2 / (2 * sigma_w**2) * Phi(-mu_w / sigma_w)
            - (S_w + mu_w) / sigma_w * alpha(-mu_w / sigma_w)
        ),
        sigma_w / (N * lam) * alpha(-mu_w / sigma_w)
        - (2 * (S_w + mu_w) + Q_w) / (2 * N * lam) * Phi(-mu_w / sigma_w),
    ),
    A5=(
        alpha(S_w / sigma_w) - alpha((S_w + Q_w) / sigma_w),
        alpha(-mu_w / sigma_w)
        - alpha((S_w + Q_w) / sigma_w)
        - (S_w + mu_w) / sigma_w * Phi(-mu_w / sigma_w),
        Q_w / sigma_w * Phi(-mu_w / sigma_w),
    ),
    eq9=N * (lam * L_R + lam * T_w) * (2 * Q_w / (sigma_w * h) - 1) - N * lam * L_R,
    eq10=NS_R_U - N * Q_R,
    eq11=(N * lam * T_w - N * Q_R / 2, -S_w - (Q_w + N * Q_R) / 2),
    eq12=-Q_w / 2 - N * Q_R / 2,
)  # fmt: skip


@cache
def by_branch(branches: Branches, r: Symbol, Q: Symbol, model: str) -> Expr:
    """All three branches for the printed model; the first everywhere for the untruncated one."""
    if one_of("model", model, MODELS) == "untruncated":
        return branches[0]
    return Piecewise((branches[0], r >= 0), (branches[1], r + Q > 0), (branches[2], True))


def definitions(model: str, formulas: Formulas = PAPER) -> dict[Symbol, Expr]:
    """Every named quantity, each in terms of the inputs and the names before it."""
    return {
        mu_w: N * lam * L_w,  # (6)
        sigma_w: sqrt(mu_w),  # (7)
        r_w: S_w + mu_w,  # (4)
        r_R: S_R + lam * L_R,  # (3)
        T_w: by_branch(formulas.A3, r_w, Q_w, model),
        h: by_branch(formulas.A5, r_w, Q_w, model),
        p: sigma_w * h / Q_w,
        mu_R: lam * (L_R + T_w),
        sigma_R: sqrt(mu_R),
        S_e: S_R - lam * T_w,  # (5)
        F_R: by_branch(formulas.A1, r_R, Q_R, model),
        shortfall: 1 - F_R,
        NS_R_U: formulas.eq9,
        NS_R_L: formulas.eq10,
        S_c: formulas.eq12,
        S: S_w + N * S_R,  # (2)
    }


QUANTITIES = {symbol.name: symbol for symbol in definitions("untruncated")}


def written_out(names: dict[Symbol, Expr]) -> dict[Symbol, Expr]:
    """The same names, each in terms of the inputs alone."""
    done: dict[Symbol, Expr] = {}
    for name, value in names.items():
        done[name] = value.xreplace(done)
    return done


@cache
def expressions(model: str) -> dict[Symbol, Expr]:
    """Each of the model's quantities as one expression in the eight inputs."""
    return written_out(definitions(model))
