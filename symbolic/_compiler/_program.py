"""Turn expressions in the model's names into straight-line code in the stable forms."""

import sys
from collections.abc import Mapping
from dataclasses import dataclass
from functools import reduce

import sympy
from sympy import Expr, Symbol

from .. import _model as m
from .._calculus import PARTIALS, RETAILER, WAREHOUSE, D, StageCalculus, complemented
from .._language import inputs_of
from .._model import NORMAL, Phi
from ._code import IsNan, Routine, Step, at_least, at_most, select
from ._coefficients import REACH
from ._losses import Losses
from ._schedule import FIXED, PRINTED, routines
from ._windows import Group, StageCode

_STAGES = {WAREHOUSE: "warehouse", RETAILER: "retailer"}
_HUGE = 1e60


@dataclass(frozen=True)
class Program:
    """Routines to run in order. The first depends on the parameters alone."""

    routines: tuple[Routine, ...]
    outputs: dict[str, Symbol]

    @property
    def steps(self) -> list[Step]:
        return [step for routine in self.routines for step in routine.steps]


def program(outputs: Mapping[str, Expr], model: str | None) -> Program:
    """The code for some named expressions."""
    calculus = StageCalculus(for_code=True)
    values = {name: complemented(calculus.resolve(expr)) for name, expr in outputs.items()}
    names = calculus.needed([*values.values(), m.sigma_w, m.r_w, m.S_e, m.sigma_R, m.r_R])
    # An infinite delay must leave S_e/σ_R a number.
    names[D] = at_most(names[D], sys.float_info.max)
    used = set().union(*(e.free_symbols for e in (*values.values(), *names.values())))
    partials = PARTIALS.among(used).values()
    lead, lift = sympy.symbols("lead lift", real=True)
    names = {symbol: value.xreplace({m.lam * m.L_R: lead}) for symbol, value in names.items()}
    start = [
        Step((lead,), m.lam * m.L_R),
        Step((lift,), select(PRINTED > 0, sympy.S.Zero, sympy.oo)),
    ]
    groups = {"start": Group(start)}
    for stage, stock, symbols in (
        (WAREHOUSE, m.S_w, (m.mu_w, m.sigma_w)),
        (RETAILER, m.S_R, (D, m.mu_R, m.sigma_R, m.S_e)),
    ):
        origin = Symbol(f"origin_{stage.tag}", real=True)
        steps = [Step((symbol,), names.pop(symbol)) for symbol in symbols]
        steps.append(Step((origin,), names[stage.r] - stock + (0 if model else lift)))
        clip = None if model == "untruncated" else stock + origin
        code = StageCode(stage, [partial for partial in partials if partial.stage == stage], clip)
        code.groups["window"].steps[:0] = steps
        groups |= {f"{_STAGES[stage]}_{name}": group for name, group in code.groups.items()}
    results = {name: Symbol(f"out{k}") for k, name in enumerate(outputs)}
    last = groups["result"] = Group()
    for symbol, value in names.items():
        _lower(symbol, value, last.steps)
    for name, symbol in results.items():
        _lower(symbol, _nan_for_nan(outputs[name], values[name]), last.steps)
    return Program(routines(groups, tuple(results.values())), results)


def _nan_for_nan(source: Expr, value: Expr) -> Expr:
    """NaN for a NaN stock, and at S_w = −∞, S_R = +∞, where there is no limit."""
    stocks = [s for s in (m.S_w, m.S_R) if s.name in inputs_of(source)]
    if not stocks:
        return value
    probe = stocks[0] if len(stocks) == 1 else m.S_R + select(m.S_w > 0, sympy.S.Zero, m.S_w)
    return select(IsNan(probe), sympy.nan, value)


def _lower(target: Symbol, value: Expr, steps: list[Step]) -> None:
    """Add the steps for `target = value`, rewriting what the code printers do not know."""

    def normal(order: int, argument: Expr) -> Expr:
        x, *at = sympy.symbols(f"x{len(steps)} f{len(steps)}_:4", real=True, seq=True)
        steps.append(Step((x,), argument))
        steps.append(Step(tuple(at), Losses(at_most(abs(x), REACH))))
        left = (at[0], 1 - at[1], at[2] - x, (1 + x**2) / 2 - at[3])[order + 1]
        return select(IsNan(x), x, select(x < 0, left, at[order + 1]))

    def rewrite(e: sympy.Basic) -> sympy.Basic:
        if e.is_Atom:
            return e
        if isinstance(e, sympy.Piecewise):
            rest = sympy.nan
            for piece, condition in reversed(e.args):
                rest = select(rewrite(condition), rewrite(piece), rest)
            return rest
        args = [rewrite(arg) for arg in e.args]
        if isinstance(e, NORMAL):
            return normal(e.order, args[0])
        if isinstance(e, sympy.erfc):
            return 2 * normal(Phi.order, sympy.sqrt(2) * args[0])
        if isinstance(e, sympy.Min | sympy.Max):
            sign = 1 if isinstance(e, sympy.Max) else -1
            return reduce(lambda a, b: select(sympy.Gt(sign * a, sign * b), a, b), args)
        if e.is_Mul and any(_vanishes_far_out(arg) for arg in e.args):
            args = [_finite(arg) for arg in args]
        return e.func(*args)

    steps.append(Step((target,), rewrite(value)))


def _vanishes_far_out(factor: Expr) -> bool:
    """Whether every term has a derivative of the retailer's stage as a factor."""
    if factor.is_Add or factor.is_Mul:
        return (all if factor.is_Add else any)(map(_vanishes_far_out, factor.args))
    partial = PARTIALS.get(factor)
    return bool(partial and partial.family == "F" and any(partial.orders))


def _finite(factor: Expr) -> Expr:
    """Cap a factor that grows with the stock, so that its product with a zero tail is zero."""
    if factor.is_Pow and factor.exp.is_Integer and factor.exp > 0:
        return _finite(factor.base) ** factor.exp
    partial = PARTIALS.get(factor)
    grows = partial.family in ("B", "E") if partial else factor.is_Symbol and factor not in FIXED
    return at_most(at_least(factor, -_HUGE), _HUGE) if grows else factor
