"""The direction of a derivative: what moves, and what is held."""

from dataclasses import dataclass

from sympy import Expr, Symbol

from .. import _model as m

_TAG_ENDINGS = {None: "", "budget": "_b", "optimum": "_o", "boundary": "_f"}


@dataclass(frozen=True)
class Direction:
    """A variable, and what is held while it moves.

    `along` says what is held:

    - None: the other inputs.
    - "budget": the budget S and S_w, so S_R takes up the slack.
    - "optimum": the budget, and the stationarity of the `objective`, so both stocks follow its
      policy line.
    - "boundary": the budget and r_w + Q_w, as an optimum on r_w = −Q_w does.
    """

    variable: Symbol
    along: str | None = None
    objective: Expr = m.F_R

    @property
    def tag(self) -> str:
        """What ends the name of a derivative in this direction, such as `S_w_b`."""
        return str(self.variable) + _TAG_ENDINGS[self.along]
