"""Budget lines and policies in exact decimals, for Arb to judge."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction

from flint import arb

from ...symbolic._arithmetic import ball
from .._decide import is_enclosed, value_at
from .._evidence import Point, decimal

MOST_PARTS = 300  # of a box. Each takes up to a few hundredths of a second
_STEPS_PER_UNIT = 10**4  # a witness's S_R has four decimals
EVER_STOCKED = "r_R ≥ −Q_R"  # below this, a real retailer never has stock


def short_decimal(x: float) -> Fraction:
    """The short decimal that a double stands for, after some rounding in sums."""
    return Fraction(f"{x:.13g}")


@dataclass(frozen=True)
class BudgetLine:
    """One budget of one system. Its policies are named by their S_w."""

    model: str
    system: Mapping[str, Fraction]
    budget: Fraction

    @classmethod
    def of(cls, model: str, system: Mapping[str, float], budget: float) -> "BudgetLine":
        return cls(
            model, {n: Fraction(repr(float(x))) for n, x in system.items()}, short_decimal(budget)
        )

    @property
    def left_end(self) -> Fraction:
        """The S_w at which r_w = −Q_w."""
        s = self.system
        return -s["N"] * s["lam"] * s["L_w"] - s["Q_w"]

    @property
    def right_end(self) -> Fraction:
        """The S_w at which r_R = −Q_R."""
        s = self.system
        return self.budget + s["N"] * (s["lam"] * s["L_R"] + s["Q_R"])

    def value(self, text: str, S_w: Fraction | arb, model: str | None = None) -> arb:
        """A ball around an expression at one policy; in another model, if one is named."""
        N, S = self.system["N"], self.budget
        S_R = (ball(S) - S_w) / ball(N) if isinstance(S_w, arb) else (S - S_w) / N
        return value_at(text, model or self.model, {**self.system, "S_w": S_w, "S_R": S_R})

    def decimal_policy(self, S_w: float) -> Fraction:
        """The next S_w to the right whose S_R is a decimal; or to the left, if F_R has no value."""
        N = self.system["N"]
        steps = math.floor((self.budget - short_decimal(S_w)) / N * _STEPS_PER_UNIT)
        right, left = (self.budget - N * Fraction(k, _STEPS_PER_UNIT) for k in (steps, steps + 1))
        return right if self.value("F_R", right).is_finite() else left

    def witness(self, S_w: Fraction) -> Point:
        stocks = {"S_w": S_w, "S_R": (self.budget - S_w) / self.system["N"]}
        return {name: decimal(x) for name, x in {**self.system, **stocks}.items()}

    def holds(self, claim: str, low: Fraction, high: Fraction, model: str | None = None) -> bool:
        """Whether Arb shows it for every S_w in a range, which may be empty."""
        over = {**self.system, "S": self.budget, "S_w": (low, high)}
        return low > high or is_enclosed(claim, model or self.model, over, MOST_PARTS)
