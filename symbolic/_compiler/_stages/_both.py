"""The warehouse's code and then the retailer's, with the steps that lead into each."""

import sys
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

import sympy
from sympy import Expr, Symbol

from ... import _model as m
from ..._calculus import (
    PARTIALS,
    RETAILER,
    SCALED_FAMILIES,
    WAREHOUSE,
    D,
    Partial,
    Stage,
    symbols_in,
)
from .._code import PRINTED, Group, Step, at_most, select
from ._forms import stage_groups
from ._roundoff import roundoff_steps
from ._window import StageWindow

# The stages' code reads these, so their definitions are needed wherever a partial is.
STAGE_INPUTS = (m.sigma_w, m.r_w, m.S_e, m.sigma_R, m.r_R)

_LEAD_TIME_DEMAND = Symbol("lead", real=True)  # λL_R
# It is added to each reorder point: 0 for the printed model, and ∞ for the untruncated one, which
# is then always on the first branch.
_UNTRUNCATED_SHIFT = Symbol("lift", real=True)


class _Link(NamedTuple):
    """How a stage follows from the inputs. Its reorder point is stock + ∏ demand_factors."""

    name: str
    stage: Stage
    stock: Symbol
    demand_factors: tuple[Symbol, ...]
    quantities: tuple[Symbol, ...]  # those that must be computed before its window, in order


_LINKS = (
    _Link("warehouse", WAREHOUSE, m.S_w, (m.N, m.lam, m.L_w), (m.mu_w, m.sigma_w)),
    _Link("retailer", RETAILER, m.S_R, (m.lam, m.L_R), (D, m.mu_R, m.sigma_R, m.S_e)),
)


class StageCode(NamedTuple):
    """The stages' groups of steps, and the definitions that are still to be computed after them."""

    groups: dict[str, Group]
    remaining: dict[Symbol, Expr]


def partials_in(exprs: Iterable[Expr]) -> list[Partial]:
    """The partials that some expressions use. A scaled family's exponent comes with its value."""
    used = symbols_in(exprs)
    used |= {scaled.symbol for scaled in map(Partial, SCALED_FAMILIES) if scaled.exponent in used}
    return list(PARTIALS.among(used).values())


def stage_code(
    definitions: Mapping[Symbol, Expr], partials: Sequence[Partial], model: str | None
) -> StageCode:
    """The code for some partials, in one of the paper's two models.

    With no `model`, the input `PRINTED` chooses one at run time.
    """
    lead_time_demand = m.lam * m.L_R
    formulas = {
        symbol: formula.xreplace({lead_time_demand: _LEAD_TIME_DEMAND})
        for symbol, formula in definitions.items()
    }
    # An infinite delay must leave S_e/σ_R a number.
    formulas[D] = at_most(formulas[D], sys.float_info.max)
    start = [
        Step((_LEAD_TIME_DEMAND,), lead_time_demand),
        Step((_UNTRUNCATED_SHIFT,), select(PRINTED > 0, sympy.S.Zero, sympy.oo)),
    ]
    groups = {"start": Group(start)}
    for link in _LINKS:
        own = [partial for partial in partials if partial.stage == link.stage]
        groups |= _groups_of(link, own, formulas, model)
    computed = {symbol for link in _LINKS for symbol in link.quantities}
    return StageCode(groups, {x: formula for x, formula in formulas.items() if x not in computed})


def _groups_of(
    link: _Link, partials: Sequence[Partial], formulas: Mapping[Symbol, Expr], model: str | None
) -> dict[str, Group]:
    origin = Symbol(f"origin_{link.stage.tag}", real=True)  # the reorder point at a stock of 0
    shift = _UNTRUNCATED_SHIFT if model is None else 0
    reorder_point = None if model == "untruncated" else link.stock + origin
    window = StageWindow(link.stage, partials, reorder_point)
    first_steps = [
        *(Step((symbol,), formulas[symbol]) for symbol in link.quantities),
        Step((origin,), formulas[link.stage.r] - link.stock + shift),
        *roundoff_steps(window.roundoff, link.stock, origin, link.demand_factors),
    ]
    groups = stage_groups(window, partials, first_steps)
    return {f"{link.name}_{name}": group for name, group in groups.items()}
