"""Order steps into routines: drop the unused, hoist the constant, and share the repeated."""

import sympy
from sympy import Expr, Symbol
from sympy.simplify.cse_main import tree_cse

from .. import _model as m
from .._names import PARAMETERS
from ._code import Group, Routine, Step, pruned

# With no model given, this ninth input chooses one at run time: 1 printed, 0 untruncated.
PRINTED = Symbol("printed", real=True)
FIXED = frozenset((PRINTED, *(m.INPUT_SYMBOLS[name] for name in PARAMETERS)))


def _hoisted(
    groups: dict[str, Group], results: tuple[Symbol, ...], parameters: tuple[Symbol, ...]
) -> dict[str, Group]:
    """What depends on the parameters alone, their reciprocals included, moves to the front."""
    kept = set(pruned([step for group in groups.values() for step in group.steps], results))
    fixed, front = {*FIXED, *parameters}, Group()
    ordered = {"parameters": front}
    for name, group in groups.items():
        ordered[name] = rest = Group([], group.guard, group.revises)
        for step in filter(kept.__contains__, group.steps):
            if step.value.free_symbols <= fixed:
                fixed.update(step.targets)
                front.steps.append(step)
                continue
            swaps = {}
            for power in sympy.ordered(step.value.atoms(sympy.Pow)):
                if power.base in FIXED and power.exp.is_Integer and power.exp < 0:
                    reciprocal = Symbol(f"per_{power.base}", real=True)
                    if reciprocal not in fixed:
                        fixed.add(reciprocal)
                        front.steps.append(Step((reciprocal,), 1 / power.base))
                    swaps[power] = reciprocal**-power.exp
            rest.steps.append(Step(step.targets, step.value.xreplace(swaps)))
    return ordered


def routines(
    groups: dict[str, Group], results: tuple[Symbol, ...], parameters: tuple[Symbol, ...]
) -> tuple[Routine, ...]:
    """A routine for each group that the results need."""
    found, wanted = [], set(results)
    ordered = _hoisted(groups, results, parameters)
    for index, (name, group) in reversed(list(enumerate(ordered.items()))):
        made = [target for step in group.steps for target in step.targets]
        read = set().union(*(step.value.free_symbols for step in group.steps)) - set(made)
        if made:
            inputs, outputs = tuple(sorted(read, key=str)), tuple(s for s in made if s in wanted)
            steps = _shared(pruned(_once(group.steps), outputs), index)
            found.append(Routine(name, inputs, steps, outputs, group.guard, group.revises))
            wanted |= read | {group.guard}
    return tuple(reversed(found))


def _once(steps: list[Step]) -> list[Step]:
    """Make each call with several results once. It is no number, so it cannot be a shared term."""
    first, done = dict[Expr, Step](), list[Step]()
    for step in steps:
        if len(step.targets) > 1 and (earlier := first.setdefault(step.value, step)) is not step:
            done += [Step((x,), y) for x, y in zip(step.targets, earlier.targets, strict=True)]
        else:
            done.append(step)
    return done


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
