"""Order steps into routines: drop the unused, hoist the fixed, and share the repeated."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace

import sympy
from sympy import Expr, Symbol
from sympy.simplify.cse_main import tree_cse

from ._inputs import FIXED_INPUTS
from ._steps import Group, Role, Routine, Step, inputs_to


def scheduled(
    groups: Mapping[str, Group], results: Collection[Symbol], parameters: Iterable[Symbol]
) -> tuple[Routine, ...]:
    """A routine for each group that the results need. `parameters` are a model's own."""
    needed = set(_needed([step for group in groups.values() for step in group.steps], results))
    pruned = {
        name: replace(group, steps=[step for step in group.steps if step in needed])
        for name, group in groups.items()
    }
    numbered = list(enumerate(_with_fixed_steps_first(pruned, parameters).items()))
    routines, wanted = [], set(results)
    for number, (name, group) in reversed(numbered):  # a routine returns what later ones read
        if group.steps:
            routine = _routine(name, number, group, wanted)
            routines.append(routine)
            wanted |= {*routine.inputs, routine.guard}
    return tuple(reversed(routines))


def _needed(steps: Sequence[Step], outputs: Iterable[Symbol]) -> list[Step]:
    """The steps that the outputs depend on."""
    wanted, kept = set(outputs), []
    for step in reversed(steps):
        if wanted.intersection(step.targets):
            wanted |= step.value.free_symbols
            kept.append(step)
    return kept[::-1]


def _with_fixed_steps_first(
    groups: Mapping[str, Group], parameters: Iterable[Symbol]
) -> dict[str, Group]:
    """Move what depends on the parameters alone, their reciprocals included, to a first group."""
    fixed, first = {*FIXED_INPUTS, *parameters}, Group(role=Role.PARAMETERS)

    def hoist(step: Step) -> None:
        fixed.update(step.targets)
        first.steps.append(step)

    def without_divisions(value: Expr) -> Expr:
        products = {}
        for power in sympy.ordered(value.atoms(sympy.Pow)):
            if power.base in FIXED_INPUTS and power.exp.is_Integer and power.exp < 0:
                reciprocal = Symbol(f"per_{power.base}", real=True)
                if reciprocal not in fixed:
                    hoist(Step((reciprocal,), 1 / power.base))
                products[power] = reciprocal**-power.exp
        return value.xreplace(products)

    ordered = {"parameters": first}
    for name, group in groups.items():
        remaining = []
        for step in group.steps:
            if step.value.free_symbols <= fixed:
                hoist(step)
            else:
                remaining.append(Step(step.targets, without_divisions(step.value)))
        ordered[name] = replace(group, steps=remaining)
    return ordered


def _routine(name: str, number: int, group: Group, wanted: Collection[Symbol]) -> Routine:
    """Its `number` keeps its temporaries apart from those of the other routines."""
    outputs = tuple(target for step in group.steps for target in step.targets if target in wanted)
    steps = _needed(_without_repeated_calls(group.steps), outputs)
    steps = _with_subexpressions_shared(steps, prefix=f"t{number}_")
    inputs = inputs_to(group.steps)
    return Routine(name, inputs, tuple(steps), outputs, group.guard, group.fallbacks, group.role)


def _without_repeated_calls(steps: Iterable[Step]) -> list[Step]:
    """Make each call with several results once. It is no number, so it cannot be a shared term."""
    results_of, kept = dict[Expr, tuple[Symbol, ...]](), list[Step]()
    for step in steps:
        if step.value in results_of:
            copies = zip(step.targets, results_of[step.value], strict=True)
            kept += [Step((target,), earlier) for target, earlier in copies]
            continue
        kept.append(step)
        if len(step.targets) > 1:
            results_of[step.value] = step.targets
    return kept


def _with_subexpressions_shared(steps: Sequence[Step], prefix: str) -> list[Step]:
    """Name each subexpression that is used twice, and keep the order of all arithmetic."""
    common, values = tree_cse([step.value for step in steps], sympy.numbered_symbols(prefix))
    unwritten, written = dict(common), list[Step]()

    def write(targets: tuple[Symbol, ...], value: Expr) -> None:
        """Each temporary goes just before its first use."""
        for symbol in sorted(value.free_symbols & unwritten.keys(), key=str):
            if symbol in unwritten:  # an earlier one may have needed it
                write((symbol,), unwritten.pop(symbol))
        written.append(Step(targets, value))

    for step, value in zip(steps, values, strict=True):
        write(step.targets, value)
    return written
