"""Turn expressions in the model's names into straight-line code in the stable forms."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import sympy
from sympy import Expr, Symbol

from .. import _model as m
from .._calculus import CodeCalculus, Mean
from .._language import Free, Sign, input_symbol, inputs_of, op, plainly_met, quantities
from .._names import INPUTS, paper_of
from ._code import FIXED_INPUTS, Group, IsNan, Program, defined, in_code, scheduled, select
from ._lowering import Lowering, Writer
from ._rounding_error import with_error_bounds
from ._stages import STAGE_INPUTS, partials_in, stage_code


@dataclass(frozen=True)
class _Output:
    """A `source` expression, and its `value` with the derivatives carried out.

    `margins` has each condition for there to be a value, with an expression of the same sign.
    """

    source: Expr
    value: Expr
    margins: dict[Sign, Expr]

    @property
    def formulas(self) -> tuple[Expr, ...]:
        return self.value, *self.margins.values()

    def renamed(self, aliases: Mapping[Symbol, Symbol]) -> "_Output":
        margins = {sign: margin.xreplace(aliases) for sign, margin in self.margins.items()}
        return _Output(self.source, self.value.xreplace(aliases), margins)


class _Plan(NamedTuple):
    """What code must compute, in order: the stages' steps, other named values, and the outputs."""

    stages: dict[str, Group]
    definitions: dict[Symbol, Expr]
    outputs: list[_Output]


def program(
    outputs: Mapping[str, Expr],
    model: str | None,
    *,
    checked: bool = True,
    tolerance: float | None = None,
    rounded: Sequence[Free] = (),
) -> Program:
    """The code for some named expressions. If `checked`, each is NaN where it has no value.

    With no `model`, a ninth input chooses between the paper's two at run time.

    With a `tolerance`, each is +∞ wherever rounding may have cost it a greater relative error.
    That counts the rounding of the parameters whose defaults are `rounded` to doubles.
    """
    sources = list(outputs.values())
    inputs = inputs_of(sympy.Tuple(*sources))
    parameters = tuple(input_symbol(name) for name in inputs if name not in INPUTS)
    fixed = [in_code(parameter) for parameter in parameters]
    results = [Symbol(f"out{k}") for k in range(len(sources))]

    plan = _plan(sources, model, checked=checked)
    groups = plan.stages | _lowered(plan, results, fixed, may_overflow=tolerance is not None)
    if tolerance is not None:
        groups = with_error_bounds(groups, results, tolerance, map(in_code, rounded))
    routines = scheduled(groups, results, fixed)
    return Program(routines, dict(zip(outputs, results, strict=True)), parameters)


def _plan(sources: Sequence[Expr], model: str | None, *, checked: bool) -> _Plan:
    """Carry out the derivatives, and write the code for the partials that they come to."""
    calculus = CodeCalculus()
    values = [calculus.prepared(calculus.resolve(source)) for source in sources]
    outputs = [
        _Output(source, value, calculus.conditions_to_test(source) if checked else {})
        for source, value in zip(sources, values, strict=True)
    ]
    roots = [formula for output in outputs for formula in output.formulas]
    definitions, aliases = calculus.distinct_definitions(roots)
    stages: dict[str, Group] = {}
    if partials_in([*roots, *definitions.values()]):
        definitions, aliases = calculus.distinct_definitions([*roots, *STAGE_INPUTS])
        partials = partials_in([*roots, *definitions.values()])
        paper = None if model is None else paper_of(model)
        stages, definitions = stage_code(definitions, partials, paper)
    return _Plan(stages, definitions, [output.renamed(aliases) for output in outputs])


def _lowered(
    plan: _Plan, results: Sequence[Symbol], parameters: Iterable[Symbol], *, may_overflow: bool
) -> dict[str, Group]:
    """The groups that follow the stages', and leave each output in its symbol among `results`."""
    roots = (formula for output in plan.outputs for formula in output.formulas)
    means = sympy.Tuple(*roots, *plan.definitions.values()).atoms(Mean)
    writer = Writer(fixed=(*FIXED_INPUTS, *parameters))
    lowering = Lowering(writer, means, may_overflow=may_overflow)
    for symbol, formula in plan.definitions.items():
        writer.assign(in_code(symbol), lowering.value(formula))
    for result, output in zip(results, plan.outputs, strict=True):
        value = lowering.value(output.value)
        for sign, margin in output.margins.items():
            value = writer.named(_nan_unless_met(sign, lowering.sign(margin), value))
        writer.assign(result, _nan_without_a_limit(output.source, value, writer))
    *parts, last = writer.groups
    return {f"part{k}": group for k, group in enumerate(parts)} | {"result": last}


def _nan_unless_met(sign: Sign, margin: Expr, value: Expr) -> Expr:
    """`value` where the margin has the sign's relation to 0, and NaN elsewhere."""
    if margin.is_Number:
        is_met = margin is not sympy.nan and plainly_met(margin, sign.relation)
        return value if is_met else sympy.nan
    size = op.Abs(margin) if sign.relation == "!=" else margin
    test = sympy.Ge if sign.relation == ">=" else sympy.Gt
    return defined(test(size, 0, evaluate=False), value, sympy.nan)


def _nan_without_a_limit(source: Expr, value: Expr, writer: Writer) -> Expr:
    """NaN for a NaN stock, and at S_w = −∞, S_R = +∞, where there is no limit.

    Arithmetic on ∞ need not find the limit of a user's lines, so they take only finite stocks.
    """
    stocks = [stock for stock in (m.S_w, m.S_R) if stock.name in inputs_of(source)]
    if not stocks:
        return value
    if quantities(source):  # x − x is NaN unless x is finite; a copy keeps SymPy from cancelling it
        probe = sympy.Add(*(writer.named(writer.copied(stock) - stock) for stock in stocks))
    elif len(stocks) == 1:
        (probe,) = stocks
    else:
        probe = m.S_R + select(m.S_w > 0, sympy.S.Zero, m.S_w)
    return select(IsNan(probe), sympy.nan, value)
