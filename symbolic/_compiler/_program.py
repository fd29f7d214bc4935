"""Turn expressions in the model's names into straight-line code in the stable forms."""

import sys
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import sympy
from sympy import Expr, Symbol

from .. import _model as m
from .._calculus import (
    PARTIALS,
    RETAILER,
    SCALED_FAMILIES,
    WAREHOUSE,
    CodeCalculus,
    D,
    Mean,
    Partial,
)
from .._language import Free, Sign, input_symbol, inputs_of, op, plainly_met, quantities
from .._names import INPUTS, paper_of
from ._code import Group, IsNan, Routine, Step, at_most, defined, in_code, select
from ._lowering import Lowering
from ._rounding_error import within
from ._roundoff import dropped
from ._schedule import FIXED, PRINTED, routines
from ._windows import StageCode
from ._writer import Writer

_STAGES = {WAREHOUSE: "warehouse", RETAILER: "retailer"}


@dataclass(frozen=True)
class Program:
    """Routines to run in order. The first depends on the parameters alone.

    `parameters` are those of the model that it reads, besides the eight inputs.
    """

    routines: tuple[Routine, ...]
    outputs: dict[str, Symbol]
    parameters: tuple[Free, ...] = ()

    @property
    def steps(self) -> list[Step]:
        return [step for routine in self.routines for step in routine.steps]


def program(
    outputs: Mapping[str, Expr],
    model: str | None,
    *,
    checked: bool = True,
    tolerance: float | None = None,
    rounded: Sequence[Free] = (),
) -> Program:
    """The code for some named expressions. If `checked`, each is NaN where it has no value.

    With a `tolerance`, each is +∞ wherever rounding may have cost it a greater relative error.
    That counts the rounding of the parameters whose defaults are `rounded` to doubles.
    """
    calculus = CodeCalculus()
    values = {name: calculus.prepared(calculus.resolve(expr)) for name, expr in outputs.items()}
    needs = {name: calculus.conditions_to_test(x) if checked else {} for name, x in outputs.items()}
    roots = [*values.values(), *(expr for each in needs.values() for expr in each.values())]
    (names, same), groups = calculus.distinct_definitions(roots), dict[str, Group]()
    if _partials([*roots, *names.values()]):
        names, same = calculus.distinct_definitions(
            [*roots, m.sigma_w, m.r_w, m.S_e, m.sigma_R, m.r_R]
        )
        partials = _partials([*roots, *names.values()])
        groups, names = _stages(names, partials, model and paper_of(model))
    inputs = inputs_of(sympy.Tuple(*outputs.values()))
    parameters = tuple(input_symbol(name) for name in inputs if name not in INPUTS)
    fixed = tuple(map(in_code, parameters))
    writer = Writer((*FIXED, *fixed))
    formulas = sympy.Tuple(*(root.xreplace(same) for root in roots), *names.values())
    lowering = Lowering(writer, formulas.atoms(Mean), may_overflow=tolerance is not None)
    for symbol, value in names.items():
        writer.add(in_code(symbol), lowering.value(value))
    results = {name: Symbol(f"out{k}") for k, name in enumerate(outputs)}
    for name, symbol in results.items():
        value = lowering.value(values[name].xreplace(same))
        for sign, margin in needs[name].items():
            value = writer.named(_where_met(sign, lowering.sign(margin.xreplace(same)), value))
        writer.add(symbol, _nan_without_a_limit(outputs[name], value, writer))
    groups |= {f"part{k}": group for k, group in enumerate(writer.groups[:-1])}
    groups["result"] = writer.groups[-1]
    if tolerance is not None:
        groups = within(groups, list(results.values()), tolerance, map(in_code, rounded))
    return Program(routines(groups, tuple(results.values()), fixed), results, parameters)


def _partials(exprs: Sequence[Expr]) -> list[Partial]:
    used = set().union(*(expr.free_symbols for expr in exprs))
    used |= {hat.symbol for hat in map(Partial, SCALED_FAMILIES) if hat.exponent in used}
    return list(PARTIALS.among(used).values())


def _stages(
    names: dict[Symbol, Expr], partials: Sequence[Partial], model: str | None
) -> tuple[dict[str, Group], dict[Symbol, Expr]]:
    """The code for the two stages' partials, and the names that it leaves to be computed."""
    lead, lift = sympy.symbols("lead lift", real=True)
    names = {symbol: value.xreplace({m.lam * m.L_R: lead}) for symbol, value in names.items()}
    # An infinite delay must leave S_e/σ_R a number.
    names[D] = at_most(names[D], sys.float_info.max)
    start = [
        Step((lead,), m.lam * m.L_R),
        Step((lift,), select(PRINTED > 0, sympy.S.Zero, sympy.oo)),
    ]
    groups = {"start": Group(start)}
    for stage, stock, demand, symbols in (
        (WAREHOUSE, m.S_w, (m.N, m.lam, m.L_w), (m.mu_w, m.sigma_w)),
        (RETAILER, m.S_R, (m.lam, m.L_R), (D, m.mu_R, m.sigma_R, m.S_e)),
    ):
        origin = Symbol(f"origin_{stage.tag}", real=True)
        steps = [Step((symbol,), names.pop(symbol)) for symbol in symbols]
        steps.append(Step((origin,), names[stage.r] - stock + (0 if model else lift)))
        clip = None if model == "untruncated" else stock + origin
        code = StageCode(stage, [partial for partial in partials if partial.stage == stage], clip)
        steps += dropped(code.name("dropped"), stock, origin, demand)
        code.groups["window"].steps[:0] = steps
        groups |= {f"{_STAGES[stage]}_{name}": group for name, group in code.groups.items()}
    return groups, names


def _nan_without_a_limit(source: Expr, value: Expr, writer: Writer) -> Expr:
    """NaN for a NaN stock, and at S_w = −∞, S_R = +∞, where there is no limit.

    Arithmetic on ∞ need not find the limit of a user's lines, so they take only finite stocks.
    """
    stocks = [s for s in (m.S_w, m.S_R) if s.name in inputs_of(source)]
    if not stocks:
        return value
    if quantities(source):
        probe = sympy.Add(*(writer.named(writer.copied(stock) - stock) for stock in stocks))
    elif len(stocks) == 1:
        probe = stocks[0]
    else:
        probe = m.S_R + select(m.S_w > 0, sympy.S.Zero, m.S_w)
    return select(IsNan(probe), sympy.nan, value)


def _where_met(sign: Sign, margin: Expr, value: Expr) -> Expr:
    """NaN unless the condition holds."""
    if margin.is_Number:
        return (
            value if margin is not sympy.nan and plainly_met(margin, sign.relation) else sympy.nan
        )
    size = op.Abs(margin) if sign.relation == "!=" else margin
    test = sympy.Ge if sign.relation == ">=" else sympy.Gt
    return defined(test(size, 0, evaluate=False), value, sympy.nan)
