"""Forms of the model's quantities that enclose well over a box.

Over a box the printed formulas enclose badly, for the same reason that they round badly. So each
partial is enclosed in every stable form of its branch. If it is a mean over the window, it is also
enclosed by the range of what is averaged. `Both` intersects such enclosures.

The branches are numbered 0, 1 and 2, for r ≥ 0, −Q < r < 0 and r ≤ −Q.
"""

from functools import cache

import sympy
from sympy import Expr, Symbol

from ....symbolic import _model as m
from ....symbolic._arithmetic import OVER_DENSITY, Between, Both
from ....symbolic._calculus import Mean, Partial, Rest
from ....symbolic._calculus import stable as st
from ....symbolic._language import op
from ....symbolic._model import Phi, alpha, loss, phi

_X = Symbol("x", real=True)


def _in_stage_symbols(form: Expr, partial: Partial) -> Expr:
    """A stable form, in the symbols of the partial's stage and with its coefficients factored."""
    s = partial.stage
    polynomial, coefficients = st.split(form)
    total = sympy.factor(polynomial)
    for term, coefficient in coefficients.items():
        k, y, _ = term.args
        if y == st.v:
            coefficient = coefficient.xreplace({st.S: s.r - st.v})
        x = s.sigma if y == st.v else y / s.sigma
        total += sympy.factor(coefficient) * s.sigma**k * loss(int(k), x)
    return total.xreplace({st.S: s.S, st.Q: s.Q, st.v: s.v})


def _range_of_integrand(partial: Partial, branch: int) -> Expr | None:
    """The range of the function whose mean over the window this partial is, if it is one."""
    s, family = partial.stage, partial.family
    # Positions are in deviations above the mean demand, and the later branches clip them at zero.
    zero = -s.sigma
    bottom, top = s.S / s.sigma, (s.S + s.Q) / s.sigma
    x = (Between(bottom, top), Between(zero, op.Max(top, zero)), zero)[branch]
    if not any(partial.orders):
        if family == "B":  # below zero, each unit of position adds at most one of backorders
            return s.sigma * alpha(x) + (Between(0, op.Max(-s.r, 0)) if branch > 0 else 0)
        return {"q": Phi(-x), "F": Phi(-x), "h": s.Q / s.sigma * Phi(x)}.get(family, Phi(x))
    by_S, by_Q, by_variance = partial.orders
    if (family == "h" and (by_Q or by_variance)) or (branch > 0 and partial.orders != (1, 0, 0)):
        return None
    weight = {"B": 1, "p": 1, "F": -1, "h": s.Q / s.sigma}[family]
    # A derivative by S lowers a loss function's order by one. So does one by Q, which also
    # multiplies it by the place in the window, whose j-th power has the mean 1/(j + 1). One by the
    # variance lowers the order by two, and halves the value.
    order = (1 if family == "B" else 0) - by_S - by_Q - 2 * by_variance
    integrand = weight * (-1) ** (by_S + by_Q) * s.sigma**order * loss(order, _X)
    mean = integrand / (2**by_variance * (by_Q + 1))
    share_not_clipped = (1, op.Max(s.r + s.Q, 0) / s.Q, 0)[branch]
    return mean.xreplace({_X: x}) * share_not_clipped


def _on_branch(partial: Partial, branch: int) -> Expr:
    """Every form of a partial on one branch, to be intersected."""
    regions = [region for region in st.REGIONS if region.branch == branch and not region.narrow]
    stable = [st.differentiated(st.stable(partial.family, x), partial.orders) for x in regions]
    forms = [_in_stage_symbols(form, partial) for form in stable]
    if (integrand := _range_of_integrand(partial, branch)) is not None:
        forms.append(integrand)
    forms = list(dict.fromkeys(forms))
    return Both(*forms) if len(forms) > 1 else forms[0]


@cache
def enclosing_form(partial: Partial, model: str) -> Expr:
    first, second, third = (_on_branch(partial, branch) for branch in range(3))
    return m.by_branch((first, second, third), partial.stage.r, partial.stage.Q, model)


def _with_density_taken_out(expr: Expr) -> Expr:
    """Beside an expression, the same with φ taken out of Φ, α and β, so that it can cancel."""
    losses = expr.atoms(*OVER_DENSITY)
    if not losses:
        return expr
    scaled = expr.xreplace({f: phi(*f.args) * OVER_DENSITY[f.func](*f.args) for f in losses})
    gathered = [sympy.factor_terms(term) for term in sympy.Add.make_args(scaled)]
    return Both(expr, sympy.factor_terms(sympy.Add(*gathered)))


@cache
def _cost_of_delay(model: str) -> dict[Expr, Expr]:
    """A second form of F_S − F_μ, which is the fill rate that a longer delay costs.

    It equals F_S (M + μ_R)/2μ_R for some position M in the window, plus a term for the positions
    that are clipped at zero. This form shows its sign where the difference does not.
    """
    F_S, F_mu = (Partial("F").next(axis) for axis in (0, 2))
    low, high, clipped = m.r_R, m.r_R + m.Q_R, sympy.S.Zero
    if model == "printed":
        low, high = (op.Max(end, 0) for end in (low, high))
        share_clipped = op.Min(op.Max(-m.r_R / m.Q_R, 0), 1)
        clipped = share_clipped * phi(m.sigma_R) / (2 * m.sigma_R)
    cost = Both(F_S - F_mu, F_S * (Between(low, high) / m.mu_R + 1) / 2 + clipped)
    return {F_S - F_mu: cost, F_mu - F_S: -cost}


def _bounded_mean(mean: Mean) -> Expr:
    """A mean by its definition, and within the range of what it is the mean of."""
    sigma, start, widths = mean.window
    x, weight = Between(start / sigma, (start + sum(widths)) / sigma), sympy.S.One
    for n in mean.moments:
        weight /= n + 1
    integrand = weight * sigma**mean.order * loss(mean.order, _X)
    value = mean.definition()
    value = value.xreplace({inner: _bounded_mean(inner) for inner in value.atoms(Mean)})
    forms = [value, integrand.xreplace({_X: -x if isinstance(mean, Rest) else x})]
    if mean.order == 0:  # then it is a probability
        forms.append(Between(0, 1))
    return Both(*forms)


def with_bounded_means(expr: Expr) -> Expr:
    return expr.replace(lambda part: isinstance(part, Mean), _bounded_mean)


def with_every_form(expr: Expr, model: str) -> Expr:
    """An expression, with each other form that may enclose it or its parts more tightly."""
    return with_bounded_means(_with_density_taken_out(expr).xreplace(_cost_of_delay(model)))
