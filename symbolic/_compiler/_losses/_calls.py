"""How a step calls for the loss functions, and the four values that it gets."""

from typing import NamedTuple

import sympy
from sympy import Expr, Symbol

# Calls of the routines with these names. `_rational` says what each takes.
Losses, ScaledLosses = sympy.Function("losses"), sympy.Function("scaled_losses")


class LossValues(NamedTuple):
    """The symbols that hold the loss functions of orders −1, 0, 1 and 2 at one point."""

    phi: Symbol
    Phi: Symbol
    alpha: Symbol
    beta: Symbol

    def of_order(self, order: int, x: Expr) -> Expr:
        """Any order, given the point x. Below φ, each is a Hermite polynomial times φ."""
        if order < -1:
            return sympy.hermite_prob(-order - 1, x) * self.phi
        return self[order + 1]


VALUES = LossValues(*map(Symbol, LossValues._fields))  # as the routines themselves name them
