"""What can be proved of the two stages' partials, so that z3 need not see their formulas."""

from functools import cache

from sympy import And, Eq, Implies
from sympy.logic.boolalg import Boolean

from ....symbolic import _model as m
from ....symbolic._calculus import RETAILER, Partial, Stage
from ..._core import written
from ..._lemmas import Reach
from ._algebra import NO_FACT, Fact, branch_formula, branches, window_ends
from ._inference import find_lemmas

# F_S and F_μ: the fill rate's partials by the retailer's stock, and by its mean demand.
FILL_RATE_SLOPES = Partial("F", (1, 0, 0)), Partial("F", (0, 0, 1))


def window_has_width(stage: Stage) -> Boolean:
    a, b = window_ends(stage)
    return a < b


def _sign_on_branch(partial: Partial, number: int, branch: Boolean) -> Fact:
    x, value = partial.symbol, branch_formula(partial, number)
    if value == 0:
        return Fact(Implies(branch, Eq(x, 0)), ())
    is_probability = not any(partial.orders) and partial.family in ("p", "F")
    guesses = [And(x > 0, x < 1)] if is_probability else [x > 0, x < 0]
    given = [window_has_width(partial.stage)]
    for guess in guesses:
        name = f"{written(guess)} on branch {number + 1}"
        lemmas = find_lemmas(name, given, branch, guess.subs(x, value), Reach.RATIOS)
        if lemmas is not None:
            return Fact(Implies(branch, guess), lemmas)
    return NO_FACT


@cache
def sign_of_partial(partial: Partial, model: str) -> Fact:
    """Its sign on each branch where one can be proved."""
    numbered = enumerate(branches(partial.stage, model))
    return Fact.all_of([_sign_on_branch(partial, number, branch) for number, branch in numbered])


@cache
def mean_in_window(model: str) -> Fact:
    """On the first branch −2σF_μ/F_S is a mean over the window, which places the policy line."""
    (a, b), first = window_ends(RETAILER), branches(RETAILER, model)[0]
    F_S, F_mu = (x.symbol for x in FILL_RATE_SLOPES)
    bounds = And(a * F_S < -2 * m.sigma_R * F_mu, -2 * m.sigma_R * F_mu < b * F_S)
    goal = bounds.xreplace({x.symbol: branch_formula(x, 0) for x in FILL_RATE_SLOPES})
    given = [window_has_width(RETAILER)]
    lemmas = find_lemmas("the mean is in the window", given, first, goal, Reach.RATIOS)
    return NO_FACT if lemmas is None else Fact(Implies(first, bounds), lemmas)
