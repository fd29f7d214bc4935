"""The mean of φ, Φ, α or β over a window, as a node in a user's expression.

`_stable.Window` is the same idea for the paper's two stages. This one has any deviation, and up to
two widths.
"""

from typing import NamedTuple

from sympy import Expr

from .._language import op
from .._model import loss

# Where a `Mean` keeps its arguments, counted from 1 as SymPy's `fdiff` counts them.
_SIGMA_ARGUMENT, _FIRST_WIDTH_ARGUMENT = 2, 4


class Window(NamedTuple):
    """The positions start + s·u + t·w, for s and t in [0, 1], against a deviation `sigma`.

    u and w are the `widths`, and neither is negative. With no width, the window is a point.
    """

    sigma: Expr
    start: Expr
    widths: tuple[Expr, ...]

    def mean(self, order: int, moments: tuple[int, ...] | None = None) -> Expr:
        """The `Mean` of the loss function of this order. The moments are 0 unless given."""
        if not self.widths:
            return self.sigma**order * loss(order, self.start / self.sigma)
        moments = moments or (0,) * len(self.widths)
        return Mean(order, self.sigma, self.start, *self.widths, *moments)


class Mean(op.Inert):
    """The mean of sⁿ·tᵐ·σᵏ·loss(k, x/σ) over the positions x of a window.

    Its arguments are the order k, σ, the window's start, its widths, and the moments n and m: one
    for each width.

    With σᵏ inside, its derivative by σ is one term, by the heat equation. The chain rule through
    x/σ would give large terms of opposite sign.
    """

    @property
    def order(self) -> int:
        return int(self.args[0])

    @property
    def window(self) -> Window:
        _, sigma, start, *widths_and_moments = self.args
        return Window(sigma, start, tuple(widths_and_moments[: len(widths_and_moments) // 2]))

    @property
    def moments(self) -> tuple[int, ...]:
        return tuple(map(int, self.args[3 + len(self.window.widths) :]))

    @property
    def is_mass(self) -> bool:
        """Whether it is positive, as a mean of φ, Φ, α or β is. `positive` reads this."""
        return self.order >= -1

    def fdiff(self, argindex: int = 1) -> Expr:
        if argindex == _SIGMA_ARGUMENT:
            return self.window.sigma * self.window.mean(self.order - 2, self.moments)
        # The start moves every position alike. A width moves each in proportion to its s or t.
        moments = list(self.moments)
        if argindex >= _FIRST_WIDTH_ARGUMENT:
            moments[argindex - _FIRST_WIDTH_ARGUMENT] += 1
        return -self.window.mean(self.order - 1, tuple(moments))

    def definition(self, *args: Expr) -> Expr:
        """The mean integrated by parts, over its last width."""
        *other_widths, width = self.window.widths
        other_moments, n = self.moments[:-1], self.moments[-1]
        near = self.window._replace(widths=tuple(other_widths))
        far = near._replace(start=near.start + width)
        if n == 0:
            first = near.mean(self.order + 1, other_moments)
        else:
            first = n * self.window.mean(self.order + 1, (*other_moments, n - 1))
        return (first - far.mean(self.order + 1, other_moments)) / width


class Rest(Mean):
    """The complement of a mean of Φ: 1 minus the `Mean` with the same arguments."""

    def fdiff(self, argindex: int = 1) -> Expr:
        return -Mean(*self.args).fdiff(argindex)

    def definition(self, *args: Expr) -> Expr:
        """1 − Φ(x) = Φ(−x), so it is the mean of Φ over the mirrored window."""
        return self.window._replace(start=-self.window.start - sum(self.window.widths)).mean(0)
