"""Steps as they are written, one group after another."""

from collections.abc import Iterable

from sympy import Expr, Symbol

from .._code import Group, Step
from .._losses import Losses, LossValues


class Writer:
    """Gives values names. It knows which of them are `fixed` by the parameters alone."""

    def __init__(self, fixed: Iterable[Symbol]) -> None:
        self.groups, self.fixed = [Group()], set(fixed)
        self._names: dict[Expr, Symbol] = {}
        self._count = 0

    def fresh(self) -> Symbol:
        """A name that has not been used."""
        self._count += 1
        return Symbol(f"x{self._count}", real=True)

    def fresh_losses(self) -> LossValues:
        return LossValues(*(self.fresh() for _ in LossValues._fields))

    def assign(self, target: Symbol, value: Expr) -> None:
        self._append(Step((target,), value))

    def copied(self, value: Expr) -> Symbol:
        """A new name for a value, even if it has one."""
        name = self.fresh()
        self.assign(name, value)
        return name

    def named(self, value: Expr) -> Expr:
        """A value as a symbol or a number. Equal values share one name."""
        if value.is_Atom:
            return value
        if value not in self._names:
            self._names[value] = self.copied(value)
        return self._names[value]

    def losses(self, x: Expr) -> LossValues:
        """φ, Φ, α and β at an x in [0, X_MAX]."""
        values = self.fresh_losses()
        self._append(Step(values, Losses(x)))
        return values

    def start_group(self) -> None:
        """What follows gets a loop of its own."""
        self.groups.append(Group())

    def add_guarded_group(
        self, steps: Iterable[Step], guard: Symbol, fallbacks: dict[Symbol, Symbol]
    ) -> None:
        """Steps that may be skipped, as a `Routine` describes."""
        self.groups.append(Group(guard=guard, fallbacks=fallbacks))
        for step in steps:
            self._append(step)
        self.start_group()

    def _append(self, step: Step) -> None:
        self.groups[-1].steps.append(step)
        if step.value.free_symbols <= self.fixed:
            self.fixed.update(step.targets)
