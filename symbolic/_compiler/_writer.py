"""Steps as they are written, one group after another."""

from collections.abc import Iterable
from functools import cache

from sympy import Expr, Symbol

from ._code import Group, Step
from ._losses import Losses


class Writer:
    """Gives values names. It knows which of them are `fixed` by the parameters alone."""

    def __init__(self, fixed: Iterable[Symbol]) -> None:
        self.groups, self.fixed = [Group()], set(fixed)
        self.named = cache(self._named)
        self._count = 0

    def add(self, target: Symbol, value: Expr) -> None:
        self._append(Step((target,), value))

    def _append(self, step: Step) -> None:
        self.groups[-1].steps.append(step)
        if step.value.free_symbols <= self.fixed:
            self.fixed.update(step.targets)

    def fresh(self) -> Symbol:
        self._count += 1
        return Symbol(f"x{self._count}", real=True)

    def copied(self, value: Expr) -> Symbol:
        """A name that nothing else shares."""
        self.add(name := self.fresh(), value)
        return name

    def _named(self, value: Expr) -> Expr:
        return value if value.is_Atom else self.copied(value)

    def losses(self, x: Expr) -> tuple[Symbol, ...]:
        """φ, Φ, α and β at an x in [0, REACH]."""
        values = tuple(self.fresh() for _ in range(4))
        self._append(Step(values, Losses(x)))
        return values

    def cut(self) -> None:
        """What follows gets a loop of its own."""
        self.groups.append(Group())

    def guarded(self, steps: list[Step], guard: Symbol, revises: dict[Symbol, Symbol]) -> None:
        self.groups.append(Group([], guard, revises))
        for step in steps:
            self._append(step)
        self.cut()
