"""Whether a derivative jumps at a *join*, where two of the Appendix's branches meet."""

from enum import IntEnum
from functools import cache
from itertools import product
from typing import NamedTuple

import sympy
from sympy import Expr, Symbol

from .. import _model as m
from .._model import alpha, beta
from . import _stable as st
from ._chain_rule import Local, symbols_in
from ._partials import PARTIALS, RETAILER, WAREHOUSE, Partial, Stage
from ._stages import StageCalculus


class Jump(IntEnum):
    """Whether a value differs on the two sides of a join. The strongest finding is greatest."""

    NEVER = 0
    POSSIBLE = 1  # a part of it does, under a model's own names, which are never written out
    CERTAIN = 2


class Join(NamedTuple):
    """The place where a stage's reorder point `r` equals `value`, which is 0 or −Q."""

    r: Symbol
    value: Expr


def _reorder_point_at_join(branch: int, Q: Symbol) -> Expr:
    """The reorder point at which a branch ends and the next begins."""
    return sympy.S.Zero if branch == st.Branch.UNCLIPPED else -Q


def printed_partial(partial: Partial, branch: int) -> Expr:
    """A partial on one branch, from the formula as it is printed."""
    return st.differentiated(st.printed(partial.family, branch), partial.orders)


@cache
def at_join(partial: Partial, branch: int) -> tuple[Expr, Expr]:
    """A partial on each side of the join after `branch`, in φ and Φ alone so that equals match."""
    stock = _reorder_point_at_join(branch, st.Q) - st.v

    def on(side: int) -> Expr:
        form = printed_partial(partial, side).xreplace({st.S: stock})
        form = st.losses_written_out(form, sympy.sqrt(st.v))
        return sympy.expand(form.replace(alpha, alpha.definition).replace(beta, beta.definition))

    return on(branch), on(branch + 1)


def jumps_at_joins(calculus: StageCalculus) -> dict[Join, Jump]:
    """The joins at which one of the derivatives that `calculus` has taken may jump."""
    found: dict[Join, Jump] = {}
    for stage, branch in product((WAREHOUSE, RETAILER), (st.Branch.UNCLIPPED, st.Branch.CLIPPED)):
        join = Join(stage.r, _reorder_point_at_join(branch, stage.Q))
        jumps = [
            _jump(calculus, value, stage, branch)
            for direction, value in calculus.history
            if calculus.differentiate(join.r - join.value, direction) != 0  # it crosses the join
        ]
        if (strongest := max(jumps, default=Jump.NEVER)) is not Jump.NEVER:
            found[join] = strongest
    return found


def _jump(calculus: StageCalculus, value: Expr, stage: Stage, branch: int) -> Jump:
    """Whether `value` differs on the two sides of the join after `branch`."""
    names = calculus.needed([value])
    sides = {
        symbol: at_join(partial, branch)
        for symbol, partial in PARTIALS.among(symbols_in([value, *names.values()])).items()
        if partial.stage == stage
    }
    if all(left == right for left, right in sides.values()):
        return Jump.NEVER
    if any(isinstance(name, Local) for name in names):
        return Jump.POSSIBLE
    # Some partials jump, but their jumps may cancel in the value.
    rates = m.written_out({s: e for s, e in names.items() if s in calculus.origins})
    in_partials = value.xreplace(rates)
    in_stage = {st.Q: stage.Q, st.v: Symbol("variance", positive=True)}
    left = in_partials.xreplace({s: x.xreplace(in_stage) for s, (x, _) in sides.items()})
    right = in_partials.xreplace({s: x.xreplace(in_stage) for s, (_, x) in sides.items()})
    numerator, _ = sympy.together(left - right).as_numer_denom()
    return Jump.NEVER if sympy.expand(numerator) == 0 else Jump.CERTAIN
