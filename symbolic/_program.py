"""Turn expressions in the model's names into straight-line code in the stable forms."""

import sys
from collections.abc import Mapping
from dataclasses import dataclass
from functools import reduce

import sympy
from sympy import Expr, Symbol
from sympy.simplify.cse_main import tree_cse

from . import _model as m
from ._code import IsNan, Routine, Step, at_least, at_most, pruned, select
from ._coefficients import REACH
from ._expression import inputs_of
from ._losses import Losses
from ._names import PARAMETERS
from ._special import NORMAL, Phi
from ._stages import PARTIALS, RETAILER, WAREHOUSE, D, StageCalculus, complemented
from ._windows import StageCode

# With no model given, this ninth input chooses one at run time: 1 printed, 0 untruncated.
PRINTED = Symbol("printed", real=True)
_FIXED = {PRINTED, *(m.INPUT_SYMBOLS[name] for name in PARAMETERS)}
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
    calculus = StageCalculus(scaled=True)
    values = {name: complemented(calculus.resolve(expr)) for name, expr in outputs.items()}
    names = calculus.needed([*values.values(), m.sigma_w, m.r_w, m.S_e, m.sigma_R, m.r_R])
    # An infinite delay must leave S_e/σ_R a number.
    names[D] = at_most(names[D], sys.float_info.max)
    used = set().union(*(e.free_symbols for e in (*values.values(), *names.values())))
    printed = {None: PRINTED > 0, "printed": sympy.true, "untruncated": sympy.false}[model]
    partials = [PARTIALS[s] for s in sorted(used & PARTIALS.keys(), key=str)]
    warehouse, retailer = (
        StageCode(stage, [p for p in partials if p.stage == stage], printed)
        for stage in (WAREHOUSE, RETAILER)
    )

    def define(*symbols: Symbol) -> list[Step]:
        return [Step((symbol,), names.pop(symbol)) for symbol in symbols]

    groups = {
        "warehouse_window": define(m.mu_w, m.sigma_w, m.r_w) + warehouse.window(),
        "warehouse_losses": warehouse.losses(),
        "warehouse_series": warehouse.series(),
        "warehouse_forms": warehouse.forms,
        "retailer_window": define(D, m.mu_R, m.sigma_R, m.S_e, m.r_R) + retailer.window(),
        "retailer_losses": retailer.losses(),
        "retailer_series": retailer.series(),
        "retailer_forms": retailer.forms,
        "result": [],
    }
    results = {name: Symbol(f"out{k}") for k, name in enumerate(outputs)}
    for symbol, value in names.items():
        _lower(symbol, value, groups["result"])
    for name, symbol in results.items():
        _lower(symbol, _nan_for_nan(outputs[name], values[name]), groups["result"])
    guards = {"warehouse_series": warehouse.name("span"), "retailer_series": retailer.name("span")}
    return Program(_routines(groups, guards, tuple(results.values())), results)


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
    grows = partial.family == "B" if partial else factor.is_Symbol and factor not in _FIXED
    return at_most(at_least(factor, -_HUGE), _HUGE) if grows else factor


def _routines(
    groups: dict[str, list[Step]], guards: dict[str, Symbol], results: tuple[Symbol, ...]
) -> tuple[Routine, ...]:
    """Drop unused steps, move what depends on parameters alone to the front, and share the rest."""
    kept = set(pruned([step for steps in groups.values() for step in steps], results))
    fixed, reciprocals = set(_FIXED), dict[Symbol, Symbol]()
    sorted_groups: dict[str, list[Step]] = {"parameters": []}
    for name, steps in groups.items():
        sorted_groups[name] = []
        for step in filter(kept.__contains__, steps):
            if step.value.free_symbols <= fixed:
                fixed.update(step.targets)
                sorted_groups["parameters"].append(step)
                continue
            swaps = {}
            for power in sympy.ordered(step.value.atoms(sympy.Pow)):
                if power.base in _FIXED and power.exp.is_Integer and power.exp < 0:
                    if power.base not in reciprocals:
                        reciprocals[power.base] = Symbol(f"per_{power.base}", real=True)
                        inverse = Step((reciprocals[power.base],), 1 / power.base)
                        sorted_groups["parameters"].append(inverse)
                    swaps[power] = reciprocals[power.base] ** -power.exp
            sorted_groups[name].append(Step(step.targets, step.value.xreplace(swaps)))

    routines, wanted = [], set(results)
    for index, (name, steps) in reversed(list(enumerate(sorted_groups.items()))):
        made = [target for step in steps for target in step.targets]
        read = set().union(*(step.value.free_symbols for step in steps)) - set(made)
        if steps:
            inputs, given = tuple(sorted(read, key=str)), tuple(s for s in made if s in wanted)
            routines.append(Routine(name, inputs, _shared(steps, index), given, guards.get(name)))
            wanted |= read | {guards.get(name)}
    return tuple(reversed(routines))


def _shared(steps: list[Step], index: int) -> tuple[Step, ...]:
    """Name each subexpression that is used twice, and keep the order of all arithmetic."""
    temporaries = sympy.numbered_symbols(f"t{index}_")
    common, values = tree_cse([s.value for s in steps], temporaries)
    pending, done = dict(common), list[Step]()

    def add(targets: tuple[Symbol, ...], value: Expr) -> None:
        for symbol in sorted(value.free_symbols & pending.keys(), key=str):
            if symbol in pending:
                add((symbol,), pending.pop(symbol))
        done.append(Step(targets, value))

    for step, value in zip(steps, values, strict=True):
        add(step.targets, value)
    return tuple(done)
