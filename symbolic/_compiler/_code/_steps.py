"""A program, its routines, and their steps."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from enum import Enum, auto

from sympy import Expr, Symbol

from ..._calculus import symbols_in
from ..._language import Free


@dataclass(frozen=True)
class Step:
    """`targets = value`. With several targets, the value is a call that returns as many."""

    targets: tuple[Symbol, ...]
    value: Expr


class Role(Enum):
    """What a routine computes, as far as that decides how it is run over an array."""

    PARAMETERS = auto()  # what the parameters alone fix
    STAGE_LOSSES = auto()  # the loss functions at the ends of a stage's window
    STAGE_FORMS = auto()  # the stage's partials, from those loss functions
    OTHER = auto()


@dataclass
class Group:
    """Steps that will become one `Routine`, which explains the other fields."""

    steps: list[Step] = field(default_factory=list)
    guard: Symbol | None = None
    fallbacks: dict[Symbol, Symbol] = field(default_factory=dict)
    role: Role = Role.OTHER


@dataclass(frozen=True)
class Routine:
    """A function without branches.

    If it has a `guard`, it may be skipped wherever that is 1 or more. Each output then takes the
    value of the input that `fallbacks` maps it to.
    """

    name: str
    inputs: tuple[Symbol, ...]
    steps: tuple[Step, ...]
    outputs: tuple[Symbol, ...]
    guard: Symbol | None = None
    fallbacks: Mapping[Symbol, Symbol] = field(default_factory=dict)
    role: Role = Role.OTHER


@dataclass(frozen=True)
class Program:
    """Routines to run in order, and the symbol that then holds each named output.

    `parameters` are those of the model that it reads, besides the eight inputs.
    """

    routines: tuple[Routine, ...]
    outputs: dict[str, Symbol]
    parameters: tuple[Free, ...] = ()

    @property
    def steps(self) -> list[Step]:
        return [step for routine in self.routines for step in routine.steps]


def inputs_to(steps: Collection[Step]) -> tuple[Symbol, ...]:
    """The symbols that the steps read and do not assign, in order of name."""
    assigned = {target for step in steps for target in step.targets}
    return tuple(sorted(symbols_in(step.value for step in steps) - assigned, key=str))
